# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a link to equipment alive, and says once when it fails and once when it is back."""

import threading
from collections.abc import Callable

from ..geometry.pointing import Status
from .claim import InUseError
from .errors import AbandonedError, LinkError

RETRY_S = 0.5
_SLOW_S = 1.0
_PROMPT_ANSWERS_TO_RECOVER = 10


class Link:
    """A subclass says how to connect, do one round of work, and close."""

    def __init__(self, name: str, report: Callable[[Status], None]) -> None:
        self.name, self.report = name, report
        self.wake = threading.Event()  # set when there is something new to do
        self._up: bool | None = None
        self._slow_for = 0
        self._in_use_by = ""  # the refusal, if that is why the link was last lost

    def connect(self) -> None:
        raise NotImplementedError

    def cycle(self) -> None:
        """Waits a moment at most, and raises LinkError if the link is lost."""
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError

    def run(self, stopping: threading.Event) -> None:
        try:
            while not stopping.is_set():
                try:
                    self.connect()
                    while not stopping.is_set():
                        self.cycle()
                except LinkError as error:
                    if not isinstance(error, AbandonedError):
                        self.lost(error)
                        stopping.wait(RETRY_S)
        finally:
            self.close()
            self._up = None

    def lost(self, error: LinkError) -> None:
        """Reports the first failure, and again if another program takes or leaves the device."""
        in_use_by = str(error) if isinstance(error, InUseError) else ""
        if self._up is not False or in_use_by != self._in_use_by:
            self.report(Status("disconnected", f"{self.name}: {error}; trying again", fault=True))
        self._up = False
        self._in_use_by = in_use_by

    def proven(self, answer_s: float = 0.0) -> None:
        """Call after a whole exchange has worked: an open port proves nothing."""
        if answer_s > _SLOW_S:
            if not self._slow_for or not self._up:
                text = f"{self.name} is slow: it takes {answer_s:.0f} s to answer"
                self.report(Status("slow", text, fault=True))
            self._slow_for = _PROMPT_ANSWERS_TO_RECOVER
        elif not self._up or self._slow_for == 1:
            self._slow_for = 0
            self.report(Status("connected", f"{self.name} is connected"))
        elif self._slow_for:
            self._slow_for -= 1
        self._up = True
