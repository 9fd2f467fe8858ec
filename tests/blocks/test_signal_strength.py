# SPDX-License-Identifier: GPL-3.0-or-later
import time
from functools import cache

import numpy as np
import pmt
import pytest
from gnuradio import blocks, digital, filter, gr, satpoint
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
    assert [(each["time"], each["power_db"], each.get("snr_db")) for each in found] == [
        approx((EPOCH + s, -20, None), abs=1e-3) for s in (0.1, 0.3, 0.5)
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


@pytest.mark.parametrize("dating", ["start_time", "rx_time", "wall clock"])
def test_latency_is_taken_off_however_samples_are_dated(graph, dating):
    stamp = pmt.make_tuple(pmt.from_uint64(int(EPOCH)), pmt.from_double(0))
    tag = gr.python_to_tag((0, pmt.intern("rx_time"), stamp, pmt.PMT_F))
    source = blocks.vector_source_c(tone(0, 0, 1)[:1000], tags=[tag] * (dating == "rx_time"))
    meter = satpoint.signal_strength(
        RATE, 0.01, 0, 0, EPOCH if dating == "start_time" else None, 30
    )
    graph.connect(source, meter)
    strength, began = graph.tap(meter, "strength"), time.time()
    graph.start()
    dated = strength.wait()["time"] + 30
    if dating == "wall clock":
        assert began - 0.01 < dated < time.time()
    else:
        assert dated == approx(EPOCH + 0.005, abs=1e-5)


def test_latency_can_be_set_while_running(graph):
    meter = satpoint.signal_strength(RATE, 1.0, start_time=EPOCH)
    graph.connect(blocks.null_source(gr.sizeof_gr_complex), meter)
    strength = graph.tap(meter, "strength")
    graph.start()
    assert strength.wait()["time"] == EPOCH + 0.5
    meter.set_latency(0.25)
    strength.wait(lambda each: (each["time"] - EPOCH) % 1 == 0.25)


@pytest.mark.parametrize("latency", [-0.1, 61, np.nan, np.inf])
def test_a_bad_latency_is_refused(latency):
    with pytest.raises(ValueError, match="latency must be from 0 to 60"):
        satpoint.signal_strength(RATE, latency=latency)
    with pytest.raises(ValueError, match="latency must be from 0 to 60"):
        satpoint.signal_strength(RATE).set_latency(latency)


# From here on, rates and widths are shares of the sample rate.
LENGTH = 120_000
LONG, SHORT = 20_000, 1600  # samples in a reading; the short one has 11 frames
NOISE = np.random.default_rng(0).normal(0, np.sqrt(0.5), (LENGTH, 2)) @ [1, 1j]


def through(source, *chain):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    skip, head = blocks.skiphead(8, 1000), blocks.head(8, LENGTH)
    graph.connect(source, *chain, skip, head, sink)
    graph.run()
    return np.array(sink.data())


def random_bytes():
    return blocks.vector_source_b(np.random.default_rng(1).integers(256, size=LENGTH // 3), True)


@cache
def psk(symbol_rate, roll_off):
    """GNU Radio's QPSK. It needs 2 samples a symbol, so a fast one is made at twice the rate."""
    decimation = 2 if symbol_rate > 0.5 else 1
    sps = decimation / symbol_rate
    taps = filter.firdes.root_raised_cosine(32, 32, 1, roll_off, 32 * 24)
    return through(
        random_bytes(),
        blocks.repack_bits_bb(8, 2),
        digital.chunks_to_symbols_bc(digital.constellation_qpsk().points()),
        filter.pfb_arb_resampler_ccf(sps, taps, 32),
        blocks.keep_one_in_n(8, decimation),
    )


@cache
def fsk(sps, index):
    modulator = digital.gfsk_mod(sps, sensitivity=np.pi * index / sps, bt=0.5)
    return through(random_bytes(), modulator)


def shifted(samples, frequency):
    return samples * np.exp(2j * np.pi * frequency * np.arange(LENGTH))


def at_snr(signal, snr_db, width):
    """Scaled so that the part inside the channel is that far above the NOISE inside it."""
    inside = np.abs(np.fft.fftfreq(LENGTH)) < width / 2
    power = np.sum(np.abs(np.fft.fft(signal)[inside] / LENGTH) ** 2)
    return signal * np.sqrt(10 ** (snr_db / 10) * width / power)


def received(samples, cutoff):
    taps = filter.firdes.low_pass(1, 1, cutoff, 0.1)
    return np.convolve(samples, taps, "same")


def snrs_db(graph, samples, width, length):
    """NaN where it is left out."""
    meter = satpoint.signal_strength(RATE, length / RATE, 0, width * RATE, EPOCH)
    graph.connect(blocks.vector_source_c(samples), meter)
    strength = graph.tap(meter, "strength")
    graph.start()
    wait_until(lambda: len(strength.all) == LENGTH // length)
    return np.array([each.get("snr_db", np.nan) for each in strength.all])


@pytest.mark.parametrize(("length", "within_db"), [(LONG, 0.6), (SHORT, 1.5)])
@pytest.mark.parametrize(
    ("symbol_rate", "roll_off", "width"),
    [
        (0.1, 0.35, 0.1),
        (0.1, 1.0, 0.1),
        (0.1, 0.35, 0.3),
        (0.25, 0.5, 0.25),
        (0.25, 0.2, 0.1),
        (0.5, 0.35, 0.1),
        (0.5, 0.35, 0.5),
        (0.5, 0.2, 0.75),
    ],
)
def test_psk_with_noise_beside_it_reads_true(
    graph, symbol_rate, roll_off, width, length, within_db
):
    samples = NOISE + at_snr(psk(symbol_rate, roll_off), 12, width)
    assert snrs_db(graph, samples, width, length) == approx(12, abs=within_db)


@pytest.mark.parametrize(("snr_db", "length"), [(4, LENGTH), (4, LONG), (12, SHORT), (30, SHORT)])
@pytest.mark.parametrize(
    ("symbol_rate", "roll_off", "width"),
    [(0.8, 0.35, 0.8), (0.8, 0.35, 0.1), (0.8, 0.2, 0.5), (0.5, 1.0, 0.5), (1.0, 0.2, 0.3)],
)
def test_psk_that_fills_the_band_has_no_snr(graph, symbol_rate, roll_off, width, snr_db, length):
    samples = NOISE + at_snr(psk(symbol_rate, roll_off), snr_db, width)
    assert np.isnan(snrs_db(graph, samples, width, length)).all()


@pytest.mark.parametrize(("sps", "index", "width"), [(4, 0.5, 0.25), (20, 5, 0.35), (10, 3, 0.5)])
def test_wide_fsk_reads_true(graph, sps, index, width):
    samples = NOISE + at_snr(fsk(sps, index), 15, width)
    assert snrs_db(graph, samples, width, LONG) == approx(15, abs=0.4)


@pytest.mark.parametrize("width", [0.06, 0.03])  # a quarter of the stream's band, or of its eighth
@pytest.mark.parametrize("channels", [1.1, 2, 8])
def test_a_channel_that_is_measured_in_a_narrow_band_reads_true(graph, width, channels):
    """The widest signal fills that band, so only a glance at the whole stream finds the noise."""
    first, rest = (NOISE + at_snr(psk(each * width, 0.2), 15, width) for each in (1.1, channels))
    samples = np.where(np.arange(LENGTH) < LENGTH / 3, first, rest)
    assert snrs_db(graph, samples, width, LENGTH // 3) == approx(15, abs=0.6)


@pytest.mark.parametrize("kind", ["cw", "fsk", "psk", "band-filling psk"])
def test_bursts_read_true_and_the_gaps_read_as_noise(graph, kind):
    signal = {
        "cw": lambda: shifted(1, 0.01),
        "fsk": lambda: fsk(10, 1),
        "psk": lambda: psk(0.25, 0.5),
        "band-filling psk": lambda: psk(0.8, 0.35),
    }[kind]()
    keyed = (np.arange(LENGTH) - 1000) % 20_000 < 10_000  # each edge falls within a reading
    duty = keyed.reshape(-1, 4000).mean(axis=1)
    found = snrs_db(graph, NOISE + keyed * at_snr(signal, 15, 0.25), 0.25, 4000)
    assert (found[duty == 0] < -7).all()
    if kind == "band-filling psk":
        assert np.isnan(found[duty > 0]).all()
    else:
        assert found[duty > 0] == approx(15 + 10 * np.log10(duty[duty > 0]), abs=0.8)


@pytest.mark.parametrize("length", [LONG, SHORT])
@pytest.mark.parametrize(("cutoff", "width"), [(None, 0.8), (0.45, 0.5), (0.4, 0.1), (0.4, 0.3)])
class TestThroughAReceiversFilter:
    def test_noise_alone_reads_low(self, graph, cutoff, width, length):
        samples = received(NOISE, cutoff) if cutoff else NOISE
        five_sigma_db = 10 * np.log10(5 / np.sqrt(width * length))
        assert (snrs_db(graph, samples, width, length) < five_sigma_db).all()

    def test_a_carrier_reads_true(self, graph, cutoff, width, length):
        samples = NOISE + at_snr(shifted(1, 0.01), 12, width)
        samples = received(samples, cutoff) if cutoff else samples
        assert snrs_db(graph, samples, width, length) == approx(12, abs=1)


@pytest.mark.parametrize("neighbour_db", [6, 25])
def test_wide_neighbours_on_both_sides_are_not_noise(graph, neighbour_db):
    signal = psk(0.1, 0.35)
    neighbours = sum(
        shifted(at_snr(np.roll(signal, side * 5000), neighbour_db, 0.1), side * 0.14)
        for side in (-1, 1)
    )
    samples = NOISE + neighbours + at_snr(signal, 12, 0.1)
    assert snrs_db(graph, samples, 0.1, LONG) == approx(12, abs=0.5)


def test_a_change_of_gain_leaves_the_snr_alone(graph):
    gain = np.where(np.arange(LENGTH) < 30 * SHORT, 1, 0.3)
    samples = gain * (NOISE + at_snr(shifted(1, 0.01), 12, 0.1))
    assert snrs_db(graph, samples, 0.1, SHORT) == approx(12, abs=1)
