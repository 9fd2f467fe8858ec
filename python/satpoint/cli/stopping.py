# SPDX-License-Identifier: GPL-3.0-or-later
"""Ends a running command in good order."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """The first signal sets the event. A second ends the process, whose child stops the motors."""
    stopping = threading.Event()
    # Under nohup, a hang-up must stay ignored.
    caught = [n for n in _SIGNALS if n != signal.SIGHUP or signal.getsignal(n) != signal.SIG_IGN]

    def stop(*_: object) -> None:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=stopping.set).start()  # this thread may hold the event's lock

    before = {number: signal.signal(number, stop) for number in caught}
    try:
        yield stopping
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
