# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever sleeps to save the processor must wake when it is needed."""

import subprocess
import sys

import numpy as np
import pytest
from gnuradio import blocks, satpoint
from gnuradio.satpoint.blocks import base
from gnuradio.satpoint.geometry.pointing import Position, Strength

from tests.support.doppler import a_pass
from tests.support.elements import EPOCH, POLAR
from tests.support.emulators import Rotctld
from tests.support.flowgraph import post
from tests.support.processes import wait_until

FORKING_PROGRAM = """
import os, sys, pmt
from gnuradio import blocks, gr, satpoint
sys.path.insert(0, sys.argv[2])
graph, rotator = gr.top_block(), satpoint.hamlib_rotator(sys.argv[1])
strobe = blocks.message_strobe(pmt.to_pmt({"az": 140.0, "el": 0.0}), 100)
graph.msg_connect(strobe, "strobe", rotator, "pointing")
graph.start()
input()
if os.fork():
    print("forked", flush=True)
os.read(0, 1)
os._exit(0)  # an ordinary exit would wait for threads that the fork does not have
"""


@pytest.mark.parametrize("alias", ["", "mast"])
def test_a_stop_wakes_the_rotator_without_the_schedulers_timer(graph, monkeypatch, alias):
    monkeypatch.setattr(base, "_LONGEST_SLEEP_MS", 3_600_000)
    rotator = satpoint.hamlib_rotator()
    if alias:
        rotator.set_block_alias(alias)
    status = graph.tap(rotator, "status")
    graph.start()
    for _ in range(2):
        since = len(status.all)
        post(rotator, "command", az=90, el=10)
        status.state("manual", since)
        post(rotator, "command", "stop")
        status.state("stopped", since)
        graph.lock()
        graph.unlock()


@pytest.mark.parametrize("kernel", ["", "import os; vars(os).pop('pidfd_open', None)"])
def test_the_motors_stop_when_a_program_is_killed_whose_fork_lives_on(processes, tmp_path, kernel):
    (tmp_path / "sitecustomize.py").write_text(kernel)
    mast, pipes = Rotctld(rate=3.0).plug_in(), dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    program = processes.start(
        sys.executable, "-c", FORKING_PROGRAM, mast.address, tmp_path, bufsize=0, **pipes
    )
    wait_until(lambda: mast.moves)
    program.stdin.write(b"\n")
    assert program.stdout.readline() == b"forked\n"
    since = len(mast.log)
    program.kill()
    wait_until(lambda: "stop" in mast.log[since:])
    mast.unplug()


def antenna_in(graph, **options):
    station = satpoint.Station("48,11", EPOCH - 900)
    antenna = satpoint.antenna_controller(48_000, station, az_rate=300, el_rate=300, **options)
    source, sink = blocks.vector_source_c([1], True), blocks.null_sink(8)
    graph.connect(source, blocks.throttle(8, 48_000), antenna, sink)
    return antenna


def test_a_console_that_is_wired_while_running_is_fed(graph):
    antenna = antenna_in(graph, geo=10)
    position = graph.tap(antenna, "position")
    graph.start()
    position.wait()
    graph.lock()
    console = graph.tap(antenna, "console")
    graph.unlock()
    console.wait(lambda each: each["kind"] == "position")


def test_the_seeker_is_given_readings_again_when_a_target_is_up(graph):
    antenna, heard = antenna_in(graph, plane="420,3,270", epoch=EPOCH), []
    graph.start()
    wait_until(lambda: not antenna.seeker.wants_position)
    antenna.seeker._seeker.add_position = antenna.seeker._seeker.add_strength = heard.append
    post(antenna.tracker, "command", geo=10)
    wait_until(lambda: {type(each) for each in heard} == {Position, Strength})


@pytest.mark.parametrize(("before_s", "wanted"), [(1800, False), (500, True)])
def test_a_learning_tracker_wants_readings_from_ten_minutes_before_a_rise(graph, before_s, wanted):
    truth = a_pass(POLAR, (20, 80), np.random.default_rng(0))
    sky = {"elements": truth.orbit.tle(), "frequency": 437e6, "learn": True}
    tracker = satpoint.tracker("48,11", start_time=truth.rise - before_s, **sky)
    pointing = graph.tap(tracker, "pointing")
    graph.start()
    assert pointing.wait()["aos"] == pytest.approx(truth.rise, abs=60)
    assert tracker.wants_strength == wanted
