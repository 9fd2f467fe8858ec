# SPDX-License-Identifier: GPL-3.0-or-later
"""Which of the signals heard is taken for the satellite. The truth is skyfield's."""

import numpy as np
import pytest
from gnuradio.satpoint.doppler.knowledge import Expectation, Knowledge, Limits
from gnuradio.satpoint.doppler.listening import Listening
from gnuradio.satpoint.doppler.trace import Point
from gnuradio.satpoint.geometry.earth import Site
from gnuradio.satpoint.orbits.elements.catalogue import Catalogue
from gnuradio.satpoint.orbits.satellite import Satellite

from tests.support.doppler import HERE, NOMINAL_HZ, TruePass, a_pass, late_by
from tests.support.elements import POLAR

SITE = Site(*HERE, 0)
PASS = a_pass(POLAR, (42, 50), np.random.default_rng(0))


def listen(seconds, *voices, width_hz=3600, scatter_hz=0):
    """Each voice gives Hz or NaN, every 10 s from the rise. Yields the time and the listener."""
    satellite = Satellite(Catalogue(PASS.orbit.tle(), "").select("*"))
    epoch = satellite.set_at(PASS.rise).epoch
    prior = Expectation(Knowledge(), epoch, PASS.rise, NOMINAL_HZ, Limits()).prior
    listening, random = Listening(satellite, prior), np.random.default_rng(1)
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
