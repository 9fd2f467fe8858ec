# SPDX-License-Identifier: GPL-3.0-or-later
"""The one control loop of a mount: decides, from each reading, what to tell it next.

The controller knows what the operator wants, and turns that into a goal. It hands the goal to the
supervisor, which knows whether the mount is healthy and sees that each command has its effect.
A fault or a lost link never changes what the operator wants.
"""

import math
from collections.abc import Callable
from typing import Literal

from ..geometry.attitude import LEVEL, Attitude
from ..geometry.pointing import Pointing, Position, Status
from ..inputs.errors import InputError
from . import statuses
from .compensation import Compensation
from .follower import Follower, within_reach
from .mount import Angles, Mount
from .pointing_model import PointingModel
from .slew_segments import SlewSegments
from .states import State
from .supervisor import Order, Supervisor
from .supply import PointingSupply

Intent = Literal["track", "stop", "park"] | Angles | Pointing  # the last two are a go-to

_PARK_MARGIN_S = 60.0
_STALE_S = 5.0
_OFF_TARGET_S = 7.0
_AT_REST_S = 1.5


class Controller:
    """Not thread-safe. Every position it orders is one that the mount allows."""

    def __init__(self, mount: Mount, report: Callable[[Status], None]) -> None:
        self.mount = mount
        self.intent: Intent = "track"
        self.linked = True
        self.goal: Angles | None = None  # at the end of all the slew segments
        self.supervisor = Supervisor(mount.mechanics)
        self._estimator = self.supervisor.estimator
        self._compensation = Compensation(mount, self._estimator)
        self._follower = Follower(mount, self._compensation)
        self._segments = SlewSegments(mount)
        self._supply = PointingSupply()
        self._report = report
        self._announced: Status | None = None
        self._pointing: Pointing | None = None
        self._intent_is_a_clients = False  # and otherwise the operator's
        self._intent_before_exit: Intent | None = None
        self._needs_fresh_pointing = False
        self._last_raw_reading: Angles | None = None
        self._commanded_at_s = -math.inf
        self._on_target_at_s = math.inf

    # What the operator wants

    def point(self, pointing: Pointing) -> None:
        self._pointing = pointing

    def stop(self) -> None:
        self.intent = "stop"
        self._intent_before_exit = None
        self._intent_is_a_clients = False
        self.supervisor.stop()
        self._announce_stop()

    def park(self) -> None:
        self._take_over("park")

    def go_to(self, destination: Angles | Pointing) -> None:
        """To mount angles, which must be legal, or as near as possible to a direction."""
        if isinstance(destination, tuple) and not self.mount.allows(destination):
            az, el = destination
            raise InputError(f"go-to {az:g},{el:g} is outside the mount's limits")
        self._take_over(destination)

    def jog(self, right_deg: float, up_deg: float) -> None:
        """From the last go-to, or else from where it is, and no further than the limits."""
        is_going = isinstance(self.intent, tuple) and not self.halted
        start = self.intent if is_going else self.reading or self.goal
        if not isinstance(start, tuple) or self._estimator.untrusted_axis:
            raise InputError("the mount cannot be jogged until its position is known")
        is_flipped = self.mount.to_axes(start)[1] > 90
        az = start[0] + right_deg
        el = start[1] + (-up_deg if is_flipped else up_deg)
        az_low, az_high = self.mount.az_range
        el_low, el_high = self.mount.el_limits
        self._take_over((min(max(az, az_low), az_high), min(max(el, el_low), el_high)))

    def resume(self) -> None:
        self._take_over("track")

    def ask(self, intent: Intent) -> None:
        """For a client of the server, who outranks neither the operator nor a fault."""
        operator_has_it = self.intent != "track" and not self._intent_is_a_clients
        if self._intent_before_exit or operator_has_it:
            return
        if intent == "stop":
            self.stop()
        elif self.supervisor.must_stay_stopped:
            self.intent = intent
        else:
            self._take_over(intent)
        self._intent_is_a_clients = True

    def wind_down(self, intent: Literal["park", "stop"] | None) -> None:
        """A last intent at exit. None takes it back, since the flowgraph may be started again."""
        if intent is None:
            self.intent = self._intent_before_exit or self.intent
            self._intent_before_exit = None
        else:
            self._intent_before_exit = self._intent_before_exit or self.intent
            self.intent = intent
        if intent == "stop":
            self.supervisor.stop()
        elif not self.halted:
            self.supervisor.resume()
        self._forget_goal()

    def _take_over(self, intent: Intent) -> None:
        if self.stalled:
            self._compensation.unlearn()
        self.supervisor.clear_fault()
        self.supervisor.resume()
        self._needs_fresh_pointing = self._needs_fresh_pointing or self.intent != "track"
        self.intent = intent
        self._intent_is_a_clients = False
        self._forget_goal()

    def _forget_goal(self) -> None:
        self._follower.forget()
        self.supervisor.forget_goal()

    # What the link knows

    def lose_link(self) -> None:
        self.restart(self.mount, linked=False)

    def restart(self, mount: Mount, linked: bool = True) -> None:
        """After a reconnect: nothing that was told to the mount can be relied on."""
        if mount != self.mount:
            self.mount = mount
            self.supervisor.adjust(mount.mechanics)
            self._compensation = Compensation(mount, self._estimator)
            self._follower = Follower(mount, self._compensation)
        self.linked = linked
        self._compensation.cancel()
        self._follower.forget()
        self.supervisor.note_new_link()
        if not linked:
            self._estimator.forget_position()
        self._announce_stop()

    def adjust(self, mount: Mount) -> None:
        """New offsets or a new beam. What is known of the motors, and of a jam, still holds."""
        self.mount = mount
        self._follower.adjust(mount)
        self.supervisor.adjust(mount.mechanics)

    def refused(self) -> None:
        """The device would not take the last order."""
        self.supervisor.note_refusal()
        self._compensation.cancel()
        self._announce_stop()

    @property
    def reads_back(self) -> bool:
        """True from the first reading on, or because the link says so."""
        return self.supervisor.reads_back

    @reads_back.setter
    def reads_back(self, value: bool) -> None:
        self.supervisor.reads_back = value

    # What can be asked of it

    @property
    def halted(self) -> bool:
        """Stopped by a command or by a fault."""
        return self.intent == "stop" or self.supervisor.must_stay_stopped

    @property
    def stalled(self) -> bool:
        """Stopped by a fault that only a command can clear."""
        return self.supervisor.fault is not None

    @property
    def stop_is_unsent(self) -> bool:
        return self.supervisor.stop_is_unsent

    @property
    def stop_is_proven(self) -> bool:
        return self.supervisor.state is State.STOPPED

    @property
    def reading(self) -> Angles | None:
        """The last that was accepted, with its turns counted."""
        return self._estimator.reading

    @property
    def read_at(self) -> float:
        return self._estimator.read_at_s

    def at_rest(self, steady_s: float) -> bool:
        """Whether the mount is still, and nothing that it has been told should change that."""
        if self.supervisor.state not in (State.IDLE, State.STOPPED):
            return False
        since_s = max(self._commanded_at_s + self._follower.delay_s, self._estimator.moved_at_s)
        return self._estimator.is_reliable and steady_s - since_s > _AT_REST_S

    def is_idle(self, steady_s: float) -> bool:
        """At rest, with nothing to follow for a while."""
        is_waiting = self._pointing is not None and self._pointing.idle_s > _PARK_MARGIN_S
        return is_waiting and self.at_rest(steady_s)

    def direction(self, time: float, angles: Angles, model: PointingModel | None = None) -> Angles:
        """On the sky, of an antenna at those mount angles."""
        az, el = self._attitude_at(time).to_sky(*(model or self.mount.model).reverse(*angles))
        return float(az), float(el)

    def position(self, time: float, reading: Angles) -> Position:
        """A reading that `step` did not accept is replaced by the one before it."""
        if self.reading and reading == self._last_raw_reading:
            reading = self.reading
        else:
            reading = reading[0] + self._estimator.az.turn_offset_deg, reading[1]
        mount = self.mount
        return Position(
            time,
            *self.direction(time, self._compensation.antenna(reading)),
            *reading,
            mount.resolution,
            mount.slower_rate_deg_s,
            mount.backlash,
            self._compensation.az.slack_deg,
            self._compensation.el.slack_deg,
            *mount.az_range,
            *mount.el_limits,
            beamwidth=mount.beamwidth,
            az_offset=mount.model.az_zero,
            el_offset=mount.model.el_zero,
        )

    # The loop

    def step(
        self, now: float, reading: Angles | None, steady_s: float, age_s: float = 0.0
    ) -> Order:
        """Take a reading, if there is one, and return what to send: a position, "stop" or None.

        `now` is station time, and `steady_s` is the time the motors live in, which never steps.
        """
        is_fresh = reading is not None and self._observe(steady_s, reading)
        self._supply.note(steady_s, self._pointing)
        if self.halted or self._tracker_asks_to_hold(now):
            if not self.supervisor.is_stopping:
                self.supervisor.stop()
            self._forget_goal()
            return self.stop_order(steady_s)

        self.supervisor.resume()
        if self.reads_back and not self._estimator.is_reliable:
            return None
        status, goal = self._decide(now, steady_s, age_s if is_fresh else None)
        is_starved = self.intent == "track" and self._supply.has_failed
        self._announce(statuses.NO_POINTING if is_starved else status)
        return self._move_order(steady_s, goal)

    def stop_order(self, steady_s: float) -> Order:
        """What a stop needs now. It takes no reading, so nothing can hold it up."""
        order = self.supervisor.stop_order(steady_s)
        self._announce_stop()
        if order:
            self._commanded_at_s = steady_s
            self._compensation.cancel()
            self._segments.note_stop()
        return order

    def _observe(self, steady_s: float, raw: Angles) -> bool:
        supervisor = self.supervisor
        self._last_raw_reading = raw
        was_checking_turn = supervisor.state is State.CHECKING_TURN
        is_accepted = supervisor.observe(steady_s, raw, self._compensation.tolerances_deg)
        while supervisor.warnings:
            self._report(Status("warning", supervisor.warnings.pop(0), fault=True))
        if not is_accepted:
            return False

        if was_checking_turn != (supervisor.state is State.CHECKING_TURN):
            self._compensation.unlearn()
            self._follower.forget()
        self._compensation.update(steady_s, supervisor.moves)
        return True

    def _decide(
        self, now: float, steady_s: float, age_s: float | None
    ) -> tuple[Status, Angles | None]:
        """What to say, and a goal if there is a new one or a standing one."""
        pointing = self._pointing
        place = self.reading or self.goal
        if isinstance(self.intent, Pointing):
            direction = self._attitude_at(now).to_deck(self.intent.az, self.intent.el)
            self.intent = self._follower.nearest(direction, place)
        if isinstance(self.intent, tuple):
            return statuses.AT_A_GO_TO, self.intent
        if self.intent == "park":
            return statuses.PARKED, self.mount.park_position
        if self._parks_between_passes(now):
            self._needs_fresh_pointing = True
            self._follower.forget()
            return statuses.PARKED_UNTIL_A_PASS, self.mount.park_position

        if pointing is not None and (pointing.time is None or now - pointing.time < _STALE_S):
            self._needs_fresh_pointing = False
        if pointing is None or self._needs_fresh_pointing:
            self.goal = self.goal if self.supervisor.goal else None
            return statuses.WAITING, None
        goal = self._follower.goal(pointing, now, place, age_s)
        if self._has_long_been_off_target(pointing, now, steady_s):
            return statuses.OFF_TARGET, goal
        return statuses.following(pointing.visible, self._follower.choice), goal

    def _has_long_been_off_target(self, pointing: Pointing, now: float, steady_s: float) -> bool:
        place = self.reading or self.goal
        half_beam_deg = max(self.mount.beamwidth / 2, 2 * self.mount.resolution)
        is_off = place and self._follower.error_deg(pointing, now, place) > half_beam_deg
        if not (is_off and pointing.visible) or self._on_target_at_s > steady_s:
            self._on_target_at_s = steady_s
        return steady_s - self._on_target_at_s > _OFF_TARGET_S

    def _move_order(self, steady_s: float, new_goal: Angles | None) -> Order:
        if new_goal:
            self.goal = self.mount.legal(new_goal)
        last_sent = self.supervisor.goal
        if self.goal is None or not (new_goal or last_sent):
            return None
        az_deg = self._segments.next(steady_s, self.reading and self.reading[0], self.goal[0])
        order = self.supervisor.move_order(steady_s, (az_deg, self.goal[1]))
        if isinstance(order, tuple) and order != last_sent:
            self._commanded_at_s = steady_s
            for axis, command_deg in zip(self._compensation.axes, order, strict=True):
                if self.reads_back:
                    axis.note_command(steady_s, command_deg, self._follower.delay_s)
                else:
                    axis.assume_arrival(command_deg)
        return order

    def _tracker_asks_to_hold(self, now: float) -> bool:
        asks = self.intent == "track" and self._pointing is not None and self._pointing.hold
        return asks and not self._parks_between_passes(now)

    def _parks_between_passes(self, now: float) -> bool:
        """A tracker that has fallen silent says nothing of the next pass."""
        pointing = self._pointing
        if not self.mount.park_after_pass or pointing is None or pointing.visible:
            return False
        if pointing.path is None:
            return True
        spare_s = pointing.path.start - within_reach(pointing, now)
        return spare_s > self.mount.longest_slew_s + _PARK_MARGIN_S

    def _attitude_at(self, time: float) -> Attitude:
        pointing = self._pointing
        return pointing.attitude_at(within_reach(pointing, time)) if pointing else LEVEL

    def _announce_stop(self) -> None:
        if self.supervisor.is_stopping:
            is_commanded = self.intent == "stop"
            self._announce(statuses.of_a_stop(self.supervisor, self.linked, is_commanded))

    def _announce(self, status: Status) -> None:
        if status != self._announced and (status.fault or self._intent_before_exit is None):
            self._announced = status
            self._report(status)
