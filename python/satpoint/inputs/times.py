# SPDX-License-Identifier: GPL-3.0-or-later
"""Typed times, and how times are shown. UNIX seconds, UTC, everywhere else."""

import calendar
import re
import time as system_time
from datetime import date, datetime, timedelta, timezone
from typing import Any

from .errors import InputError, plain
from .text import normalise
from .values import is_blank, number

TICKS_PER_S = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}

_LATEST = 7.2e9  # the year 2198
_EARLIEST = -4.2e8  # before Sputnik
_RECENT = 6.3e8  # 1990: from here to the latest, a count's size tells its unit
_YEAR_S = 3.2e7
_MONTHS = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY", "AUGUST"),
    *("SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)
_COUNT = re.compile(r"(\d{9,10}|\d{13}|\d{16}|\d{19})([.,]\d*)?|\d[.,]\d+E\+?(0?9|12|15|18)")
_DATE_AND_HOUR = re.compile(r"20\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-3])")
_WEEKDAY = re.compile(r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,? ")
_CLOCK_FIRST = re.compile(
    r"^(\d\d?:\d\d[\d:.]*(?: ?[AP]M)?(?: ?(?:UTC|GMT|Z)(?:[-+][\d:]+)?)?),? "
    r"(?!UTC|GMT|[AP]M|[-+])(.{6,})"
)
_YEAR_LAST = re.compile(
    r"^([A-Z]{3} \d\d?|\d\d? [A-Z]{3}) (\d\d:\d\d.*) (\d{4})$"
)  # as date(1) prints it
_SLASHED = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4}|\d\d)(?!\d)")
_NAME, _DAY, _YEAR = r"(?P<month>[A-Z]{3,9})\.?", r"(?P<day>\d\d?)", r"(?P<year>\d{4})"
_DATES = tuple(
    map(
        re.compile,
        (
            rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.]{_DAY}(?!\d)",
            rf"{_YEAR}[-/. ]{_NAME}[-/. ]{_DAY}(?!\d)",
            rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?=\D|$|\d{{4}}(\d\d)?(?!\d))",
            rf"{_YEAR}-(?P<ordinal>\d{{3}})(?!\d)",  # CCSDS allows the day of the year
            rf"{_YEAR}-?W(?P<week>\d\d)(-?(?P<day>\d))?",
            rf"{_DAY}\. ?(?P<month>\d\d?)\. ?{_YEAR}(?!\d)",
            rf"{_DAY}(ST|ND|RD|TH|\.)?[ /-]?{_NAME},?[ /-]?{_YEAR}(?!\d)",
            rf"{_NAME} {_DAY}(ST|ND|RD|TH)?,? {_YEAR}(?!\d)",
        ),
    )
)
_CLOCK = re.compile(
    r"(?P<lead>T|,? (?:AT )?|[_,/-]|)(?P<hour>\d\d?)"
    r"(?:(?P<mark>[:.H_]?|-(?=\d\d(?![:\d])))(?P<minute>\d\d)"
    r"(?:(?P=mark)(?P<second>\d\d(?:[.,]\d*|:\d{3})?))?)?"
    r"(?: ?(?P<half>[AP])\.?M\.?| UHR)?(?P<zone>.*)"
)
_ZONE = re.compile(
    r" ?\(?(?:UTC?|GMT|Z)? ?(?:([-+]) ?(1[0-4]|0?\d)(?::?([0-5]\d)(?::([0-5]\d))?)?"
    r"(?: UTC| [A-Z]{1,4}T| \(.*\)|\[.*\])?)?\)?"  # the zone's name may follow its offset
)


class _UnreadError(ValueError):
    """Holds the cause, as the end of a sentence about the text."""


def unix_time(
    value: Any, what: str = "time", day_first: bool | None = None, zone: str = ""
) -> float:
    """From a date and time, a datetime, or a UNIX count of seconds, ms, us or ns.

    `day_first` settles dates such as 4/5/2026. A time with no offset is in `zone`, or else UTC.
    """
    if isinstance(value, str):
        text = plain(normalise(value[:400]), 100).upper()
        if _DATE_AND_HOUR.fullmatch(text) and int(text) > system_time.time() + _YEAR_S:
            raise InputError(f"{what} '{text}' could be YYYYMMDDHH or UNIX seconds: add 00 or .0")
        if is_unix_count(text):
            value = number(text, what, comma_is_decimal=True)
        else:
            try:
                value = _moment(text, day_first, zone.upper())
            except (ValueError, OverflowError) as error:
                usual = "is not a date and time such as 2026-04-27T18:30:00Z"
                cause = error if isinstance(error, _UnreadError) else usual
                raise InputError(f"{what} '{plain(value)}' {cause}") from None
    if isinstance(value, date) and not isinstance(value, datetime):  # TOML has bare dates
        value = datetime(value.year, value.month, value.day)
    if not isinstance(value, datetime):
        count = number(value, what)
        return number(count / TICKS_PER_S[unix_unit(count) or "s"], what, _EARLIEST, _LATEST)
    seconds = (value if value.tzinfo else value.replace(tzinfo=timezone.utc)).timestamp()
    if not _EARLIEST <= seconds <= _LATEST:
        raise InputError(f"{what} is in the year {value.year}, outside 1957 to 2197")
    return seconds


def is_unix_count(text: str) -> bool:
    return bool(_COUNT.fullmatch(text.upper()))


def unix_unit(count: float) -> str | None:
    """The one unit in which a count since 1970 is a date of our era."""
    return next(
        (u for u, ticks in TICKS_PER_S.items() if _RECENT <= count / ticks <= _LATEST), None
    )


def is_day_first(text: str) -> bool | None:
    """What a date such as 27/4/2026 shows of its writer's habit, if anything."""
    found = _SLASHED.match(text)
    if not found or (int(found[1]) > 12) == (int(found[2]) > 12):
        return None
    return int(found[1]) > 12


def _moment(text: str, day_first: bool | None, zone: str) -> datetime:
    text = _YEAR_LAST.sub(r"\1 \3 \2", _WEEKDAY.sub("", _CLOCK_FIRST.sub(r"\2 \1", text)))
    day, rest = _date(text, day_first)
    seconds = 0.0
    if clock := _CLOCK.fullmatch(rest):
        seconds, rest = _seconds_of_day(clock), clock["zone"]
    midnight = datetime(day.year, day.month, day.day, tzinfo=_offset(rest or zone))
    return midnight + timedelta(seconds=seconds)


def _date(text: str, day_first: bool | None) -> tuple[date, str]:
    """And the text that follows it."""
    day_first = day_first if (shown := is_day_first(text)) is None else shown
    # Of the dates with a short year, only 4/27/26 cannot be year first.
    if (found := _SLASHED.match(text)) and (len(found[3]) == 4 or day_first is False):
        first, second, year = map(int, found.groups())
        if day_first is None and first != second:
            raise _UnreadError("could be day first or month first: write it as YYYY-MM-DD")
        if len(found[3]) == 2:
            year += 2000 if year < 57 else 1900  # as in a TLE
        day, month = (first, second) if day_first else (second, first)
        return date(year, month, day), text[found.end() :]
    for pattern in _DATES:
        if found := pattern.match(text):
            return _calendar_day(found.groupdict()), text[found.end() :]
    if re.match(r"\d\d?([-/.])\d\d?\1\d\d(?!\d)", text):
        raise _UnreadError("could be day first, month first or year first: write it as YYYY-MM-DD")
    if re.match(r"\d\d?:\d\d", text):
        _refuse_a_fraction(text)
        raise _UnreadError("has no date: write it as 2026-04-27T18:30:00Z")
    raise ValueError


def _calendar_day(parts: dict[str, str]) -> date:
    year = int(parts["year"])
    if "week" in parts:
        return date.fromisocalendar(year, int(parts["week"]), int(parts["day"] or 1))
    if "ordinal" in parts:
        if not 1 <= int(parts["ordinal"]) <= 365 + calendar.isleap(year):
            raise ValueError
        return date(year, 1, 1) + timedelta(int(parts["ordinal"]) - 1)
    month = parts["month"]
    if month.isdigit():
        return date(year, int(month), int(parts["day"]))
    return date(year, [name[: len(month)] for name in _MONTHS].index(month) + 1, int(parts["day"]))


def _refuse_a_fraction(clock: str) -> None:
    if re.match(r"\D{0,5}\d\d?:\d\d[.,]\d", clock):
        raise _UnreadError(
            "looks like minutes and seconds, as a spreadsheet shortens a time, so its hour is "
            "missing: write it as HH:MM:SS"
        )


def _seconds_of_day(clock: re.Match[str]) -> float:
    _refuse_a_fraction(clock[0])
    # After ISO's T, 18.30 is 18.3 hours; to everybody else it is half past six.
    decimal = clock["mark"] == "." and clock["lead"] == "T" and not clock["second"]
    if decimal or re.match(r"[.,]\d", clock["zone"]):
        raise _UnreadError("could have decimal hours or minutes: write its time as HH:MM:SS")
    if clock["mark"] == "-" and clock["lead"] == "T" and not clock["second"]:
        raise _UnreadError("could end in minutes or in an offset: write its time as HH:MM")
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float(re.sub("[,:]", ".", clock["second"] or "0"))
    if clock["half"]:
        if hour > 23 or (hour > 12 if clock["half"] == "A" else hour == 0):
            raise _UnreadError(f"has the hour {hour} with {clock['half']}M")
        hour = hour % 12 + 12 * (clock["half"] == "P")
    leap = minute == 59
    if minute > 59 or second >= 60 + leap or (hour > 23 and (hour, minute, second) != (24, 0, 0)):
        raise ValueError
    return 3600 * hour + 60 * minute + second


def _offset(zone: str) -> timezone:
    if not (found := _ZONE.fullmatch(zone)):
        if re.fullmatch(r" ?([A-Z]{1,4}T|MSK|MES?Z|LOCAL|[A-Z]+/[A-Z_]+)", zone):
            raise _UnreadError("names its time zone: give the offset instead, such as UTC+2")
        raise ValueError
    if not found[1]:
        return timezone.utc
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[1:])
    offset = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return timezone(-offset if found[1] == "-" else offset)


def is_now(value: Any) -> bool:
    return isinstance(value, str) and value.strip().casefold() == "now"


def start_time(value: Any) -> float | None:
    """UNIX seconds for a block's `start_time`, which may be `now`; None where it was left blank."""
    if is_now(value):
        return system_time.time()
    return None if is_blank(value) else unix_time(value, "start time")


def utc_text(time: float, form: str = "%Y-%m-%d %H:%M:%S") -> str:
    return datetime.fromtimestamp(round(time), timezone.utc).strftime(form)
