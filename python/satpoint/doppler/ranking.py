# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits finished measurements to each of several candidates, and says which can be told apart."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import DAY_S
from ..orbits.satellite import Satellite
from .curve import Curve
from .estimate import Estimate, Prior, Sighting, estimate

_ANY_LATE_S, _ANY_SLIP_S_PER_DAY, _ANY_CARRIER = 2000.0, 2000.0, 1e-2
_LOOKED_AT_S = np.linspace(-600.0, 600.0, 9)
_HIDDEN_DEG = -5.0
_JUDGES = 5
_FEWEST_IN_A_PASS = 5
_ANOTHER_ORBIT_S = 3000.0
_WELL_KNOWN_S_PER_DAY = 1.0
_INDEPENDENT_S = 60.0  # errors closer in time than this are much the same error
_SIGMAS = 3.0
_AGEING_S_PER_DAY2 = 1.1  # SMOG-P and ATL-1 were 35 and 18 s early after five days


@dataclass(frozen=True)
class Candidate:
    satellite: Satellite
    as_given: Estimate  # only the carrier is free
    timed: Estimate | None = None  # and the timing; None if it is nowhere near the sky
    fitted: Estimate | None = None  # and the slip, if the passes determine it
    doubts: Estimate | None = None  # the same with flaws allowed for, which has the honest sigmas

    @property
    def has_slip(self) -> bool:
        return self.fitted is not self.timed


def _free(curve: Curve) -> Prior:
    carrier_hz = float(np.median(curve.hz))
    last = curve[curve.passes()[-1]].times
    return Prior(carrier_hz, _ANY_CARRIER * carrier_hz, float(np.median(last)), 0.0, _ANY_LATE_S)


def _could_be_up(satellite: Satellite, curve: Curve) -> bool:
    few, count = curve.thinned(7), len(_LOOKED_AT_S)
    late_s = np.repeat(_LOOKED_AT_S, len(few))
    seen = Sighting(satellite, np.tile(few.times, count), np.tile(few.sites_km, count), late_s)
    return bool((seen.el_deg.reshape(count, -1).max(axis=0) > _HIDDEN_DEG).mean() > 0.5)


def _pass_by_pass(satellite: Satellite, curve: Curve) -> list[tuple[Array, Estimate]]:
    """Each with its own timing and carrier, since receivers differ by more than their noise."""
    long_enough = (each for each in curve.passes() if len(each) >= _FEWEST_IN_A_PASS)
    fits = ((each, estimate(satellite, curve[each], _free(curve[each]))) for each in long_enough)
    return [(each, fit) for each, fit in fits if fit]


def find_inliers(satellites: Sequence[Satellite], curve: Curve) -> Array:
    """One choice for all the candidates, or a wrong one would lose the points that show it up."""

    def scatter_hz(satellite: Satellite) -> float:
        few = curve.thinned(100)
        carriers_hz = few.hz / Sighting(satellite, few.times, few.sites_km, 0.0).ratio
        scatter = np.median(np.abs(carriers_hz - np.median(carriers_hz)))
        return float(np.nan_to_num(scatter, nan=np.inf))

    def typical_hz(fits: list[tuple[Array, Estimate]]) -> float:
        return float(np.median(np.abs(np.concatenate([fit.residuals_hz for _, fit in fits]))))

    judged = [
        (each, _pass_by_pass(each, curve)) for each in sorted(satellites, key=scatter_hz)[:_JUDGES]
    ]
    judged = [(each, fits) for each, fits in judged if fits]
    kept = np.zeros(len(curve), bool)
    if not judged:
        return ~kept
    satellite, fits = min(judged, key=lambda pair: typical_hz(pair[1]))
    strays = ~kept
    for indices, fit in fits:
        kept[indices], strays[indices] = fit.kept, False
    if strays.any() and (whole := fit_candidate(satellite, curve[kept])) and whole.doubts:
        hz, sigma_hz = whole.doubts.predict(curve.times[strays], curve.sites_km[:, strays])
        kept[strays] = np.abs(curve.hz[strays] - hz) < 2 * _SIGMAS * sigma_hz
    return kept


def fit_candidate(satellite: Satellite, curve: Curve) -> Candidate | None:
    """The curve has no outliers. None if the satellite has no position then."""
    prior = _free(curve)
    as_given = estimate(satellite, curve, replace(prior, late_sigma_s=0.0), trusted=True)
    if as_given is None:
        return None
    timed = (
        estimate(satellite, curve, prior, trusted=True) if _could_be_up(satellite, curve) else None
    )
    if timed is None or timed.rms_hz > 1.001 * as_given.rms_hz:
        return Candidate(satellite, as_given)
    if np.ptp(curve.times) > _ANOTHER_ORBIT_S:
        slipping = _with_slip(satellite, curve, replace(prior, late_s=timed.late_s))
        fitted = estimate(satellite, curve, slipping, trusted=True, search=False)
        if fitted and (doubts := _doubts(satellite, curve, slipping, fitted)):
            sigma = doubts.slip_sigma_s_per_day
            determined = sigma < max(_WELL_KNOWN_S_PER_DAY, abs(doubts.slip_s_per_day) / _SIGMAS)
            if determined and fitted.rms_hz <= timed.rms_hz:
                return Candidate(satellite, as_given, timed, fitted, doubts)
    return Candidate(satellite, as_given, timed, timed, _doubts(satellite, curve, prior, timed))


def _with_slip(satellite: Satellite, curve: Curve, prior: Prior) -> Prior:
    """Starts from the line through each pass's own timing."""
    prior = replace(prior, slip_sigma_s_per_day=_ANY_SLIP_S_PER_DAY)
    fits = [fit for _, fit in _pass_by_pass(satellite, curve)]
    days = np.array([fit.time - prior.time for fit in fits]) / DAY_S
    if not fits or np.ptp(days) < _ANOTHER_ORBIT_S / DAY_S:
        return prior
    weights = [1 / math.hypot(fit.late_sigma_s, 1.0) for fit in fits]
    slip, late_s = np.polyfit(days, [fit.late_s for fit in fits], 1, w=weights)
    return replace(prior, late_s=float(late_s), slip_s_per_day=float(slip))


def _doubts(satellite: Satellite, curve: Curve, prior: Prior, fit: Estimate) -> Estimate | None:
    flawed = replace(prior, late_s=fit.late_s, slip_s_per_day=fit.slip_s_per_day, flawed=True)
    return estimate(satellite, curve.thinned(2000), flawed, trusted=True, search=False)


def rank(
    satellites: Sequence[Satellite], curve: Curve, progress: Callable[[float], None]
) -> list[Candidate]:
    """The least residual with the elements as given comes first."""
    found = []
    for index, satellite in enumerate(satellites):
        progress(index / len(satellites))
        found.append(fit_candidate(satellite, curve))
    return sorted(filter(None, found), key=lambda each: each.as_given.rms_hz)


def can_tell(best: Candidate, other: Candidate, curve: Curve) -> bool:
    """By the curve's shape; or by timing, given its age and how far out even the best one is."""
    if not (best.timed and other.timed):
        return best.timed is not None
    independent = len(np.unique(curve.times // _INDEPENDENT_S))
    noise2 = min(best.timed.rms_hz, other.timed.rms_hz) ** 2
    chance2, amiss2 = noise2 / independent, max(best.as_given.rms_hz**2 - noise2, 0.0)
    amiss2 = max(amiss2, _ageing_hz(other.satellite, curve) ** 2)
    by_timing = (other.as_given.rms_hz**2 - best.as_given.rms_hz**2) / (chance2 + amiss2 + 1e-9)
    by_shape = (other.timed.rms_hz**2 - best.timed.rms_hz**2) / (chance2 + 1e-9)
    return max(by_timing, by_shape) > _SIGMAS**2


def _ageing_hz(satellite: Satellite, curve: Curve) -> float:
    """The residual that drag alone is likely to leave, with elements of that age."""
    few = curve.thinned(100)
    days = np.array([time - satellite.set_at(time).epoch for time in few.times]) / DAY_S
    later = Sighting(satellite, few.times, few.sites_km, 0.0).slopes()[0]
    return float(np.std(few.hz * later * _AGEING_S_PER_DAY2 * days**2))
