# SPDX-License-Identifier: GPL-3.0-or-later
"""What passes between the stages: where to point, where the antenna is, what it hears."""

import math
from dataclasses import dataclass
from functools import cached_property

from .angles import to_angles, to_vector
from .attitude import LEVEL, Attitude
from .outlook import Outlook
from .path import Path


@dataclass(frozen=True)
class Pointing:
    """The part of a `pointing` message that the mount and the seeker act on."""

    az: float
    el: float
    time: float | None = None
    az_rate: float = 0.0
    el_rate: float = 0.0
    range_km: float | None = None
    visible: bool = True
    target: str = ""
    path: Path | None = None
    attitude: Attitude = LEVEL
    attitude_rates: Attitude | None = None  # None on a fixed mount
    hold: bool = False  # the direction cannot be trusted, so stay still
    deadband: float | None = None  # a seeker's request for finer steps
    nudge: float | None = None  # counts a seeker's moves: each goes out at once, however small
    late_s: float = 0.0  # by which the tracker has already moved the satellite along its orbit
    preferred: tuple[float, float] | None = None  # a client's angles, in its own turn and flip

    @property
    def idle_s(self) -> float:
        """How long the antenna will have nothing to follow."""
        if self.visible or self.attitude_rates or self.time is None:
            return 0.0
        return self.path.start - self.time if self.path else math.inf

    def direction_at(self, time: float) -> tuple[float, float]:
        """Carried forward along the path or the rates, keeping any offset from the path."""
        if self.time is None or time == self.time:
            return self.az, self.el
        if self.path is not None:
            start, end = self.path.vector_at(self.time), self.path.vector_at(time)
            scale = 1.0
        elif self.az_rate or self.el_rate:
            # Along the tangent, since an azimuth rate means little for long near the zenith.
            start, scale = self._vector, 1e3 * (time - self.time)
            end = to_vector(self.az + self.az_rate * 1e-3, self.el + self.el_rate * 1e-3).tolist()
        else:
            return self.az, self.el
        (x, y, z), (x0, y0, z0), (x1, y1, z1) = self._vector, start, end
        return to_angles((x + scale * (x1 - x0), y + scale * (y1 - y0), z + scale * (z1 - z0)))

    def attitude_at(self, time: float) -> Attitude:
        if self.time is None or self.attitude_rates is None:
            return self.attitude
        return self.attitude.advanced(self.attitude_rates, time - self.time)

    @cached_property
    def _vector(self) -> list[float]:
        return to_vector(self.az, self.el).tolist()


@dataclass(frozen=True)
class About:
    """What a recording should say of where its pointing came from."""

    lat: float | None = None
    lon: float | None = None
    alt_m: float | None = None
    norad: int | None = None
    elements: str | None = None


@dataclass(frozen=True)
class Prediction:
    """A `pointing` message as a console reads it."""

    pointing: Pointing
    direction: tuple[float, float]  # before any seeker's offset
    aos: float | None = None
    los: float | None = None
    range_rate_km_s: float | None = None
    frequency_hz: float | None = None
    rehearsal_speed: float | None = None  # None on the real clock
    has_attitude: bool = False
    inverted: bool = False  # by a converter, so that Doppler runs the other way
    late_sigma_s: float | None = None  # None until the timing has been measured
    carrier_offset_hz: float | None = None  # None unless the tracker is learning


@dataclass(frozen=True)
class Position:
    """A reading of the mount, and what the mount says of itself."""

    time: float
    az: float
    el: float
    mount_az: float | None = None
    mount_el: float | None = None
    resolution: float | None = None
    max_rate: float | None = None
    backlash: float | None = None
    az_slack: float = 0.0  # the mount angle less the antenna's, within the play
    el_slack: float = 0.0
    min_az: float | None = None  # the limits, as mount angles
    max_az: float | None = None
    min_el: float | None = None
    max_el: float | None = None
    true_az: float | None = None  # where the antenna really points, which only a simulation knows
    true_el: float | None = None
    beamwidth: float | None = None
    az_offset: float = 0.0  # the mount angles of true north and of the horizon
    el_offset: float = 0.0
    seeker_cross: float = 0.0  # how far a seeker has moved the aim, to the right and up
    seeker_el: float = 0.0
    declined_az: float | None = None  # a pointing's preferred angles, while they are not kept
    declined_el: float | None = None


@dataclass(frozen=True)
class Signal:
    offset_hz: float  # from the centre of the stream
    width_hz: float = 0.0


@dataclass(frozen=True)
class Strength:
    time: float
    power_db: float
    snr_db: float | None = None
    signals: tuple[Signal, ...] = ()
    channel_hz: float = 0.0  # where in the stream the satellite is expected


@dataclass(frozen=True)
class Status:
    state: str
    text: str
    fault: bool = False  # worth a warning in the log
    figures: dict[str, float | str | bool] | None = None
    topic: str = ""  # a warning stands until the next status on its topic
    outlook: Outlook | None = None

    @property
    def needs_attention(self) -> bool:
        """Nothing has failed in these states, but an operator should know."""
        return self.fault or self.state in ("rehearsal", "no_pointing")
