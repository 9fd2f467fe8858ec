# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's ground-track method: a satellite known by the points it passes over."""

from collections.abc import Sequence

import numpy as np

from ..geometry import paper
from ..geometry.angles import Array, to_vector
from ..inputs.errors import InputError, plain
from ..inputs.kinds import GROUND_TRACK, reads
from ..inputs.table import read_table
from ..inputs.text import is_file, read_text
from ..inputs.times import unix_time, utc_text
from ..inputs.values import latitude, longitude, positive
from .targets import Target, lat_lon_deg

_COLUMNS = {
    "time": ("time", "utc", "date_time", "datetime", "timestamp", "date"),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "longitude", "long", "lng"),
    "height": (
        *("height_km", "alt_km", "altitude_km"),
        *("height", "alt", "altitude"),
    ),
}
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


@reads(GROUND_TRACK)
def read_ground_track(source: str, straight: bool = False) -> GroundTrack:
    """From a table file, or typed as `TIME,LAT,LON,KM / TIME,LAT,LON,KM`."""
    if is_file(source) or "," not in source:
        text, origin = read_text(source), plain(source, 200)
    else:
        text, origin = source.replace("/", "\n"), "the ground track"
    return GroundTrack(read_table(text, origin, _COLUMNS, _row, header_optional=True), straight)


def _row(cells: dict[str, str]) -> tuple[float, float, float, float]:
    height_km = positive(
        cells["height"].replace(",", ".").removesuffix("km"), "height in km", 100_000
    )
    return unix_time(cells["time"]), latitude(cells["lat"]), longitude(cells["lon"]), height_km
