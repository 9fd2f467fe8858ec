# SPDX-License-Identifier: GPL-3.0-or-later
"""The child process that talks to one device, and stops its motors however the parent ends.

It reads `[method, arguments]` as a line of JSON and answers `[outcome, value]`.
"""

import contextlib
import json
import os
import select
import signal
import sys
from typing import Any

from .connection import Connection
from .daemon_client import Rigctld, Rotctld
from .errors import LinkError, RefusedError
from .hamlib_driver import HamlibRadio, HamlibRotator

_DRIVERS = {"rotator": (Rotctld, HamlibRotator), "radio": (Rigctld, HamlibRadio)}
_LAST_WORDS_S = 10


def _answer(driver: Any, request: bytes) -> list[Any]:
    method, arguments = json.loads(request)
    try:
        return ["ok", getattr(driver, method)(*arguments)]
    except RefusedError as error:
        return ["refused", str(error)]
    except LinkError as error:
        return ["lost", str(error)]


def _stop_motors(driver: Any) -> None:
    with contextlib.suppress(LinkError, RefusedError):
        try:
            driver.stop()
        except LinkError:
            driver.open(False)
            driver.stop()


def main() -> None:
    parent, stop_at_exit, described = json.loads(sys.argv[1])
    connection = Connection(*described)
    driver: Any = _DRIVERS[connection.kind][bool(connection.model)](connection)
    answers = os.dup(1)
    os.dup2(2, 1)  # a driver that prints must not spoil an answer
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda received, _: signals.append(received))
    try:
        # A process that the parent forked may hold the pipe open, so the parent is watched too.
        while not signals and os.getppid() == parent:
            if select.select([0], [], [], 0.25)[0]:
                if not (request := os.read(0, 4096)):
                    break
                os.write(answers, json.dumps(_answer(driver, request)).encode() + b"\n")
    except BrokenPipeError:
        pass
    finally:
        signal.alarm(_LAST_WORDS_S)
        if stop_at_exit:
            _stop_motors(driver)
        driver.close()


if __name__ == "__main__":
    main()
