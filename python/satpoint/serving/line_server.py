# SPDX-License-Identifier: GPL-3.0-or-later
"""Answers lines of text from several clients, none of which can hold up another."""

import ipaddress
import selectors
import socket
import time
from collections.abc import Callable
from dataclasses import dataclass

from ..inputs.errors import InputError, plain
from ..settings.connection import host_and_port

Answerer = Callable[[str], str | None]  # None ends the connection

_LONGEST_LINE = 256
_MOST_UNREAD = 65_536  # bytes of answers
_MOST_CLIENTS = 64
_BYTES_A_TURN = 512  # clients are read in turn, so this bounds how long a flood delays the others


@dataclass
class _Client:
    answer: Answerer
    heard_at: float
    line: bytes = b""
    unsent: bytes = b""


class LineServer:
    """`greet` makes each new client's answerer. A port alone, or no host, means loopback."""

    def __init__(self, listen: str, greet: Callable[[], Answerer]) -> None:
        listen = str(listen).strip()
        address = host_and_port(f":{listen}" if listen.isdecimal() else listen)
        if address is None:
            raise InputError(f"the address to listen on, '{plain(listen)}', is not HOST:PORT")
        self.address, self._greet = (address[0] or "127.0.0.1", address[1]), greet
        self._listener: socket.socket | None = None
        self._clients: dict[socket.socket, _Client] = {}
        self._selector = selectors.PollSelector()

    def __str__(self) -> str:
        return "{}:{}".format(*self.address)

    @property
    def is_private(self) -> bool:
        assert self._listener is not None
        return ipaddress.ip_address(self._listener.getsockname()[0]).is_loopback

    def open(self) -> None:
        if self._listener is not None:
            return
        family = socket.AF_INET6 if ":" in self.address[0] else socket.AF_INET
        try:
            self._listener = socket.create_server(self.address, family=family)
        except (OSError, UnicodeError) as error:
            cause = str(getattr(error, "strerror", None) or error).split(" (while")[0]
            raise InputError(f"cannot listen on {self}: {cause}") from None
        self._listener.setblocking(False)
        self._selector.register(self._listener, selectors.EVENT_READ)

    def serve(self, longest_s: float) -> None:
        """Whatever is ready within that time."""
        for key, events in self._selector.select(longest_s):
            connection = key.fileobj
            assert isinstance(connection, socket.socket)
            try:
                if connection is self._listener:
                    self._accept(connection)
                elif connection in self._clients:
                    self._attend(connection, bool(events & selectors.EVENT_READ))
            except BlockingIOError:
                pass
            except OSError:
                self._drop(connection)

    def _accept(self, listener: socket.socket) -> None:
        connection, _ = listener.accept()
        if len(self._clients) >= _MOST_CLIENTS:
            self._drop(min(self._clients, key=lambda each: self._clients[each].heard_at))
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # One that never speaks is the first to make room.
        self._clients[connection] = _Client(self._greet(), time.monotonic() - 3600)
        self._selector.register(connection, selectors.EVENT_READ)

    def _attend(self, connection: socket.socket, readable: bool) -> None:
        client, goes_on = self._clients[connection], True
        if readable:
            data, client.heard_at = connection.recv(_BYTES_A_TURN), time.monotonic()
            # A line that the end cuts short may be half a number, so it is not obeyed.
            goes_on = bool(data) and self._answer(client, data)
        try:
            client.unsent = client.unsent[connection.send(client.unsent) :]
        finally:
            if goes_on and len(client.unsent) < _MOST_UNREAD:
                events = selectors.EVENT_READ | selectors.EVENT_WRITE * bool(client.unsent)
                self._selector.modify(connection, events)
            else:
                self._drop(connection)

    @staticmethod
    def _answer(client: _Client, data: bytes) -> bool:
        *lines, rest = (client.line + data).replace(b"\r", b"\n").split(b"\n")
        client.line = rest[: _LONGEST_LINE + 1]
        for line in lines:
            answer = client.answer(
                "?" if len(line) > _LONGEST_LINE else line.decode("ascii", "replace")
            )
            if answer is None:
                return False
            client.unsent += answer.encode("ascii", "replace")
        return True

    def _drop(self, connection: socket.socket) -> None:
        if self._clients.pop(connection, None):
            self._selector.unregister(connection)
            connection.close()

    def close(self) -> None:
        for connection in list(self._clients):
            self._drop(connection)
        if self._listener:
            self._selector.unregister(self._listener)
            self._listener.close()
        self._listener = None
