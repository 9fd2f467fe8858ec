# SPDX-License-Identifier: GPL-3.0-or-later
"""Watches a mount that has been told to stop, and says whether the stop has had its effect.

Motion is judged against the place where the first stop went out, or against the last hold. A
stepper controller takes the place of a stop as its goal: it brakes past it and comes back, and both
are part of an obedient stop.
"""

import math
from enum import Enum, auto

from .mechanics import Angles, Mechanics
from .mount_estimator import MountEstimator
from .progress import AxisProgress

_REACTION_S = 0.5  # for a stop to show in the readings, beyond the mount's delay
_REPEAT_UNSEEN_S = 1.0  # while there is no reading to check it by
_REST_S = 0.7  # beyond the mount's delay, so that a move that was already sent would have begun


class StopReply(Enum):
    """What a controller said to a stop."""

    TAKEN = auto()  # which proves little: many drivers say so with nothing attached
    UNANSWERED = auto()
    REFUSED = auto()


class StopWatch:
    """One stop, from its order until the mount is at rest."""

    def __init__(
        self, mechanics: Mechanics, estimator: MountEstimator, resting_rates_deg_s: Angles
    ) -> None:
        self._resting_rates_deg_s = resting_rates_deg_s
        self._mechanics = mechanics
        self._estimator = estimator
        self._axes = tuple(AxisProgress(axis) for axis in estimator.axes)
        self.reply = StopReply.TAKEN
        self.stops_sent = 0
        self.is_runaway = False  # it has been seen to move on at full speed after two orders
        self._first_sent_at_s = math.inf
        self._repeated_at_s = math.inf  # for the first time
        self._sent_at_s = -math.inf
        self._first_reading_at_s = math.inf
        self._place: Angles | None = None
        self._was_seen_to_brake = False

    def note_sent(self, time_s: float, hold: Angles | None = None) -> None:
        """Call for a stop, or for a goal that is to `hold` the mount where it is."""
        self.stops_sent += hold is None
        if time_s > self._first_sent_at_s:
            self._repeated_at_s = min(self._repeated_at_s, time_s)
        self._first_sent_at_s = min(self._first_sent_at_s, time_s)
        self._sent_at_s = time_s
        if hold or self._place is None:
            self._place = hold or (
                self._estimator.position if self._estimator.is_reliable else None
            )

    def update(self, time_s: float) -> None:
        """Call after each accepted reading."""
        if time_s <= self._first_sent_at_s:
            return
        self._first_reading_at_s = min(self._first_reading_at_s, time_s)
        self._place = self._place or self._estimator.position
        for axis, place_deg in zip(self._axes, self._place, strict=True):
            axis.update(time_s, 0.0, place_deg, slack_deg=0.0)
            if axis.is_receding and axis.is_braking(
                self._mechanics.profile.braking_s, self._sent_at_s
            ):
                self._was_seen_to_brake = True
        if time_s - self._repeated_at_s > _REACTION_S + self._mechanics.delay_s:
            self.is_runaway = self.is_runaway or any(map(self._is_running_away, self._axes))

    def has_no_effect(self, time_s: float) -> bool:
        """Whether an axis moves on, and is not seen to be braking."""
        return self._has_had_time(time_s) and any(map(self._moves_on, self._axes))

    def is_overdue(self, time_s: float) -> bool:
        """Whether it is time to repeat a stop whose effect is still hidden, as by noise."""
        waited_s = time_s - self._sent_at_s - self._mechanics.delay_s
        return waited_s > _REPEAT_UNSEEN_S and not self._was_seen_to_brake

    def has_clearly_run_on(self) -> bool:
        """Whether the motion is beyond all doubt, so that a goal may be based on it."""
        return any(axis.has_clearly_receded() for axis in self._axes)

    def is_azimuth_running_away(self) -> bool:
        return self._axes[0].is_running_away(self._mechanics.profile.braking_s)

    def is_unseen(self, time_s: float) -> bool:
        """Whether there has been no reading to check it by for a while."""
        checked_at_s = self._estimator.read_at_s if self._estimator.is_reliable else -math.inf
        return time_s - max(self._sent_at_s, checked_at_s) > _REPEAT_UNSEEN_S

    def is_at_rest(self) -> bool:
        watched_s = self._estimator.read_at_s - self._first_reading_at_s
        has_been_watched = watched_s >= _REST_S + self._mechanics.delay_s
        if not (has_been_watched and self._estimator.is_reliable and self._estimator.is_at_rest):
            return False
        return all(
            axis.axis.is_fixed
            or axis.is_slower_than(rate_deg_s, max(axis.moved_at_s, self._first_reading_at_s))
            for axis, rate_deg_s in zip(
                self._estimator.axes, self._resting_rates_deg_s, strict=True
            )
        )

    def _has_had_time(self, time_s: float) -> bool:
        """Whether the mount has been seen to move after the last order should have ended that."""
        reaction_s = _REACTION_S + self._mechanics.delay_s
        return min(time_s, self._estimator.moved_at_s) - self._sent_at_s > reaction_s

    def _moves_on(self, axis: AxisProgress) -> bool:
        braking_s = self._mechanics.profile.braking_s
        return axis.is_receding and not axis.is_braking(braking_s, self._sent_at_s)

    def _is_running_away(self, axis: AxisProgress) -> bool:
        braking_s = self._mechanics.profile.braking_s
        # The whole time gives the surer answer. But a first stop may have been lost, so the time
        # since the second must point the same way.
        return (
            axis.has_clearly_receded()
            and axis.keeps_its_speed(braking_s, self._first_sent_at_s, sigmas=3)
            and axis.keeps_its_speed(braking_s, self._repeated_at_s, sigmas=1)
        )
