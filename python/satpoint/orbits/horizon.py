# SPDX-License-Identifier: GPL-3.0-or-later
"""The lowest usable elevation at each azimuth."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..geometry.angles import Array
from ..inputs.azimuth import NORTH, SOUTH_WEST, Origin, chosen_origin
from ..inputs.errors import InputError, plain
from ..inputs.kinds import CALIBRATION_LOG, HORIZON, reads
from ..inputs.text import is_file, normalise
from ..inputs.values import is_blank, number, numbers

Point = tuple[float, float]  # azimuth and elevation, in degrees
LOWEST_DEG = -20


class Horizon:
    """Straight lines between (azimuth, elevation) points, joined across north."""

    def __init__(self, points: Sequence[Sequence[float]] = ((0.0, 0.0),)) -> None:
        # Two points at one azimuth draw a wall, so their order is kept.
        turned = [(az if 0 <= az <= 360 else az % 360, -az, el) for az, el in points]
        ordered = sorted(turned, key=lambda each: each[:2])  # a circle's end, then its start
        self.points = tuple((float(az), float(el)) for az, _, el in ordered)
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


def point(az: Any, el: Any) -> Point:
    return number(az, "mask azimuth", -360, 360), number(el, "mask elevation", LOWEST_DEG, 90)


@reads(HORIZON, refusing=CALIBRATION_LOG)
def parse_horizon(value: Any, azimuth_from: Any = None) -> Horizon:
    """From one elevation, a file, `AZ:EL AZ:EL ...`, or a list of pairs."""
    chosen = chosen_origin(azimuth_from, SOUTH_WEST, "mask_azimuth_from")
    if is_blank(value):
        return FLAT
    if isinstance(value, list | tuple) and value:
        points = [point(*numbers(pair, "horizon mask point", "AZ,EL")) for pair in value]
    elif is_file(str(value)):
        from .horizon_file import read_horizon  # slow to import

        return _from(*read_horizon(str(value), chosen))
    else:
        points = _typed(normalise(str(value)))
    return _from(points, chosen or NORTH)


def _from(points: list[Point], origin: Origin) -> Horizon:
    """Clockwise, so that each wall faces the right way. One step back may only cross north."""
    steps = np.diff([az for az, _ in points])
    listed = -1 if np.sum(steps < 0) > max(np.sum(steps > 0), 1) else 1
    return Horizon([(origin.bearing(az), el) for az, el in points[:: listed * origin.turn]])


def _typed(text: str) -> list[Point]:
    if re.search(r"[^\W\d_]", re.sub(r"(?<=\d)e(?=[-+]?\d)", "", text)):
        raise InputError(f"there is no horizon mask file {plain(text, 200)}")
    if ":" not in text:
        return [point(0, text)]
    points = []
    for item in re.sub(" ?: ?", ":", " ".join(text.replace(";", " ").split())).split():
        for pair in item.strip(",").split(",") if item.count(":") > 1 else [item.strip(",")]:
            if pair.count(":") == 1:
                points.append(point(*pair.split(":")))
            elif pair:
                raise InputError(
                    f"horizon mask point '{plain(pair)}' should be AZ:EL; "
                    "set the points apart with spaces, as in '0:5 90:12 180:3'"
                )
    return points
