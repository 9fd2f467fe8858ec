# SPDX-License-Identifier: GPL-3.0-or-later
"""What the simulated controllers share: fixed-step time, byte buffers and the mast's record."""

import re

TICK_S = 0.01


def per_axis(value):
    """Return an (azimuth, elevation) pair from a pair, or from one value for both."""
    return value if isinstance(value, tuple) else (value, value)


def clamp(value, low, high):
    return max(low, min(high, value))


def ticks_in(seconds):
    return round(seconds / TICK_S)


class SimulatedController:
    """A controller with its motors, stepped by `advance`. It starts booted and at rest.

    Angles are in degrees. `angles` is where the mast truly is, with azimuth unwrapped, and
    `az_travelled` and `el_travelled` are the lowest and highest that it has been. `log` holds each
    command that the firmware has parsed, obeyed or not: an (az, el) goal, or "stop". While `jammed`
    is set, the mast does not turn.

    A subclass has `move(az, el)` and `stop()`, which send what a client would, `read()`, which
    gives the position that a query would or None for silence, and `reset()`.
    """

    def __init__(self, start):
        self.angles = (float(start[0]), float(start[1]))
        self.az_travelled = (self.angles[0], self.angles[0])
        self.el_travelled = (self.angles[1], self.angles[1])
        self.log = []
        self.jammed = False
        self._received = b""
        self._answers = b""
        self._unspent_s = 0.0
        self._boot_ticks_left = 0

    @property
    def moves(self):
        return [entry for entry in self.log if entry != "stop"]

    @property
    def is_booting(self):
        """Whether the firmware has yet to start. Bytes sent to it meanwhile are lost."""
        return self._boot_ticks_left > 0

    def advance(self, seconds):
        self._unspent_s += seconds
        while self._unspent_s > TICK_S - 1e-9:  # rounding must not cost a tick
            self._unspent_s -= TICK_S
            if self.is_booting:
                self._boot_ticks_left -= 1
            else:
                self._run_firmware()
            az, el = self._run_motors()
            self.angles = (az, el)
            self.az_travelled = (min(self.az_travelled[0], az), max(self.az_travelled[1], az))
            self.el_travelled = (min(self.el_travelled[0], el), max(self.el_travelled[1], el))

    def receive(self, data):
        """Take bytes from the client. The firmware acts on them as time advances."""
        if not self.is_booting:
            self._received += data

    def take_answers(self):
        """Return the bytes that the firmware has sent since the last call."""
        answers = self._answers
        self._answers = b""
        return answers

    def _reboot(self, boot_s):
        self._boot_ticks_left = ticks_in(boot_s)
        self._received = b""

    def _next_line(self, terminator):
        """Remove and return the first whole line received, or None. `terminator` is a regex."""
        line, *rest = re.split(terminator, self._received, maxsplit=1)
        if not rest:
            return None
        self._received = rest[0]
        return line.decode(errors="replace")

    def _answer(self, text):
        self._answers += text.encode()

    def _run_firmware(self):
        """Run the firmware for one tick."""
        raise NotImplementedError

    def _run_motors(self):
        """Turn the motors for one tick, and return the mast's true angles."""
        raise NotImplementedError
