# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's ground-track method: a satellite known by the points it passes over."""

import re
from collections.abc import Sequence

import numpy as np

from ..geometry import paper
from ..geometry.angles import Array, separation_deg, to_vector
from ..inputs import time_column, units
from ..inputs.errors import InputError, plain
from ..inputs.header import Column
from ..inputs.kinds import GROUND_TRACK, reads
from ..inputs.place_columns import HEMISPHERES, place_deg
from ..inputs.table import Row, Table
from ..inputs.text import is_file, read_text
from ..inputs.times import utc_text
from ..inputs.values import positive
from .targets import Target, lat_lon_deg


def _of_satellite(*names: str) -> tuple[str, ...]:
    return tuple(lead + name for lead in ("", "sat_", "satellite_", "sub_") for name in names)


_COLUMNS = {
    **time_column.COLUMNS,
    **HEMISPHERES,
    "lat": Column(_of_satellite("lat", "latitude"), units.LATITUDE),
    "lon": Column(_of_satellite("lon", "longitude", "long", "lng"), units.LONGITUDE),
    "height": Column(
        _of_satellite("height", "alt", "altitude"),
        units.LENGTH,
        ("elevation", "elev", "ele", "h"),
        "height_km",
    ),
}
_ORDER = ("time", "lat", "lon", "height")
_LOW_ORBITS_KM = (100, 2000)
_SLOWEST_ORBIT_DEG_S = 0.005  # twice an airliner, and a tenth of an orbit
_DATE_OR_SLASH = re.compile(r"(?<![\d.])(\d{4}/\d\d?/\d\d?|\d\d?/\d\d?/\d{4})(?![-\d])|/")
_LOWEST_KM = -0.5  # a balloon may start below sea level
_WEST_POSITIVE = re.compile(r"(?i)positive (to the )?west|west(ward)?s?[- ](is )?positive")
_OVERRUN_S = 0.1  # lets rates be taken at the two ends


class GroundTrack(Target):
    """Rows of time, latitude, longitude and height in km: an almanac, or a pass's two ends.

    Between rows it follows the great circle, with the Earth turning beneath. `straight` takes the
    paper's straight line in latitude and longitude, which is tens of degrees out far north.
    """

    name = "ground track"

    def __init__(self, rows: Sequence[Sequence[float]], straight: bool = False) -> None:
        self._times, self._lat, lon, self._height_km = np.array(sorted(set(map(tuple, rows)))).T
        if len(self._times) < 2 or np.any(np.diff(self._times) <= 0):
            raise InputError("a ground track needs at least two rows, each at a different time")
        self._lon = np.unwrap(lon, period=360)
        self._units = to_vector(90.0 - lon - self._spin_deg(self._times), self._lat)
        self._straight = straight
        self.search_step_s = float(np.clip((self._times[-1] - self._times[0]) / 4, 1.0, 120.0))

    def _spin_deg(self, times: Array) -> Array:
        return paper.EARTH_SPIN_DEG_S * (times - self._times[0])

    def subpoint(self, times: Array) -> tuple[Array, Array, Array]:
        row = np.clip(np.searchsorted(self._times, times) - 1, 0, len(self._times) - 2)
        share = (times - self._times[row]) / (self._times[row + 1] - self._times[row])
        share[(times < self._times[0] - _OVERRUN_S) | (times > self._times[-1] + _OVERRUN_S)] = (
            np.nan
        )

        def between(column: Array) -> Array:
            return column[row] + share * (column[row + 1] - column[row])

        radius_km = paper.EARTH_RADIUS_KM + between(self._height_km)
        if self._straight:
            return between(self._lat), between(self._lon), radius_km
        start, end = self._units[:, row], self._units[:, row + 1]
        arc = np.maximum(np.arccos(np.clip((start * end).sum(axis=0), -1, 1)), 1e-9)
        lat, lon = lat_lon_deg(start * np.sin((1 - share) * arc) + end * np.sin(share * arc))
        return lat, lon - self._spin_deg(times), radius_km

    def why_unknown(self, time: float) -> str:
        return (
            f"the ground track runs from {utc_text(self._times[0])} to "
            f"{utc_text(self._times[-1])} UTC, which leaves out {utc_text(time)}"
        )


def _is_a_low_orbit(points: Sequence[tuple[float, ...]]) -> bool:
    """Otherwise its heights could as well be an aircraft's, in metres or feet."""
    times, lat, lon, height_km = np.array(sorted(points)).T
    flown_deg = separation_deg(lon[:-1], lat[:-1], lon[1:], lat[1:]).sum()
    is_low = _LOW_ORBITS_KM[0] <= height_km.min() and height_km.max() <= _LOW_ORBITS_KM[1]
    return bool(is_low and flown_deg >= _SLOWEST_ORBIT_DEG_S * (times[-1] - times[0]))


@reads(GROUND_TRACK)
def read_ground_track(source: str, straight: bool = False) -> GroundTrack:
    """From a table file, or typed as `TIME,LAT,LON,KM / TIME,LAT,LON,KM`."""
    if is_typed := "," in source and not is_file(source):
        text = _DATE_OR_SLASH.sub(lambda found: found[1] or "\n", source)
        origin = "the ground track"
    else:
        text, origin = read_text(source), plain(source, 200)
    table = Table(text, origin, _COLUMNS, _ORDER, _ORDER)
    times = time_column.TimeColumn(table)
    times.allow_days()

    def point(row: Row) -> tuple[float, float, float, float]:
        height_km = table.number(row, "height", "height in km", _LOWEST_KM, 100_000, "km")
        lat, lon = place_deg(table, row)
        return times.unix_time(row), lat, lon, height_km

    points = table.all(point)
    positive(max(each[3] for each in points), f"{origin}: height in km")
    if unfixed := sum(not any(each[1:]) for each in points):
        table.notes.append(f"{origin}: rows at 0,0,0 have no fix, and are left out ({unfixed})")
        points = [each for each in points if any(each[1:])]
    unitless = not table.unit("height") and table.rows[0].cells["height"][-1].isdigit()
    if unitless and not is_typed and not _is_a_low_orbit(points):
        table.notes.append(
            f"{origin}: '{plain(table.layout.heading('height') or 'height')}' has no unit, and is "
            "taken as km; "
            "to say which, head it height_km, height_m or height_ft"
        )
    if any(_WEST_POSITIVE.search(line) for line in table.title):
        table.notes.append(f"{origin}: longitudes are taken as east, unless they end in W")
    table.tell_once()
    return GroundTrack(points, straight)
