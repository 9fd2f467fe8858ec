# SPDX-License-Identifier: GPL-3.0-or-later
"""A stand-in for KrakenRF's Discovery Drive, which speaks part of rotctld's protocol over Wi-Fi.

The behaviour is taken from reading the firmware of July 2025 (commit 119386d) and a later version,
and has not been compared with a build of either. The firmware takes bearings, and chooses the cable
turn itself. Its wind stow, its faults, and the later version's smoothing are left out.
"""

import contextlib
import math
import random
import re
import select
import socket
import time

from .controller import TICK_S, SimulatedController, clamp, per_axis
from .wiring import StandIn

_TRAVEL_DEG = 360.0  # either way from home
_SENSOR_STEP_DEG = 360 / 4096
_SENSOR_FLICKER_DEG = 0.02


def _signed(angle_deg):
    return (angle_deg + 180) % 360 - 180


class _ProportionalAxis:
    """A DC motor whose drive falls linearly to `min_drive` over the last `slow_zone_deg`.

    Its speed is assumed to be proportional to the drive.
    """

    def __init__(self, angle_deg, rate_deg_s, tolerance_deg, min_drive, slow_zone_deg):
        self.angle_deg = angle_deg
        self.goal_deg = None
        self._rate_deg_s = rate_deg_s
        self._tolerance_deg = tolerance_deg
        self._min_drive = min_drive
        self._slow_zone_deg = slow_zone_deg

    def turn(self, is_jammed):
        if self.goal_deg is None or is_jammed:
            return self.angle_deg
        error_deg = self.goal_deg - self.angle_deg
        if abs(error_deg) <= self._tolerance_deg:
            self.goal_deg = None  # the motor stays off until the next goal
            return self.angle_deg
        zone_fraction = min(abs(error_deg) / self._slow_zone_deg, 1.0)
        drive = self._min_drive + (1 - self._min_drive) * zone_fraction
        step_deg = drive * self._rate_deg_s * TICK_S
        self.angle_deg += clamp(error_deg, -step_deg, step_deg)
        return self.angle_deg


class DiscoveryDriveController(SimulatedController):
    """The Discovery Drive's firmware and its motors, in simulated time.

    `start` has an azimuth from -360 to 360, where 0 is home. `rate` is in deg/s, for both axes or
    as a pair. `boot_s` is a guess at the time that it takes to rejoin the network after a reset.
    `later_firmware` chooses the later version, which knows `S` and has a finer azimuth tolerance.
    """

    def __init__(self, start=(0.0, 0.0), rate=(9.0, 1.5), boot_s=3.0, later_firmware=False, seed=0):
        super().__init__(start)
        az, el = self.angles
        az_rate, el_rate = per_axis(rate)
        # The drive figures follow from the firmware's default gains and least PWM duty.
        self._az = _ProportionalAxis(
            az,
            az_rate,
            tolerance_deg=0.1 if later_firmware else 1.5,
            min_drive=0.61,
            slow_zone_deg=2.0 if later_firmware else 20.0,
        )
        self._el = _ProportionalAxis(
            el, el_rate, tolerance_deg=0.1, min_drive=0.8, slow_zone_deg=0.5
        )
        self.later_firmware = later_firmware
        self._boot_s = boot_s
        self._random = random.Random(seed)

    def move(self, az, el):
        self.receive(f"P {az:.2f} {el:.2f}\n".encode())

    def stop(self):
        """Send rotctld's stop, which only the later firmware obeys."""
        self.receive(b"S\n")

    def read(self):
        if self.is_booting:
            return None
        # Both angles wrap, so at home azimuth flickers between 0.02 and 359.98. The firmware hides
        # the same flicker in elevation, but only down to a degree below the horizon.
        az, el = (self._sense(angle) for angle in self.angles)
        return az, 0.0 if el > 359 else el

    def reset(self):
        # The cable turn is kept in flash, and the first goal is home: a reboot moves the dish.
        self._reboot(self._boot_s)
        self._take_goal(0.0, 0.0)

    def _sense(self, angle_deg):
        quantised_deg = round(angle_deg / _SENSOR_STEP_DEG) * _SENSOR_STEP_DEG
        flicker_deg = self._random.choice((-_SENSOR_FLICKER_DEG, _SENSOR_FLICKER_DEG))
        return round((quantised_deg + flicker_deg) % 360, 2)

    def _run_motors(self):
        if self.is_booting:
            return self.angles
        return self._az.turn(self.jammed), self._el.turn(self.jammed)

    def _run_firmware(self):
        # The firmware takes one command every 10 ms, so a flood of them delays what follows.
        line = self._next_line(rb"\n")
        if not line:
            return
        if goal := re.fullmatch(r"\\?P +(-?[\d.]+) +(-?[\d.]+)\s*", line):
            self.log.append((float(goal[1]), float(goal[2])))
            self._take_goal(*self.log[-1])
            self._answer("RPRT 0\n")
        elif line == "p":
            self._answer("{:.2f}\n{:.2f}\n".format(*self.read()))
        elif self.later_firmware:
            self._obey_as_later_firmware(line)
        else:
            self._obey_as_first_firmware(line)

    def _obey_as_first_firmware(self, line):
        """Its stop is a lower-case `s`. It answers none of these, nor a command it lacks."""
        if line == "S":
            self.log.append("stop")
        elif line == "s":
            self._hold()
        elif line == "R":
            self._take_goal(0.0, 0.0)

    def _obey_as_later_firmware(self, line):
        if line == "S":
            self._hold()
            self._answer("RPRT 0\n")
        elif line == "K":
            self._take_goal(0.0, 0.0)
            self._answer("RPRT 0\n")
        elif line.startswith("R"):
            self.reset()
        elif line == "\\dump_state":
            # Version 0 of the reply: the model and four bare limits, with no closing "done".
            self._answer("0\n2\n-360.000000\n360.000000\n0.000000\n90.000000\n")
        else:
            self._answer("RPRT -1\n")

    def _hold(self):
        """A stop makes the reading the goal, so at north it can set off an unwinding."""
        self.log.append("stop")
        self._take_goal(*self.angles)

    def _take_goal(self, az, el):
        self._el.goal_deg = clamp(el, 0.0, 90.0)
        from_north_deg = _signed(az)
        is_home = abs(from_north_deg) < 0.5 if self.later_firmware else from_north_deg == 0
        if is_home:
            # North means "unwind the cable", even if that takes a whole turn.
            self._az.goal_deg = from_north_deg
            return
        # Any other bearing is reached the shorter way, unless that would leave the travel.
        goal_deg = self._az.angle_deg + _signed(az - self._az.angle_deg)
        if abs(goal_deg) > _TRAVEL_DEG:
            goal_deg -= math.copysign(360, goal_deg)
        self._az.goal_deg = goal_deg


class DiscoveryDrive(StandIn):
    """The Discovery Drive on a loopback port. `options` are those of `DiscoveryDriveController`.

    It serves one client. While it has none, it looks for one only every `accept_period_s`. A second
    client can connect, but hears nothing until the first has left; with the later firmware it
    evicts the first. Connecting does not reset the drive, and disconnecting does not stop it.
    """

    model = 0

    def __init__(self, _folder=None, start=(0.0, 0.0), speedup=1.0, accept_period_s=1.0, **options):
        super().__init__(DiscoveryDriveController(start, **options), speedup)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.address = f"127.0.0.1:{self._port}"
        self._accept_period_s = accept_period_s / speedup
        self._next_accept_at = 0.0
        self._client = None

    def _open(self, resources):
        self._server = resources.enter_context(socket.create_server(("127.0.0.1", self._port)))
        self._server.setblocking(False)
        resources.callback(self._drop_client)

    def _serve(self):
        ready, _, _ = select.select([self._client] if self._client else [], [], [], TICK_S)
        with self._up_to_date() as controller:
            answers = controller.take_answers()
            if controller.is_booting:
                self._drop_client()
            elif self._client:
                self._exchange(answers, is_readable=bool(ready))
                if self._client and controller.later_firmware:
                    self._accept()
            elif time.monotonic() >= self._next_accept_at:
                self._next_accept_at = time.monotonic() + self._accept_period_s
                self._accept()

    def _exchange(self, answers, is_readable):
        try:
            if answers:
                self._client.sendall(answers)
            if not is_readable:
                return
            if data := self._client.recv(4096):
                self.controller.receive(data)
                return
        except OSError:
            pass  # a connection that was reset is treated as one that was closed
        self._drop_client()

    def _accept(self):
        with contextlib.suppress(BlockingIOError):
            client, _ = self._server.accept()
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            self._drop_client()
            self._client = client
            self.opens += 1

    def _drop_client(self):
        if self._client:
            self._client.close()
            self._next_accept_at = time.monotonic() + self._accept_period_s
        self._client = None
