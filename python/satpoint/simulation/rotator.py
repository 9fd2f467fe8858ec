# SPDX-License-Identifier: GPL-3.0-or-later
"""A rotator with limited speed, whole steps and a delay."""

from collections import deque

from ..mount.mount import Angles, Mount


class SimulatedRotator:
    """Like a cheap controller, it goes wherever it is told: the limits are the caller's job."""

    def __init__(self, mount: Mount, start: Angles | None = None) -> None:
        self._rates = (mount.az_rate, mount.el_rate)
        self._resolution, self._delay_s = mount.resolution, mount.delay
        self.angles = start or mount.park_position
        self._goal: Angles | None = None
        self._orders: deque[tuple[float, Angles | None]] = deque()
        self.elapsed_s = 0.0

    def move(self, az_deg: float, el_deg: float) -> None:
        self._orders.append((self.elapsed_s + self._delay_s, self._stepped((az_deg, el_deg))))

    def stop(self) -> None:
        self._orders.clear()
        self._goal = None

    def read(self) -> Angles:
        return self._stepped(self.angles)

    def advance(self, seconds: float) -> None:
        end_s = self.elapsed_s + seconds
        while self._orders and self._orders[0][0] <= end_s:
            due_s, goal = self._orders.popleft()
            self._run_until(due_s)
            self._goal = goal
        self._run_until(end_s)

    def _run_until(self, time_s: float) -> None:
        if self._goal:
            az, el = (
                angle + min(max(goal - angle, -reach), reach)
                for angle, goal, reach in zip(
                    self.angles,
                    self._goal,
                    (rate * (time_s - self.elapsed_s) for rate in self._rates),
                    strict=True,
                )
            )
            self.angles = az, el
        self.elapsed_s = time_s

    def _stepped(self, angles: Angles) -> Angles:
        az, el = (round(round(a / self._resolution) * self._resolution, 9) + 0.0 for a in angles)
        return az, el
