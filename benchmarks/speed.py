# SPDX-License-Identifier: GPL-3.0-or-later
"""Speed goals, each a ratio within this one run. The passes need the files in ../shared/data."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pmt
from gnuradio import analog, blocks, filter, gr, satpoint
from gnuradio.satpoint.geometry.angles import Array

from benchmarks.report import print_table
from benchmarks.signals import Scene
from benchmarks.skies import EPOCH
from benchmarks.vehicles import DATA

Row = tuple[str, str, str]

_SAMPLES, _RATE = 300_000_000, 2e6
_STATION = ("--station", "56.85,53.2")
_SKYFIELD = """
import sys
from skyfield.api import load, wgs84
from skyfield.iokit import parse_tle_file
scale, place = load.timescale(), wgs84.latlon(56.85, 53.2)
for satellite in parse_tle_file(open(sys.argv[1], "rb"), scale):
    times, events = satellite.find_events(place, scale.utc(2026, 4, 27), scale.utc(2026, 5, 4))
    for days in times[events == 1].tt - scale.utc(2026, 4, 27).tt if len(events) else ():
        print(satellite.model.satnum, 1777248000 + 86400 * days)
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


def _finding_a_signal() -> Iterator[Row]:
    """Zeros hold no signal to find, so these are on packets in noise."""
    scene = Scene(_RATE, 0, 1)
    samples = scene.noise() + scene.at(1000, -5, scene.packets())
    ratio = _times_faster(
        lambda: _stream_s(lambda: [satpoint.signal_strength(_RATE)], samples),
        lambda: _stream_s(lambda: [analog.probe_avg_mag_sqrd_c(0, 1e-3)], samples),
    )
    yield "the same, with a signal to find", "1 times", f"{ratio:.2f} times"

    def filter_and_probe() -> list[gr.basic_block]:
        taps = filter.firdes.low_pass(1, _RATE, 7500, 3750)
        channel = filter.freq_xlating_fir_filter_ccf(100, taps, 1000, _RATE)
        return [channel, analog.probe_avg_mag_sqrd_c(0, 1e-3)]

    ratio = _times_faster(
        lambda: _stream_s(lambda: [satpoint.signal_strength(_RATE, 0.2, 1000, 15e3)], samples),
        lambda: _stream_s(filter_and_probe, samples),
    )
    yield (
        "a 15 kHz channel, against a Frequency Xlating FIR and that probe",
        "1 times",
        f"{ratio:.2f} times",
    )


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


def passes() -> Iterator[Row]:
    amateur = DATA / "elements" / "amateur-2026-04.tle"
    ours = (
        "satpoint",
        "passes",
        *_STATION,
        "--elements",
        amateur,
        "--time",
        "2026-04-27",
        "--hours",
        168,
        "--json",
    )
    theirs = (sys.executable, "-c", _SKYFIELD, amateur)
    ratio = _times_faster(lambda: _process(*ours)[0], lambda: _process(*theirs)[0])
    spans: dict[int, list[tuple[float, float]]] = {}
    for row in map(json.loads, _process(*ours)[2]):
        spans.setdefault(row["norad"], []).append((row["aos"], row["los"]))
    peaks = [line.split() for line in _process(*theirs)[2]]
    missed = sum(
        not any(a - 1 < float(t) < b + 1 for a, b in spans.get(int(n), ())) for n, t in peaks
    )
    found = f"{ratio:.1f} times; {missed} of {len(peaks)} missed"
    yield "a week for 96 satellites, against skyfield", "3 times, none missed", found

    catalogue = DATA / "elements" / "active-2026-07.csv"
    lines = catalogue.read_text().splitlines(keepends=True)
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


def station_load() -> Iterator[Row]:
    graph = gr.top_block()
    tracker = satpoint.tracker("48,11", plane="420,3,90", epoch=EPOCH, start_time=EPOCH - 100)
    seeker, rotator = (
        satpoint.peak_seeker(3),
        satpoint.hamlib_rotator(beamwidth=3, az_rate=60, el_rate=60),
    )
    meter = satpoint.signal_strength(1000, start_time=EPOCH - 100)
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
    graph.start(200)
    time.sleep(3)
    began = time.process_time()
    time.sleep(20)
    share = (time.process_time() - began) / 20
    graph.stop()
    graph.wait()
    yield "tracker, seeker and rotator at 10 Hz", "3% of a core", f"{share:.1%}"


def main() -> None:
    parts = (streams, station_load, *([passes] if DATA.is_dir() else []))
    print_table(("what", "goal", "measured"), (row for part in parts for row in part()))


if __name__ == "__main__":
    main()
