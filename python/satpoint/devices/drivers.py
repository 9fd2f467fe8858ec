# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of each of Hamlib's rotator drivers, and the mount that it leaves of the user's.

The habits are those of Hamlib 4.5's gs232*.c, rotorez.c and spid.c.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..mount.mount import Angles, Mount, Span

_ANYWHERE = (-math.inf, math.inf)
_GS232 = range(601, 613)  # whole degrees; adds 360 to a negative azimuth
_ROTOR_EZ = (401, 402, 403, 404, 406)  # whole degrees; sends anything over 359.5 as 0
_RT21 = 405  # claims an elevation axis, which always reads 0
_SPID = range(901, 904)  # truncates to a pulse
_TENTHS = (1, *range(201, 205))  # the dummy and EasyComm


@dataclass(frozen=True)
class Driver:
    model: int = 0  # 0 where the server does not say
    az: Span = _ANYWHERE  # as claimed, which may be false
    el: Span = _ANYWHERE
    south_zero: bool = False  # Hamlib turns the azimuth by 180, which moves the stop to south

    @classmethod
    def of(cls, state: Mapping[str, float]) -> "Driver":
        if not state or state["min_az"] == state["max_az"] == state["max_el"]:
            return cls(int(state.get("model", 0)))
        claims = (state["min_az"], state["max_az"]), (state["min_el"], state["max_el"])
        return cls(int(state["model"]), *claims, bool(state.get("south_zero")))

    def leaves(self, mount: Mount) -> Mount:
        """Less what this driver would get wrong without refusing it."""
        az, step = mount.az_range, 1.0 if self.model in (*_GS232, *_ROTOR_EZ) else 0.0
        if self.south_zero:
            mount = _with_its_stop_at_south(mount)
            az = mount.az_range
        elif self.model in _GS232 and _needs_bearings(mount):
            mount = _taking_bearings(mount)
        elif self.model in _GS232:
            az = max(az[0], 0.0), az[1]
        elif self.model in (*_ROTOR_EZ, _RT21):
            az = az[0], min(az[1], 359.0)
        if self.model == _RT21:
            mount = _without_elevation(mount)
        return mount.narrowed(az, _ANYWHERE, step)

    def unroundable(self, mount: Mount) -> Mount:
        """With limits that no rounding or truncation by this driver can pass."""
        per_degree = 10 if self.model in _TENTHS else 1
        az, el = (_inwards(span, per_degree) for span in (mount.az_range, mount.el_limits))
        if el == mount.el_limits:
            el = mount.el_range
        return mount.narrowed(az, el, 0.0)

    def borne_out(self, mount: Mount, refused: Angles) -> Mount:
        """Less each claimed limit that a refused position lay beyond."""
        if self.el[0] == self.el[1] != refused[1]:
            mount = _without_elevation(mount)
        az, el = (
            (low if angle < low else -math.inf, high if angle > high else math.inf)
            for angle, (low, high) in zip(refused, (self.az, self.el), strict=True)
        )
        return mount.narrowed(_ANYWHERE if mount.profile.takes_bearings else az, el, 0.0)

    def on_the_wire(self, mount: Mount, angles: Angles) -> Angles:
        az, el = angles
        if self.model in _SPID:  # a hair more, or a single-precision 12.3 is cut to 12.2
            az, el = min(az + 0.002, mount.az_range[1]), min(el + 0.002, mount.el_limits[1])
        if mount.azimuth_only:
            el = min(max(angles[1], self.el[0]), self.el[1])
        return mount.profile.azimuth_on_the_wire(az), el


def _inwards(span: Span, per_degree: int) -> Span:
    low = math.ceil(span[0] * per_degree - 1e-9) / per_degree
    high = math.floor(span[1] * per_degree + 1e-9) / per_degree
    return (low, high) if low <= high else span


def _needs_bearings(mount: Mount) -> bool:
    """Whether a GS-232, which has no negative azimuths, must be taking true bearings.

    Limits such as -180:180 say that the mast crosses north, with its stop somewhere else. Limits
    wider than any Yaesu's travel, such as Hamlib's own -180:450, say nothing of the mast.
    """
    low_deg, high_deg = mount.az_range
    is_a_real_travel = high_deg <= 360 and high_deg - low_deg <= 450
    return mount.profile.takes_bearings or (low_deg < 0 and is_a_real_travel)


def _taking_bearings(mount: Mount) -> Mount:
    return replace(mount, profile=replace(mount.profile, takes_bearings=True))


def _without_elevation(mount: Mount) -> Mount:
    fixed = mount.el_limits[0]
    park = mount.park and (mount.park[0], fixed)
    return replace(mount, el_range=(fixed, fixed), floor=None, park=park)


def _with_its_stop_at_south(mount: Mount) -> Mount:
    """The same directions counted from -180 to 179, as far as they lie on one side of the stop."""
    low, high = mount.az_range
    if low <= 0 and high >= 360:
        span = -180.0, 179.0
    else:
        parts = [(max(low - turn, -180.0), min(high - turn, 179.0)) for turn in (0, 360)]
        span = max(parts, key=lambda part: part[1] - part[0])
    turned = replace(_taking_bearings(mount), az_range=span, park=None)
    return replace(
        turned, park=mount.park and turned.legal(((mount.park[0] + 180) % 360 - 180, mount.park[1]))
    )
