# SPDX-License-Identifier: GPL-3.0-or-later
"""When a target is above the horizon.

Elevation is sampled coarsely, every turning point is found from the sign of its rate, and the
crossings are found between turning points. A pass far shorter than the sampling step is still
found, because its peak is.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import DAY_S
from .horizon import FLAT, Horizon
from .observer import Observer
from .targets import Target

_BRACKET_S = 5.0  # bisect to this, then interpolate, which leaves a few hundredths of a second
_HOPELESS = -0.35  # between samples this far down, no peak can reach the horizon
_UNKNOWN = -2.0  # a sine of elevation below any horizon
_SEARCH_BEYOND_S = (1800.0, DAY_S, 16 * DAY_S)
_MOST_MASK_STEPS = 20_000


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
    horizon = horizon if target.can_set else Horizon([(0.0, -90.0)])
    search = _Search(observer, target, horizon.lowest_deg)
    passes = search.between(start, end)
    if passes and not (passes[0].rises and passes[-1].sets):
        first = start if passes[0].rises else search.below_horizon_near(start, -1)
        last = end if passes[-1].sets else search.below_horizon_near(end, 1)
        if (first, last) != (start, end):
            passes = search.between(first, last)
    if not horizon.is_flat:
        passes = [part for whole in passes for part in _masked(observer, whole, horizon)]
    return [each for each in passes if each.los > start and each.aos < end]


def next_pass(
    observer: Observer, target: Target, time: float, horizon: Horizon = FLAT
) -> Pass | None:
    """The pass under way at `time`, or the next within 16 days."""
    for window_s in _SEARCH_BEYOND_S:
        if passes := find_passes(observer, target, time, time + window_s, horizon):
            return passes[0]
    return None


def _roots(function: Callable[[Array], Array], times: Array, values: Array, at: Array) -> Array:
    """Where `function` changes sign between `times[at]` and `times[at + 1]`."""
    low, high, low_value, high_value = times[at], times[at + 1], values[at], values[at + 1]
    if not at.size:
        return low
    smooth = min(low_value.min(), high_value.min()) > -1.5
    halvings = int(np.log2(max((high - low).max() / _BRACKET_S, 1.0))) + (1 if smooth else 5)
    for _ in range(halvings):
        middle = (low + high) / 2
        value = function(middle)
        same = (value > 0) == (low_value > 0)
        low, low_value = np.where(same, middle, low), np.where(same, value, low_value)
        high, high_value = np.where(same, high, middle), np.where(same, high_value, value)
    share = low_value / (low_value - high_value)
    # Where a target's position ends, the pass ends on the side that is still known.
    share = np.where(low_value <= -1.5, 1.0, np.where(high_value <= -1.5, 0.0, share))
    return low + share * (high - low)


class _Search:
    def __init__(self, observer: Observer, target: Target, lowest_deg: float) -> None:
        self._observer, self._target = observer, target
        true_deg = lowest_deg
        for _ in range(6 if observer.refraction else 0):
            true_deg -= observer.apparent_el(true_deg) - lowest_deg
        self._horizon_sine = np.sin(np.radians(true_deg))

    def _sample(self, times: Array) -> tuple[Array, Array]:
        """The sine of elevation above the horizon's, and its rate."""
        place, speed = self._observer.local_state(self._target, times)
        range2 = np.einsum("ij,ij->j", place, place)
        range_km = np.sqrt(range2)
        rate = (speed[2] - place[2] * np.einsum("ij,ij->j", place, speed) / range2) / range_km
        height = place[2] / range_km - self._horizon_sine
        unknown = np.isnan(rate)
        height[unknown], rate[unknown] = _UNKNOWN, 0.0
        return height, rate

    def _knots(self, start: float, end: float) -> tuple[Array, Array]:
        """Times between which elevation only rises or only falls, and the heights there."""
        times = np.linspace(start, end, int((end - start) / self._target.search_step_s) + 2)
        height, rate = self._sample(times)
        turns = np.flatnonzero((rate[:-1] > 0) != (rate[1:] > 0))
        turns = turns[np.maximum(height[turns], height[turns + 1]) > _HOPELESS]
        # A trough matters only if it might dip below the horizon between two samples above it.
        turns = turns[(rate[turns] > 0) | ((height[turns] > 0) & (height[turns + 1] > 0))]
        turning = _roots(lambda t: self._sample(t)[1], times, rate, turns)
        return (
            np.insert(times, turns + 1, turning),
            np.insert(height, turns + 1, self._sample(turning)[0]),
        )

    def below_horizon_near(self, time: float, direction: int) -> float:
        """The nearest time that way with the target down; `time` itself if it stays up."""
        for reach_s in _SEARCH_BEYOND_S:
            times, height = self._knots(*sorted((time, time + direction * reach_s)))
            if (down := times[height <= 0]).size:
                return float(down[0 if direction > 0 else -1])
        return time

    def between(self, start: float, end: float) -> list[Pass]:
        times, height = self._knots(start, end)
        up = height > 0
        edges = np.flatnonzero(up[:-1] != up[1:])
        crossings = _roots(lambda t: self._sample(t)[0], times, height, edges)
        if up[0]:
            edges, crossings = np.append(-1, edges), np.append(start, crossings)
        if up[-1]:
            edges, crossings = np.append(edges, len(times) - 1), np.append(crossings, end)
        if not edges.size:
            return []
        spans = (edges + 1).reshape(-1, 2).tolist()
        peaks = [first + height[first:last].argmax() for first, last in spans]
        moments = np.array([crossings[::2], times[peaks], crossings[1::2]])
        az, el = (a.reshape(3, -1) for a in self._observer.angles(self._target, moments.ravel()))
        rows = np.vstack([moments, el[1], az[0], az[2]]).T.tolist()
        return [
            Pass(self._target, *row, rises=first > 0, sets=last < len(times))  # type: ignore[misc]
            for row, (first, last) in zip(rows, spans, strict=True)
        ]


def _masked(observer: Observer, whole: Pass, horizon: Horizon) -> list[Pass]:
    """From the first moment clear of the mask to the last; an obstacle between is ridden out."""

    def clearance(times: Array) -> Array:
        az, el = observer.angles(whole.target, times)
        return np.nan_to_num(el - horizon.elevation_at(az), nan=-90.0) / 180.0

    steps = int(min(whole.los - whole.aos, _MOST_MASK_STEPS)) + 2
    times = np.sort(np.append(np.linspace(whole.aos, whole.los, steps), whole.tca))
    margins = clearance(times)
    clear = np.flatnonzero(margins > 0)
    if not clear.size:
        return []
    aos, los = whole.aos, whole.los
    if clear[0] > 0:
        aos = float(_roots(clearance, times, margins, clear[:1] - 1)[0])
    if clear[-1] < len(times) - 1:
        los = float(_roots(clearance, times, margins, clear[-1:])[0])
    tca = min(max(whole.tca, aos), los)
    az, el = observer.angles(whole.target, np.array([aos, tca, los]))
    rises, sets = whole.rises or aos > whole.aos, whole.sets or los < whole.los
    return [
        Pass(whole.target, aos, tca, los, float(el[1]), float(az[0]), float(az[2]), rises, sets)
    ]
