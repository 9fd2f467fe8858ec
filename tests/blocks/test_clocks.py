# SPDX-License-Identifier: GPL-3.0-or-later
"""Doppler Correction and Signal Strength, on host clocks that the test sets."""

import numpy as np
import pytest
from gnuradio import blocks, satpoint
from gnuradio.satpoint import satpoint_python
from pytest import approx

from tests.support.elements import EPOCH
from tests.support.flowgraph import post
from tests.support.processes import wait_until
from tests.support.streams import Feed, time_tag

RATE, TICK_S, TICK = 1000, 0.5, 500
HZ_PER_S = 2.0  # of Doppler, so that the correction shows the date that a sample was given
KM_S2 = HZ_PER_S / (437e6 / 299792.458)


class Bench:
    """A radio, a tracker and a computer. Each `_s` is how far that one's clock is ahead."""

    def __init__(self, graph, capfd, tagging, start_time=None, **clocks):
        self.radio_s = self.wall_s = self.tracker_s = self.elapsed_s = self.sampled_s = 0.0
        self.tagging, self.marks, self.speaking = tagging, {}, True
        vars(self).update(clocks)
        self._capfd, self._tagged_s, self._sent = capfd, None, 0
        self._feed, self._sink = Feed(), blocks.vector_sink_c()
        self._doppler = satpoint.doppler_correction(RATE, 437e6, start_time)
        self._meter = satpoint.signal_strength(RATE, TICK_S, start_time=start_time)
        graph.connect(self._feed, self._doppler, self._meter)
        graph.connect(self._doppler, self._sink)
        self._strength = graph.tap(self._meter, "strength")
        graph.start()

    def run(self, seconds, pace=1):
        """`pace` is the seconds of samples that come in each second."""
        for _ in range(round(seconds / TICK_S)):
            self.elapsed_s += TICK_S
            satpoint_python._pin_host_clock(EPOCH + self.elapsed_s + self.wall_s, self.elapsed_s)
            if self.speaking:
                ours_s = (
                    self.sampled_s + pace * TICK_S if self.marks else self.elapsed_s + self.wall_s
                )
                said_s = ours_s + self.tracker_s
                keys = {"time": EPOCH + said_s, "range_rate_km_s": KM_S2 * said_s, **self.marks}
                post(self._doppler, "pointing", **keys)
            if pace:
                self._send(round(pace * TICK))

    def _send(self, count):
        due = {"never": False, "once": self._tagged_s != self.radio_s, "often": True}[self.tagging]
        tags = [time_tag(0, EPOCH + self.sampled_s + self.radio_s)] * due
        self._tagged_s, self._sent = self.radio_s, self._sent + count
        self.sampled_s += count / RATE
        self._feed.send(count, self._meter, *tags)

    def dated_ahead_s(self):
        """How far ahead of true time the last sample was dated, by the correction it got."""
        wait_until(lambda: self._sink.nitems_read(0) == self._sent)
        before, last = self._sink.data()[-2:]
        return np.angle(last / before) * RATE / (2 * np.pi) / HZ_PER_S - self.sampled_s

    def assert_dated_ahead(self, seconds):
        assert self.dated_ahead_s() == approx(seconds, abs=0.03)
        wait_until(lambda: len(self._strength.all) == self._sent // TICK)
        middle = EPOCH + self.sampled_s - TICK_S / 2
        assert self._strength.all[-1]["time"] - middle == approx(seconds, abs=0.03)

    def warnings(self):
        """Doppler Correction's, since the last call."""
        lines = "".join(self._capfd.readouterr()).splitlines()
        self.all_warnings = [line for line in lines if ":warning:" in line]
        return [line for line in self.all_warnings if "doppler_correction" in line]

    def assert_warned(self, *words):
        (warning,) = self.warnings()
        assert all(each in warning for each in words), warning

    def assert_quiet(self):
        self.warnings()
        assert not self.all_warnings


@pytest.fixture
def bench(graph, capfd):
    yield lambda *given, **clocks: Bench(graph, capfd, *given, **clocks)
    graph.stop()
    satpoint_python._free_host_clock()


@pytest.mark.parametrize("tagging", ["never", "once", "often"])
@pytest.mark.parametrize("step_s", [45, -45])
def test_a_step_of_the_wall_clock_is_followed_at_once(bench, tagging, step_s):
    station = bench(tagging)
    station.run(2)
    station.wall_s = step_s
    station.run(1)
    station.assert_dated_ahead(step_s)
    station.run(4)
    station.assert_dated_ahead(step_s)
    station.assert_warned("wall clock stepped", "45.0 s")


@pytest.mark.parametrize(("tagging", "step_s"), [("once", 20), ("often", -20)])
def test_a_step_of_the_radios_clock_moves_no_date_and_is_said_each_time(bench, tagging, step_s):
    station = bench(tagging)
    station.run(5)
    for _ in range(2):
        station.radio_s = step_s
        station.run(0.5)
        station.assert_dated_ahead(0)
        station.run(3)
        station.assert_warned("radio's clock stepped", "20.0 s")
        station.radio_s = 0
        station.run(2.5)
        station.assert_dated_ahead(0)
        station.assert_quiet()


def test_one_late_tag_latches_nothing(bench):
    station = bench("often")
    station.run(5)
    station.radio_s = -3
    station.run(0.5)
    station.radio_s = 0
    station.run(2)
    station.assert_quiet()
    station.wall_s = 10
    station.run(1)
    station.assert_dated_ahead(10)


@pytest.mark.parametrize(
    ("tagging", "wrong_s", "words"),
    [("once", 5, "5.0 s ahead"), ("often", -3, "3.0 s behind"), ("once", -3600, "3600.0 s behind")],
)
def test_a_radio_that_is_wrong_from_the_start_is_overruled(bench, tagging, wrong_s, words):
    station = bench(tagging, radio_s=wrong_s)
    station.run(4)
    assert station.dated_ahead_s() == approx(0, abs=0.03)
    station.run(4)
    station.assert_dated_ahead(0)
    station.assert_warned("rx_time", words)


@pytest.mark.parametrize(
    ("tagging", "before_s"), [("never", 4.5), ("once", 5), ("often", 5), ("often", 0)]
)
def test_a_stall_and_its_catching_up_move_no_date(bench, tagging, before_s):
    station = bench(tagging)
    station.run(before_s)
    station.run(5, pace=0)
    for _ in range(5):
        station.run(1, pace=2)
        station.assert_dated_ahead(0)
    station.run(4)
    station.assert_dated_ahead(0)
    station.assert_quiet()
    station.wall_s = -10
    station.run(1)
    station.assert_dated_ahead(-10)


@pytest.mark.parametrize(("tagging", "warnings"), [("never", 0), ("once", 1), ("often", 0)])
def test_lost_samples_are_made_up_for(bench, tagging, warnings):
    station = bench(tagging)
    station.run(5)
    station.run(4, pace=0)
    station.sampled_s += 4
    station.run(6)
    station.assert_dated_ahead(0)
    assert len(station.warnings()) == warnings


def test_a_radio_that_does_not_keep_pace_is_said_once(bench):
    station = bench("once")
    station.run(16, pace=2)
    station.assert_warned("ahead of the wall clock", "samp_rate")


@pytest.mark.parametrize(("lead_s", "words"), [(30, "30.0 s ahead"), (-30, "30.0 s behind")])
def test_a_tracker_on_another_clock_is_said_each_time(bench, lead_s, words):
    station = bench("never")
    for lasts_s in (12, 4):
        station.tracker_s = lead_s
        station.run(lasts_s)
        station.assert_warned("pointing", words)
        station.tracker_s = 0
        station.run(1.5)
        station.assert_dated_ahead(0)


def test_a_radio_and_a_tracker_that_agree_outvote_the_wall_clock(bench):
    station = bench("often", wall_s=-30, tracker_s=30)
    station.run(8)
    station.assert_dated_ahead(0)
    station.assert_quiet()


def test_a_tracker_that_never_speaks_or_stops_is_said_each_time(bench):
    station = bench("once")
    for words in ("no pointing has come", "stopped", "stopped"):
        station.speaking = False
        station.run(11.5)
        station.assert_warned(words, " 10")
        station.speaking = True
        station.run(1.5)
        station.assert_dated_ahead(0)


@pytest.mark.parametrize(
    ("mark", "dated_s", "pace", "start_time"),
    [
        ("recorded", -20, 1, None),
        ("recorded", -20, 8, None),  # on through the present
        ("recorded", -20, 1, EPOCH - 20),
        ("rehearsal", 20, 1, None),
        ("rehearsal", 0, 8, None),
        ("rehearsal", 0, 0.5, None),
    ],
)
def test_recordings_and_rehearsals_keep_their_dates(bench, mark, dated_s, pace, start_time):
    tagging = "never" if start_time else "once"
    station = bench(tagging, start_time, sampled_s=dated_s, marks={mark: True})
    station.run(1, pace)
    station.tracker_s = 20 if mark == "recorded" else 0
    station.run(7, pace)
    station.assert_dated_ahead(0)
    station.assert_quiet()
