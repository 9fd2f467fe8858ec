# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, satpoint
from pytest import approx

from tests.support.elements import EPOCH
from tests.support.processes import wait_until

RATE = 100_000


def readings(graph, samples, count, **options):
    meter = satpoint.signal_strength(RATE, start_time=EPOCH, **options)
    graph.connect(blocks.vector_source_c(samples, True), meter)
    strength = graph.tap(meter, "strength")
    graph.start()
    wait_until(lambda: len(strength.all) >= count)
    graph.stop()
    return strength.all[:count]


def tone(frequency_hz, power_db, seconds):
    return 10 ** (power_db / 20) * np.exp(
        2j * np.pi * frequency_hz * np.arange(seconds * RATE) / RATE
    )


def test_total_power_is_dated_at_the_middle_of_its_interval(graph):
    found = readings(graph, tone(1000, -20, 1), 3, interval=0.2)
    assert found == [
        approx({"time": EPOCH + s, "power_db": -20}, abs=1e-3) for s in (0.1, 0.3, 0.5)
    ]


@pytest.mark.parametrize("snr_db", [0, 10, 25, 40])
def test_snr_in_a_channel_beside_a_strong_neighbour(graph, snr_db):
    noise = np.random.default_rng(snr_db).normal(0, np.sqrt(0.5 * RATE / 5000), (4 * RATE, 2)) @ [
        1,
        1j,
    ]
    samples = noise + tone(-12_345, snr_db, 4) + tone(-4000, 30, 4)
    (found,) = readings(graph, samples, 1, interval=4.0, offset=-12_000, bandwidth=5000)
    assert found["snr_db"] == approx(snr_db, abs=0.2)
    assert found["power_db"] == approx(10 * np.log10(1 + 10 ** (snr_db / 10)), abs=0.2)


@pytest.mark.parametrize("bandwidth", [0, 5000])
def test_zeros_and_nan_do_no_lasting_harm(graph, bandwidth):
    samples = tone(500, 0, 1)
    samples[:20_000], samples[25_000], samples[26_000] = 0, np.nan, np.inf
    found = readings(graph, samples, 4, bandwidth=bandwidth)
    assert [each["power_db"] for each in found] == approx([-200, 0, 0, 0], abs=0.05)
