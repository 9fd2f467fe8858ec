# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans a whole pass for a mount's travel and speeds.

A *branch* is one way to hold the target: its azimuth plus so many half turns, flipped when that
number is odd. A *route* keeps to one branch or changes once, at the zenith or by unwinding. The
route that loses the target for the least time wins, and among equals the least worst error.
A pass of hours, or one that needs more changes, is left to `itinerary`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.angles import Array, separation_deg
from ..geometry.path import Path
from . import tubes
from .itinerary import plan_itinerary
from .mount import Angles, Travel
from .plan import Plan
from .stances import LOST_DB, loss_db

_EQUAL_WITHIN_DEG = 0.05
_ELEVATION_FREEDOM_DEG = 20.0  # a lost target is not worth a trip to the zenith and back
_MOST_ROUTES_BUILT = 6
_COARSEST_STEP_S = 15.0  # a route changes branch in whole steps
_LONG_PASS_S = 3600.0
_CLEARLY_LESS = 0.8  # a route has the better swing at the zenith, so it keeps a near tie

Rank = tuple[int, int, int, float]  # samples lost, worst error, how much is flipped, travel


@dataclass(frozen=True)
class _Route:
    first: int  # branches
    last: int
    leave: int = 0  # the samples from `leave` up to `arrive` are spent changing branch
    arrive: int = 0


def plan_pass(
    path: Path,
    travel: Travel,
    beamwidth_deg: float,
    start: Angles | None = None,
    now: float = -math.inf,
) -> Plan:
    """The plan for what remains of `path`, with the axes at `start` if that is known."""
    past = int(np.clip((now - path.start) / path.step_s, 0, len(path.az) - 2))
    rest = Path(float(path.times[past]), path.step_s, path.az[past:], path.el[past:])
    if path.step_s > _COARSEST_STEP_S:
        return plan_itinerary(rest, travel, beamwidth_deg, start, now)
    route = plan_route(rest, travel, beamwidth_deg, start, now)
    lost_s = path.step_s * np.count_nonzero(route.error_deg > beamwidth_deg / 2)
    if lost_s <= 360 / travel.az_rate and rest.end - rest.start < _LONG_PASS_S:
        return route
    itinerary = plan_itinerary(rest, travel, beamwidth_deg, start, now)
    # A route pays for its way from `start`, and an itinerary does not show it.
    join_s = travel.seconds_between(start, itinerary.at(now)) if start else 0.0
    late_s = max(join_s - max(rest.start - now, 0.0), 0.0)
    loss_db_s = _loss_db_s(itinerary, travel, beamwidth_deg) + LOST_DB * late_s
    return (
        itinerary if loss_db_s < _CLEARLY_LESS * _loss_db_s(route, travel, beamwidth_deg) else route
    )


def plan_route(
    path: Path,
    travel: Travel,
    beamwidth_deg: float,
    start: Angles | None = None,
    now: float = -math.inf,
) -> Plan:
    """The best plan that changes branch at most once."""
    return _Planner(path, travel, beamwidth_deg / 2, start, now).best()


def _loss_db_s(plan: Plan, travel: Travel, beamwidth_deg: float) -> float:
    """Leaves out the elevations that no plan can reach."""
    path, times = plan.path, plan.fine_times
    in_reach = replace(path, el=np.clip(path.el, travel.el[0], min(travel.el[1], 90.0)))
    error_deg = replace(plan, path=in_reach).error_deg_at(times)
    return float(loss_db(error_deg[1:], beamwidth_deg) @ np.diff(times))


class _Planner:
    def __init__(
        self, path: Path, travel: Travel, half_beam_deg: float, start: Angles | None, now: float
    ) -> None:
        self._path, self._travel = path, travel
        self._index = np.arange(len(path.az))
        self._elapsed_s = path.step_s * self._index
        self._az = np.unwrap(path.az, period=360)
        # No route can help with elevations that the mount cannot reach at all.
        self._el = np.clip(path.el, travel.el[0], min(travel.el[1], 90.0))
        self._cos_el = np.cos(np.radians(self._el))
        self._az_reach = travel.az_rate * self._elapsed_s
        self._el_reach = travel.el_rate * self._elapsed_s
        self._start = start and (
            float(np.clip(start[0], *travel.az)),
            float(np.clip(start[1], *travel.el)),
        )
        self._time_left_s = np.maximum(path.times - now, 0.0) if start else np.inf

        self._zenith_distance = 90.0 - float(self._el.max())
        self._swing_error = tubes.least_error_deg(self._free_azimuth_tube, self._az_reach)
        az_floor = min(self._swing_error, self._zenith_distance if travel.can_flip else 90.0)
        el_floor = tubes.least_error_deg(lambda e: (self._el - e, self._el + e), self._el_reach)
        # An error that the motors' speed forces on every route does not count as a loss.
        self._tolerance = max(half_beam_deg, math.hypot(az_floor, el_floor) + 0.2)
        self._limit_error = {branch: self._error_at_limits(branch) for branch in self._branches()}

    def best(self) -> Plan:
        routes = [*self._whole_routes()]
        best = self._best_of(routes, None)
        if best[0][0] > 0:
            best = self._best_of([*self._unwinding_routes()], best)
        return best[1]

    def _best_of(self, routes: list[_Route], best: tuple[Rank, Plan] | None) -> tuple[Rank, Plan]:
        hopes = sorted(((self._hope(route), route) for route in routes), key=lambda pair: pair[0])
        for hope, route in hopes[:_MOST_ROUTES_BUILT]:
            if best and hope >= best[0]:
                break
            built = self._build(route)
            best = built if best is None or built[0] < best[0] else best
        assert best is not None  # there is always one branch to stay on
        return best

    def _free_azimuth_tube(self, error_deg: float) -> tubes.Tube:
        width = tubes.azimuth_width_deg(error_deg, self._cos_el)
        return self._az - width, self._az + width

    def _branches(self) -> list[int]:
        low, high = self._travel.az
        first = math.ceil((low - 180 - self._az.max()) / 180)
        last = math.floor((high + 180 - self._az.min()) / 180)
        return [b for b in range(first, last + 1) if self._travel.can_flip or b % 2 == 0]

    def _on(self, branch: Array) -> tuple[Array, Array]:
        """The target's axis angles on a branch, whatever the limits."""
        return self._az + 180.0 * branch, np.where(branch % 2, 180.0 - self._el, self._el)

    def _elevation_for(self, az: Array, branch: Array) -> Array:
        on_branch = self._on(branch)[1]
        freedom = max(_ELEVATION_FREEDOM_DEG, self._tolerance)
        best = tubes.best_elevation_deg(az, self._az, self._el)
        return np.clip(np.clip(best, on_branch - freedom, on_branch + freedom), *self._travel.el)

    def _error(self, az: Array, el: Array) -> Array:
        return separation_deg(az, el, self._az, self._el)

    def _error_at_limits(self, branch: int) -> Array:
        az = np.clip(self._on(branch)[0], *self._travel.az)
        return self._error(az, self._elevation_for(az, branch))

    def _whole_routes(self) -> Iterator[_Route]:
        """Routes that never let go of the target, except at a limit."""
        peak, last = int(self._el.argmax()), len(self._el) - 1
        past_peak = peak + int(self._el[min(peak + 1, last)] > self._el[max(peak - 1, 0)])
        near_zenith = self._zenith_distance <= self._tolerance and 0 < past_peak <= last
        yield from (_Route(branch, branch) for branch in self._limit_error)
        if near_zenith:
            yield from (_Route(*pair, past_peak, past_peak) for pair in self._neighbours())

    def _neighbours(self) -> Iterator[tuple[int, int]]:
        branches = self._limit_error
        return ((a, b) for a in branches for b in branches if abs(a - b) in (1, 2))

    def _unwinding_routes(self) -> Iterator[_Route]:
        """For each change of branch, the moment that loses the least time."""
        reach, count = self._az_reach, len(self._index)
        width = tubes.azimuth_width_deg(0.97 * self._tolerance, self._cos_el)
        leaving, arriving, lost_by = {}, {}, {}
        for branch, error in self._limit_error.items():
            centre = self._on(branch)[0]
            tube = self._within_azimuth_limits(centre - width, centre + width)
            leaving[branch] = tubes.reachable(tube, reach)
            arriving[branch] = tubes.viable(tube, reach)
            # Waiting at a limit inside the beam costs a little too, which settles near ties.
            cost = np.where(error > self._tolerance, 1.0, 0.2 * error / self._tolerance)
            cost[: self._join(branch)] = 1.0
            lost_by[branch] = np.concatenate([[0.0], np.cumsum(cost)])
        for first, last in self._neighbours():
            if last < first:
                arrive = _first_meeting(arriving[last][1] + reach, leaving[first][0] + reach)
            else:
                arrive = _first_meeting(reach - arriving[last][0], reach - leaving[first][1])
            if (last - first) % 2:
                turned_over = self._el_reach + 180.0 - self._el
                arrive = np.maximum(arrive, _first_meeting(self._el_reach + self._el, turned_over))
            arrive = np.maximum(arrive, self._index + 1)
            before, after = lost_by[first][1:], lost_by[last][-1] - lost_by[last][arrive]
            lost = np.where(arrive < count, before + (arrive - self._index) + after, np.inf)
            if np.isfinite(lost[leave := int(lost.argmin())]):
                yield _Route(first, last, leave + 1, int(arrive[leave]))

    def _within_azimuth_limits(self, low: Array, high: Array) -> tubes.Tube:
        return np.clip(low, *self._travel.az), np.clip(high, *self._travel.az)

    def _join(self, branch: Array) -> int:
        """The first sample at which a mount that starts elsewhere can be on the target."""
        if not self._start:
            return 0
        az, el = self._on(branch)
        az_s = np.abs(np.clip(az, *self._travel.az) - self._start[0]) / self._travel.az_rate
        el_s = np.abs(np.clip(el, *self._travel.el) - self._start[1]) / self._travel.el_rate
        in_time = np.maximum(az_s, el_s) <= self._time_left_s
        return int(in_time.argmax()) if in_time.any() else len(in_time) - 1

    def _layout(self, route: _Route) -> tuple[Array, Array]:
        """The branch at each sample, and whether the mount is meant to be on the target there."""
        branch = np.where(self._index < route.leave, route.first, route.last)
        changing = (self._index >= route.leave) & (self._index < route.arrive)
        return branch, ~changing & (self._index >= self._join(branch))

    def _rank(self, route: _Route, lost: Array, worst_deg: float) -> Rank:
        first = (self._az[0] + 180.0 * route.first, 90.0 * (route.first % 2))
        # With no start to go by, prefer the turn from 0 to 360.
        travel_s = self._travel.seconds_between(self._start or (180.0, 0.0), first)
        flipped = route.first % 2 + route.last % 2
        return int(lost.sum()), round(worst_deg / _EQUAL_WITHIN_DEG), flipped, travel_s

    def _hope(self, route: _Route) -> Rank:
        """The best rank that building this route could give."""
        _, on_target = self._layout(route)
        errors = self._limit_error
        error = np.where(self._index < route.leave, errors[route.first], errors[route.last])
        zenith_error = self._swing_error if route.first == route.last else self._zenith_distance
        if route.leave != route.arrive:
            zenith_error = 0.0
        lost = (error > self._tolerance) | ~on_target
        if self._start:  # on its way there the mount may already have the target in the beam
            lost &= self._error(*self._start) > self._tolerance
        worst = max(float(error[on_target].max(initial=0.0)), zenith_error - 0.02)
        return self._rank(route, lost, worst)

    def _build(self, route: _Route) -> tuple[Rank, Plan]:
        branch, on_target = self._layout(route)
        centre = self._on(branch)[0]
        slack = np.where(on_target, 0.0, tubes.UNBOUNDED_DEG)

        def az_tube(error_deg: float) -> tubes.Tube:
            width = tubes.azimuth_width_deg(error_deg, self._cos_el) + slack
            return self._from_start(self._within_azimuth_limits(centre - width, centre + width), 0)

        az_error = tubes.least_error_deg(az_tube, self._az_reach)
        az = tubes.thread(az_tube(az_error), centre, self._az_reach)

        ideal = self._elevation_for(az, branch)
        missed = self._error(az, ideal)
        slack[missed > self._tolerance] = tubes.UNBOUNDED_DEG

        def el_tube(error_deg: float) -> tubes.Tube:
            width = np.sqrt(np.maximum(error_deg**2 - missed**2, 0.0)) + slack
            low, high = np.clip([ideal - width, ideal + width], *self._travel.el)
            return self._from_start((low, high), 1)

        el_error = tubes.least_error_deg(el_tube, self._el_reach)
        el = tubes.thread(el_tube(el_error), ideal, self._el_reach)
        error = self._error(az, el)
        rank = self._rank(route, error > self._tolerance, float(error[on_target].max(initial=0.0)))
        az, el = np.clip(az, *self._travel.az), np.clip(el, *self._travel.el)
        return rank, Plan(self._path, az, el, self._manoeuvres(route, az, az_error))

    def _from_start(self, tube: tubes.Tube, axis: int) -> tubes.Tube:
        if not self._start:
            return tube
        reach = (self._travel.az_rate, self._travel.el_rate)[axis] * self._time_left_s
        start = self._start[axis]
        return np.maximum(tube[0], start - reach), np.minimum(tube[1], start + reach)

    def _manoeuvres(self, route: _Route, az: Array, az_error_deg: float) -> tuple[str, ...]:
        low, high = self._travel.az
        changes, unwinds = abs(route.first - route.last), route.leave != route.arrive
        high_pass = self._zenith_distance < _ELEVATION_FREEDOM_DEG
        errors = self._limit_error
        done = {
            "start flipped": route.first % 2,
            "use the overlap": high - low > 360 and (az.min() < 0 or az.max() > 360),
            "start the azimuth swing early": not changes and az_error_deg > _EQUAL_WITHIN_DEG,
            "go over the top": changes == 1 and not unwinds,
            "flip in mid-pass": changes == 1 and unwinds,
            "pass on the other side of the zenith": changes == 2 and (high_pass or not unwinds),
            "unwind": changes == 2 and unwinds and not high_pass,
            "wait at a limit for the start": errors[route.first][0] > _EQUAL_WITHIN_DEG,
            "give up the tail at a limit": errors[route.last][-1] > _EQUAL_WITHIN_DEG,
        }
        return tuple(words for words, applies in done.items() if applies)


def _first_meeting(progress: Array, needed: Array) -> Array:
    """For each need, the first sample whose progress meets it; the length if none does."""
    return np.searchsorted(np.maximum.accumulate(progress), needed)
