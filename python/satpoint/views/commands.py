# SPDX-License-Identifier: GPL-3.0-or-later
"""What the console's controls send, and a warning if nothing is wired up to hear it."""

import time
from collections.abc import Callable, Mapping
from typing import Any

from ..console.notices import Notice, Severity
from ..console.state import ConsoleState
from ..geometry.outlook import UpcomingPass

_ANSWER_S = 4.0
_STOPPED = ("stopping", "stopped", "stalled", "runaway", "sensor_fault", "refused")


class Commands:
    def __init__(self, state: ConsoleState, send: Callable[[Mapping[str, Any]], None]) -> None:
        self._state, self._send = state, send
        self._awaited: dict[str, tuple[float, Callable[[], bool]]] = {}

    def _order(
        self, to: str, command: str, obeyed: Callable[[], bool] | None = None, **values: Any
    ) -> None:
        self._send({"command": command, "to": to, **values})
        self._awaited.pop(to, None)
        if obeyed:
            self._awaited[to] = (time.monotonic() + _ANSWER_S, obeyed)

    def unanswered(self) -> list[Notice]:
        self._awaited = {to: wait for to, wait in self._awaited.items() if not wait[1]()}
        text = "The {} has not answered: check the wires to its command and from its status"
        late = [to for to, (due, _) in self._awaited.items() if time.monotonic() > due]
        return [Notice(text.format(to), Severity.WARNING, dismissible=True) for to in late]

    def stop(self) -> None:
        def obeyed() -> bool:
            status = self._state.statuses.get("rotator")
            return status is not None and status.state in _STOPPED

        self._order("rotator", "stop", obeyed)

    def park(self) -> None:
        self._order("rotator", "park")

    def resume(self) -> None:
        self._order("rotator", "resume")

    def jog(self, right_deg: float, up_deg: float) -> None:
        self._order("rotator", "jog", right=right_deg, up=up_deg)

    def go_to(self, az_deg: float, el_deg: float) -> None:
        self._order("rotator", "goto", az=az_deg, el=el_deg)

    def seek(self, on: bool) -> None:
        self._order("seeker", "on" if on else "off", lambda: self._state.seeking == on)

    @property
    def awaits_the_seeker(self) -> bool:
        return "seeker" in self._awaited and time.monotonic() < self._awaited["seeker"][0]

    def follow(self, chosen: UpcomingPass) -> None:
        self._order(
            "tracker",
            "follow",
            lambda: self._state.outlook.commanded,
            target=chosen.target,
            aos=chosen.aos,
        )

    def tune(self, transmitter: str) -> None:
        self._order("tracker", "tune", transmitter=transmitter)

    def return_to_the_schedule(self) -> None:
        self._order("tracker", "schedule", lambda: not self._state.outlook.commanded)
