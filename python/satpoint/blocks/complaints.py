# SPDX-License-Identifier: GPL-3.0-or-later
"""Limits a block's complaints by rate, and accounts for those that it holds back."""

import threading
from dataclasses import dataclass, field

from ..geometry.pointing import Status

BURST = 20
EVERY_S = 10.0  # between new complaints, once the burst is spent
OVER_AFTER_S = 60.0
REMINDER_S = 600.0
_MOST_REMEMBERED = 100


@dataclass
class _Spell:
    """A run of trouble of one kind."""

    heard_s: float
    told_s: float
    spent_until_s: float  # each complaint told puts this later by EVERY_S
    causes: dict[str, float] = field(default_factory=dict)  # those told, and when last heard
    waiting: str | None = None  # the newest that has not been told
    untold: int = 0  # with new causes, since the last was told
    repeats: int = 0  # since the last reminder
    total: int = 0


class Complaints:
    """Each kind has its own allowance, so that a flood of one cannot hide another."""

    def __init__(self) -> None:
        self._spells: dict[tuple[str, bool], _Spell] = {}
        self._lock = threading.Lock()

    @property
    def pending(self) -> bool:
        """Whether `due` has yet to be called."""
        return bool(self._spells)

    def hear(self, what: str, cause: str, is_bug: bool, now_s: float) -> Status | None:
        """What to say at once. `what` is one of the block's few fixed phrases."""
        with self._lock:
            spell = self._spells.setdefault((what, is_bug), _Spell(now_s, now_s, now_s))
            spell.heard_s, spell.total = now_s, spell.total + 1
            if cause in spell.causes and now_s - spell.causes[cause] < OVER_AFTER_S:
                spell.causes[cause], spell.repeats = now_s, spell.repeats + 1
                return None
            spell.waiting, spell.untold = cause, spell.untold + 1
            return _tell(what, spell, now_s) if _may_tell(spell, now_s) else None

    def due(self, now_s: float, ending: bool = False) -> list[Status]:
        """What has been held back for long enough, or all of it if the block is `ending`."""
        statuses = []
        with self._lock:
            for key, spell in list(self._spells.items()):
                what = key[0]
                if spell.waiting is not None and (ending or _may_tell(spell, now_s)):
                    statuses.append(_tell(what, spell, now_s))
                if ending or now_s - spell.heard_s >= OVER_AFTER_S:
                    del self._spells[key]
                    if spell.total > 1:
                        since = "" if ending else ", and none for a minute"
                        text = f"{what}: {spell.total} times in all{since}"
                        statuses.append(Status("cleared", text, topic=what))
                elif spell.repeats and now_s - spell.told_s >= REMINDER_S:
                    statuses.append(Status("error", f"{what}: {spell.repeats} more times"))
                    spell.told_s, spell.repeats = now_s, 0
        return statuses


def _may_tell(spell: _Spell, now_s: float) -> bool:
    return spell.spent_until_s - now_s <= (BURST - 1) * EVERY_S


def _tell(what: str, spell: _Spell, now_s: float) -> Status:
    cause, others = spell.waiting or "", spell.untold - 1
    spell.causes[cause] = spell.heard_s
    if len(spell.causes) > _MOST_REMEMBERED:
        del spell.causes[min(spell.causes, key=spell.causes.__getitem__)]
    spell.spent_until_s = max(spell.spent_until_s, now_s) + EVERY_S
    spell.told_s, spell.waiting, spell.untold = now_s, None, 0
    count = f" (and {others} held back)" if others else ""
    return Status("error", f"{what}: {cause}{count}", fault=True)
