# SPDX-License-Identifier: GPL-3.0-or-later
"""The signal that an antenna would receive, given where it and the satellite really are."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array, separation_deg, to_angles, to_vector
from ..geometry.pointing import About, Pointing, Position
from ..orbits.observer import doppler_hz
from ..peaking.beam import gain_db
from .orbit import TrueOrbit
from .transmitter import Transmitter

NOISE_POWER = 1e-4  # leaves headroom under full scale for a strong signal
_KNOT_S = 0.05  # the level and the Doppler shift are straight lines between these
_KEPT_MESSAGES = 20_000
_UNKNOWN = About()


@dataclass
class LinkSettings:
    """The errors are the mount's and the orbit's own, which no other block is told."""

    samp_rate: float
    frequency_hz: float  # 0 takes it from `pointing`
    beamwidth: float
    snr_db: float  # over the whole stream, on the beam's axis, at the range of the rise
    az_error: float = 0.0
    el_error: float = 0.0
    late_s: float = 0.0
    carrier_offset_hz: float = 0.0


class _History:
    def __init__(self) -> None:
        self.rows: deque[tuple[float, ...]] = deque(maxlen=_KEPT_MESSAGES)

    def add(self, time: float, *values: float) -> None:
        if self.rows and time <= self.rows[-1][0]:
            self.rows.clear()
        self.rows.append((time, *values))

    def at(self, times: Array) -> Array:
        """Interpolates, and forgets what is no longer needed."""
        while len(self.rows) > 1 and self.rows[1][0] <= times[0]:
            self.rows.popleft()
        needed = []
        for row in self.rows:
            needed.append(row)
            if row[0] >= times[-1]:
                break
        known, *columns = np.array(needed).T
        return np.array([np.interp(times, known, column) for column in columns])


class SimulatedLink:
    def __init__(self, settings: LinkSettings, transmitter: Transmitter, seed: int = 0) -> None:
        self.settings, self._transmitter = settings, transmitter
        self._random = np.random.default_rng(seed)
        self._satellite, self._beam = _History(), _History()
        self._orbit = TrueOrbit(_UNKNOWN, settings.late_s)
        self._reference: tuple[str, float] | None = None
        self._phase_turns, self._sent = 0.0, 0
        self.position_time: float | None = None
        self.loss_db = 0.0  # from pointing alone, whatever the transmitter is doing

    def add_pointing(
        self,
        time: float,
        pointing: Pointing,
        range_rate_km_s: float,
        frequency_hz: float,
        about: About = _UNKNOWN,
        inverted: bool = False,
    ) -> None:
        settings = self.settings
        if about != self._orbit.about:
            self._orbit = TrueOrbit(about, settings.late_s)
        true, range_rate_km_s = self._orbit.correct(pointing, range_rate_km_s, time)
        range_km = true.range_km or 1.0
        if not true.visible:
            self._reference = None
        elif self._reference is None or self._reference[0] != true.target:
            self._reference = (true.target, range_km)
        amplitude = self._reference[1] / range_km if self._reference else 0.0
        shift_hz = doppler_hz(settings.frequency_hz or frequency_hz, range_rate_km_s)
        shift_hz = (shift_hz + settings.carrier_offset_hz) * (-1 if inverted else 1)
        self._satellite.add(time, *to_vector(true.az, true.el), amplitude, shift_hz)
        if self.position_time is None:  # with no rotator, the mount goes where it is told
            self._add_beam(time, pointing.az, pointing.el, False)

    def add_position(self, position: Position) -> None:
        self.position_time = position.time
        self._add_beam(position.time, position.az, position.el, (position.mount_el or 0.0) > 90)

    def _add_beam(self, time: float, az: float, el: float, flipped: bool) -> None:
        el += -self.settings.el_error if flipped else self.settings.el_error
        self._beam.add(time, *to_vector(az + self.settings.az_error, el))

    def samples(self, start: float, count: int) -> Array:
        """The next samples of the stream, the first of which is at `start`."""
        settings, first = self.settings, self._sent
        self._sent += count
        noise = self._random.standard_normal(2 * count, np.float32).view(np.complex64)
        noise *= np.sqrt(NOISE_POWER / 2)
        if not self._satellite.rows:
            return noise
        seconds = np.arange(count) / settings.samp_rate
        knots = np.linspace(0.0, seconds[-1], int(seconds[-1] / _KNOT_S) + 2)
        *true, amplitude, shift_hz = self._satellite.at(start + knots)
        error_deg = separation_deg(*to_angles(true), *to_angles(self._beam.at(start + knots)))
        level_db = gain_db(error_deg, settings.beamwidth)
        self.loss_db = -float(level_db[-1])
        amplitude = amplitude * np.sqrt(NOISE_POWER * 10 ** ((settings.snr_db + level_db) / 10))

        frequency_hz = np.interp(seconds, knots, shift_hz)
        turns = self._phase_turns + np.cumsum(frequency_hz) / settings.samp_rate
        self._phase_turns = turns[-1] % 1.0
        carrier = np.interp(seconds, knots, amplitude) * np.exp(2j * np.pi * turns)
        return noise + carrier * self._transmitter.baseband(first, count)
