# SPDX-License-Identifier: GPL-3.0-or-later
"""The change of frame between the sky and a deck that is turned, pitched and rolled."""

import math
from dataclasses import dataclass

import numpy as np

from ..inputs.errors import InputError
from .angles import Array, to_angles, to_vector, wrap360
from .paper import vehicle_azimuth_deg


@dataclass(frozen=True)
class Attitude:
    """Degrees, applied in this order: true heading, pitch (bow up), roll (starboard down)."""

    heading: float = 0.0
    pitch: float = 0.0
    roll: float = 0.0

    @classmethod
    def from_accelerometer(cls, forward: float, left: float, up: float) -> "Attitude":
        """Tilt from an accelerometer at rest, in any unit; level, it reads +1 g on `up`."""
        if up <= 0:
            raise InputError(
                "the accelerometer's third value must be positive: give forward, left and up, "
                "so that a level mount reads 0,0,1"
            )
        pitch = math.atan2(forward, math.hypot(left, up))
        return cls(0.0, math.degrees(pitch), math.degrees(math.atan2(left, up)))

    @classmethod
    def from_matrix(cls, matrix: Array) -> "Attitude":
        heading, pitch = to_angles(matrix[:, 1])
        roll = math.degrees(math.atan2(-matrix[2, 0], matrix[2, 2]))
        return cls(float(heading), float(pitch), roll)

    def matrix(self) -> Array:
        """Columns starboard, bow and up, each in east, north and up."""
        angles = [math.radians(angle) for angle in (self.heading, self.pitch, self.roll)]
        (sh, sp, sr), (ch, cp, cr) = map(math.sin, angles), map(math.cos, angles)
        return np.array(
            [
                [ch * cr + sh * sp * sr, sh * cp, ch * sr - sh * sp * cr],
                [-sh * cr + ch * sp * sr, ch * cp, -sh * sr - ch * sp * cr],
                [-cp * sr, sp, cp * cr],
            ]
        )

    def to_deck(self, az_deg: Array, el_deg: Array) -> tuple[Array, Array]:
        """A sky direction as azimuth from the bow and elevation above the deck."""
        if not self.pitch and not self.roll:
            return vehicle_azimuth_deg(az_deg, self.heading), el_deg
        return to_angles(self.matrix().T @ to_vector(az_deg, el_deg))

    def to_sky(self, az_deg: Array, el_deg: Array) -> tuple[Array, Array]:
        if not self.pitch and not self.roll:
            return wrap360(az_deg + self.heading), el_deg
        return to_angles(self.matrix() @ to_vector(az_deg, el_deg))

    def carrying(self, inner: "Attitude") -> "Attitude":
        """The attitude of something fixed to this deck at the angles `inner`."""
        return self if inner == LEVEL else Attitude.from_matrix(self.matrix() @ inner.matrix())

    def advanced(self, rates_deg_s: "Attitude", seconds: float) -> "Attitude":
        return Attitude(
            self.heading + rates_deg_s.heading * seconds,
            self.pitch + rates_deg_s.pitch * seconds,
            self.roll + rates_deg_s.roll * seconds,
        )


LEVEL = Attitude()
