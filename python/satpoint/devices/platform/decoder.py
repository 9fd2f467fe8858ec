# SPDX-License-Identifier: GPL-3.0-or-later
"""From lines of NMEA or gpsd to dated `platform` updates."""

import contextlib
import re
from collections import Counter
from collections.abc import Callable, Iterable

from ...geometry.earth import DAY_S
from ...geometry.pointing import Status
from ...inputs.errors import InputError, log, plain
from ...inputs.times import unix_time
from .gpsd import parse_gpsd
from .report import QUANTITIES, Report
from .sensor import Mounting, SensorSettings, Update
from .sentences import READERS, parse_sentence
from .sources import Sources
from .stopwatch import Stopwatch
from .validity import GpsdEcho, Inertial, Seapath
from .variation import Variation

_SENTENCE = re.compile(
    r"\$VN[A-Z]{3},[^$!*]*\*[0-9A-Fa-f]{4}\b"  # VectorNav's, with a CRC
    r"|\$[A-Za-z0-9]{4,6},[^$!*]*(\*[0-9A-Fa-f]{2}|\*[^$!]*)?"
)
_STAMP = re.compile(
    r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?"
    r"|(?<!\d)\d{10}(\d{3}|\.\d+)?(?!\d)"
)
_MOST_NAMES = 30
_MOST_LAG_S = 2.0  # of one sentence behind another; a longer step back is a new start
_PUBLISHED = {**QUANTITIES, "heading": ("heading",), "date": ()}


class Decoder:
    """Live, `report` hears of every change. For a log, `warn` hears of each fault once."""

    def __init__(
        self,
        settings: SensorSettings,
        warn: Callable[[str], None] = log.warning,
        report: Callable[[Status], None] | None = None,
    ) -> None:
        self._settings, self._mounting = settings, Mounting(settings)
        tell = report or _each_once(warn)
        self.counts: Counter[str] = Counter(used=0, bad=0, ignored=0)
        self.first_fault = ""
        self.time: float | None = None  # from midnight of day 0 until a date has been seen
        self.date_shift_s: float | None = None  # what the first date added to `time`
        self.was_timed = False  # whether the last line brought a time of its own
        self._names: dict[str, None] = {}  # of the sentences seen, in order
        self._checksummed: set[str] = set()
        self._inertial = Inertial(settings.imu_ok, lambda text: tell(Status("note", text)))
        self._seapath, self._echo = Seapath(), GpsdEcho()
        self._stopwatch, self._sources = Stopwatch(), Sources(tell)
        self._variation = Variation(settings, tell)

    def look_ahead(self, lines: Iterable[str]) -> None:
        """Finds a log's first position and date, for the magnetic headings that come before."""
        scout = Decoder(SensorSettings(variation_deg=0.0), report=lambda _: None)
        known, found = self._variation, scout._variation
        for line in lines:
            scout.decode(line)
            known.position, known.date = known.position or found.position, known.date or found.date
            if known.position and known.date:
                break

    def seen(self) -> str:
        """What to say when nothing was of use."""
        if not self._names:
            return ""
        text = f"it has {' '.join(self._names)}"
        if not any(name in READERS or name[2:] in READERS for name in self._names):
            text += f", and we read {' '.join(READERS)} and gpsd's TPV and ATT"
        return text

    def decode(self, line: str, now: float | None = None) -> list[Update]:
        """`now` dates a live line; a logged one takes its time from the log."""
        line = line.strip()
        self.was_timed = False
        if not line or line.startswith("#"):
            return []
        matches = [] if line.startswith("{") else list(_SENTENCE.finditer(line))
        if not matches and not line.startswith("{"):
            if encapsulated := re.search(r"!([A-Z]{5}),", line):
                self._see(encapsulated[1])
            self._count("ignored" if "!" in line else "bad", f"not a sentence: {line}")
            return []
        stamp = now if now is not None or not matches else _stamp(line[: matches[0].start()])
        updates = []
        for text in [match[0] for match in matches] or [line]:
            try:
                report = self._parse(text)
            except ValueError as error:
                self._count("bad", f"{error}: {text}")
                if matches:
                    self._see(text[1:].partition(",")[0].upper())
                continue
            self._see(report.name)
            if update := self._update(report, stamp):
                updates.append(self._mounting.corrected(update))
                self._count("used")
            elif report.void:
                self._count("bad", f"{next(iter(report.void.values()))}: {text}")
            else:
                self._count("ignored")
        return updates

    def _see(self, name: str) -> None:
        if name not in self._names and len(self._names) < _MOST_NAMES:
            self._names[plain(name)] = None

    def _count(self, outcome: str, fault: str = "") -> None:
        self.counts[outcome] += 1
        if outcome == "bad" and not self.first_fault:
            self.first_fault = plain(fault, 160)

    def _parse(self, text: str) -> Report:
        if text.startswith("{"):
            report = parse_gpsd(text)
        elif "*" not in text and text[:6] in self._checksummed:
            raise ValueError("the sentence is cut short")
        else:
            report = parse_sentence(text)
            if report.kind in READERS and "*" in text:
                self._checksummed.add(text[:6])
        self._echo.judge(report)
        self._inertial.judge(report)
        self._seapath.judge(report)
        return report

    def _update(self, report: Report, stamp: float | None) -> Update:
        if not (report.values or report.void or report.time_of_day_s is not None):
            return {}
        if stamp is None:
            self._stopwatch.hear(report.name, None if report.void else report.time_of_day_s)
        else:
            self._stopwatch.hear("", stamp)
            self._set_time(stamp, 0.0)
        elapsed_s = self._stopwatch.elapsed_s
        self._variation.hear(report, elapsed_s)
        values = dict(report.values)
        if (heading := self._heading(report, elapsed_s)) is not None:
            values["heading"] = heading
        offered = [name for name, keys in QUANTITIES.items() if keys[0] in values]
        offered += ["date"] * (report.kind == "ZDA" or report.date is not None)
        chosen = self._sources.chosen(report, offered, elapsed_s)
        if stamp is None and chosen:  # a source that is not believed does not set the time either
            self._keep_time(report)
        update = {key: values[key] for name in chosen for key in _PUBLISHED[name] if key in values}
        if "lat" in update and "lon" in update:
            self._variation.position = update["lat"], update["lon"]
        return update and {"time": self.time or 0.0, **update}

    def _keep_time(self, report: Report) -> None:
        if report.time_of_day_s is None:
            return
        time = report.time_of_day_s
        if self.time is not None:  # on the nearest day, which crosses midnight rightly
            time += DAY_S * round((self.time - time) / DAY_S)
        if report.date is None:
            self._set_time(time, None)
        else:
            dated = report.date + report.time_of_day_s
            self._set_time(dated, dated - time)

    def _set_time(self, time: float, date_shift_s: float | None) -> None:
        lags = self.time is not None and 0 < self.time - time <= _MOST_LAG_S
        self.time, self.was_timed = self.time if lags else time, True
        if self.date_shift_s is None:
            self.date_shift_s = date_shift_s
        if self.date_shift_s is not None:
            self._variation.date = time

    def _heading(self, report: Report, elapsed_s: float) -> float | None:
        values = report.values
        if "heading" in values:
            return values["heading"]
        if "magnetic" in values:
            east_deg = self._variation.east_deg(elapsed_s)
            return None if east_deg is None else values["magnetic"] + east_deg
        least_m_s = self._settings.least_course_speed_m_s
        if least_m_s is not None and values.get("speed", -1.0) >= least_m_s:
            return values.get("course")
        return None


def _each_once(warn: Callable[[str], None]) -> Callable[[Status], None]:
    """A log is read in a moment, so what comes and goes in it is no news."""
    said: set[str] = set()

    def tell(status: Status) -> None:
        if status.text not in said and status.state != "cleared":
            said.add(status.text)
            (warn if status.fault else log.info)(status.text)

    return tell


def _stamp(prefix: str) -> float | None:
    """The time that a logger wrote before the sentence."""
    if match := _STAMP.search(prefix):
        with contextlib.suppress(InputError):
            return unix_time(
                int(match[0]) / 1000 if re.fullmatch(r"\d{13}", match[0]) else match[0]
            )
    return None
