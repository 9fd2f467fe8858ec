# SPDX-License-Identifier: GPL-3.0-or-later
"""What each block makes of an SDR's ppm and LO offset."""

import json

import numpy as np
import pmt
import pytest
from gnuradio import analog, blocks, gr, satpoint
from pytest import approx

from tests.support.editor import Canvas, block
from tests.support.elements import EPOCH
from tests.support.flowgraph import Flowgraph, Tap, post
from tests.support.processes import wait_until

RATE = 240_000
FIXED = {"direction": "10,20", "frequency": "437.8M"}  # a target with no Doppler


def tone_hz(samples, rate=RATE):
    samples = np.asarray(samples)
    return np.angle(np.vdot(samples[:-1], samples[1:])) / (2 * np.pi) * rate


def feed_a_tone(graph, antenna, frequency_hz):
    """Returns a probe that holds the newest of the output."""
    source = analog.sig_source_c(RATE, analog.GR_COS_WAVE, frequency_hz, 1)
    vectors = blocks.stream_to_vector(gr.sizeof_gr_complex, 1024)
    probe = blocks.probe_signal_vc(1024)
    graph.connect(source, blocks.throttle(gr.sizeof_gr_complex, RATE), antenna, vectors, probe)
    return probe


def test_only_sdr_freq_has_the_ppm_and_the_offset_so_a_rig_is_not_detuned(graph):
    station = satpoint.Station("48,11", **FIXED, uplink="145.99M", ppm=40, lo_offset=60e3)
    tracker = satpoint.tracker(station)
    taps = {port: graph.tap(tracker, port) for port in ("freq", "uplink", "sdr_freq", "pointing")}
    graph.start()
    assert taps["freq"].wait() == {"freq": 437.8e6}
    assert taps["uplink"].wait() == {"freq": 145.99e6}
    assert taps["sdr_freq"].wait() == {"freq": 437_842_489}
    pointing = taps["pointing"].wait()
    assert (pointing["frequency"], pointing["lo_offset_hz"]) == (437.8e6, 60e3)

    station.configure(ppm=-10, lo_offset=None)
    assert taps["sdr_freq"].wait(since=1) == {"freq": 437_804_378}
    taps["pointing"].next(lambda each: "lo_offset_hz" not in each)


@pytest.mark.parametrize(
    ("port", "ppm", "is_warned"), [("cmd", 40, True), ("cmd", 0, False), ("freq", 40, False)]
)
def test_it_warns_if_the_uncorrected_freq_tunes_an_sdr_but_not_a_rig(graph, port, ppm, is_warned):
    tracker = satpoint.tracker(satpoint.Station("48,11", **FIXED, ppm=ppm))
    receiver = Tap()
    receiver.message_port_register_in(pmt.intern(port))
    graph.msg_connect(tracker, "freq", receiver, port)
    status = graph.tap(tracker, "status")
    graph.start()
    status.state("tracking")
    assert any("wire sdr_freq" in each["text"] for each in status.all) == is_warned


def test_the_crystal_acts_on_the_frequency_behind_a_converter(graph):
    tracker = satpoint.tracker("48,11", **FIXED, converter="337.8M", ppm=40)
    sdr_freq = graph.tap(tracker, "sdr_freq")
    graph.start()
    assert sdr_freq.wait() == {"freq": 99_996_000}


def test_a_target_with_no_frequency_leaves_the_sdr_and_its_offset_as_they_were(graph):
    tracker = satpoint.tracker("48,11", direction="10,20", lo_offset=60e3)
    sdr_freq = graph.tap(tracker, "sdr_freq")
    pointing = graph.tap(tracker, "pointing")
    graph.start()
    assert "lo_offset_hz" not in pointing.wait()
    post(tracker, "command", geo=10, frequency="145.9M")
    assert pointing.wait(lambda each: "frequency" in each)["lo_offset_hz"] == 60e3
    post(tracker, "command", body="moon")
    assert pointing.wait(lambda each: each["target"].lower() == "moon")["lo_offset_hz"] == 60e3
    assert sdr_freq.all == [{"freq": 145.96e6}]


@pytest.mark.parametrize("converter", [{}, {"converter": "600M", "converter_inverts": True}])
def test_the_output_is_centred_on_the_downlink_and_offset_is_counted_from_there(graph, converter):
    station = satpoint.Station("48,11", **FIXED, **converter)
    antenna = satpoint.antenna_controller(RATE, station, offset=20e3, lo_offset=-40e3)
    probe = feed_a_tone(graph, antenna, 60e3)
    freq = graph.tap(antenna, "freq")
    console = graph.tap(antenna, "console")
    graph.start()
    assert freq.wait() == {"freq": (162.2e6 if converter else 437.8e6) - 40e3}
    reading = console.wait(lambda each: each.get("power_db", -99) > -0.1)
    assert reading["channel_hz"] == 20e3
    wait_until(lambda: tone_hz(probe.level()) == approx(20e3, abs=1))


def test_with_freq_unwired_the_stream_is_not_shifted_and_it_says_so(graph):
    antenna = satpoint.antenna_controller(RATE, satpoint.Station("48,11", **FIXED), lo_offset=60e3)
    probe = feed_a_tone(graph, antenna, 1000)
    console = graph.tap(antenna, "console")
    graph.start()
    console.wait(lambda each: "lo_offset has no effect" in each.get("text", ""))
    wait_until(lambda: sum(each["kind"] == "strength" for each in console.all) > 3)
    assert tone_hz(probe.level()) == approx(1000, abs=1)


def test_an_offset_outside_the_band_is_refused_in_python_and_on_the_canvas(tmp_path):
    with pytest.raises(satpoint.InputError, match="120000 Hz puts the channel outside"):
        satpoint.antenna_controller(RATE, satpoint.Station("48,11", **FIXED, lo_offset=120e3))
    canvas = Canvas(
        tmp_path,
        block("home", "station", lo_offset="120e3"),
        block("source", "blocks_null_source"),
        block("antenna", "antenna_controller", samp_rate=str(RATE)),
        wires=["source 0 antenna 0"],
    )
    assert ["puts the channel outside" in error for error in canvas.errors] == [True]


def test_changes_that_do_not_fit_are_refused_or_warned_of_while_running(graph):
    station = satpoint.Station("48,11", **FIXED, lo_offset=60e3)
    antenna = satpoint.antenna_controller(RATE, station)
    feed_a_tone(graph, antenna, 0)
    freq = graph.tap(antenna, "freq")
    console = graph.tap(antenna, "console")
    graph.start()
    freq.wait()

    def wait_for(words):
        console.wait(lambda each: words in each.get("text", ""))

    antenna.configure(lo_offset=200e3)
    wait_for("kept the old settings: an lo_offset of 200000 Hz")
    station.configure(lo_offset=300e3)
    wait_for("kept the Station's old settings: an lo_offset of 300000 Hz")
    antenna.set_samp_rate(120_000)
    wait_for("outside the SDR's band at 120000 samples a second")
    antenna.configure(lo_offset=25e3)
    wait_for("the warning about the LO offset has ended")
    assert freq.wait(since=1) == {"freq": 437.825e6}


def record_a_tone(folder, tone_at_hz, pointings, **options):
    """Records 10 s at 1000 samples a second. Returns the metadata's file and its captures."""
    samples = np.exp(2j * np.pi * np.cumsum(np.broadcast_to(tone_at_hz, 10_000)) / 1000)
    graph = Flowgraph()
    recorder = satpoint.pass_recorder(1000, folder, EPOCH, **options)
    graph.connect(blocks.vector_source_c(samples), recorder)
    still = {"az": 1.0, "el": 2.0, "visible": True, "range_rate_km_s": 0.0, "frequency": 145.9e6}
    for pointing in pointings:
        post(recorder, "pointing", **still, **pointing)
    graph.run()
    (file,) = folder.glob("*.sigmf-meta")
    return file, json.loads(file.read_text())["captures"]


def replayed(file):
    graph = gr.top_block()
    sink = blocks.vector_sink_c()
    graph.connect(satpoint.pass_replay(file), sink)
    graph.run()
    return sink.data()


@pytest.mark.parametrize(
    ("corrected", "inverted", "tone_at_hz", "centre_hz"),
    [
        (False, False, -200, 145_900_200),
        (False, True, -200, 145_899_800),
        (True, False, 0, 145.9e6),
    ],
)
def test_a_recording_names_its_true_centre_and_replays_at_0_hz(
    tmp_path, corrected, inverted, tone_at_hz, centre_hz
):
    pointing = {"time": EPOCH, "lo_offset_hz": 200.0, "inverted": inverted}
    file, captures = record_a_tone(tmp_path, tone_at_hz, [pointing], doppler_corrected=corrected)
    assert [each["core:frequency"] for each in captures] == [centre_hz]
    assert tone_hz(replayed(file), 1000) == approx(0, abs=0.01)


def test_an_offset_that_changes_in_mid_pass_is_replayed_as_a_step(tmp_path):
    pointings = [
        {"time": EPOCH + tenth / 10, "lo_offset_hz": 200.0 if tenth < 50 else -100.0}
        for tenth in range(100)
    ]
    file, _ = record_a_tone(tmp_path, np.repeat([-200, 100], 5000), pointings)
    samples = replayed(file)
    assert tone_hz(samples[:4900], 1000) == approx(0, abs=0.01)
    assert tone_hz(samples[5000:], 1000) == approx(0, abs=0.01)
