# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a mount's controller against a rotator. The simulated one is here too."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from ..geometry.pointing import Pointing, Position, Status
from ..mount.controller import Controller
from ..mount.mount import Mount
from ..mount.supervisor import Order
from ..settings.clock import MessageClock
from ..simulation.rotator import Flaws, SimulatedRotator
from .link import Link

POLL_S = 0.2
IDLE_POLL_S = 1.2  # over half an idle tracker's step, whose message serves for every other poll
_SIMULATION_STEP_S = 0.25
_MOST_SIMULATION_STEPS = 100

Command = Callable[[Controller], None]


class RotatorLink(Link):
    """`point` and `command` may be called from any thread. Neither waits for the device."""

    def __init__(
        self,
        name: str,
        mount: Mount,
        report: Callable[[Status], None],
        publish: Callable[[Position], None],
    ) -> None:
        super().__init__(name, report)
        self.controller = Controller(mount, report)
        self._publish = publish
        self._clock = MessageClock()
        self._lock = threading.RLock()  # on the controller; never held across I/O

    def point(self, pointing: Pointing, speed: float = 1.0) -> None:
        with self._lock:
            self.controller.point(pointing)
            if pointing.time is not None:
                self._clock.follow(pointing.time, speed)
        self.wake.set()

    def command(self, command: Command) -> None:
        with self._lock:
            command(self.controller)
        self.wake.set()

    def adjust(self, mount: Mount) -> None:
        """Takes the offsets and the beam of that mount."""
        self.command(lambda controller: controller.adjust(controller.mount.aimed_like(mount)))

    def _wait_for_work(self, longest_s: float) -> None:
        self.wake.wait(longest_s)
        self.wake.clear()


class SimulatedRotatorLink(RotatorLink):
    """The mount lives in station time, so it keeps up with a rehearsal."""

    def __init__(
        self,
        mount: Mount,
        flaws: Flaws,
        report: Callable[[Status], None],
        publish: Callable[[Position], None],
    ) -> None:
        super().__init__("the simulated rotator", mount, report, publish)
        self.device = SimulatedRotator(mount, flaws=flaws)
        self._as_built = mount.model  # changing the offsets does not move the mast
        self._time = -math.inf

    def connect(self) -> None:
        with self._lock:
            self.controller.restart(self.controller.mount)
        self.proven()

    def cycle(self) -> None:
        with self._lock:
            idle = self._clock.speed <= 1 and self.controller.is_idle(self.device.elapsed_s)
        self._wait_for_work(IDLE_POLL_S if idle else POLL_S)
        speed = self._clock.speed
        now = self._clock.now(patience_s=1.0 if speed > 1 else 0.0)
        gap_s = now - self._time
        if not -speed <= gap_s <= 10 * max(speed, 1.0):  # the clock has been set
            self._time, gap_s = now, 0.0
        step_s = 2 * IDLE_POLL_S if idle and speed <= 1 else _SIMULATION_STEP_S
        steps = min(math.ceil(gap_s / step_s), _MOST_SIMULATION_STEPS)
        for _ in range(steps):
            self._time += gap_s / steps
            self.device.advance(gap_s / steps)
            if self.device.ready:
                self._step()

    def _step(self) -> None:
        controller, device, reading = self.controller, self.device, self.device.read()
        with self._lock:
            self._send(controller.step(self._time, reading, device.elapsed_s))
            true_az, true_el = controller.direction(self._time, device.antenna, self._as_built)
            position = controller.position(self._time, reading)
        self._publish(replace(position, true_az=true_az, true_el=true_el))

    def _send(self, order: Order) -> None:
        if order == "stop":
            self.device.stop()
        elif order:
            self.device.move(*order)

    def close(self) -> None:
        self.device.stop()
