# SPDX-License-Identifier: GPL-3.0-or-later
import contextlib
import json
import os
import pty
import re
import select
import signal
import subprocess
import sys

import pyte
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
    _, address = processes.hamlib_daemon("rotctld", "-m", 1, "-C", "max_az=450")  # once 180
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
    emulator = kind(tmp_path, rate=6.0, start=(100.0, 0.0)).plug_in()
    rotator = ("--rotator", emulator.address, "--rotator-model", emulator.model)
    track = processes.start("satpoint", "track", *STATION, "--geo", 53.2, *rotator)
    wait_until(lambda: emulator.moves)
    track.send_signal(number)
    wait_until(lambda: emulator.log[-1] == "stop")
    assert emulator.moves == [approx((180, 25.3), abs=0.5)]
    assert track.wait() == (-number if number == signal.SIGKILL else 0)
    emulator.unplug()


@pytest.fixture
def mast():
    emulator = SmallServer(rate=6.0).plug_in()
    yield emulator
    emulator.unplug()


@pytest.fixture
def terminal():
    ends = pty.openpty()
    yield ends
    for end in ends:
        os.close(end)


def tracking(mast, *flags):
    return "satpoint", "track", *STATION, "--geo", 53.2, "--rotator", mast.address, *flags


def test_a_stall_ends_it_on_request_and_otherwise_a_signal_resumes(processes, mast):
    other = SmallServer().plug_in()
    mast.fault = other.fault = "jammed"
    supervised = processes.start(*tracking(other, "--exit-on-stall"))
    track = processes.start(*tracking(mast), stderr=subprocess.PIPE, text=True)
    assert f"kill -USR1 {track.pid}" in next(line for line in track.stderr if "USR1" in line)
    wait_until(lambda: mast.log[-1] == "stop")
    mast.fault = None
    track.send_signal(signal.SIGUSR1)
    wait_until(lambda: mast.read()[0] > 2)
    track.terminate()
    assert track.wait(20) == 0
    assert (supervised.wait(20), other.log[-1]) == (3, "stop")
    other.unplug()


def test_typed_commands(processes, mast, terminal):
    keys, stdin = terminal
    track = processes.start(*tracking(mast, "--park", "7,8"), stdin=stdin)
    wait_until(lambda: mast.moves)
    os.write(keys, b"\x04nonsense\nstop\n")  # Ctrl-D first
    wait_until(lambda: mast.log[-1] == "stop")
    os.write(keys, b"park\n")
    wait_until(lambda: mast.log[-1] == (7, 8))
    os.write(keys, b"resume\n")
    wait_until(lambda: mast.moves[-1][0] > 20)
    os.write(keys, b"stop\n")
    wait_until(lambda: mast.log[-1] == "stop")
    track.terminate()
    assert track.wait(20) == 0


# As a shell runs `COMMAND &`: in the terminal's session, outside its foreground group.
IN_THE_BACKGROUND = """
import fcntl, os, subprocess, sys, termios
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
job = subprocess.Popen(sys.argv[1:], preexec_fn=os.setpgrp)
status = os.waitpid(job.pid, os.WUNTRACED)[1]
if os.WIFSTOPPED(status):
    job.kill()
sys.exit(status != 0)
"""


def test_typing_does_not_suspend_it_in_the_background(processes, mast, terminal):
    keys, stdin = terminal
    os.write(keys, b"park\n")
    command = (sys.executable, "-c", IN_THE_BACKGROUND, *tracking(mast, "--duration", 1.5))
    assert processes.start(*command, stdin=stdin, start_new_session=True).wait(20) == 0
    assert (0, 0) not in mast.moves


def test_a_blocked_stdout_does_not_delay_the_stop(processes, mast):
    unread, full = os.pipe()
    os.set_blocking(full, False)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(full, bytes(4096))
    os.set_blocking(full, True)
    track = processes.start(*tracking(mast), stdout=full)
    wait_until(lambda: mast.read()[0] > 10)  # by when a row is due
    track.terminate()
    assert (track.wait(10), mast.log[-1]) == (0, "stop")
    os.close(unread)
    os.close(full)


def test_a_reader_that_leaves_ends_it(processes, mast):
    track = processes.start(*tracking(mast), stdout=subprocess.PIPE)
    track.stdout.close()
    assert (track.wait(20), mast.log[-1]) == (0, "stop")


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


def test_a_terminal_gets_a_panel_of_80_columns_with_the_fault_on_it(processes, mast, terminal):
    keys, device = terminal
    screen = pyte.Screen(80, 24)
    stream, shown = pyte.ByteStream(screen), []
    flags = ("--plane", "420,3,90", "--rotator", mast.address)
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "80", "PYTHONIOENCODING": "utf-8"}
    track = processes.start(
        "satpoint",
        "track",
        *STATION,
        *flags,
        stdin=device,
        stdout=device,
        stderr=device,
        env=environment,
    )

    def shows(pattern):
        while select.select([keys], [], [], 0)[0]:
            stream.feed(os.read(keys, 4096))
        shown[:] = screen.display
        return re.search(pattern, "\n".join(shown), re.S)

    wait_until(lambda: shows(r"sets in \d:\d\d.*Error +\d+\.\d\d°.*No faults"))
    os.write(keys, b"stop\n")
    wait_until(lambda: shows(r"│ Rotator +stopped"))
    mast.unplug()
    wait_until(lambda: shows(r"Error +not known.*disconnected.*│ The rotator at .*╯"))
    edges = [line.rstrip() for line in shown if line.startswith(("╭", "│", "╰"))]
    assert [len(line) for line in edges] == [79] * 9
    track.terminate()
    wait_until(lambda: shows("╯") and track.poll() is not None)
