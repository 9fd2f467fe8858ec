# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's systemd unit, under an imitation of the sequence in systemd.kill(5)."""

import configparser
import contextlib
import os
import re
import shlex
import signal
from pathlib import Path

import pytest
from gnuradio.satpoint.devices.processes import has_ended
from pytest import approx

from tests.support.processes import ROOT, wait_until
from tests.support.serial_ports import CountingGs232


def documented_settings():
    unit = configparser.ConfigParser(interpolation=None)
    page = (ROOT / "docs" / "unattended.md").read_text()
    unit.read_string(re.search(r"(?ms)^```ini\n(.*?)^```", page)[1])
    return unit["Service"]


class Service:
    """The main process and its children stand for the unit's control group."""

    def __init__(self, processes, *flags):
        self._settings = documented_settings()
        assert not {"execstop", "execstoppost", "killsignal", "sendsighup"} & set(self._settings)
        arguments = shlex.split(self._settings["ExecStart"])[1:]
        self.main = processes.start("satpoint", *arguments, *flags)

    def children(self):
        tasks = Path(f"/proc/{self.main.pid}/task").iterdir()
        return [int(pid) for task in tasks for pid in (task / "children").read_text().split()]

    def stop(self):
        children = self.children()
        self.main.terminate()
        self._kill_the_rest(children)

    def crash(self):
        children = self.children()
        self.main.kill()
        self.main.wait()
        self._kill_the_rest(children)

    def _kill_the_rest(self, children):
        mode = self._settings.get("KillMode", "control-group")
        timeout_s = float(self._settings["TimeoutStopSec"])
        assert mode in ("control-group", "mixed")
        if mode == "control-group":
            self._signal(children, signal.SIGTERM)
            self._signal(children, signal.SIGCONT)
            wait_until(lambda: all(map(has_ended, children)), timeout_s)
        self.main.wait(timeout_s)
        self._signal(children, signal.SIGKILL)
        wait_until(lambda: all(map(has_ended, children)))

    @staticmethod
    def _signal(pids, number):
        for pid in pids:
            with contextlib.suppress(ProcessLookupError):
                if not has_ended(pid):
                    os.kill(pid, number)


@pytest.fixture
def mast(tmp_path):
    emulator = CountingGs232(tmp_path, rate=6.0, start=(20.0, 0.0)).plug_in()
    yield emulator
    emulator.unplug()


def slewing_service(processes, mast, *flags):
    rotator = ("--rotator", mast.address, "--rotator-model", mast.model)
    service = Service(processes, "--station", "0,0", "--direction", "150,0", *rotator, *flags)
    wait_until(lambda: mast.read()[0] > 24)
    return service


def test_the_last_stop_goes_out_after_a_crash_even_if_it_must_be_repeated(processes, mast):
    service = slewing_service(processes, mast)
    obey = mast.halt

    def miss_one_stop():
        mast.halt = obey

    mast.halt = miss_one_stop
    service.crash()
    wait_until(lambda: mast.log[-1] == "stop", 5)
    assert mast.openings == 1


def test_stopping_the_service_parks_and_stops_without_reopening_the_port(processes, mast):
    service = slewing_service(processes, mast, "--park", "20,5", "--park-at-exit")
    service.stop()
    assert service.main.returncode == 0
    assert mast.read() == approx((20, 5), abs=1)
    wait_until(lambda: mast.log[-1] == "stop")
    assert mast.openings == 1
