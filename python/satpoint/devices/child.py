# SPDX-License-Identifier: GPL-3.0-or-later
"""The child process that talks to one device, and stops its motors however the parent ends.

It reads `[method, arguments, timeout]` as a line of JSON and answers `[outcome, value]`.
"""

import json
import os
import select
import signal
import sys
from typing import Any

from ..settings.connection import Connection
from .daemon_client import Rigctld, Rotctld
from .errors import LinkError, RefusedError, SilenceError
from .hamlib_driver import HamlibRadio, HamlibRotator
from .last_stop import LastStop

_DRIVERS = {"rotator": (Rotctld, HamlibRotator), "radio": (Rigctld, HamlibRadio)}
_LAST_WORDS_S = 10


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


def main() -> None:
    parent, stop_at_exit, described = json.loads(sys.argv[1])
    connection = Connection(*described)
    driver: Any = _DRIVERS[connection.kind][bool(connection.model)](connection)
    last_stop = LastStop(stop_at_exit)
    answers = os.dup(1)
    os.dup2(2, 1)  # a driver that prints must not spoil an answer
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda received, _: signals.append(received))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.pthread_sigmask(
        signal.SIG_SETMASK, []
    )  # GNU Radio's threads block them, and hand that on
    try:
        # A process that the parent forked may hold the pipe open, so the parent is watched too.
        while not signals and os.getppid() == parent:
            if select.select([0], [], [], 0.25)[0]:
                if not (request := os.read(0, 4096)):
                    break
                os.write(answers, json.dumps(_answer(driver, last_stop, request)).encode() + b"\n")
    except BrokenPipeError:
        pass
    finally:
        signal.alarm(_LAST_WORDS_S + round(2 * connection.write_delays_s))
        last_stop.make(driver)
        driver.close()
