# SPDX-License-Identifier: GPL-3.0-or-later
"""The log of where signals really peaked, which the seeker writes and `calibrate` reads."""

import csv
import io
import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ..inputs.errors import InputError, log, plain
from ..inputs.kinds import CALIBRATION_LOG, reads
from ..inputs.table import find_header, rows
from ..inputs.text import read_text
from ..inputs.times import unix_time, utc_text
from ..inputs.values import number

FORMAT_VERSION = 2
_ANGLES = ("az", "el", "mount_az", "mount_el")
_RATES = ("az_rate", "el_rate")
_SIDES = ("az_side", "el_side")
_HEADINGS = ("time", "target", *_ANGLES, *_RATES, *_SIDES)
_HEADER = f"# gr-satpoint calibration log, version {FORMAT_VERSION}\n{','.join(_HEADINGS)}\n"
_TITLE = re.compile(r'(?im)^[ "#]*(?:gr-satpoint )?calibration log\W+version (\d{1,9})')
_TAIL_BYTES = 2000  # a few rows
_COLUMNS = {
    "az": ("az", "true_az", "azimuth", "true_azimuth"),
    "el": ("el", "true_el", "elevation", "true_elevation"),
    "mount_az": ("mount_az", "encoder_az", "mount_azimuth"),
    "mount_el": ("mount_el", "encoder_el", "mount_elevation"),
    **{name: (name,) for name in ("time", "target", *_SIDES)},
    **{name: (name, f"{name}_deg_s") for name in _RATES},
}

_Line = tuple[int, dict[str, str], str]  # its number, its cells, and what is wrong with it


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
def read_observations(path: str) -> list[Observation]:
    """From our log, any table with its four angle columns, or a TPOINT alt-azimuth file."""
    text, origin = read_text(path), plain(path, 200)
    if (version := max(map(int, _TITLE.findall(text)), default=0)) > FORMAT_VERSION:
        raise InputError(f"{origin} has format version {version}: upgrade gr-satpoint")
    if tables := list(_tables(text)):
        lines = [line for table in tables for line in table]
    elif re.search(r"(?im)^\s*:\s*ALTAZ", text):
        lines = _tpoint_rows(text)
    else:
        raise InputError(f"{origin} has no table with the columns {', '.join(_ANGLES)}")
    observations, faults = [], []
    for line, cells, fault in lines:
        try:
            if fault:
                raise InputError(fault)
            observations.append(_observation(cells, from_south=not tables))
        except InputError as error:
            faults.append(f"{origin}, line {line}: {error}")
    if not observations:
        raise InputError(faults[0] if faults else f"{origin} has a header but no rows")
    if faults:
        log.warning("%s (rows left out: %d)", faults[0], len(faults))
    return observations


def _tables(text: str) -> Iterator[list[_Line]]:
    """Each of our titles starts a table, which may have other columns than the one before."""
    starts, lines_before = (title.start() for title in _TITLE.finditer(text)), 0
    for start, end in pairwise([0, *starts, len(text)]):
        part = text[start:end]
        if layout := find_header(part, _COLUMNS, _ANGLES):
            yield [(lines_before + row.line, row.cells, row.fault) for row in rows(part, layout)]
        lines_before += part.count("\n")


def _tpoint_rows(text: str) -> list[_Line]:
    """The records after the caption, the options and the run parameters."""
    lines = [(index, line.split("!")[0].split()) for index, line in enumerate(text.split("\n"), 1)]
    last_option = max(index for index, words in lines if words and words[0].startswith(":"))
    records = [(index, words) for index, words in lines[last_option:] if words][1:]
    return [
        (
            index,
            dict(zip(_ANGLES, words, strict=False)),
            "it is not four angles" * (len(words) != 4),
        )
        for index, words in records
        if words != ["END"]
    ]


def _observation(cells: dict[str, str], from_south: bool) -> Observation:
    az, el, mount_az, mount_el = (
        number(cells[name], name, -limit, limit)
        for name, limit in zip(_ANGLES, (720, 90, 900, 270), strict=True)
    )
    if from_south:
        az, mount_az = 180.0 - az, 180.0 - mount_az
    time = unix_time(cells["time"]) if cells.get("time") else 0.0
    az_rate, el_rate = (number(cells.get(name) or 0, name, -999, 999) for name in _RATES)
    sides = (number(cells[name], name, -1, 1) if cells.get(name) else None for name in _SIDES)
    target = plain(cells.get("target", ""))
    return Observation(az, el, mount_az, mount_el, time, target, az_rate, el_rate, *sides)
