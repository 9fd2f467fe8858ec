# SPDX-License-Identifier: GPL-3.0-or-later
"""The loop through real IQ and the real blocks."""

import numpy as np
from gnuradio import blocks, satpoint
from gnuradio.satpoint.mount.calibration_log import read_observations
from gnuradio.satpoint.mount.pointing_model import PointingModel, write_model
from pytest import approx

from tests.support.elements import EPOCH
from tests.support.flowgraph import post
from tests.support.processes import wait_until


def close_the_loop(graph, tracker, rotator, **seeking):
    seeker, meter = (
        satpoint.peak_seeker(3, **seeking),
        satpoint.signal_strength(8000, bandwidth=1000),
    )
    simulator = satpoint.link_simulator(8000, beamwidth=3, snr_db=11, az_error=1.2, el_error=-0.9)
    graph.connect(simulator, meter)
    graph.wire("pointing", tracker, seeker, simulator)
    graph.wire("pointing", seeker, rotator)
    graph.wire("position", rotator, seeker, simulator)
    graph.wire("strength", meter, seeker)
    taps = graph.tap(seeker, "status"), graph.tap(meter, "strength")
    graph.start()
    return seeker, *taps


def test_a_misaligned_dish_peaks_logs_and_obeys_commands(graph, tmp_path):
    tracker = satpoint.tracker("48,11", direction="30,20", start_time=EPOCH, speed=8, rate=5)
    log = tmp_path / "peaks.csv"
    seeker, status, strength = close_the_loop(
        graph, tracker, satpoint.hamlib_rotator(), log_file=log
    )
    wait_until(lambda: log.exists() and log.read_text().count("\n") > 5, 90)
    assert np.mean([each["snr_db"] for each in strength.all[-30:]]) == approx(20, abs=0.3)
    peak = read_observations(str(log))[-1]
    assert (peak.az, peak.el, peak.mount_az, peak.mount_el) == approx((30, 20, 28.8, 20.9), abs=0.2)
    post(seeker, "command", "off")
    assert status.next(lambda each: each["state"] == "idle")["text"] == "turned off"
    strength.next(lambda each: each["snr_db"] < 17.8)
    post(seeker, "command", "on")
    status.next(lambda each: each["state"] == "locked")


def test_a_saved_model_points_it_with_the_seeker_off(graph, tmp_path):
    write_model(tmp_path / "model.toml", PointingModel(-1.2, 0.9), {})
    tracker = satpoint.tracker("48,11", direction="30,20", start_time=EPOCH, speed=8)
    rotator = satpoint.hamlib_rotator(pointing_model=tmp_path / "model.toml")
    position = graph.tap(rotator, "position")
    close_the_loop(graph, tracker, rotator, enabled=False)
    found = position.wait(lambda p: (p["mount_az"], p["mount_el"]) == (28.8, 20.9))
    assert (found["az"], found["el"]) == approx((30, 20))


def test_seeking_takes_up_a_heading_error_on_a_rocking_car(graph):
    station = satpoint.Station("48,11", EPOCH, 2)
    tracker = satpoint.tracker(station, direction="100,30", rate=50)
    graph.wire("platform", satpoint.platform_source("simulated", station), tracker)
    rotator = satpoint.hamlib_rotator(
        az_range="-180:540", az_rate=60, el_rate=60, delay=0.1, beamwidth=3
    )
    _, status, _ = close_the_loop(graph, tracker, rotator)
    status.wait(
        lambda each: each["state"] == "locked" and abs(each["offset_cross"] + 1.04) < 0.4, 0, 120
    )


def test_the_simulator_follows_range_beam_and_doppler(graph):
    simulator, sink = (
        satpoint.link_simulator(8000, 1e8, beamwidth=4, snr_db=40),
        blocks.vector_sink_c(),
    )
    graph.connect(simulator, sink)
    graph.start()
    for second, range_km, el in ((0, 1000, 30), (1, 1000, 30), (2, 2000, 32), (3, 2000, 32)):
        post(simulator, "position", time=EPOCH + second, az=10, el=el)
        post(
            simulator,
            "pointing",
            time=EPOCH + second,
            az=10,
            el=30,
            range_km=range_km,
            range_rate_km_s=3.0,
        )
        wait_until(lambda second=second: len(sink.data()) >= max(8000 * second - 1, 1))
    out = np.array(sink.data())
    near, far = (10 * np.log10(np.mean(np.abs(out[a : a + 2000]) ** 2)) for a in (0, 21000))
    assert (near, far) == approx((0, -9.03), abs=0.1)
    assert np.angle(np.mean(out[1:2000] / out[:1999])) * 8000 / (2 * np.pi) == approx(
        -1000.7, abs=1
    )
