# SPDX-License-Identifier: GPL-3.0-or-later
"""How a real mount differs from an ideal one, as an exact rigid-body model.

Three sets of angles appear here. A *direction* is where the beam points, seen from the deck or
the ground. *Axis* angles are how far the two axes have turned. *Mount* angles are what the
rotator is told and reports: axis angles plus the two zero errors.
"""

from dataclasses import asdict, dataclass, fields
from functools import cached_property
from pathlib import Path

import numpy as np

from ..geometry.angles import Array, to_angles, wrap180
from ..geometry.attitude import Attitude
from ..inputs.document import checked_keys, parse_toml
from ..inputs.errors import InputError, plain
from ..inputs.kinds import POINTING_MODEL, reads
from ..inputs.text import read_text, write_atomically
from ..inputs.values import number

FORMAT_VERSION = 1
_LARGEST_SHAPE_ERROR_DEG = 30.0


@dataclass(frozen=True)
class PointingModel:
    """Every term is in degrees."""

    az_zero: float = 0.0  # the rotator's azimuth when the antenna faces true north
    el_zero: float = 0.0  # the rotator's elevation when the antenna is level
    tilt_north: float = 0.0  # the azimuth axis leans towards the north
    tilt_east: float = 0.0
    collimation: float = 0.0  # the beam lies to the right of square with the elevation axis
    axis_skew: float = 0.0  # the right end of the elevation axis is low
    sag: float = 0.0  # the beam's droop when level

    @cached_property
    def tilt(self) -> Attitude:
        return Attitude(0.0, -self.tilt_north, self.tilt_east)

    def axes_for(self, az_deg: Array, el_deg: Array, flipped: Array) -> tuple[Array, Array]:
        """Axis angles for a direction; the nearest possible ones inside the zenith's blind spot."""
        az, el = self.tilt.to_deck(az_deg, el_deg)
        if self.collimation or self.axis_skew:
            collimation, skew = np.radians(self.collimation), np.radians(self.axis_skew)
            sine = np.sin(np.radians(el)) + np.sin(collimation) * np.sin(skew)
            el = np.degrees(np.arcsin(np.clip(sine / np.cos(collimation) / np.cos(skew), -1, 1)))
            el = el + flipped * (180.0 - 2.0 * el)
            az = az - self._beam(el)[0]
        else:
            az, el = az + 180.0 * flipped, el + flipped * (180.0 - 2.0 * el)
        axis_el = el
        for _ in range(4 if self.sag else 0):
            axis_el = el + self.sag * np.cos(np.radians(axis_el))
        return az % 360.0, axis_el

    def apply(self, az_deg: Array, el_deg: Array, flipped: Array = False) -> tuple[Array, Array]:
        """Mount angles for a direction, with azimuth in no particular turn."""
        az, el = self.axes_for(az_deg, el_deg, flipped)
        return az + self.az_zero, el + self.el_zero

    def reverse(self, mount_az_deg: Array, mount_el_deg: Array) -> tuple[Array, Array]:
        """The direction of the beam at those mount angles."""
        el = mount_el_deg - self.el_zero
        turn, beam_el = self._beam(el - self.sag * np.cos(np.radians(el)) if self.sag else el)
        return self.tilt.to_sky(mount_az_deg - self.az_zero + turn, beam_el)

    def _beam(self, el_deg: Array) -> tuple[Array, Array]:
        """The beam's direction with the azimuth axis at zero."""
        if not (self.collimation or self.axis_skew):
            flipped = el_deg > 90.0
            return 180.0 * flipped, el_deg + flipped * (180.0 - 2.0 * el_deg)
        collimation, skew = np.radians(self.collimation), np.radians(self.axis_skew)
        right, el = np.sin(collimation), np.radians(el_deg)
        ahead, up = np.cos(collimation) * np.cos(el), np.cos(collimation) * np.sin(el)
        turn, beam_el = to_angles(
            (
                right * np.cos(skew) + up * np.sin(skew),
                ahead,
                up * np.cos(skew) - right * np.sin(skew),
            )
        )
        return wrap180(turn), beam_el


TERMS = tuple(field.name for field in fields(PointingModel))


@reads(POINTING_MODEL)
def read_model(path: str) -> PointingModel:
    origin = plain(path, 200)
    document = parse_toml(read_text(path), origin, FORMAT_VERSION)
    tables = checked_keys(document, ("terms", "uncertainty"), origin)
    if "terms" not in tables:
        raise InputError(f"{origin} has no [terms] table, so it is not a pointing model")
    values = {}
    for term, value in checked_keys(tables["terms"], TERMS, f"{origin}, [terms]").items():
        largest = 360.0 if term.endswith("_zero") else _LARGEST_SHAPE_ERROR_DEG
        values[term] = number(value, f"{origin}: {term}", -largest, largest)
    return PointingModel(**values)


def write_model(path: Path, model: PointingModel, uncertainty_deg: dict[str, float]) -> None:
    lines = ["# A gr-satpoint pointing model, in degrees.", f"version = {FORMAT_VERSION}"]
    for name, table in (("terms", asdict(model)), ("uncertainty", uncertainty_deg)):
        lines += ["", f"[{name}]", *(f"{term} = {value:.7f}" for term, value in table.items())]
    write_atomically(path, "\n".join([*lines, ""]).encode())
