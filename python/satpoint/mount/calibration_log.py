# SPDX-License-Identifier: GPL-3.0-or-later
"""The log of where signals really peaked, which the seeker writes and `calibrate` reads."""

import csv
import io
import math
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..inputs import time_column, units
from ..inputs.azimuth import (
    NORTH,
    SOUTH_EAST,
    Origin,
    chosen_origin,
    doubt_of_north,
    settled,
    stated_origin,
)
from ..inputs.errors import InputError, log, plain
from ..inputs.header import Column
from ..inputs.kinds import CALIBRATION_LOG, reads
from ..inputs.table import Row, Table
from ..inputs.text import read_text
from ..inputs.times import utc_text
from . import tpoint

FORMAT_VERSION = 2
_ANGLES = ("az", "el", "mount_az", "mount_el")
_RATES = ("az_rate", "el_rate")
_SIDES = ("az_side", "el_side")
_HEADINGS = ("time", "target", *_ANGLES, *_RATES, *_SIDES)
_HEADER = f"# gr-satpoint calibration log, version {FORMAT_VERSION}\n{','.join(_HEADINGS)}\n"
_TITLE = re.compile(r'(?im)^[ "#]*(?:gr-satpoint )?calibration log\W{1,9}version (\d{1,9})')
_TAIL_BYTES = 2000  # a few rows
_COLUMNS = {
    "az": Column(("az", "true_az", "azimuth", "true_azimuth"), units.AZIMUTH),
    "el": Column(("el", "true_el", "elevation", "true_elevation", "alt"), units.ANGLE),
    "mount_az": Column(("mount_az", "encoder_az", "mount_azimuth", "az_mount"), units.AZIMUTH),
    "mount_el": Column(
        ("mount_el", "encoder_el", "mount_elevation", "el_mount", "mount_alt"), units.ANGLE
    ),
    **time_column.COLUMNS,
    **{name: Column((name,)) for name in ("target", *_SIDES)},
    **{name: Column((name,), units.RATE) for name in _RATES},
}


@dataclass(frozen=True)
class Observation:
    az: float  # the target's true direction
    el: float
    mount_az: float  # what the rotator read with the beam on it
    mount_el: float
    time: float = 0.0
    target: str = ""
    az_rate: float = 0.0
    el_rate: float = 0.0
    # The mean side of its play that each axis was on: 1 if its reading last rose, -1 if it fell.
    az_side: float | None = None
    el_side: float | None = None

    @property
    def sides(self) -> tuple[float, float]:
        """As logged, or else from the way that the target was moving."""
        rise = -self.el_rate if self.mount_el > 90 else self.el_rate
        return (
            _sign(self.az_rate) if self.az_side is None else self.az_side,
            _sign(rise) if self.el_side is None else self.el_side,
        )


def _sign(rate: float) -> float:
    return math.copysign(1.0, rate) if rate else 0.0


def append_observation(path: str, seen: Observation) -> None:
    """Rows of an older version are left as they are, and ours follow under their own header."""
    # The apostrophe keeps a spreadsheet from taking a name for a formula.
    name = re.sub(r"^(?=[-=+@])", "'", plain(seen.target))
    figures = (seen.az, seen.el, seen.mount_az, seen.mount_el, seen.az_rate, seen.el_rate)
    sides = ("" if side is None else f"{side:.3f}" for side in (seen.az_side, seen.el_side))
    row = io.StringIO()
    csv.writer(row, lineterminator="\n").writerow(
        [utc_text(seen.time, "%Y-%m-%dT%H:%M:%SZ"), name, *(f"{x:.4f}" for x in figures), *sides]
    )
    try:
        with open(os.path.expanduser(path), "ab+") as file:
            file.seek(max(file.tell() - _TAIL_BYTES, 0))
            file.write((_lead(file.read().decode(errors="replace")) + row.getvalue()).encode())
    except OSError as error:
        raise InputError(f"cannot write {plain(path, 200)}: {error.strerror}") from None


def _lead(tail: str) -> str:
    """What must come between a file that ends with `tail` and a new row."""
    *whole, cut = tail.split("\n")  # a power cut may have left half a row
    last = next(csv.reader(whole[-1].splitlines()), []) if whole else []
    return "\n" * bool(cut) + _HEADER * (len(last) != len(_HEADINGS))


@reads(CALIBRATION_LOG)
def read_observations(path: str, azimuth_from: str | None = None) -> list[Observation]:
    """From our log, any table with its four angle columns, or a TPOINT alt-azimuth file."""
    text, origin = read_text(path), plain(path, 200)
    chosen = chosen_origin(azimuth_from, SOUTH_EAST, "--azimuth-from")
    if (version := max(map(int, _TITLE.findall(text)), default=0)) > FORMAT_VERSION:
        raise InputError(f"{origin} has format version {version}: upgrade gr-satpoint")
    is_tpoint = not version and tpoint.is_tpoint(text)
    if is_tpoint:
        text = tpoint.as_table(text, origin, "\t".join(_ANGLES))
    table = Table(text, origin, _COLUMNS, _ANGLES)
    time_of, faults = _clock(table), list[str]()
    observations = list(table.sound(lambda row: _observation(table, time_of, row), faults))
    if not observations:
        raise InputError(f"{origin}, {faults[0]}")
    counted = NORTH if version else _counted_from(table, chosen, is_tpoint)
    if (
        not table.unit("az")
        and not version
        and all(abs(each.az) < 6.3 and abs(each.el) < 1.6 for each in observations)
    ):
        table.notes.append(
            f"{origin}: its angles are taken as degrees; for radians, head them az_rad and so on"
        )
    table.tell()
    if faults:
        log.warning("%s, %s (rows left out: %d)", origin, faults[0], len(faults))
    return [_from_north(each, counted) for each in observations]


def _clock(table: Table) -> Callable[[Row], float]:
    """Times only group the rows into passes, so the fit does without them if none can be read."""
    faults: list[str] = []
    try:
        times = time_column.TimeColumn(table)

        def time_of(row: Row) -> float:
            return times.unix_time(row) if row.cells.get("time") else 0.0

        whole = (row for row in table.rows if not row.fault and row.cells.get("time"))
        if not any(whole) or any(table.sound(time_of, faults)) or not faults:
            return time_of
        cause = f"{table.origin}, {faults[0]}"
    except InputError as error:
        cause = str(error)
    table.notes.append(f"{cause}; its times are not used")
    return lambda _: 0.0


def _counted_from(table: Table, chosen: Origin | None, is_tpoint: bool) -> Origin:
    lines, usual = [table.layout.heading("az"), *table.prose], SOUTH_EAST if is_tpoint else NORTH
    counted, note = settled(chosen, stated_origin(lines, SOUTH_EAST), table.origin, usual)
    if counted is None and is_tpoint:
        counted = SOUTH_EAST
        note = (
            f"{table.origin} does not say where azimuth is 0, so it is taken {counted}, as in "
            "TPOINT; if it counts from north, give --azimuth-from north"
        )
    elif counted is None:
        note = doubt_of_north(lines, table.origin, "--azimuth-from")
    table.notes += [note] if note else []
    return counted or NORTH


def _from_north(seen: Observation, counted: Origin) -> Observation:
    return replace(
        seen,
        az=counted.bearing(seen.az),
        mount_az=counted.bearing(seen.mount_az),
        az_rate=counted.turn * seen.az_rate,
        az_side=seen.az_side and counted.turn * seen.az_side,
    )


def _observation(table: Table, time_of: Callable[[Row], float], row: Row) -> Observation:
    def optional(key: str, limit: float) -> float | None:
        return table.number(row, key, key, -limit, limit) if row.cells.get(key) else None

    az, el, mount_az, mount_el = (
        table.number(row, key, key, -limit, limit)
        for key, limit in zip(_ANGLES, (720, 90, 900, 270), strict=True)
    )
    time = time_of(row)
    az_rate, el_rate = (optional(key, 999) or 0.0 for key in _RATES)
    sides = (optional(key, 1) for key in _SIDES)
    target = plain(row.cells.get("target", ""))
    return Observation(az, el, mount_az, mount_el, time, target, az_rate, el_rate, *sides)
