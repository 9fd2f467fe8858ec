# SPDX-License-Identifier: GPL-3.0-or-later
"""The plan in our model of SkyRoof: the least turning over a pass, with no motor speeds."""

from functools import lru_cache

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, separation_deg, wrap180
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.mount.mount import Mount

from benchmarks.ticks import directions_at, ticks

_SPACING_S = 5.0
_ELEVATION_WEIGHT = 2.0  # SkyRoof takes elevation to be half as fast, on any mount
_ERROR_WEIGHT = 0.01  # only breaks ties, in favour of the target itself
_OUT_OF_REACH = 1e6


def least_turning_route(path: Path, mount: Mount, step_deg: float) -> tuple[Array, Array]:
    """Times, and rows of mount angles. A pass within a step of the zenith may go over the top."""
    return _route(path, mount, mount.travel.can_flip and ticks(path)[1][1].max() > 90 - step_deg)


def _toward_the_top(path: Path, az: Array, el: Array) -> tuple[Array, Array]:
    """Columns from the target itself to the vertical plane that runs along its track."""
    sky_az, sky_el = ticks(path)[1]
    peak = sky_el.argmax()
    before, after = sky_az[max(peak - 300, 0)], sky_az[min(peak + 300, len(sky_az) - 1)]
    along = before + wrap180(after + 180 - before) / 2
    aside = (az - along + 90) % 180 - 90
    turn = np.outer(aside, np.linspace(0, 1, 6))
    up = np.radians(el)[:, None]
    nearest_el = np.degrees(np.arctan2(np.sin(up), np.cos(up) * np.cos(np.radians(turn))))
    return az[:, None] - turn, nearest_el


@lru_cache(maxsize=256)
def _route(path: Path, mount: Mount, over_the_top: bool) -> tuple[Array, Array]:
    count = max(round((path.end - path.start) / _SPACING_S), 1) + 1
    times = np.linspace(path.start, path.end, count)
    sky_az, sky_el = directions_at(path, times)
    az, el = sky_az[:, None], sky_el[:, None]
    if over_the_top:
        az, el = _toward_the_top(path, sky_az, sky_el)
    if mount.travel.can_flip:
        az, el = np.hstack([az, az + 180]), np.hstack([el, 180 - el])
    az, el = np.hstack([az % 360 + turn for turn in (-360, 0, 360)]), np.tile(el, 3)
    penalty = _ERROR_WEIGHT * separation_deg(az, el, sky_az[:, None], sky_el[:, None])
    penalty += _OUT_OF_REACH * ((az < mount.az_range[0]) | (az > mount.az_range[1]))

    cost, came_from = penalty[0], []
    for index in range(1, count):
        total = cost + np.maximum(
            np.abs(az[index, :, None] - az[index - 1]),
            _ELEVATION_WEIGHT * np.abs(el[index, :, None] - el[index - 1]),
        )
        came_from.append(total.argmin(axis=1))
        cost = total.min(axis=1) + penalty[index]
    chosen = [cost.argmin()]
    for choices in reversed(came_from):
        chosen.append(choices[chosen[-1]])
    picks = np.arange(count), chosen[::-1]
    return times, np.array([az[picks], el[picks]])
