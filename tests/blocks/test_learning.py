# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import replace

import pmt
from gnuradio import satpoint

from benchmarks.learning_iq import HEARD, fly
from tests.support.doppler import HERE, passes
from tests.support.elements import POLAR
from tests.support.flowgraph import post


def test_packets_in_iq_put_the_timing_the_carrier_and_the_antenna_right(tmp_path):
    scene = replace(HEARD["with another satellite"][0], peak_deg=(40, 60), begins_s=-45)
    flown = fly(scene, 1, past_the_peak_s=10, doppler_log=tmp_path)
    assert flown.worst_hz < 200
    assert flown.timing_error_s < 2
    assert flown.antenna_deg < 2
    assert not flown.faults
    assert sorted(file.suffix for file in tmp_path.iterdir() if file.is_file()) == [".dat", ".json"]


def test_a_bad_strength_or_a_damaged_memory_stops_no_pointing(graph, tmp_path):
    (tmp_path / "learnt.json").write_text("{")
    station = satpoint.Station(HERE, passes(POLAR)[0][0] + 60)
    options = {"learn": True, "frequency": "437M", "doppler_log": tmp_path}
    tracker = satpoint.tracker(station, elements=POLAR.tle(), **options)
    pointing, status = graph.tap(tracker, "pointing"), graph.tap(tracker, "status")
    graph.start()
    status.wait(lambda each: "learnt.json is not used" in each["text"])
    post(tracker, "strength", offset_hz=float("nan"))
    status.wait(lambda each: "its offset_hz is not finite" in each["text"])
    post(tracker, "strength", pmt.to_pmt({"signals_hz": "many"}))
    status.wait(lambda each: "its signals are malformed" in each["text"])
    assert pointing.next()["carrier_offset_hz"] == 0
    graph.stop()
    assert (tmp_path / "learnt.json").read_text() == "{"
