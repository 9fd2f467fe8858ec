# SPDX-License-Identifier: GPL-3.0-or-later
"""A table's latitude and longitude, whose hemispheres may have columns of their own."""

import re

from .header import Column
from .table import Row, Table
from .values import Typed, latitude, longitude


def _side(angles: str, *pairs: str) -> Column:
    ends = ("dir", "direction", "hem", "hemi", "hemisphere", "ref", *pairs)
    names = [f"{angle}_{end}" for angle in angles.split() for end in ends]
    return Column((*names, *pairs, *(f"{pair}_indicator" for pair in pairs)))


HEMISPHERES = {
    "lat_side": _side("lat latitude gps_latitude", "ns", "north_south"),
    "lon_side": _side("lon long lng longitude gps_longitude", "ew", "east_west"),
}


def place_deg(table: Table, row: Row) -> tuple[float, float]:
    return latitude(_lettered(table, row, "lat")), longitude(_lettered(table, row, "lon"))


def _lettered(table: Table, row: Row, key: str) -> Typed:
    angle, side = table.angle(row, key), row.cells.get(f"{key}_side", "").upper()
    side = re.sub("ORTH|OUTH|AST|EST", "", side)
    says_it_twice = side in ("S", "W") and str(angle).startswith("-")
    return f"{angle} {side}" if side and not says_it_twice else angle
