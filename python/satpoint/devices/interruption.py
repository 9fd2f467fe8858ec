# SPDX-License-Identifier: GPL-3.0-or-later
"""The stop that the driver process makes unasked, while its parent still lives.

It stops the motors when the parent is suspended, and when it is sent a termination signal itself.
Between its answers it writes a notice before that stop and another after it. The parent then knows
to wait for the stop, and that the rotator no longer has the goal that it was given.
"""

import signal

from .errors import AbandonedError

STOP_BEGUN = "stop begun"
STOP_ENDED = "stop ended"
# The parent sends this to make a call fail that keeps a stop waiting.
CUT_SHORT_SIGNAL = signal.SIGUSR1

# The last stop takes up to about 15 s on a controller that brakes slowly or answers slowly.
_LONGEST_STOP_S = 20.0


class InterruptionError(AbandonedError):
    """A stop has come between the caller and its rotator. The port is still open."""


def longest_stop_s(write_delays_s: float) -> float:
    """How long the driver process is given for a stop, with Hamlib's delays in each call."""
    return _LONGEST_STOP_S + 2 * write_delays_s
