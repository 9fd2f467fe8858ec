# SPDX-License-Identifier: GPL-3.0-or-later
"""Models of how other trackers command a rotator, from descriptions of their behaviour.

These are not the programs themselves, and they have none of a program's own delays.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, separation_deg
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.mount.mount import Angles, Mount

from benchmarks.least_turning import least_turning_route
from benchmarks.ticks import ticks


@dataclass(frozen=True)
class Chaser:
    """One tracker on one pass."""

    start: Angles
    cycle_s: float
    command: Callable[[int, Angles], Angles | None]  # from the tick's number and the read-back


Law = Callable[[Path, Mount, float], Chaser]  # the last is the tolerance, in degrees


def _wrapped(az: Array, mount: Mount) -> Array:
    """Into the one turn that a tracker with no idea of overlap uses."""
    low = 0.0 if mount.az_range[0] <= 0 and mount.az_range[1] >= 360 else mount.az_range[0]
    return (az - low) % 360 + low


def crosses_stop(path: Path, mount: Mount) -> bool:
    return bool(np.abs(np.diff(_wrapped(path.az, mount))).max() > 180)


def _flipped_if_needed(path: Path, mount: Mount) -> tuple[Array, Array]:
    az, el = ticks(path)[1]
    if mount.travel.can_flip and crosses_stop(path, mount):
        az, el = az + 180, 180 - el
    return _wrapped(az, mount), el


def _axis_gap_deg(one: Angles, other: Angles) -> float:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))


def _last_within(az: Array, el: Array, tick: int, within: Callable[[Angles], bool]) -> Angles:
    """Where the route leaves the neighbourhood of that tick's point, by bisection."""
    inside, outside = tick, len(az)
    while outside - inside > 1:
        middle = (inside + outside) // 2
        if within((az.item(middle), el.item(middle))):
            inside = middle
        else:
            outside = middle
    return az.item(inside), el.item(inside)


def gpredict(path: Path, mount: Mount, tolerance_deg: float) -> Chaser:
    """Once an axis reads a tolerance off, jumps one tolerance ahead. Flips for the stop."""
    az, el = _flipped_if_needed(path, mount)

    def command(tick: int, reading: Angles) -> Angles | None:
        here = az.item(tick), el.item(tick)
        if _axis_gap_deg(here, reading) <= tolerance_deg:
            return None
        return _last_within(az, el, tick, lambda at: _axis_gap_deg(at, here) <= tolerance_deg)

    return Chaser((az[0], el[0]), 1.0, command)


def satnogs(path: Path, mount: Mount, tolerance_deg: float, flip_above_deg: float = 85.0) -> Chaser:
    """No lead, nothing for the stop. Flies the second half of a high pass flipped."""
    az, el = ticks(path)[1]
    if mount.travel.can_flip and el.max() > flip_above_deg:
        setting = np.arange(len(el)) > el.argmax()
        az, el = np.where(setting, az + 180, az), np.where(setting, 180 - el, el)
    az = _wrapped(az, mount)

    def command(tick: int, reading: Angles) -> Angles | None:
        here = az.item(tick), el.item(tick)
        return here if _axis_gap_deg(here, reading) > tolerance_deg else None

    return Chaser((az[0], el[0]), 3.0, command)


def sdrangel(path: Path, mount: Mount, tolerance_deg: float) -> Chaser:
    """No lead; the tolerance is from its last command. Overlap or a flip for the stop."""
    az, el = _flipped_if_needed(path, mount)
    sky_az, sky_el = ticks(path)[1]
    smooth = np.unwrap(sky_az, period=360)
    for turned in (smooth, smooth + 360, smooth - 360):
        if mount.az_range[0] <= turned.min() and turned.max() <= mount.az_range[1]:
            az, el = turned, sky_el
            break
    sent = az[0], el[0]

    def command(tick: int, _reading: Angles) -> Angles | None:
        nonlocal sent
        here = az.item(tick), el.item(tick)
        if _axis_gap_deg(here, sent) <= tolerance_deg:
            return None
        sent = here
        return here

    return Chaser(sent, 1.0, command)


def skyroof(path: Path, mount: Mount, tolerance_deg: float) -> Chaser:
    """Plans the pass. Once half a step off on the sky, jumps half a step ahead."""
    times, route = least_turning_route(path, mount, tolerance_deg)
    az, el = (np.interp(ticks(path)[0], times, axis) for axis in route)
    least_cosine = math.cos(math.radians(tolerance_deg / 2))

    def near(one: Angles, other: Angles) -> bool:
        turn, up, other_up = map(math.radians, (one[0] - other[0], one[1], other[1]))
        level = math.cos(up) * math.cos(other_up) * math.cos(turn)
        return level + math.sin(up) * math.sin(other_up) > least_cosine

    def command(tick: int, reading: Angles) -> Angles | None:
        here = az.item(tick), el.item(tick)
        if near(here, reading):
            return None
        return _last_within(az, el, tick, lambda at: near(at, here))

    return Chaser((az[0], el[0]), 0.5, command)


def ideal_chaser_error_deg(path: Path, mount: Mount) -> Array:
    """A chaser with no delay and no deadband, which still has to unwind at the stop."""
    goals = np.array([_wrapped(path.az, mount), path.el]).T
    reach = np.array([mount.az_rate, mount.el_rate]) * path.step_s
    flown = [goals[0]]
    for goal in goals[1:]:
        flown.append(flown[-1] + np.clip(goal - flown[-1], -reach, reach))
    return separation_deg(*np.array(flown).T, path.az, path.el)


LAWS: dict[str, Law] = {
    "model of SkyRoof": skyroof,
    "model of Gpredict": gpredict,
    "model of SDRangel": sdrangel,
    "model of SatNOGS": satnogs,
}
