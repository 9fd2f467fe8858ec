# SPDX-License-Identifier: GPL-3.0-or-later
"""A pass at the pace of the control loop."""

from functools import lru_cache

import numpy as np
from gnuradio.satpoint.geometry.angles import Array, to_angles, to_vector
from gnuradio.satpoint.geometry.path import Path

TICK_S = 0.1


def directions_at(path: Path, times: Array) -> Array:
    """Rows azimuth and elevation. Interpolated as vectors, which stays right at the zenith."""
    vectors = [np.interp(times, path.times, axis) for axis in to_vector(path.az, path.el)]
    return np.array(to_angles(np.array(vectors)))


@lru_cache(maxsize=128)
def ticks(path: Path) -> tuple[Array, Array]:
    """The times, and the target's directions at them."""
    times = np.arange(path.start, path.end, TICK_S)
    return times, directions_at(path, times)
