# SPDX-License-Identifier: GPL-3.0-or-later
"""A flood is limited, and never silences what comes after it."""

import pickle
import re
import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, satpoint
from gnuradio.satpoint import satpoint_python
from gnuradio.satpoint.blocks import base, complaints
from gnuradio.satpoint.blocks.complaints import BURST, EVERY_S, Complaints
from gnuradio.satpoint.blocks.event_commands import Runner
from gnuradio.satpoint.inputs.errors import InputError
from gnuradio.satpoint.recording import writer
from hypothesis import given
from hypothesis import strategies as st

from tests.support.elements import EPOCH
from tests.support.flowgraph import message, post
from tests.support.processes import wait_until
from tests.support.streams import Feed


def told(events, until_s):
    """The times and texts of what is said about (second, cause) events."""
    limiter, said, events = Complaints(), [], sorted(events, key=lambda each: each[0])[::-1]
    for now_s in range(until_s):
        said += [(now_s, status.text) for status in limiter.due(now_s)]
        while events and events[-1][0] == now_s:
            if status := limiter.hear("bad", str(events.pop()[1]), False, now_s):
                said.append((now_s, status.text))
    assert not limiter.pending
    return said


def test_the_last_of_a_flood_is_told_with_a_count_and_so_is_its_end():
    assert told([(0, n) for n in range(100)], 61) == [
        *((0, f"bad: {n}") for n in range(20)),
        (10, "bad: 99 (and 79 held back)"),
        (60, "bad: 100 times in all, and none for a minute"),
    ]


def test_a_lasting_fault_is_counted_and_a_new_or_returning_one_is_told_at_once():
    assert told([*((s, "a") for s in range(700)), (650, "b"), (900, "a")], 961) == [
        (0, "bad: a"),
        (600, "bad: 599 more times"),
        (650, "bad: b"),
        (759, "bad: 701 times in all, and none for a minute"),
        (900, "bad: a"),
    ]


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 200)), min_size=2, max_size=80))
def test_any_flood_keeps_to_the_rate_and_is_counted_in_full(events):
    *said, (_, last) = told(events, 100)
    assert all(n < BURST + now_s / EVERY_S for n, (now_s, _) in enumerate(said))
    assert last.startswith(f"bad: {len(events)} times")


def test_memory_does_not_grow():
    limiter, sizes = Complaints(), []
    for n in range(100_000, 106_000):
        limiter.hear("bad", str(n), False, float(n))
        if n % 2000 == 1999:
            sizes.append(len(pickle.dumps(limiter._spells)))
    assert max(sizes) - min(sizes) < 20


class Fragile(base.Block):
    def __init__(self):
        super().__init__("fragile", ["command"], ["status"])

    @base.handler
    def on_command(self, message):
        raise InputError(f"no {pmt.to_long(message)}")


def test_a_block_tells_of_a_restart_after_a_flood_and_then_of_what_it_held(graph, monkeypatch):
    monkeypatch.setattr(base, "_FOLLOW_UP_S", 0.01)
    block = Fragile()
    status = graph.tap(block, "status")
    graph.start()
    for n in range(200):
        block.on_command(pmt.from_long(n))

    def crash(stopping):
        raise InputError("it broke")

    block.run_in_background(crash)
    status.wait(lambda each: each["text"] == "had to restart: it broke")
    assert len(status.faults) == BURST + 1
    monkeypatch.setattr(complaints, "BURST", 100)  # as if the time had passed
    status.wait(lambda each: each["text"].endswith("message: no 199 (and 179 held back)"))


@pytest.fixture
def doppler(graph):
    satpoint_python._pin_host_clock(EPOCH, 0.0)
    feed, block = Feed(), satpoint.doppler_correction(1, 437e6, EPOCH - 1e6)
    graph.connect(feed, block, blocks.null_sink(8))
    graph.start()

    def run(samples, **keys):
        post(block, "pointing", recorded=True, **keys)
        wait_until(lambda: not block.nmsgs(pmt.intern("pointing")))
        feed.send(samples, block)

    yield run
    graph.stop()
    satpoint_python._free_host_clock()


def test_doppler_correction_counts_bad_pointing_and_warns_when_it_returns(doppler, capfd):
    for steady_s, rate in ((0, "x"), (1, 0.0), (2, "x"), (70, 0.0), (71, "x")):
        satpoint_python._pin_host_clock(EPOCH + steady_s, steady_s)
        doppler(1, range_rate_km_s=rate)
    said = re.findall(r":(\w+): (.*)ignoring pointing", "".join(capfd.readouterr()))
    assert said == [("warning", ""), ("info", "ended, after 2 in all: "), ("warning", "")]


def test_a_recording_is_warned_each_time_that_its_pointing_is_on_another_clock(doppler, capfd):
    for at_s in (0, 1000):
        for samples in (1, 999):
            doppler(samples, time=EPOCH - 1e6 + at_s, range_rate_km_s=0.0, visible=False)
    said = re.findall("same clock|up to date again", "".join(capfd.readouterr()))
    assert said == ["same clock", "up to date again", "same clock"]


def test_a_complaint_that_comes_again_runs_the_users_command_again(monkeypatch):
    started = []
    monkeypatch.setattr(Runner, "start", lambda _, values: started.append(values["event"]))
    block = satpoint.event_commands(on_fault="true")
    for _ in range(2):
        block.on_status(message(state="error", text="had to restart", fault=True))
    assert started == ["fault"] * 2


def test_a_disk_that_was_slow_is_told_of_again_when_it_fails(tmp_path, monkeypatch):
    def full(*_):
        raise InputError("the disk is full")

    monkeypatch.setattr(writer, "MOST_WAITING_BYTES", 0)
    monkeypatch.setattr(writer, "PassFile", full)
    statuses, stopping = [], threading.Event()
    disk = writer.Writer(tmp_path, writer.Stream(1000.0), statuses.append)
    for _ in range(3):
        disk.put(object(), EPOCH, 1000.0, np.zeros(1, np.complex64))
    stopping.set()
    disk.run(stopping)
    assert [status.text[:16] for status in statuses] == ["the disk is too ", "the disk is full"]
