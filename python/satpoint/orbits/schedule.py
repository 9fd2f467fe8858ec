# SPDX-License-Identifier: GPL-3.0-or-later
"""Which satellite gets the antenna when."""

from collections.abc import Sequence
from dataclasses import dataclass

from .horizon import Horizon
from .observer import Observer
from .passes import Pass, find_passes
from .targets import Target

_SHORTEST_REMNANT_S = 30.0


@dataclass(frozen=True)
class Entry:
    target: Target
    priority: float = 0.0  # the higher wins
    frequency_hz: float | None = None
    uplink_hz: float | None = None
    min_peak_deg: float = 0.0

    def wants(self, whole: Pass) -> bool:
        """With no least peak, even a pass below the true horizon counts."""
        return whole.max_el >= self.min_peak_deg or self.min_peak_deg <= 0


@dataclass(frozen=True)
class Slot:
    """A pass, or the part of it that no better pass needs."""

    entry: Entry
    whole: Pass
    start: float
    end: float


def make_schedule(
    observer: Observer,
    entries: Sequence[Entry],
    window: tuple[float, float],
    horizon: Horizon,
    slew_s: float,
) -> list[Slot]:
    """Slots in time order, at least `slew_s` apart.

    Higher priority wins an overlap. Between equals, a pass that ends beats one that never does,
    and then the first to rise keeps the antenna.
    """
    wanted = [
        Slot(entry, whole, whole.aos, whole.los)
        for entry in entries
        for whole in find_passes(observer, entry.target, *window, horizon)
        if entry.wants(whole)
    ]
    wanted.sort(key=lambda slot: (-slot.entry.priority, not slot.whole.sets, slot.start))
    granted: list[Slot] = []
    for slot in wanted:
        free = [(slot.start, slot.end)]
        for taken in granted:
            before, after = taken.start - slew_s, taken.end + slew_s
            if before < slot.end and after > slot.start:
                parts = [p for a, b in free for p in ((a, min(b, before)), (max(a, after), b))]
                free = [(a, b) for a, b in parts if b - a >= _SHORTEST_REMNANT_S]
        granted += [Slot(slot.entry, slot.whole, start, end) for start, end in free]
    return sorted((slot for slot in granted if slot.end > window[0]), key=lambda slot: slot.start)
