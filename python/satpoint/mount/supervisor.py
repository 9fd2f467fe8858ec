# SPDX-License-Identifier: GPL-3.0-or-later
"""Sees that each command to a rotator has its effect, and stops a mount that misbehaves.

A controller's "OK" proves nothing, so a command counts as unconfirmed until the axis estimators
see it obeyed, and is sent again meanwhile. states.py has the state machine. `MoveWatch` and
`StopWatch` turn the estimates into its events, and the limit guards run in every state.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

from .limit_guard import LimitGuard
from .mechanics import WIDEST_TOLERANCE_DEG, Angles, Mechanics
from .mount_estimator import MountEstimator
from .move_watch import MoveWatch
from .states import STOP_STATES, TRANSITIONS, Event, State
from .stop_watch import StopReply, StopWatch

Order = Angles | Literal["stop"] | None

_TURN_CHECK_DEG = 15.0  # more than any controller's tolerance
# A stopped mount is watched this long, and longer behind a noisy sensor, in which a slow axis can
# hide. After that, whoever moves it by hand is not fought.
_WATCH_AFTER_REST_S = 3.0
_WATCH_S_PER_DEG_OF_NOISE = 15.0
_MOST_NOISE_DEG = 2.5  # more is a sensor that has begun to fail
_FRESH_S = 5.0  # a sensor fault is found sooner, so a hold can use the position from before it


class FaultKind(Enum):
    JAM = auto()
    WRONG_WAY = auto()
    PAST_A_LIMIT = auto()


@dataclass(frozen=True)
class Fault:
    kind: FaultKind
    text: str  # completes "the mount's ..."


@dataclass(frozen=True)
class _TurnCheck:
    goal: Angles
    turn_change_deg: float
    fault: Fault  # what it is, if the mount does not turn round


class Supervisor:
    """Call `observe` with each reading, and then `move_order` or `stop_order` for what to send."""

    def __init__(self, mechanics: Mechanics) -> None:
        self.mechanics = mechanics
        self.estimator = MountEstimator(mechanics)
        self.state = State.IDLE
        self.fault: Fault | None = None  # stands until `clear_fault`
        self.goal: Angles | None = None  # the last that was sent, if it still stands
        self.reads_back = False
        self.moves = MoveWatch(mechanics, self.estimator)
        self.stopping = self._new_stop_watch()
        self.warnings: list[str] = []  # for the caller to take
        self._guards = tuple(LimitGuard(axis) for axis in self.estimator.axes)
        self._goal_was_refused = False
        self._turn_check: _TurnCheck | None = None
        self._stop_is_due = False
        self._move_is_unfinished = False  # so the motors may be powered
        self._rested_at_s = 0.0
        self._power_cut_is_due = False
        self._goal_is_given_up = False
        self._last_reliable: tuple[float, Angles] | None = None  # a time and a position

    def _fire(self, event: Event) -> None:
        self.state = TRANSITIONS[self.state].get(event, self.state)

    # What the caller wants, and what it knows of the link

    def adjust(self, mechanics: Mechanics) -> None:
        """Take new limits. What is known of the motors still holds."""
        self.mechanics = mechanics
        self.estimator.adjust(mechanics)
        self.moves.mechanics = mechanics

    def stop(self) -> None:
        """Begin a stop, even if the mount has been stopped before.

        A stop that is being watched takes its course. Starting it afresh at each press of a button
        would put off the hold that ends a runaway.
        """
        is_under_way = self.state in (State.STOPPING, State.HOLDING)
        if not (is_under_way and self.reads_back):
            self._begin_stop()

    def _begin_stop(self) -> None:
        if self.state not in STOP_STATES:
            self._move_is_unfinished = self.state is not State.IDLE
        self._fire(Event.STOP)
        self.forget_goal()
        self._turn_check = None
        self.stopping = self._new_stop_watch()
        self._stop_is_due = True

    def _new_stop_watch(self) -> StopWatch:
        az, el = self.moves.axes
        resting_rates_deg_s = az.resting_rate_deg_s, el.resting_rate_deg_s
        return StopWatch(self.mechanics, self.estimator, resting_rates_deg_s)

    def resume(self) -> None:
        """Allow moves again, unless there is a fault."""
        if not self.must_stay_stopped:
            self._fire(Event.RESUME)
            self._stop_is_due = False

    def clear_fault(self) -> None:
        """The operator has seen to the mount, and may have moved it or its sensor."""
        if self.must_stay_stopped:
            self.estimator.forget_position()
        if self.fault:
            self.fault = None
            self.moves.restart()

    def forget_goal(self) -> None:
        """The next goal is sent even if it is the same, and none is watched until then."""
        self.goal = None
        self._goal_was_refused = False
        self._power_cut_is_due = False
        self.moves.note_gap()

    def note_new_link(self) -> None:
        """Nothing that has been sent can be relied on."""
        self.forget_goal()
        self.moves.note_new_link()
        if self.is_stopping:
            self._begin_stop()

    def note_refusal(self) -> None:
        """The controller would not take the last order."""
        if self.state is State.STOPPING and not self._stop_is_due:
            self.stopping.reply = StopReply.REFUSED
        self._goal_was_refused = True
        self.moves.note_gap()

    def note_unfinished_move(self) -> None:
        """The mount was on its way to a goal that someone else gave it."""
        self._move_is_unfinished = True

    def note_unanswered_stop(self) -> None:
        self.stopping.reply = StopReply.UNANSWERED

    @property
    def is_stopping(self) -> bool:
        """Whether a stop is under way or done."""
        return self.state in STOP_STATES

    @property
    def stop_is_unsent(self) -> bool:
        return self._stop_is_due

    @property
    def must_stay_stopped(self) -> bool:
        return self.fault is not None or self.estimator.untrusted_axis is not None

    # Readings

    def observe(self, time_s: float, raw: Angles, tolerances_deg: Angles = (0.0, 0.0)) -> bool:
        """Take a reading, and return whether it was accepted.

        `tolerances_deg` is how far from its goal each axis is expected to come to rest.
        """
        self.reads_back = True
        was_out_of_sight = not self.estimator.is_reliable
        is_accepted = self.estimator.update(time_s, raw)
        if self.estimator.untrusted_axis and not self.is_stopping:
            self.stop()
        self._guard_limits()
        if not (is_accepted and self.estimator.is_reliable):
            return False

        if all(axis.noise_deg < _MOST_NOISE_DEG for axis in self.estimator.axes):
            self._last_reliable = time_s, self.estimator.position
        self.moves.note_reading(time_s, was_out_of_sight)
        if self.is_stopping:
            self._watch_stop(time_s)
        elif self.goal and not self._goal_was_refused:
            self._watch_move(time_s, self.goal, tolerances_deg)
        return True

    def _guard_limits(self) -> None:
        az = self.estimator.az
        for axis, guard in zip(self.estimator.axes, self._guards, strict=True):
            if not axis.is_reliable:
                continue
            direction = guard.tripped_direction(self._turns_to_guard() if axis is az else ())
            if not direction:
                continue
            angle_deg = axis.position.value
            if not axis.axis.overrun_deg(angle_deg):
                self.warnings.append(
                    f"the mount was moving through azimuth {angle_deg:.0f}, which is past a limit "
                    "if it is on its other cable turn, so it was stopped; check the cables"
                )
                self.stop()
                continue
            text = f"{axis.axis.name} has run past its limit, to {angle_deg:.1f}"
            fault = Fault(FaultKind.PAST_A_LIMIT, text)
            if not (axis is az and self._check_other_turn(direction, fault)):
                self._declare(fault)

    def _turns_to_guard(self) -> list[float]:
        """The other cable turns on which the azimuth could pass a limit unnoticed.

        In a move, a wrong turn shows as motion away from the goal, and in a stop any motion is
        opposed. That leaves a stopped mount that something else moves.
        """
        low_deg, high_deg = self.mechanics.az.limits_deg
        # Without an overlap, there is a second turn only while the mast sits on its stop.
        has_overlap = high_deg - low_deg > 360 + WIDEST_TOLERANCE_DEG
        is_unwatched = self.state is State.STOPPED
        return self.estimator.az.other_turns_deg if has_overlap and is_unwatched else []

    def _watch_move(self, time_s: float, goal: Angles, tolerances_deg: Angles) -> None:
        moves = self.moves
        moves.update(time_s, goal, tolerances_deg)
        if self.state is State.CHECKING_TURN:
            has_turned_round = moves.axes[0].has_progressed or self.estimator.az.is_at_rest
            if has_turned_round:
                self._fire(Event.PROGRESS)
                self._turn_check = None
        elif moves.has_ended:
            self._fire(Event.ARRIVAL)
        elif moves.has_progressed:
            self._fire(Event.PROGRESS)

        for index, axis in enumerate(self.estimator.axes):
            name = axis.axis.name
            place = f"{name} is at {axis.position.value:.1f}"
            if moves.is_running_away(index, time_s):
                fault = Fault(FaultKind.WRONG_WAY, f"{place} and moving away from {goal[index]:g}")
                if not (index == 0 and self._check_other_turn(axis.last_direction, fault)):
                    self._declare(fault)
                return
            if moves.is_jammed(index):
                text = f"{place} and is not moving towards {goal[index]:g}"
                if name == "elevation" and abs(axis.position.value) < axis.axis.step_deg:
                    text += " (with no elevation axis, give --el-range 0:0)"
                self._declare(Fault(FaultKind.JAM, text))
                return
            if not self._goal_is_given_up and moves.is_stranded(index):
                self._goal_is_given_up = True
                self._power_cut_is_due = True
                self.warnings.append(
                    f"the mount's {place} and does not reach {goal[index]:g}, so its motors are "
                    "stopped; it is jammed, or its controller needs a wider --tolerance"
                )

    def _check_other_turn(self, direction: int, fault: Fault) -> bool:
        """A mount that runs the wrong way may only be a turn from where it reads.

        If so, it is sent a little way back on that turn. A healthy mount turns round, and one with
        a reversed motor runs on. Returns whether there is such a turn to check.
        """
        if self.goal is None or self._turn_check:
            return False
        change_deg = self.estimator.az.turn_that_explains(direction, self.goal[0])
        if change_deg is None:
            return False
        self._change_turn(change_deg)
        self.moves.restart()
        az_deg = self.estimator.az.position.value - direction * _TURN_CHECK_DEG
        goal = self.mechanics.safe_goal((az_deg, self.goal[1]))
        self._turn_check = _TurnCheck(goal, change_deg, fault)
        self._fire(Event.WRONG_TURN)
        self.forget_goal()
        return True

    def _change_turn(self, by_deg: float) -> None:
        """Renumber the azimuth. The mast has not moved, so its limit guard starts afresh."""
        self.estimator.change_turn(by_deg)
        self._guards[0].rearm()

    def _declare(self, fault: Fault) -> None:
        if check := self._turn_check:
            self._change_turn(-check.turn_change_deg)
            fault = check.fault
        self.fault = self.fault or fault
        self.stop()
        self._move_is_unfinished = True

    def _watch_stop(self, time_s: float) -> None:
        if self.state is State.STOPPED:
            noise_deg = max(axis.noise_deg for axis in self.estimator.axes)
            watch_s = _WATCH_AFTER_REST_S + _WATCH_S_PER_DEG_OF_NOISE * noise_deg
            has_just_stopped = time_s - self._rested_at_s < watch_s
            if has_just_stopped and not self.estimator.is_at_rest:
                self._fire(Event.STOP)
            return
        self.stopping.update(time_s)
        if self.stopping.is_at_rest() and not self._owed_hold(time_s):
            self._fire(Event.REST)
            self._rested_at_s = time_s
            self._move_is_unfinished = False

    # Orders

    def move_order(self, time_s: float, goal: Angles) -> Order:
        """The goal to send now, if any: a new one, or the last again because it had no effect.

        It is "stop" when a goal is given up, since the motor may be straining against a jam.
        """
        if self.is_stopping:
            return None
        goal = self._turn_check.goal if self._turn_check else self.mechanics.safe_goal(goal)
        is_new = goal != self.goal
        if self._power_cut_is_due:
            self._power_cut_is_due = False
            if not is_new:
                return "stop"
        if not is_new and (self._goal_was_refused or not self.moves.is_resend_due(time_s)):
            return None
        if is_new and self._goal_is_given_up:  # the mount may have been freed since
            self._goal_is_given_up = False
            self.moves.restart()
        self.goal = goal
        self._goal_was_refused = False
        self.estimator.expect(goal)
        self.moves.note_sent(time_s, is_new)
        self._fire(Event.GOAL_SENT)
        return goal

    def stop_order(self, time_s: float) -> Order:
        """What a stop needs now. It takes no reading, so that nothing can hold it up."""
        if self.state not in (State.STOPPING, State.HOLDING):
            return None
        if place := self._owed_hold(time_s):
            return self._hold(time_s, place)
        if self._stop_is_due:
            return self._send_stop(time_s)
        if self.reads_back:
            return self._escalate(time_s)
        if self.stopping.reply is not StopReply.REFUSED:
            self._fire(Event.REST)  # with no read-back, the controller's word has to do
        return None

    def _escalate(self, time_s: float) -> Order:
        """A stop that is not confirmed is sent once more. Then holds and stops take turns."""
        stopping = self.stopping
        can_stop = stopping.reply is not StopReply.REFUSED
        if stopping.is_unseen(time_s):
            return self._send_stop(time_s) if can_stop else None

        has_no_effect = self.estimator.is_reliable and stopping.has_no_effect(time_s)
        may_have_been_lost = stopping.stops_sent == 1 and stopping.reply is StopReply.TAKEN
        if may_have_been_lost and (has_no_effect or stopping.is_overdue(time_s)):
            return self._send_stop(time_s)
        if not has_no_effect:
            return None

        if self.state is State.HOLDING:
            if stopping.is_azimuth_running_away() and self._change_turn_of_hold():
                return self._hold(time_s, self.estimator.position)
            if can_stop:
                return self._send_stop(time_s)
        if stopping.has_clearly_run_on():
            return self._hold(time_s, self.estimator.position)
        return None

    def _owed_hold(self, time_s: float) -> Angles | None:
        """Where to hold the mount at once, if it has a move to end and no stop will do that."""
        if self.state is not State.STOPPING or not self._move_is_unfinished:
            return None
        reply = self.stopping.reply
        # With a jam or a dead sensor, nothing would show that an unanswered stop had been ignored.
        is_jammed = self.fault is not None and self.fault.kind is FaultKind.JAM
        is_unverifiable = is_jammed or self.estimator.untrusted_axis is not None
        has_no_stop = reply is StopReply.REFUSED or not self.mechanics.profile.has_stop
        if not (has_no_stop or (reply is StopReply.UNANSWERED and is_unverifiable)):
            return None

        if self.estimator.is_reliable:
            return self.estimator.position
        return self._place_before_sensor_fault(time_s)

    def _place_before_sensor_fault(self, time_s: float) -> Angles | None:
        """Where the mount was last seen, if going back there is clearly better than going on."""
        if self._last_reliable is None or self.estimator.goal is None:
            return None
        seen_at_s, place = self._last_reliable
        has_far_to_go = math.dist(place, self.estimator.goal) > 2 * WIDEST_TOLERANCE_DEG
        return place if has_far_to_go and time_s - seen_at_s < _FRESH_S else None

    def _change_turn_of_hold(self) -> bool:
        """A controller whose readings wrap may be making for the hold position a turn away."""
        az = self.estimator.az
        if az.commanded_deg is None:
            return False
        change_deg = az.turn_that_explains(az.last_direction, az.commanded_deg)
        if change_deg is not None:
            self._change_turn(change_deg)
        return change_deg is not None

    def _send_stop(self, time_s: float) -> Order:
        self._stop_is_due = False
        self._fire(Event.STOP)
        self.stopping.note_sent(time_s)
        return "stop"

    def _hold(self, time_s: float, place: Angles) -> Order:
        goal = self.mechanics.safe_goal(place)
        self._stop_is_due = False
        self._move_is_unfinished = False
        self._fire(Event.NO_EFFECT)
        self.estimator.expect(goal)
        self.stopping.note_sent(time_s, hold=goal)
        return goal
