# SPDX-License-Identifier: GPL-3.0-or-later
"""Hands messages to plain Python, for the command line."""

from collections.abc import Callable, Mapping

from gnuradio import gr

from .base import Block, handler
from .messages import Fields, Pmt

Values = dict[str, str | float | bool]


class Listener(Block):
    def __init__(self, receive: Callable[[Values], None]) -> None:
        super().__init__("listener", ("message",))
        self._receive = receive

    @handler
    def on_message(self, message: Pmt) -> None:
        self._receive(Fields(message).plain_values())


def listen(
    graph: gr.top_block, ports: Mapping[tuple[object, str], Callable[[Values], None]]
) -> None:
    for port, receive in ports.items():
        graph.msg_connect(port, (Listener(receive), "message"))
