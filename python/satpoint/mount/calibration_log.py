# SPDX-License-Identifier: GPL-3.0-or-later
"""The log of where signals really peaked, which the seeker writes and `calibrate` reads."""

import csv
import io
import os
import re
from dataclasses import dataclass

from ..inputs.errors import InputError, log, plain
from ..inputs.table import find_header, rows
from ..inputs.text import read_text
from ..inputs.times import unix_time, utc_text
from ..inputs.values import number

FORMAT_VERSION = 1
_HEADER = (
    f"# gr-satpoint calibration log, version {FORMAT_VERSION}\n"
    "time,target,az,el,mount_az,mount_el,az_rate,el_rate\n"
)
_ANGLES = ("az", "el", "mount_az", "mount_el")
_COLUMNS = {
    "az": ("az", "true_az", "azimuth", "true_azimuth"),
    "el": ("el", "true_el", "elevation", "true_elevation"),
    "mount_az": ("mount_az", "encoder_az", "mount_azimuth"),
    "mount_el": ("mount_el", "encoder_el", "mount_elevation"),
    **{name: (name,) for name in ("time", "target")},
    **{name: (name, f"{name}_deg_s") for name in ("az_rate", "el_rate")},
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


def append_observation(path: str, seen: Observation) -> None:
    # The apostrophe keeps a spreadsheet from taking a name for a formula.
    name = re.sub(r"^(?=[-=+@])", "'", plain(seen.target))
    figures = (seen.az, seen.el, seen.mount_az, seen.mount_el, seen.az_rate, seen.el_rate)
    row = io.StringIO()
    csv.writer(row, lineterminator="\n").writerow(
        [utc_text(seen.time, "%Y-%m-%dT%H:%M:%SZ"), name, *(f"{x:.4f}" for x in figures)]
    )
    try:
        with open(os.path.expanduser(path), "ab+") as file:
            lead = _HEADER
            if file.tell():  # a power cut may have left half a row
                file.seek(-1, os.SEEK_END)
                lead = "" if file.read(1) == b"\n" else "\n"
            file.write((lead + row.getvalue()).encode())
    except OSError as error:
        raise InputError(f"cannot write {plain(path, 200)}: {error.strerror}") from None


def read_observations(path: str) -> list[Observation]:
    """From our log, any table with its four angle columns, or a TPOINT alt-azimuth file."""
    text, origin = read_text(path), plain(path, 200)
    version = re.search(r"(?i)calibration log\W+version (\d{1,9})", text[:2000])
    if version and int(version[1]) > FORMAT_VERSION:
        raise InputError(f"{origin} has format version {version[1]}: upgrade gr-satpoint")
    if layout := find_header(text, _COLUMNS, _ANGLES):
        lines = [(row.line, row.cells, row.fault) for row in rows(text, layout)]
    elif re.search(r"(?im)^\s*:\s*ALTAZ", text):
        lines = _tpoint_rows(text)
    else:
        raise InputError(f"{origin} has no table with the columns {', '.join(_ANGLES)}")
    observations, faults = [], []
    for line, cells, fault in lines:
        try:
            if fault:
                raise InputError(fault)
            observations.append(_observation(cells, from_south=layout is None))
        except InputError as error:
            faults.append(f"{origin}, line {line}: {error}")
    if not observations:
        raise InputError(faults[0] if faults else f"{origin} has a header but no rows")
    if faults:
        log.warning("%s (rows left out: %d)", faults[0], len(faults))
    return observations


def _tpoint_rows(text: str) -> list[tuple[int, dict[str, str], str]]:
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
    rates = (number(cells.get(name) or 0, name, -999, 999) for name in ("az_rate", "el_rate"))
    return Observation(az, el, mount_az, mount_el, time, plain(cells.get("target", "")), *rates)
