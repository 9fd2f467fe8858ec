# SPDX-License-Identifier: GPL-3.0-or-later
"""From lines of NMEA or gpsd to `platform` updates: dates them and picks among sources."""

import contextlib
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from ...geometry.earth import DAY_S
from ...inputs.errors import InputError, plain
from ...inputs.times import unix_time
from .sensor import Mounting, SensorSettings, Update
from .sentences import Report, parse_gpsd, parse_sentence

_SENTENCE = re.compile(r"\$[A-Za-z0-9]{4,6},[^$!*]*(\*[0-9A-Fa-f]{2}|\*[^$!]*)?")
_STAMP = re.compile(
    r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?"
    r"|(?<!\d)\d{10}(\d{3}|\.\d+)?(?!\d)"
)
_SILENT_S = 5.0
_SILENT_REPORTS = 500  # for a log with no times in it
_COURSE, _MAGNETIC, _CORRECTED_MAGNETIC, _TRUE = range(4)  # headings, worst first


@dataclass
class _Holder:
    source: object
    rank: int
    time: float
    count: int
    sightings: int = 1


class Decoder:
    def __init__(self, settings: SensorSettings, warn: Callable[[str], None]) -> None:
        self._settings, self._warn = settings, warn
        self._mounting = Mounting(settings)
        self.counts: Counter[str] = Counter(used=0, bad=0, ignored=0)
        self.first_fault = ""
        self.time: float | None = None  # from midnight of day 0 until a date has been seen
        self.date_shift_s: float | None = None  # what the first date added to `time`
        self.was_timed = False  # whether the last line brought a time of its own
        self._variation_deg = settings.variation_deg
        self._holders: dict[object, _Holder] = {}
        self._checksummed: set[str] = set()
        self._warned_of_variation = False

    def decode(self, line: str, now: float | None = None) -> list[Update]:
        """`now` dates a live line; a logged one takes its time from the log."""
        line = line.strip()
        self.was_timed = False
        if not line or line.startswith("#"):
            return []
        matches = [] if line.startswith("{") else list(_SENTENCE.finditer(line))
        if not matches and not line.startswith("{"):
            self._count("ignored" if "!" in line else "bad", f"not a sentence: {line}")
            return []
        stamp = now if now is not None or not matches else _stamp(line[: matches[0].start()])
        updates = []
        for text in [match[0] for match in matches] or [line]:
            try:
                report = self._parse(text)
            except ValueError as error:
                self._count("bad", f"{error}: {text}")
                continue
            if report:
                self._keep_time(report, stamp)
            if report and (update := self._update(report)):
                updates.append(self._mounting.corrected(update))
                self._count("used")
            else:
                self._count("ignored")
        return updates

    def _count(self, outcome: str, fault: str = "") -> None:
        self.counts[outcome] += 1
        if outcome == "bad" and not self.first_fault:
            self.first_fault = plain(fault, 120)

    def _parse(self, text: str) -> Report | None:
        if text.startswith("{"):
            return parse_gpsd(text)
        name = text[:6]
        if "*" not in text and name in self._checksummed:
            raise ValueError("the sentence is cut short")
        report = parse_sentence(text)
        if report and "*" in text:
            self._checksummed.add(name)
        return report

    def _keep_time(self, report: Report, stamp: float | None) -> None:
        if stamp is not None:
            self.time, self.was_timed = stamp, True
            self.date_shift_s = self.date_shift_s or 0.0
        elif report.time_of_day_s is not None and self._holds(("time", report.kind), report.talker):
            time = report.time_of_day_s
            if self.time is not None:  # on the nearest day, which crosses midnight rightly
                time += DAY_S * round((self.time - time) / DAY_S)
            if report.date is not None:
                if self.date_shift_s is None:
                    self.date_shift_s = report.date + report.time_of_day_s - time
                time = report.date + report.time_of_day_s
            self.time, self.was_timed = time, True

    def _holds(self, quantity: object, source: object, rank: int = 0) -> bool:
        """A source that keeps reporting shuts out its rivals, unless they rank higher."""
        holder, time, count = self._holders.get(quantity), self.time or 0.0, self.counts.total()
        if holder and holder.source == source:
            holder.time, holder.count, holder.sightings = time, count, holder.sightings + 1
            return True
        if (
            holder
            and rank <= holder.rank
            and abs(time - holder.time) < _SILENT_S
            and count - holder.count < _SILENT_REPORTS
        ):
            return holder.sightings < 2
        self._holders[quantity] = _Holder(source, rank, time, count)
        return True

    def _update(self, report: Report) -> Update:
        values = report.values
        if self._settings.variation_deg is None or report.kind == "HDG":
            self._variation_deg = values.get("variation", self._variation_deg)
        heading, rank = self._heading(report)
        update = {k: v for k, v in values.items() if k in ("lat", "lon", "alt_m", "pitch", "roll")}
        if heading is not None:
            update["heading"] = heading
        update = {k: v for k, v in update.items() if self._holds((k, report.kind), report.talker)}
        if "heading" in update and not self._holds("heading", rank, rank):
            del update["heading"]
        return update and {"time": self.time or 0.0, **update}

    def _heading(self, report: Report) -> tuple[float | None, int]:
        values = report.values
        if "heading" in values:
            return values["heading"], _TRUE
        if "magnetic" in values:
            if self._variation_deg is not None:
                rank = _CORRECTED_MAGNETIC if report.kind == "HDG" else _MAGNETIC
                return values["magnetic"] + self._variation_deg, rank
            if not self._warned_of_variation:
                self._warned_of_variation = True
                self._warn(
                    "a magnetic heading is not used until the variation is known: "
                    "set it (--variation), or send HDG or RMC with it"
                )
        least_m_s = self._settings.least_course_speed_m_s
        if least_m_s is not None and values.get("speed", -1.0) >= least_m_s:
            return values.get("course"), _COURSE
        return None, _COURSE


def _stamp(prefix: str) -> float | None:
    """The time that a logger wrote before the sentence."""
    if match := _STAMP.search(prefix):
        with contextlib.suppress(InputError):
            return unix_time(
                int(match[0]) / 1000 if re.fullmatch(r"\d{13}", match[0]) else match[0]
            )
    return None
