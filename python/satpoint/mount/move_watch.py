# SPDX-License-Identifier: GPL-3.0-or-later
"""Watches a mount that has been given a goal, and says when to send it again or give it up."""

import math

from .mechanics import Angles, Mechanics
from .mount_estimator import MountEstimator
from .progress import AxisProgress

_RESEND_S = 1.0  # without progress, beyond the mount's delay
_RESEND_TO_A_RECEDING_AXIS_S = 0.6
# A recall is a goal that is sent again to an axis moving away from it. Without a cap, a motor that
# coasts far past every goal would be sent to and fro for ever.
_MOST_RECALLS = 3
_TURNING_ROUND_S = 1.0  # for a goal that was sent again to take effect, beyond the delay

_JAM_S = 5.0  # unless the controller may be booting
_AFTER_BOOT_S = 2.0  # for the goal to be sent again, and for the motion to show
_FIRST_MOVE_S = 3.5  # more for a controller that has not yet moved, since boards differ
_FAR_FROM_GOAL_S = 2.5  # a jam is certain only once the goal has been out of any tolerance so long
_PUSH_AFTER_S = 2.5  # by when the plain goal has been sent twice
_STRANDED_DEG = 3.5  # beyond the known tolerance; K3NG's own is 3

_UNLINKED_S = 1.0  # all that counts of a time without a link, when the power may have been off
_ALTERNATIONS_THAT_PROVE_BOTH_MOVE = 3


class MoveWatch:
    """The supervisor's evidence about a move. An `index` is 0 for azimuth and 1 for elevation."""

    def __init__(self, mechanics: Mechanics, estimator: MountEstimator) -> None:
        self.mechanics = mechanics
        self._estimator = estimator
        self.axes = tuple(AxisProgress(axis) for axis in estimator.axes)
        self._moves_both_at_once = False
        self._tolerances_deg = (0.0, 0.0)
        self.restart()
        self.note_new_link()

    def restart(self) -> None:
        """Forget the evidence of any fault."""
        for axis in self.axes:
            axis.restart()
        self._observed_at_s: float | None = None
        self._was_under_orders = False
        self._sent_at_s = -math.inf
        self._recalls = 0
        self._first_directions: dict[AxisProgress, int] = {}  # in which the last new goal lay
        self._have_reached: set[AxisProgress] = set()  # that goal, if only to coast past it
        self._receding_since_s = [math.inf, math.inf]
        self._alternations = 0
        self._last_to_progress: AxisProgress | None = None

    def note_new_link(self) -> None:
        """Opening the port may have reset the controller."""
        self._has_moved = False
        self._linked_at_s: float | None = None
        self.note_gap()

    def note_gap(self) -> None:
        """The mount has not been under orders since the last reading. Earlier evidence stands."""
        self._was_under_orders = False

    def note_sent(self, time_s: float, is_new: bool) -> None:
        self._sent_at_s = time_s
        if is_new:
            self._recalls = 0
            self._first_directions.clear()
            self._have_reached.clear()
        elif any(axis.is_receding for axis in self.axes):
            self._recalls += 1

    def note_reading(self, time_s: float, was_out_of_sight: bool) -> None:
        """Call after every accepted reading, whether or not there is a goal."""
        if was_out_of_sight:  # what it did meanwhile is neither progress nor retreat
            self.note_gap()
            for axis in self.axes:
                axis.measure_from_here(time_s)
        if self._linked_at_s is None:
            self._linked_at_s = time_s

    def update(self, time_s: float, goal: Angles, tolerances_deg: Angles) -> None:
        """Call after an accepted reading, while the mount is under orders to go to `goal`."""
        elapsed_s = 0.0 if self._observed_at_s is None else time_s - self._observed_at_s
        if not self._was_under_orders:
            elapsed_s = min(elapsed_s, _UNLINKED_S)
        self._observed_at_s = time_s
        self._was_under_orders = True
        self._tolerances_deg = tolerances_deg

        for index, axis in enumerate(self.axes):
            axis.update(time_s, elapsed_s, goal[index], tolerances_deg[index])
            first_direction = self._first_directions.setdefault(axis, axis.direction)
            if axis.direction * first_direction <= 0:
                self._have_reached.add(axis)
            since_s = min(self._receding_since_s[index], time_s)
            self._receding_since_s[index] = since_s if axis.is_receding else math.inf
        self._has_moved = self._has_moved or self.has_progressed
        self._allow_for_one_axis_at_a_time()

    @property
    def has_progressed(self) -> bool:
        return any(axis.has_progressed for axis in self.axes)

    @property
    def has_ended(self) -> bool:
        """Whether each axis has arrived, or is as near as its controller will bring it."""
        return not any(self._is_awaited(axis) for axis in self.axes)

    def may_be_booting(self, time_s: float) -> bool:
        if self._has_moved:
            return False
        up_s = 0.0 if self._linked_at_s is None else time_s - self._linked_at_s
        return up_s < self.mechanics.profile.boot_s

    def is_resend_due(self, time_s: float) -> bool:
        """Whether the goal has had no effect, or an axis is running past it."""
        delay_s = self.mechanics.delay_s
        waited_s = time_s - self._sent_at_s - delay_s
        for axis in self.axes:
            if axis.is_receding:
                if waited_s > _RESEND_TO_A_RECEDING_AXIS_S and self._recalls < _MOST_RECALLS:
                    return True
            elif self._is_awaited(axis) and min(waited_s, axis.waited_s - delay_s) > _RESEND_S:
                return True
        return False

    def may_be_under_way(self) -> bool:
        """Whether an axis is short of its goal, and not yet proved to have stopped."""
        return any(axis.direction and not axis.is_stuck() for axis in self.axes)

    def is_ignoring_its_goal(self, index: int, time_s: float) -> bool:
        """Whether an axis stands still, though its controller must have heard the goal."""
        axis = self.axes[index]
        has_waited = axis.waited_s > _PUSH_AFTER_S + self.mechanics.delay_s
        return has_waited and not self.may_be_booting(time_s) and axis.is_stuck()

    def is_jammed(self, index: int) -> bool:
        """Whether an axis has stood far from its goal for longer than a boot can explain."""
        axis = self.axes[index]
        is_far = axis.waited_far_s > _FAR_FROM_GOAL_S + self.mechanics.delay_s
        if not (is_far and axis.waited_s > self._jam_timeout_s()):
            return False
        has_just_started = self._estimator.axes[index].is_moving(axis.direction)
        return not has_just_started and axis.is_stuck()

    def is_stranded(self, index: int) -> bool:
        """Whether an axis stays short of its goal, by too little to tell a jam from a tolerance."""
        axis = self.axes[index]
        is_short = axis.distance_deg > self._tolerances_deg[index] + _STRANDED_DEG
        has_waited = axis.waited_s > self._jam_timeout_s() + _FAR_FROM_GOAL_S
        return has_waited and is_short and not axis.is_far and axis.is_stuck()

    def is_running_away(self, index: int, time_s: float) -> bool:
        """Whether an axis moves away from its goal, and has had time to turn round."""
        receding_s = time_s - self._receding_since_s[index]
        if receding_s < _TURNING_ROUND_S + self.mechanics.delay_s:
            return False
        return self.axes[index].is_running_away(self.mechanics.profile.braking_s)

    def _jam_timeout_s(self) -> float:
        boot_s = self.mechanics.profile.boot_s
        timeout_s = max(_JAM_S, boot_s + _AFTER_BOOT_S)
        if boot_s and not self._has_moved:
            timeout_s += _FIRST_MOVE_S
        return timeout_s + self.mechanics.delay_s

    def _is_awaited(self, axis: AxisProgress) -> bool:
        """Whether an axis is off its goal, and can still be expected to get closer."""
        has_done_its_best = axis in self._have_reached or axis.waited_s > self._jam_timeout_s()
        return bool(axis.direction) and (axis.is_far or not has_done_its_best)

    def _allow_for_one_axis_at_a_time(self) -> None:
        """Some controllers move one axis at a time, so one that travels excuses the other.

        That ends once the two have been seen to make progress by turns.
        """
        if not all(axis.direction for axis in self.axes):
            self._alternations = 0
        for axis in self.axes:
            if axis.has_progressed and axis is not self._last_to_progress:
                self._last_to_progress = axis
                self._alternations += 1
        if self._alternations > _ALTERNATIONS_THAT_PROVE_BOTH_MOVE:
            self._moves_both_at_once = True
        is_travelling = any(axis.has_progressed and axis.is_far for axis in self.axes)
        if is_travelling and not self._moves_both_at_once:
            for axis in self.axes:
                axis.excuse()
