# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph that drives a rotator, for `track` and `serve`, until it is stopped."""

import logging
import os
import signal
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import ExitStack

from gnuradio import gr

from ..blocks import log_writer, messages
from ..blocks.base import Block
from ..blocks.console_block import ConsoleBlock
from ..blocks.hamlib_rotator import hamlib_rotator
from ..blocks.listener import Values, listen
from ..devices.claim import InUseError
from ..devices.hardware_link import HardwareLink
from ..inputs.errors import log
from ..inputs.values import positive
from ..settings.options import ATTITUDE, MOUNT
from .arguments import add_json, add_rotator, add_table
from .keyboard import typed_commands
from .output import Table
from .panel import LivePanel, suits_the_terminal
from .printer import Printer
from .stopping import handling, stop_on_signals

STALLED_STATUS = 3
_TYPED = ("stop", "park", "resume")
_ROW_EVERY_S, _FRAME_EVERY_S = 1.0, 0.5
_COLUMNS = {
    "time": ("UTC", "utc"),
    **{key: (key.replace("_", " "), ".2f") for key in ("az", "el", "mount_az", "mount_el")},
    "visible": ("visible", ""),
    "target": ("target", "s"),
}


def add_driving(parser: ArgumentParser) -> None:
    parser.add_argument("--duration", metavar="S", help="stop after this long, on the wall clock")
    parser.add_argument(
        "--exit-on-stall",
        action="store_true",
        help=f"end with status {STALLED_STATUS} on a stall, instead of waiting for resume",
    )
    add_rotator(parser)
    add_table(parser, "mount", {**MOUNT, **ATTITUDE})
    add_json(parser)


def drive(
    graph: gr.top_block,
    source: Block,
    rotator: hamlib_rotator,
    arguments: Namespace,
    prepare: Callable[[], None] = lambda: None,
) -> int:
    """`source` gives the pointing, and is wired up already. Returns the exit status.

    The block would wait for a rotator that is in use, but a command ends at once. `prepare` is
    called when the rotator has been claimed, before the flowgraph starts.
    """
    with ExitStack() as stack:
        if isinstance(rotator.link, HardwareLink):
            try:
                rotator.link.device.claim()
            except InUseError as error:
                log.error("%s: %s", rotator.link.name, error)
                return 1
            stack.callback(rotator.link.device.close)  # in case the flowgraph never starts
        prepare()
        return _run(graph, source, rotator, arguments)


def _run(graph: gr.top_block, source: Block, rotator: hamlib_rotator, arguments: Namespace) -> int:
    duration_s = positive(
        1e9 if arguments.duration is None else arguments.duration, "duration", 1e9
    )
    pointing: Values = {}
    position: Values = {}
    states: set[object] = set()

    def send(command: str) -> None:
        message = messages.encode({"command": command})
        rotator.to_basic_block()._post(messages.symbol("command"), message)

    def on_status(status: Values) -> None:
        states.add(status["state"])
        if status["state"] == "stalled" and arguments.exit_on_stall:
            stopping.set()
        elif status["state"] == "stalled":
            typing = "type resume, or " if has_keyboard else ""
            text = f"to resume once the mount is free, {typing}run: kill -USR1 {os.getpid()}"
            log_writer.write(logging.WARNING, text)

    listen(
        graph,
        {
            (source, "pointing"): pointing.update,
            (rotator, "position"): position.update,
            (rotator, "status"): on_status,
        },
    )
    with ExitStack() as stack:
        stopping = stack.enter_context(stop_on_signals())
        stack.enter_context(handling([signal.SIGUSR1], lambda *_: send("resume")))
        printer = stack.enter_context(Printer())
        panel = None if arguments.json else _panel_for(graph, source, rotator, printer)
        count_lines = panel.note_entered if panel else lambda _: None
        has_keyboard = stack.enter_context(typed_commands(_TYPED, send, count_lines))
        table = Table(_COLUMNS, arguments.json, printer.show)
        graph.start()
        stack.callback(graph.wait)
        stack.callback(graph.stop)
        if panel:
            panel.hint = "type stop, park or resume" * has_keyboard
            stack.enter_context(panel)
        end = time.monotonic() + duration_s
        every_s = _FRAME_EVERY_S if panel else _ROW_EVERY_S
        while not stopping.wait(min(every_s, end - time.monotonic())) and time.monotonic() < end:
            if panel:
                panel.draw()
            elif pointing:
                table.add({k: (position if "mount" in k else pointing).get(k) for k in _COLUMNS})
    if arguments.exit_on_stall and "stalled" in states:
        return STALLED_STATUS
    never_answered = states & {"disconnected", "homing"} and not states & {"connected", "slow"}
    if never_answered and not stopping.is_set():
        log.error("the rotator never answered")
        return 1
    return 1 if rotator.link.controller.stalled else 0


def _panel_for(
    graph: gr.top_block, source: Block, rotator: hamlib_rotator, printer: Printer
) -> LivePanel | None:
    if not suits_the_terminal():
        return None
    console = ConsoleBlock("panel")
    for block, port in (
        (source, "pointing"),
        (source, "status"),
        (rotator, "position"),
        (rotator, "status"),
    ):
        graph.msg_connect(block, port, console, port)
    return LivePanel(console.state, printer.write)
