# SPDX-License-Identifier: GPL-3.0-or-later
"""Delivers a platform's updates as they happen, live or from a log replayed in time."""

import os
import time
from collections import Counter
from collections.abc import Callable

from ...geometry.pointing import Status
from ...inputs.errors import plain
from ...settings.clock import Clock
from ..errors import LinkError
from ..link import Link
from .decoder import Decoder
from .logs import Log, read_log
from .sensor import SensorSettings, Update
from .streams import Stream, make_stream

_SILENT_S = 5.0
_COUNT_EVERY_S = 10.0
_LONGEST_LINE = 20_000
_LONGEST_REPLAY_GAP_S = 10.0
_MOST_DISORDER_S = 2.5

Report = Callable[[Status], None]
Publish = Callable[[Update], None]


def make_link(
    source: str,
    settings: SensorSettings,
    clock: Clock,
    repeat: bool,
    report: Report,
    publish: Publish,
) -> Link:
    name = f"the platform source {plain(source)}"
    if stream := make_stream(source, settings.baud):
        return LiveLink(name, stream, settings, clock, report, publish)
    log = read_log(source, settings, lambda text: report(Status("warning", text, fault=True)))
    return ReplayLink(name, log, clock, repeat, report, publish)


def summary(counts: Counter[str], first_fault: str) -> str:
    text = f"{counts['used']} used, {counts['bad']} bad or void, {counts['ignored']} of no use"
    return text + (f"; the first bad one: {first_fault}" if first_fault else "")


class LiveLink(Link):
    """Updates are dated on arrival: most heading sentences have no time of their own."""

    def __init__(
        self,
        name: str,
        stream: Stream,
        settings: SensorSettings,
        clock: Clock,
        report: Report,
        publish: Publish,
    ) -> None:
        super().__init__(name, report)
        self._stream, self._clock, self._publish = stream, clock, publish
        self._latency_s = settings.latency_s
        self.decoder = Decoder(settings, report=report)
        self._partial = b""
        self._heard_at = self._counted_at = 0.0

    def connect(self) -> None:
        self._stream.close()
        try:
            self._stream.open()
        except (OSError, ValueError) as error:
            raise LinkError(f"cannot open it: {_cause(error)}") from None
        self._partial, self._heard_at = b"", time.monotonic()

    def cycle(self) -> None:
        try:
            data = self._partial + self._stream.read()
        except OSError as error:
            raise LinkError(_cause(error)) from None
        *lines, partial = data.replace(b"\r", b"\n").split(b"\n")
        self._partial = partial[-_LONGEST_LINE:]
        counts, now = self.decoder.counts, time.monotonic()
        for line in lines:
            dated = self._clock.now() - self._latency_s
            for update in self.decoder.decode(
                line[:_LONGEST_LINE].decode("ascii", "replace"), dated
            ):
                self._heard_at = now
                self.proven()
                self._publish(update)
        if now - self._heard_at > _SILENT_S:
            hint = f" ({summary(counts, self.decoder.first_fault)})" if counts.total() else ""
            if not counts["used"] and (seen := self.decoder.seen()):
                hint += f"; {seen}"
            raise LinkError(f"no position or attitude for {_SILENT_S:g} s{hint}")
        if now - self._counted_at > _COUNT_EVERY_S and self._heard_at == now:
            self._counted_at = now
            self.report(Status("reading", f"reading {self.name}", figures=dict(counts)))

    def close(self) -> None:
        self._stream.close()


def _cause(error: Exception) -> str:
    code = getattr(error, "errno", None)
    return os.strerror(code) if code and code > 0 else plain(error)


class ReplayLink(Link):
    """The log's first update is dated now on the station's clock, and the rest keep their pace."""

    def __init__(
        self, name: str, log: Log, clock: Clock, repeat: bool, report: Report, publish: Publish
    ) -> None:
        super().__init__(name, report)
        self._log, self._clock, self._repeat, self._publish = log, clock, repeat, publish
        self._next = 0
        self._due = self._latest = 0.0  # on the station's clock, and on the log's

    def connect(self) -> None:
        self._due = self._clock.now()
        counts, fault = self._log.counts, self._log.first_fault
        text = f"replaying {self.name}: {summary(counts, fault)}"
        self.report(Status("reading", text, figures=dict(counts)))

    def cycle(self) -> None:
        updates = self._log.updates
        if self._next == len(updates):
            self.wake.wait()
            self.wake.clear()
            return
        wait_s = self._due - self._clock.now()
        if abs(wait_s) > 2 * _LONGEST_REPLAY_GAP_S * max(self._clock.speed, 1.0):
            self._due -= wait_s  # the clock has been set
        elif wait_s > 0:
            self.wake.wait(wait_s / self._clock.speed)
            self.wake.clear()
            return
        update = updates[self._next]
        self._publish({**update, "time": self._due})
        # Sentences of one second are not all in order, and that second must pass only once.
        if not (self._next and 0 < self._latest - update["time"] < _MOST_DISORDER_S):
            self._latest = update["time"]
        self._next += 1
        if self._next < len(updates):
            # A second receiver or a restart can make a log's time jump either way.
            gap_s = updates[self._next]["time"] - self._latest
            self._due += min(max(gap_s, 0.0), _LONGEST_REPLAY_GAP_S)
        elif self._repeat:
            mean_gap_s = (update["time"] - updates[0]["time"]) / max(len(updates) - 1, 1)
            self._next, self._due = 0, self._due + min(max(mean_gap_s, 0.01), 1.0)
        else:
            self.report(Status("ended", f"{self.name} has ended"))

    def close(self) -> None:
        pass
