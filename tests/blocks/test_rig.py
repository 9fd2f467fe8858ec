# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess

import pytest
from gnuradio import satpoint

from tests.support.flowgraph import post
from tests.support.processes import wait_until


def rigctl(address, *words):
    return subprocess.check_output(["rigctl", "-m", "2", "-r", address, *words], text=True).strip()


def test_it_tunes_rigctld_reads_its_meter_and_outlives_a_restart(graph, processes):
    daemon, address = processes.hamlib_daemon("rigctld")
    rig = satpoint.hamlib_rig(address, interval=0.05)
    strength, status = graph.tap(rig, "strength"), graph.tap(rig, "status")
    graph.start()
    post(rig, "freq", freq=437_801_230)
    wait_until(lambda: rigctl(address, "f") == "437801230")
    assert -60 <= strength.wait()["power_db"] <= 60
    daemon.kill()
    status.state("disconnected")
    processes.hamlib_daemon("rigctld", port=int(address.split(":")[1]))
    strength.wait_for_more(2)
    assert rigctl(address, "f") == "437801230"
    assert len(status.faults) == 1


def test_the_bindings_drive_hamlibs_dummy_radio(graph):
    rig = satpoint.hamlib_rig("", model=1, interval=0.05)
    strength, status = graph.tap(rig, "strength"), graph.tap(rig, "status")
    graph.start()
    post(rig, "freq", freq=145.9e6)
    post(rig, "freq", freq=float("nan"))
    status.state("error")
    strength.wait_for_more(3)
    assert len(status.faults) == 1


def test_an_unknown_model_is_refused_at_once():
    with pytest.raises(satpoint.InputError, match="no radio model 999999"):
        satpoint.hamlib_rig("/dev/null", model=999_999)
