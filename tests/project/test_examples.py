# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples, through the real grcc, and run as it generates them."""

import time
from dataclasses import replace

import numpy as np
import pytest
import yaml
from gnuradio import blocks, gr
from gnuradio.satpoint import pass_replay

from benchmarks.frames import count_frames
from tests.support.elements import EPOCH, LOW
from tests.support.emulators import SmallServer
from tests.support.grc import DEFINITIONS, THROTTLE, Running, grcc
from tests.support.processes import ROOT, satpoint, wait_until

EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))


@pytest.fixture
def run_example(processes, tmp_path):
    def start(name):
        assert (result := grcc(tmp_path, ROOT / "examples" / f"{name}.grc"))[0], result[1]
        started.append(Running(processes, tmp_path, name))
        return started[0].log

    started = []
    yield start
    started[0].stop()


def test_geostationary_dish_locks(run_example):
    log = run_example("geostationary_dish")
    wait_until(lambda: "seeker: on the peak" in log(), 90)


def test_low_orbit_pass_recovers_the_message(run_example):
    log = run_example("low_orbit_pass")
    wait_until(lambda: log().count("Hello from orbit") > 5, 60)


def test_vehicle_tracks(run_example):
    log = run_example("vehicle")
    wait_until(lambda: "tracker: tracking GEO" in log() and "following the target" in log())


def test_scheduled_recorder_writes_a_file_for_each_pass(run_example, tmp_path):
    log = run_example("scheduled_recorder")
    wait_until(lambda: "recorder: saved" in log(), 120)
    first = min((tmp_path / "passes").glob("*.sigmf-data"))
    assert first.stem == "20260601T120159Z_circular-420-km"
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(pass_replay(first), blocks.skiphead(8, 800_000), blocks.head(8, 800), sink)
    graph.run()
    assert first.stat().st_size / 8 / 8000 == pytest.approx(660, abs=60)
    assert np.abs(np.fft.fft(sink.data())).argmax() == 0  # no Doppler is left


def test_correction_and_peak_seeking_each_bring_more_frames(tmp_path):
    neither, corrected = count_frames(tmp_path, seek=False, length_s=330)  # the rising half
    _, both = count_frames(tmp_path, seek=True, length_s=330)
    assert corrected > max(4 * neither, 20) and both > 1.25 * corrected


def test_the_first_pass_is_init_open_and_run(tmp_path, processes, server, monkeypatch):
    """As shipped, but for the radio, which a stock noise source stands in for."""
    monkeypatch.setenv("SATPOINT_CELESTRAK_URL", server.url)
    today = time.strftime("%Y-%m-%d", time.gmtime()), time.strftime("%Y-%m-%d", time.gmtime(EPOCH))
    server.answer = (200, replace(LOW, name="ISS").formats()["kvn"].replace(today[1], today[0]), 0)
    mast = SmallServer().plug_in()
    limits = ("--az-range", "20:90", "--floor", 10)
    assert satpoint("init", "--station", "48,11", "--rotator", mast.address, *limits).status == 0
    example = yaml.safe_load((ROOT / "examples" / "real_station.grc").read_text())
    sdr = next(each for each in example["blocks"] if each["name"] == "sdr")
    sdr.update(id=THROTTLE, parameters={"samples_per_second": "8000"})
    example["blocks"].append(
        {**sdr, "name": "noise", "id": "analog_noise_source_x", "parameters": {}}
    )
    example["connections"].remove(["antenna", "freq", "sdr", "cmd"])
    example["connections"].append(["noise", "0", "sdr", "0"])
    (tmp_path / "mine.grc").write_text(yaml.dump(example))
    assert (result := grcc(tmp_path, tmp_path / "mine.grc"))[0], result[1]
    running = Running(processes, tmp_path, "real_station")
    running.wait_for("tracker: ISS")
    wait_until(lambda: mast.moves)
    running.stop()
    mast.unplug()
    assert all(20 <= az <= 90 and el >= 10 for az, el in mast.moves) and mast.log[-1] == "stop"
    assert server.paths == ["/keps?GROUP=amateur&FORMAT=csv"]


def test_examples_use_only_parameters_that_exist():
    for block in (b for file in EXAMPLES for b in yaml.safe_load(file.read_text())["blocks"]):
        if definition := DEFINITIONS.get(block["id"]):
            assert set(block["parameters"]) <= {
                "comment",
                *(p["id"] for p in definition["parameters"]),
            }


def test_every_block_has_help_and_the_one_category():
    assert len(DEFINITIONS) == 16
    for definition in DEFINITIONS.values():
        assert definition["category"] == "[Satpoint]"
        ports = [
            p["id"] for side in ("inputs", "outputs") for p in definition.get(side, []) if "id" in p
        ]
        assert all(port in definition["documentation"] for port in ports), definition["id"]
