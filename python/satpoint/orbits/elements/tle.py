# SPDX-License-Identifier: GPL-3.0-or-later
"""Two-line element sets, wherever they stand in a text.

The sgp4 package's own reader accepts wrong checksums and garbage, so fields are read here.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timezone
from functools import cache

from ...inputs.errors import InputError, plain
from .element_set import Damage, ElementSet, Record, require_sgp4_type

_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"
_NUMBER = r"[A-HJ-NP-Z]\d{4}|\d{1,5}"
_START = re.compile(rf"([12]) +({_NUMBER})(?:[A-Z]?$|[A-Z]? +(?=[\d.]|$)|[UCS] )", re.A)
_GPREDICT_KEY = re.compile(r"(\w+)\s*=\s*(.*)")
# For lines that were joined, with anything or nothing between them.
_JOINED_FIRST = re.compile(rf"1 {{1,5}}(?:{_NUMBER})[A-Z ] .{{0,15}}?\d\.\d{{8}} ", re.A)
_JOINED_SECOND = re.compile(
    rf"2 {{1,5}}(?:{_NUMBER}) {{1,3}}\d{{1,3}}\.\d{{4}} "
    r"(?:.{25,42}?\d\.\d{8}(?:\d{6}| \d{5}|  \d{4}|   \d{3}| {4}\d\d| {5}\d| \d{1,4}))?",
    re.A,
)
_JOINTS = " \t,;|\"'"
_LONGEST_SINGLE = 100
_CHECKSUM_WORTH = bytes(b - 48 if 48 <= b <= 57 else b == ord("-") for b in range(256))
_POINT_COLUMNS = {"1": (23,), "2": (11, 20, 37, 46, 54)}
_DATA_COLUMNS = {"1": 61, "2": 63}
_DECIMAL = re.compile(r" *[-+]? *\d*\.\d+ *", re.A)
_EXPONENTIAL = re.compile(r"([-+ 0])([ \d]{5})([-+ 0]\d)", re.A)
# A web page runs spaces together; these put the fields back in their columns.
_COLLAPSED = {
    "1": (
        re.compile(
            rf"1 ({_NUMBER})(\w) (?:(\S{{1,8}}) )?(\d{{5}}\.\d{{8}}) (\S{{9,10}}) "
            r"(\S{7,8}) (\S{7,8}) (\d) (\d{1,5})"
        ),
        "1 {:>5}{} {:8} {} {:>10} {:>8} {:>8} {} {:>5}",
    ),
    "2": (
        re.compile(
            rf"2 ({_NUMBER}) (\S+) (\S+) (\d{{7}}) (\S+) (\S+) (\d\d?\.\d{{8}})(\d{{6}}| \d{{1,5}})"
        ),
        "2 {:>5} {:>8} {:>8} {} {:>8} {:>8} {:>11}{:>6}",
    ),
}


def catalogue_number(text: str) -> int | None:
    """From digits or Alpha-5, where A0000 is 100000."""
    if text.isascii() and text.isdigit() and len(text) <= 9:
        return int(text)
    if re.fullmatch(_NUMBER, text, re.A):
        return (_ALPHA5.index(text[0]) + 10) * 10_000 + int(text[1:])
    return None


def tle_number(norad: int) -> str | None:
    """Its five columns, or None if it is too long even for Alpha-5."""
    high, low = divmod(norad, 10_000)
    if high >= 10 + len(_ALPHA5):
        return None
    return f"{high if high < 10 else _ALPHA5[high - 10]}{low:04}"


def digit_sum(text: str) -> int:
    """A minus sign counts as 1."""
    return sum(text.encode(errors="replace").translate(_CHECKSUM_WORTH))


def checksum(line: str) -> int:
    return digit_sum(line[:68]) % 10


def epoch_time(year_in_century: int, day: float) -> float:
    if not 0 <= day < 367 or year_in_century < 0:
        raise InputError("its epoch is not a day of the year")
    return _new_year(year_in_century) + (day - 1) * 86400.0


@cache
def _new_year(year_in_century: int) -> float:
    year = year_in_century + (2000 if year_in_century < 57 else 1900)
    return datetime(year, 1, 1, tzinfo=timezone.utc).timestamp()


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """With their numbers, and parted again where a field, a mail or a table has joined them."""
    for index, line in enumerate(text.split("\n"), 1):
        if len(line) > _LONGEST_SINGLE and not line.lstrip(" \t>").startswith(("#", "//")):
            yield from ((index, part) for part in _parted(line))
        else:
            yield index, line


def _parted(line: str) -> Iterator[str]:
    if not _JOINED_FIRST.search(line):
        yield line
        return
    line = re.sub(r"\\[rn]|<br ?/?>", " ", line)
    done = 0
    for second in _JOINED_SECOND.finditer(line):
        yield from _name_and_first(line[done : second.start()])
        yield second[0]
        done = second.end()
    if _JOINED_FIRST.search(line, done):
        yield from _name_and_first(line[done:])


def _name_and_first(text: str) -> Iterator[str]:
    first = _JOINED_FIRST.search(text)
    parts = (text[: first.start()], text[first.start() :]) if first else (text,)
    return (part.strip(_JOINTS) for part in parts if re.search(r"\w", part))


def parse_tle(text: str, ignore_checksums: bool = False) -> Iterator[Record]:
    name = ""
    first: tuple[int, str, int | None] | None = None  # a line 1 that awaits its line 2
    for index, raw in _lines(text):
        line = raw.lstrip(" \t>").rstrip()
        if not line or line.startswith(("#", "//")):
            continue
        if "=" in line[:12] and (key := _GPREDICT_KEY.fullmatch(line)):
            if key[1].upper() not in ("NAME", "TLE1", "TLE2"):
                continue
            line = key[2]
        start = _START.match(line)
        if first and not (start and start[1] == "2"):
            yield _lone_first_line(first, name)
            first, name = None, ""
        if not start:
            name = line.removeprefix("0 ")
            continue
        norad = catalogue_number(start[2])
        if start[1] == "1":
            first = (index, line, norad)
            continue
        if first is None:
            yield Damage(f"line {index}", plain(name), norad, "its line 1 is missing or garbled")
        elif first[2] != norad:
            reason = f"its lines belong to two satellites, {first[2]} and {norad}"
            yield Damage(f"line {index}", plain(name), first[2], reason)
            yield Damage(f"line {index}", "", norad, reason)
        else:
            yield _record(plain(name), norad, (first[:2], (index, line)), ignore_checksums)
        first, name = None, ""
    if first:
        yield _lone_first_line(first, name)


def _lone_first_line(first: tuple[int, str, int | None], name: str) -> Damage:
    return Damage(f"line {first[0]}", plain(name), first[2], "its line 2 is missing or garbled")


def _record(
    name: str, norad: int | None, lines: tuple[tuple[int, str], ...], ignore_checksums: bool
) -> Record:
    index, line = lines[0]
    try:
        epoch, bstar = _first_line(first := _checked(line, ignore_checksums))
        index, line = lines[1]
        orbit = _second_line(second := _checked(line, ignore_checksums))
        return ElementSet(name, norad, epoch, *orbit, bstar, tle=f"{first}\n{second}")
    except InputError as error:
        return Damage(f"line {index}", name, norad, str(error))


def _checked(line: str, ignore_checksums: bool) -> str:
    """The line in its standard columns, with its length and checksum verified."""
    kind = line[0]
    pattern, layout = _COLLAPSED[kind]
    if (len(line) < 69 or "\t" in line) and (
        collapsed := pattern.fullmatch(line.replace("\t", " "))
    ):
        line = layout.format(*(field or "" for field in collapsed.groups()))
    if len(line) < (_DATA_COLUMNS[kind] if ignore_checksums else 69):
        raise InputError(f"the line is cut short, at {len(line)} of 69 characters")
    if any(line[column] != "." for column in _POINT_COLUMNS[kind]):
        raise InputError("its fields are not in their columns")
    if not ignore_checksums and line[68] != str(checksum(line)):
        raise InputError(
            f"the checksum is {plain(line[68])} but the line adds up to {checksum(line)} "
            "(--ignore-checksums overrides this)"
        )
    return line.ljust(69)


def _decimal(field: str, what: str) -> float:
    if not _DECIMAL.fullmatch(field):
        raise InputError(f"its {what} '{plain(field)}' is not a number")
    return float(field.replace(" ", ""))


def _first_line(line: str) -> tuple[float, float]:
    year, day = _decimal(line[18:20] + ".0", "epoch"), _decimal(line[20:32], "epoch")
    epoch = epoch_time(int(year), day)
    require_sgp4_type(line[62].strip())
    drag, bstar = line[53:61], 0.0
    if drag.strip(" 0+-."):
        if not (parts := _EXPONENTIAL.fullmatch(drag)):
            raise InputError(f"its drag term '{plain(drag)}' is not a number")
        bstar = float(f"{parts[1].strip('0')}.{parts[2].replace(' ', '0')}e{parts[3].strip()}")
    return epoch, bstar


def _second_line(line: str) -> tuple[float, float, float, float, float, float]:
    return (
        _decimal(line[52:63], "mean motion"),
        _decimal("." + line[26:33].replace(" ", "0"), "eccentricity"),
        _decimal(line[8:16], "inclination"),
        _decimal(line[17:25], "node"),
        _decimal(line[34:42], "argument of perigee"),
        _decimal(line[43:51], "mean anomaly"),
    )
