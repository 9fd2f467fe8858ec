# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts a long azimuth slew into segments of less than half a turn.

Some controllers take the short way round to a goal, whatever the limits are. Within half a turn
of the mast, the short way is the way that we mean.
"""

import math

from .mount import Mount

_LONGEST_DEG = 150.0
_SLOWEST_SHARE = 0.7  # of its declared rate, for a mount that cannot be asked where it is


class SlewSegments:
    def __init__(self, mount: Mount) -> None:
        self._slowest_deg_s = _SLOWEST_SHARE * mount.az_rate
        self._sent_deg: float | None = None
        self._behind_deg: float | None = None  # the mast is between here and `_sent_deg`
        self._reckoned_at_s = 0.0

    def next(self, time_s: float, az_deg: float | None, goal_deg: float) -> float:
        """The azimuth to command now. `az_deg` is where the mast is, or None with no read-back."""
        ends_deg = [az_deg] if az_deg is not None else self._dead_reckoning(time_s, goal_deg)
        self._reckoned_at_s = time_s
        self._behind_deg = ends_deg[0]

        lowest_deg = max(ends_deg) - _LONGEST_DEG
        highest_deg = min(ends_deg) + _LONGEST_DEG
        segment_deg = min(max(goal_deg, lowest_deg), highest_deg)
        if segment_deg != goal_deg and self._sent_deg is not None and segment_deg != ends_deg[0]:
            share_left = (self._sent_deg - ends_deg[0]) / (segment_deg - ends_deg[0])
            if 0.5 < share_left < 1.1:
                segment_deg = self._sent_deg  # the last segment still has far to go
        self._sent_deg = segment_deg
        return segment_deg

    def note_stop(self) -> None:
        """The mast has not moved on since, so the time until the next segment does not count."""
        self._reckoned_at_s = math.inf

    def _dead_reckoning(self, time_s: float, goal_deg: float) -> list[float]:
        """The two ends of the stretch that the mast must be on."""
        if self._sent_deg is None or self._behind_deg is None:
            return [goal_deg]  # nothing is known of where it starts
        reach_deg = self._slowest_deg_s * max(time_s - self._reckoned_at_s, 0.0)
        travelled_deg = min(max(self._sent_deg - self._behind_deg, -reach_deg), reach_deg)
        return [self._behind_deg + travelled_deg, self._sent_deg]
