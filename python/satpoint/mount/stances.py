# SPDX-License-Identifier: GPL-3.0-or-later
"""The ways in which a mount can face a direction, and what falling short of it costs."""

import math
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array, separation_deg
from .mount import Angles, Mount, Travel

LOST_DB = 30.0  # with the target out of the beam, as it is while the mount unwinds


def loss_db(error_deg: Array, beamwidth_deg: float) -> Array:
    return np.where(error_deg > beamwidth_deg / 2, LOST_DB, 12.0 * (error_deg / beamwidth_deg) ** 2)


@dataclass(frozen=True)
class Stance:
    wanted: Angles  # axis angles in one turn, upright or flipped, whatever the limits
    axes: Angles  # as near to those as the limits allow
    error_deg: float


def stances_for(direction: Angles, mount: Mount) -> list[Stance]:
    travel, stances = mount.travel, []
    low, high = travel.az
    for flipped in (False, True) if travel.can_flip else (False,):
        az, el = map(float, mount.model.axes_for(*direction, flipped))
        for turns in range(math.floor((low - az) / 360), math.ceil((high - az) / 360) + 1):
            wanted = (az + 360 * turns, el)
            axes = travel.clamped(wanted)
            error_deg = 0.0 if axes == wanted else float(separation_deg(*axes, *wanted))
            stances.append(Stance(wanted, axes, error_deg))
    return stances


def quickest(
    stances: list[Stance], travel: Travel, near: Angles, slack_deg: float, turn_deg: float = 0.0
) -> Stance:
    """To reach from `near`, among the most accurate, with room for `turn_deg` more."""

    def rank(stance: Stance) -> tuple[bool, float, float, Angles]:
        cramped = turn_deg != 0 and not travel.az[0] <= stance.wanted[0] + turn_deg <= travel.az[1]
        turning_deg = abs(stance.axes[0] - near[0])  # decides when elevation takes longer anyway
        return cramped, travel.seconds_between(near, stance.axes), turning_deg, stance.axes

    # With no elevation axis the error on the sky is large, and says little about azimuth.
    good_enough = math.hypot(min(stance.error_deg for stance in stances), slack_deg) + 1e-9
    return min((stance for stance in stances if stance.error_deg <= good_enough), key=rank)
