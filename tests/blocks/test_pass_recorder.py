# SPDX-License-Identifier: GPL-3.0-or-later
import json
import resource
import sys
import threading
from dataclasses import replace

import numpy as np
import pmt
import pytest
import sigmf
from gnuradio import blocks, gr, satpoint
from gnuradio.satpoint.orbits.elements.source import ElementSource
from gnuradio.satpoint.recording import pass_file, writer
from pytest import approx

from tests.support.elements import EPOCH, LOW
from tests.support.flowgraph import Flowgraph, post
from tests.support.processes import wait_until
from tests.support.streams import Feed, rate_tag

RATE = 100
UP = {"az": 1.0, "el": 2.0, "visible": True}


def opened(folder):
    files = [sigmf.fromfile(str(file)) for file in sorted(folder.glob("*.sigmf-meta"))]
    for each in files:
        each.validate()
    return files


def record(folder, pointings, seconds=100, tags=(), **options):
    """Each sample is its own number."""
    graph, recorder = Flowgraph(), satpoint.pass_recorder(RATE, folder, EPOCH, **options)
    graph.connect(blocks.vector_source_c(np.arange(seconds * RATE), tags=tags), recorder)
    for each in pointings:
        dated = {key: EPOCH + each[key] for key in ("time", "aos", "los") if key in each}
        post(recorder, "pointing", **{**UP, **each, **dated})
    graph.run()
    return [(int(s[0].real), len(s)) for s in (each.read_samples() for each in opened(folder))]


@pytest.mark.parametrize(
    ("pointings", "expected"),
    [
        ([{"time": 0, "visible": False, "aos": 10.005, "los": 20.5}], [(1001, 1049)]),
        ([{"time": 5}, {"time": 7, "visible": False}, {"time": 9}], [(500, 200), (900, 9100)]),
        (  # a switch of target in mid-pass
            [
                {"time": 1, "aos": 1, "los": 90, "target": "A"},
                {"time": 30, "aos": 2, "los": 50, "target": "B"},
            ],
            [(100, 2900), (3000, 2000)],
        ),
        (  # new elements move the rise, and another pass is called off
            [
                {"time": 0, "visible": False, "aos": 10, "los": 20},
                {"time": 1, "visible": False, "aos": 12, "los": 22},
                {"time": 22, "visible": False, "aos": 40, "los": 50},
                {"time": 30, "visible": False},
            ],
            [(1200, 1000)],
        ),
    ],
)
def test_each_pass_is_cut_at_its_samples_of_rise_and_set(tmp_path, pointings, expected):
    assert record(tmp_path, pointings) == expected


def test_a_second_run_overwrites_nothing_and_a_name_stays_in_the_folder(tmp_path):
    for seconds in (5, 7):
        lengths = record(tmp_path, [{"time": 0, "target": "../../x y"}], seconds)
    assert sorted(lengths) == [(0, 500), (0, 700)]
    assert {file.stem for file in tmp_path.iterdir()} == {
        "20260427T060000Z_x-y",
        "20260427T060000Z_x-y-2",
    }


def test_lost_samples_begin_a_capture_with_its_own_date(tmp_path):
    value = pmt.make_tuple(pmt.from_uint64(int(EPOCH) + 30), pmt.from_double(0.25))
    tag = gr.tag_utils.python_to_tag((1000, pmt.intern("rx_time"), value, pmt.PMT_F))
    assert record(tmp_path, [{"time": 0, "los": 40}], tags=[tag]) == [(0, 1975)]
    captures = [
        (c["core:sample_start"], c["core:datetime"]) for c in opened(tmp_path)[0].get_captures()
    ]
    assert captures == [(0, "2026-04-27T06:00:00.000000Z"), (1000, "2026-04-27T06:00:30.250000Z")]


@pytest.mark.parametrize(("datatype", "form"), [("cf32_le", "tle"), ("ci16_le", "json")])
def test_a_recording_describes_itself_and_replays_with_doppler_out(tmp_path, datatype, form):
    elements = LOW.tle() if form == "tle" else LOW.formats()["json"]
    options = {"elements": elements, "frequency": "29.5M"}
    core = satpoint.Tracking(satpoint.Station("48,11,500", EPOCH), options, None, lambda _: None)
    rate, start = 2000, core.at(EPOCH).figures["aos"] + 280
    knots = np.arange(0, 60.1, 0.1)
    rates = [core.at(start + second).figures["range_rate_km_s"] for second in knots]
    shift_hz = -29.5e6 / 299792.458 * np.interp((np.arange(60 * rate) + 0.5) / rate, knots, rates)
    source = blocks.vector_source_c(0.5 * np.exp(2j * np.pi * np.cumsum(shift_hz) / rate))
    tracker = satpoint.tracker(
        "48,11,500", start_time=start, recording_rate=rate, rate=1, **options
    )
    graph, recorder = Flowgraph(), satpoint.pass_recorder(rate, tmp_path, start, datatype)
    graph.connect(source, recorder)
    graph.connect(source, tracker)
    graph.wire("pointing", tracker, recorder)
    graph.run()

    (file,) = opened(tmp_path)
    said = file.get_global_info()
    assert (said["core:datatype"], said["core:sample_rate"], said["satpoint:target"]) == (
        datatype,
        rate,
        LOW.name,
    )
    assert said["core:geolocation"]["coordinates"] == [11, 48, 500]
    assert file.get_captures()[0]["core:frequency"] == 29.5e6
    kept, given = (
        ElementSource(e).catalogue.select(LOW.number)[0]
        for e in (said["satpoint:elements"], elements)
    )
    assert replace(kept, epoch=given.epoch) == given and kept.epoch == approx(given.epoch, abs=1e-5)

    graph, sink = Flowgraph(), blocks.vector_sink_c()
    graph.connect(satpoint.pass_replay(file.data_file), sink)
    graph.run()
    out = np.array(sink.data())
    assert np.abs(out) == approx(np.full(60 * rate, 0.5), abs=1e-3) and np.ptp(shift_hz) > 100
    assert np.abs(np.angle(out[100::100] / out[:-100:100])).max() * rate / 100 / (2 * np.pi) < 0.5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"core:datatype": "ru8"}, "datatype"),
        ({"core:extensions": [{"name": "satpoint", "version": "2.0.0"}]}, "upgrade"),
    ],
)
def test_a_recording_that_cannot_be_played_is_named_for_why(tmp_path, change, cause):
    record(tmp_path, [{"time": 0}], 1)
    (meta,) = tmp_path.glob("*-meta")
    document = json.loads(meta.read_text())
    document["global"].update(change)
    meta.write_text(json.dumps(document))
    with pytest.raises(satpoint.InputError, match=cause):
        satpoint.pass_replay(meta)


def test_a_disk_that_hangs_gives_one_status_and_holds_up_no_sample(graph, tmp_path, monkeypatch):
    freed, append = threading.Event(), pass_file.PassFile.append
    monkeypatch.setattr(writer, "MOST_WAITING_BYTES", 100_000)
    monkeypatch.setattr(
        pass_file.PassFile, "append", lambda *given: freed.wait() and append(*given)
    )
    recorder = satpoint.pass_recorder(1e6, tmp_path, EPOCH)
    graph.connect(blocks.null_source(8), blocks.throttle(8, 2e6), recorder)
    status = graph.tap(recorder, "status")
    post(recorder, "pointing", time=EPOCH, **UP)
    graph.start()
    wait_until(lambda: recorder.nitems_read(0) > 500_000)
    freed.set()
    (data,) = tmp_path.glob("*-data")
    wait_until(lambda: data.stat().st_size > 1_000_000)
    graph.stop()
    assert [each["text"] for each in status.faults] == [
        "the disk is too slow, so the recording has gaps"
    ]
    assert len(opened(tmp_path)[0].get_captures()) > 1


LIVE = """
import sys
from gnuradio import blocks, gr, satpoint
graph, recorder = gr.top_block(), satpoint.pass_recorder(1e5, sys.argv[1])
graph.connect(blocks.null_source(8), blocks.throttle(8, 1e5), recorder)
graph.msg_connect(satpoint.tracker("48,11", geo=10), "pointing", recorder, "pointing")
graph.run()
"""


@pytest.mark.parametrize("room_bytes", [10**9, 200_003], ids=["killed", "full"])
def test_a_killed_process_or_a_full_disk_leaves_a_readable_recording(
    processes, tmp_path, room_bytes
):
    log, folder = tmp_path / "log", tmp_path / "passes"
    with open(log, "w") as said:
        process = processes.start(sys.executable, "-c", LIVE, folder, stderr=said)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (room_bytes, room_bytes))
    wait_until(
        lambda: (
            "too large" in log.read_text()
            or any(f.stat().st_size > 4e5 for f in folder.glob("*-data"))
        )
    )
    assert process.poll() is None
    process.kill()
    process.wait()
    assert len(opened(folder)[0].read_samples()) > 10_000
    assert log.read_text().count("too large") == (room_bytes < 1e6)


def test_a_lock_and_an_unlock_do_not_turn_the_clock_back(graph, tmp_path):
    recorder, source = satpoint.pass_recorder(RATE, tmp_path, EPOCH), blocks.null_source(8)
    graph.connect(source, blocks.throttle(8, 40_000), recorder)
    status = graph.tap(recorder, "status")
    post(recorder, "pointing", time=EPOCH, los=EPOCH + 600, **UP)
    graph.start()
    status.state("recording")
    graph.lock()
    graph.unlock()
    status.state("saved")
    (file,) = opened(tmp_path)
    assert (file.sample_count, len(file.get_captures())) == (600 * RATE, 1)


def test_a_replay_has_the_recorders_own_frequency_over_the_trackers(tmp_path):
    pointings = [{"time": time, "frequency": 437e6, "range_rate_km_s": 5.0} for time in (0, 1)]
    record(tmp_path, pointings, seconds=2, frequency=145e6)
    (file,) = opened(tmp_path)
    graph, sink = Flowgraph(), blocks.vector_sink_c()
    graph.connect(satpoint.pass_replay(file.data_file), sink)
    graph.run()
    turn = np.angle(sink.data()[51] / sink.data()[50])
    assert turn == approx(np.angle(np.exp(2j * np.pi * 145e6 * 5 / 299792.458 / RATE)), abs=0.01)


def test_a_replay_takes_out_the_carrier_offset_as_it_was_live(tmp_path):
    times = np.arange(0, 20.1, 0.1)
    offsets_hz = np.interp(times, [0, 5, 5.1, 12, 20], [0, 0, 30, 30, -10])
    pointings = [
        {"time": time, "frequency": 437e6, "range_rate_km_s": 0.0, "carrier_offset_hz": hz}
        for time, hz in zip(times.tolist(), offsets_hz.tolist(), strict=True)
    ]
    record(tmp_path, pointings, seconds=20)
    (file,) = opened(tmp_path)
    graph, sink = Flowgraph(), blocks.vector_sink_c()
    graph.connect(satpoint.pass_replay(file.data_file), sink)
    graph.run()
    out = np.array(sink.data())[1:]
    found_hz = np.angle(out[1:] / out[:-1]) * RATE / (2 * np.pi)
    assert found_hz == approx(-np.interp(np.arange(1.5, 1999) / RATE, times, offsets_hz), abs=0.51)
    assert len(file.get_global_info()["satpoint:pointing"]) < 10


def test_a_changed_rate_begins_a_new_recording(graph, tmp_path):
    feed, recorder = Feed(), satpoint.pass_recorder(RATE, tmp_path, EPOCH)
    graph.connect(feed, recorder)
    status = graph.tap(recorder, "status")
    post(recorder, "pointing", time=EPOCH, los=EPOCH + 30, **UP)
    graph.start()
    feed.send(1000, recorder, rate_tag(0, 50 * RATE))
    recorder.set_samp_rate(-1)
    feed.send(500, recorder, rate_tag(0, 25 * RATE))
    recorder.set_samp_rate(200)
    feed.send(3000, recorder)
    wait_until(lambda: sum(each["state"] == "saved" for each in status.all) == 3)
    assert [
        (
            each.get_global_field("core:sample_rate"),
            each.sample_count,
            each.get_captures()[0]["core:datetime"][17:],
        )
        for each in opened(tmp_path)
    ] == [(100, 1000, "00.000000Z"), (50, 500, "10.000000Z"), (200, 2000, "20.000000Z")]
    assert len(status.faults) == 1
