# SPDX-License-Identifier: GPL-3.0-or-later
"""Bending by the atmosphere: Saemundsson's formula, for dry air at 10 C and 1010 hPa."""

import numpy as np

from .angles import Array


def refracted_deg(true_el_deg: Array) -> Array:
    """Apparent elevation. The lift fades out from -1 to -5 degrees, so nothing jumps."""
    el = np.maximum(true_el_deg, -1.0)
    lift = 1.02 / 60 / np.tan(np.radians(el + 10.3 / (el + 5.11)))
    return true_el_deg + np.maximum(lift, 0.0) * np.clip((true_el_deg + 5.0) / 4.0, 0.0, 1.0)
