# SPDX-License-Identifier: GPL-3.0-or-later
"""Measured Doppler: strf's .dat and its list of sites, and tables of time and frequency."""

import re
from dataclasses import dataclass

from ..geometry.earth import DAY_S, Site
from ..inputs import time_column, units
from ..inputs.errors import InputError, plain
from ..inputs.header import Column
from ..inputs.kinds import DOPPLER, SITES, reads
from ..inputs.table import NoTableError, Row, Table
from ..inputs.text import read_text
from ..inputs.values import LOWEST_BARE_HZ, frequency_hz, latitude, longitude, number
from .bursts import Point

_LOWEST_HZ, _HIGHEST_HZ = 1e6, 1e11
_COLUMNS = {
    **time_column.COLUMNS,
    "frequency": Column(
        ("frequency", "freq", "f", "hz", "khz", "mhz", "ghz"),
        units.FREQUENCY,
        example="frequency_hz",
    ),
    "site": Column(("site", "site_id", "station", "cospar")),
    "flux": Column(("flux",)),
    "second_site": Column(("second_site",)),
}
_STRF_ORDER = ("time", "frequency", "flux", "site", "second_site")


@dataclass(frozen=True)
class Measurement:
    time: float
    hz: float
    site_id: str  # blank if the file names none


def site_key(text: str) -> str:
    """`0030` and `30` are one site, however a spreadsheet has dressed the number."""
    text = text.strip().casefold()
    if dressed := re.fullmatch(r"(\d{1,4})[.,]0{1,2}|(\d)[ .,'](\d{3})", text):
        text = "".join(dressed.groups(""))
    return text.zfill(4) if text.isdigit() else text


@reads(DOPPLER)
def read_measurements(path: str) -> list[Measurement]:
    text, origin = read_text(path), plain(path, 200)
    try:
        table = Table(text, origin, _COLUMNS, _STRF_ORDER[:2], _STRF_ORDER)
    except NoTableError:
        raise InputError(
            f"{origin} holds no measurements: it needs strf's columns (MJD, Hz, flux, site), "
            "or a header such as time,frequency_hz"
        ) from None
    times = time_column.TimeColumn(table)
    times.allow_days()
    found = table.all(lambda row: _measurement(table, times, row))
    if complaint := times.lost_digits([each.time for each in found]):
        table.notes.append(f"{origin}: {complaint}")
    table.tell()
    return found


def _measurement(table: Table, times: time_column.TimeColumn, row: Row) -> Measurement:
    if "second_site" in row.cells:
        raise InputError("it names two sites, so it is a radar's echo, which is not fitted")
    typed = row.cells["frequency"]
    if typed[-1:].isalpha():
        hz = frequency_hz(typed)
    else:
        hz = round(table.number(row, "frequency", "frequency", -_HIGHEST_HZ, _HIGHEST_HZ), 6)
    if hz < _LOWEST_HZ or not (
        typed[-1:].isalpha() or table.unit("frequency", row) or hz >= LOWEST_BARE_HZ
    ):
        raise InputError(
            f"frequency {hz:.12g} Hz is too low: give the whole frequency, not its shift, "
            "and its unit in the header, as in frequency_khz"
        )
    return Measurement(times.unix_time(row), hz, site_key(row.cells.get("site", "")))


def strf_line(point: Point, site_id: int) -> str:
    """The flux is the signal over the noise, or 1. strf takes no header and no comments."""
    flux = 1.0 if point.snr_db is None else 10 ** (min(point.snr_db, 90.0) / 10)
    mjd = point.time / DAY_S + time_column.UNIX_EPOCH_DAY["mjd"]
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
