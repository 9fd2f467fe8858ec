# SPDX-License-Identifier: GPL-3.0-or-later
"""From a `pointing` to axis angles.

The turn and the flip are those of a plan where there is one, else those that the pointing prefers,
else the nearest legal ones.
"""

import math

import numpy as np

from ..geometry.angles import separation_deg, to_angles, upright, wrap180
from ..geometry.attitude import Attitude
from ..geometry.path import Path
from ..geometry.pointing import Pointing
from .mount import Angles, Mount
from .plan import Plan
from .planner import plan_pass
from .preference import is_jump, preferred_axes
from .stances import quickest, stances_for
from .tubes import best_elevation_deg
from .winding import Winding

_STEADY_S = 10.0  # a platform that has kept still this long is planned for like a fixed mount


def path_in_axes(path: Path, attitude: Attitude, mount: Mount) -> Path:
    el = path.el if mount.floor is None else np.maximum(path.el, mount.floor)
    az, el = mount.model.tilt.to_deck(*attitude.to_deck(path.az, el))
    return Path(path.start, path.step_s, az, el)


class Aim:
    def __init__(self, mount: Mount) -> None:
        self._mount = mount
        self._travel = mount.travel
        self.plan: Plan | None = None
        self._path: Path | None = None
        self._attitude: Attitude | None = None
        self._steady_since = 0.0
        self._winding = Winding(mount)

    def prepare(self, pointing: Pointing, now: float, axes: Angles | None) -> bool:
        """Once each step, before `at`. Returns whether a new plan, turn or flip has begun."""
        planned = self._renew_plan(pointing, now, axes)
        if self.plan:
            self._winding.follow(self.plan.at(now), now)
            return planned
        if preferred := preferred_axes(pointing, self._mount):
            # Another turn or flip is no move on the sky, so the deadband would hold it back.
            before = self._winding.wanted
            self._winding.follow(preferred, now)
            return before is not None and is_jump(before, preferred)
        self._winding.step(
            self._direction(pointing, now),
            now,
            axes,
            min(self._mount.sky_deadband, pointing.deadband or math.inf),
            -pointing.attitude_rates.heading if pointing.attitude_rates else 0.0,
            seeking=pointing.nudge is not None,
        )
        return False

    def _renew_plan(self, pointing: Pointing, now: float, axes: Angles | None) -> bool:
        """Plans if the path is new, or the platform has settled."""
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
        """Axis angles, in the turn that `prepare` chose; before that, as `nearest` gives them."""
        direction = self._direction(pointing, time)
        if self.plan:
            return self._travel.clamped(self._along_plan(self.plan, time, direction))
        return self._winding.axes_for(direction) or self.nearest(direction, near, slack_deg)

    def nearest(self, direction: Angles, near: Angles, slack_deg: float = 0.0) -> Angles:
        """The quickest position to reach from `near`, within `slack_deg` of the most accurate."""
        return quickest(stances_for(direction, self._mount), self._travel, near, slack_deg).axes

    def _direction(self, pointing: Pointing, time: float) -> Angles:
        """As seen from the deck."""
        az, el = pointing.direction_at(time)
        if self._mount.floor is not None:
            el = max(el, self._mount.floor)  # on the sky as well, in case the deck is tilted
        return pointing.attitude_at(time).to_deck(az, el)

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
        # What lies beyond a limit is not in the plan, so it is no part of the offset either.
        clamped = self._travel.clamped
        from_az = az + wrap180(planned[0] + 180.0 * (el > 90) - az)
        before = clamped((from_az, best_elevation_deg(az, *planned)))
        turn = clamped((from_az + wrap180(wanted[0] - planned[0]), el))[0] - before[0]
        new_az = az + min(max(clearance, 0.0), 1.0) * turn
        rise = clamped((new_az, best_elevation_deg(new_az, *wanted)))[1] - before[1]
        return float(new_az), el + min(max(float(rise), -offset), offset)
