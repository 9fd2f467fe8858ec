# SPDX-License-Identifier: GPL-3.0-or-later
import threading
import time
from dataclasses import replace

import numpy as np
import pmt
import pytest
from gnuradio import blocks, filter, gr, satpoint
from gnuradio.satpoint.tracking.core import Tracking
from pytest import approx

from tests.support.elements import EPOCH, LOW, POLAR
from tests.support.flowgraph import post
from tests.support.processes import wait_until

PLACE, PASS = "48,11", {"plane": "420,3,90", "epoch": EPOCH}
KEYS = {
    "time",
    "az",
    "el",
    "az_rate",
    "el_rate",
    "range_km",
    "range_rate_km_s",
    "skew",
    "visible",
    "target",
}


def test_a_tracker_and_a_rotator_run_as_they_are(graph):
    tracker, rotator = satpoint.tracker(), satpoint.hamlib_rotator()
    graph.wire("pointing", tracker, rotator)
    pointing, position = graph.tap(tracker, "pointing"), graph.tap(rotator, "position")
    graph.start()
    position.wait(lambda p: p["mount_az"] > 3)
    assert pointing.all[0].keys() >= KEYS
    assert pmt.is_null(pmt.cdr(pointing.raw[0]))


def waiting():
    return Tracking(satpoint.Station(PLACE, EPOCH - 900), PASS, None, lambda _: None)


def test_it_idles_until_a_minute_before_the_rise(graph):
    rise = waiting().at(EPOCH - 900).figures["aos"]
    tracker = satpoint.tracker(PLACE, start_time=rise - 61.2, idle_rate=2, **PASS)
    pointing = graph.tap(tracker, "pointing")
    graph.start()
    pointing.wait(lambda each: each["time"] > rise - 59.7)
    gaps_s = np.diff([each["time"] for each in pointing.all])
    assert gaps_s[0] >= 0.499 and min(gaps_s) == approx(0.1, abs=1e-3)


def test_a_vehicle_is_never_idle():
    tracking = waiting()
    assert tracking.at(EPOCH - 900).pointing.idle_s > 500
    tracking.platform.update({"time": EPOCH - 900, "heading": 10.0}, EPOCH - 900)
    assert tracking.at(EPOCH - 900).pointing.idle_s == 0


def test_a_rehearsal_announces_rise_and_set_and_keeps_one_clock(graph):
    tracker = satpoint.tracker(satpoint.Station(PLACE, EPOCH - 400, 200), **PASS)
    rotator = satpoint.hamlib_rotator()
    graph.wire("pointing", tracker, rotator)
    status, gate, position = (
        graph.tap(tracker, "status"),
        graph.tap(tracker, "gate"),
        graph.tap(rotator, "position"),
    )
    graph.start()
    wait_until(lambda: len(status.all) >= 4 and len(gate.all) >= 3)
    assert [each["state"] for each in status.all[:4]] == ["waiting", "rise", "tracking", "set"]
    assert gate.all[:3] == [False, True, False]
    assert position.wait(lambda p: EPOCH <= p["time"] < EPOCH + 300)["el"] > 20


def test_commands_and_callbacks_switch_the_target(graph):
    tracker = satpoint.tracker(
        PLACE, elements=LOW.tle() + POLAR.tle(), sat="TS-1", start_time=EPOCH
    )
    pointing, status = graph.tap(tracker, "pointing"), graph.tap(tracker, "status")
    graph.start()
    for command, name in (
        ({"target": "po-7"}, POLAR.name),
        ({"target": "moon"}, "Moon"),
        ({"geo": 10}, "GEO 10E"),
        ({"command": "resume"}, LOW.name),
    ):
        post(tracker, "command", **command)
        pointing.next(lambda p, name=name: p["target"] == name)
    post(tracker, "command", target="TS-9")
    assert "did you mean" in status.state("error")["text"]
    tracker.configure(sat=70002, frequency=145e6)
    assert pointing.next(lambda p: p["target"] == POLAR.name)["frequency"] == 145e6


def test_a_changed_file_is_reloaded_and_a_spoilt_one_is_not(graph, tmp_path):
    keps = tmp_path / "keps"
    keps.write_text(LOW.tle())
    tracker = satpoint.tracker(PLACE, elements=keps, start_time=EPOCH)
    pointing, status = graph.tap(tracker, "pointing"), graph.tap(tracker, "status")
    graph.start()
    keps.write_text("<html>oops</html>")
    assert "keeping the old elements" in status.state("warning")["text"]
    assert pointing.next()["target"] == LOW.name
    keps.write_text(replace(LOW, name="RENAMED").tle())
    pointing.next(lambda p: p["target"] == "RENAMED")


def test_freq_retunes_a_stock_block(graph):
    tracker = satpoint.tracker(
        PLACE, start_time=EPOCH - 200, frequency="437.8M", converter="437.8M", **PASS
    )
    xlating = filter.freq_xlating_fir_filter_ccf(1, [1.0], 0, 48000)
    throttle = blocks.throttle(gr.sizeof_gr_complex, 48000)
    graph.connect(blocks.null_source(8), throttle, xlating, blocks.null_sink(8))
    graph.wire("freq", tracker, xlating)
    graph.start()
    assert wait_until(lambda: xlating.center_freq()) == approx(9900, abs=400)


def test_a_recording_is_corrected_at_full_speed_and_ends(graph):
    rate, start = 20_000, EPOCH - 60
    core = Tracking(satpoint.Station(PLACE, start), PASS, None, lambda _: None)
    knots = np.arange(0, 120.1, 0.05)
    rates = [core.at(start + second).figures["range_rate_km_s"] for second in knots]
    shift_hz = -437e6 / 299792.458 * np.interp((np.arange(120 * rate) + 0.5) / rate, knots, rates)
    source = blocks.vector_source_c(np.exp(2j * np.pi * np.cumsum(shift_hz) / rate))
    tracker = satpoint.tracker(PLACE, start_time=start, recording_rate=rate, **PASS)
    correction, sink = (
        satpoint.doppler_correction(rate, 437e6, start_time=start),
        blocks.vector_sink_c(),
    )
    graph.connect(source, correction, sink)
    graph.connect(source, tracker)
    graph.wire("pointing", tracker, correction)
    graph.run()
    out = np.array(sink.data())
    assert len(out) == len(shift_hz)
    assert np.abs(np.angle(out[200::200] / out[:-200:200])).max() * rate / 200 / (2 * np.pi) < 0.2


def test_the_platform_turns_the_mount_and_stale_attitude_holds_it(graph):
    tracker = satpoint.tracker(PLACE, direction="120,30", stale_after=1.0)
    rotator = satpoint.hamlib_rotator(az_rate=200, el_rate=200)
    graph.wire("pointing", tracker, rotator)
    position, status = graph.tap(rotator, "position"), graph.tap(rotator, "status")
    graph.start()
    wait_until(
        lambda: (
            post(tracker, "platform", heading=90)
            or [p for p in position.all if p["mount_az"] == 30 and p["el"] == 30]
        )
    )
    status.state("holding")


@pytest.mark.parametrize("step_s", [-86400, 86400])
def test_a_step_of_the_system_clock_hangs_nothing(graph, monkeypatch, step_s):
    tracker, rotator = satpoint.tracker(PLACE, geo=10), satpoint.hamlib_rotator()
    graph.wire("pointing", tracker, rotator)
    position, status = graph.tap(rotator, "position"), graph.tap(rotator, "status")
    graph.start()
    before, true_time = position.wait(lambda p: p["mount_az"] > 1), time.time
    monkeypatch.setattr(time, "time", lambda: true_time() + step_s)
    after = position.wait(lambda p: abs(p["time"] - time.time()) < 100)
    position.next(lambda p: p["mount_az"] > after["mount_az"] + 2)
    assert after["mount_az"] - before["mount_az"] < 90  # the motors did not jump a day
    assert not status.faults


def test_stopping_and_starting_again_leaves_no_threads(graph):
    tracker, rotator = satpoint.tracker(PLACE, geo=10), satpoint.hamlib_rotator()
    graph.wire("pointing", tracker, rotator)
    position = graph.tap(rotator, "position")
    for _ in range(3):
        graph.start()
        graph.lock()
        graph.unlock()
        position.wait_for_more(2)
        graph.stop()
    wait_until(lambda: not [t for t in threading.enumerate() if t.name.startswith("satpoint")])


def test_a_misspelt_option_is_an_error():
    with pytest.raises(satpoint.InputError, match="did you mean elements"):
        satpoint.tracker(PLACE, elemnts="x")
