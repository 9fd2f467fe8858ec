# SPDX-License-Identifier: GPL-3.0-or-later
"""A car that turns at up to 20 deg/s and rocks 5 degrees at 0.5 Hz."""

import numpy as np

from ..geometry.angles import Array

LAP_S = 60.0
_RATE_HZ = 50.0


def attitude_deg(seconds: Array) -> Array:
    """Rows heading, pitch and roll. It winds 95 degrees each way, and repeats every lap."""
    bend, rock = 2 * np.pi / 30.0, 2 * np.pi * 0.5
    heading = 20.0 / bend * np.sin(bend * seconds)
    return np.array([heading % 360, 5 * np.sin(rock * seconds), 5 * np.sin(rock * seconds + 1.0)])


def simulated_drive() -> list[dict[str, float]]:
    """One lap of `platform` updates."""
    seconds = np.arange(0.0, LAP_S, 1 / _RATE_HZ)
    table = np.vstack([seconds, attitude_deg(seconds)]).T.tolist()
    return [dict(zip(("time", "heading", "pitch", "roll"), row, strict=True)) for row in table]
