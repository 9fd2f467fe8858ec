# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a mount's controller against a real rotator. A stop goes before everything else."""

import contextlib
import math
import threading
import time
from collections.abc import Callable

from ..geometry.pointing import Position, Status
from ..mount.mount import Angles, Mount
from ..mount.supervisor import Order
from ..settings.connection import Connection
from .errors import AbandonedError, LinkError, RefusedError, SilenceError
from .link import RETRY_S
from .rotator import Rotator
from .rotator_link import IDLE_POLL_S, POLL_S, RotatorLink

_SHORTEST_CYCLE_S = 0.015
_STILL_POLL_S = 0.52
_BAD_ANSWERS = 3  # in a row, before the link counts as lost
_AFTER_A_BAD_ANSWER_S = 0.15  # for the rest of it to arrive, and be thrown away
# Opening a serial port resets many controllers, and a SatNOGS rotator is then silent for up to a
# minute while it homes. A silent port is therefore opened again only after this long.
_SILENT_PORT_S = 90.0
_LAST_STOP_S = 8.0  # a SatNOGS rotator needs 6 s to brake, come back and be seen at rest
_REFUSAL_QUIET_S = 60.0


class HardwareLink(RotatorLink):
    def __init__(
        self,
        connection: Connection,
        mount: Mount,
        read_back: bool,
        report: Callable[[Status], None],
        publish: Callable[[Position], None],
    ) -> None:
        super().__init__(str(connection), mount, report, publish)
        self.device = Rotator(connection, mount, read_back)
        self.device.give_way_to(self._stop_is_urgent)
        self.parks_at_exit: Callable[[], bool] = lambda: True  # until it says no
        self._is_serial = bool(connection.model)
        self._poll_s = connection.poll_s
        self._said_blind = not read_back
        self._said_limits = _limits(mount)
        self._cycle_began = self._read_at = self._refused_at = -math.inf
        self._heard_at = -math.inf  # the last answer, or the opening of the port
        self._homed_by = -math.inf
        self._silences = 0  # in a row, as are the next two
        self._bad_answers = 0
        self._bad_orders = 0  # however well the readings come
        self._stopping = threading.Event()
        self._closing = False
        self._close_by = math.inf
        self._wanted = self._taken = mount

    def adjust(self, mount: Mount) -> None:
        """The device's own limits follow the offsets, so the link's thread takes it up."""
        self._wanted = mount
        self.wake.set()

    def _take_adjustments(self) -> None:
        if (wanted := self._wanted) != self._taken:
            self._taken = wanted
            try:
                self.device.adjust(wanted)
            finally:
                self.command(lambda controller: controller.adjust(self.device.mount))

    def _stop_is_urgent(self) -> bool:
        exiting = self._stopping.is_set() and not self._closing and not self._will_park()
        overdue = time.monotonic() > self._close_by
        return exiting or overdue or (self.controller.stop_is_unsent and self.controller.halted)

    def _will_park(self) -> bool:
        controller = self.controller
        return controller.mount.park_at_exit and not controller.halted and self.parks_at_exit()

    def run(self, stopping: threading.Event) -> None:
        self._stopping, self._closing, self._close_by = stopping, False, math.inf
        super().run(stopping)

    def connect(self) -> None:
        self.command(lambda controller: controller.restart(controller.mount, self._up is True))
        self.device.open_port()
        self._heard_at = time.monotonic()
        self._homed_by = self._heard_at + self.controller.mount.profile.homing_s
        self._silences = self._bad_answers = 0
        self.controller.reads_back = self.device.reads_back
        self._send_stop()
        self.device.open(port_is_open=True)
        self._follow_the_driver(Status("warning", "", True))

    def lost(self, error: LinkError) -> None:
        self.command(lambda controller: controller.lose_link())
        if (
            isinstance(error, SilenceError)
            and self.device.reads_back
            and not self.device.has_reported
        ):
            error = LinkError(f"{error}; if it never tells its position, give --no-read-back")
        super().lost(error)

    def cycle(self) -> None:
        with self._lock:
            idle = self.controller.is_idle(time.monotonic()) and not self._is_failing
        soon_s = min(max(self._read_due() - time.monotonic(), 0.05), POLL_S)
        self._wait_for_work(IDLE_POLL_S if idle else soon_s)
        if (early_s := self._cycle_began + _SHORTEST_CYCLE_S - time.monotonic()) > 0:
            time.sleep(early_s)
        self._cycle_began = time.monotonic()
        try:
            self._send_stop()
            self._take_adjustments()
            self._read_and_step()
        except AbandonedError:
            if not self._stopping.is_set():
                self.connect()
        except LinkError as error:
            self._bear_with(error)

    @property
    def _is_failing(self) -> bool:
        return bool(self._silences or self._bad_answers)

    def _bear_with(self, error: LinkError) -> None:
        """Carry on after a failed call, or raise its error if the link must be opened again."""
        if isinstance(error, SilenceError) and self._is_serial:
            self._wait_out_silence(error)
        else:
            self._bad_answers += 1
            has_failed = max(self._bad_answers, self._bad_orders) >= _BAD_ANSWERS
            if has_failed or isinstance(error, SilenceError):
                raise error
        self.wake.wait(_AFTER_A_BAD_ANSWER_S)
        self.wake.set()

    def _wait_out_silence(self, error: SilenceError) -> None:
        self._silences += 1
        now = time.monotonic()
        if now - self._heard_at > _SILENT_PORT_S:
            raise error
        if now >= self._homed_by:
            if self._silences > 1 and self._up is not False:
                self.lost(error)
                self._stopping.wait(RETRY_S)
        elif self._silences == 1 and self._up is None:
            self.report(Status("homing", f"{self.name} is silent while it homes; waiting for it"))

    def _read_due(self) -> float:
        with self._lock:
            still = self.controller.at_rest(time.monotonic()) and not self._is_failing
        return self._read_at + max(self._poll_s, _STILL_POLL_S * still)

    def _read_and_step(self) -> None:
        # Read first: Hamlib's dummy forgets its travel since the last read when it is told to move.
        began, reading, controller = time.monotonic(), None, self.controller
        if began >= self._read_due():
            self._read_at, reading = began, self.device.read()
            self._note_an_answer(reading, time.monotonic() - began)
        elif self._is_failing or not self.controller.linked:
            return
        if self._stopping.is_set() and not self._closing:
            return
        ended = time.monotonic()
        age_s = (ended - began) / 2 * self._clock.speed
        with self._lock:
            now = self._clock.now()
            order = controller.step(now, reading, ended, age_s)
            believed = reading and controller.read_at == ended
            position = controller.position(now - age_s, reading) if reading and believed else None
        self._send(order)
        if position:
            self._publish(position)

    def _note_an_answer(self, reading: Angles | None, answer_s: float) -> None:
        if self._is_serial and not self._up:
            answer_s = 0.0  # the first answer waits for a board to boot, which is not slowness
        self._silences = self._bad_answers = 0
        self._heard_at = time.monotonic()
        self._homed_by = -math.inf
        with self._lock:
            if not self.controller.linked:  # it may have been reset, and have lost a stop
                self.controller.restart(self.controller.mount)
            self.controller.reads_back = self.device.reads_back
        if reading is None and not self._said_blind:
            self._said_blind = True
            text = f"{self.name} cannot report its position, so a stall or a lost cable goes unseen"
            self.report(Status("warning", text, fault=True))
        if (reading or not self._up) and self._bad_orders < _BAD_ANSWERS:
            self.proven(answer_s)

    def _send_stop(self) -> None:
        with self._lock:
            order = self.controller.stop_order(time.monotonic())
        self._send(order)

    def _send(self, order: Order) -> None:
        try:
            if order == "stop":
                if not self.device.stop():
                    self.command(lambda controller: controller.supervisor.note_unanswered_stop())
            elif order:
                self.device.move(*order)
        except RefusedError as error:
            self.command(lambda controller: controller.refused())
            if isinstance(order, tuple):
                self._report_refusal(order, error)
        except LinkError as error:
            if order == "stop" and self.device.reads_back:
                return  # the read-back shows whether it got through, and it is repeated if not
            self.command(lambda controller: controller.restart(controller.mount, controller.linked))
            self._bad_orders += 1
            if self._bad_orders >= _BAD_ANSWERS or isinstance(error, AbandonedError):
                raise
        else:
            self._bad_orders = 0 if order else self._bad_orders

    def _report_refusal(self, order: Angles, error: RefusedError) -> None:
        now, text = time.monotonic(), f"{self.name} refused the position {order[0]:g},{order[1]:g}"
        explained = self._follow_the_driver(Status("refused", f"{text}; ", True))
        if not explained and now - self._refused_at > _REFUSAL_QUIET_S:
            text = f"{text} ({error}); check the limits"
            self.report(Status("refused", text, fault=True, topic="limits"))
        self._refused_at = now

    def _follow_the_driver(self, status: Status) -> bool:
        """Gives the controller what is left of the mount. Returns whether that has changed."""
        mount, limits = self.device.mount, _limits(self.device.usable)
        if changed := mount != self.controller.mount:
            self.command(lambda controller: controller.restart(mount, controller.linked))
        if limits != self._said_limits:
            self._said_limits = limits
            who = "its driver" if status.text else f"the driver of {self.name}"
            text = f"{status.text}{who} allows only {limits}"
            self.report(Status(status.state, text, fault=True, topic="limits"))
        return changed

    def close(self) -> None:
        """Parks if that is wanted, and stops. What the operator wants outlives it."""
        controller, self._closing, stopped = self.controller, True, False
        try:
            with contextlib.suppress(LinkError):
                if self._up and self._will_park():
                    self._until(
                        lambda: controller.wind_down("park"), self._parked, self._parking_s()
                    )
                if self._up and controller.reading and not controller.at_rest(time.monotonic()):
                    self._until(
                        lambda: controller.wind_down("stop"),
                        lambda: controller.stop_is_proven,
                        _LAST_STOP_S,
                    )
                    stopped = controller.stop_is_proven
        finally:
            self.command(lambda controller: controller.wind_down(None))
            self.device.close(stopped)

    def _until(self, begin: Callable[[], None], done: Callable[[], bool], longest_s: float) -> None:
        with self._lock:
            begin()
        self._close_by = time.monotonic() + longest_s
        while not done() and time.monotonic() < self._close_by:
            self.wake.set()
            self.cycle()
            time.sleep(0.03)

    def _parking_s(self) -> float:
        controller, mount = self.controller, self.controller.mount
        start = controller.reading or controller.goal
        needed_s = (
            mount.travel.seconds_between(start, mount.park_position)
            if start
            else mount.longest_slew_s
        )
        return 2 * needed_s + 5 + 4 * mount.delay if controller.reading else 1.5 * needed_s + 1

    def _parked(self) -> bool:
        controller = self.controller
        if not self._will_park():
            return True
        mount, there = controller.mount, controller.reading
        if there is None or controller.goal != mount.legal(mount.park_position):
            return False
        near = math.dist(there, mount.park_position) <= max(mount.resolution, 0.5)
        return near or controller.at_rest(time.monotonic() - 2.0)


def _limits(mount: Mount) -> str:
    return "azimuth {:g}:{:g} and elevation {:g}:{:g}".format(*mount.az_range, *mount.el_range)
