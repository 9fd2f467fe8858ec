# SPDX-License-Identifier: GPL-3.0-or-later
"""Sees that each command to a rotator has its effect, and stops a mount that misbehaves.

A controller's "OK" proves nothing, so a command counts as unconfirmed until the axis estimators
see it obeyed, and is sent again meanwhile. states.py has the state machine. `MoveWatch` and
`StopWatch` turn the estimates into its events, and the limit guards run in every state.
"""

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
_WATCH_AFTER_REST_S = 3.0  # after that, whoever moves a stopped mount by hand is not fought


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
        self.stopping = StopWatch(mechanics, self.estimator)
        self._guards = tuple(LimitGuard(axis) for axis in self.estimator.axes)
        self._goal_was_refused = False
        self._turn_check: _TurnCheck | None = None
        self._stop_is_due = False
        self._move_is_unfinished = False  # so the motors may be powered
        self._rested_at_s = 0.0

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
        self.stopping = StopWatch(self.mechanics, self.estimator)
        self._stop_is_due = True

    def resume(self) -> None:
        """Allow moves again, unless there is a fault."""
        if not self.must_stay_stopped:
            self._fire(Event.RESUME)
            self._stop_is_due = False

    def clear_fault(self) -> None:
        """The operator has seen to the mount, and may have moved it or its sensor."""
        if self.estimator.untrusted_axis:
            self.estimator.forget_position()
        if self.fault:
            self.fault = None
            self.moves.restart()

    def forget_goal(self) -> None:
        """The next goal is sent even if it is the same, and none is watched until then."""
        self.goal = None
        self._goal_was_refused = False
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
        if not (is_accepted and self.estimator.is_reliable):
            return False

        self.moves.note_reading(time_s, was_out_of_sight)
        self._guard_limits()
        if self.is_stopping:
            self._watch_stop(time_s)
        elif self.goal and not self._goal_was_refused:
            self._watch_move(time_s, self.goal, tolerances_deg)
        return True

    def _guard_limits(self) -> None:
        az = self.estimator.az
        # Under orders, motion towards the goal shows which turn the mast is on. Otherwise it may
        # be on any. A mount with no overlap has a second turn only while it sits on its stop.
        low_deg, high_deg = az.axis.limits_deg
        has_overlap = high_deg - low_deg > 360 + WIDEST_TOLERANCE_DEG
        other_turns_deg = az.other_turns_deg if has_overlap and self.is_stopping else []

        for axis, guard in zip(self.estimator.axes, self._guards, strict=True):
            direction = guard.tripped_direction(other_turns_deg if axis is az else ())
            if not direction:
                continue
            angle_deg = axis.position.value
            text = f"{axis.axis.name} has run past its limit, to {angle_deg:.1f}"
            if not axis.axis.overrun_deg(angle_deg):
                text = f"azimuth reads {angle_deg:.1f}, and is past its limit if it is a turn away"
            fault = Fault(FaultKind.PAST_A_LIMIT, text)
            if not (axis is az and self._check_other_turn(direction, fault)):
                self._declare(fault)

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
        self.estimator.change_turn(change_deg)
        self._guards[0].rearm()
        self.moves.restart()
        az_deg = self.estimator.az.position.value - direction * _TURN_CHECK_DEG
        goal = self.mechanics.safe_goal((az_deg, self.goal[1]))
        self._turn_check = _TurnCheck(goal, change_deg, fault)
        self._fire(Event.WRONG_TURN)
        self.forget_goal()
        return True

    def _declare(self, fault: Fault) -> None:
        if check := self._turn_check:
            self.estimator.change_turn(-check.turn_change_deg)
            self._guards[0].rearm()
            fault = check.fault
        self.fault = self.fault or fault
        self.stop()
        self._move_is_unfinished = True

    def _watch_stop(self, time_s: float) -> None:
        if self.state is State.STOPPED:
            has_just_stopped = time_s - self._rested_at_s < _WATCH_AFTER_REST_S
            if has_just_stopped and not self.estimator.is_at_rest:
                self._fire(Event.STOP)
            return
        self.stopping.update(time_s)
        if self.stopping.is_at_rest() and not self._hold_is_owed():
            self._fire(Event.REST)
            self._rested_at_s = time_s
            self._move_is_unfinished = False

    # Orders

    def move_order(self, time_s: float, goal: Angles) -> Angles | None:
        """The goal to send now, if any: a new one, or the last again because it had no effect."""
        if self.is_stopping:
            return None
        goal = self._turn_check.goal if self._turn_check else self.mechanics.safe_goal(goal)
        is_new = goal != self.goal
        if not is_new and (self._goal_was_refused or not self.moves.is_resend_due(time_s)):
            return None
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
        stopping = self.stopping
        if self._hold_is_owed():
            return self._hold(time_s)
        if self._stop_is_due:
            return self._send_stop(time_s)
        can_stop = stopping.reply is not StopReply.REFUSED
        if not self.reads_back:
            if can_stop:
                self._fire(Event.REST)
            return None
        if stopping.is_unseen(time_s):
            return self._send_stop(time_s) if can_stop else None
        if not (self.estimator.is_reliable and stopping.has_no_effect(time_s)):
            return None

        runs_from_its_hold = self.state is State.HOLDING and stopping.is_azimuth_running_away()
        if runs_from_its_hold and self._change_turn_of_hold():
            return self._hold(time_s)
        is_first_try = stopping.stops_sent < 2 and stopping.reply is StopReply.TAKEN
        if can_stop and (is_first_try or self.state is State.HOLDING):
            return self._send_stop(time_s)
        if stopping.has_clearly_run_on():
            return self._hold(time_s)
        return None

    def _hold_is_owed(self) -> bool:
        """Whether only a hold can end a move, because no stop will."""
        if self.state is not State.STOPPING or not self._move_is_unfinished:
            return False
        is_refused = self.stopping.reply is StopReply.REFUSED
        # A jammed mount looks the same whether or not a stop has cut its power.
        is_jammed = self.fault is not None and self.fault.kind is FaultKind.JAM
        is_in_doubt = is_jammed and self.stopping.reply is StopReply.UNANSWERED
        has_no_stop = is_refused or is_in_doubt or not self.mechanics.profile.has_stop
        return has_no_stop and self.estimator.is_reliable

    def _change_turn_of_hold(self) -> bool:
        """A controller whose readings wrap may be making for the hold position a turn away."""
        az = self.estimator.az
        if az.commanded_deg is None:
            return False
        change_deg = az.turn_that_explains(az.last_direction, az.commanded_deg)
        if change_deg is not None:
            self.estimator.change_turn(change_deg)
            self._guards[0].rearm()
        return change_deg is not None

    def _send_stop(self, time_s: float) -> Order:
        self._stop_is_due = False
        self._fire(Event.STOP)
        self.stopping.note_sent(time_s)
        return "stop"

    def _hold(self, time_s: float) -> Order:
        goal = self.mechanics.safe_goal(self.estimator.position)
        self._stop_is_due = False
        self._move_is_unfinished = False
        self._fire(Event.NO_EFFECT)
        self.estimator.expect(goal)
        self.stopping.note_sent(time_s, hold=goal)
        return goal
