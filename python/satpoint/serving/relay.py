# SPDX-License-Identifier: GPL-3.0-or-later
"""Coalesces the clients' commands, so that a flood of them never reaches the rotator's queue."""

import math
from collections.abc import Callable

# A repeat within this time is dropped. The rotator checks a stop and repeats it by itself, which
# takes about 2 s with a controller that ignores stops.
_REPEAT_AFTER_S = {"stop": 3.0, "park": 0.5}


class CommandRelay:
    """A stop is sent at once. Of the other commands, `flush` sends only the latest."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self._send = send
        self._pending: str | None = None
        self._last_sent: str | None = None
        self._sent_at_s = -math.inf

    def add(self, command: str, now_s: float) -> None:
        """Takes `stop`, `park` or `resume`, which replaces any command that is not yet sent."""
        self._pending = command
        if command == "stop":
            self.flush(now_s)

    def flush(self, now_s: float) -> None:
        """Sends the pending command, unless it repeats one that has only just been sent."""
        command = self._pending
        self._pending = None
        if command is None:
            return
        if command == self._last_sent and now_s - self._sent_at_s < _REPEAT_AFTER_S.get(command, 0):
            return
        self._last_sent = command
        self._sent_at_s = now_s
        self._send(command)
