# SPDX-License-Identifier: GPL-3.0-or-later
"""The driver process: it talks to one device, and stops the motors when its parent cannot.

It reads `[method, arguments, timeout]` as a line of JSON and answers `[outcome, value]`. When the
parent ends, it stops the motors and exits. When the parent is suspended, it stops them and keeps
the port open, because reopening a port resets many controllers.

A termination signal also stops the motors without ending the process. A service manager signals
the parent at the same moment, and the parent may still need its driver to park.
"""

import json
import math
import os
import select
import signal
import sys
import time
from collections.abc import Iterator
from typing import Any

from ..settings.connection import Connection
from .daemon_client import Rigctld, Rotctld
from .errors import LinkError, RefusedError, SilenceError
from .hamlib_driver import HamlibRadio, HamlibRotator
from .interruption import CUT_SHORT_SIGNAL, STOP_BEGUN, STOP_ENDED, longest_stop_s
from .last_stop import LastStop
from .processes import is_suspended

_DRIVERS = {"rotator": (Rotctld, HamlibRotator), "radio": (Rigctld, HamlibRadio)}
_TERMINATION_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
# Linux tells only a process's own parent that it has been suspended, so a child has to poll.
# A mast that turns at 6 deg/s moves 3 degrees in this time.
_PARENT_POLL_S = 0.5
# The next goal waits this long after a stop, so that a motor is not restarted while it coasts.
_COAST_S = 0.5


def _answer(driver: Any, last_stop: LastStop, request: bytes) -> list[Any]:
    method, arguments, timeout_s = json.loads(request)
    if method == "move":
        goal, arguments = arguments
        last_stop.note_move(tuple(goal), tuple(arguments))
    try:
        driver.wait_up_to(timeout_s)
        owner = last_stop if method in ("disarm", "keep_within") else driver
        return ["ok", getattr(owner, method)(*arguments)]
    except RefusedError as error:
        return ["refused", str(error)]
    except LinkError as error:
        return ["silent" if isinstance(error, SilenceError) else "lost", str(error)]


def _signal_pipe() -> int:
    """A descriptor that can be read once a termination signal has come."""
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    signal.set_wakeup_fd(write_end)
    for number in (*_TERMINATION_SIGNALS, CUT_SHORT_SIGNAL):
        signal.signal(number, lambda *_: None)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    return read_end


def _wait_for_input(descriptors: list[int], timeout_s: float | None) -> list[int]:
    """Lets signals in only for the wait, since one would make Hamlib's I/O fail with EINTR."""
    signal.pthread_sigmask(signal.SIG_SETMASK, [])  # GNU Radio's threads hand on a full mask
    try:
        return select.select(descriptors, [], [], timeout_s)[0]
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, _TERMINATION_SIGNALS)


def _requests(parent: int, drives_motors: bool) -> Iterator[bytes | None]:
    """The parent's requests until it ends, and None whenever the motors must be stopped."""
    signals = _signal_pipe()
    descriptors = [0, signals]
    poll_s = _PARENT_POLL_S if drives_motors else None
    try:  # a process that the parent forked may hold the pipe open, so the parent is watched too
        descriptors.append(os.pidfd_open(parent))
    except (AttributeError, OSError):  # it needs Linux 5.3
        poll_s = _PARENT_POLL_S
    was_suspended = False
    while os.getppid() == parent:
        ready = _wait_for_input(descriptors, poll_s)
        if set(ready) - {0, signals}:
            return
        if signals in ready:
            if set(os.read(signals, 4096)) == {CUT_SHORT_SIGNAL}:
                continue
            if not drives_motors:
                return
            yield None
        elif ready:
            if not (request := os.read(0, 4096)):
                return
            was_suspended = False
            yield request
        elif drives_motors and not was_suspended and is_suspended(parent):
            was_suspended = True
            yield None


def main() -> None:
    """Serves the parent that is named in the first argument, until it ends."""
    parent, stop_at_exit, described = json.loads(sys.argv[1])
    connection = Connection(*described)
    driver: Any = _DRIVERS[connection.kind][bool(connection.model)](connection)
    last_stop = LastStop(stop_at_exit)
    answers = os.dup(1)
    os.dup2(2, 1)  # a driver that prints must not spoil an answer

    def tell_parent(line: list[Any]) -> None:
        os.write(answers, json.dumps(line).encode() + b"\n")

    try:
        for request in _requests(parent, stop_at_exit):
            if request:
                tell_parent(_answer(driver, last_stop, request))
            else:
                tell_parent([STOP_BEGUN, None])
                last_stop.make(driver)
                time.sleep(_COAST_S)
                tell_parent([STOP_ENDED, None])
    except BrokenPipeError:
        pass
    finally:
        signal.alarm(math.ceil(longest_stop_s(connection.write_delays_s)))
        last_stop.make(driver)
        driver.close()
