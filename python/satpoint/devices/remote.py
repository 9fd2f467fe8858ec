# SPDX-License-Identifier: GPL-3.0-or-later
"""The parent's end of the child process that talks to a device."""

import contextlib
import json
import os
import select
import subprocess
import sys
from dataclasses import astuple
from typing import Any

from .connection import Connection
from .errors import LinkError, RefusedError
from .hamlib_driver import make_device

TIMEOUT_S = 3.5
_START_S = 10.0  # an interpreter starts slowly on a busy Raspberry Pi


class Remote:
    def __init__(self, connection: Connection, stop_at_exit: bool = False) -> None:
        if connection.model:
            make_device(connection)  # no retry would mend a wrong model number
        self._connection, self._stop_at_exit = connection, stop_at_exit
        self._child: subprocess.Popen[bytes] | None = None
        self._ever_answered = False

    def _spawn(self) -> "subprocess.Popen[bytes]":
        arguments = json.dumps([os.getpid(), self._stop_at_exit, astuple(self._connection)])
        try:
            return subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.child", arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                # Under a comma-decimal locale Hamlib sends AZ12,5 and reads 1.75 as 1.
                env={
                    **os.environ,
                    "LC_ALL": "C",
                    "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
                },
                start_new_session=True,  # Ctrl-C is for the parent, which may want to park first
            )
        except OSError as error:
            raise LinkError(f"cannot start its driver process: {error.strerror}") from None

    def open(self, *arguments: Any, timeout_s: float = TIMEOUT_S) -> Any:
        if self._child is None:
            self._child = self._spawn()
            self._call("close", (), _START_S)
        return self._call("open", arguments, timeout_s)

    def call(self, method: str, *arguments: Any) -> Any:
        result = self._call(method, arguments, TIMEOUT_S)
        self._ever_answered = True
        return result

    def _call(self, method: str, arguments: tuple[Any, ...], timeout_s: float) -> Any:
        child = self._child
        if child is None or child.stdin is None or child.stdout is None:
            raise LinkError("its driver process has ended")
        answer = b""
        with contextlib.suppress(BrokenPipeError):
            child.stdin.write(json.dumps([method, arguments]).encode() + b"\n")
            # poll, since select cannot take the high descriptors of a large flowgraph
            poller = select.poll()
            poller.register(child.stdout, select.POLLIN)
            if not poller.poll(timeout_s * 1000):
                self._end(0.0)
                raise LinkError(f"no answer within {timeout_s:g} s")
            answer = child.stdout.read(65536)
        if not answer:
            self._end(0.0)
            raise LinkError("its driver process has ended")
        outcome, value = json.loads(answer)
        if outcome != "ok":
            raise (RefusedError if outcome == "refused" else LinkError)(value)
        return value

    def close(self) -> None:
        """The child stops the motors as it goes. If it is dead, a new one is started to do so."""
        if self._child and self._child.poll() is not None:
            self._end(0.0)
        if self._child is None and self._ever_answered and self._stop_at_exit:
            with contextlib.suppress(LinkError):
                self._child = self._spawn()
        self._end(2 * TIMEOUT_S if self._ever_answered else 1.0)

    def _end(self, grace_s: float) -> None:
        child, self._child = self._child, None
        if child is None or child.stdin is None:
            return
        with child:
            child.stdin.close()
            try:
                child.wait(grace_s)
            except subprocess.TimeoutExpired:
                child.kill()
