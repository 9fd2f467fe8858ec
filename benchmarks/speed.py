# SPDX-License-Identifier: GPL-3.0-or-later
"""Speed goals, each a ratio within this one run. The passes need the files in ../shared/data."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path

import numpy as np
import pmt
from gnuradio import analog, blocks, filter, gr, satpoint
from gnuradio.satpoint.geometry.angles import Array

from benchmarks.report import print_table
from benchmarks.signals import Scene
from benchmarks.skies import EPOCH
from benchmarks.vehicles import DATA
from tests.support.doppler import a_pass
from tests.support.elements import POLAR
from tests.support.processes import Processes, children

Row = tuple[str, str, str]

_SAMPLES, _RATE = 300_000_000, 2e6
_STATION = ("--station", "56.85,53.2")
_SKYFIELD = """
import csv, sys
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.iokit import parse_tle_file
file, start, days = sys.argv[1], float(sys.argv[2]), int(sys.argv[3])
scale, place = load.timescale(), wgs84.latlon(56.85, 53.2)
first, last = (scale.utc(1970, 1, 1 + int(start / 86400) + day) for day in (0, days))
if file.endswith(".csv"):
    satellites = [EarthSatellite.from_omm(scale, row) for row in csv.DictReader(open(file))]
else:
    satellites = parse_tle_file(open(file, "rb"), scale)
for satellite in satellites:
    times, events = satellite.find_events(place, first, last)
    for after in times[events == 1].tt - first.tt if len(events) else ():
        print(satellite.model.satnum, start + 86400 * after)
"""


def _stream_s(
    make_chain: Callable[[], list[gr.basic_block]], samples: Array | None = None
) -> float:
    """Of zeros, or else a tenth as long of those samples over and over."""
    graph, size = gr.top_block(), gr.sizeof_gr_complex
    source = blocks.null_source(size) if samples is None else blocks.vector_source_c(samples, True)
    count = _SAMPLES if samples is None else _SAMPLES // 10
    graph.connect(source, blocks.head(size, count), *make_chain())
    began = time.perf_counter()
    graph.run()
    return time.perf_counter() - began


def _times_faster(ours: Callable[[], float], theirs: Callable[[], float]) -> float:
    """The best of five turns each, taken alternately."""
    ours_s, theirs_s = np.min([(ours(), theirs()) for _ in range(5)], axis=0)
    return float(theirs_s / ours_s)


def _doppler_chain() -> list[gr.basic_block]:
    block = satpoint.doppler_correction(_RATE, 437e6, start_time=EPOCH)
    for second in np.arange(0, _SAMPLES / _RATE + 1, 0.1).tolist():
        message = pmt.to_pmt({"time": EPOCH + second, "range_rate_km_s": -7 + 0.1 * second})
        block.to_basic_block()._post(pmt.intern("pointing"), message)
    return [block, blocks.null_sink(gr.sizeof_gr_complex)]


def streams() -> Iterator[Row]:
    ratio = _times_faster(
        lambda: _stream_s(_doppler_chain),
        lambda: _stream_s(
            lambda: [blocks.rotator_cc(0.01), blocks.null_sink(gr.sizeof_gr_complex)]
        ),
    )
    yield "Doppler Correction, against `rotator_cc`", "0.8 times", f"{ratio:.2f} times"
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(__file__).with_name("mixer_kernel.cc"), f"{folder}/kernel"
        subprocess.run(["g++", "-O3", "-std=c++17", source, "-lvolk", "-o", program], check=True)
        kernel, sincos = map(float, subprocess.check_output(program).split())
    yield "its kernel, against a sincos for each sample", "5 times", f"{kernel / sincos:.1f} times"
    ratio = _times_faster(
        lambda: _stream_s(lambda: [satpoint.signal_strength(_RATE)]),
        lambda: _stream_s(lambda: [analog.probe_avg_mag_sqrd_c(0, 1e-3)]),
    )
    yield "Signal Strength, against `probe_avg_mag_sqrd_c`", "1 times", f"{ratio:.2f} times"
    yield from _finding_a_signal()
    yield _among_spurs()


def _finding_a_signal() -> Iterator[Row]:
    """Zeros hold no signal to find, so these are on packets in noise."""
    scene = Scene(_RATE, 0, 1)
    samples = scene.noise() + scene.at(1000, -5, scene.packets())
    ratio = _times_faster(
        lambda: _stream_s(lambda: [satpoint.signal_strength(_RATE)], samples),
        lambda: _stream_s(lambda: [analog.probe_avg_mag_sqrd_c(0, 1e-3)], samples),
    )
    yield "the same, with a signal to find", "1 times", f"{ratio:.2f} times"

    wide = ((_RATE, 100e3), (250e3, 15e3), (48e3, 12e3))
    for rate, bandwidth_hz in ((_RATE, 3e3), (_RATE, 15e3), (_RATE, 50e3), *wide):
        what = (
            f"{bandwidth_hz / 1e3:g} kHz of {rate / 1e3:g}, against an Xlating FIR and that probe"
        )
        ratios = (_channel_ratio(rate, bandwidth_hz, edge) for edge in (0.25, 0.5))
        yield what, "faster", "{:.2f} times, or {:.2f} with half the taps".format(*ratios)


def _among_spurs() -> Row:
    """The finder's hardest work, against the stream's own pace."""
    scene = Scene(_RATE, 500e3, 1)
    samples = scene.noise() + scene.spurs(1000, -17)
    share = _stream_s(lambda: [scene.meter()], samples) / (_SAMPLES / 10 / _RATE)
    return "500 kHz of 2000, with a spur every kHz", "under a core", f"{share:.0%}"


def _channel_ratio(rate: float, bandwidth_hz: float, edge: float) -> float:
    """The filter's `edge` is its transition, as a share of the channel. It decimates all it can."""
    scene = Scene(rate, 0, 1)
    samples = scene.noise() + scene.at(1000, -5, scene.packets())

    def filter_and_probe() -> list[gr.basic_block]:
        taps = filter.firdes.low_pass(1, rate, bandwidth_hz / 2, edge * bandwidth_hz)
        factor = int(rate / bandwidth_hz / (1 + edge))
        channel = filter.freq_xlating_fir_filter_ccf(factor, taps, 1000, rate)
        return [channel, analog.probe_avg_mag_sqrd_c(0, 1e-3)]

    def meter() -> list[gr.basic_block]:
        return [satpoint.signal_strength(rate, 0.2, 1000, bandwidth_hz)]

    # They are so close that the best of a few turns is luck.
    turns = (_stream_s(filter_and_probe, samples) / _stream_s(meter, samples) for _ in range(25))
    return float(np.median(list(turns)))


def _process(*command: object) -> tuple[float, float, list[str]]:
    """Seconds, peak megabytes, and the lines that it printed."""
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+") as out:
        process = subprocess.Popen(list(map(str, command)), stdout=out, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, status
        assert status == 0, command
        out.seek(0)
        return seconds, usage.ru_maxrss / 1024, out.readlines()


def _against_skyfield(elements: Path, date: str, days: int) -> str:
    start = datetime.fromisoformat(f"{date}T00:00+00:00").timestamp()
    ours = ("satpoint", "passes", *_STATION, "--json", "--elements", elements)
    ours += ("--time", date, "--hours", 24 * days)
    theirs = (sys.executable, "-c", _SKYFIELD, elements, start, days)
    ratio = _times_faster(lambda: _process(*ours)[0], lambda: _process(*theirs)[0])
    spans: dict[int, list[tuple[float, float]]] = {}
    for row in map(json.loads, _process(*ours)[2]):
        spans.setdefault(row["norad"], []).append((row["aos"], row["los"]))
    peaks = [line.split() for line in _process(*theirs)[2]]
    missed = sum(
        not any(a - 1 < float(t) < b + 1 for a, b in spans.get(int(n), ())) for n, t in peaks
    )
    return f"{ratio:.1f} times; {missed} of {len(peaks)} missed"


def passes() -> Iterator[Row]:
    # As pip did for skyfield. With PYTHONDONTWRITEBYTECODE, edits are compiled at every start.
    compileall.compile_dir(satpoint.__path__[0], quiet=1)
    amateur = DATA / "elements" / "amateur-2026-04.tle"
    found = _against_skyfield(amateur, "2026-04-27", 7)
    yield "a week for 96 satellites, against skyfield", "5 times, none missed", found

    catalogue = DATA / "elements" / "active-2026-07.csv"
    lines = catalogue.read_text().splitlines(keepends=True)
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as some:
        some.writelines(lines[::10][:1501])
        some.flush()
        found = _against_skyfield(Path(some.name), "2026-07-15", 1)
    yield "a day for 1,500 objects, against skyfield", "7 times, none missed", found
    command = (*_STATION, "--time", "2026-07-15", "--json", "--elements")
    with tempfile.NamedTemporaryFile("w") as quarter:
        quarter.writelines(lines[::4])
        quarter.flush()
        quarter_s = _process("satpoint", "passes", *command, quarter.name)[0]
    whole_s, megabytes, _ = _process("satpoint", "passes", *command, catalogue)
    found = f"{whole_s / quarter_s:.1f} times ({whole_s:.0f} s), {megabytes:.0f} MB"
    yield "a day for 15,985 objects, against a quarter of them", "4 times, 500 MB", found
    one_s, look_s = (
        min(_process("satpoint", "look", "--sat", "ISS", *command, file)[0] for _ in range(3))
        for file in (catalogue, amateur)
    )
    yield "`look` at one satellite of the 15,985", "about 1 s", f"{one_s:.2f} s"
    yield "`look` at one of the 96", "0.5 s", f"{look_s:.2f} s"


def _share_of_a_core(graph: gr.top_block) -> float:
    """With the processes that this one has started: the rotator's driver, and rotctld."""
    graph.start(200)
    time.sleep(10)
    others = [thread for pid in children() for thread in Path(f"/proc/{pid}/task").iterdir()]

    def used_s() -> float:
        others_ns = (int((thread / "schedstat").read_text().split()[0]) for thread in others)
        return time.process_time() + 1e-9 * sum(others_ns)

    began = used_s()
    time.sleep(40)
    share = (used_s() - began) / 40
    graph.stop()
    graph.wait()
    return share


def _load(**sky: object) -> float:
    """The share of a core. The samples are few, since their cost depends on the radio."""
    graph = gr.top_block()
    tracker = satpoint.tracker("48,11", **sky)
    seeker, rotator = (
        satpoint.peak_seeker(3),
        satpoint.hamlib_rotator(beamwidth=3, az_rate=60, el_rate=60),
    )
    meter = satpoint.signal_strength(1000, start_time=sky["start_time"])
    graph.connect(
        analog.sig_source_c(1000, analog.GR_COS_WAVE, 10, 1), blocks.throttle(8, 1000), meter
    )
    for port, source, sink in (
        ("pointing", tracker, seeker),
        ("pointing", seeker, rotator),
        ("position", rotator, seeker),
        ("strength", meter, seeker),
    ):
        graph.msg_connect(source, port, sink, port)
    return _share_of_a_core(graph)


def station_load() -> Iterator[Row]:
    share = _load(plane="420,3,90", epoch=EPOCH, start_time=EPOCH - 100)
    yield "tracker, seeker and rotator at 10 Hz", "3% of a core", f"{share:.1%}"
    truth = a_pass(POLAR, (20, 80), np.random.default_rng(0))
    share = _load(elements=truth.orbit.tle(), start_time=truth.rise - 1800)
    yield "the same, between passes", "0.5% of a core", f"{share:.2%}"
    for what, before_s, learn in (
        ("the Antenna Controller on rotctld, between passes", 1800, False),
        ("the same, set to learn from Doppler", 1800, True),
        ("the same, listening in the last ten minutes", 500, True),
    ):
        share = _controllers_load(truth.orbit.tle(), truth.rise - before_s, learn)
        yield what, "0.5% of a core", f"{share:.2%}"


def _controllers_load(elements: str, start_time: float, learn: bool) -> float:
    processes = Processes()
    try:
        parked = {"park": "0,0", "park_after_pass": True}
        rotator = {"address": processes.hamlib_daemon("rotctld")[1]}
        station = satpoint.Station("48,11", start_time, rotator=rotator, **parked)
        antenna = satpoint.antenna_controller(
            1000, station, elements=elements, frequency=437e6, learn=learn
        )
        graph, source = gr.top_block(), analog.noise_source_c(analog.GR_GAUSSIAN, 1)
        graph.connect(source, blocks.throttle(8, 1000), antenna, blocks.null_sink(8))
        return _share_of_a_core(graph)
    finally:
        processes.end_all()


def main() -> None:
    parts = (streams, station_load, *([passes] if DATA.is_dir() else []))
    print_table(("what", "goal", "measured"), (row for part in parts for row in part()))


if __name__ == "__main__":
    main()
