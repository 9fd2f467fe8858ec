# SPDX-License-Identifier: GPL-3.0-or-later
"""A rotator together with its clock, real or simulated, and a trace of all that passes."""

import contextlib
import csv
import threading
import time
from collections.abc import Callable
from typing import NamedTuple, TextIO

from ..inputs.errors import plain
from ..mount.mount import Angles
from ..simulation.rotator import SimulatedRotator
from .errors import LinkError, RefusedError
from .rotator import Rotator

TRACE_VERSION = 1


class Call(NamedTuple):
    began_s: float
    ended_s: float
    kind: str  # "read", "move" or "stop"
    angles: Angles | None
    error: str


class Probe:
    """Times are seconds since it was made. A subclass supplies the clock."""

    def __init__(self, device: Rotator | SimulatedRotator) -> None:
        self.device = device
        self.calls: list[Call] = []
        self.interrupted = threading.Event()

    def now_s(self) -> float:
        raise NotImplementedError

    def wait(self, seconds: float) -> None:
        raise NotImplementedError

    def reopen(self) -> None:
        """Tries to mend a link that keeps failing."""

    def read(self) -> Angles | None:
        return self._call("read", self.device.read)

    def move(self, goal: Angles) -> None:
        self._call("move", lambda: self.device.move(*goal), goal)

    def stop(self) -> bool:
        """Returns whether the controller answered."""
        answers = []
        self._call("stop", lambda: answers.append(self.device.stop()))
        return answers != [False]

    def _perform(self, kind: str, action: Callable[[], Angles | None]) -> Angles | None:
        return action()

    def _call(
        self, kind: str, action: Callable[[], Angles | None], goal: Angles | None = None
    ) -> Angles | None:
        began_s, answer, failure = self.now_s(), None, ""
        try:
            answer = self._perform(kind, action)
            return answer
        except (LinkError, RefusedError) as error:
            failure = plain(error, 200) or "failed"
            raise
        finally:
            self.calls.append(Call(began_s, self.now_s(), kind, goal or answer, failure))

    def write_trace(self, file: TextIO, notes: list[str]) -> None:
        file.write(f"# satpoint measure trace, version {TRACE_VERSION}\n")
        file.writelines(f"# {plain(note, 400)}\n" for note in notes)
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(("began_s", "ended_s", "call", "az_deg", "el_deg", "error"))
        for began_s, ended_s, kind, angles, error in self.calls:
            writer.writerow(
                (f"{began_s:.3f}", f"{ended_s:.3f}", kind, *(angles or ("", "")), error)
            )


class HardwareProbe(Probe):
    device: Rotator

    def __init__(self, device: Rotator) -> None:
        super().__init__(device)
        self._began_s = time.monotonic()

    def now_s(self) -> float:
        return time.monotonic() - self._began_s

    def wait(self, seconds: float) -> None:
        self.interrupted.wait(max(seconds, 0.0))

    def reopen(self) -> None:
        with contextlib.suppress(LinkError):
            self.device.open()


class SimulatedProbe(Probe):
    device: SimulatedRotator

    def now_s(self) -> float:
        return self.device.elapsed_s

    def wait(self, seconds: float) -> None:
        self.device.advance(max(seconds, 0.0))

    def _perform(self, kind: str, action: Callable[[], Angles | None]) -> Angles | None:
        flaws = self.device.flaws
        self.wait(flaws.read_call_s if kind == "read" else 0.0)
        answer = action()
        self.wait(0.0 if kind == "read" else flaws.move_call_s)
        return answer
