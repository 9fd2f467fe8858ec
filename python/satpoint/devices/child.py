# SPDX-License-Identifier: GPL-3.0-or-later
"""The child process that talks to one device, and stops its motors however the parent ends.

It reads `[method, arguments, timeout]` as a line of JSON and answers `[outcome, value]`.
"""

import json
import os
import select
import signal
import sys
from collections.abc import Iterator
from typing import Any

from ..settings.connection import Connection
from .daemon_client import Rigctld, Rotctld
from .errors import LinkError, RefusedError, SilenceError
from .hamlib_driver import HamlibRadio, HamlibRotator
from .last_stop import LastStop

_DRIVERS = {"rotator": (Rotctld, HamlibRotator), "radio": (Rigctld, HamlibRadio)}
_LAST_WORDS_S = 10
_PARENT_POLL_S = 0.25


def _answer(driver: Any, last_stop: LastStop, request: bytes) -> list[Any]:
    method, arguments, timeout_s = json.loads(request)
    if method == "move":
        last_stop.sent = arguments
    try:
        driver.wait_up_to(timeout_s)
        owner = last_stop if method in ("disarm", "keep_within") else driver
        return ["ok", getattr(owner, method)(*arguments)]
    except RefusedError as error:
        return ["refused", str(error)]
    except LinkError as error:
        return ["silent" if isinstance(error, SilenceError) else "lost", str(error)]


def _signals_to_end() -> int:
    """A descriptor that can be read once one has come."""
    heard, told = os.pipe()
    os.set_blocking(told, False)
    signal.set_wakeup_fd(told)
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda *_: None)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    # GNU Radio's threads block them, and hand that on.
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    return heard


def _requests(parent: int) -> Iterator[bytes]:
    """A process that the parent forked may hold the pipe open, so the parent is watched too."""
    endings, poll_s = [_signals_to_end()], None
    try:
        endings.append(os.pidfd_open(parent))
    except (AttributeError, OSError):  # it needs Linux 5.3
        poll_s = _PARENT_POLL_S
    while os.getppid() == parent:
        if ready := select.select([0, *endings], [], [], poll_s)[0]:
            if ready != [0] or not (request := os.read(0, 4096)):
                return
            yield request


def main() -> None:
    parent, stop_at_exit, described = json.loads(sys.argv[1])
    connection = Connection(*described)
    driver: Any = _DRIVERS[connection.kind][bool(connection.model)](connection)
    last_stop = LastStop(stop_at_exit)
    answers = os.dup(1)
    os.dup2(2, 1)  # a driver that prints must not spoil an answer
    try:
        for request in _requests(parent):
            os.write(answers, json.dumps(_answer(driver, last_stop, request)).encode() + b"\n")
    except BrokenPipeError:
        pass
    finally:
        signal.alarm(_LAST_WORDS_S + round(2 * connection.write_delays_s))
        last_stop.make(driver)
        driver.close()
