# SPDX-License-Identifier: GPL-3.0-or-later
"""Learning from Doppler through IQ and the real blocks: 437 MHz packets, 30 s and 3 kHz out."""

import logging
from dataclasses import dataclass

import numpy as np
from gnuradio import satpoint
from gnuradio.satpoint.geometry.angles import separation_deg

from benchmarks.report import print_table
from tests.support.doppler import HERE, NOMINAL_HZ, a_pass, late_by
from tests.support.elements import POLAR
from tests.support.flowgraph import Flowgraph, pace
from tests.support.processes import wait_until

_RATE, _PERIOD_S = 48_000, 10.0
_BEFORE_S = 45.0  # for the mount to reach the rise


@dataclass
class Figures:
    peak_deg: float
    worst_hz: float  # from the fifth packet on
    timing_error_s: float  # the worst from the peak on, as are the next two
    pointing_deg: float
    antenna_deg: float
    faults: list[str]


def fly(
    seed: int,
    peak_deg: tuple[float, float] = (20, 80),
    past_the_peak_s: float = np.inf,
    ax25: bool = True,
    **options: object,
) -> Figures:
    late_s, offset_hz = 30.0 * (-1) ** seed, 3000.0 * (-1) ** (seed // 2)
    truth = a_pass(POLAR, peak_deg, np.random.default_rng(seed))
    start, end = truth.rise - _BEFORE_S, min(truth.set - 5, truth.peak + past_the_peak_s)
    sky = {"elements": late_by(truth.orbit, -late_s).tle(), "frequency": NOMINAL_HZ}
    mount = {"az_range": "-180:540", "beamwidth": 30, "deadband": 1}
    station = satpoint.Station(HERE, start, 200, **sky, **mount, learn=True)
    antenna = satpoint.antenna_controller(_RATE, station, **{"seek": False, **options})
    sent = {"message": "Hello from orbit", "ax25": ax25, "burst": 1.0, "period": _PERIOD_S}
    flaws = {"late": late_s, "carrier_offset": offset_hz}
    link = satpoint.link_simulator(_RATE, snr_db=0, seed=seed, station=station, **sent, **flaws)
    graph = Flowgraph()
    graph.connect(link, antenna, satpoint.signal_strength(_RATE, 100.0))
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
        rows = [[m[key] for key in ("time", *keys)] for m in messages if since <= m["time"] <= end]
        return np.array(rows).T

    def worst_deg(messages: list[dict]) -> float:
        times, az, el = columns(messages, truth.peak, "az", "el")
        return float(separation_deg(az, el, *truth.direction(times)).max())

    fifth = start + _PERIOD_S * (np.ceil(_BEFORE_S / _PERIOD_S) + 4)
    times, rates, offsets = columns(pointings.all, fifth, "range_rate_km_s", "carrier_offset_hz")
    tuned_hz = NOMINAL_HZ * (1 - rates / 299792.458) + offsets
    return Figures(
        float(truth.direction(truth.peak)[1]),
        float(np.abs(truth.shifted_hz(times) + offset_hz - tuned_hz).max()),
        float(np.abs(columns(pointings.all, truth.peak, "late_s")[1] - late_s).max()),
        worst_deg(pointings.all),
        worst_deg(positions.all),
        [each["text"] for each in statuses.faults],
    )


def main() -> None:
    logging.disable(logging.INFO)
    rows = []
    for seed in range(8):
        *figures, faults = vars(fly(seed, ax25=seed < 4)).values()
        assert not faults, faults
        rows.append(
            [f"{value:.{digits}f}" for value, digits in zip(figures, (0, 0, 1, 2, 2), strict=True)]
        )
    print_table(("peak", "Hz", "timing, s", "pointing, degrees", "antenna, degrees"), rows)


if __name__ == "__main__":
    main()
