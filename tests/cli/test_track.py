# SPDX-License-Identifier: GPL-3.0-or-later
import json
import signal
import subprocess

import pytest
from pytest import approx

from tests.support.emulators import Gs232b, SmallServer
from tests.support.processes import free_port, satpoint, wait_until

STATION = ("--station", "56.85,53.2")


def rotctl(address):
    return tuple(
        map(float, subprocess.check_output(["rotctl", "-m", "2", "-r", address, "p"]).split())
    )


def test_real_elements_move_hamlibs_own_rotctld(data, processes):
    iss = (*STATION, "--elements", data / "elements" / "amateur-2026-04.tle", "--sat", 25544)
    passes = satpoint("passes", *iss, "--time", "2026-04-27T06:00Z", "--json").rows
    first = min(passes, key=lambda row: row["aos_az"])
    _, address = processes.hamlib_daemon("rotctld")
    subprocess.run(["rotctl", "-m", "2", "-r", address, "P", str(first["aos_az"]), "0"], check=True)
    began = ("--time", int(first["aos"] - 35), "--rotator", address, "--beamwidth", 2)
    track = processes.start("satpoint", "track", *iss, *began, "--json", stdout=subprocess.PIPE)
    row = next(row for row in map(json.loads, track.stdout) if row["el"] > 0.4)
    assert rotctl(address) == approx((row["az"], row["el"]), abs=0.35)
    track.send_signal(signal.SIGINT)
    assert track.wait() == 0


@pytest.mark.parametrize(
    ("kind", "number"),
    [(Gs232b, signal.SIGINT), (SmallServer, signal.SIGTERM), (Gs232b, signal.SIGKILL)],
)
def test_the_motors_stop_however_it_ends(processes, tmp_path, kind, number):
    emulator = kind(tmp_path, rate=6.0).plug_in()
    rotator = ("--rotator", emulator.address, "--rotator-model", emulator.model)
    track = processes.start("satpoint", "track", *STATION, "--geo", 53.2, *rotator)
    wait_until(lambda: emulator.moves)
    track.send_signal(number)
    wait_until(lambda: emulator.log[-1] == "stop")
    assert emulator.moves == [approx((180, 25.3), abs=0.5)]
    assert track.wait() == (-number if number == signal.SIGKILL else 0)
    emulator.unplug()


def test_a_rotator_that_never_answers_is_a_failure():
    result = satpoint(
        "track", *STATION, "--geo", 53, "--rotator", f"127.0.0.1:{free_port()}", "--duration", 3
    )
    assert (result.status, result.err.count("Connection refused")) == (1, 1)


def test_doctor_reads_the_rotator_without_commanding_it(tmp_path):
    emulator = Gs232b(tmp_path).plug_in()
    result = satpoint("doctor", "--rotator", emulator.address, "--rotator-model", 603)
    emulator.unplug()
    assert (result.status, emulator.log) == (0, [])
    assert "reads azimuth 0" in result.out


def test_doctor_says_how_to_mend(data, monkeypatch, tmp_path):
    monkeypatch.setenv("GRC_BLOCKS_PATH", "")
    monkeypatch.setenv("HOME", str(tmp_path))
    old = ("--elements", data / "elements" / "nasa-2018.all")
    result = satpoint("doctor", *old, "--rotator", f"127.0.0.1:{free_port()}")
    assert result.status == 1
    assert all(
        cure in result.out for cure in ("link-grc", "download new ones", "rotctld is running")
    )
