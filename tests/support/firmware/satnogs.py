# SPDX-License-Identifier: GPL-3.0-or-later
"""A stand-in for the SatNOGS rotator controller with stepper motors.

The behaviour is that of the Libre Space Foundation's firmware v2.2 (commit 02bc016), built for a PC
with simulated motors and switches. It is open loop: each axis follows a trapezoidal speed profile,
and reports its step count from the place where it last homed.
"""

import math
import re

from .controller import TICK_S, SimulatedController, clamp, per_axis, ticks_in
from .wiring import ArduinoStandIn

# The firmware's settings: 1600 microsteps a turn behind a 54:1 gear.
_STEPS_PER_DEG = 240
_RATE_DEG_S = 3200 / _STEPS_PER_DEG
_ACCELERATION_DEG_S2 = 1600 / _STEPS_PER_DEG
_AZ_SEARCH_DEG = 360.0
_EL_SEARCH_DEG = 180.0

_RECEIVE_BUFFER_BYTES = 63  # of the Arduino core


class _StepperAxis:
    """A stepper with a home switch. `count_deg` is the firmware's idea of `angle_deg`."""

    def __init__(self, angle_deg, rate_deg_s, acceleration_deg_s2):
        self.angle_deg = angle_deg
        self.count_deg = angle_deg
        self.goal_deg = angle_deg
        self._rate_deg_s = rate_deg_s
        self._acceleration_deg_s2 = acceleration_deg_s2
        self._speed_deg_s = 0.0

    @property
    def is_on_switch(self):
        return self.angle_deg < 0.5 / _STEPS_PER_DEG

    def zero_here(self):
        self.count_deg = 0.0
        self.goal_deg = 0.0
        self._speed_deg_s = 0.0

    def turn(self, is_jammed):
        """Accelerate towards the highest speed from which the axis can still brake at its goal."""
        remaining_deg = self.goal_deg - self.count_deg
        max_change_deg_s = self._acceleration_deg_s2 * TICK_S
        # v = sqrt(2 a d), corrected for a speed that is constant within each tick.
        half_change_deg_s = max_change_deg_s / 2
        continuous_deg_s = math.sqrt(2 * self._acceleration_deg_s2 * abs(remaining_deg))
        braking_deg_s = math.hypot(continuous_deg_s, half_change_deg_s) - half_change_deg_s
        wanted_deg_s = min(self._rate_deg_s, braking_deg_s, abs(remaining_deg) / TICK_S)
        change_deg_s = math.copysign(wanted_deg_s, remaining_deg) - self._speed_deg_s
        self._speed_deg_s += clamp(change_deg_s, -max_change_deg_s, max_change_deg_s)
        self.count_deg += self._speed_deg_s * TICK_S
        if not is_jammed:  # the count goes on regardless, so a jam cannot be seen in the readings
            self.angle_deg += self._speed_deg_s * TICK_S


class SatnogsController(SimulatedController):
    """The SatNOGS firmware's EasyComm protocol and its motors, in simulated time.

    `rate` in deg/s and `acceleration` in deg/s² are for both axes, or pairs. After a reset,
    `boot_s` passes in the bootloader, both axes run down to their switches at 0, and the firmware
    waits a further `homing_s`. It is deaf until then. If `homing_s` is too short for an axis to
    brake and come back to its switch, which takes 5 s as shipped, the zero is wrong.
    """

    def __init__(
        self,
        start=(0.0, 0.0),
        rate=_RATE_DEG_S,
        acceleration=_ACCELERATION_DEG_S2,
        boot_s=1.0,
        homing_s=12.0,
    ):
        super().__init__(start)
        figures = zip(self.angles, per_axis(rate), per_axis(acceleration), strict=True)
        self._axes = [_StepperAxis(*each) for each in figures]
        self._az, self._el = self._axes
        self._boot_s = boot_s
        self._homing_s = homing_s
        self._searching_axes = []
        self._homing_ticks_left = 0
        self._has_homing_error = False
        self._is_transmitting = False

    @property
    def is_homing(self):
        return bool(self._searching_axes) or self._homing_ticks_left > 0

    def move(self, az, el):
        self.receive(f"AZ{az:.1f} EL{el:.1f}\n".encode())

    def stop(self):
        self.receive(b"SA SE \n")

    def read(self):
        if self.is_homing:
            return None
        # The step count is not wrapped, and is negative in an overshoot past zero.
        return tuple(round(10 * axis.count_deg) / 10 for axis in self._axes)

    def reset(self):
        self._reboot(self._boot_s)
        for axis, search_deg in ((self._az, _AZ_SEARCH_DEG), (self._el, _EL_SEARCH_DEG)):
            axis.zero_here()
            axis.goal_deg = -search_deg
        self._searching_axes = list(self._axes)
        self._homing_ticks_left = max(ticks_in(self._homing_s), 1)
        self._has_homing_error = False

    def receive(self, data):
        super().receive(data)
        if self.is_homing:
            # Nothing empties the buffer during homing. What fits in it is obeyed afterwards,
            # however stale, and a line that was cut short is joined to the next one.
            self._received = self._received[:_RECEIVE_BUFFER_BYTES]

    def _run_motors(self):
        # The firmware makes no steps in the 9 ms that an answer takes, so polling slows a slew.
        if not (self.is_booting or self._is_transmitting or self._has_homing_error):
            for axis in self._axes:
                axis.turn(self.jammed)
        return self._az.angle_deg, self._el.angle_deg

    def _run_firmware(self):
        self._is_transmitting = False
        if self.is_homing:
            self._home()
            return
        while not self._is_transmitting and (line := self._next_line(rb"[\r\n]")) is not None:
            self._obey(line)

    def _home(self):
        if self._searching_axes:
            self._search_for_switches()
            return
        self._homing_ticks_left -= 1
        if not self.is_homing:
            for axis in self._axes:
                axis.zero_here()
            self._garble_backlog()

    def _garble_backlog(self):
        """Turn every waiting goal but the first into an azimuth of 0.

        The firmware rewinds its parser only after it has emptied the buffer, so it reads a second
        goal from a stale pointer. The result is undefined on an AVR. On the PC it was azimuth 0.
        """
        goal_lines = list(re.finditer(rb"AZ[-\d].*\n", self._received))
        for line in reversed(goal_lines[1:]):
            self._received = (
                self._received[: line.start()] + b"AZ0\n" + self._received[line.end() :]
            )

    def _search_for_switches(self):
        for axis in list(self._searching_axes):
            if axis.is_on_switch:
                # The axis brakes past the switch, and comes back. A reset in that overshoot finds
                # the switch closed already, and so puts the zero up to 13 degrees too low.
                axis.goal_deg = axis.count_deg
                self._searching_axes.remove(axis)
            elif math.isclose(axis.count_deg, axis.goal_deg):
                # From now until a reset, the firmware answers queries but never moves.
                self._has_homing_error = True
        if self._has_homing_error:
            self._searching_axes = []
            self._homing_ticks_left = 0

    def _obey(self, line):
        if line.startswith("AZ EL"):
            self._report()
        elif line.startswith(("AZ", "EL")):
            self._take_goal(line.split())
        elif line.startswith("SA SE"):
            # A stop makes the present place the goal, so a moving axis brakes past it and returns.
            # A second stop meanwhile moves that goal on. Hamlib leaves the answer unread.
            self.log.append("stop")
            self._report()
            for axis in self._axes:
                axis.goal_deg = axis.count_deg
        elif line.startswith("PARK"):
            self._report()
            self._take_goal(["AZ0", "EL0"])

    def _take_goal(self, words):
        """Set goals, which the firmware checks against neither limits nor switches."""
        for word in words[:2]:
            if goal := re.fullmatch(r"(AZ|EL)(-?\d+\.?\d*)?", word):
                axis = self._az if goal[1] == "AZ" else self._el
                # A bare AZ or EL, which EasyComm defines as a query, is taken as a goal of 0.
                axis.goal_deg = float(goal[2] or 0)
        self.log.append((self._az.goal_deg, self._el.goal_deg))

    def _report(self):
        self._answer("AZ{:.1f} EL{:.1f}\n".format(*self.read()))
        self._is_transmitting = True


class Satnogs(ArduinoStandIn):
    """SatNOGS on a pty, for Hamlib's EasyComm III driver. `options` are `SatnogsController`'s."""

    model = 204

    def __init__(self, folder, start=(0.0, 0.0), speedup=1.0, resets_on_open=True, **options):
        super().__init__(folder, SatnogsController(start, **options), speedup, resets_on_open)
