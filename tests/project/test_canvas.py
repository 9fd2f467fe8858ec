# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks as they are dropped on GRC's canvas: what they find, show, refuse and follow."""

import pytest
import yaml
from gnuradio.satpoint.settings.station_file import default_file
from pytest import approx

from tests.support.editor import Canvas, block
from tests.support.elements import LOW, POLAR
from tests.support.flowgraph import Tap
from tests.support.grc import DEFINITIONS
from tests.support.processes import ROOT, wait_until

FILE = """version = 1
location = "-33.9,18.4"
[mount]
preset = "g5500"
az_range = "0:90"
floor = 10
beamwidth = 25
az_rate = 300
el_rate = 300
[tracking]
direction = "166,4"
frequency = "145.9M"
"""
STATION = block("home", "station", location="s.toml")
TRACKER, ROTATOR = block("tracker", "tracker"), block("mast", "hamlib_rotator")
WIRE = "tracker pointing mast pointing"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "s.toml").write_text(FILE)
    (tmp_path / "keps").write_text(LOW.tle() + POLAR.tle())
    return tmp_path


@pytest.fixture
def run(folder, monkeypatch):
    def start(canvas, *ports):
        monkeypatch.chdir(folder)
        graphs.append(graph := canvas.build())
        taps = [Tap() for _ in ports]
        for port, tap in zip(ports, taps, strict=True):
            name, port = port.split()
            graph.msg_connect(getattr(graph, name), port, tap, "in")
        graph.start()
        graph.taps = taps
        return graph, *taps

    graphs = []
    yield start
    for graph in graphs:
        graph.stop()
        graph.wait()


@pytest.mark.parametrize("field", [{}, {"station": ""}], ids=["dropped", "saved blank"])
def test_blocks_use_the_one_station_whatever_its_id(folder, run, field):
    canvas = Canvas(
        folder, STATION, TRACKER, block("mast", "hamlib_rotator", **field), wires=[WIRE]
    )
    assert canvas.label("tracker", "station") == "Station (33.90S 18.40E)"
    assert canvas.label("mast", "preset") == "Mount (az 0:90, el 10:170, beam 25°)"
    _, pointing, position = run(canvas, "tracker pointing", "mast position")
    assert pointing.wait()["frequency"] == 145.9e6
    position.wait(lambda p: p["mount_az"] > 80 or p["mount_el"] > 160)
    assert all(p["mount_az"] <= 90 and 10 <= p["mount_el"] <= 170 for p in position.all)


def test_a_dropped_doppler_correction_follows_the_trackers_downlink():
    parameters = DEFINITIONS["satpoint_doppler_correction"]["parameters"]
    assert next(each["default"] for each in parameters if each["id"] == "frequency") == "0"


def test_a_station_with_only_a_place_gives_the_example_target_from_there(folder, run):
    canvas = Canvas(folder, block("home", "station", location="0,25.9"), TRACKER)
    assert canvas.label("tracker", "kind") == "Target (GEO 25.9E)"
    _, pointing, status = run(canvas, "tracker pointing", "tracker status")
    assert pointing.wait()["el"] == approx(90, abs=0.01)
    assert "follows an example" in status.state("warning")["text"]


def test_with_no_station_they_run_as_an_example_and_say_so(folder, run):
    canvas = Canvas(folder, TRACKER, ROTATOR, wires=[WIRE])
    assert "example" in canvas.label("tracker", "station")
    _, status, position = run(canvas, "tracker status", "mast position")
    assert "no Station block" in status.state("warning")["text"]
    position.wait(lambda p: p["mount_az"] > 1)


def test_of_several_stations_a_block_must_be_told_which(folder):
    other = block("away", "station", location="JN58")
    assert Canvas(folder, STATION, other, TRACKER).errors == [
        "There are several Stations (away, home): put one's ID in the Station field."
    ]
    saved = block("mast", "hamlib_rotator", station="")
    assert not Canvas(folder, STATION, other, block("t", "tracker", station="away"), saved).errors


def test_a_saved_greenwich_is_kept_and_pointed_out(folder, run):
    saved = block("tracker", "tracker", station='"51.48N 0.00E"', kind="geo", geo="0")
    _, status, pointing = run(Canvas(folder, STATION, saved), "tracker status", "tracker pointing")
    assert "place and limits of home are not used" in status.state("warning")["text"]
    assert pointing.wait()["az"] == approx(180)


@pytest.mark.parametrize(
    ("kind", "parameters", "words"),
    [
        ("tracker", {"kind": "sat"}, "Satellite 'ISS' needs elements: a file, a folder, a URL"),
        ("tracker", {"kind": "sat", "elements": "kepz"}, "Cannot read kepz"),
        ("tracker", {"kind": "sat", "elements": "keps", "sat": "TS-9"}, "did you mean TS-1"),
        ("tracker", {"kind": "geo", "geo": "25.9X"}, "25.9X"),
        ("tracker", {"mask": "hills.csv"}, "no horizon mask file"),
        ("tracker", {"rate": "0"}, "must be above 0"),
        ("tracker", {"recording_rate": "8000"}, "start time"),
        ("hamlib_rotator", {"az_range": "360:0"}, "zimuth range"),
        ("hamlib_rotator", {"pointing_model": "gone.toml"}, "Cannot read gone.toml"),
        ("antenna_controller", {"samp_rate": "1e5", "target": "ISS"}, "needs elements"),
        ("platform_source", {"kind": "log", "file": "gone"}, "log file was not found"),
    ],
)
def test_a_mistake_is_told_in_a_sentence_before_the_run(folder, kind, parameters, words):
    errors = Canvas(folder, STATION, block("it", kind, **parameters)).errors
    (error,) = (each for each in errors if "not connected" not in each)
    assert words in error and "satpoint." not in error and "Assertion" not in error


@pytest.mark.parametrize(
    ("location", "words"), [("120,45", "swapped"), ("t.toml", "no station file")]
)
def test_a_stations_mistake_is_told_once(folder, location, words):
    station, tracker = (
        block("home", "station", location=location),
        block("t", "tracker", station="home"),
    )
    (error,) = Canvas(folder, station, tracker, ROTATOR).errors
    assert words in error


def test_checking_downloads_nothing(folder, server):
    canvas = Canvas(folder, STATION, block("t", "tracker", kind="sat", elements=server.url))
    assert (canvas.errors, canvas.label("t", "kind"), server.paths) == (
        [],
        "Target (ISS, 145.9 MHz)",
        [],
    )


@pytest.mark.parametrize("where", ["home", "antenna"])
def test_offsets_beamwidth_and_the_switch_follow_variables(folder, run, where):
    values = {"az_offset": "0", "beamwidth": "20", "seek": "True"}
    fields = {where: {"az_offset": "az_offset", "beamwidth": "beamwidth"}}
    canvas = Canvas(
        folder,
        *(block(name, "variable", value=value) for name, value in values.items()),
        block("home", "station", location="s.toml", az_range="0:360", **fields.get("home", {})),
        block(
            "antenna",
            "antenna_controller",
            samp_rate="8000",
            seek="seek",
            **fields.get("antenna", {}),
        ),
        block("sdr", "link_simulator", samp_rate="8000"),
        block("tracker", "tracker"),
        wires=["sdr 0 antenna 0", "tracker pointing sdr pointing"],
    )
    graph, console = run(canvas, "antenna console")
    graph.set_seek(False)
    console.wait(lambda m: m.get("enabled") is False)
    graph.set_az_offset(-6)
    graph.set_beamwidth(8)
    console.wait(lambda m: m.get("beamwidth") == 8 and m["mount_az"] == approx(160, abs=1))
    console.wait(lambda _: graph.antenna.seeker.beamwidth == 8)


def test_the_released_real_station_keeps_to_its_station_files_limits(folder):
    saved = yaml.safe_load((ROOT / "tests/project/released/real_station.grc").read_text())
    next(b for b in saved["blocks"] if b["name"] == "station")["parameters"]["location"] = "s.toml"
    canvas = Canvas(folder, saved=saved)
    assert not canvas.errors
    assert canvas.label("rotator", "preset") == "Mount (az 0:90, el 10:170, beam 30°)"


def test_the_real_station_is_small_and_shows_the_users_own_file(folder):
    saved = yaml.safe_load((ROOT / "examples/real_station.grc").read_text())
    assert len(saved["blocks"]) < 8
    assert "example" in Canvas(folder, saved=saved).label("antenna", "station")
    default_file().parent.mkdir(parents=True)
    default_file().write_text(FILE + '[rotator]\naddress = "127.0.0.1:1"\n')
    assert Canvas(folder, saved=saved).label("antenna", "link") == "Rotator (127.0.0.1:1)"


def test_every_choice_in_every_drop_down_builds(folder, monkeypatch):
    (folder / "log.csv").write_text("time,heading\n0,1\n")
    (folder / "s.toml").write_text('version = 1\nlocation = "JN58"\n[tracking]\ngeo = 10\n')
    hostile = "x'); raise SystemExit('${1}\" \\"
    common = {
        "tracker": {
            "elements": " ".join(LOW.tle().split("\n")),
            "sat": "TS-1",
            "satellites": "[70001]",
            "ground_track": "2026-01-01T00:00,0,0,500 / 2026-01-01T00:10,30,10,500",
        },
        "hamlib_rotator": {"station": repr("s.toml"), "device": hostile},
        "platform_source": {"file": "log.csv"},
        "hamlib_rig": {"device": hostile},
        "antenna_controller": {"samp_rate": "8000"},
    }
    choices = [
        (kind, {**values, parameter["id"]: option})
        for kind, values in common.items()
        for parameter in DEFINITIONS[f"satpoint_{kind}"]["parameters"]
        for option in (parameter["options"] if parameter["dtype"] == "enum" else ())
    ]
    blocks = [block(f"b{index}", kind, **values) for index, (kind, values) in enumerate(choices)]
    wires = [f"sdr 0 {each['name']} 0" for each in blocks if "antenna" in each["id"]]
    monkeypatch.chdir(folder)
    graph = Canvas(
        folder, STATION, block("sdr", "blocks_null_source"), *blocks, wires=wires
    ).build()
    assert all(hasattr(graph, each["name"]) for each in blocks)


def test_a_masks_azimuth_may_count_from_south(folder, monkeypatch):
    mask = {"mask": "0:40 180:5", "mask_azimuth_from": '"south-west"'}
    monkeypatch.chdir(folder)
    graph = Canvas(folder, block("home", "station", location="s.toml", **mask), TRACKER).build()
    assert graph.home.settings.sky.horizon.points == ((180, 40), (360, 5))


def test_stock_blocks_carry_freq_to_a_source_that_ignores_messages(folder, run):
    canvas = Canvas(
        folder,
        STATION,
        TRACKER,
        block("centre", "variable", value="0"),
        block("pair", "pdu_pdu_lambda", metadict="Raw Message", fn="pmt.car"),
        block("setter", "blocks_msgpair_to_var", target="centre"),
        wires=["tracker freq pair pdu", "pair pdu setter inpair"],
    )
    (graph,) = run(canvas)
    assert wait_until(graph.get_centre) == 145.9e6
