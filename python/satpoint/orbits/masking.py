# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts passes to a horizon mask: from the first moment clear of it to the last.

An obstacle in between is ridden out.
"""

import numpy as np

from ..geometry.angles import Array
from .fleet import Fleet
from .horizon import Horizon
from .roots import roots

_STEP_S = 1.0
_MOST_STEPS = 20_000  # in a pass
_STEPS_AT_ONCE = 24


def clear_part(fleet: Fleet, horizon: Horizon, owners: Array, moments: Array) -> Array:
    """Of rows of rise, peak and set. A pass that never clears the mask becomes NaN."""
    aos, tca, los = moments.T
    steps_s = np.maximum((los - aos) / _MOST_STEPS, _STEP_S)
    first = _first_clear(fleet, horizon, owners, aos, tca, los, steps_s)
    last = _first_clear(fleet, horizon, owners, los + 0 * first, tca, aos, -steps_s)
    return np.column_stack([first, np.clip(tca, first, last), last])


def _first_clear(
    fleet: Fleet,
    horizon: Horizon,
    owners: Array,
    begin: Array,
    peak: Array,
    end: Array,
    steps_s: Array,
) -> Array:
    """Walks from `begin` towards `end`, on steps that meet the peak. NaN is skipped."""

    def clearance(whose: Array, times: Array) -> Array:
        az, el = fleet.angles(whose, times)
        return el - horizon.elevation_at(az)

    low, high = np.fmin(begin, end), np.fmax(begin, end)
    taken = np.floor((begin - peak) / steps_s)
    times, margins = np.full((2, len(owners), 2), np.nan)  # at the step before, and once clear
    walking, count = np.flatnonzero(np.isfinite(begin)), _STEPS_AT_ONCE
    while walking.size:
        ahead_s = steps_s[walking, None] * (taken[walking, None] + np.arange(count + 1))
        tried = np.clip(peak[walking, None] + ahead_s, low[walking, None], high[walking, None])
        above = clearance(np.repeat(owners[walking], count + 1), tried.ravel()).reshape(tried.shape)
        cleared = (above > 0).any(axis=1)
        pair = np.maximum((above > 0).argmax(axis=1)[:, None] + [-1, 0], 0)
        times[walking[cleared]] = np.take_along_axis(tried, pair, 1)[cleared]
        margins[walking[cleared]] = np.take_along_axis(above, pair, 1)[cleared]
        taken[walking] += count
        walking, count = walking[~cleared & (tried[:, -1] != end[walking])], count + count // 2
    found, edges = times[:, 1].copy(), np.flatnonzero(np.abs(times[:, 1] - times[:, 0]) > 0)
    found[edges] = roots(
        lambda which, at: (clearance(owners[edges[which]], at), None),
        times.ravel(),
        margins.ravel(),
        2 * edges,
    )
    return found
