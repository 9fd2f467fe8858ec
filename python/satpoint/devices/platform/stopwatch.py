# SPDX-License-Identifier: GPL-3.0-or-later
"""The time that has passed in a stream whose clocks may disagree, jump, stop or be missing."""

from ...geometry.earth import DAY_S
from .choice import MOST_SOURCES

UNTIMED_STEP_S = 0.1
_FIRST_PATIENCE = 200  # sentences, until it is known how many come between two ticks


class Stopwatch:
    def __init__(self) -> None:
        self.elapsed_s = 0.0
        self._clocks: dict[str, tuple[float, float]] = {}  # each one's last time, and ours then
        self._since_tick = self._most_between_ticks = 0

    def hear(self, clock: str, time: float | None) -> None:
        """Each clock is compared only with itself. `time` is None for a sentence without one."""
        self._since_tick += 1
        if time is None:
            patience = 3 * self._most_between_ticks or _FIRST_PATIENCE
            if not self._clocks or self._since_tick > patience:
                self.elapsed_s += UNTIMED_STEP_S
            return
        before, elapsed_then_s = self._clocks.pop(clock, (time, self.elapsed_s))
        if 0 < (step_s := (time - before) % DAY_S) < DAY_S / 2:
            self.elapsed_s = max(self.elapsed_s, elapsed_then_s + step_s)
            self._most_between_ticks = max(self._most_between_ticks, self._since_tick)
            self._since_tick = 0
        self._clocks[clock] = (
            time,
            elapsed_then_s + step_s if step_s < DAY_S / 2 else self.elapsed_s,
        )
        if len(self._clocks) > MOST_SOURCES:
            del self._clocks[next(iter(self._clocks))]
