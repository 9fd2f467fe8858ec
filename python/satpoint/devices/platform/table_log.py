# SPDX-License-Identifier: GPL-3.0-or-later
"""A platform's log as a table with named columns."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from ...inputs import time_column, units
from ...inputs.errors import InputError, choose, plain
from ...inputs.header import Column, find_header
from ...inputs.headerless import nearest_header, not_understood
from ...inputs.place_columns import HEMISPHERES, place_deg
from ...inputs.table import Row, Table
from .report import ANGLES
from .sensor import Mounting, SensorSettings, Update

_TIME = time_column.COLUMNS["time"]
_COLUMNS = {
    **time_column.COLUMNS,
    **HEMISPHERES,
    # A logger that writes a count beside a clock time gives the count more digits.
    "time": replace(
        _TIME, names=("millis", "time_ms", "unix_time", "timestamp", *_TIME.names), example="time"
    ),
    "lat": Column(("lat", "latitude"), units.LATITUDE),
    "lon": Column(("lon", "longitude", "long", "lng"), units.LONGITUDE),
    "alt_m": Column(("alt", "altitude", "height"), units.LENGTH, ("elevation", "ele")),
    "heading": Column(("heading", "true_heading", "hdg"), units.ANGLE),
    "pitch": Column(("pitch", "trim"), units.ANGLE),
    "roll": Column(("roll", "heel"), units.ANGLE),
}
_LIMITS = {"alt_m": 1e5, "heading": 720, "pitch": 90, "roll": 180}
_SENSOR_LOGGER = ["time", "seconds_elapsed"]  # how each file of that phone app begins
_FULL_TURN_RAD = 6.284
_AIS_NO_HEADING, _PHONES_NO_HEADING = 511, -1


class _Naming:
    """What `--columns` says: each column's name, and perhaps its sign and its unit."""

    def __init__(self, typed: str) -> None:
        self.columns: dict[str, Column] = {}
        self.signs: dict[str, float] = {}
        self.units: dict[str, str] = {}
        for item in filter(None, (part.strip() for part in re.split("[,;]", typed))):
            key, _, name = (part.strip() for part in item.partition("="))
            key = choose(key, _COLUMNS, "column key")
            self.signs[key] = -1.0 if name.startswith("-") else 1.0
            name = name.removeprefix("-")
            quantity, said = _COLUMNS[key].quantity, units.words(name)
            if not said:
                raise InputError(f"columns: '{plain(item)}' should be KEY=NAME")
            for count in range(1, len(said)):
                if unit := quantity.unit_in(said[count:]):
                    said, self.units[key] = said[:count], unit
                    break
            names = (*["".join(units.words(name))] * (key in self.units), "".join(said))
            self.columns[key] = Column(names, quantity)


def read_table(
    text: str, origin: str, settings: SensorSettings, warn: Callable[[str], None]
) -> tuple[list[Update], list[str]]:
    """The updates, and what is wrong with each row that gives none."""
    naming = _Naming(settings.columns)
    table = _table(text, origin, naming)
    for key, unit in naming.units.items():
        if table.unit(key) not in ("", unit):
            heading = plain(table.layout.heading(key))
            raise InputError(f"{origin} has '{heading}' in {table.unit(key)}, not in {unit}")
        table.assume(key, unit)
    if table.layout.headings[:2] == _SENSOR_LOGGER and table.layout.positions.keys() & ANGLES:
        table.notes.append(f"{origin} is from Sensor Logger, so its angles are read as radians")
        for key in ANGLES:
            if table.layout.heading(key) in ("yaw", "pitch", "roll"):
                table.assume(key, "rad")
    times, mounting, faults = time_column.TimeColumn(table), Mounting(settings), list[str]()
    doubt = times.allow_elapsed()
    read = list(table.sound(lambda row: _update(table, times, row, naming.signs), faults))
    table.notes += [f"{origin}: {each}" for each in _drop_placeholders(read, naming.signs)]
    table.tell()
    if doubt:
        name = plain(table.layout.heading("time"))
        hint = f"--columns 'time={name}({table.unit('time')})'"
        warn(f"{origin}: {doubt}; say which unit (s, ms, us, ns, mjd), as in {hint}")
    for complaint in (times.lost_digits([each["time"] for each in read]), _of_angles(table, read)):
        if complaint:
            warn(f"{origin}: {complaint}")
    if "heading" not in table.layout.positions and any(
        units.words(each)[:1] == ("yaw",) and units.ANGLE.unit_in(units.words(each)[1:]) is not None
        for each in table.layout.unused
    ):
        warn(
            f"{origin} has yaw but no heading; yaw may run either way, so say which with "
            "--columns heading=yaw, or heading=-yaw if it runs counter-clockwise"
        )
    return [mounting.corrected(update) for update in read if len(update) > 1], faults


def _table(text: str, origin: str, naming: _Naming) -> Table:
    columns = {**naming.columns, **{k: v for k, v in _COLUMNS.items() if k not in naming.columns}}
    choices = [list(dict.fromkeys(["time", key, *naming.columns])) for key in (*ANGLES, "lat")]
    for required in choices:
        if find_header(text, columns, required):
            return Table(text, origin, columns, required)
    named = ", ".join(each.names[-1] for each in naming.columns.values())
    cause = f"{origin} is neither NMEA nor a table with the columns time and "
    cause += named or "heading, pitch, roll or lat"
    if nearest := nearest_header(text, columns, choices[0]):
        cause += f" ({not_understood(*nearest, columns, choices[0])})"
        cause += "; name others as in --columns heading=yaw"
    raise InputError(cause)


def _update(
    table: Table, times: time_column.TimeColumn, row: Row, signs: dict[str, float]
) -> Update:
    values: dict[str, float] = {}
    if row.cells.get("lat") and row.cells.get("lon"):
        values["lat"], values["lon"] = place_deg(table, row)
    for key, limit in _LIMITS.items():
        if row.cells.get(key):
            values[key] = table.number(row, key, key, -limit, limit)
    signed = {key: value * signs.get(key, 1.0) for key, value in values.items()}
    return {"time": times.unix_time(row), **signed}


def _drop_placeholders(read: list[Update], signs: dict[str, float]) -> list[str]:
    """What loggers write for no value. Returns what was left out."""
    dropped: Counter[str] = Counter()
    away_deg = [abs(each["lat"]) + abs(each["lon"]) for each in read if "lat" in each]
    elsewhere = min(filter(None, away_deg), default=0.0) > 1  # a ship may really be there
    logged = [each.get("heading", 0) * signs.get("heading", 1) for each in read]
    is_signed = any(0 > each != _PHONES_NO_HEADING for each in logged)
    for update, heading in zip(read, logged, strict=True):
        if elsewhere and update.get("lat") == update.get("lon") == 0:
            dropped["a position of 0,0 means no fix"] += 1
            for key in ("lat", "lon", "alt_m"):
                update.pop(key, None)
        if heading == _AIS_NO_HEADING or (heading == _PHONES_NO_HEADING and not is_signed):
            dropped[f"a heading of {heading:g} means none"] += 1
            del update["heading"]
    return [f"{what}, and is left out ({count} of its rows)" for what, count in dropped.items()]


def _of_angles(table: Table, read: list[Update]) -> str:
    """A complaint, if angles with no unit may well be radians."""
    unitless = [key for key in ANGLES if key in table.layout.positions and not table.unit(key)]
    headings = [each["heading"] for each in read if "heading" in each]
    small = any(each % 1 for each in headings) and max(map(abs, headings)) < _FULL_TURN_RAD
    if not (unitless and (small if "heading" in unitless else table.unit("heading") == "rad")):
        return ""
    hint = ",".join(f"{key}={plain(table.layout.heading(key))}(rad)" for key in unitless)
    return f"angles with no unit are taken as degrees; if they are radians: --columns '{hint}'"
