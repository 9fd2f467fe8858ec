# SPDX-License-Identifier: GPL-3.0-or-later
"""A table's latitude and longitude, whose hemispheres may have columns of their own."""

from .errors import InputError, plain
from .header import Column
from .table import Row, Table
from .values import Typed, latitude, longitude

_NUMBER = r"[-+]?[.,]?\d.*"  # `ns` is also nanoseconds, and `lat_ref` a place to count from
_LETTERS = {
    said: word[0] for word in ("NORTH", "SOUTH", "EAST", "WEST") for said in (word, word[0])
}


def _side(angles: str, *pairs: str) -> Column:
    ends = ("dir", "direction", "hem", "hemi", "hemisphere", "ref", *pairs)
    names = [f"{angle}_{end}" for angle in angles.split() for end in ends]
    return Column((*names, *pairs, *(f"{pair}_indicator" for pair in pairs)), unlike=_NUMBER)


HEMISPHERES = {
    "lat_side": _side("lat latitude gps_latitude", "ns", "north_south"),
    "lon_side": _side("lon long lng longitude gps_longitude", "ew", "east_west"),
}


def place_deg(table: Table, row: Row) -> tuple[float, float]:
    return latitude(_lettered(table, row, "lat")), longitude(_lettered(table, row, "lon"))


def _lettered(table: Table, row: Row, key: str) -> Typed:
    angle, said = table.angle(row, key), row.cells.get(f"{key}_side", "")
    side = _LETTERS.get(said.upper())
    if said and not side:
        raise InputError(f"the hemisphere '{plain(said)}' is none of N, S, E and W")
    says_it_twice = side in ("S", "W") and str(angle).startswith("-")
    return f"{angle} {side}" if side and not says_it_twice else angle
