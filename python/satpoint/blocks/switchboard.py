# SPDX-License-Identifier: GPL-3.0-or-later
"""Inside the Antenna Controller: one wire in for every command, and one out for the console."""

from ..inputs.errors import choose
from . import hamlib_rotator, messages, peak_seeker, tracker
from .base import Block, handler
from .command_queue import CommandQueue
from .messages import Pmt

_COMMANDS = {
    "rotator": hamlib_rotator.COMMANDS,
    "seeker": peak_seeker.COMMANDS,
    "tracker": tracker.COMMANDS,
}
_NAMES = tuple(dict.fromkeys(name for names in _COMMANDS.values() for name in names))
_KEYS = {"az": "rotator", "mount_az": "rotator", "enable": "seeker"}  # any other is a target's


class CommandRouter(Block):
    """`resume` goes to both the rotator and the tracker, and `{az, el}` is a go-to."""

    def __init__(self) -> None:
        super().__init__("antenna controller", ("command",), (*_COMMANDS, "status"))
        self._commands = CommandQueue(self, _NAMES, self._route, self._route_past_the_rotator)

    @handler
    def on_command(self, message: Pmt) -> None:
        self._commands.serve(message)

    def _route(self, message: Pmt) -> None:
        for block in _recipients(message):
            self.publish(block, message)

    def _route_past_the_rotator(self, message: Pmt) -> None:
        """For a command that a stop has overtaken, which the other blocks still need."""
        for block in _recipients(message):
            if block != "rotator":
                self.publish(block, message)


def _recipients(message: Pmt) -> list[str]:
    name, fields = messages.read_command(message, _NAMES)
    if to := fields.text("to"):
        return [choose(to, _COMMANDS, "its to")]
    if name:
        return [block for block, names in _COMMANDS.items() if name in names]
    return [next((block for key, block in _KEYS.items() if key in fields), "tracker")]


class ConsoleFeed(Block):
    """Passes each message on, with the name of its port as its `kind`.

    Readings also go to the blocks that want them just now, so that the others can sleep.
    """

    def __init__(self, seeker: peak_seeker.peak_seeker, tracker: tracker.tracker) -> None:
        inputs = ("pointing", "position", "strength", "status")
        outputs = ("console", "seeker_position", "seeker_strength", "tracker_strength")
        super().__init__("console", inputs, outputs)
        self._seeker, self._tracker = seeker, tracker
        self._has_console = True

    def start(self) -> bool:
        """Wires change only under `lock()`, after which blocks are started again."""
        self._has_console = messages.is_wired(self, "console")
        return super().start()

    def _pass_on(self, kind: str, message: Pmt) -> None:
        if self._has_console:
            self.publish("console", messages.with_kind(message, kind))

    @handler
    def on_pointing(self, message: Pmt) -> None:
        self._pass_on("pointing", message)

    @handler
    def on_position(self, message: Pmt) -> None:
        if self._seeker.wants_position:
            self.publish("seeker_position", message)
        self._pass_on("position", message)

    @handler
    def on_strength(self, message: Pmt) -> None:
        if self._seeker.wants_strength:
            self.publish("seeker_strength", message)
        if self._tracker.wants_strength:
            self.publish("tracker_strength", message)
        self._pass_on("strength", message)

    @handler
    def on_status(self, message: Pmt) -> None:
        self._pass_on("status", message)
