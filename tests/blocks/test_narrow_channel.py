# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel that is a small part of a fast stream, which is narrowed before it is measured."""

import numpy as np
import pytest
from pytest import approx

from benchmarks.signals import Scene, errors_hz

RATE = 400e3


def column(readings, key):
    return np.array([each.get(key, np.nan) for each in readings])


@pytest.mark.parametrize("bandwidth_hz", [3e3, 7e3])
@pytest.mark.parametrize(("channel_hz", "neighbour_hz"), [(-98_765, -76e3), (1234, 150e3)])
def test_a_carrier_reads_true_beside_one_70_db_stronger(bandwidth_hz, channel_hz, neighbour_hz):
    scene = Scene(RATE, bandwidth_hz, 2)
    samples = scene.noise() + scene.at(channel_hz + 300, 10) + scene.at(neighbour_hz, 80)
    found = scene.read(samples, channel_hz)
    assert column(found, "power_db") == approx(10 * np.log10(11), abs=0.3)
    assert column(found, "snr_db") == approx(10, abs=0.4)
    assert errors_hz(found, channel_hz + 300) == approx([0, 0], abs=3)


@pytest.mark.parametrize(("baud", "snr_db"), [(12e3, 12), (40e3, 12), (100e3, 12), (320e3, np.nan)])
def test_psk_wider_than_the_band_is_not_taken_for_noise(baud, snr_db):
    scene = Scene(RATE, 3e3, 2)
    found = scene.read(scene.noise() + scene.at(0, 12 + 10 * np.log10(baud / 3e3), scene.psk(baud)))
    assert column(found, "snr_db") == approx(np.full(2, snr_db), abs=0.6, nan_ok=True)


def test_a_plateau_of_noise_has_no_snr_and_plain_noise_reads_low():
    scene = Scene(RATE, 3e3, 2)
    plateau = scene.shaped_noise([-0.11, -0.1, 0.1, 0.11], [-60, 0, 0, -60])
    assert np.isnan(column(scene.read(plateau), "snr_db")).all()
    assert (column(scene.read(scene.noise()), "snr_db") < -7).all()


@pytest.mark.parametrize("away_hz", [12e3, 90e3])
def test_a_search_may_be_wider_than_the_band(away_hz):
    scene = Scene(RATE, 3e3, 2)
    found = scene.read(scene.noise() + scene.at(20e3 + away_hz, 10), 20e3, 2.2 * away_hz)
    assert errors_hz(found, 20e3 + away_hz) == approx([0, 0], abs=3)


def test_a_bad_sample_spoils_no_reading():
    scene = Scene(RATE, 3e3, 2)
    samples = scene.at(500, 0)
    samples[30_000] = np.nan
    assert column(scene.read(samples), "power_db") == approx([0, 0], abs=0.05)
