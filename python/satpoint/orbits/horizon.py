# SPDX-License-Identifier: GPL-3.0-or-later
"""The lowest usable elevation at each azimuth."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..geometry.angles import Array
from ..inputs.errors import InputError, plain
from ..inputs.kinds import CALIBRATION_LOG, HORIZON, reads
from ..inputs.table import read_table
from ..inputs.text import is_file, read_text
from ..inputs.values import is_blank, number, numbers

_COLUMNS = {
    "az": ("az", "azimuth", "bearing"),
    "el": ("el", "elevation", "min_el", "min_elevation", "alt", "altitude", "horizon"),
}


class Horizon:
    """Straight lines between (azimuth, elevation) points, joined across north."""

    def __init__(self, points: Sequence[Sequence[float]] = ((0.0, 0.0),)) -> None:
        # Two points at one azimuth draw a wall, so their order is kept.
        ordered = sorted(
            ((az if az >= 0 else az + 360, el) for az, el in points), key=lambda p: p[0]
        )
        self.points = tuple((float(az), float(el)) for az, el in ordered)
        az, el = np.array(self.points).T
        self._az = np.concatenate([[az[-1] - 360], az, [az[0] + 360]])
        self._el = np.concatenate([el[-1:], el, el[:1]])
        self.lowest_deg = float(el.min())
        self.is_flat = bool(el.max() == el.min())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Horizon) and self.points == other.points

    def __hash__(self) -> int:
        return hash(self.points)

    def elevation_at(self, az_deg: Array) -> Array:
        return np.interp(az_deg, self._az, self._el)


FLAT = Horizon()


@reads(HORIZON, refusing=CALIBRATION_LOG)
def parse_horizon(value: Any) -> Horizon:
    """From one elevation, a table file, `AZ:EL AZ:EL ...`, or a list of pairs."""
    if is_blank(value):
        return FLAT
    if isinstance(value, list | tuple) and value:
        return Horizon([_point(*numbers(pair, "horizon mask point", "AZ,EL")) for pair in value])
    text = str(value)
    if is_file(text):
        rows = read_table(
            read_text(text), plain(text, 200), _COLUMNS, lambda row: _point(**row), True
        )
        return Horizon(rows)
    if ":" in text:
        pairs = [pair.strip(",").split(":") for pair in text.replace(";", " ").split()]
        return parse_horizon(pairs)
    if any(c.isalpha() for c in text):
        raise InputError(f"there is no horizon mask file {plain(text, 200)}")
    return Horizon([_point(0, text)])


def _point(az: Any, el: Any) -> tuple[float, float]:
    return number(az, "mask azimuth", -360, 360), number(el, "mask elevation", -20, 90)
