# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the small moves by which a mount is measured."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .mount import Angles, Mount, Span

AXES = ("azimuth", "elevation")
NUDGES_DEG = (0.1, 0.2, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0)
COASTING_ROOM_DEG = 2.0
_LONGEST_DEG, _SHORTEST_DEG = 13.0, 3.0
_READING_SLACK_DEG = 0.5  # a mount parked on a limit may read just beyond it
_LONGEST_UNSEEN_DEG = 10.0


class SurveyError(Exception):
    """The measurement cannot start or go on. The message is fit to show as it is."""


@dataclass(frozen=True)
class SurveyPlan:
    """Mount angles. `near` is `home`, unless that leaves no room to coast."""

    mount: Mount
    home: Angles
    near: Angles
    far: Angles
    ways: Angles  # from home to far: 1, -1, or 0 for an axis that the mount lacks
    ambiguous: bool  # read-back that wraps at 360 would read the same a whole turn away

    @property
    def axes(self) -> tuple[int, ...]:
        return (0,) if self.mount.azimuth_only else (0, 1)

    def aimed_off(self, start: Angles, place: Angles, shortfall_deg: Angles) -> Angles:
        """The command that brings a returning mount to rest at `place`, sparing the limits."""
        goal = list(place)
        for axis in self.axes:
            way, (low, high) = self.ways[axis], _limits(self.mount)[axis]
            room_deg = place[axis] - low if way > 0 else high - place[axis]
            if shortfall_deg[axis] >= 0:
                goal[axis] -= way * min(shortfall_deg[axis], max(room_deg - COASTING_ROOM_DEG, 0))
                continue
            # A short move never reaches full speed, so it coasts less, but a limit gets full room.
            overshoot_deg, half_deg = -shortfall_deg[axis], way * (start[axis] - place[axis]) / 2
            goal[axis] += way * max(min(overshoot_deg, half_deg), overshoot_deg - room_deg)
        return self.mount.legal((goal[0], goal[1]))

    def no_further_than_far(self, angles: Angles) -> Angles:
        az_deg, el_deg = (
            far if way * (angle - far) > 0 else angle
            for angle, far, way in zip(angles, self.far, self.ways, strict=True)
        )
        return self.mount.legal((az_deg, el_deg))


def plan_survey(
    mount: Mount, reading: Angles, answer_s: float, other_turns_deg: Sequence[float] = ()
) -> SurveyPlan:
    """`answer_s` is the time between readings, for which a runaway would go unseen.

    `other_turns_deg` is what each other cable turn that the mast may be on adds to its azimuth.
    """
    home = mount.legal(reading)
    near = list(home)
    far = list(home)
    ways = [0.0, 0.0]
    low, high = mount.az_range
    has_overlap = high - low > 360
    turns_deg = [turn for turn in other_turns_deg if has_overlap and low <= home[0] + turn <= high]
    # A controller that takes bearings stays on its turn, so the moves need room on every one. Any
    # other would make for the turn that it is sent to. That must show at once as motion the wrong
    # way, which picks the direction.
    same_moves_deg = turns_deg if mount.profile.takes_bearings else []
    telling = sorted({math.copysign(1.0, turn) for turn in turns_deg if not same_moves_deg})
    slack_deg = max(_READING_SLACK_DEG, mount.resolution)
    for axis in (0,) if mount.azimuth_only else (0, 1):
        name, (low, high) = AXES[axis], _limits(mount)[axis]
        if not low - slack_deg <= reading[axis] <= high + slack_deg:
            raise SurveyError(
                f"the {name} reads {reading[axis]:g}, outside the limits {low:g}:{high:g}; "
                "drive it inside them by hand, or correct the limits"
            )
        places_deg = [home[axis] + turn for turn in (0.0, *(same_moves_deg if axis == 0 else ()))]
        room_deg = {1.0: high - max(places_deg), -1.0: min(places_deg) - low}
        way = ways[axis] = max(room_deg, key=lambda way: room_deg[way])
        if axis == 0 and telling:
            way = ways[axis] = telling[0]
        reach_deg = min(room_deg[way] - COASTING_ROOM_DEG, _LONGEST_DEG)
        inset_deg = max(COASTING_ROOM_DEG - room_deg[-way], 0.0)
        needed_deg = max(_SHORTEST_DEG, 2 * mount.resolution)
        cramped = reach_deg - inset_deg < needed_deg
        blind = answer_s * mount.az_rate > _LONGEST_UNSEEN_DEG
        if axis == 0 and telling and (cramped or blind or len(telling) > 1):
            raise SurveyError(
                f"the azimuth reads {reading[0]:g}, which may mean {reading[0] + 360 * way:g}, "
                "and a move from there would be a whole turn; drive it out of the overlap by "
                "hand, or give an --az-range of at most 360 degrees that holds its true position"
            )
        if needed_deg > _LONGEST_DEG:
            raise SurveyError(f"a resolution of {mount.resolution:g} is too coarse for small moves")
        if cramped:
            raise SurveyError(
                f"the {name} limits {low:g}:{high:g} are too narrow: from {home[axis]:g} it needs "
                f"{needed_deg + inset_deg + COASTING_ROOM_DEG:g} degrees on one side"
            )
        near[axis] += way * inset_deg
        far[axis] += way * ((reach_deg + 1e-9) // mount.resolution) * mount.resolution
    return SurveyPlan(
        mount,
        home,
        mount.legal((near[0], near[1])),
        mount.legal((far[0], far[1])),
        (ways[0], ways[1]),
        bool(telling),
    )


def _limits(mount: Mount) -> tuple[Span, Span]:
    return mount.az_range, mount.el_limits
