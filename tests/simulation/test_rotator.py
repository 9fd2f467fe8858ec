# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import replace

import numpy as np
import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.geometry.pointing import Pointing
from gnuradio.satpoint.mount.controller import Controller
from gnuradio.satpoint.mount.mount import Mount
from gnuradio.satpoint.simulation.rotator import Flaws, SimulatedRotator, parse_flaws
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from benchmarks.slow_link import SlowLink
from tests.support.emulators import Gs232b

MOUNT = Mount(az_rate=4.0, el_rate=2.0, resolution=0.01, delay=0.0)
EVERY_FLAW = (
    "play=1,ignores=0.5,stops_short=0.3,coast=0.4,noise=0.1,bow=0.5,wind=0.2,"
    "reading_age=0.7,command_delay=0.3,call=0.2"
)


def rotator_with(flaws="", mount=MOUNT, seed=0):
    return SimulatedRotator(mount, (100.0, 40.0), parse_flaws(flaws, mount), seed)


def after(rotator, az, el, seconds=100.0):
    rotator.move(az, el)
    rotator.advance(seconds)
    return rotator


def test_without_flaws_it_has_only_speed_steps_and_delay():
    rotator = SimulatedRotator(replace(MOUNT, resolution=1.0, delay=0.5), (100.0, 40.0))
    assert after(rotator, 110.4, 30.4, 1.6).angles == approx((104.4, 37.8))
    assert rotator.read() == (104, 38)
    rotator.advance(100)
    assert rotator.angles == rotator.antenna == (110, 30)
    assert (rotator.starts, rotator.travelled_deg) == (2, approx((10, 10)))


def test_by_default_it_has_the_mounts_own_backlash_and_tolerance():
    rotator = SimulatedRotator(replace(MOUNT, backlash=1.0, tolerance=2.0), (100.0, 40.0))
    assert after(rotator, 110, 30).angles == (108, 32)
    assert rotator.antenna == (107.5, 32.5)
    assert after(rotator, 110, 30.5).starts == 2


def test_the_antenna_waits_while_the_shaft_crosses_the_play():
    rotator = rotator_with("az_play=1")
    assert after(rotator, 110, 45).antenna == (109.5, 45)
    assert after(rotator, 109.1, 44).antenna == (109.5, 44)
    assert after(rotator, 105, 44).antenna == (105.5, 44)
    assert rotator.read() == (105, 44)


def test_a_controller_may_ignore_small_moves_and_yet_finish_large_ones():
    rotator = rotator_with("ignores=2")
    assert (after(rotator, 101.9, 42).angles, rotator.starts) == ((100, 42), 1)
    after(rotator, 103, 42, 0.5)
    assert (after(rotator, 103.5, 42).angles, rotator.starts) == ((103.5, 42), 2)


def test_it_coasts_past_the_cut_but_less_after_a_short_move():
    rotator = rotator_with("coast=0.4")
    assert after(rotator, 104, 40.1, 1.1).angles == approx((104.2, 40.2))
    rotator.advance(10)
    assert rotator.angles == approx((104.4, 40.2))


def test_a_reversal_waits_for_the_coasting_and_is_a_start():
    rotator = after(rotator_with("coast=0.4,play=2"), 120, 40, 1.0)
    assert after(rotator, 90, 40, 0.3).angles == approx((104.0, 40))
    assert (rotator.antenna[0], rotator.starts) == (approx(103.4), 2)


def test_a_stop_cancels_waiting_moves_and_is_late_on_a_slow_link():
    rotator = after(rotator_with("command_delay=0.5", replace(MOUNT, delay=0.25)), 150, 40, 1.75)
    rotator.move(50, 10)
    rotator.stop()
    rotator.advance(100)
    assert rotator.angles == approx((106, 40))


def test_a_bowed_sensor_reads_right_while_the_shaft_is_wrong():
    rotator = after(rotator_with("bow=0.5"), 180, 0)
    assert (rotator.read(), rotator.angles) == ((180, 0), approx((179.5, 0)))


def test_noise_and_wind_have_the_size_asked_for():
    rotator, seen = rotator_with("az_noise=0.2,el_wind=0.3"), []
    for _ in range(5000):
        rotator.advance(0.37)
        seen.append((*rotator.read(), *rotator.antenna))
    assert np.std(seen, axis=0) == approx([0.2, 0, 0, 0.3], abs=0.01)
    assert np.mean(seen, axis=0) == approx([100, 40, 100, 40], abs=0.01)


def test_readings_are_old():
    rotator = rotator_with("reading_age=0.5")
    rotator.advance(10)
    assert after(rotator, 108, 40, 0.4).read() == (100, 40)
    for seconds, az in ((0.6, 102), (1.25, 107), (0.25, 108), (50, 108)):
        rotator.advance(seconds)
        assert rotator.read() == (az, 40)


def test_calls_take_turns_on_the_link():
    rotator = rotator_with("read_call=0.3,move_call=0.6")
    rotator.read()
    assert not after(rotator, 110, 40, 0.85).ready
    rotator.advance(0.05)
    assert rotator.ready
    rotator.read()
    rotator.advance(0.3)
    assert rotator.ready


def test_the_benchmarks_loop_keeps_the_links_own_pace():
    rotator = rotator_with("read_call=0.42,move_call=0.72")
    link, positions = SlowLink(Controller(MOUNT, lambda _: None), rotator, 1000.0, True), []
    for tick in range(10):
        link.follow(Pointing(150.0, 40.0, 1000 + tick / 5), 0.2)
        positions += [(rotator.elapsed_s, each.time - 1000) for each in link.published()]
    # The third reading bears out the first two, and is held up by the one move.
    assert np.array(positions) == approx(np.array([(0.6, 0.21), (1.0, 0.63), (2.0, 1.05)]))


@given(st.lists(st.tuples(st.floats(-4, 4), st.floats(0.01, 3)), max_size=12), st.integers(2, 40))
def test_the_size_of_a_step_changes_nothing(moves, parts):
    whole, pieces = (rotator_with(EVERY_FLAW, replace(MOUNT, delay=0.2)) for _ in range(2))
    for aside, seconds in moves:
        for rotator, steps in ((whole, 1), (pieces, parts)):
            rotator.stop() if aside > 3 else rotator.move(100 + aside, 40 - aside)
            for _ in range(steps):
                rotator.advance(seconds / steps)
        assert (*pieces.angles, *pieces.antenna) == approx((*whole.angles, *whole.antenna))
        assert pieces.read() == approx(whole.read(), abs=0.011)
    assert pieces.starts == whole.starts


def test_the_seed_decides_the_noise():
    ends = [after(rotator_with(EVERY_FLAW, seed=seed), 110, 50).antenna for seed in (1, 1, 2)]
    assert ends[0] == ends[1] != ends[2]


def test_flaws_start_from_the_mounts_and_the_narrower_key_wins():
    mount = replace(MOUNT, backlash=0.7, tolerance=1.0)
    assert parse_flaws("", mount) == parse_flaws(None, mount) == Flaws((0.7, 0.7), (1, 1), (1, 1))
    assert parse_flaws(" AZ-Tolerance = 3, stops_short=0, move_call=0.6, call=0.3,", mount) == (
        Flaws((0.7, 0.7), (3, 1), (3, 0), read_call_s=0.3, move_call_s=0.6)
    )
    assert parse_flaws({"el_backlash": 0}, mount).play_deg == (0.7, 0)


@pytest.mark.parametrize(
    ("flaws", "cause"),
    [
        ("play", "should be KEY=VALUE"),
        ("play=0,7", "should be KEY=VALUE"),
        (0.7, "should be KEY=VALUE"),
        ("caost=1", "did you mean coast"),
        ("az_call=1", "unknown key 'az_call'"),
        ("play=1,play=2", "twice"),
        ("play=-1", "play, in degrees, must be from 0 to 10"),
        ("call=300", "call, in seconds, must be from 0 to 10"),
        ({"noise": float("nan")}, "not a number"),
    ],
)
def test_bad_flaws_are_named(flaws, cause):
    with pytest.raises(InputError, match=cause):
        parse_flaws(flaws, MOUNT)


def test_an_emulator_takes_flaws_rates_and_a_start(tmp_path):
    emulator = Gs232b(tmp_path, rate=(6.0, 3.0), start=(100.0, 40.0), flaws="play=1")
    assert emulator.answer("C2") == b"AZ=100  EL=040\r"
    assert after(emulator.rotator, 150, 80, 2.05).antenna == approx((111.5, 45.5))
