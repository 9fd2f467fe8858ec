# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes recordings on a thread of its own, so that no disk holds up a flowgraph."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..geometry.angles import Array
from ..geometry.pointing import Status
from ..geometry.standing_warnings import StandingWarnings
from ..inputs.errors import InputError, plain
from .pass_file import PassFile
from .sigmf_format import Stream
from .takes import Take

MOST_WAITING_BYTES = 128 * 2**20
_DESCRIBE_EVERY_S = 5.0
_IDLE_S = 0.2


class Writer:
    """A pass that the disk fails is given up. The warning stands until one is recorded whole."""

    def __init__(self, folder: Path, stream: Stream, report: Callable[[Status], None]) -> None:
        self._folder, self._stream, self._report = folder, stream, report
        self._warnings = StandingWarnings(report)
        self._troubles: set[str] = set()  # the kinds that have been told
        self._work: queue.SimpleQueue[tuple[Take, float, float, Array | None]] = queue.SimpleQueue()
        self._put_bytes = self._taken_bytes = 0  # each has one thread that changes it
        self._file: PassFile | None = None
        self._failed: Take | None = None
        self._gappy: Take | None = None
        self._described = (0.0, 0)  # when, and how many samples it had

    def put(self, take: Take, first_time: float, rate: float, samples: Array) -> None:
        if self._put_bytes - self._taken_bytes > MOST_WAITING_BYTES:
            self._gappy = take
            self._complain("slow", "the disk is too slow, so the recording has gaps")
        else:
            self._put_bytes += samples.nbytes
            self._work.put((take, first_time, rate, samples.copy()))

    def finish(self, take: Take) -> None:
        self._work.put((take, 0.0, 0.0, None))

    def _complain(self, kind: str, text: str) -> None:
        if kind not in self._troubles:
            self._troubles.add(kind)
            self._warnings.set("disk", text)

    def run(self, stopping: threading.Event) -> None:
        """Ends once everything is written. The file stays open, for a flowgraph that goes on."""
        while not (stopping.is_set() and self._work.empty()):
            try:
                take, first_time, rate, samples = self._work.get(timeout=_IDLE_S)
            except queue.Empty:
                self._guarded(self._keep_described, 1.0)
                continue
            self._taken_bytes += 0 if samples is None else samples.nbytes
            if take is not self._failed:
                self._guarded(self._write, take, first_time, rate, samples)
        self._guarded(self._keep_described, 0.0)

    def _guarded(self, step: Callable[..., None], *arguments: object) -> None:
        try:
            step(*arguments)
        except InputError as error:
            self._complain("failed", f"{error}; the rest of this pass is not recorded")
            if file := self._file:
                self._failed, self._file = file.take, None
                with contextlib.suppress(InputError):
                    file.close()

    def _write(self, take: Take, first_time: float, rate: float, samples: Array | None) -> None:
        if self._file and (samples is None) == (self._file.take is take):
            self._close(self._file)
        if samples is None:
            return
        if self._file and self._file.samp_rate != rate:
            self._close(self._file)
        if self._file is None:
            stream = replace(self._stream, samp_rate=rate)
            self._failed = take  # until it is open
            self._file, self._failed = PassFile(self._folder, stream, take, first_time), None
            self._file.describe()
            self._described = (time.monotonic(), 0)
            self._say("recording", f"recording {take.target} in", self._file)
        self._file.append(first_time, samples)
        self._keep_described(_DESCRIBE_EVERY_S)

    def _keep_described(self, every_s: float) -> None:
        file, (when, samples) = self._file, self._described
        if file and file.samples != samples and time.monotonic() - when >= every_s:
            self._described = (time.monotonic(), file.samples)
            file.describe()

    def _close(self, file: PassFile) -> None:
        self._file = None
        file.close()
        self._say("saved", f"saved {file.samples / file.samp_rate:.0f} s in", file)
        if file.take is not self._gappy:
            self._troubles.clear()
            self._warnings.set("disk", "")

    def _say(self, state: str, words: str, file: PassFile) -> None:
        figures = {"file": str(file.path), "target": file.take.target}
        self._report(Status(state, f"{words} {plain(file.path, 200)}", figures=dict(figures)))
