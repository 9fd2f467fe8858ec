# SPDX-License-Identifier: GPL-3.0-or-later
"""Learning from Doppler through IQ and the real blocks: 437 MHz packets, 30 s and 3 kHz out."""

import logging
import sys
from dataclasses import dataclass, replace

import numpy as np
import pmt
from gnuradio import gr, satpoint
from gnuradio.satpoint.geometry.angles import Array, separation_deg
from gnuradio.satpoint.simulation.link import NOISE_POWER
from gnuradio.satpoint.simulation.transmitter import Transmitter

from benchmarks.learning import CARRIER, KEYED, Scene, Source, Voice, spread, strangers, tally
from benchmarks.report import print_table
from tests.support.doppler import HERE, NOMINAL_HZ, a_pass, late_by
from tests.support.elements import POLAR
from tests.support.flowgraph import Flowgraph, pace
from tests.support.processes import wait_until

_RATE = 48_000
_STRANGER_DB = 3.0  # over the noise of the whole stream, and over our satellite at its rise
_STRANGER_AMPLITUDE = (NOISE_POWER * 10 ** (_STRANGER_DB / 10)) ** 0.5
_FREE = {"az_range": "-180:540"}
_WORN = {"preset": "g5500", "rotator": {"flaws": "play=1.3,tolerance=1,coast=0.3,noise=0.15"}}


def _sent(voice: Voice) -> dict[str, str | float]:
    keyed = voice.burst_s < voice.period_s
    return {
        "message": "Hello from orbit" if voice.width_hz else "",
        "burst": voice.burst_s * keyed,
        "period": voice.period_s * keyed,
    }


class Stranger(gr.sync_block):
    """Adds a signal, wherever the antenna points."""

    def __init__(self, source: Source) -> None:
        super().__init__("stranger", [np.complex64], [np.complex64])
        voice, self._hz_at = source
        self._transmitter = Transmitter(_RATE, *_sent(voice).values(), 0, 0, 0, voice.width_hz > 0)
        self._origin, self._turns = 0.0, 0.0

    def work(self, inputs: list[Array], outputs: list[Array]) -> int:
        first, count = self.nitems_read(0), min(len(inputs[0]), _RATE // 2)
        for tag in self.get_tags_in_window(0, 0, count, pmt.intern("rx_time")):
            self._origin = sum(pmt.to_python(tag.value)) - tag.offset / _RATE
        ends_hz = [self._hz_at(self._origin + (first + n) / _RATE) - NOMINAL_HZ for n in (0, count)]
        outputs[0][:count] = inputs[0][:count]
        if np.abs(ends_hz).max() < _RATE / 2:
            turns = self._turns + np.cumsum(np.linspace(*ends_hz, count)) / _RATE
            self._turns = turns[-1] % 1.0
            sent = self._transmitter.baseband(first + 3 * _RATE, count)  # out of step with ours
            outputs[0][:count] += _STRANGER_AMPLITUDE * np.exp(2j * np.pi * turns) * sent
        return count


@dataclass
class Figures:
    worst_hz: float  # from the fifth packet on
    timing_error_s: float  # the worst from the peak on, as are the next two
    pointing_deg: float
    antenna_deg: float
    retuned_s: float  # by over 200 Hz from what the elements give
    retimed_s: float
    faults: list[str]


def fly(
    scene: Scene,
    seed: int,
    mount: dict[str, object] = _FREE,
    past_the_peak_s: float = np.inf,
    ax25: bool = True,
    **options: object,
) -> Figures:
    late_s, offset_hz = scene.late_s * (-1) ** seed, scene.offset_hz * (-1) ** (seed // 2)
    random, ours = np.random.default_rng(seed), scene.ours or Voice()
    truth = a_pass(POLAR, scene.peak_deg, random)
    start, end = truth.rise + scene.begins_s, min(truth.set - 5, truth.peak + past_the_peak_s)
    sky = {"elements": late_by(truth.orbit, -late_s).tle(), "frequency": NOMINAL_HZ}
    beam = {"beamwidth": scene.beamwidth, "deadband": scene.deadband}
    station = satpoint.Station(HERE, start, 200, **sky, **mount, **beam, learn=True)
    antenna = satpoint.antenna_controller(
        _RATE, station, seek=scene.seek, **scene.options, **options
    )
    sent = {**_sent(ours), "ax25": ax25 and ours.width_hz > 0}
    flaws = {"late": late_s, "carrier_offset": offset_hz, "az_error": scene.az_error_deg}
    level = {"snr_db": 0 if scene.ours else -300, "seed": seed}
    link = satpoint.link_simulator(_RATE, station=station, **sent, **flaws, **level)
    graph, others = (
        Flowgraph(),
        [Stranger(each) for each in strangers(scene, truth, offset_hz, random)],
    )
    graph.connect(link, *others, antenna, satpoint.signal_strength(_RATE, 100.0))
    graph.wire("pointing", antenna, link)
    graph.wire("position", antenna, link)
    pointings, positions = graph.tap(antenna, "pointing"), graph.tap(antenna, "position")
    statuses = graph.tap(antenna.tracker, "status")
    heard_s = pace(station.clock, link, 1.5)
    graph.start()
    try:
        wait_until(lambda: start + heard_s() > end, 200)
    finally:
        graph.stop()

    def columns(messages: list[dict], since: float, *keys: str) -> np.ndarray:
        chosen = (each for each in messages if since <= each["time"] <= end)
        rows = [[each[key] for key in ("time", *keys)] for each in chosen]
        return np.array(rows).T

    def worst_deg(times: Array, az: Array, el: Array) -> float:
        return float(separation_deg(az, el, *truth.direction(times)).max())

    fifth = start + ours.period_s * (np.ceil(-scene.begins_s / ours.period_s) + 4)
    keys = "range_rate_km_s", "carrier_offset_hz", "late_s"
    times, rates, offsets_hz, learnt_s = columns(pointings.all, truth.rise, *keys)
    tuned_hz = NOMINAL_HZ * (1 - rates / 299792.458) + offsets_hz
    when, az, el = columns(positions.all, truth.peak, "true_az", "true_el")
    return Figures(
        float(np.abs(truth.shifted_hz(times) + offset_hz - tuned_hz)[times >= fifth].max()),
        float(np.abs(learnt_s - late_s)[times >= truth.peak].max()),
        worst_deg(*columns(pointings.all, truth.peak, "az", "el")),
        worst_deg(when, az + scene.az_error_deg, el),
        float(np.diff(times) @ (np.abs(offsets_hz[1:]) > 200)),
        float(np.abs(learnt_s).max()),
        [each["text"] for each in statuses.faults],
    )


_USUAL = Scene(peak_deg=(20, 80), begins_s=-155, deadband=1)
_NARROW = replace(
    _USUAL, ours=CARRIER, beamwidth=10, deadband=0.3, seek=True, az_error_deg=2, peak_deg=(20, 60)
)
HEARD = {
    "packets": (_USUAL, _FREE),
    "on a worn G-5500": (_USUAL, _WORN),
    "with a birdie": (replace(_USUAL, fixed=CARRIER), _FREE),
    "with a keyed carrier": (replace(_USUAL, fixed=KEYED), _FREE),
    "with another satellite": (replace(_USUAL, passing=CARRIER), _FREE),
    "with another's packets": (replace(_USUAL, passing=Voice(1, 7)), _FREE),
    "another's packets cross ours": (replace(_USUAL, passing=Voice(1, 7), crossing=True), _FREE),
    "10-degree beam, learning alone": (replace(_NARROW, seek=False), _FREE),
    "10-degree beam, both": (_NARROW, _FREE),
}
_SILENT = replace(_USUAL, ours=None, late_s=0, offset_hz=0)
LEFT_ALONE = {
    "good elements": replace(_SILENT, ours=Voice()),
    "only a birdie": replace(_SILENT, fixed=CARRIER),
    "only a keyed carrier": replace(_SILENT, fixed=KEYED),
    "only another satellite": replace(_SILENT, passing=CARRIER),
    "only another's packets": replace(_SILENT, passing=Voice(1, 7)),
    "the same, with `max_unproven` 0": replace(
        _SILENT, passing=Voice(1, 7), options={"max_unproven": 0}
    ),
}


def main(seeds: int = 4) -> None:
    logging.disable(logging.INFO)
    figures = {
        "worst_hz": ".0f",
        "timing_error_s": ".1f",
        "pointing_deg": ".2f",
        "antenna_deg": ".1f",
    }
    rows = []
    for name, (scene, mount) in HEARD.items():
        runs = [fly(scene, seed, mount, ax25=seed % 4 in (0, 3)) for seed in range(seeds)]
        assert not any(each.faults for each in runs), runs
        rows.append([name, *(spread([vars(r)[k] for r in runs], f) for k, f in figures.items())])
    print_table(("scene", "Hz", "timing, s", "pointing, degrees", "antenna, degrees"), rows)
    rows = []
    for name, scene in LEFT_ALONE.items():
        runs = [fly(scene, seed) for seed in range(seeds)]
        rows.append(
            [name, *(tally([vars(r)[k] for r in runs]) for k in ("retuned_s", "retimed_s"))]
        )
    print_table((f"of {seeds} passes", "retuned (longest)", "retimed (furthest)"), rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
