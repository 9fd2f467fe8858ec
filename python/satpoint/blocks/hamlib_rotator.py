# SPDX-License-Identifier: GPL-3.0-or-later
"""Hamlib Rotator."""

from dataclasses import replace
from typing import Any

from ..devices.hardware_link import HardwareLink
from ..devices.rotator_link import SimulatedRotatorLink
from ..geometry.angles import displacement
from ..geometry.pointing import Pointing, Position, Status
from ..geometry.standing_warnings import StandingWarnings
from ..inputs.errors import InputError, choose, plain
from ..mount.controller import Controller, Intent
from ..mount.mount import Angles
from ..mount.preference import PreferenceFilter
from ..settings.layer import Layer
from ..settings.options import Options
from ..settings.resolved import Settings
from ..settings.station import as_station
from . import messages, shutdown
from .base import LinkBlock, handler
from .command_queue import CommandQueue
from .messages import Fields, Pmt

_SIMPLE = {"stop": Controller.stop, "park": Controller.park, "resume": Controller.resume}
_CLIENTS: dict[str, Intent] = {"stop": "stop", "park": "park", "resume": "track"}
COMMANDS = (*_SIMPLE, "goto", "jog")

_IN_USE: set[int] = set()  # the ids of those that have been made, and not stopped since


class hamlib_rotator(LinkBlock):
    """Drives a rotator from `pointing`; see docs/blocks.md for the options.

    With no address it drives a simulated one. Options override the `station`'s. Where there are
    several, the log tells them apart by `name`.
    """

    link: HardwareLink | SimulatedRotatorLink

    def __init__(
        self, address: str = "", station: Any = None, name: str = "", **options: Any
    ) -> None:
        super().__init__("rotator", ("pointing", "command"), ("position", "status"))
        self._station, self._options = as_station(station), {"address": address, **options}
        settings = self._resolve(self._options)
        self.mount, self._device = settings.mount, settings.rotator
        connection, publish = self._device.connection, self._publish_position
        _IN_USE.add(id(self))
        self._name = plain(name or connection.address or len(_IN_USE))
        if self._device.flaws:
            self.link = SimulatedRotatorLink(self.mount, self._device.flaws, self.report, publish)
        else:
            read_back = self._device.read_back
            self.link = HardwareLink(connection, self.mount, read_back, self.report, publish)
            if self.mount.park_at_exit:
                shutdown.watch_flowgraphs()
                self.link.parks_at_exit = shutdown.is_unhurried_exit
        self._reader, self._rehearsing = messages.PointingReader(), False
        self._commands = CommandQueue(self, COMMANDS, self._obey)
        self._preferences = PreferenceFilter()
        self._declined: Angles | None = None
        self._seekers_offset: dict[str, float | None] = {}
        self._warnings = StandingWarnings(self.report)
        self._warn_of_offsets(settings)
        if not connection.simulated:  # its limits may not be those that the user means
            self._warnings.set("station", self._station.doubt)
        self._station.watch(self.configure, self.vet)

    @property
    def speaker(self) -> str:
        if not _IN_USE - {id(self)}:
            return "rotator"
        return self._name if "rotator" in self._name else f"rotator {self._name}"

    def start(self) -> bool:
        _IN_USE.add(id(self))
        return super().start()

    def stop(self) -> bool:
        stopped = super().stop()
        _IN_USE.discard(id(self))
        return stopped

    def _resolve(self, options: Options, stations: Settings | None = None) -> Settings:
        return (stations or self._station.settings).under(Layer.of_a_rotator(options))

    def vet(self, stations: Settings | None = None, **options: Any) -> Settings:
        """Raises InputError if `configure` would refuse."""
        settings = self._resolve({**self._options, **options}, stations)
        allowed = self.mount.aimed_like(settings.mount), self._device
        if (settings.mount, settings.rotator) != allowed:
            raise InputError("of the mount, only the offsets and the beam can change while it runs")
        return settings

    def configure(self, **options: Any) -> None:
        """Changes the offsets, the pointing model, the beamwidth or the deadband while running."""
        try:
            settings = self.vet(**options)
        except InputError as error:
            self._warnings.set("settings", f"kept the old settings: {error}")
            return
        self._options, self.mount = {**self._options, **options}, settings.mount
        self.link.adjust(self.mount)
        self._warnings.set("settings", "")
        self._warn_of_offsets(settings)

    def _warn_of_offsets(self, settings: Settings) -> None:
        text = "the offsets are not used, because the pointing model holds its own"
        self._warnings.set("offsets", text if settings.offsets_are_ignored else "")

    @handler
    def on_pointing(self, message: Pmt) -> None:
        self.use_newest("pointing", message, self._point)
        self.serve_commands()  # GNU Radio turns to them only once no pointing is waiting

    def _point(self, message: Pmt) -> None:
        fields = Fields(message)
        if fields.flag("recorded", False):
            raise InputError("it describes a recording, which no mast should follow")
        pointing, speed = self._reader.read(fields), fields.positive("speed", 1e6) or 1.0
        predicted = fields.predicted()
        self._note_a_rehearsal(fields.flag("rehearsal", speed != 1))
        is_kept = self._preferences.accepts(pointing, self.link.controller.mount)
        self._declined = None if is_kept else pointing.preferred
        self.link.point(replace(pointing, preferred=None) if self._declined else pointing, speed)
        offset = displacement(*predicted, pointing.az, pointing.el) if predicted else (None, None)
        self._seekers_offset = dict(zip(("seeker_cross", "seeker_el"), offset, strict=True))

    def _note_a_rehearsal(self, rehearsing: bool) -> None:
        if rehearsing == self._rehearsing or self._device.connection.simulated:
            return
        self._rehearsing = rehearsing
        text = "a rehearsal is moving the real rotator; its clock is not the real time"
        said = ("rehearsal", text) if rehearsing else ("cleared", "the rehearsal has ended")
        self.report(Status(*said, topic="rehearsal"))

    @handler
    def on_command(self, message: Pmt) -> None:
        self._commands.serve(message)

    def serve_commands(self) -> None:
        self._commands.serve()

    def _obey(self, message: Pmt) -> None:
        if not messages.is_for(message, "rotator"):
            return
        name, fields = messages.read_command(message, COMMANDS)
        if fields.text("by") == "client":
            intent = _CLIENTS[choose(name, _CLIENTS, "a client's command")]
            self.link.command(lambda controller: controller.ask(intent))
        elif name in _SIMPLE:
            self.link.command(_SIMPLE[name])
        elif name == "jog":
            right_deg, up_deg = (fields.optional(key, 180.0) or 0.0 for key in ("right", "up"))
            self.link.command(lambda controller: controller.jog(right_deg, up_deg))
        elif "mount_az" in fields:
            angles = fields.number("mount_az"), fields.number("mount_el")
            self.link.command(lambda controller: controller.go_to(angles))
        elif name or "az" in fields:
            direction = Pointing(*fields.direction())
            self.link.command(lambda controller: controller.go_to(direction))
        else:
            raise InputError(f"it is not one of: {', '.join(COMMANDS)}")

    def _publish_position(self, position: Position) -> None:
        if declined := self._declined:
            position = replace(position, declined_az=declined[0], declined_el=declined[1])
        self.publish("position", messages.encode({**vars(position), **self._seekers_offset}))
