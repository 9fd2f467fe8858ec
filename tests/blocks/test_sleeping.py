# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever sleeps to save the processor must wake when it is needed."""

import pytest
from gnuradio import satpoint
from gnuradio.satpoint.blocks import base

from tests.support.flowgraph import post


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
