# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever sleeps to save the processor must wake when it is needed."""

import subprocess
import sys

import pytest
from gnuradio import satpoint
from gnuradio.satpoint.blocks import base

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
