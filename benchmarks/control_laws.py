# SPDX-License-Identifier: GPL-3.0-or-later
"""Models of how other trackers command a rotator, from descriptions of their behaviour.

These are not the programs themselves. Each law gives the commands of a pass as (time, az, el).
"""

from collections.abc import Callable

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, separation_deg
from gnuradio.satpoint.geometry.pointing import Path
from gnuradio.satpoint.mount.mount import Mount

Commands = list[tuple[float, float, float]]


def _wrapped(az: Array, mount: Mount) -> Array:
    """Into the one turn that a tracker with no idea of overlap uses."""
    low = 0.0 if mount.az_range[0] <= 0 and mount.az_range[1] >= 360 else mount.az_range[0]
    return (az - low) % 360 + low


def _crosses_stop(az: Array) -> bool:
    return bool(np.abs(np.diff(az)).max() > 180)


def _flipped_if_needed(path: Path, mount: Mount) -> tuple[Array, Array]:
    if mount.travel.can_flip and _crosses_stop(_wrapped(path.az, mount)):
        return _wrapped(path.az + 180, mount), 180 - path.el
    return _wrapped(path.az, mount), path.el


def _chase(
    path: Path, az: Array, el: Array, every_s: float, tolerance: float, lead: bool
) -> Commands:
    commands = [(path.start, az[0], el[0])]
    for index in range(0, len(az), max(round(every_s / path.step_s), 1)):
        if max(abs(az[index] - commands[-1][1]), abs(el[index] - commands[-1][2])) > tolerance:
            ahead = index
            if lead:
                away = np.maximum(np.abs(az[index:] - az[index]), np.abs(el[index:] - el[index]))
                ahead += max(int(np.append(away > tolerance, True).argmax()) - 1, 0)
            commands.append((path.times[index], az[ahead], el[ahead]))
    return commands


def gpredict(path: Path, mount: Mount) -> Commands:
    """Each second, 5 degrees of tolerance, jumps one tolerance ahead; flips for the stop."""
    return _chase(path, *_flipped_if_needed(path, mount), 1.0, 5.0, lead=True)


def satnogs(path: Path, mount: Mount) -> Commands:
    """Every 3 s, 4 degrees of tolerance, no lead, nothing for the stop."""
    return _chase(path, _wrapped(path.az, mount), path.el, 3.0, 4.0, lead=False)


def sdrangel(path: Path, mount: Mount) -> Commands:
    """Each second, 1 degree of tolerance, no lead; overlap or a flip for the stop."""
    az, el = _flipped_if_needed(path, mount)
    for turns in (0, 1, -1):
        smooth = np.unwrap(path.az, period=360) + 360 * turns
        if mount.az_range[0] <= smooth.min() and smooth.max() <= mount.az_range[1]:
            az, el = smooth, path.el
            break
    return _chase(path, az, el, 1.0, 1.0, lead=False)


def ideal_chaser_error_deg(path: Path, mount: Mount) -> Array:
    """A chaser with no delay and no deadband, which still has to unwind at the stop."""
    goals = np.array([_wrapped(path.az, mount), path.el]).T
    reach = np.array([mount.az_rate, mount.el_rate]) * path.step_s
    flown = [goals[0]]
    for goal in goals[1:]:
        flown.append(flown[-1] + np.clip(goal - flown[-1], -reach, reach))
    return separation_deg(*np.array(flown).T, path.az, path.el)


LAWS: dict[str, Callable[[Path, Mount], Commands]] = {
    "model of Gpredict": gpredict,
    "model of SatNOGS": satnogs,
    "model of SDRangel": sdrangel,
}
