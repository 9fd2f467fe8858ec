# SPDX-License-Identifier: GPL-3.0-or-later
"""What passes between the stages: where to point, where the antenna is, what it hears."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .angles import Array, to_angles, to_vector
from .attitude import LEVEL, Attitude


@dataclass(frozen=True, eq=False)
class Path:
    """A target's directions at even steps through a pass."""

    start: float
    step_s: float
    az: Array
    el: Array

    @cached_property
    def times(self) -> Array:
        return self.start + self.step_s * np.arange(len(self.az))

    @property
    def end(self) -> float:
        return self.start + self.step_s * (len(self.az) - 1)

    @cached_property
    def _vectors(self) -> Array:
        return to_vector(self.az, self.el)

    def vector_at(self, time: float) -> Array:
        """Interpolated as a vector, which stays right at the zenith; held beyond either end."""
        steps = min(max((time - self.start) / self.step_s, 0.0), len(self.az) - 1.0)
        index = min(int(steps), len(self.az) - 2)
        before, after = self._vectors[:, index], self._vectors[:, index + 1]
        return before + (steps - index) * (after - before)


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

    def direction_at(self, time: float) -> tuple[float, float]:
        """Carried forward along the path or the rates, keeping any offset from the path."""
        if self.time is None or time == self.time:
            return self.az, self.el
        if self.path is not None:
            moved = self.path.vector_at(time) - self.path.vector_at(self.time)
        elif self.az_rate or self.el_rate:
            # Along the tangent, since an azimuth rate means little for long near the zenith.
            ahead = to_vector(self.az + self.az_rate * 1e-3, self.el + self.el_rate * 1e-3)
            moved = (ahead - self._vector) * 1e3 * (time - self.time)
        else:
            return self.az, self.el
        az, el = to_angles(self._vector + moved)
        return float(az), float(el)

    def attitude_at(self, time: float) -> Attitude:
        if self.time is None or self.attitude_rates is None:
            return self.attitude
        return self.attitude.advanced(self.attitude_rates, time - self.time)

    @cached_property
    def _vector(self) -> Array:
        return to_vector(self.az, self.el)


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


@dataclass(frozen=True)
class Strength:
    time: float
    power_db: float
    snr_db: float | None = None


@dataclass(frozen=True)
class Status:
    state: str
    text: str
    fault: bool = False  # worth a warning in the log
    figures: dict[str, float | str | bool] | None = None
