# SPDX-License-Identifier: GPL-3.0-or-later
"""When a target is above the horizon.

Elevation is sampled coarsely, every turning point is found from the sign of its rate, and the
crossings are found between turning points. A pass far shorter than the sampling step is still
found, because its peak is. Many targets are searched together, in the same arrays.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import DAY_S
from .fleet import Fleet
from .horizon import FLAT, Horizon
from .masking import clear_part
from .observer import Observer
from .roots import roots
from .targets import Target

_SEARCH_BEYOND_S = (1800.0, DAY_S, 16 * DAY_S)
_BATCH_SAMPLES = 30_000  # enough to spread numpy's overhead, and few enough for the cache


@dataclass(frozen=True)
class Pass:
    """`aos` or `los` is the edge of the search where `rises` or `sets` is false."""

    target: Target
    aos: float
    tca: float  # when elevation peaks
    los: float
    max_el: float
    aos_az: float
    los_az: float
    rises: bool = True
    sets: bool = True


def find_passes(
    observer: Observer, target: Target, start: float, end: float, horizon: Horizon = FLAT
) -> list[Pass]:
    """Every pass that overlaps the window, with its true rise and set even outside it."""
    return next(passes_of_each(observer, [target], start, end, horizon))


def passes_of_each(
    observer: Observer, targets: Iterable[Target], start: float, end: float, horizon: Horizon = FLAT
) -> Iterator[list[Pass]]:
    """What `find_passes` gives for each target in turn, at a tenth of the cost."""
    for batch in _batches(targets, end - start):
        for passes in _Search(observer, batch, horizon).overlapping(start, end):
            yield [each for each in passes if each.los > start and each.aos < end]


def _batches(targets: Iterable[Target], window_s: float) -> Iterator[list[Target]]:
    batch, samples = [], 0.0
    for target in targets:
        batch.append(target)
        samples += max(window_s, DAY_S) / target.search_step_s
        if samples > _BATCH_SAMPLES:
            yield batch
            batch, samples = [], 0.0
    if batch:
        yield batch


def next_pass(
    observer: Observer, target: Target, time: float, horizon: Horizon = FLAT
) -> Pass | None:
    """The pass under way at `time`, or the next within 16 days."""
    for window_s in _SEARCH_BEYOND_S:
        if passes := find_passes(observer, target, time, time + window_s, horizon):
            return passes[0]
    return None


class _Sample:
    """Of targets at times. NaN is unknown, and counts as below the horizon.

    Roots are sought in `above_km` and `climb`, which are smooth even through the zenith.
    """

    def __init__(self, place: Array, speed: Array, horizon_sine: Array) -> None:
        self._speed, range_km = speed, np.sqrt(np.einsum("ij,ij->j", place, place))
        range_rate = np.einsum("ij,ij->j", place, speed) / range_km
        self.above_km = place[2] - horizon_sine * range_km + 0 * range_rate
        self.above_km_s = speed[2] - horizon_sine * range_rate
        self.height = self.above_km / range_km  # the sine of elevation, less the horizon's
        self.climb = range_km * (speed[2] * range_km - place[2] * range_rate)  # its rate's sign
        self._hope_km = np.maximum(self.above_km, place[2])

    def may_be_up_between(self, at: Array, spans_s: Array) -> Array:
        """Even at a corner, a path strays from its chord by only `change * span / 4`."""
        change = np.linalg.norm(self._speed[:, at + 1] - self._speed[:, at], axis=0)
        return ~(np.fmax(self._hope_km[at], self._hope_km[at + 1]) + change * spans_s / 4 < 0)


@dataclass(frozen=True)
class _Knots:
    """Each target's in turn: times between which its elevation only rises or only falls."""

    owners: Array
    times: Array
    above_km: Array
    above_km_s: Array
    height: Array


class _Search:
    def __init__(self, observer: Observer, targets: Sequence[Target], horizon: Horizon) -> None:
        self._horizon, self._targets, self._fleet = horizon, targets, Fleet(observer, targets)
        true_deg = lowest_deg = horizon.lowest_deg
        for _ in range(6 if observer.refraction else 0):
            true_deg -= observer.apparent_el(true_deg) - lowest_deg
        self._can_set = np.array([each.can_set for each in targets])
        self._horizon_sines = np.where(self._can_set, np.sin(np.radians(true_deg)), -1.0)
        self._steps_s = np.array([each.search_step_s for each in targets])

    def _sample(self, owners: Array, times: Array) -> _Sample:
        return _Sample(*self._fleet.local_state(owners, times), self._horizon_sines[owners])

    def _knots(self, chosen: Array, starts: Array, ends: Array) -> _Knots:
        counts = ((ends - starts) / self._steps_s[chosen]).astype(int) + 2
        owners, lasts = np.repeat(chosen, counts), np.cumsum(counts) - 1
        corners = np.column_stack([lasts - counts + 1, lasts]).ravel()
        times = np.interp(np.arange(len(owners)), corners, np.column_stack([starts, ends]).ravel())
        seen = self._sample(owners, times)
        turns = _changes(owners, seen.climb > 0)
        before, after = seen.height[turns], seen.height[turns + 1]
        # A trough matters only if it might dip below the horizon between two samples above it.
        matters = (seen.climb[turns] > 0) | ((before > 0) & (after > 0))
        turns = turns[matters & seen.may_be_up_between(turns, times[turns + 1] - times[turns])]
        whose = owners[turns]
        turning = roots(
            lambda i, t: (self._sample(whose[i], t).climb, None), times, seen.climb, turns
        )
        there = self._sample(whose, turning)
        return _Knots(
            np.insert(owners, turns + 1, whose),
            np.insert(times, turns + 1, turning),
            np.insert(seen.above_km, turns + 1, there.above_km),
            np.insert(seen.above_km_s, turns + 1, there.above_km_s),
            np.insert(seen.height, turns + 1, there.height),
        )

    def _below_horizon_near(self, time: float, direction: int) -> Array:
        """For each target, the nearest time that way with it down; `time` itself if it stays up."""
        found, everyone = np.full(len(self._targets), float(time)), np.arange(len(self._targets))
        up = everyone[self._sample(everyone, found).height > 0]
        for reach_s in _SEARCH_BEYOND_S:
            if not up.size:
                break
            window = sorted((time, time + direction * reach_s))
            knots = self._knots(up, *(np.full(len(up), edge) for edge in window))
            down = np.flatnonzero(~(knots.height > 0))[::direction]
            settled, nearest = np.unique(knots.owners[down], return_index=True)
            found[settled], up = knots.times[down[nearest]], np.setdiff1d(up, settled)
        return found

    def overlapping(self, start: float, end: float) -> list[list[Pass]]:
        """Each target's passes, and perhaps one just outside the window."""
        window = self._below_horizon_near(start, -1), self._below_horizon_near(end, 1)
        knots = self._knots(np.arange(len(self._targets)), *window)
        up, ends_a_run = knots.height > 0, np.append(knots.owners[1:] != knots.owners[:-1], True)
        firsts = np.flatnonzero(up & np.roll(~up | ends_a_run, 1))
        lasts = np.flatnonzero(up & (np.roll(~up, -1) | ends_a_run))
        rises, sets = ~ends_a_run[firsts - 1], ~ends_a_run[lasts]
        moments = knots.times[np.column_stack([firsts, _highest(knots.height, firsts), lasts])]
        crosses = np.column_stack([rises, np.zeros_like(rises), sets])
        moments[crosses] = self._crossings(knots, _changes(knots.owners, up))
        owners = knots.owners[firsts]
        if not self._horizon.is_flat:
            whole, cut = moments.copy(), self._can_set[owners]
            moments[cut] = clear_part(self._fleet, self._horizon, owners[cut], moments[cut])
            crosses |= moments != whole
            kept = np.isfinite(moments[:, 1])
            owners, moments, crosses = owners[kept], moments[kept], crosses[kept]
        az, el = self._fleet.angles(np.repeat(owners, 3), moments.ravel())
        columns = (owners, *moments.T, el[1::3], az[::3], az[2::3], crosses[:, 0], crosses[:, 2])
        passes: list[list[Pass]] = [[] for _ in self._targets]
        for owner, *figures in zip(*(each.tolist() for each in columns), strict=True):
            passes[owner].append(Pass(self._targets[owner], *figures))
        return passes

    def _crossings(self, knots: _Knots, edges: Array) -> Array:
        def above(which: Array, times: Array) -> tuple[Array, Array]:
            seen = self._sample(knots.owners[edges[which]], times)
            return seen.above_km, seen.above_km_s

        return roots(above, knots.times, knots.above_km, edges, knots.above_km_s)


def _changes(owners: Array, flags: Array) -> Array:
    """The indices after which a target's flag changes."""
    return np.flatnonzero((flags[:-1] != flags[1:]) & (owners[:-1] == owners[1:]))


def _highest(heights: Array, firsts: Array) -> Array:
    """The index of the greatest from each of `firsts` until the next."""
    if not firsts.size:
        return firsts
    greatest = np.repeat(np.fmax.reduceat(heights, firsts), np.diff(firsts, append=len(heights)))
    tops = firsts[0] + np.flatnonzero(heights[firsts[0] :] == greatest)
    return tops[np.searchsorted(tops, firsts)]
