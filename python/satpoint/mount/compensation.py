# SPDX-License-Identifier: GPL-3.0-or-later
"""Compensates for backlash, and for a controller that stops short of its goal.

The sensor is on the *shaft*. The *antenna* rests anywhere within the backlash around it, so each
command goes half the backlash further in the direction of travel. It also goes further by the
*shortfall*, which is learnt from where moves really end.
"""

import math
from dataclasses import dataclass

from .axis_estimator import AxisEstimator
from .mechanics import WIDEST_TOLERANCE_DEG, Angles
from .mount import Mount
from .mount_estimator import MountEstimator
from .move_watch import MoveWatch

_SETTLE_S = 1.5  # longer than the coasting of any rotator, and than a slow link's reading is old
_MOVES_AVERAGED = 8
_AVERAGING_S = 3.0  # at rest, which places a flickering reading to a fraction of a step

# An axis that ignores its goal is pushed: sent further, a step each second. A controller with a
# wide tolerance then starts, and a jam does not.
_LEAST_PUSHED_ERROR_DEG = 3.0  # K3NG's tolerance as shipped
_PUSH_STEP_DEG = 2.5


@dataclass(frozen=True)
class _Move:
    start_deg: float
    command_deg: float


class AxisCompensation:
    """Turns angles for the antenna into commands, and learns from where each move ends."""

    def __init__(self, estimator: AxisEstimator, backlash_deg: float, tolerance_deg: float) -> None:
        self._estimator = estimator
        self._half_backlash_deg = backlash_deg / 2
        self._declared_tolerance_deg = tolerance_deg
        self._shaft_deg: float | None = None
        self._antenna_deg = 0.0  # at the last command or motion; noise does not move it
        self._shaft_sigma_deg = 0.0
        self._still_from_s = -math.inf  # when the last move should be over
        self._direction = 0.0  # of the last command
        self.unlearn()

    def unlearn(self) -> None:
        self.shortfall_deg = self._declared_tolerance_deg  # negative for a motor that coasts past
        self.least_move_deg = 0.0  # the controller ignores a smaller one
        self._moves_seen = 0
        self.cancel()

    def cancel(self) -> None:
        """The last command was a stop, or did not get through."""
        self._move: _Move | None = None
        self._aim_deg: float | None = None
        self._pushed_since_s: float | None = None
        self._push_deg = 0.0
        self.command_is_stale = False

    @property
    def _step_deg(self) -> float:
        return self._estimator.axis.step_deg

    @property
    def slack_deg(self) -> float:
        """The shaft's angle less the antenna's."""
        if self._shaft_deg is None:
            return 0.0
        slack_deg = self._shaft_deg - self._antenna_deg
        return min(max(slack_deg, -self._half_backlash_deg), self._half_backlash_deg)

    def error_deg(self, aim_deg: float) -> float:
        if self._shaft_deg is None:
            return 0.0
        return aim_deg - (self._shaft_deg - self.slack_deg)

    def sure_error_deg(self, aim_deg: float) -> float:
        """The size of the error, less what the sensor's noise could account for."""
        return max(abs(self.error_deg(aim_deg)) - 3 * self._shaft_sigma_deg, 0.0)

    def update(self, time_s: float, under_way_until_s: float, is_ignoring_its_goal: bool) -> None:
        """Call after each accepted reading."""
        self._still_from_s = max(self._still_from_s, under_way_until_s)
        shaft = self._estimator.mean_since(max(self._still_from_s, time_s - _AVERAGING_S))
        self._shaft_sigma_deg = shaft.sigma
        self._move_shaft(shaft.value, has_moved=bool(self._estimator.direction))
        self._update_push(time_s, is_ignoring_its_goal)

    def _move_shaft(self, angle_deg: float, has_moved: bool) -> None:
        if self._shaft_deg is None:
            self._antenna_deg = angle_deg
        self._shaft_deg = angle_deg
        if has_moved:
            self._antenna_deg = angle_deg - self.slack_deg

    def _update_push(self, time_s: float, is_ignoring_its_goal: bool) -> None:
        if self._aim_deg is None:
            return
        if self._push_deg and self._direction * self.error_deg(self._aim_deg) <= 0:
            self._set_push(0.0)  # it has given way, and must not go on to the pushed goal
        if not is_ignoring_its_goal:
            self._pushed_since_s = None
            return
        least_error_deg = max(_LEAST_PUSHED_ERROR_DEG, 2 * self._step_deg)
        if self._pushed_since_s is None and self.sure_error_deg(self._aim_deg) >= least_error_deg:
            self._pushed_since_s = time_s
        if self._pushed_since_s is not None:
            steps = 1 + math.floor(time_s - self._pushed_since_s)
            most_deg = WIDEST_TOLERANCE_DEG + 1 + self._step_deg
            self._set_push(min(_LEAST_PUSHED_ERROR_DEG + steps * _PUSH_STEP_DEG, most_deg))

    def _set_push(self, push_deg: float) -> None:
        self.command_is_stale = self.command_is_stale or push_deg != self._push_deg
        self._push_deg = push_deg

    def has_settled(self, time_s: float) -> bool:
        since_s = max(self._estimator.moved_at_s, self._still_from_s)
        three_steps_s = 3 * self._step_deg / self._estimator.axis.rate_deg_s
        return time_s - since_s >= max(_SETTLE_S, three_steps_s)

    def end_move(self, may_have_been_dropped: bool) -> bool:
        """Learn from the last move, once the mount has settled. Returns whether there was one."""
        move = self._move
        self._move = None
        if move is None:
            return False
        end = self._estimator.mean_since(self._still_from_s)
        direction = math.copysign(1.0, move.command_deg - move.start_deg)
        asked_deg = direction * (move.command_deg - move.start_deg)
        left_deg = direction * (move.command_deg - end.value)
        least_seen_deg = max(0.75 * self._step_deg, 3 * end.sigma)
        if asked_deg < least_seen_deg or abs(left_deg) > WIDEST_TOLERANCE_DEG:
            return True
        if asked_deg - left_deg > self._step_deg / 2:
            self._moves_seen += 1
            weight = 1 / min(self._moves_seen, _MOVES_AVERAGED)
            self.shortfall_deg += weight * (left_deg - self.shortfall_deg)
            self.least_move_deg = min(0.99 * self.least_move_deg, asked_deg)
        elif not may_have_been_dropped:
            self.least_move_deg = max(self.least_move_deg, asked_deg + self._step_deg / 2)
        return True

    def command_for(self, aim_deg: float) -> float:
        """What to tell the controller, so that the antenna comes to rest at the aim."""
        self.command_is_stale = False
        if self._shaft_deg is None:
            return aim_deg
        self._aim_deg = aim_deg
        error_deg = self.error_deg(aim_deg)
        if abs(error_deg) > 0.6 * self._step_deg:  # less is not worth crossing the backlash for
            self._direction = math.copysign(1.0, error_deg)
        direction = self._direction
        command_deg = aim_deg + direction * (self._half_backlash_deg + self.shortfall_deg)

        # A move that would be ignored is lengthened, if that ends nearer the aim than staying.
        lacking_deg = self.least_move_deg - direction * (command_deg - self._shaft_deg)
        if 0 < lacking_deg < direction * error_deg:
            command_deg += direction * lacking_deg

        if self._pushed_since_s is None:
            self._push_deg = 0.0
        if self._push_deg > max(direction * (command_deg - self._shaft_deg), 0.0):
            command_deg = self._shaft_deg + direction * self._push_deg
        return command_deg

    def note_command(self, time_s: float, command_deg: float, delay_s: float) -> None:
        if self._shaft_deg is None:
            return
        self._antenna_deg = self._shaft_deg - self.slack_deg
        distance_deg = min(abs(command_deg - self._shaft_deg), WIDEST_TOLERANCE_DEG)
        travel_s = distance_deg / self._estimator.axis.rate_deg_s
        self._still_from_s = time_s + delay_s + travel_s
        self._move = _Move(self._shaft_deg, command_deg)

    def assume_arrival(self, command_deg: float) -> None:
        """Stands in for `note_command` and `update` where there is no read-back."""
        self._move_shaft(command_deg - self._direction * self.shortfall_deg, has_moved=True)


class Compensation:
    """Both axes, in mount angles."""

    def __init__(self, mount: Mount, estimator: MountEstimator) -> None:
        az_tolerance_deg, el_tolerance_deg = mount.tolerances_deg
        self.az = AxisCompensation(estimator.az, mount.backlash, az_tolerance_deg)
        self.el = AxisCompensation(estimator.el, mount.backlash, el_tolerance_deg)
        self.axes = (self.az, self.el)
        self.move_ended = False  # with the last reading

    def update(self, time_s: float, moves: MoveWatch) -> None:
        """Call after each accepted reading."""
        for index, axis in enumerate(self.axes):
            under_way_until_s = moves.axes[index].under_way_until_s
            axis.update(time_s, under_way_until_s, moves.is_ignoring_its_goal(index, time_s))
        # Some controllers move one axis at a time, so neither is judged alone.
        self.move_ended = False
        if all(axis.has_settled(time_s) for axis in self.axes) and not moves.may_be_under_way():
            ended = [axis.end_move(moves.may_be_booting(time_s)) for axis in self.axes]
            self.move_ended = any(ended)

    @property
    def command_is_stale(self) -> bool:
        """Whether a push has begun, grown or ended since the last command."""
        return any(axis.command_is_stale for axis in self.axes)

    @property
    def tolerances_deg(self) -> Angles:
        """How far from its command each axis is expected to come to rest."""
        return abs(self.az.shortfall_deg), abs(self.el.shortfall_deg)

    def antenna(self, reading: Angles) -> Angles:
        return reading[0] - self.az.slack_deg, reading[1] - self.el.slack_deg

    def command_for(self, aim: Angles) -> Angles:
        return self.az.command_for(aim[0]), self.el.command_for(aim[1])

    def cancel(self) -> None:
        for axis in self.axes:
            axis.cancel()

    def unlearn(self) -> None:
        """What a jam or a miscounted turn has taught is wrong."""
        for axis in self.axes:
            axis.unlearn()
