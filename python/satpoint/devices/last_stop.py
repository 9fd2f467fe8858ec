# SPDX-License-Identifier: GPL-3.0-or-later
"""The stop that the driver process makes on its own, when its parent is dead or suspended."""

import contextlib
import math
import time
from typing import Any

from ..mount.mechanics import WIDEST_TOLERANCE_DEG, Angles, Mechanics
from ..mount.supervisor import Supervisor
from .errors import LinkError, RefusedError
from .verified_stop import see_stop_through, watch_until

_ARRIVED_DEG = 1.5  # with so little left of its move, a mount needs no watching


class LastStop:
    def __init__(self, armed: bool) -> None:
        self._armed = armed
        self._mechanics: Mechanics | None = None
        self._goal: Angles | None = None  # the last that was sent, in mount angles
        self._wire_el_deg = 0.0

    def disarm(self) -> None:
        self._armed = False

    def keep_within(self, mechanics: dict[str, Any]) -> None:
        """Take the limits and the controller's profile, as `dataclasses.asdict` gives them."""
        self._mechanics = Mechanics.from_dict(mechanics)

    def note_move(self, goal: Angles, on_the_wire: Angles) -> None:
        self._goal = goal
        self._wire_el_deg = on_the_wire[1]

    def make(self, driver: Any) -> None:
        """Stop the motors, and if the mount may be on its way somewhere, see that it rests."""
        if not self._armed:
            return
        with contextlib.suppress(LinkError, RefusedError):
            if self._mechanics is None or self._goal is None:
                _stop(driver)
                return
            rotator = _ClockedDriver(driver, self._mechanics, self._wire_el_deg)
            self._supervise(rotator, Supervisor(self._mechanics), self._goal)

    @staticmethod
    def _supervise(rotator: "_ClockedDriver", supervisor: Supervisor, goal: Angles) -> None:
        estimator = supervisor.estimator
        # No slew segment is half a turn long, so the mount is on the turn nearest to its goal.
        estimator.expect(goal)
        supervisor.reads_back = True
        supervisor.stop()

        watch_until(lambda: estimator.is_reliable, rotator, supervisor)
        left_deg = math.dist(estimator.position, goal)
        if not estimator.is_reliable or left_deg < _ARRIVED_DEG:
            return
        if left_deg > WIDEST_TOLERANCE_DEG:
            supervisor.note_unfinished_move()
        see_stop_through(rotator, supervisor)


class _ClockedDriver:
    """A driver that takes mount angles, with the real clock."""

    def __init__(self, driver: Any, mechanics: Mechanics, wire_el_deg: float) -> None:
        self._driver = driver
        self._mechanics = mechanics
        self._wire_el_deg = wire_el_deg

    def now_s(self) -> float:
        return time.monotonic()

    def wait(self, seconds: float) -> None:
        time.sleep(seconds)

    def read(self) -> Angles:
        az_deg, el_deg = self._driver.read()
        return az_deg, el_deg

    def move(self, goal: Angles) -> None:
        az_deg = self._mechanics.profile.azimuth_on_the_wire(goal[0])
        # An azimuth-only driver may refuse any elevation but the one that it was given before.
        el_deg = self._wire_el_deg if self._mechanics.el.is_fixed else goal[1]
        self._driver.move(az_deg, el_deg)

    def stop(self) -> bool:
        return _stop(self._driver)


def _stop(driver: Any) -> bool:
    """Returns whether the stop was answered."""
    try:
        return bool(driver.stop())
    except LinkError:
        driver.open()
        return bool(driver.stop())
