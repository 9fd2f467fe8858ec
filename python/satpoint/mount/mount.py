# SPDX-License-Identifier: GPL-3.0-or-later
"""What a mount can and may do."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from ..inputs.errors import InputError
from .mechanics import Angles, Axis, Mechanics, Span
from .pointing_model import PointingModel
from .profile import ControllerProfile

__all__ = ["Angles", "Mount", "Span", "Travel"]


@dataclass(frozen=True)
class Travel:
    """Reach and speed in axis angles: the planner's whole view of a mount."""

    az: Span
    el: Span
    az_rate: float
    el_rate: float

    @property
    def can_flip(self) -> bool:
        return self.el[1] > 90.0

    def seconds_between(self, start: Angles, end: Angles) -> float:
        return max(abs(end[0] - start[0]) / self.az_rate, abs(end[1] - start[1]) / self.el_rate)

    def clamped(self, axes: Angles) -> Angles:
        (az_low, az_high), (el_low, el_high) = self.az, self.el
        return min(max(axes[0], az_low), az_high), min(max(axes[1], el_low), el_high)


@dataclass(frozen=True)
class Mount:
    """Ranges and `park` are mount angles. Everything is in degrees, seconds and deg/s."""

    az_range: Span = (0.0, 360.0)
    el_range: Span = (0.0, 90.0)  # equal ends mean that there is no elevation axis
    az_rate: float = 6.0
    el_rate: float = 2.8
    resolution: float = 0.1
    beamwidth: float = 10.0
    floor: float | None = None  # least elevation of the antenna, on either side
    deadband: float | None = None
    delay: float = 0.2  # from command to motion, until it has been measured
    model: PointingModel = field(default_factory=PointingModel)
    park: Angles | None = None
    park_after_pass: bool = False
    park_at_exit: bool = False
    backlash: float = 0.0  # the whole play between each axis's sensor and the antenna
    tolerance: float = 0.0  # how far short the controller stops, until it has been measured
    el_tolerance: float | None = None  # the same for elevation, where that differs
    profile: ControllerProfile = field(default_factory=ControllerProfile)

    def __post_init__(self) -> None:
        low, high = self.el_limits
        if low > high or low - self.model.el_zero > 90:
            raise InputError(
                f"the elevation range {self.el_range[0]:g}:{self.el_range[1]:g} has no room "
                f"between the floor ({low:g}) and the zenith"
            )
        if self.park and not self.allows(self.park):
            raise InputError(
                f"the park position {self.park[0]:g},{self.park[1]:g} is outside the mount's "
                "limits or under its elevation floor"
            )

    @cached_property
    def el_limits(self) -> Span:
        """The range less the floor. The lower limit is a floor on the flipped side too."""
        low, high = self.el_range
        zero = self.model.el_zero
        high = min(high, max(180.0 - low + 2 * zero, low))  # mirrored in the zenith, at 90 + zero
        if self.floor is None:
            return low, high
        return max(low, self.floor + zero), min(high, 180.0 - self.floor + zero)

    @cached_property
    def mechanics(self) -> Mechanics:
        az = Axis("azimuth", self.az_range, self.az_rate, self.resolution)
        el = Axis("elevation", self.el_limits, self.el_rate, self.resolution)
        return Mechanics(az, el, self.delay, self.profile)

    @property
    def tolerances_deg(self) -> Angles:
        return self.tolerance, self.tolerance if self.el_tolerance is None else self.el_tolerance

    @property
    def azimuth_only(self) -> bool:
        return self.el_range[0] == self.el_range[1]

    @property
    def slower_rate_deg_s(self) -> float:
        return self.az_rate if self.azimuth_only else min(self.az_rate, self.el_rate)

    @cached_property
    def travel(self) -> Travel:
        az_zero, el_zero = self.model.az_zero, self.model.el_zero
        low, high = self.el_limits
        # A zero error must not make a 0:90 mount look as if it could flip.
        top = high - el_zero if high > 90.0 else min(high - el_zero, 90.0)
        return Travel(
            (self.az_range[0] - az_zero, self.az_range[1] - az_zero),
            (low - el_zero, top),
            self.az_rate,
            self.el_rate,
        )

    @property
    def sky_deadband(self) -> float:
        """A tenth of the beam costs 0.01 dB on average when the lead is half of it."""
        wanted = self.beamwidth / 10 if self.deadband is None else self.deadband
        return max(wanted, self.resolution)

    @property
    def park_position(self) -> Angles:
        return self.park or self.legal((0.0, 0.0))

    @property
    def longest_slew_s(self) -> float:
        (az_low, az_high), (el_low, el_high) = self.az_range, self.el_limits
        return self.travel.seconds_between((az_low, el_low), (az_high, el_high))

    def allows(self, angles: Angles) -> bool:
        """False for NaN too."""
        (az_low, az_high), (el_low, el_high) = self.az_range, self.el_limits
        return az_low <= angles[0] <= az_high and el_low <= angles[1] <= el_high

    def legal(self, angles: Angles) -> Angles:
        """The nearest whole step within the limits, so that no driver rounds it past one."""
        return self.mechanics.az.legal(angles[0]), self.mechanics.el.legal(angles[1])

    def from_axes(self, axes: Angles) -> Angles:
        return axes[0] + self.model.az_zero, axes[1] + self.model.el_zero

    def to_axes(self, angles: Angles) -> Angles:
        return angles[0] - self.model.az_zero, angles[1] - self.model.el_zero

    def aimed_like(self, other: "Mount") -> "Mount":
        """This mount, with those of the other's settings that may change while it runs."""
        return replace(self, model=other.model, beamwidth=other.beamwidth, deadband=other.deadband)

    def narrowed(self, az_range: Span, el_range: Span, resolution: float) -> "Mount":
        """This mount behind a driver that has limits and a resolution of its own."""
        ranges = []
        for axis, ours, theirs in (
            ("azimuth", self.az_range, az_range),
            ("elevation", self.el_range, self.el_range if self.azimuth_only else el_range),
        ):
            low, high = max(ours[0], theirs[0]), min(ours[1], theirs[1])
            if low > high:
                raise InputError(
                    f"the {axis} range {ours[0]:g}:{ours[1]:g} lies outside the driver's "
                    f"{theirs[0]:g}:{theirs[1]:g}"
                )
            ranges.append((low, high))
        coarser = max(self.resolution, resolution)
        mount = replace(self, az_range=ranges[0], el_range=ranges[1], resolution=coarser, park=None)
        return replace(mount, park=self.park and mount.legal(self.park))
