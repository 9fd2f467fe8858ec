# SPDX-License-Identifier: GPL-3.0-or-later
"""Notices an axis that runs past a limit, whatever the mount is meant to be doing."""

import math
from collections.abc import Sequence

from .axis_estimator import AxisEstimator

# A relay-driven rotator coasts up to 2 degrees, and a potentiometer can be as far out again.
OVERRUN_DEG = 4.0


class LimitGuard:
    """Watches one axis. It knows only the limits and the estimate.

    A mast may be found outside its limits, as when the floor is above its park position. It can
    rest there or come back in, so the guard trips only when the overrun grows.
    """

    def __init__(self, estimator: AxisEstimator) -> None:
        self._estimator = estimator
        self.rearm()

    def rearm(self) -> None:
        """Count any overrun from where the axis is now."""
        self._limits_deg = self._estimator.axis.limits_deg
        self._least_overrun_deg = {1: math.inf, -1: math.inf}

    def tripped_direction(self, other_turns_deg: Sequence[float] = ()) -> int:
        """1 or -1 if the axis has run past its upper or its lower limit, and otherwise 0.

        With `other_turns_deg`, it also trips if the axis would be past a limit on one of them.
        """
        if self._estimator.axis.limits_deg != self._limits_deg:
            self.rearm()
        low_deg, high_deg = self._limits_deg
        above_deg, below_deg = self._estimator.bounds_deg()
        overruns_deg = {
            1: (above_deg - high_deg, below_deg - high_deg),
            -1: (low_deg - below_deg, low_deg - above_deg),
        }
        for direction, (at_least_deg, at_most_deg) in overruns_deg.items():
            least_deg = min(self._least_overrun_deg[direction], max(at_most_deg, 0.0))
            self._least_overrun_deg[direction] = least_deg
            growths_deg = [at_least_deg + direction * each for each in other_turns_deg]
            growths_deg.append(at_least_deg - least_deg)
            if max(growths_deg) > OVERRUN_DEG:
                self.rearm()
                return direction
        return 0
