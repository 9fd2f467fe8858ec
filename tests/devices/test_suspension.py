# SPDX-License-Identifier: GPL-3.0-or-later
"""A program that is suspended while the mast moves, as by Ctrl-Z."""

import os
import signal
import subprocess
import sys
import threading
import time

import pytest
from gnuradio.satpoint.devices.interruption import InterruptionError
from gnuradio.satpoint.devices.remote import TIMEOUT_S
from gnuradio.satpoint.devices.rotator import Rotator
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.settings.connection import make_connection
from pytest import approx

from tests.support.emulators import Rotctld
from tests.support.processes import wait_until
from tests.support.rotators import driver_process
from tests.support.serial_ports import CountingGs232

STALL_PATIENCE_S = 6.5


def test_the_motors_stop_and_tracking_goes_on_afterwards(processes, tmp_path):
    mast = CountingGs232(tmp_path, rate=12.0).plug_in()
    rotator = ("--rotator", mast.address, "--rotator-model", mast.model, "--az-rate", 12)
    command = ("satpoint", "track", "--station", "0,0", "--direction", "60,0", *rotator)
    track = processes.start(*command, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: mast.read()[0] > 5)

    track.send_signal(signal.SIGSTOP)
    wait_until(lambda: mast.log[-1] == "stop")
    stopped_at_s = time.monotonic()
    wait_until(lambda: time.monotonic() > stopped_at_s + STALL_PATIENCE_S)
    assert mast.read()[0] < 45

    track.send_signal(signal.SIGCONT)
    wait_until(lambda: mast.read() == approx((60, 0), abs=1))
    track.terminate()
    log = track.communicate(timeout=30)[1]
    mast.unplug()
    assert track.returncode == 0
    assert mast.openings == 1
    assert not [word for word in ("resume", "trying again", "slow") if word in log]


def test_a_steady_goal_is_sent_again_to_a_mount_with_no_read_back(processes):
    mast = Rotctld(rate=6.0).plug_in()
    rotator = ("--rotator", mast.address, "--no-read-back")
    track = processes.start(
        "satpoint", "track", "--station", "0,0", "--direction", "60,0", *rotator
    )
    wait_until(lambda: mast.moves)
    track.send_signal(signal.SIGSTOP)
    wait_until(lambda: mast.log[-1] == "stop")
    track.send_signal(signal.SIGCONT)
    wait_until(lambda: mast.log[-1] == (60, 0))
    mast.unplug()


WAITING_PROGRAM = """
import sys
from gnuradio.satpoint.devices.rotator import Rotator
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.settings.connection import make_connection
rotator = Rotator(make_connection("rotator", {"address": sys.argv[1]}), Mount(), True)
rotator.open()
try:
    rotator.read()
except Exception as error:
    print(type(error).__name__)
"""


def test_an_answer_from_before_the_suspension_is_not_taken_for_a_fresh_one(processes):
    mast = Rotctld().plug_in()
    program = processes.start(
        sys.executable, "-c", WAITING_PROGRAM, mast.address, stdout=subprocess.PIPE, text=True
    )
    mast.on_read = lambda: program.send_signal(signal.SIGSTOP) or "1.00\n2.00\n"
    wait_until(lambda: "stop" in mast.log)
    program.send_signal(signal.SIGCONT)
    assert program.communicate(timeout=30)[0] == "InterruptionError\n"
    mast.unplug()


def test_a_call_waits_for_a_stop_that_outlasts_its_own_timeout():
    mast = Rotctld(rate=6.0).plug_in()
    rotator = Rotator(make_connection("rotator", {"address": mast.address}), Mount(), True)
    rotator.open()
    rotator.give_way_to(lambda: True)
    rotator.move(100, 0)
    driver = driver_process(mast)
    prompt_read = mast.on_read
    # The stop is checked by two readings, each of which is within the driver's own timeout.
    delays_s = [0.55 * TIMEOUT_S] * 2
    mast.on_read = lambda: (
        threading.Event().wait(delays_s.pop() if delays_s else 0) or prompt_read()
    )
    os.kill(driver, signal.SIGTERM)
    wait_until(lambda: "stop" in mast.log)

    with pytest.raises(InterruptionError):
        rotator.read()
    rotator.open()
    assert rotator.read()[0] < 50
    assert driver_process(mast) == driver
    rotator.close()
    mast.unplug()
