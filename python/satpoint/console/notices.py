# SPDX-License-Identifier: GPL-3.0-or-later
"""The faults and warnings that stand at present."""

import time
from dataclasses import dataclass
from enum import IntEnum

from ..geometry.pointing import Status
from ..mount.statuses import PARKED

LINK_STATES = ("connected", "disconnected", "slow", "homing")
_FAULTS = ("stalled", "runaway", "sensor_fault", "disconnected", "refused")
_HELD = ("stopped", "stopping", "manual", "off_target", "homing")
_ERROR_SHOWN_S = 60.0  # a bad message is over as soon as it has come
_MOST = 100


class Severity(IntEnum):
    NOTE = 0
    WARNING = 1
    FAULT = 2


@dataclass(frozen=True)
class Notice:
    text: str
    severity: Severity
    dismissible: bool = False  # it may never end, and the operator can have read it
    until: float = float("inf")  # on the monotonic clock


def topic_of(status: Status, source: str) -> str:
    """A status ends what its block last said on the same topic."""
    if status.topic:
        return status.topic
    if status.state in ("warning", "error") or (status.state == "refused" and source != "rotator"):
        return status.text
    return "link" if source == "rotator" and status.state in LINK_STATES else "state"


class Notices:
    """The whole table is replaced at each change, so another thread can read it."""

    def __init__(self) -> None:
        self._standing: dict[tuple[str, str], Notice] = {}

    def hear(self, status: Status, source: str, speaker: str) -> None:
        names_itself = speaker == source and status.text.startswith(f"the {source}")
        text = status.text if names_itself else f"{speaker}: {status.text}"
        topic, text = topic_of(status, source), text[:1].upper() + text[1:]
        notice = None
        if status.needs_attention or status.state == "warning":
            is_fault = status.state in _FAULTS and topic in ("state", "link")
            notice = Notice(
                text,
                Severity.FAULT if is_fault else Severity.WARNING,
                topic not in ("state", "link", "rehearsal"),
                time.monotonic() + _ERROR_SHOWN_S if status.state == "error" else float("inf"),
            )
        elif source == "rotator" and (status.state in _HELD or status.text == PARKED.text):
            notice = Notice(text, Severity.NOTE)
        self.set((speaker, topic), notice)

    def set(self, key: tuple[str, str], notice: Notice | None) -> None:
        standing = {k: each for k, each in self._standing.items() if k != key}
        if len(standing) >= _MOST:  # a flood must not push a fault out
            del standing[min(standing, key=lambda k: standing[k].severity)]
        self._standing = {**standing, key: notice} if notice else standing

    def standing(self) -> list[Notice]:
        """The gravest first, and then the newest."""
        now = time.monotonic()
        shown = [each for each in reversed(self._standing.values()) if each.until > now]
        return sorted(shown, key=lambda each: -each.severity)
