# SPDX-License-Identifier: GPL-3.0-or-later
"""The offset from UTC of a table's times: by their heading, or else a column, or else the title."""

import re

from .errors import InputError, plain
from .header import Column
from .table import Row, Table
from .units import ZONE

_HOURS = re.compile(r"[-+]?(\d|1[0-4])([.,](0+|50*|750*))?")
COLUMN = Column(
    ("utc_offset", "utc_ofst", "gmt_offset", "time_zone", "tz_offset", "tz"),
    unlike=rf"(?!{_HOURS.pattern}$)[-+]?\d*[.,]\d.*",  # `tz` is also a coordinate
)
_OFFSET = re.compile(rf"(?i){ZONE}|[-+](\d?\d:\d\d|(0\d|1[0-4])(00|30|45))")
_IN_WORDS = re.compile(
    r"(?i:\btime(?:s|stamps?|[ _]?zone)?\b)(?:(?!UTC|GMT)\D){1,25}"
    rf"(?:((?i:{ZONE}))|\b([A-Z]{{1,2}}[SD]T|[CEW]ET|MES?Z|local)\b(?!.*(?:UTC|GMT)))"
)
_AS_A_SETTING = re.compile(
    r"(?i)\b(?:time.?zone|tz|(?:utc|gmt).?offset) ?(?:[:=,;\t]| is) *([^\s;]+)"
)


class TableZone:
    def __init__(self, table: Table) -> None:
        self._titled = ""
        if _needs_a_zone(table):
            self._titled = _in_title(table)
            _name_bare_hours(table)

    def of(self, row: Row) -> str:
        """Blank if nothing says."""
        heading = row.layout.heading("time") + row.layout.heading("date")
        if headed := re.search(ZONE, heading, re.I) or re.search("utc|gmt", heading, re.I):
            return headed[0]
        cell = _signed(row.cells.get("zone", ""))
        if re.fullmatch(r"[-+]?\d+", cell) and not _OFFSET.fullmatch(cell):
            # Minutes and seconds are both in use, with either sign.
            raise InputError(f"the offset '{plain(cell)}' is not in hours: write it as +02:00")
        return cell or self._titled


def _needs_a_zone(table: Table) -> bool:
    """Its times are by a clock, and have no word of their own on which."""
    first = table.rows[0].cells.get("time", "")
    settled = re.search(
        r"(?i)utc|gmt|\d ?z$|:\d\d[.\d]* ?[-+]", table.layout.heading("time") + first
    )
    return ":" in first and not settled


def _name_bare_hours(table: Table) -> None:
    cell = table.rows[0].cells.get("zone", "")
    if _HOURS.fullmatch(cell) and _signed(cell) != "+00:00":
        heading = plain(table.layout.heading("zone"))
        table.notes.append(f"{table.origin}: '{heading}' is taken as hours from UTC")


def _in_title(table: Table) -> str:
    """From words such as `times are UTC+2`."""
    said = next(filter(None, map(_said_in, table.title)), "")
    if said.upper() in ("", "UTC", "GMT", "Z"):
        return ""
    if _OFFSET.fullmatch(offset := _signed(said)):
        table.notes.append(f"{table.origin}: as its title says, its times are read as {said}")
        return offset
    how = f"its times are taken as UTC, not {plain(said)}: head them as in 'time (UTC+2)'"
    table.notes.append(f"{table.origin}: {how}")
    return ""


def _said_in(line: str) -> str:
    if found := _IN_WORDS.search(line):
        return found[1] or found[2]
    return found[1].strip('",.') if (found := _AS_A_SETTING.search(line)) else ""


def _signed(zone: str) -> str:
    """A number of hours as an offset: 5.5 as +05:30."""
    if not _HOURS.fullmatch(zone):
        return zone
    minutes = round(60 * float(zone.replace(",", ".")))
    return "{}{:02}:{:02}".format("+-"[minutes < 0], *divmod(abs(minutes), 60))
