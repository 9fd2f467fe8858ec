# SPDX-License-Identifier: GPL-3.0-or-later
"""Which of the signals heard is taken for the satellite. The truth is skyfield's."""

import numpy as np
import pytest
from gnuradio.satpoint.doppler.bursts import Point
from gnuradio.satpoint.doppler.knowledge import Expectation, Knowledge
from gnuradio.satpoint.doppler.limits import Limits
from gnuradio.satpoint.doppler.listening import Listening
from gnuradio.satpoint.geometry.earth import Site
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.satellite import Satellite
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.doppler import HERE, NOMINAL_HZ, TruePass, a_pass, late_by
from tests.support.elements import POLAR

SITE = Site(*HERE, 0)
PASS = a_pass(POLAR, (42, 50), np.random.default_rng(0))


def listener(most_unproven_hz=5500):
    satellite = Satellite(Catalogue(PASS.orbit.tle(), "").select("*"))
    epoch = satellite.set_at(PASS.rise).epoch
    prior = Expectation(Knowledge(), epoch, PASS.rise, NOMINAL_HZ, Limits()).prior
    return Listening(satellite, prior, most_unproven_hz)


def listen(seconds, *voices, width_hz=3600, scatter_hz=0, **options):
    """Each voice gives Hz or NaN, every 10 s from the rise. Yields the time and the listener."""
    listening, random = listener(**options), np.random.default_rng(1)
    for second in seconds:
        time = PASS.rise + second
        heard = [voice(time) + random.normal(0, scatter_hz) for voice in voices * (second % 10 < 1)]
        listening.hear(time, [Point(time, hz, SITE, width_hz) for hz in heard if np.isfinite(hz)])
        yield second, listening


def ever_followed(*arguments, **options):
    return any(each.followed for _, each in listen(*arguments, **options))


def test_packets_that_began_while_the_satellite_was_down_do_not_prove_its_timing():
    """Their curve is that of the satellite running 60 s late, which had not risen."""
    late = TruePass(late_by(PASS.orbit, 60), PASS.rise - 100, PASS.set)
    for first, proven in ((60, True), (-50, False)):
        assert any(each.proven for _, each in listen(range(first, 300), late.shifted_hz)) == proven


@pytest.mark.parametrize("offset_hz", [-2000, 0, 3000])
def test_a_keyed_carrier_at_the_rise_is_followed_only_if_it_has_the_slope(offset_hz):
    carrier, rise_hz = {"width_hz": 0, "scatter_hz": 2}, PASS.shifted_hz(PASS.rise)
    assert not ever_followed(range(120), lambda _: rise_hz + offset_hz, **carrier)
    assert ever_followed(range(32), lambda time: PASS.shifted_hz(time) + offset_hz, **carrier)


def test_a_satellite_on_its_listed_frequency_takes_the_tuning_from_an_earlier_stranger():
    def ours(time):
        return PASS.shifted_hz(time) if time >= PASS.rise + 60 else np.nan

    offsets_hz = {
        second: each.estimate.carrier_hz - NOMINAL_HZ
        for second, each in listen(range(100), ours, lambda time: PASS.shifted_hz(time) + 4500)
        if each.estimate
    }
    assert (offsets_hz[59], offsets_hz[99]) == pytest.approx((4500, 0), abs=200)


def test_proof_is_not_lost_to_a_wobble_in_the_odds():
    def drifting(time):
        return PASS.shifted_hz(time) + 3000 + (time - PASS.peak)

    proven = [each.proven for _, each in listen(range(380), drifting, scatter_hz=60)]
    assert proven[-1] and np.count_nonzero(np.diff(proven)) == 1


LATE = TruePass(late_by(PASS.orbit, 30), PASS.rise - 100, PASS.set)


def in_turn(other_hz, until_s, scatter_hz=5):
    """Ours every 10 s and another's every 7, from 40 s on. Two at once are heard as one, midway."""
    listening, random = listener(), np.random.default_rng(1)
    for second in np.arange(40, until_s, 0.5):
        time = PASS.rise + second
        ours_hz = LATE.shifted_hz(time) + 3000
        sent = [ours_hz] * int(second % 10 == 0) + [ours_hz + other_hz(second)] * int(
            second % 7 == 3
        )
        heard = [np.nanmean(sent) + random.normal(0, scatter_hz)] if np.isfinite(sent).any() else []
        listening.hear(time, [Point(time, hz, SITE, 4000) for hz in heard])
    return listening


@pytest.mark.parametrize(
    ("crossing_s", "hz_per_s", "scatter_hz"),
    [(100, -15, 5), (150, 8, 5), (215, 30, 5), (130, 15, 50)],
)
def test_packets_that_cross_the_satellites_are_sorted_out(crossing_s, hz_per_s, scatter_hz):
    def other_hz(second):
        return hz_per_s * (second - crossing_s) if second > crossing_s - 40 else np.nan

    listening = in_turn(other_hz, 300, scatter_hz)
    found = listening.estimate
    assert listening.proven and found.late_s == pytest.approx(30, abs=1 if scatter_hz > 5 else 0.4)
    assert found.carrier_hz == pytest.approx(NOMINAL_HZ + 3000, abs=60)


def test_one_collision_among_clean_packets_is_left_out():
    found = in_turn(lambda second: -450 if second == 290 else np.nan, 292).estimate
    assert np.flatnonzero(~found.kept).tolist() == [25]
    assert found.rms_hz == pytest.approx(5, abs=2)


@pytest.mark.parametrize("step_hz", [120, -700])
def test_a_transmitter_that_steps_in_frequency_is_followed_there(step_hz):
    def stepping(time):
        return LATE.heard_hz(time) + 3000 + step_hz * (time > PASS.rise + 180)

    *_, (second, listening) = listen(range(400), stepping, scatter_hz=5)
    time, found = np.array([PASS.rise + second]), listening.estimate
    assert found.predict(time, SITE.position_km)[0] == pytest.approx(stepping(time[0]), abs=30)
    assert listening.proven and found.late_s == pytest.approx(30, abs=1)


def test_a_proven_satellite_that_falls_silent_is_not_given_up_for_an_unproven_signal():
    def ours(time):
        return LATE.heard_hz(time) + 3000 if time < PASS.rise + 200 else np.nan

    def other(time):
        return PASS.shifted_hz(time) + 1000 if time > PASS.rise + 240 else np.nan

    *_, (_, listening) = listen(range(272), ours, other, scatter_hz=5)
    assert listening.proven and listening.estimate.late_s == pytest.approx(30, abs=2)


@pytest.mark.parametrize(
    ("offset_hz", "most_unproven_hz", "early"),
    [(3000, 5500, True), (7000, 5500, False), (7000, 8000, True), (3000, 0, False)],
)
def test_only_proof_moves_the_tuning_further_than_is_allowed(offset_hz, most_unproven_hz, early):
    def ours(time):
        return PASS.shifted_hz(time) + offset_hz

    heard = listen(range(300), ours, scatter_hz=5, most_unproven_hz=most_unproven_hz)
    second, listening = next(each for each in heard if each[1].followed)
    assert (second < 40, listening.proven) == (early, not early)


@settings(max_examples=10, deadline=None)
@given(st.lists(st.lists(st.floats(-800, 800), max_size=3), min_size=10, max_size=25))
def test_a_crowd_of_bursts_is_never_followed_to_where_nothing_was_heard(readings):
    listening = listener()
    for index, offsets_hz in enumerate(readings):
        time = PASS.rise + 60 + 4 * index
        centre_hz = PASS.shifted_hz(time) + 3000
        listening.hear(time, [Point(time, centre_hz + hz, SITE, 4000) for hz in offsets_hz])
        listening.hear(time + 1, [])
        if found := listening.estimate:
            then = np.array([listening.followed.points[-1].time])
            tuned_hz = found.predict(then, SITE.position_km)[0]
            assert tuned_hz == pytest.approx(PASS.shifted_hz(then) + 3000, abs=1500)
