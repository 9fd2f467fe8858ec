# SPDX-License-Identifier: GPL-3.0-or-later
"""How far a satellite is behind its elements, as a function of time."""

from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import DAY_S

_CATCH_UP = 0.7  # seconds a second: under 1, so that the satellite never runs backwards


@dataclass(frozen=True)
class Timing:
    """From `start` on, `unsettled_s` is worked off at an even pace."""

    start: float = 0.0
    late_s: float = 0.0
    slip_s_per_day: float = 0.0
    unsettled_s: float = 0.0

    def settled_at(self, times: Array) -> Array:
        return self.late_s + self.slip_s_per_day * (times - self.start) / DAY_S

    def at(self, times: Array) -> Array:
        most_s = abs(self.unsettled_s)
        left_s = np.clip(most_s - _CATCH_UP * (times - self.start), 0.0, most_s)
        return self.settled_at(times) + np.copysign(left_s, self.unsettled_s)

    def towards(self, other: "Timing", now: float) -> "Timing":
        late_s = other.settled_at(now)
        return Timing(now, late_s, other.slip_s_per_day, float(self.at(now)) - late_s)
