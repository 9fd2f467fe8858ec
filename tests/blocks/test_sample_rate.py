# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import blocks, satpoint
from pytest import approx

from tests.support.elements import EPOCH
from tests.support.flowgraph import post
from tests.support.processes import wait_until
from tests.support.streams import Feed, rate_tag

RATE, HZ_PER_KM_S = 4800, 437e6 / 299792.458


def play(graph, block, steps):
    """A step is a tag, a rate to set, or a count of samples. The sink is wired already."""
    feed, tags = Feed(), []
    graph.connect(feed, block)
    graph.start()
    for step in steps:
        if isinstance(step, int):
            feed.send(step, block, *tags)
            tags = []
        elif isinstance(step, float):
            block.set_samp_rate(step)
        else:
            tags.append(step)
    return feed


def turns_per_sample(graph, steps, first_km_s, slope_km_s2):
    correction, sink = satpoint.doppler_correction(RATE, 437e6, EPOCH), blocks.vector_sink_c()
    graph.connect(correction, sink)
    for s in (0, 100):
        post(correction, "pointing", time=EPOCH + s, range_rate_km_s=first_km_s + slope_km_s2 * s)
    play(graph, correction, steps)
    wait_until(lambda: sink.nitems_read(0) == correction.nitems_read(0))
    out = np.array(sink.data())
    return np.angle(out[1:] / out[:-1]) / (2 * np.pi)


def tag(rate):
    return rate_tag(0, rate)


@pytest.mark.parametrize("change", [tag(2400), 2400.0], ids=["tag", "variable"])
def test_time_and_phase_run_on_through_a_change(graph, change):
    found = turns_per_sample(graph, [tag(RATE), RATE, change, 2400], 0.1, 0.05)
    steps_s = np.repeat([1 / RATE, 1 / 2400], [RATE, 2400])
    true_hz = HZ_PER_KM_S * (0.1 + 0.05 * (np.cumsum(steps_s) - steps_s / 2))
    assert np.abs(np.cumsum(found - (true_hz * steps_s)[:-1])).max() < 1e-3


@pytest.mark.parametrize(
    ("steps", "rate", "warnings"),
    [
        ([tag(240e3)], 4800, 0),
        ([tag(240e3), 99, tag(240e3), 99, tag(120e3)], 2400, 0),
        ([tag(240e3), 99, 2400.0, 9000, tag(120e3)], 2400, 0),
        ([tag(240e3), 99, tag(120e3), 99, 2400.0], 2400, 0),
        ([tag(240e3), 99, 2400.0, 1200.0, 99, tag(120e3), 99, tag(60e3)], 1200, 0),
        ([tag(240e3), 99, 9600.0, 19_200, tag(120e3)], 4800, 0),  # decimation, and then the radio
        ([tag(240e3), 99, 4800.0, 99, tag(120e3)], 4800, 1),  # both at once
        ([tag(4761.9)], 4761.9, 0),
        ([tag(4761.9), 99, 4800.0], 4761.9, 0),
        ([tag(4800), 99, 2400.0, tag(2500)], 2500, 0),
        ([tag(4800), 99, tag(2500), 99, 2400.0], 2500, 0),
        ([tag(5000)], 4800, 1),
        ([999, tag(9600)], 9600, 1),
        ([999, tag(240e3)], 4800, 1),
        ([999, 2400.0, tag(4800)], 2400, 0),
        ([tag(0), 9, tag("fast"), 9, tag(np.inf), 9, -1.0, np.nan], 4800, 1),
    ],
)
def test_the_rate_that_tags_and_variables_come_to(graph, capfd, steps, rate, warnings):
    found = turns_per_sample(graph, [*steps, 500], 0.2, 0.0)
    assert 0.2 * HZ_PER_KM_S / found[-400:].mean() == approx(rate, rel=1e-4)
    assert "".join(capfd.readouterr()).count(":warning:") == warnings


@pytest.mark.parametrize("change", [tag(9600), 9600.0], ids=["tag", "variable"])
def test_the_interval_keeps_its_seconds(graph, change):
    meter = satpoint.signal_strength(RATE, 0.5, 0, 1000, EPOCH)
    strength = graph.tap(meter, "strength")
    play(graph, meter, [tag(RATE), RATE, change, 9600])
    wait_until(lambda: len(strength.all) == 4)
    assert [each["time"] - EPOCH for each in strength.all] == approx([0.25, 0.75, 1.25, 1.75])
    assert [each["power_db"] for each in strength.all] == approx([0] * 4, abs=0.01)


def test_a_channel_that_no_longer_fits_is_said_once_and_comes_back(graph, capfd):
    meter = satpoint.signal_strength(RATE, 1.0, 0, 3000, EPOCH)
    strength = graph.tap(meter, "strength")
    feed = play(graph, meter, [2400.0, 2400, 1200.0, 1200])
    meter.set_channel(0, 2000)  # as GRC would, where it depends on the rate
    meter.set_samp_rate(RATE)
    feed.send(RATE, meter)
    assert strength.wait()["time"] - EPOCH == approx(2.5)
    said = "".join(capfd.readouterr())
    assert said.count("no readings at 2400 Sps: the channel") == said.count("readings again") == 1
