# SPDX-License-Identifier: GPL-3.0-or-later
"""The parent's end of the child process that talks to a device."""

import contextlib
import json
import os
import select
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import astuple
from typing import Any

from ..inputs.interpreter import python_command
from ..settings.connection import Connection
from .adaptive_timeout import USUAL_S, AdaptiveTimeout
from .errors import AbandonedError, LinkError, RefusedError, SilenceError
from .hamlib_driver import make_device
from .interruption import (
    CUT_SHORT_SIGNAL,
    STOP_BEGUN,
    STOP_ENDED,
    InterruptionError,
    longest_stop_s,
)

_MARGIN_S = 1.0  # for the child to report its own timeout
TIMEOUT_S = USUAL_S + _MARGIN_S
_START_S = 10.0  # an interpreter starts slowly on a busy Raspberry Pi
_DRAGS_ON_S = 1.0
_MOST_SIGNALS = 10  # each one ends one of the driver's retries
_FAILURES = {"refused": RefusedError, "silent": SilenceError, "lost": LinkError}


class Remote:
    def __init__(
        self, connection: Connection, stop_at_exit: bool = False, may_be_slow: bool = True
    ) -> None:
        if connection.model:
            make_device(connection)  # no retry would mend a wrong model number
        self._connection, self._stop_at_exit = connection, stop_at_exit
        self._child: subprocess.Popen[bytes] | None = None
        self._ever_opened = False
        self._unread = b""  # of the child's output
        self._interrupted = False  # by a stop of the child's own, which the caller has yet to learn
        self._was_cut_short = False  # the call that is under way
        self._timeout = AdaptiveTimeout(connection.timeout_s, may_be_slow)
        self.urgent: Callable[[], bool] = lambda: False
        self.inherited: Callable[[], list[int]] = list  # descriptors for the child to hold open

    def _spawn(self) -> "subprocess.Popen[bytes]":
        arguments = json.dumps([os.getpid(), self._stop_at_exit, astuple(self._connection)])
        try:
            return subprocess.Popen(
                [*python_command(f"from {__package__}.child import main; main()"), arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                pass_fds=self.inherited(),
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

    def open(self, timeout_s: float = TIMEOUT_S) -> None:
        if self._child is None:
            self._child = self._spawn()
            self._call("close", (), _START_S)
        self._call("open", (), max(timeout_s, self._longest_call_s))
        self._ever_opened = True
        self._interrupted = False  # whoever opens a port assumes nothing about the rotator's goal

    @property
    def is_running(self) -> bool:
        """Whether there is a driver process."""
        return self._child is not None

    @property
    def has_notices(self) -> bool:
        """Whether the next call will learn of an interruption, or of the child's end."""
        if self._child is None or self._child.stdout is None:
            return False
        poller = select.poll()
        poller.register(self._child.stdout, select.POLLIN)
        return bool(self._interrupted or self._unread or poller.poll(0))

    @property
    def _longest_stop_s(self) -> float:
        return longest_stop_s(self._connection.write_delays_s)

    @property
    def _longest_call_s(self) -> float:
        return self._timeout.seconds + _MARGIN_S + self._connection.write_delays_s

    def call(self, method: str, *arguments: Any, is_an_answer: bool = True) -> Any:
        """Calls a method of the driver, and returns its result.

        Raises InterruptionError if the driver process has stopped the motors by itself. A stop
        leaves that error for the next call, since it has no goal to restore.
        """
        began = time.monotonic()
        try:
            result = self._call(method, arguments, self._longest_call_s, method != "stop")
        except SilenceError:
            self._timeout.unanswered()
            raise
        if self._interrupted and method != "stop":
            self._interrupted = False
            raise InterruptionError("its driver process stopped the motors during an interruption")
        if is_an_answer and method not in ("stop", "move"):  # many controllers answer neither
            self._timeout.answered(time.monotonic() - began)
        return result

    def _call(
        self, method: str, arguments: tuple[Any, ...], timeout_s: float, gives_way: bool = False
    ) -> Any:
        child = self._child
        if child is None or child.stdin is None or child.stdout is None:
            raise LinkError("its driver process has ended")
        with contextlib.suppress(BrokenPipeError):  # the read finds that the child has gone
            request = [method, arguments, self._timeout.seconds]
            child.stdin.write(json.dumps(request).encode() + b"\n")
        output = child.stdout.fileno()
        self._was_cut_short = False
        outcome, value = self._next_line(output, timeout_s, gives_way)
        while outcome in (STOP_BEGUN, STOP_ENDED):
            self._interrupted = True
            if outcome == STOP_BEGUN:  # the motors are being stopped, so nothing is more urgent
                outcome, value = self._next_line(output, self._longest_stop_s, gives_way=False)
            else:
                outcome, value = self._next_line(output, timeout_s, gives_way)
        # Notices follow the answer if this process was suspended while it waited for it.
        if self._unread:
            self._interrupted = True
        if self._was_cut_short:
            raise InterruptionError("a call was cut short for a stop")
        if outcome != "ok":
            raise _FAILURES[outcome](value)
        return value

    def _next_line(self, descriptor: int, timeout_s: float, gives_way: bool) -> list[Any]:
        while b"\n" not in self._unread:
            self._await(descriptor, timeout_s, gives_way)
            if not (data := os.read(descriptor, 65536)):
                self._end(0.0)
                raise LinkError("its driver process has ended")
            self._unread += data
        line, _, self._unread = self._unread.partition(b"\n")
        return json.loads(line)

    def _await(self, descriptor: int, timeout_s: float, gives_way: bool) -> None:
        """Waits for the child to write. A call that `gives_way` is cut short for an urgent stop.

        A signal makes Hamlib's wait on a serial port fail, and leaves the port open. Ending the
        child is the last resort there, because opening the port again resets many controllers.
        """
        poller = select.poll()  # select cannot take the high descriptors of a large flowgraph
        poller.register(descriptor, select.POLLIN)
        began = time.monotonic()
        waited_s = 0.0
        signals_left = _MOST_SIGNALS if self._connection.model else 0
        # The time is read before each poll and judged after it. Otherwise a suspension of this
        # process would count as the child's silence, although its answer is in the pipe.
        while not poller.poll(50):
            if waited_s > timeout_s:
                self._end(0.0)
                raise SilenceError(f"no answer within {timeout_s:g} s")
            if gives_way and waited_s > _DRAGS_ON_S and self.urgent():
                if not (signals_left and self._child):
                    self._end(0.0)
                    raise AbandonedError("a call was abandoned for a stop")
                signals_left -= 1
                self._was_cut_short = True
                self._child.send_signal(CUT_SHORT_SIGNAL)
            waited_s = time.monotonic() - began

    def close(self, stopped: bool = False) -> None:
        """The child stops the motors as it goes. If it is dead, a new one is started to do so."""
        if self._child and self._child.poll() is not None:
            self._end(0.0)
        if stopped and self._child:
            with contextlib.suppress(LinkError):
                self._call("disarm", (), TIMEOUT_S)
        elif self._child is None and self._ever_opened and self._stop_at_exit:
            with contextlib.suppress(LinkError):
                self._child = self._spawn()
        grace_s = 2 * self._longest_call_s
        if self._stop_at_exit:
            grace_s = max(grace_s, self._longest_stop_s)
        self._end(grace_s if self._ever_opened else 1.0)
        self._ever_opened = False

    def kill(self) -> None:
        """Ends the child without its last stop. The next `open` starts another."""
        if self._child:
            self._child.kill()
        self._end(1.0)

    def disown(self) -> None:
        """Leaves a device that is now another program's, so that not even `close` stops it."""
        self.kill()
        self._ever_opened = False

    def _end(self, grace_s: float) -> None:
        child, self._child = self._child, None
        self._unread = b""
        if child is None or child.stdin is None:
            return
        with child:
            with contextlib.suppress(BrokenPipeError):
                child.stdin.close()
            try:
                child.wait(grace_s)
            except subprocess.TimeoutExpired:
                child.kill()
