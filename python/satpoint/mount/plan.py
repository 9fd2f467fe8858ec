# SPDX-License-Identifier: GPL-3.0-or-later
"""A mount's path through a pass, and the choice behind it in words."""

from dataclasses import dataclass
from functools import cached_property

from ..geometry.angles import Array, separation_deg
from ..geometry.pointing import Path
from .mount import Angles


@dataclass(frozen=True, eq=False)
class Plan:
    path: Path  # the target, in the frame of the mount's axes
    az: Array  # axis angles at the path's times
    el: Array
    manoeuvres: tuple[str, ...] = ()

    @cached_property
    def error_deg(self) -> Array:
        return separation_deg(self.az, self.el, self.path.az, self.path.el)

    @cached_property
    def fastest_deg_s(self) -> float:
        """The target's greatest speed on the sky."""
        az, el = self.path.az, self.path.el
        return float(separation_deg(az[1:], el[1:], az[:-1], el[:-1]).max()) / self.path.step_s

    @property
    def choice(self) -> str:
        return ", ".join(self.manoeuvres) or "follow directly"

    def at(self, time: float) -> Angles:
        index, share = self.path.between(time)
        (az, next_az), (el, next_el) = (a[index : index + 2].tolist() for a in (self.az, self.el))
        return az + share * (next_az - az), el + share * (next_el - el)
