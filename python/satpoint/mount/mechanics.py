# SPDX-License-Identifier: GPL-3.0-or-later
"""The machinery of a mount: two axes behind a controller.

This is all that supervision knows of a mount. It has no antenna and no sky, and needs no numpy,
so the driver process can load it quickly and supervise a stop on its own.
"""

import math
from dataclasses import dataclass, field
from typing import Any

from .profile import ControllerProfile

Angles = tuple[float, float]  # azimuth and elevation, degrees
Span = tuple[float, float]

# No controller that we know stops further than this from its goal. K3NG stops 3 degrees short.
WIDEST_TOLERANCE_DEG = 10.0


@dataclass(frozen=True)
class Axis:
    name: str
    limits_deg: Span
    rate_deg_s: float  # as declared, which may be well off
    step_deg: float

    @property
    def is_fixed(self) -> bool:
        """True for the elevation of an azimuth-only mount."""
        return self.limits_deg[0] == self.limits_deg[1]

    def overrun_deg(self, angle_deg: float) -> float:
        """How far an angle is outside the limits, or zero."""
        low_deg, high_deg = self.limits_deg
        return max(low_deg - angle_deg, angle_deg - high_deg, 0.0)

    def legal(self, angle_deg: float) -> float:
        """The nearest whole step within the limits, so that no driver rounds it past one."""
        low_deg, high_deg = self.limits_deg
        first_step = math.ceil(low_deg / self.step_deg - 1e-9)
        last_step = math.floor(high_deg / self.step_deg + 1e-9)
        if first_step <= last_step:
            steps = min(max(round(angle_deg / self.step_deg), first_step), last_step)
            angle_deg = round(steps * self.step_deg, 9)
        return min(max(angle_deg, low_deg), high_deg) + 0.0  # adding zero turns -0.0 into 0.0


@dataclass(frozen=True)
class Mechanics:
    az: Axis
    el: Axis
    delay_s: float = 0.2  # from a command to motion
    profile: ControllerProfile = field(default_factory=ControllerProfile)

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Mechanics":
        """The inverse of `dataclasses.asdict`, also after a trip through JSON."""
        az, el = (
            Axis(**{**values[key], "limits_deg": tuple(values[key]["limits_deg"])})
            for key in ("az", "el")
        )
        return cls(az, el, values["delay_s"], ControllerProfile(**values["profile"]))

    def safe_goal(self, goal: Angles) -> Angles:
        """The nearest goal that is within the limits, and that the controller cannot misread."""
        legal_deg = self.az.legal(goal[0])
        safe_deg = self.profile.safe_azimuth(legal_deg, self.az.limits_deg)
        # Whole steps away from the unsafe goal, so that rounding cannot bring it back.
        steps = math.ceil(abs(safe_deg - legal_deg) / self.az.step_deg - 1e-9)
        az_deg = legal_deg + math.copysign(steps * self.az.step_deg, safe_deg - legal_deg)
        return self.az.legal(az_deg), self.el.legal(goal[1])
