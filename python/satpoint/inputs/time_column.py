# SPDX-License-Identifier: GPL-3.0-or-later
"""A table's times. The column shows what one cell cannot: the unit, and a date's order."""

import re
from itertools import pairwise
from statistics import median

from . import table_zone
from .errors import InputError, plain
from .header import Column
from .table import Row, Table
from .times import TICKS_PER_S, is_day_first, is_unix_count, unix_time, unix_unit
from .units import TIME, words
from .values import number

_NAMES = (
    *("time", "utc", "timestamp", "datetime", "time_s", "time_of_day", "unix_time", "unix"),
    *("mjd", "jd", "millis", "micros", "nanos", "t", "seconds", "epoch", "date"),
)
COLUMNS = {
    "time": Column(_NAMES, TIME),
    "date": Column(("date",), TIME),
    "zone": table_zone.COLUMN,
    "am_pm": Column(("am_pm", "meridiem")),
}

UNIX_EPOCH_DAY = {"mjd": 40587.0, "jd": 2440587.5}
_PACKED = re.compile(r"([01]?\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d+)?)")  # hhmmss
_SHORT_DATE = re.compile(r"\d{1,6}")  # 260427 is year first or day first
_YEAR_2000_MJD = 51544  # a spreadsheet's own count of days stays below it until 2041
_COUNT = re.compile(r"[-+]?\d[\d.,]{0,30}([eE][-+]?\d+)?")
_LONGEST_STEP_S, _USUAL_STEP_S, _SHORTEST_STEP_S = 100.0, 10.0, 2e-4  # of a platform's log
_SHORTEST_LOG_S = 10.0


def _could_be_days(count: float) -> bool:
    return 1e4 <= count < 1e5 or 2.4e6 < count < 2.5e6


class TimeColumn:
    def __init__(self, table: Table) -> None:
        self._table, layout = table, table.layout
        if words(layout.heading("time"))[:1] == ("date",):
            self._refuse_dates_without_their_times()
        dates = (row.cells.get(key, "") for row in table.rows for key in ("time", "date"))
        habits = set(map(is_day_first, dates)) - {None}
        self._day_first = habits.pop() if len(habits) == 1 else None
        self._zone = table_zone.TableZone(table)
        self._packed = self._is_packed()
        if self._packed:
            unsure = _SHORT_DATE.fullmatch(table.rows[0].cells.get("date", ""))
            without = ", without their dates, whose order is not sure" * bool(unsure)
            table.notes.append(f"{table.origin}: its times are read as hhmmss{without}")

    def _is_packed(self) -> bool:
        """As NMEA has them. A date shows it, or else the leap of 40 that ends a minute."""
        table = self._table
        texts = [text for row in table.rows if (text := row.cells.get("time"))]
        if table.unit("time") or not texts or not all(map(_PACKED.fullmatch, texts)):
            return False
        pairs = list(pairwise(map(float, texts)))
        usual = median([b - a for a, b in pairs] or [0.0])
        leaps = any(a // 100 < b // 100 and 0 < b - a - 40 <= 2 * usual < 40 for a, b in pairs)
        dated = "date" in table.layout.positions and all(len(t.split(".")[0]) == 6 for t in texts)
        return leaps or dated

    def _refuse_dates_without_their_times(self) -> None:
        if ":" in self._table.rows[0].cells.get("time", ""):
            return
        for heading in self._table.layout.unused:
            if {"time", "hour", "hours"} & set(words(heading)):
                raise InputError(
                    f"{self._table.origin}: the column '{plain(heading)}' is not understood; "
                    "name it time, with any offset as in 'time (UTC+2)'"
                )

    def unix_time(self, row: Row) -> float:
        text, unit = row.cells["time"], self._table.unit("time", row)
        if self._packed and (clock := _PACKED.fullmatch(text)):
            if _SHORT_DATE.fullmatch(row.cells.get("date") or "0"):
                return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
            text = ":".join(clock.groups())
        if unit and _COUNT.fullmatch(text):
            count = self._count(text) - UNIX_EPOCH_DAY.get(unit, 0.0)
            seconds = count / TICKS_PER_S[unit] if unit in TICKS_PER_S else count * TIME.sizes[unit]
            return number(seconds, f"time, in seconds from {unit},", -4.2e8, 7.2e9)
        if re.match(r"\d\d?(:|[.h]\d\d(\.\d\d)?$)", text) and row.cells.get("date"):
            text = f"{row.cells['date']} {text}"
        if half := row.cells.get("am_pm"):
            text += f" {half}"
        zone = "" if is_unix_count(text) else self._zone.of(row)
        return unix_time(text, "time", self._day_first, zone)

    @staticmethod
    def _count(text: str) -> float:
        return number(text, "time", comma_is_decimal=True)

    def _counts(self) -> list[float]:
        found = []
        for row in self._table.rows:
            if _COUNT.fullmatch(text := row.cells.get("time", "")):
                try:
                    found.append(self._count(text))
                except InputError:
                    continue  # named when its row is read
        return found

    def allow_days(self) -> None:
        """Numbers with no unit may be an MJD or a JD."""
        if self._packed or self._table.unit("time") or not (counts := self._counts()):
            return
        middle = median(counts)
        if 1e4 <= middle < _YEAR_2000_MJD:
            raise InputError(
                f"{self._table.origin}: time {middle:.0f} could be a spreadsheet's count of days: "
                "save it as a date, or head the column mjd, or time_s for seconds"
            )
        if _could_be_days(middle):
            self._table.assume("time", "mjd" if middle < 1e5 else "jd")

    def allow_elapsed(self) -> str:
        """Numbers may count from a sensor's start. Returns any doubt about their unit."""
        counts = self._counts()
        if self._packed or self._table.unit("time") or 2 * len(counts) < len(self._table.rows):
            return ""
        first = self._table.rows[0].cells.get("time", "")
        by_the_clock = self._table.layout.heading("date") and max(counts) < 24
        if re.fullmatch(r"\d\d?\.\d\d" if by_the_clock else r"20\d{12}", first):
            return ""  # 18.30, or 20260427183000
        step = median([b - a for a, b in pairwise(counts) if b > a] or [1.0])
        # As seconds, a count of days would be a log of a moment, at a rate that no sensor has.
        is_odd = round(step, 8) != round(step, 3)
        if is_odd and max(counts) - min(counts) < _SHORTEST_LOG_S:
            self.allow_days()
            if days := self._table.unit("time").upper():
                self._table.notes.append(
                    f"{self._table.origin}: its times are taken as {days}; if they are seconds, "
                    "head them time_s"
                )
                return ""
        unit = dated = unix_unit(median(counts))
        if unit is None and step >= _LONGEST_STEP_S:
            unit = next((u for u, n in TICKS_PER_S.items() if step / n < _USUAL_STEP_S), "ns")
        elif unit is None:  # a UNIX count of ms from before 1990 is the only other so large
            unit = "s" if median(counts) < 1e11 else "ms"
        self._table.assume("time", unit)
        step_s = step / TICKS_PER_S[unit]
        if dated and (step_s < 6 * _LONGEST_STEP_S or "e" in first.lower()):
            return ""
        if not dated and (date := self._table.layout.heading("date")):
            return f"its times are taken as a count of {unit}, and '{plain(date)}' is not used"
        if is_odd and step < 1 and _could_be_days(median(counts)):
            return "its times are taken as s, though they could be a count of days, such as mjd"
        if unit == "s" and _SHORTEST_STEP_S <= step_s < _USUAL_STEP_S:
            return ""
        return (
            f"its times have no unit, and are taken as {unit}, which puts rows {step_s:g} s apart"
        )

    def lost_digits(self, times: list[float]) -> str:
        """A complaint, if the times no longer tell the rows apart."""
        distinct = len(set(times))
        shortened = re.search(r"\d[eE]\+?\d", self._table.rows[0].cells.get("time", ""))
        if distinct == len(times) or (distinct > 1 and not shortened):
            return ""
        share = "all have one time" if distinct == 1 else f"have only {distinct} times"
        cause = ": a spreadsheet has rounded them, so use the original file" if shortened else ""
        return f"its {len(times)} rows {share}{cause}"
