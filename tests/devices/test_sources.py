# SPDX-License-Identifier: GPL-3.0-or-later
"""Two sources of one quantity."""

from itertools import groupby

import pytest
from gnuradio.satpoint.devices.platform.choice import Choice
from hypothesis import given
from hypothesis import strategies as st

from tests.support.elements import EPOCH
from tests.support.nmea import GGA, RMC, Listener, sentence

HDT = "HEHDT,200,T"
GOOD = "PASHR,,201,T,1,2,0,0.1,0.1,0.1,2,1"
DEAD = "PASHR,,0,T,0,0,0,0,0,0,0,0"


def runs(values):
    return [value for value, _ in groupby(values)]


def play(listener, cycles, step_s=0.5):
    """The headings in each cycle."""
    return [listener.headings(*each, now=EPOCH + i * step_s) for i, each in enumerate(cycles)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_dead_pashr_does_not_alternate_with_a_good_hdt(order):
    assert Listener().headings(*[HDT, DEAD][::order] * 5) == [200] * 5


def test_the_other_takes_over_at_once_and_the_better_must_prove_itself():
    listener = Listener()
    cycles = [(GOOD, HDT)] * 4 + [(DEAD, HDT), (GOOD, HDT)] * 20 + [(GOOD, HDT)] * 20
    assert play(listener, cycles) == [[201]] * 4 + [[200]] * 49 + [[201]] * 11
    assert [status.state for status in listener.statuses] == ["warning", "note", "cleared", "note"]
    listener.hear(DEAD, now=EPOCH + 32)
    assert len(listener.said("warning")) == 2


def test_a_silent_one_is_replaced_before_the_tracker_would_hold():
    heard = play(Listener(), [(GOOD, HDT)] * 4 + [(HDT,)] * 6)
    assert heard == [[201]] * 4 + [[]] * 4 + [[200]] * 2


@pytest.mark.parametrize(
    "pair",
    [
        (HDT, "GPHDT,201,T"),
        (HDT, "HETHS,201,A"),
        (GOOD, "PSXN,23,3,4,200,0"),
        ("IIXDR,A,1,D,PTCH", "YXXDR,A,2,D,PTCH"),
        (GGA, RMC.replace("GP", "II").replace("4807", "4907")),
    ],
)
@pytest.mark.parametrize("step_s", [0.05, 4])
def test_equals_do_not_take_turns_however_slow(pair, step_s):
    listener = Listener()
    heard = [listener.hear(pair[i % 2], now=EPOCH + i * step_s) for i in range(20)]
    assert heard[0] and heard == [heard[0], []] * 10


@pytest.mark.parametrize("timed", [True, False])
def test_a_log_whose_only_clock_dies_or_that_has_none(timed):
    first = [GOOD.replace(",,", f",12000{i}," if timed else ",,") for i in range(5)]
    bodies = [body for each in first for body in (each, HDT)] + [HDT] * 40
    assert runs(Listener().headings(*bodies)) == [201, 200]


def test_a_clock_that_is_out_does_not_make_a_source_seem_silent():
    listener, heard = Listener(), []
    for second in range(10, 30):
        heard += listener.headings(GOOD.replace(",,", f",1235{second},"), *[HDT] * 3)
        heard += listener.headings(GGA.replace("123519", f"1235{second + 18}"), *[HDT] * 3)
    assert heard == [201] * 20


def test_a_sentence_that_lags_does_not_turn_a_logs_time_back():
    decoder = Listener().decoder
    bodies = RMC, GGA.replace("123519", "123518"), GGA.replace("123519", "120019")
    times = [decoder.decode(sentence(body))[0]["time"] for body in bodies]
    assert [time - times[0] for time in times] == [0, 0, -35 * 60]


@given(st.lists(st.booleans(), max_size=200))
def test_however_the_better_flickers_it_returns_only_after_five_sound_seconds(sound):
    choice = Choice()
    choice.offer("better", 1, 0.0)
    for step, is_sound in enumerate(sound):
        was_out = choice.holder == "steady"
        if not is_sound:
            choice.fail("better")
        used = is_sound and choice.offer("better", 1, step)
        assert used != choice.offer("steady", 0, step + 0.5)
        if used and was_out:
            assert sound[step - 5 : step] == [True] * 5
