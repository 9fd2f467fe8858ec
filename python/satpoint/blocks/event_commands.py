# SPDX-License-Identifier: GPL-3.0-or-later
"""Event Commands."""

from typing import Any

from ..inputs.times import utc_text
from ..recording.runner import Runner
from ..settings.command import VALUES
from ..settings.layer import Layer
from ..settings.station import as_station
from . import messages
from .base import Block, handler
from .messages import Fields, Pmt

_SOURCE = "commands"


class event_commands(Block):
    """Runs the user's commands at a rise, at a set and on a fault, as `status` tells of them."""

    def __init__(
        self,
        on_rise: Any = "",
        on_set: Any = "",
        on_fault: Any = "",
        station: Any = None,
        on_saved: Any = "",
    ) -> None:
        super().__init__(_SOURCE, ("status",), ("status",))
        own = Layer.of(
            {"on_rise": on_rise, "on_set": on_set, "on_fault": on_fault, "on_saved": on_saved},
            _SOURCE,
        )
        commands = as_station(station).settings.under(own).events.commands
        self._runners = {
            event: Runner(event, each, self.report) for event, each in commands.items()
        }
        self._said: dict[str, str] = {}  # by each block, last
        self._of_the_pass: dict[str, str] = {}

    @handler
    def on_status(self, message: Pmt) -> None:
        fields = Fields(message)
        if fields.text("kind") not in ("", "status"):  # the rest of a console's wire
            return
        status = messages.read_status(fields)
        values = {key: _text(key, v) for key, v in (status.figures or {}).items() if key in VALUES}
        speaker = str((status.figures or {}).get("speaker", values.get("source")))
        repeated, self._said[speaker] = self._said.get(speaker) == status.text, status.text
        repeated &= status.state != "error"  # a block says the same again only if it has recurred
        if "pass_name" in values:
            self._of_the_pass = values
        event = "fault" if status.fault else status.state
        if event in self._runners and not repeated and values.get("source") != _SOURCE:
            self._runners[event].start({**self._of_the_pass, **values, "event": event})


def _text(key: str, value: object) -> str:
    if isinstance(value, float) and 0 <= value < 1e10:
        return utc_text(value, "%Y-%m-%dT%H:%M:%SZ") if key in ("aos", "los") else f"{value:.1f}"
    return str(value)
