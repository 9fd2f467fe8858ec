# SPDX-License-Identifier: GPL-3.0-or-later
"""Which satellite gets the antenna when."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..radio.transmitter import Channel
from .horizon import Horizon
from .observer import Observer
from .passes import Pass, passes_of_each
from .targets import Target

_SHORTEST_REMNANT_S = 30.0
_SAME_PASS_S = 300.0


@dataclass(frozen=True)
class ScheduledTarget:
    target: Target
    priority: float = 0.0  # the higher wins
    channel: Channel = field(default_factory=Channel)  # as far as the user has given it
    transmitter: str = ""  # words that choose the rest from a list
    min_peak_deg: float = 0.0

    def wants(self, whole: Pass) -> bool:
        """With no least peak, even a pass below the true horizon counts."""
        return whole.max_el >= self.min_peak_deg or self.min_peak_deg <= 0


@dataclass(frozen=True)
class ScheduledPass:
    """A pass, or the part of it that no better pass needs."""

    of: ScheduledTarget
    whole: Pass
    start: float
    end: float

    @property
    def target(self) -> Target:
        return self.of.target

    @property
    def ends(self) -> bool:
        """Otherwise `end` is only as far as was searched."""
        return self.whole.sets or self.end < self.whole.los

    def is_the_same_as(self, other: "ScheduledPass") -> bool:
        """New elements or a new schedule give the same pass slightly different times."""
        mine, theirs = self.whole, other.whole
        overlap = mine.aos < theirs.los and theirs.aos < mine.los + _SAME_PASS_S
        return overlap and self.target.name == other.target.name


def wanted_passes(
    observer: Observer,
    targets: Sequence[ScheduledTarget],
    window: tuple[float, float],
    horizon: Horizon,
) -> list[ScheduledPass]:
    """Whole, and overlapping as they may."""
    found = passes_of_each(observer, [each.target for each in targets], *window, horizon)
    return [
        ScheduledPass(each, whole, whole.aos, whole.los)
        for each, passes in zip(targets, found, strict=True)
        for whole in passes
        if each.wants(whole)
    ]


def share_the_antenna(wanted: Iterable[ScheduledPass], slew_s: float) -> list[ScheduledPass]:
    """In time order, at least `slew_s` apart.

    Higher priority wins an overlap. Between equals, a pass that ends beats one that never does,
    and then the first to rise keeps the antenna.
    """
    granted: list[ScheduledPass] = []
    for each in sorted(wanted, key=lambda p: (-p.of.priority, not p.whole.sets, p.start)):
        free = [(each.start, each.end)]
        for taken in granted:
            before, after = taken.start - slew_s, taken.end + slew_s
            if before < each.end and after > each.start:
                parts = [p for a, b in free for p in ((a, min(b, before)), (max(a, after), b))]
                free = [(a, b) for a, b in parts if b - a >= _SHORTEST_REMNANT_S]
        granted += [replace(each, start=start, end=end) for start, end in free]
    return sorted(granted, key=lambda each: each.start)
