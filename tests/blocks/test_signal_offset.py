# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import satpoint
from pytest import approx

from benchmarks.signals import NOISE_SHAPES, Scene, errors_hz, read

TRUE_HZ = 1234.0
KEYS = {"offset_hz", "channel_hz", "signals_hz", "signal_widths_hz"}


def rms(errors):
    return np.sqrt(np.nanmean(errors**2))


def counts(readings):
    return np.array([len(each.get("signals_hz", ())) for each in readings])


@pytest.mark.parametrize(
    ("rate", "bandwidth_hz"),
    [(48e3, 500), (48e3, 15e3), (48e3, 0), (250e3, 3e3), (2.4e6, 50e3), (2.4e6, 0)],
)
def test_a_carrier_is_placed_from_the_centre_of_the_stream(rate, bandwidth_hz):
    scene = Scene(rate, bandwidth_hz, 2)
    found = scene.read(scene.noise() + scene.at(-7123, 10), -7000)
    assert errors_hz(found, -7123) == approx([0, 0], abs=3)
    for each in found:
        assert each["channel_hz"] == -7000
        assert list(each["signals_hz"]) == [each["offset_hz"]]
        assert each["signal_widths_hz"] == approx([0], abs=50)


@pytest.mark.parametrize("bandwidth_hz", [500, 15e3])
@pytest.mark.parametrize("snr_db", [10, 30])
@pytest.mark.parametrize(("on_s", "period_s"), [(0.03, 0.207), (0.06, 0.13)])
def test_bursts_and_morse_are_one_signal(bandwidth_hz, snr_db, on_s, period_s):
    scene = Scene(48e3, bandwidth_hz, 10)
    keyed = np.roll(scene.keyed(on_s, period_s), 2400)
    found = scene.read(scene.noise() + scene.at(77, snr_db, keyed))
    assert errors_hz(found, 77) == approx(np.zeros(10), abs=10)
    assert (counts(found) == 1).all()


def test_a_narrow_channel_sees_a_burst_late_in_the_reading():
    scene = Scene(48e3, 500, 4)
    late = np.roll(scene.keyed(0.03, 0.2), 7400)
    assert errors_hz(scene.read(scene.noise() + scene.at(77, 10, late)), 77) == approx(0, abs=10)


@pytest.mark.parametrize("bandwidth_hz", [500, 15e3])
def test_a_sweeping_carrier_is_placed_at_the_readings_time(bandwidth_hz):
    scene = Scene(48e3, bandwidth_hz, 8)
    found = scene.read(scene.noise() + scene.at(100 * scene.times - 160, 10))
    true_hz = np.array([200 * each["time"] - 160 for each in found])
    assert errors_hz(found, true_hz) == approx(np.zeros(8), abs=10)


MODULATIONS = {
    "text": lambda scene: scene.packets(),
    "ax25": lambda scene: scene.packets(ax25=True),
    "psk 1200": lambda scene: scene.psk(1200),
    "psk 4800": lambda scene: scene.psk(4800),
    "gmsk 1200": lambda scene: scene.gfsk(1200),
    "gmsk 4800": lambda scene: scene.gfsk(4800),
    "unbalanced gfsk": lambda scene: scene.gfsk(4800, index=1, ones=0.4),
    "wide fsk": lambda scene: scene.gfsk(1200, index=7, ones=0.4),
    "afsk": lambda scene: scene.afsk(),
}


@pytest.mark.parametrize("kind", MODULATIONS)
def test_a_modulated_signal_is_one_signal_with_its_centre(kind):
    scene = Scene(48e3, 15e3, 12)
    signal, noise = MODULATIONS[kind](scene), scene.noise()
    for snr_db in (3, 30):
        found = scene.read(noise + scene.at(TRUE_HZ, snr_db, signal))
        assert (counts(found) == 1).all()
        assert rms(errors_hz(found, TRUE_HZ)) < 60


def test_a_fast_stream_needs_a_channel_for_a_modulated_signal():
    scene = Scene(2.4e6, 50e3, 2)
    samples = scene.noise() + scene.at(TRUE_HZ, 15, scene.packets())
    assert errors_hz(scene.read(samples), TRUE_HZ) == approx([0, 0], abs=20)
    assert list(counts(Scene(2.4e6, 0, 0).read(samples))) == [0, 0]


def test_the_width_is_about_that_occupied():
    scene = Scene(48e3, 15e3, 1)
    (found,) = scene.read(scene.noise() + scene.at(0, 15, scene.psk(4800)))
    assert found["signal_widths_hz"] == approx([4800], rel=0.15)


@pytest.mark.parametrize("ax25", [False, True])
def test_the_ends_of_packets_are_right_or_left_out(ax25):
    scene = Scene(48e3, 15e3, 40)
    signal = scene.packets(ax25, on_s=0.25, period_s=0.437)
    errors = errors_hz(scene.read(scene.noise() + scene.at(TRUE_HZ, 3, signal)), TRUE_HZ)
    on_s = np.abs(signal).reshape(40, -1).mean(axis=1) * 0.2
    assert rms(errors) < 60
    assert not np.isnan(errors[on_s > 0.07]).any()
    assert np.isnan(errors[on_s == 0]).all()


@pytest.mark.parametrize(("birdie_hz", "birdie_db"), [(0, 20), (-520, 20), (-1700, 40)])
@pytest.mark.parametrize("kind", ["carrier", "text", "gmsk 4800"])
def test_a_stronger_birdie_neither_hides_nor_pulls(kind, birdie_hz, birdie_db):
    scene = Scene(48e3, 15e3, 20)
    signal = 1.0 if kind == "carrier" else MODULATIONS[kind](scene)
    samples = scene.noise() + scene.at(700, 10, signal) + scene.at(birdie_hz, birdie_db)
    birdie, found = np.transpose([each["signals_hz"] for each in scene.read(samples)])
    assert birdie == approx(birdie_hz, abs=3)
    assert rms(found - 700) < 60
    assert found.mean() == approx(700, abs=25)


@pytest.mark.parametrize("kind", ["carrier", "text"])
def test_a_signal_is_placed_in_a_wide_channel_that_is_full_of_spurs(kind):
    scene = Scene(1e6, 250e3, 2)
    signal = 1.0 if kind == "carrier" else MODULATIONS[kind](scene)
    samples = scene.noise() + scene.spurs(1000, -17) + scene.at(TRUE_HZ, 25, signal)
    assert errors_hz(scene.read(samples), TRUE_HZ) == approx([0, 0], abs=20)


def test_the_four_strongest_carriers_come_in_order():
    scene = Scene(48e3, 15e3, 3)
    levels_db = {2400: 20, 0: 17, -5100: 14, 6300: 10, -900: 5}
    for each in scene.read(scene.noise() + sum(scene.at(*pair) for pair in levels_db.items())):
        assert each["signals_hz"] == approx([2400, 0, -5100, 6300], abs=3)


@pytest.mark.parametrize("shape", NOISE_SHAPES)
def test_noise_has_no_offset(shape):
    noise = Scene(48e3, 0, 40).shaped_noise(*NOISE_SHAPES[shape])
    for bandwidth_hz in (0, 500, 15e3):
        found = Scene(48e3, bandwidth_hz, 0).read(noise, search_hz=1e9)
        assert len(found) == 40
        assert not any(KEYS & each.keys() for each in found)


@pytest.mark.parametrize("bandwidth_hz", [0, 15e3])
def test_zeros_and_nan_do_no_lasting_harm(bandwidth_hz):
    scene = Scene(250e3, bandwidth_hz, 3)
    samples = scene.at(TRUE_HZ, 0)
    samples[:50_000], samples[60_000], samples[80_000] = 0, np.nan, np.inf
    found = scene.read(samples)
    assert list(counts(found)) == [0, 1, 1]
    assert errors_hz(found[1:], TRUE_HZ) == approx([0, 0], abs=1)


def test_a_search_looks_past_the_channel_and_changes_no_level():
    scene = Scene(48e3, 2000, 3)
    samples = scene.noise() + scene.at(9000, 10)
    narrow, short = scene.read(samples, 5000), scene.read(samples, 5000, 7900)
    meter = scene.meter(5000)
    meter.set_search(8100)
    assert not any(KEYS & each.keys() for each in narrow + short)
    for wide in (read(meter, samples), scene.read(samples, 5000, np.inf)):
        assert errors_hz(wide, 9000) == approx([0, 0, 0], abs=3)
        assert [{key: each[key] for key in each.keys() - KEYS} for each in wide] == narrow


def test_a_signal_across_the_edge_of_the_search_is_whole_or_left_out():
    scene = Scene(48e3, 6000, 4)
    signal, noise = scene.packets(), scene.noise()
    assert errors_hz(scene.read(noise + scene.at(2800, 15, signal)), 2800) == approx(0, abs=20)
    assert not counts(scene.read(noise + scene.at(3200, 15, signal))).any()


@pytest.mark.parametrize(
    ("rate", "interval_s", "offset_hz", "bandwidth_hz"),
    [
        (1000, 0.001, 0, 0),
        (1000, 0.13, 0, 0),
        (1000, 0.13, 400, 200),
        (1000, 0.2, 0, 1000),
        (48e3, 0.003, -20e3, 8e3),
        (48e3, 0.2, 23.5e3, 1000),
        (48e3, 0.2, 1e6, 0),
        (1e6, 0.001, 0, 0),
    ],
)
@pytest.mark.parametrize("search_hz", [0, 1e-3, 1e12])
def test_any_channel_and_search_give_readings(rate, interval_s, offset_hz, bandwidth_hz, search_hz):
    scene = Scene(rate, 0, 1)
    samples = (scene.noise() + scene.at(offset_hz + 30, 20))[: round(rate * interval_s)]
    meter = satpoint.signal_strength(rate, interval_s, offset_hz, bandwidth_hz, search=search_hz)
    (found,) = read(meter, samples)
    assert abs(found.get("offset_hz", 0)) < rate / 2


@pytest.mark.parametrize("search", [-1, np.nan])
def test_a_bad_search_is_refused(search):
    with pytest.raises(ValueError, match="search must be 0 or more"):
        satpoint.signal_strength(48e3, search=search)
    with pytest.raises(ValueError, match="search must be 0 or more"):
        satpoint.signal_strength(48e3).set_search(search)
