# SPDX-License-Identifier: GPL-3.0-or-later
"""One tracker's figures over a set of passes, at a given tolerance or number of motor starts."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from gnuradio.satpoint.geometry.path import Path
from gnuradio.satpoint.mount.mount import Mount

from benchmarks.control_laws import Law
from benchmarks.flight import Flight, fly_chaser, fly_controller
from benchmarks.ticks import TICK_S

_TOLERANCE_RANGE_DEG = (0.5, 12.0)
_HALVINGS = 8


@dataclass(frozen=True)
class Score:
    worst_deg: float
    rms_deg: float
    outside_s: float  # of the beam; this and the next are means for a pass
    starts: float


def without_wear(mount: Mount) -> Mount:
    return replace(mount, backlash=0.0, tolerance=0.0)


def _score(flights: Iterable[Flight], mount: Mount) -> Score:
    errors, starts = zip(*((flight.error_deg, flight.starts) for flight in flights), strict=True)
    error = np.concatenate(errors)
    outside_s = TICK_S * (error > mount.beamwidth / 2).sum() / len(errors)
    return Score(error.max(), np.sqrt((error**2).mean()), outside_s, sum(starts) / len(starts))


@cache
def our_score(paths: tuple[Path, ...], mount: Mount, deadband_deg: float) -> Score:
    mount = replace(mount, deadband=deadband_deg)
    return _score((fly_controller(path, mount) for path in paths), mount)


def model_score(law: Law, paths: Sequence[Path], mount: Mount, tolerance_deg: float) -> Score:
    return _score((fly_chaser(p, mount, law(p, mount, tolerance_deg)) for p in paths), mount)


def tolerance_for_deg(law: Law, paths: Sequence[Path], mount: Mount, starts: float) -> float:
    """The tolerance at which the model comes nearest to that many motor starts a pass."""
    (tight, loose), tried = _TOLERANCE_RANGE_DEG, []
    for _ in range(_HALVINGS):
        middle = math.sqrt(tight * loose)
        flights = (fly_chaser(p, mount, law(p, mount, middle), every_tick=False) for p in paths)
        excess = sum(flight.starts for flight in flights) / len(paths) - starts
        tried.append((abs(excess), middle))
        tight, loose = (middle, loose) if excess > 0 else (tight, middle)
    return min(tried)[1]
