# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a generated real_station.py unchanged, and lets another process watch it and work it.

    python gui_probe.py FLOWGRAPH.py MESSAGES.jsonl

Each message that reaches the console is added to the second file as a line of JSON. Each line of
stdin is a JSON object with one key: `press` and a button's label, `command` and a command message,
or `screenshot` and a file name.

It imports nothing from the tests, so that it can run in any checkout's environment.
"""

import json
import os
import runpy
import sys
from typing import Any, TextIO

from gnuradio.satpoint.blocks.listener import Values, listen
from PyQt5.QtCore import QSocketNotifier
from PyQt5.QtWidgets import QPushButton


def obey(window: Any, request: dict[str, Any]) -> None:
    if "press" in request:
        buttons = window.findChildren(QPushButton)
        next(each for each in buttons if each.text() == request["press"]).click()
    elif "command" in request:
        window.console.send(request["command"])
    else:
        window.grab().save(request["screenshot"])


def attach(window: Any, messages: TextIO) -> None:
    def write(values: Values) -> None:
        messages.write(json.dumps(values) + "\n")

    def read_requests() -> None:
        lines = os.read(sys.stdin.fileno(), 65536).splitlines()
        if not lines:  # the other process has gone, so nobody else would end this one
            notifier.setEnabled(False)
            window.close()
        for line in lines:
            obey(window, json.loads(line))

    window.resize(1400, 1300)  # the offscreen display is too small to show the waterfall
    listen(window, {(window.antenna, "console"): write})
    notifier = QSocketNotifier(sys.stdin.fileno(), QSocketNotifier.Read, window)
    notifier.activated.connect(read_requests)


def main(flowgraph_file: str, messages_file: str) -> None:
    generated = runpy.run_path(flowgraph_file)
    with open(messages_file, "a", buffering=1) as messages:

        def make_window() -> Any:
            window = generated["real_station"]()
            attach(window, messages)
            return window

        generated["main"](make_window)


if __name__ == "__main__":
    main(*sys.argv[1:])
