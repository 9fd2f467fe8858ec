# SPDX-License-Identifier: GPL-3.0-or-later
"""The least worst error that any path can have, worked out apart from the planner."""

import math

import numpy as np
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.mount.mount import Mount


def _path_exists(path: Path, mount: Mount, error_deg: float) -> bool:
    """Carries forward every azimuth interval that the mount could be in."""
    low, high = mount.az_range
    step = mount.az_rate * path.step_s
    period = 180 if mount.travel.can_flip else 360
    intervals = [(low, high)]
    for az, el in zip(path.az.tolist(), path.el.tolist(), strict=True):
        intervals = [(max(a - step, low), min(b + step, high)) for a, b in intervals]
        if error_deg >= 90 - el:
            continue
        ratio = math.sin(math.radians(error_deg)) / math.cos(math.radians(el))
        width = math.degrees(math.asin(ratio))
        centres = [az + period * turns for turns in range(-4, 5)]
        cuts = {(max(a, c - width), min(b, c + width)) for a, b in intervals for c in centres}
        intervals = [(a, b) for a, b in cuts if a <= b]
        if not intervals:
            return False
    return True


def floor_deg(path: Path, mount: Mount) -> float:
    """Counts azimuth's speed and limits, and takes elevation as fast enough."""
    too_small, enough = 0.0, 90.0
    if _path_exists(path, mount, 1e-6):
        return 0.0
    for _ in range(int(np.log2(90 / 0.01)) + 1):
        middle = (too_small + enough) / 2
        too_small, enough = (
            (too_small, middle) if _path_exists(path, mount, middle) else (middle, enough)
        )
    return enough
