# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a schedule ahead of the clock, and says which slot is current."""

from collections.abc import Sequence

from ..geometry.earth import DAY_S
from ..orbits.horizon import Horizon
from ..orbits.observer import Observer
from ..orbits.schedule import Entry, Slot, make_schedule

LONGEST_WAIT_DAYS = 16
_WINDOWS_S = (DAY_S / 4, 2 * DAY_S, LONGEST_WAIT_DAYS * DAY_S)
_LOOK_BACK_S = 3600.0  # so that a new schedule settles an overlap as the last one did
_RENEW_BEFORE_S = 2 * 3600.0


class Agenda:
    def __init__(
        self, observer: Observer, entries: Sequence[Entry], horizon: Horizon, slew_s: float
    ) -> None:
        self.observer, self.entries = observer, entries
        self._horizon, self._slew_s = horizon, slew_s
        self._slots: list[Slot] = []
        self._valid = (0.0, 0.0)

    def slot_at(self, time: float) -> Slot | None:
        """The slot under way or the next. Time may jump either way."""
        while self._slots and self._slots[0].end <= time:
            self._valid = (self._slots.pop(0).end, self._valid[1] if self._slots else 0.0)
        if not self._valid[0] <= time < self._valid[1]:
            self._renew(time)
        return self._slots[0] if self._slots else None

    def _renew(self, time: float) -> None:
        for window_s in _WINDOWS_S:
            window = (time - _LOOK_BACK_S, time + window_s)
            slots = make_schedule(self.observer, self.entries, window, self._horizon, self._slew_s)
            self._slots = [slot for slot in slots if slot.end > time]
            if self._slots:
                break
        self._valid = (time - 1.0, time + _WINDOWS_S[0] - _RENEW_BEFORE_S)
