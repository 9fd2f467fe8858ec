# SPDX-License-Identifier: GPL-3.0-or-later
"""From a `pointing` to axis angles: along a plan where there is one, else the nearest legal."""

import math

from ..geometry.angles import separation_deg, to_angles, upright, wrap180
from ..geometry.attitude import Attitude
from ..geometry.pointing import Path, Pointing
from .mount import Angles, Mount
from .plan import Plan
from .planner import plan_pass
from .tubes import best_elevation_deg

_STEADY_S = 10.0  # a platform that has kept still this long is planned for like a fixed mount
_UNWIND_AHEAD_S = 1.0


def path_in_axes(path: Path, attitude: Attitude, mount: Mount) -> Path:
    az, el = mount.model.tilt.to_deck(*attitude.to_deck(path.az, path.el))
    return Path(path.start, path.step_s, az, el)


class Aim:
    def __init__(self, mount: Mount) -> None:
        self._mount = mount
        self._travel = mount.travel
        self.plan: Plan | None = None
        self._path: Path | None = None
        self._attitude: Attitude | None = None
        self._steady_since = 0.0

    def prepare(self, pointing: Pointing, now: float, axes: Angles | None) -> bool:
        """Plans if the path is new, or the platform has settled. Returns whether it did."""
        turned = self._attitude is None or any(
            abs(wrap180(new - old)) > max(self._mount.beamwidth / 2, 2.0)
            for new, old in zip(
                vars(pointing.attitude).values(), vars(self._attitude).values(), strict=True
            )
        )
        if turned:
            self.plan, self._attitude, self._steady_since = None, pointing.attitude, now
        new_path, self._path = pointing.path is not self._path, pointing.path
        if pointing.path is None or pointing.time is None:
            self.plan = None
            return False
        if not new_path and (self.plan or abs(now - self._steady_since) < _STEADY_S):
            return False
        self._attitude = pointing.attitude
        path = path_in_axes(pointing.path, pointing.attitude, self._mount)
        self.plan = plan_pass(path, self._travel, self._mount.beamwidth, axes, now)
        return True

    def at(self, pointing: Pointing, time: float, near: Angles, slack_deg: float) -> Angles:
        """Axis angles. `slack_deg` of error is accepted to avoid a long way round from `near`."""
        az, el = pointing.direction_at(time)
        if self._mount.floor is not None:
            el = max(el, self._mount.floor)  # on the sky as well, in case the deck is tilted
        direction = pointing.attitude_at(time).to_deck(az, el)
        if self.plan:
            return self._clamped(self._along_plan(self.plan, time, direction))
        turning = pointing.attitude_rates.heading if pointing.attitude_rates else 0.0
        return self.nearest(direction, near, slack_deg, -turning * _UNWIND_AHEAD_S)

    def nearest(
        self, direction: Angles, near: Angles, slack_deg: float = 0.0, turn_deg: float = 0.0
    ) -> Angles:
        """The quickest position to reach among the most accurate, with room for `turn_deg` more."""
        low, high = self._travel.az
        options = []
        for flipped in (False, True) if self._travel.can_flip else (False,):
            az, el = map(float, self._mount.model.axes_for(*direction, flipped))
            for turns in range(math.floor((low - az) / 360), math.ceil((high - az) / 360) + 1):
                wanted = (az + 360 * turns, el)
                axes = self._clamped(wanted)
                error = 0.0 if axes == wanted else float(separation_deg(*axes, *wanted))
                cramped = not low <= wanted[0] + turn_deg <= high and turn_deg != 0
                options.append((error, cramped, self._travel.seconds_between(near, axes), axes))
        # With no elevation axis the error on the sky is large, and says little about azimuth.
        good_enough = math.hypot(min(option[0] for option in options), slack_deg) + 1e-9
        return min(option[1:] for option in options if option[0] <= good_enough)[2]

    def _clamped(self, axes: Angles) -> Angles:
        (az_low, az_high), (el_low, el_high) = self._travel.az, self._travel.el
        return min(max(axes[0], az_low), az_high), min(max(axes[1], el_low), el_high)

    def _along_plan(self, plan: Plan, time: float, direction: Angles) -> Angles:
        """The plan, moved by whatever a seeker, the platform or the pointing model has added."""
        az, el = plan.at(time)
        wanted = upright(*self._mount.model.axes_for(*direction, el > 90))
        planned = to_angles(plan.path.vector_at(time))
        offset = float(separation_deg(*wanted, *planned))
        if offset < 1e-3:
            return az, el
        # Close to the zenith a small offset is a large turn, which would undo the planned swing.
        blind_cone = math.degrees(plan.fastest_deg_s / self._travel.az_rate) + 1e-9
        clearance = max(
            ((90 - planned[1]) / offset - 1) / 2,
            (90 - max(planned[1], wanted[1])) / blind_cone - 1,
        )
        new_az = az + min(max(clearance, 0.0), 1.0) * wrap180(wanted[0] - planned[0])
        rise = best_elevation_deg(new_az, *wanted) - best_elevation_deg(az, *planned)
        return float(new_az), el + min(max(float(wrap180(rise)), -offset), offset)
