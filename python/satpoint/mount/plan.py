# SPDX-License-Identifier: GPL-3.0-or-later
"""A mount's path through a pass, and the choice behind it in words."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.angles import Array, separation_deg, to_angles, to_vector
from ..geometry.path import Path
from .mount import Angles

_LONGEST_UNSEEN_MOVE_DEG = 10.0


@dataclass(frozen=True, eq=False)
class Plan:
    path: Path  # the target, in the frame of the mount's axes
    az: Array  # axis angles at `times`
    el: Array
    manoeuvres: tuple[str, ...] = ()
    own_times: Array | None = None  # where the path's are too coarse for a slew

    @property
    def times(self) -> Array:
        return self.path.times if self.own_times is None else self.own_times

    @cached_property
    def error_deg(self) -> Array:
        return self.error_deg_at(self.times)

    def error_deg_at(self, times: Array) -> Array:
        path = self.path
        target = to_angles([np.interp(times, path.times, v) for v in to_vector(path.az, path.el)])
        az, el = (np.interp(times, self.times, angles) for angles in (self.az, self.el))
        return separation_deg(az, el, *target)

    @cached_property
    def fine_times(self) -> Array:
        """`times` and enough between them that no turn of the mount can hide there."""
        moves_deg = np.maximum(np.abs(np.diff(self.az)), np.abs(np.diff(self.el)))
        parts = np.cumsum(np.append(0, moves_deg // _LONGEST_UNSEEN_MOVE_DEG + 1))
        return np.interp(np.arange(parts[-1] + 1), parts, self.times)

    @cached_property
    def fastest_deg_s(self) -> float:
        """The target's greatest speed on the sky."""
        az, el = self.path.az, self.path.el
        return float(separation_deg(az[1:], el[1:], az[:-1], el[:-1]).max()) / self.path.step_s

    @property
    def choice(self) -> str:
        return ", ".join(self.manoeuvres) or "follow directly"

    @cached_property
    def _rows(self) -> tuple[list[float], list[float], list[float]]:
        return self.times.tolist(), self.az.tolist(), self.el.tolist()

    def at(self, time: float) -> Angles:
        """Held beyond either end."""
        times, az, el = self._rows
        index = bisect_right(times, time, 1, len(times) - 1) - 1
        before, after = times[index], times[index + 1]
        share = min(max((time - before) / (after - before), 0.0), 1.0) if after > before else 0.0
        return (
            az[index] + share * (az[index + 1] - az[index]),
            el[index] + share * (el[index + 1] - el[index]),
        )
