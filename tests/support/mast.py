# SPDX-License-Identifier: GPL-3.0-or-later
"""A mast behind a controller with habits and faults, and a Controller linked to it, in steps."""

import math
import random
from dataclasses import dataclass

from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.controller import Controller

STEP_S = 0.1
_PARTS_OF_A_STEP = 5  # for the motors, so that a ramp is smooth


@dataclass(frozen=True)
class Habits:
    short_way: bool = False
    wraps: bool = False
    stops_short: float = 0.0
    has_stop: bool = True
    el_modulo: bool = False
    one_at_a_time: bool = False
    ignores: float = 0.0  # a smaller move, but it makes the whole of a larger one
    ramp_deg_s2: float = 0.0  # a stop then makes the present place the goal, as SatNOGS does
    answers_stop: bool = True  # if not, it does not obey one either


class Linked:
    """A Controller and what it has said. A subclass supplies the rotator."""

    def __init__(self, mount, poll_s=STEP_S):
        self.mount = mount
        self.poll_s = poll_s
        self.linked = True
        self.time = 0.0
        self.pointing = None  # or a function of the time that gives one
        self.orders = []
        self.statuses = []
        self.positions = []
        self.controller = Controller(mount, self.statuses.append)
        self.controller.reads_back = True
        self._polled_at = -math.inf

    @property
    def states(self):
        return [status.state for status in self.statuses]

    @property
    def faults(self):
        return [status.state for status in self.statuses if status.fault]

    @property
    def moves(self):
        return [order for order in self.orders if order != "stop"]

    def aim(self, az, el):
        self.pointing = Pointing(az, el)
        return self

    def cut_link(self):
        self.linked = False
        self.controller.lose_link()

    def mend_link(self):
        self.linked = True
        self.controller.restart(self.mount)

    def run(self, seconds, until=lambda: False):
        for _ in range(round(seconds / STEP_S)):
            if until():
                break
            if pointing := self.pointing:
                self.controller.point(pointing(self.time) if callable(pointing) else pointing)
            if self.linked:
                self._cycle()
            self._advance(STEP_S)
            self.time += STEP_S
        return self.angles

    def seconds_until(self, state, longest_s=40):
        began = self.time
        self.run(longest_s, lambda: state in self.states)
        assert state in self.states, self.states
        return self.time - began

    def _cycle(self):
        self._send(self.controller.stop_order(self.time))
        if self.time < self._polled_at + self.poll_s - 1e-6:
            return
        self._polled_at = self.time
        reading = self._read()
        if reading is None:
            return
        self._send(self.controller.step(self.time, reading, self.time))
        if self.controller.read_at == self.time:
            self.positions.append(self.controller.position(self.time, reading))

    def _send(self, order):
        if order:
            self.orders.append(order)
            self._obey(order)


class Mast(Linked):
    """It has no end switches, so `reach` is how far the cables were really wound."""

    def __init__(self, mount, start, habits=Habits(), poll_s=STEP_S, seed=0):
        super().__init__(mount, poll_s)
        self.habits = habits
        self.angles = list(start)
        self.goal = None
        self.reach = [start[0], start[0]]
        self.el_reach = [start[1], start[1]]
        self.rates = [mount.az_rate, mount.el_rate]  # the true ones
        self.motor = [1.0, 1.0]  # 0 is a jam, -1 a reversed one
        self.stuck_relay = 0  # turns the azimuth this way, whatever the controller is told
        self.noise_deg = 0.0
        self.sensor = None  # a function that replaces the azimuth reading
        self.drops_moves_until = 0.0
        self.stops_to_lose = 0
        self.false_readings = []
        self.junk_readings = 0
        self.random = random.Random(seed)
        self._speeds = [0.0, 0.0]

    def _read(self):
        if self.junk_readings:
            self.junk_readings -= 1
            return None
        if self.false_readings:
            return self.false_readings.pop()
        step = max(self.mount.resolution, 0.1)
        noisy = (angle + self.random.gauss(0, self.noise_deg) for angle in self.angles)
        az, el = (round(round(angle / step) * step, 1) for angle in noisy)
        if self.sensor:
            az = self.sensor()
        return az % 360 if self.habits.wraps else az, el % 360 if self.habits.el_modulo else el

    def _obey(self, order):
        if order != "stop":
            self._take_goal(order)
        elif not self.habits.has_stop:
            self.controller.refused()
        elif not self.habits.answers_stop:
            self.controller.supervisor.note_unanswered_stop()
        elif self.stops_to_lose:
            self.stops_to_lose -= 1
        else:
            self.goal = list(self.angles) if self.habits.ramp_deg_s2 else None

    def _take_goal(self, order):
        if self.time < self.drops_moves_until:
            return
        gaps = [goal - angle for goal, angle in zip(order, self.angles, strict=True)]
        if self.habits.short_way:
            gaps[0] = (gaps[0] + 180) % 360 - 180
        gaps = [gap if abs(gap) >= self.habits.ignores else 0.0 for gap in gaps]
        moves = (math.copysign(max(abs(gap) - self.habits.stops_short, 0), gap) for gap in gaps)
        self.goal = [angle + move for angle, move in zip(self.angles, moves, strict=True)]

    def _advance(self, seconds):
        if self.stuck_relay:
            self.angles[0] += self.stuck_relay * self.rates[0] * seconds
        elif self.goal and self.habits.ramp_deg_s2:
            for _ in range(_PARTS_OF_A_STEP):
                self._turn_on_a_ramp(seconds / _PARTS_OF_A_STEP)
        elif self.goal:
            self._turn(seconds)
        for reach, angle in zip((self.reach, self.el_reach), self.angles, strict=True):
            reach[:] = min(reach[0], angle), max(reach[1], angle)

    def _turn(self, seconds):
        for axis, rate in enumerate(self.rates):
            step = min(max(self.goal[axis] - self.angles[axis], -rate * seconds), rate * seconds)
            self.angles[axis] += self.motor[axis] * step
            if self.habits.one_at_a_time and abs(step) > 1e-9:
                break

    def _turn_on_a_ramp(self, seconds):
        ramp = self.habits.ramp_deg_s2
        for axis, rate in enumerate(self.rates):
            left = self.goal[axis] - self.angles[axis]
            wanted = math.copysign(min(rate, math.sqrt(1.8 * ramp * abs(left))), left)
            change = min(max(wanted - self._speeds[axis], -ramp * seconds), ramp * seconds)
            self._speeds[axis] += change
            if abs(left) < 0.02 and abs(self._speeds[axis]) < 0.6:
                self._speeds[axis] = 0.0
            self.angles[axis] += self.motor[axis] * self._speeds[axis] * seconds


class FirmwareMast(Linked):
    """One of the controllers of `tests.support.firmware`, polled as the real link does."""

    def __init__(self, mount, firmware):
        super().__init__(mount, poll_s=0.2)
        self.firmware = firmware

    @property
    def angles(self):
        return self.firmware.angles

    def _read(self):
        self.poll_s = 0.5 if self.controller.at_rest(self.time) else 0.2
        return self.firmware.read()

    def _obey(self, order):
        if order == "stop":
            self.firmware.stop()
        else:
            self.firmware.move(self.mount.profile.azimuth_on_the_wire(order[0]), order[1])

    def _advance(self, seconds):
        self.firmware.advance(seconds)
