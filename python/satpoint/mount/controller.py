# SPDX-License-Identifier: GPL-3.0-or-later
"""The one control loop of a mount: decides, from each reading, what to tell it next.

Three things are kept apart: what the operator wants, whether the mount is healthy, and whether
there is a link. None of them changes another.
"""

import math
from collections.abc import Callable
from typing import Literal

from ..geometry.attitude import LEVEL, Attitude
from ..geometry.pointing import Pointing, Position, Status
from ..inputs.errors import InputError
from . import statuses
from .drive import WIDEST_TOLERANCE_DEG, Drives
from .follower import Follower, within_reach
from .halt import Halt, Order
from .health import Health
from .legs import Legs
from .mount import Angles, Mount
from .pointing_model import PointingModel
from .read_back import ReadBack
from .supply import PointingSupply

Intent = Literal["track", "stop", "park"] | Angles | Pointing  # the last two are a go-to

_PARK_MARGIN_S = 60.0
_STALE_S = 5.0
_OFF_TARGET_S = 7.0
_AT_REST_S = 1.5


class Controller:
    """Not thread-safe. Every position it orders is one that the mount allows."""

    def __init__(self, mount: Mount, report: Callable[[Status], None]) -> None:
        self.mount, self._report = mount, report
        self.intent: Intent = "track"
        self._is_a_clients = False  # the intent, which is otherwise the operator's
        self._before_exit: Intent | None = None
        self.linked = True
        self.reads_back = False  # from the first reading on, or because the link says so
        self.goal: Angles | None = None  # at the end of all the legs
        self._pointing: Pointing | None = None
        self._read_back, self._legs = ReadBack(mount), Legs(mount)
        self._health, self._drives = Health(mount, self._read_back), Drives(mount)
        self._follower = Follower(mount, self._drives)
        self._supply = PointingSupply()
        self._halt: Halt | None = None
        self._announced: Status | None = None
        self._needs_fresh_pointing = False
        self._told_at, self._on_target_at = -math.inf, math.inf
        self._forget()

    def _forget(self) -> None:
        self._follower.forget()
        self._health.watchdog.note_a_gap()
        self._told: Angles | None = None
        self._refused = False

    def lose_link(self) -> None:
        self.restart(self.mount, linked=False)

    def restart(self, mount: Mount, linked: bool = True) -> None:
        """After a reconnect: nothing that was told to the mount can be relied on."""
        if mount != self.mount:
            self.mount, self._drives = mount, Drives(mount)
            self._follower = Follower(mount, self._drives)
            self._read_back.fit(mount)
            self._health.fit(mount)
        self.linked = linked
        self._drives.cancel()
        self._forget()
        if self._halt:
            self._halt.begin_again()
            self._announce(self._halt_status())

    def adjust(self, mount: Mount) -> None:
        """New offsets or a new beam. What is known of the motors, and of a jam, still holds."""
        self.mount = mount
        self._follower.adjust(mount)
        self._health.adjust(mount)

    def point(self, pointing: Pointing) -> None:
        self._pointing = pointing

    def stop(self) -> None:
        self.intent, self._halt, self._before_exit = "stop", Halt(self.mount), None
        self._is_a_clients = False
        self._announce(self._halt_status())

    def ask(self, intent: Intent) -> None:
        """For a client of the server, who outranks neither the operator nor a stall."""
        if self._before_exit or (self.intent != "track" and not self._is_a_clients):
            return
        if intent == "stop":
            self.stop()
        elif self._health.fault:
            self.intent = intent
        else:
            self._take_over(intent)
        self._is_a_clients = True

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
        going = isinstance(self.intent, tuple) and not self.halted
        start = self.intent if going else self.reading or self.goal
        if not isinstance(start, tuple):
            raise InputError("the mount cannot be jogged until its position is known")
        flipped = self.mount.to_axes(start)[1] > 90
        az, el = start[0] + right_deg, start[1] + (-up_deg if flipped else up_deg)
        (az_low, az_high), (el_low, el_high) = self.mount.az_range, self.mount.el_limits
        self._take_over((min(max(az, az_low), az_high), min(max(el, el_low), el_high)))

    def resume(self) -> None:
        self._take_over("track")

    def wind_down(self, intent: Literal["park", "stop"] | None) -> None:
        """A last intent at exit. None takes it back, since the flowgraph may be started again."""
        if intent is None:
            self.intent, self._before_exit = self._before_exit or self.intent, None
            self._halt = self._halt if self.halted else None
        else:
            self._before_exit = self._before_exit or self.intent
            self.intent, self._halt = intent, Halt(self.mount) if intent == "stop" else None
        self._forget()

    def _take_over(self, intent: Intent) -> None:
        if self._health.fault:
            self._health.clear()
            self._drives.unlearn()
        self._needs_fresh_pointing = self._needs_fresh_pointing or self.intent != "track"
        self.intent, self._halt, self._is_a_clients = intent, None, False
        self._forget()

    def refused(self) -> None:
        """The device would not take the last order."""
        if self._halt and not self._halt.unsent:
            self._halt.refused = True
            self._announce(self._halt_status())
        self._refused = True
        self._health.watchdog.note_a_gap()
        self._drives.cancel()

    @property
    def halted(self) -> bool:
        """Stopped by a command or a stall, which nothing but another command may undo."""
        return self.intent == "stop" or self.stalled

    @property
    def stalled(self) -> bool:
        return self._health.fault is not None

    @property
    def stop_is_unsent(self) -> bool:
        return self._halt is not None and self._halt.unsent

    @property
    def stop_is_proven(self) -> bool:
        return self._halt is not None and self._halt.at_rest

    @property
    def reading(self) -> Angles | None:
        """The last that was believed, with its turns counted."""
        return self._read_back.angles

    @property
    def read_at(self) -> float:
        return self._read_back.seen_at

    def at_rest(self, steady_s: float) -> bool:
        since_s = steady_s - max(self._told_at + self._follower.delay_s, self._read_back.moved_at)
        return self.reading is not None and since_s > _AT_REST_S

    def is_idle(self, steady_s: float) -> bool:
        """At rest, with no stop to watch over and nothing to follow for a while."""
        settled = self._halt is None or self._halt.at_rest
        waiting = self._pointing is not None and self._pointing.idle_s > _PARK_MARGIN_S
        return settled and waiting and self.at_rest(steady_s)

    def direction(self, time: float, angles: Angles, model: PointingModel | None = None) -> Angles:
        """On the sky, of an antenna at those mount angles."""
        az, el = self._attitude_at(time).to_sky(*(model or self.mount.model).reverse(*angles))
        return float(az), float(el)

    def position(self, time: float, reading: Angles) -> Position:
        """A reading that `step` did not believe is replaced by the one before it."""
        mount, drives, reading = self.mount, self._drives, self._read_back.believed(reading)
        slower = mount.slower_rate_deg_s
        return Position(
            time,
            *self.direction(time, drives.antenna(reading)),
            *reading,
            mount.resolution,
            slower,
            mount.backlash,
            drives.az.slack_deg,
            drives.el.slack_deg,
            *mount.az_range,
            *mount.el_limits,
            beamwidth=mount.beamwidth,
            az_offset=mount.model.az_zero,
            el_offset=mount.model.el_zero,
        )

    def stop_order(self, steady_s: float) -> Order:
        """What a stop needs now. It takes no reading, so nothing can hold it up."""
        if self._halt is None:
            return None
        order = self._halt.order(steady_s, self._read_back if self.reads_back else None)
        self._announce(self._halt_status())
        if order:
            self._told, self._told_at = None, steady_s
            self._drives.cancel()
            self._legs.halted()
        return self.mount.legal(order) if isinstance(order, tuple) else order

    def step(
        self, now: float, reading: Angles | None, steady_s: float, age_s: float = 0.0
    ) -> Order:
        """`now` is station time; `steady_s` is the time the motors live in, which never steps."""
        fresh = reading is not None and self._see(steady_s, reading)
        pointing = self._pointing
        self._supply.note(steady_s, pointing)
        holding = self.intent == "track" and pointing is not None and pointing.hold
        if self.halted or (holding and not self._parks(now)):
            self._halt = self._halt or Halt(self.mount)
            self._forget()
            return self.stop_order(steady_s)
        self._halt = None
        if self.reads_back and self._read_back.lost_sight:
            return None
        status, goal = self._decide(now, steady_s, age_s if fresh else None)
        starved = self.intent == "track" and self._supply.has_failed
        self._announce(statuses.NO_POINTING if starved else status)
        return self._next_leg(steady_s, self._health.probe or goal)

    def _see(self, steady_s: float, raw: Angles) -> bool:
        self.reads_back = True
        reading = self._read_back.take(steady_s, raw)
        if reading is None:
            return False
        self._drives.see(steady_s, reading)
        if self._told and not self._refused and not self._halt:
            probing = self._health.probe
            self._health.watch(steady_s, reading, self._told)
            if self._health.probe != probing or reading != self.reading:
                self._drives.unlearn()
                self._forget()
            elif self.at_rest(steady_s) and abs(reading[0] - self._told[0]) < WIDEST_TOLERANCE_DEG:
                self._read_back.turn_is_known = True
        return True

    def _decide(
        self, now: float, steady_s: float, age_s: float | None
    ) -> tuple[Status, Angles | None]:
        pointing, place = self._pointing, self.reading or self.goal
        if isinstance(self.intent, Pointing):
            direction = self._attitude_at(now).to_deck(self.intent.az, self.intent.el)
            self.intent = self._follower.nearest(direction, place)
        if isinstance(self.intent, tuple):
            return statuses.AT_A_GO_TO, self.intent
        if self.intent == "park":
            return statuses.PARKED, self.mount.park_position
        if self._parks(now):
            self._needs_fresh_pointing = True
            self._follower.forget()
            return statuses.PARKED_UNTIL_A_PASS, self.mount.park_position
        if pointing is not None and (pointing.time is None or now - pointing.time < _STALE_S):
            self._needs_fresh_pointing = False
        if pointing is None or self._needs_fresh_pointing:
            self.goal = self.goal if self._told else None
            return statuses.WAITING, None
        goal = self._follower.goal(pointing, now, place, age_s)
        half_beam_deg = max(self.mount.beamwidth / 2, 2 * self.mount.resolution)
        off = place and self._follower.error_deg(pointing, now, place) > half_beam_deg
        if not (off and pointing.visible) or self._on_target_at > steady_s:
            self._on_target_at = steady_s
        if steady_s - self._on_target_at > _OFF_TARGET_S:
            return statuses.OFF_TARGET, goal
        return statuses.following(pointing.visible, self._follower.choice), goal

    def _next_leg(self, steady_s: float, goal: Angles | None) -> Order:
        self.goal = self.mount.legal(goal) if goal else self.goal
        if self.goal is None or not (goal or self._told):
            return None
        az = self._legs.next(steady_s, self.reading and self.reading[0], self.goal[0])
        order = self.mount.legal((az, self.goal[1]))
        if order == self._told and not self._health.wants_a_reminder():
            return None
        self._told, self._told_at, self._refused = order, steady_s, False
        self._read_back.told_az = order[0]
        self._drives.told(steady_s, order, self._follower.delay_s, not self.reads_back)
        return order

    def _parks(self, now: float) -> bool:
        """Between passes. A tracker that has fallen silent says nothing of the next one."""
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

    def _halt_status(self) -> Status:
        assert self._halt is not None
        return statuses.of_a_halt(
            self._halt, self.linked, self._health.fault, self.intent == "stop"
        )

    def _announce(self, status: Status) -> None:
        if status != self._announced and (status.fault or self._before_exit is None):
            self._announced = status
            self._report(status)
