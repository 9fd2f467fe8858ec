# SPDX-License-Identifier: GPL-3.0-or-later
"""Rotctld Server."""

import functools
import threading
import time
from typing import Any

from ..console.latest import Latest
from ..geometry.angles import displaced
from ..geometry.pointing import Pointing, Position, Status
from ..geometry.standing_warnings import StandingWarnings
from ..inputs.errors import InputError
from ..mount.mount import Angles
from ..serving import protocol
from ..serving.line_server import LineServer
from ..serving.relay import CommandRelay
from ..serving.requests import RequestTrack
from ..serving.terms import ClientTerms
from ..settings.station import as_station
from . import messages
from .base import Block, handler
from .messages import Fields, Pmt

_PERIOD_S = 0.1
_SOONEST_S = 0.02  # after the last pointing, however fast the requests come
_RETRY_S = 1.0


class rotctld_server(Block):
    """Is a rotctld to other trackers, and turns their requests into `pointing`.

    With `no_read_back`, `p` is answered with the last request.
    """

    def __init__(
        self, listen: str = "127.0.0.1:4533", station: Any = None, no_read_back: bool = False
    ) -> None:
        super().__init__("server", ("position",), ("pointing", "command", "status"))
        self.server = LineServer(
            listen, lambda: functools.partial(protocol.answer, rotator=_Client(self))
        )
        self._tilt, self._echoes = as_station(station).settings.platform.tilt, no_read_back
        self._track, self._position = RequestTrack(), Latest[Position]()
        self._warnings = StandingWarnings(self.report)
        self._terms = ClientTerms()  # of the client that made the last request
        self._relay = CommandRelay(self._command)
        self._new_request: tuple[float, Angles] | None = None  # with its time; not yet in the track
        self._held = False  # by a client's stop or park
        self._sent_at, self._due = 0.0, 0.0

    @handler
    def on_position(self, message: Pmt) -> None:
        self.use_newest(
            "position",
            message,
            lambda m: self._position.put(messages.read_position(Fields(m), 0.0)),
        )

    def background_work(self) -> Any:
        return self._serve

    def _serve(self, stopping: threading.Event) -> None:
        try:
            self.server.open()
        except InputError as error:
            self._warnings.set("port", f"{error}; trying again")
            stopping.wait(_RETRY_S)
            return
        try:
            self._warnings.set("port", "")
            self.report(Status("listening", f"listening on {self.server}"))
            text = f"anyone who can reach {self.server} can move the mast: rotctld has no password"
            self._warnings.set("network", "" if self.server.is_private else text)
            while not stopping.is_set():
                self.server.serve(max(self._due - time.monotonic(), 0.0))
                if time.monotonic() >= self._due:
                    self._point()
                    self._relay.flush(time.monotonic())  # second, so that a resume finds its goal
        finally:
            self.server.close()

    def _point(self) -> None:
        self._sent_at = time.monotonic()
        self._due = self._sent_at + _PERIOD_S
        if pointing := self._pointing_at(self._sent_at):
            values = {
                key: getattr(pointing, key)
                for key in ("az", "el", "az_rate", "el_rate", "visible", "target")
            }
            values.update(
                vars(self._tilt) if self._tilt else {}, time=time.time(), hold=self._held or None
            )
            if preferred := self._terms.preferred:
                values.update(preferred_az=preferred[0], preferred_el=preferred[1])
            self.publish("pointing", messages.encode(values))

    def _pointing_at(self, now_s: float) -> Pointing | None:
        """Of a burst of requests only the last is added to the track, which is slow to fit."""
        if self._new_request:
            requested_at_s, angles = self._new_request
            self._new_request = None
            self._track.add(requested_at_s, *angles)
        if self._held:
            self._track.halt()
        return self._track.at(now_s)

    def request(self, angles: Angles, terms: ClientTerms) -> None:
        """A client's move, which also ends a client's stop or park."""
        now_s = time.monotonic()
        terms.add(*angles)
        self._terms = terms
        self._new_request = now_s, angles
        if self._held:
            self._held = False
            self._relay.add("resume", now_s)
        self._point_soon()

    def hold(self, command: str) -> None:
        """A client's stop or park."""
        self._relay.add(command, time.monotonic())
        self._track.halt()
        self._held = True
        self._point_soon()

    def _point_soon(self) -> None:
        self._due = min(self._due, self._sent_at + _SOONEST_S)

    def _command(self, name: str) -> None:
        self.publish("command", messages.encode({"command": name, "to": "rotator", "by": "client"}))

    def position_for(self, terms: ClientTerms) -> Angles | None:
        """The answer to `p`. A client that has made no request gets the terms of the last one."""
        if (direction := self.direction()) is None:
            return None
        heading_deg = self._tilt.heading if self._tilt else 0.0
        terms = terms if terms.request else self._terms
        return terms.express(direction, self._position.value, heading_deg)

    def direction(self) -> Angles | None:
        """Where the antenna would be but for the seeker, which a client must not try to undo."""
        position = self._position.value
        if position is None and self._echoes:
            pointing = self._pointing_at(time.monotonic())
            return (pointing.az, pointing.el) if pointing else (0.0, 0.0)
        if position is None or self._position.is_stale:
            return None
        return displaced(position.az, position.el, -position.seeker_cross, -position.seeker_el)


class _Client:
    """The rotator as one connection sees it."""

    def __init__(self, block: rotctld_server) -> None:
        self._block = block
        self._terms = ClientTerms()

    def move(self, az_deg: float, el_deg: float) -> None:
        self._block.request((az_deg, el_deg), self._terms)

    def position(self) -> Angles | None:
        return self._block.position_for(self._terms)

    def stop(self) -> None:
        self._block.hold("stop")

    def park(self) -> None:
        self._block.hold("park")
