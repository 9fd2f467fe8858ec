# SPDX-License-Identifier: GPL-3.0-or-later
"""What every Python block needs so that no message and no device can harm the flowgraph."""

import functools
import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from gnuradio import gr

from ..devices.link import Link
from ..geometry.pointing import Status
from ..inputs.errors import InputError, log, log_to_stderr, plain
from . import log_writer, messages
from .complaints import Complaints
from .messages import Pmt

_FOLLOW_UP_S = 1.0
_LONGEST_SLEEP_MS = 5000
_MESSAGES_BETWEEN_COMMANDS = 1000  # a few milliseconds' worth

# The scheduler holds no reference to a Python block, and crashes if the last one goes.
_ALIVE: list[Any] = []


def handler(method: Callable[[Any, Pmt], None]) -> Callable[[Any, Pmt], None]:
    """For `on_PORT` methods. An exception that escaped would silently kill the block."""

    @functools.wraps(method)  # GNU Radio finds a handler by its name
    def guarded(self: "Block", message: Pmt) -> None:
        try:
            method(self, message)
        except Exception as error:
            self.complain(f"ignored a {method.__name__.removeprefix('on_')} message", error)

    return guarded


class Block(gr.basic_block):
    def __init__(
        self,
        name: str,
        inputs: Sequence[str] = (),
        outputs: Sequence[str] = (),
        stream_in: bool = False,
        stream_out: bool = False,
    ) -> None:
        super().__init__(name, [np.complex64] * stream_in, [np.complex64] * stream_out)
        _ALIVE.append(self)
        # The scheduler wakes a block four times a second, in case it is a source that has found
        # samples. A message wakes it anyway. GNU Radio may drop this setting.
        if not (stream_in or stream_out) and hasattr(self, "set_blkd_input_timer_value"):
            self.set_blkd_input_timer_value(_LONGEST_SLEEP_MS)
        self._label, self._has_status = name, "status" in outputs
        self._complaints, self._following_up = Complaints(), threading.Lock()
        self._logged: tuple[str, str] | None = None
        self._early_reports: list[Status] | None = []  # nothing is wired up until the start
        self.stopping = threading.Event()
        self._thread: threading.Thread | None = None
        for port in outputs:
            self.message_port_register_out(messages.symbol(port))
        for port in inputs:
            self.message_port_register_in(messages.symbol(port))
            self.set_msg_handler(messages.symbol(port), getattr(self, f"on_{port}"))
        if not log.hasHandlers():
            log_to_stderr()

    @property
    def speaker(self) -> str:
        """Who the log and the console say is speaking."""
        return self._label

    def publish(self, port: str, message: Pmt) -> None:
        self.message_port_pub(messages.symbol(port), message)

    def report(self, status: Status) -> None:
        if status.fault or (status.state, status.text) != self._logged:
            level = logging.WARNING if status.needs_attention else logging.INFO
            log_writer.write(level, f"{self.speaker}: {status.text}")
        self._logged = (status.state, status.text)
        self._publish_status(status)

    def _publish_status(self, status: Status) -> None:
        if self._early_reports is not None:
            self._early_reports.append(status)
        elif self._has_status:
            self.publish("status", messages.encode_status(status, self._label, self.speaker))

    def complain(self, what: str, error: Exception) -> None:
        """Limited by rate, so that a flood of bad messages cannot flood the log."""
        is_bug = not isinstance(error, InputError)
        cause = plain(repr(error) if is_bug else error, 300)
        if status := self._complaints.hear(what, cause, is_bug, time.monotonic()):
            self._report_complaints([status])
            if is_bug:
                log_writer.write(logging.ERROR, "this is a bug in gr-satpoint", error)
        if self._following_up.acquire(blocking=False):
            name = f"satpoint {self._label} complaints"
            threading.Thread(target=self._follow_up, name=name, daemon=True).start()

    def _follow_up(self) -> None:
        """What was held back is told even if nothing more comes."""
        while True:
            time.sleep(_FOLLOW_UP_S)
            self._report_complaints(self._complaints.due(time.monotonic()))
            self._following_up.release()  # first, or a complaint could come unseen in between
            if not (self._complaints.pending and self._following_up.acquire(blocking=False)):
                return

    def _report_complaints(self, statuses: list[Status]) -> None:
        for status in statuses:
            self.report(replace(status, figures=self.standing_figures()))

    def standing_figures(self) -> dict[str, float | str | bool]:
        """Keys that every status of this block carries."""
        return {}

    def newest_messages(self, port: str, first: Pmt, count: int = 8) -> list[Pmt]:
        """Empties a port's queue, which GNU Radio lets grow without bound. Newest first."""
        name = messages.symbol(port)
        newest = deque([first], maxlen=count)
        # Only those that wait now are taken, or a steady flood would never let this return.
        for index in range(1, self.nmsgs(name) + 1):
            newest.appendleft(self.delete_head_nowait(name))
            if index % _MESSAGES_BETWEEN_COMMANDS == 0:
                self.serve_commands()
        return list(newest)

    def serve_commands(self) -> None:
        """Called during a flood on another port, by which GNU Radio would let commands starve."""

    def use_newest(self, port: str, first: Pmt, use: Callable[[Pmt], None]) -> None:
        """Of the messages waiting, uses the newest that is sound."""
        for candidate in self.newest_messages(port, first):
            try:
                use(candidate)
                return
            except InputError as error:
                self.complain(f"ignored a {port} message", error)

    def background_work(self) -> Callable[[threading.Event], None] | None:
        """What to run on a thread of its own until the event is set."""
        return None

    def start(self) -> bool:
        early, self._early_reports = self._early_reports or [], None
        for status in early:
            self._publish_status(status)
        self.stopping = threading.Event()
        if work := self.background_work():
            self._thread = self.run_in_background(work)
        return True

    def run_in_background(
        self, work: Callable[[threading.Event], None], at_least_once: bool = False
    ) -> threading.Thread:
        def persist(stopping: threading.Event) -> None:
            owed = at_least_once
            while owed or not stopping.is_set():
                owed = False
                try:
                    work(stopping)
                except Exception as error:
                    self.complain("had to restart", error)
                    stopping.wait(1.0)

        name = f"satpoint {self._label}"
        thread = threading.Thread(target=persist, args=(self.stopping,), name=name, daemon=True)
        thread.start()
        return thread

    def wake(self) -> None:
        """Interrupts whatever the background work is waiting on."""

    def stop(self) -> bool:
        self.stopping.set()
        self.wake()
        if self._thread:
            self._thread.join()
            self._thread = None
        self._report_complaints(self._complaints.due(time.monotonic(), ending=True))
        return True


class LinkBlock(Block):
    """A block whose background work is a link to equipment."""

    link: Link

    def background_work(self) -> Callable[[threading.Event], None]:
        return self.link.run

    def wake(self) -> None:
        self.link.wake.set()
