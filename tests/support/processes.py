# SPDX-License-Identifier: GPL-3.0-or-later
"""Starting other programs, and waiting on conditions."""

import contextlib
import io
import json
import socket
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from gnuradio.satpoint.cli.main import main

ROOT = Path(__file__).resolve().parents[2]


def wait_until(condition, timeout_s=30.0):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out at line {condition.__code__.co_firstlineno}"
        time.sleep(0.01)
    return result


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def children():
    """The ids of those that this process has started."""
    tasks = Path("/proc/self/task").iterdir()
    return [int(pid) for task in tasks for pid in (task / "children").read_text().split()]


class Processes:
    def __init__(self):
        self._started = []

    def start(self, *command, **options):
        self._started.append(subprocess.Popen(list(map(str, command)), **options))
        return self._started[-1]

    def hamlib_daemon(self, name, *options, port=None):
        """Returns the process and its address."""
        port = port or free_port()
        process = self.start(name, *(options or ("-m", 1)), "-T", "127.0.0.1", "-t", port)
        wait_until(lambda: is_listening(port))
        return process, f"127.0.0.1:{port}"

    def end_all(self):
        for process in self._started:
            with process:
                process.kill()


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]


def satpoint(*arguments):
    """The command line, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, arguments)))
    return Result(status, out.getvalue(), err.getvalue())
