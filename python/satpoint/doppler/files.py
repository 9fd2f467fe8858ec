# SPDX-License-Identifier: GPL-3.0-or-later
"""Measured Doppler: strf's .dat and its list of sites, and tables of time and frequency."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..geometry.earth import DAY_S, Site
from ..inputs.errors import InputError, plain
from ..inputs.kinds import DOPPLER, SITES, reads
from ..inputs.table import find_header, rows
from ..inputs.text import read_text
from ..inputs.times import unix_time
from ..inputs.values import frequency_hz, latitude, longitude, number
from .trace import Point

_UNIX_EPOCH_MJD = 40587.0
_MJD_TO_JD = 2400000.5
_LOWEST_HZ = 1e6
_TIMES = ("time", "utc", "mjd", "jd", "timestamp", "datetime", "date_time", "unix_time", "unix")
_FREQUENCIES = {
    f"{name}_{unit}".strip("_"): unit
    for unit in ("hz", "khz", "mhz", "ghz", "")
    for name in ("frequency", "freq", "f", "")
    if name or unit
}
_COLUMNS = {
    "time": (*_TIMES, "time_s", "time_mjd", "time_unix", "t", "date"),
    "date": ("date",),
    "frequency": tuple(_FREQUENCIES),
    "site": ("site", "site_id", "station", "cospar"),
}


@dataclass(frozen=True)
class Measurement:
    time: float
    hz: float
    site_id: str  # blank if the file names none


def site_key(text: str) -> str:
    """`0030` and `30` are one site."""
    text = text.strip().casefold()
    return text.zfill(4) if text.isdigit() else text


@reads(DOPPLER)
def read_measurements(path: str) -> list[Measurement]:
    text, origin = read_text(path), plain(path, 200)
    found = []
    for line, cells in _cells(text):
        try:
            found.append(_measurement(cells))
        except InputError as error:
            raise InputError(f"{origin}, line {line}: {error}") from None
    if not found:
        raise InputError(
            f"{origin} holds no measurements: it needs strf's columns (MJD, Hz, flux, site), "
            "or a header such as time,frequency_hz"
        )
    return found


def _cells(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    if layout := find_header(text, _COLUMNS, ("time", "frequency")):
        unit = _FREQUENCIES[layout.headings[layout.positions["frequency"]]]
        for row in rows(text, layout):
            cells = {**row.cells, "unit": unit, "fault": row.fault}
            if layout.positions.get("date") not in (None, layout.positions["time"]):
                cells["time"] = f"{cells.get('date')} {cells.get('time')}"
            yield row.line, cells
        return
    begun = False
    for index, line in enumerate(text.split("\n"), 1):
        line = re.sub(r'"|(^|\s)#(?![A-Z/0]+[!?]).*', "", line).strip(" \t,;")
        begun = begun or bool(re.search(r"^\d|\s\d{7}", line))  # a title has no frequency
        if begun and line:
            yield index, _bare_cells(line)
        elif re.search(r"(?i)\b(time|mjd|utc|date)\b", line) and re.search(r"[,;\t]", line):
            yield index, {"fault": "its header needs the columns time and frequency_hz"}


def _bare_cells(line: str) -> dict[str, str]:
    line = re.sub(r"^(\d{4}-\d\d-\d\d) (?=\d\d?:)", r"\1T", line)
    separator = ";" if ";" in line else r"\s+" if re.search(r"[^,\s]\s", line) else ","
    cells = [cell.strip() for cell in re.split(separator, line)]
    if len(cells) == 5:
        return {"fault": "it names two sites, so it is a radar's echo, which is not fitted"}
    if not 2 <= len(cells) <= 4:
        return {"fault": f"it has {len(cells)} columns where strf has 4: MJD, Hz, flux and site"}
    return dict(zip(("time", "frequency", "flux", "site"), cells, strict=False))


def _measurement(cells: dict[str, str]) -> Measurement:
    if cells.get("fault"):
        raise InputError(cells["fault"])
    typed, unit = cells["frequency"], cells.get("unit", "")
    if unit and not typed[-1:].isalpha():
        typed = f"{number(typed, 'frequency', comma_is_decimal=unit != 'hz')!r} {unit}"
    hz = frequency_hz(typed)
    if hz < _LOWEST_HZ:
        raise InputError(
            f"frequency {hz:g} Hz is too low: give the whole frequency, not its shift, "
            "and any other unit in the header, as in frequency_khz"
        )
    return Measurement(_time(cells["time"]), hz, site_key(cells.get("site", "")))


def _time(text: str) -> float:
    if re.fullmatch(r"(24)?\d{5}([.,]\d*)?|\d[.,]\d+[Ee]\+?0?[46]", text):
        days = float(text.replace(",", "."))
        days -= _MJD_TO_JD if days > _MJD_TO_JD else 0.0
        return unix_time((days - _UNIX_EPOCH_MJD) * DAY_S)
    return unix_time(text)


def strf_line(point: Point, site_id: int) -> str:
    """The flux is the signal over the noise, or 1. strf takes no header and no comments."""
    flux = 1.0 if point.snr_db is None else 10 ** (min(point.snr_db, 90.0) / 10)
    mjd = point.time / DAY_S + _UNIX_EPOCH_MJD
    return f"{mjd:.8f}\t{point.hz:14.3f}\t{flux:8.3f}\t{site_id:04}\n"


@reads(SITES)
def read_sites(path: str) -> dict[str, Site]:
    """strf's sites.txt: a number, two letters, latitude, longitude and metres on each line."""
    sites, origin = {}, plain(path, 200)
    for index, line in enumerate(read_text(path).split("\n"), 1):
        if not (cells := line.partition("#")[0].split()):
            continue
        try:
            if len(cells) < 5:
                raise InputError("it needs a number, two letters, latitude, longitude and metres")
            height_m = number(cells[4], "height in metres", -1000, 100_000)
            sites[site_key(cells[0])] = Site(latitude(cells[2]), longitude(cells[3]), height_m)
        except InputError as error:
            raise InputError(f"{origin}, line {index}: {error}") from None
    return sites
