# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives a quantity to one source at a time, so that two never take turns."""

import math
from dataclasses import dataclass

SILENT_S = 2.0  # less than the tracker waits before it holds the mount
PROVEN_S = 5.0
MOST_SOURCES = 64


@dataclass
class _Source:
    rank: int
    heard_s: float
    sound_since_s: float = -math.inf  # one that has never failed need not prove itself
    failed: bool = False
    passed_over: int = 0  # times since the holder last spoke


class Choice:
    """The holder stays until it fails or falls silent, or a better source has proven itself."""

    def __init__(self) -> None:
        self.holder: str | None = None
        self._sources: dict[str, _Source] = {}

    def offer(self, name: str, rank: int, elapsed_s: float) -> bool:
        """Whether to use this source's value."""
        source = self._sources.pop(name, None) or _Source(rank, elapsed_s)
        if source.failed or elapsed_s - source.heard_s > SILENT_S:
            source.sound_since_s = elapsed_s
        source.rank, source.heard_s, source.failed = rank, elapsed_s, False
        source.passed_over += 1
        self._sources[name] = source
        if len(self._sources) > MOST_SOURCES:
            del self._sources[next(iter(self._sources))]
        holder = self._sources.get(self.holder) if self.holder is not None else None
        if holder and holder is not source and not _displaces(source, holder, elapsed_s):
            return False
        if holder and holder is not source and rank <= holder.rank:
            holder.failed = True
        self.holder = name
        for each in self._sources.values():
            each.passed_over = 0
        return True

    def fail(self, name: str) -> None:
        if name in self._sources:
            self._sources[name].failed = True


def _displaces(rival: _Source, holder: _Source, elapsed_s: float) -> bool:
    # Of two slow sources, each is silent whenever the other speaks, so the rival must speak twice.
    silent = elapsed_s - holder.heard_s > SILENT_S and rival.passed_over > 1
    better = rival.rank > holder.rank and elapsed_s - rival.sound_since_s >= PROVEN_S
    return holder.failed or silent or better
