# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans a long pass, with as many unwindings and flips as it takes.

Dynamic programming picks the branch at each sample that loses the least signal in all. A change of
branch runs at the motors' speed, on samples of its own, however coarse the path is.
"""

import math

import numpy as np

from ..geometry.angles import Array, separation_deg
from ..geometry.path import Path
from . import tubes
from .mount import Angles, Travel
from .plan import Plan
from .stances import LOST_DB, loss_db

_SLEW_STEP_S = 1.0
_MOST_SLEW_STEPS = 200
_AT_A_LIMIT_DEG = 0.05
_TIE_DB = 1e-5  # settles ties: upright, close to the target, and changing late


def plan_itinerary(
    path: Path, travel: Travel, beamwidth_deg: float, start: Angles | None, now: float
) -> Plan:
    az = np.unwrap(path.az, period=360)
    el = np.clip(path.el, travel.el[0], min(travel.el[1], 90.0))
    branches = _branches_in_reach(az, travel)
    axes = _axes_on(branches, az[:, None], el[:, None], travel)
    error_deg = separation_deg(*axes, az[:, None], el[:, None])
    staying = path.step_s * (
        loss_db(error_deg, beamwidth_deg) + _TIE_DB * (branches % 2 + error_deg)
    )

    slew_s = _seconds([a[:-1, :, None] for a in axes], [a[1:, None, :] for a in axes], travel)
    haste = _TIE_DB * path.step_s * np.arange(len(az) - 1, 0, -1)[:, None, None] * 2
    moving = np.where(branches[:-1, :, None] == branches[1:, None, :], 0, LOST_DB * slew_s + haste)
    join_s = _seconds(start or (180.0, 0.0), [a[0] for a in axes], travel)
    late_s = np.maximum(join_s - max(path.start - now, 0.0), 0.0) if start else 0.0
    joining = LOST_DB * late_s + _TIE_DB * join_s

    chosen = _cheapest(joining + staying[0], moving + staying[1:, None, :])
    index = np.arange(len(az))
    branch, taken_s = branches[index, chosen], slew_s[index[:-1], chosen[:-1], chosen[1:]]
    times = _with_slews(path, np.flatnonzero(np.diff(branch)), taken_s)
    ideal = _axes_on(
        branch[np.searchsorted(path.times, times)],
        np.interp(times, path.times, az),
        np.interp(times, path.times, el),
        travel,
    )
    mount_az, mount_el = (
        tubes.chase(angles, rate * (times - path.start))
        for angles, rate in zip(ideal, (travel.az_rate, travel.el_rate), strict=True)
    )
    words = _manoeuvres(branch, error_deg[index, chosen], mount_az, travel)
    return Plan(path, mount_az, mount_el, words, times)


def _branches_in_reach(az: Array, travel: Travel) -> Array:
    """A row for each sample: the half turns that put the target within or next to the limits."""
    low, high = travel.az
    stride = 1 if travel.can_flip else 2
    first = stride * np.ceil((low - 180 - az) / (180 * stride)).astype(int)
    return first[:, None] + stride * np.arange(math.ceil((high - low + 360) / (180 * stride)))


def _axes_on(branch: Array, az: Array, el: Array, travel: Travel) -> tuple[Array, Array]:
    return (
        np.clip(az + 180.0 * branch, *travel.az),
        np.clip(np.where(branch % 2, 180.0 - el, el), *travel.el),
    )


def _seconds(start: Array, end: Array, travel: Travel) -> Array:
    return np.maximum(
        np.abs(end[0] - start[0]) / travel.az_rate, np.abs(end[1] - start[1]) / travel.el_rate
    )


def _cheapest(first: Array, steps: Array) -> Array:
    """The state at each sample, where `steps[i, a, b]` is the cost of going from a to b."""
    totals = [first]
    for step in steps:
        totals.append((totals[-1][:, None] + step).min(axis=0))
    came_from = (np.array(totals[:-1])[:, :, None] + steps).argmin(axis=1).tolist()
    states = [int(totals[-1].argmin())]
    for row in reversed(came_from):
        states.append(row[states[-1]])
    return np.array(states[::-1])


def _with_slews(path: Path, changes: Array, slew_s: Array) -> Array:
    times = [path.times]
    for index in changes if path.step_s > 2 * _SLEW_STEP_S else ():
        count = min(math.ceil(slew_s[index] / _SLEW_STEP_S), _MOST_SLEW_STEPS)
        times.append(path.times[index] + np.linspace(0.0, slew_s[index], count + 1))
    return np.unique(np.minimum(np.concatenate(times), path.times[-1]))


def _manoeuvres(branch: Array, error_deg: Array, az: Array, travel: Travel) -> tuple[str, ...]:
    changes = np.diff(branch)
    flips = np.count_nonzero(changes % 2)
    unwindings = np.count_nonzero(changes) - flips
    low, high = travel.az
    done = {
        "start flipped": branch[0] % 2,
        "use the overlap": high - low > 360 and (az.min() < 0 or az.max() > 360),
        "flip in mid-pass" + f" {flips} times" * (flips > 1): flips,
        "unwind" + f" {unwindings} times" * (unwindings > 1): unwindings,
        "wait at a limit for the start": error_deg[0] > _AT_A_LIMIT_DEG,
        "give up the tail at a limit": error_deg[-1] > _AT_A_LIMIT_DEG,
    }
    return tuple(words for words, applies in done.items() if applies)
