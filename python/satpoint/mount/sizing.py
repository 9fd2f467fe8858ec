# SPDX-License-Identifier: GPL-3.0-or-later
"""What a low orbit asks of a mount's motors, by the paper's orbit-plane method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..geometry import paper
from ..geometry.angles import Array, separation_deg
from ..geometry.path import Path
from ..inputs.errors import InputError
from .mount import Mount, Travel
from .planner import plan_route

_PLAN_STEPS = 2000


@dataclass(frozen=True)
class Demands:
    """Degrees and seconds. An overhead pass turns azimuth in no time: those figures are None."""

    altitude_km: float
    offset: float
    period_min: float
    visible_min: float
    max_el: float
    az_travel: float
    el_travel: float
    max_az_rate: float | None
    max_el_rate: float
    max_az_accel: float | None
    max_el_accel: float | None


@dataclass(frozen=True)
class Verdict:
    worst_error: float  # on this pass, with the best plan
    holds_pass: bool
    needs_el_axis: bool
    fixed_el: float  # the best elevation for an antenna with no such axis


@dataclass(frozen=True)
class Limits:
    highest_pass: float  # peak elevation up to which every pass stays within the beam
    blind_cone: float  # its half angle from the zenith
    unplanned_highest_pass: float  # up to which the motors simply keep up


class Orbit:
    def __init__(self, altitude_km: float, prograde: bool = True) -> None:
        self._altitude_km = altitude_km
        self._radius_km = paper.EARTH_RADIUS_KM + altitude_km
        self._rate_deg_s = max(paper.orbit_plane_rate_deg_s(altitude_km, prograde), 1e-12)

    @property
    def widest_offset_deg(self) -> float:
        return float(paper.visible_arc_deg(self._radius_km)) / 2

    def _angles(self, offset_deg: float, seconds: Array) -> tuple[Array, Array]:
        along_deg = self._rate_deg_s * seconds
        return paper.exact_look(abs(offset_deg), along_deg, 0.0, self._radius_km)[:2]

    def _visible_s(self, offset_deg: float) -> float:
        if abs(offset_deg) >= self.widest_offset_deg:
            raise InputError(
                f"at {abs(offset_deg):g} degrees off its plane a satellite at {self._altitude_km:g}"
                f" km never rises; the most is {self.widest_offset_deg:.2f}"
            )
        return float(paper.visible_arc_deg(self._radius_km, offset_deg)) / self._rate_deg_s

    def demands(self, offset_deg: float, turn_rate_deg_s: float = 0.0) -> Demands:
        """Equations 1, 2 and 9. A vehicle's turn adds to azimuth, by equation 8."""
        visible_s = self._visible_s(offset_deg)
        # Samples crowd around the peak, where a high pass does everything at once.
        peak_s = max(abs(offset_deg), 1e-3) / self._rate_deg_s
        reach = np.arcsinh(visible_s / 2 / peak_s)
        seconds = peak_s * np.sinh(np.linspace(-reach, reach, 2001))
        az, el = self._angles(offset_deg, seconds)
        rates = np.gradient([az, el], seconds, axis=1, edge_order=2)
        az_rate, el_rate = np.abs(rates).max(axis=1).tolist()
        az_accel, el_accel = np.abs(np.gradient(rates, seconds, axis=1)).max(axis=1).tolist()
        overhead = offset_deg == 0
        return Demands(
            self._altitude_km,
            offset_deg,
            float(paper.period_s(self._radius_km)) / 60,
            visible_s / 60,
            float(el.max()),
            float(abs(az[-1] - az[0])),
            float(el.max()),
            None if overhead else az_rate + turn_rate_deg_s,
            el_rate,
            None if overhead else az_accel,
            None if overhead else el_accel,
        )

    def _worst_error_deg(self, offset_deg: float, travel: Travel, beamwidth_deg: float) -> float:
        visible_s = self._visible_s(offset_deg)
        seconds = np.linspace(-visible_s / 2, visible_s / 2, _PLAN_STEPS + 1)
        path = Path(0.0, visible_s / _PLAN_STEPS, *self._angles(offset_deg, seconds))
        plan = plan_route(path, travel, beamwidth_deg)
        reachable_el = np.maximum(path.el, travel.el[0])  # under the floor nothing is expected
        return float(separation_deg(plan.az, plan.el, path.az, reachable_el).max())

    def _offset_for(self, peak_deg: float) -> float:
        return float(paper.offset_for_peak_deg(peak_deg, self._radius_km))

    def verdict(self, offset_deg: float, mount: Mount, turn_rate_deg_s: float = 0.0) -> Verdict:
        worst = self._worst_error_deg(offset_deg, _travel(mount, turn_rate_deg_s), mount.beamwidth)
        peak_deg = self.demands(offset_deg).max_el
        return Verdict(
            worst, worst <= mount.beamwidth / 2, peak_deg > mount.beamwidth, peak_deg / 2
        )

    def by_peak(self, mount: Mount, turn_rate_deg_s: float = 0.0) -> dict[str, Array]:
        """Columns of what passes of each height ask of a mount, and its worst error in each."""
        peaks = np.concatenate([np.arange(5.0, 70.0, 5.0), np.arange(70.0, 89.6, 0.5)])
        offsets = [self._offset_for(peak) for peak in peaks.tolist()]
        needs = [self.demands(offset, turn_rate_deg_s) for offset in offsets]
        travel = _travel(mount, turn_rate_deg_s)
        return {
            "peak": peaks,
            "az_rate": np.array([each.max_az_rate for each in needs]),
            "el_rate": np.array([each.max_el_rate for each in needs]),
            "error": np.array([self._worst_error_deg(o, travel, mount.beamwidth) for o in offsets]),
        }

    def limits_of(self, mount: Mount, turn_rate_deg_s: float = 0.0) -> Limits:
        travel, half_beam = _travel(mount, turn_rate_deg_s), mount.beamwidth / 2

        def holds(peak_deg: float) -> bool:
            offset_deg = self._offset_for(peak_deg)
            return self._worst_error_deg(offset_deg, travel, mount.beamwidth) <= half_beam

        def keeps_up(peak_deg: float) -> bool:
            needs = self.demands(self._offset_for(peak_deg))
            az_fast_enough = (needs.max_az_rate or np.inf) <= travel.az_rate
            return (
                az_fast_enough and needs.max_el_rate <= travel.el_rate and peak_deg <= travel.el[1]
            )

        # Over the top, the highest passes are easy again: the hardest is just too low for that.
        hardest = max(90.0 - half_beam - 0.02, 0.02) if travel.can_flip else 89.99
        highest = 90.0 if holds(hardest) and holds(89.99) else _bisect(holds, 0.01, hardest)
        return Limits(highest, 90.0 - highest, _bisect(keeps_up, 0.01, 89.99))


def _travel(mount: Mount, turn_rate_deg_s: float) -> Travel:
    """Only speed and elevation are judged: the azimuth stop is a matter for each real pass."""
    if turn_rate_deg_s >= mount.az_rate:
        raise InputError("the vehicle turns as fast as the mount, which leaves nothing over")
    return Travel((-180.0, 540.0), mount.travel.el, mount.az_rate - turn_rate_deg_s, mount.el_rate)


def _bisect(is_good: Callable[[float], bool], good: float, bad: float) -> float:
    while bad - good > 0.02:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if is_good(middle) else (good, middle)
    return good
