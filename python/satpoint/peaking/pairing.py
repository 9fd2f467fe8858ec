# SPDX-License-Identifier: GPL-3.0-or-later
"""Pairs each signal reading with where the antenna was at that moment.

An *offset* is a pair of degrees from the prediction: to the right on the sky, and up.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array, displacement, to_angles, to_vector, wrap180
from ..geometry.pointing import Pointing, Position, Strength
from .settings import SeekerSettings

_KEPT_MESSAGES = 2000
_LONGEST_POSITION_GAP_S = 3.0
_STALE_S = 30.0
_PINNED_AFTER_S = 4.0
_USUAL_STEPS_DEG = (2.0, 1.0, 0.5, 0.25, 0.2)


@dataclass(frozen=True)
class Sample:
    time: float
    level_db: float  # of the signal alone, where the noise is known
    snr_db: float | None
    offset: Array  # where the antenna was
    asked: Array  # where it should have got to by then
    pinned: bool  # elevation is not following, so only the first part of `offset` counts
    prediction: Pointing
    position: Position | None


def velocity_deg_s(pointing: Pointing) -> Array:
    """The target's motion, as an offset per second."""
    return np.array([pointing.az_rate * math.cos(math.radians(pointing.el)), pointing.el_rate])


class Pairing:
    def __init__(self, settings: SeekerSettings) -> None:
        self._settings = settings
        self._grids = list(_USUAL_STEPS_DEG)  # those that every reading has fallen on
        self._changes = 0
        self._commands: deque[tuple[float, Pointing, Array]] = deque(maxlen=_KEPT_MESSAGES)
        self._positions: deque[Position] = deque(maxlen=_KEPT_MESSAGES)
        self._readings: deque[Strength] = deque(maxlen=_KEPT_MESSAGES)
        self._elevation_moved_at = -math.inf

    @property
    def newest_position(self) -> Position | None:
        return self._positions[-1] if self._positions else None

    @property
    def resolution_deg(self) -> float:
        """As the mount says, or as its readings show, but no finer than the user says."""
        told = self._positions[-1].resolution if self._positions else None
        seen = self._grids[0] if self._grids and self._changes >= 6 else 0.0
        return max(told or seen, self._settings.resolution)

    def add_strength(self, reading: Strength) -> None:
        self._readings.append(reading)

    def add_position(self, position: Position) -> None:
        if self._positions and position.time < self._positions[-1].time - _STALE_S:
            self._positions.clear()  # the clock was set back
        last = self.newest_position
        if last and position.time <= last.time:
            return
        if last is None or abs(_axis_el(position) - _axis_el(last)) > 1e-6:
            self._elevation_moved_at = position.time
        if self._grids and last and (position.az, position.el) != (last.az, last.el):
            self._changes += 1
            az = position.az if position.mount_az is None else position.mount_az
            self._grids = [
                step
                for step in self._grids
                if abs(math.remainder(az, step)) + abs(math.remainder(_axis_el(position), step))
                < 1e-4
            ]
        self._positions.append(position)

    def add_command(self, time: float, prediction: Pointing, offset: Array, rate: float) -> None:
        """Notes where a mount of that speed, in deg/s, gets to on its way to `offset`."""
        if self._commands and time < self._commands[-1][0]:
            self._commands.clear()
        if self._commands:
            before, _, reached = self._commands[-1]
            reach = rate * (time - before) * np.array([math.cos(math.radians(prediction.el)), 1.0])
            offset = reached + np.minimum(np.maximum(offset - reached, -reach), reach)
        self._commands.append((time, prediction, offset))

    def samples(self, now: float) -> Iterator[Sample]:
        """Those readings whose moment the other messages have now covered."""
        while self._readings:
            reading = self._readings[0]
            age_s = now - reading.time
            covered = not self._positions or self._positions[-1].time >= reading.time
            if -_STALE_S < age_s < (0.0 if covered else _LONGEST_POSITION_GAP_S):
                return
            self._readings.popleft()
            if covered and 0 <= age_s < _STALE_S and (sample := self._paired(reading)):
                yield sample

    def _command_at(self, time: float) -> tuple[float, Pointing, Array] | None:
        return next((each for each in reversed(self._commands) if each[0] <= time), None)

    def _paired(self, reading: Strength) -> Sample | None:
        time = reading.time
        command, earlier = self._command_at(time), self._command_at(time - self._settings.delay)
        if command is None or earlier is None:
            return None
        prediction, asked = command[1], earlier[2]
        offset, pinned, position = asked, self._settings.azimuth_only, None
        if self._positions:
            if not (found := self._antenna_at(time)):
                return None
            az, el, position = found
            predicted = prediction.direction_at(time)
            offset = np.array(displacement(*predicted, az, el))
            if time - self._elevation_moved_at > _PINNED_AFTER_S:
                stray_deg = abs(el - predicted[1] - asked[1])
                pinned = pinned or stray_deg > max(
                    1.5 * self.resolution_deg, 0.15 * self._settings.beamwidth
                )
            if pinned:
                across = wrap180(az - predicted[0]) * math.cos(math.radians(predicted[1]))
                offset = np.array([across, asked[1]])
        level_db = reading.power_db
        if reading.snr_db is not None:
            level_db -= 10 * math.log10(1 + 10 ** (-max(reading.snr_db, 0.0) / 10))
        return Sample(time, level_db, reading.snr_db, offset, asked, pinned, prediction, position)

    def _antenna_at(self, time: float) -> tuple[float, float, Position] | None:
        after = self._positions[-1]
        for before in reversed(self._positions):
            if before.time <= time:
                break
            after = before
        gap_s = after.time - before.time
        if before.time > time or gap_s > _LONGEST_POSITION_GAP_S:
            return None
        share = (time - before.time) / gap_s if gap_s else 0.0
        ends = to_vector(np.array([before.az, after.az]), np.array([before.el, after.el]))
        az, el = to_angles(ends @ (1 - share, share))
        return float(az), float(el), after if share > 0.5 else before


def _axis_el(position: Position) -> float:
    return position.el if position.mount_el is None else position.mount_el
