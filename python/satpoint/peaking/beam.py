# SPDX-License-Identifier: GPL-3.0-or-later
"""The shape of a beam."""

from functools import cache

import numpy as np

from ..geometry.angles import Array

_HALF_POWER_ARGUMENT = 1.61634  # where (2 J1(x) / x)^2 is one half
_FAR_FIELD_DB = -45.0


def curvature_db_deg2(beamwidth_deg: float) -> float:
    """Near the peak, the loss in dB is this times the square of the error."""
    return 12.0 / beamwidth_deg**2


@cache
def _airy_table() -> tuple[Array, Array]:
    argument = np.linspace(1e-6, 40.0, 8000)
    angle = (np.arange(64) + 0.5) * np.pi / 64
    bessel = np.cos(angle - argument[:, None] * np.sin(angle)).mean(axis=1)  # Bessel's integral
    return argument, (2 * bessel / argument) ** 2


def gain_db(error_deg: Array, beamwidth_deg: float) -> Array:
    """An evenly lit dish, whose first sidelobe is 17.6 dB down at 1.6 beamwidths."""
    argument = 2 * _HALF_POWER_ARGUMENT * np.abs(error_deg) / beamwidth_deg
    power = np.interp(argument, *_airy_table(), right=0.0)
    return 10 * np.log10(np.maximum(power, 10 ** (_FAR_FIELD_DB / 10)))
