# SPDX-License-Identifier: GPL-3.0-or-later
import time

import numpy as np
import pytest
from gnuradio import blocks, gr, satpoint
from pytest import approx

from tests.support.elements import EPOCH
from tests.support.flowgraph import post
from tests.support.processes import wait_until
from tests.support.streams import time_tag

RATE, HZ_PER_KM_S = 48_000, 437e6 / 299792.458


def shift_hz(seconds, knots, tags=(), start_time=EPOCH, rate=RATE, most_items=8192):
    """The frequency, sample by sample, that the block gives to a constant."""
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    correction = satpoint.doppler_correction(rate, 437e6, start_time=start_time)
    graph.connect(
        blocks.vector_source_c([1] * int(seconds * rate), False, 1, list(tags)), correction, sink
    )
    for when, range_rate, *more in knots:
        keys = {"time": float(when), "range_rate_km_s": float(range_rate), **dict(*more)}
        post(correction, "pointing", **keys)
    graph.run(most_items)
    out = np.array(sink.data())
    assert np.abs(out) == approx(1, abs=1e-3)
    return np.angle(out[1:] / out[:-1]) * rate / (2 * np.pi)


def overhead_km_s(seconds):
    return 7.6**2 * seconds / np.hypot(420, 7.6 * seconds)


def test_an_overhead_pass_leaves_under_a_fifth_of_a_hertz_and_no_phase_step():
    knots = [(EPOCH + s, overhead_km_s(s - 10)) for s in np.arange(0, 20.2, 0.1)]
    found = shift_hz(20, knots)
    left_hz = found - HZ_PER_KM_S * overhead_km_s((np.arange(len(found)) + 0.5) / RATE - 10)
    assert np.abs(left_hz).max() * 2 * np.pi / RATE < 0.001
    assert np.abs(left_hz[: len(left_hz) // 480 * 480].reshape(-1, 480).mean(axis=1)).max() < 0.2
    assert (
        np.abs(np.cumsum(shift_hz(20, knots, most_items=333) - found)).max() * 2 * np.pi / RATE
        < 0.01
    )


def test_no_drift_over_hours():
    found = shift_hz(3 * 3600, [(EPOCH, 0.01), (EPOCH + 4 * 3600, 0.01)], rate=100)
    assert abs((found - 0.01 * HZ_PER_KM_S).sum() / 100) < 0.01  # turns


def test_a_late_message_is_carried_forward_and_bad_ones_are_ignored():
    found = shift_hz(3, [(EPOCH, 1.0), (EPOCH + 0.1, 1.01), (EPOCH + 1, np.nan), (np.inf, 2.0)])
    assert found[-480:].mean() == approx(1.3 * HZ_PER_KM_S, abs=1)


@pytest.mark.parametrize("inverted", [False, True])
def test_a_carrier_offset_is_interpolated_and_then_held(inverted, capfd):
    offsets = [(0, 100), (0.2, np.nan), (0.4, 1e9), (0.6, "high"), (1, 300.0)]
    knots = [(EPOCH + s, 0.5, {"carrier_offset_hz": hz, "inverted": inverted}) for s, hz in offsets]
    found = shift_hz(2, knots, rate=4800) * (-1 if inverted else 1)
    true_hz = 0.5 * HZ_PER_KM_S - np.interp(
        (np.arange(len(found)) + 0.5) / 4800, *zip(*offsets[::4], strict=True)
    )
    assert np.abs(np.cumsum(found - true_hz)).max() / 4800 < 1e-3  # turns
    assert "".join(capfd.readouterr()).count("carrier_offset_hz") == 1


def test_a_tag_in_mid_buffer_acts_from_its_own_sample():
    knots = [(EPOCH, 1), (EPOCH + 50, 1), (EPOCH + 99, 2), (EPOCH + 200, 2)]
    found = shift_hz(0.1, knots, [time_tag(0, EPOCH), time_tag(1001, EPOCH + 100)], None)
    assert found[999:1003] / HZ_PER_KM_S == approx([1, 1, 2, 2], abs=0.01)


def test_rx_time_from_zero_is_not_1970(capfd):
    now = time.time()
    found = shift_hz(0.1, [(now - 100, 3), (now + 100, 3)], [time_tag(0, 0.0)], None)
    assert found.mean() == approx(3 * HZ_PER_KM_S, abs=0.1)


def test_live_dropped_buffers_build_up_no_time_error(graph):
    meter, leaky = satpoint.signal_strength(RATE, 0.1), blocks.keep_m_in_n(8, 2048, 4096, 0)
    graph.connect(blocks.null_source(8), blocks.throttle(8, RATE), leaky, meter)
    strength = graph.tap(meter, "strength")
    graph.start(4096)
    wait_until(lambda: len(strength.all) > 40)  # 4 s of samples, from 8 s of time
    assert time.time() - strength.all[-1]["time"] < 2


def test_live_a_fast_radio_clock_builds_up_no_time_error(graph):
    """Signal Strength shares the sample clock, and shows its dates."""
    meter = satpoint.signal_strength(RATE, 0.1)
    graph.connect(blocks.null_source(8), blocks.throttle(8, 1.3 * RATE), meter)
    strength = graph.tap(meter, "strength")
    graph.start(512)
    wait_until(lambda: len(strength.all) > 80)  # the samples claim 8 s, in about 6
    assert strength.all[-1]["time"] - time.time() < 0.8
