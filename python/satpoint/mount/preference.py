# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the cable turn and the flip that another tracker has chosen for a pass.

A tracker that knows the whole pass says how to fly it with an azimuth outside 0 to 360, or an
elevation over 90. Those angles are on the sky, so they only select one of the mount's axis
solutions. The offsets, the pointing model and a seeker's correction then apply as usual.
"""

from ..geometry.angles import separation_deg, upright, wrap180
from ..geometry.pointing import Pointing
from .mount import Angles, Mount
from .stances import Stance, stances_for

NEW_TARGET_DEG = 20.0  # on the sky, between two requests
_SWING_DEG = 135.0  # of azimuth between two requests; a flip takes 180, and another turn 360
_ROUNDING_DEG = 1e-6


def is_jump(before: Angles, after: Angles) -> bool:
    """Whether a request is for another target, turn or flip, and not the next step of a pass."""
    swings = abs(after[0] - before[0]) > _SWING_DEG
    return swings or separation_deg(*before, *after) > NEW_TARGET_DEG


def preferred_axes(pointing: Pointing, mount: Mount) -> Angles | None:
    """Axis angles in the preferred turn and flip, if there are such and the limits allow them.

    The request is judged, and not the seeker's aim, whose dither would cross a limit to and fro.
    """
    if pointing.preferred is None:
        return None
    az = pointing.preferred[0] - wrap180(pointing.attitude.heading)
    el = pointing.preferred[1]
    solutions = stances_for(pointing.attitude.to_deck(*upright(*pointing.preferred)), mount)
    nearest = min(solutions, key=lambda each: abs(each.wanted[0] - az) + abs(each.wanted[1] - el))
    if abs(nearest.wanted[0] - az) > 90:  # the mount has no such turn, or cannot flip
        return None
    if abs(nearest.wanted[0] - nearest.axes[0]) > _ROUNDING_DEG:
        return None
    # A flipped pass begins at the end of the elevation range, so an offset can put it outside.
    lost_deg = _elevation_shortfall_deg(nearest) - min(map(_elevation_shortfall_deg, solutions))
    return nearest.wanted if lost_deg <= mount.beamwidth / 2 else None


def _elevation_shortfall_deg(solution: Stance) -> float:
    return abs(solution.wanted[1] - solution.axes[1])


class PreferenceFilter:
    """Declines a preference that is outside the limits, for the rest of that pass.

    Taking it up where it comes within the limits would swing the mount round in mid-pass.
    """

    def __init__(self) -> None:
        self._last: Angles | None = None
        self._is_declined = False
        self._is_declined_for_the_pass = False

    def accepts(self, pointing: Pointing, mount: Mount) -> bool:
        """Takes each pointing in turn. Returns whether it has a preference that is to be kept."""
        preferred = pointing.preferred
        continues = bool(preferred and self._last and not is_jump(self._last, preferred))
        is_outside = preferred_axes(pointing, mount) is None
        if not continues:
            self._is_declined_for_the_pass = False
        elif self._is_declined and is_outside and preferred != self._last:
            # One request may be a move by hand, but two in a row are a pass.
            self._is_declined_for_the_pass = True
        self._last = preferred
        self._is_declined = is_outside or self._is_declined_for_the_pass
        return not self._is_declined
