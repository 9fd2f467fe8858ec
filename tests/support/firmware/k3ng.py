# SPDX-License-Identifier: GPL-3.0-or-later
"""A stand-in for the K3NG rotator controller, switching the relays of a Yaesu G-5500.

The behaviour is that of Anthony Good's firmware 2023.10.06.2200, built for a PC with simulated
motors. Its settings were as shipped, apart from elevation control with a potentiometer. It is an
on-off controller: it closes a relay towards the goal, and opens it when a sample of the
potentiometer falls in a window around the goal.
"""

import math
import random
import re

from .controller import TICK_S, SimulatedController, clamp, per_axis, ticks_in
from .wiring import ArduinoStandIn

AS_SHIPPED = (180, 630)  # the stop is at south, and there are 90 degrees of overlap

# The firmware's settings.
_EL_RANGE = (0, 180)
_AZ_TOLERANCE_DEG = 3.0
_EL_TOLERANCE_DEG = 0.1
_OVERSHOOT_WINDOW_DEG = 5.0  # an axis further past its goal than this is never stopped
_SAMPLE_PERIOD_S = 0.1
_CONFIRMATION_S = 0.05
_MOTOR_TIMEOUT_S = 120.0

_ADC_STEPS = 1022  # a 10-bit converter, calibrated from 1 to 1023
_MOTOR_LAG_S = 0.05  # an assumed time constant, which gives 0.3 degrees of coast at 6 deg/s


class _RelayAxis:
    """A motor between limit switches, its potentiometer, and the firmware's goal for it."""

    def __init__(self, angle_deg, limits_deg, rate_deg_s, tolerance_deg):
        self.angle_deg = angle_deg
        self.limits_deg = limits_deg
        self.sample_deg = angle_deg
        self.goal_deg = None
        self.direction = 0  # of the closed relay: +1 is clockwise or up
        self._rate_deg_s = rate_deg_s
        self._tolerance_deg = tolerance_deg
        self._speed_deg_s = 0.0
        self._ticks_since_goal = 0

    def sample(self, noise_counts):
        low, high = self.limits_deg
        step_deg = (high - low) / _ADC_STEPS
        counts = round((self.angle_deg - low) / step_deg + noise_counts)
        # A count of 0 is one step below the calibration, so a mast on a stop at north can read 359.
        self.sample_deg = low + step_deg * clamp(counts, -1, _ADC_STEPS)

    def drive(self, goal_deg, towards_deg):
        self.goal_deg = goal_deg
        self.direction = 1 if towards_deg > self.sample_deg else -1
        self._ticks_since_goal = 0

    def stop(self):
        self.goal_deg = None
        self.direction = 0

    def has_arrived(self):
        if self.goal_deg is None:
            return False
        past_deg = self.direction * (self.sample_deg - self.goal_deg)
        return -self._tolerance_deg < past_deg < self._tolerance_deg + _OVERSHOOT_WINDOW_DEG

    def turn(self, is_jammed):
        # Stall detection is off as shipped, so only this timeout ends a move that cannot arrive.
        self._ticks_since_goal += 1
        if self._ticks_since_goal > ticks_in(_MOTOR_TIMEOUT_S):
            self.stop()
        driven_deg_s = self.direction * self._rate_deg_s
        decay = math.exp(-TICK_S / _MOTOR_LAG_S)
        self._speed_deg_s = driven_deg_s + (self._speed_deg_s - driven_deg_s) * decay
        if not is_jammed:
            self.angle_deg = clamp(self.angle_deg + self._speed_deg_s * TICK_S, *self.limits_deg)
        return self.angle_deg


class K3ngController(SimulatedController):
    """K3NG's GS-232B emulation and its motors, in simulated time.

    `az_range` is the firmware's starting point and the end of its travel: `AS_SHIPPED`, (0, 450) or
    (0, 360). `start` lies in that range, and is the stop by default. `rate` is in deg/s, for both
    axes or as a pair; over about 25, elevation can skip its window and run on, as the real one
    would. After a reset, `boot_s` passes in the bootloader, and then moves are dropped for
    `lockout_s`. `noise_counts` is the standard deviation of the converter's noise.
    """

    def __init__(
        self,
        start=None,
        az_range=AS_SHIPPED,
        rate=(6.0, 2.8),
        boot_s=1.0,
        lockout_s=5.0,
        noise_counts=0.4,
        seed=0,
    ):
        super().__init__(start or (az_range[0], 0.0))
        az, el = self.angles
        if not az_range[0] <= az <= az_range[1]:
            raise ValueError(f"a start at azimuth {az:g} is outside the travel {az_range}")
        az_rate, el_rate = per_axis(rate)
        self._az = _RelayAxis(az, az_range, az_rate, _AZ_TOLERANCE_DEG)
        self._el = _RelayAxis(el, _EL_RANGE, el_rate, _EL_TOLERANCE_DEG)
        self._boot_s = boot_s
        self._lockout_ticks = ticks_in(lockout_s)
        self._noise_counts = noise_counts
        self._random = random.Random(seed)
        self._uptime_ticks = self._lockout_ticks
        self._arriving_axis = None
        self._confirm_at_tick = 0

    @property
    def relays(self):
        """The direction in which each motor is powered: -1, 0 or +1."""
        return self._az.direction, self._el.direction

    def move(self, az, el):
        """Send a goal as Hamlib does: in whole degrees, and with 360 added if it is negative."""
        wire_az = az + 360 if az < 0 else az
        self.receive(f"W{wire_az:03.0f} {el:03.0f}\r".encode())

    def stop(self):
        self.receive(b"S\r")

    def read(self):
        if self.is_booting:
            return None
        # Both angles are truncated, and the reading never tells which turn the mast is on.
        return int(self._az.sample_deg % 360), int(self._el.sample_deg)

    def reset(self):
        self._reboot(self._boot_s)
        self._az.stop()
        self._el.stop()
        self._uptime_ticks = 0
        self._arriving_axis = None

    def _run_motors(self):
        return self._az.turn(self.jammed), self._el.turn(self.jammed)

    def _run_firmware(self):
        if self._uptime_ticks % ticks_in(_SAMPLE_PERIOD_S) == 0:
            for axis in (self._az, self._el):
                axis.sample(self._random.gauss(0.0, self._noise_counts))
            self._el.sample_deg = max(self._el.sample_deg, 0.0)
        self._uptime_ticks += 1
        while not self._is_confirming_arrival() and (line := self._next_line(rb"\r")) is not None:
            self._answer(self._obey(line.replace("\n", "").upper()) + "\r\n")

    def _is_confirming_arrival(self):
        """Stop an axis that has arrived, and return whether the firmware is busy with one.

        On arrival the firmware sleeps for 50 ms with the motor on, and looks again before it opens
        the relay. It reads no command meanwhile.
        """
        if self._arriving_axis:
            if self._uptime_ticks < self._confirm_at_tick:
                return True
            if self._arriving_axis.has_arrived():
                self._arriving_axis.stop()
        arrived = (axis for axis in (self._az, self._el) if axis.has_arrived())
        self._arriving_axis = next(arrived, None)
        self._confirm_at_tick = self._uptime_ticks + ticks_in(_CONFIRMATION_S)
        return self._arriving_axis is not None

    def _obey(self, command):
        """Carry out one command, and return the text of its answer."""
        if command == "C2":
            return "AZ={:03d}EL={:03d}".format(*self.read())
        if command == "S":
            self.log.append("stop")
            self._az.stop()
            self._el.stop()
            return ""
        if goal := re.fullmatch(r"W(\d{3}) (\d{3})", command):
            return self._take_goal(float(goal[1]), float(goal[2]))
        return "?>"  # also the answer to the empty line that Hamlib sends after a move or a stop

    def _take_goal(self, az, el):
        self.log.append((az, el))
        if az > self._az.limits_deg[1] or el > self._el.limits_deg[1]:
            return "?>"  # Hamlib does not read this, and the previous move goes on
        # Just after a boot the firmware answers as usual, but drops the move.
        if self._uptime_ticks > self._lockout_ticks:
            self._take_azimuth(az)
            self._take_elevation(el)
        return ""

    def _take_azimuth(self, az):
        axis = self._az
        if az > 360:
            # This names the turn, and skips the tolerance check. A goal that is already within
            # tolerance therefore runs the motor for the 50 ms that arrival takes to confirm.
            axis.drive(az, towards_deg=az)
            return
        bearing = az % 360
        if abs(bearing - axis.sample_deg % 360) < _AZ_TOLERANCE_DEG:  # 359 is not near 0 here
            axis.stop()
            return
        low, high = axis.limits_deg
        first_turn = bearing + 360 if bearing < low else bearing
        second_turn = first_turn + 360
        if second_turn < high and axis.sample_deg >= first_turn + 180:
            axis.drive(second_turn, towards_deg=second_turn)  # the nearer turn, in the overlap
        elif az == 360:
            # With the stop at north, the firmware sets off towards 0 but waits to arrive at 360.
            axis.drive(360, towards_deg=first_turn)
        else:
            axis.drive(first_turn, towards_deg=first_turn)

    def _take_elevation(self, el):
        if abs(el - self._el.sample_deg) < _EL_TOLERANCE_DEG:
            # The firmware drops the goal but leaves the relay as it is, so a moving axis runs on.
            self._el.goal_deg = None
        else:
            # The tolerance is less than the overshoot, so a repeated goal makes the axis hunt.
            self._el.drive(el, towards_deg=el)


class K3ng(ArduinoStandIn):
    """K3NG on a pty, for Hamlib's GS-232B driver. `options` are those of `K3ngController`."""

    model = 603

    def __init__(self, folder, start=None, speedup=1.0, resets_on_open=True, **options):
        super().__init__(folder, K3ngController(start, **options), speedup, resets_on_open)
