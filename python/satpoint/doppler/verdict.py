# SPDX-License-Identifier: GPL-3.0-or-later
"""What the points of one signal may be, with the explanations weighed by their evidence.

It may be the satellite; another satellite; a fixed frequency, as a birdie or a station on the
ground has; one that drifts; or any smooth curve at all.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from ..geometry.angles import Array
from ..orbits.satellite import Satellite
from .bursts import Point
from .curve import Curve
from .estimate import PPM, SPREAD_PPM, WANDER_PPM, WANDER_S, Prior, Sighting, estimate
from .regression import Wander, inliers, regress, without_strays

MOST_POINTS = 100  # more only repeat the same errors
FEWEST_POINTS = 3
KEPT_S = 1200.0
_STILL_PPM = 0.005
_PASSING_PPM, _PASSING_S = 15.0, 50.0  # the Doppler curve of a low orbit
_SMOOTHNESSES = (_STILL_PPM, WANDER_S), (WANDER_PPM, WANDER_S), (_PASSING_PPM, _PASSING_S)
_NOISIEST = 12.0  # times what is expected: beyond that, the points are not one signal
_STEADY_SHARE = 0.9
_HIDDEN_DEG, _CHANCE_OF_A_DUCT = -2.0, 0.01
_LEAST_CHANCE = 1e-3
# Their odds, in that order. Low in a pass the satellite's frequency hardly moves either, so only
# bursts get the benefit of the doubt: birdies are steady. A carrier needs less of it than packets,
# since it is placed well enough to show a slope.
_LOG_ODDS_OF_PACKETS = np.log([1.0, 0.7, 0.06, 0.02, 0.01])
_LOG_ODDS_IF_KEYED = np.log([1.0, 0.7, 1.0, 0.02, 0.01])
_LOG_ODDS_IF_STEADY = np.log([1.0, 4.0, 500.0, 500.0, 0.1])

Predict = Callable[[Array], tuple[Array, Array]]  # Hz, and a measurement's standard deviation


@dataclass(frozen=True)
class Shape:
    """One explanation, as a problem for `regress`."""

    columns: Array
    offsets_hz: Array
    log_odds: float


class Verdict:
    def __init__(self, satellite: Satellite, prior: Prior, points: Sequence[Point]) -> None:
        young, first_few = len(points) < FEWEST_POINTS, points[:FEWEST_POINTS]
        was_hidden = not young and _were_hidden(satellite, prior, first_few)
        log_odds_of_kinds = _LOG_ODDS_OF_PACKETS if young else _log_odds_of_kinds(points)
        points = [each for each in points if each.time > points[-1].time - KEPT_S]
        curve = curve_of(points).thinned(MOST_POINTS)
        blur_hz = float(np.median([each.blur_hz for each in points]))
        found = None if was_hidden else estimate(satellite, curve, prior, blur_hz)
        self.expected_noise_hz = noise_hz = math.hypot(blur_hz, prior.noise_hz)
        if found and found.noise_hz > _NOISIEST * noise_hz:
            found = None
        rivals = [_smooth_curve(curve, prior, noise_hz, *each) for each in _SMOOTHNESSES]
        weights = np.array([-np.inf, -np.inf, *(evidence for evidence, _ in rivals)])
        if found:
            another = regress(*found.shape_of_another(curve), noise_hz, found.kept)
            weights[:2] = found.log_evidence, another.log_evidence
            first = curve[found.kept][:1]
            was_up = found.chance_above(_HIDDEN_DEG, first.times[0], first.sites_km)
            weights[0] += math.log(max(was_up, _CHANCE_OF_A_DUCT))
        weights += log_odds_of_kinds
        others = np.logaddexp.reduce(weights[1:])
        self.estimate = found
        self.log_odds = -math.inf if young else float(weights[0] - others)  # for the satellite
        ours, elsewhere, *chances = np.exp(weights - np.logaddexp(weights[0], others)).tolist()
        chances = [ours, *chances[:-1], chances[-1] + elsewhere]  # which is a smooth curve too
        fitted = partial(found.predict, sites_km=points[-1].site.position_km) if found else None
        self.predictions = [
            (chance, predict)
            for chance, predict in zip(chances, [fitted, *(p for _, p in rivals)], strict=True)
            if predict and chance > _LEAST_CHANCE
        ]


def shapes(curve: Curve, prior: Prior, verdicts: Sequence[Verdict]) -> list[Shape]:
    """Those that a satellite's points could have, near the orbits that the verdicts found."""
    ours, another, *_, any_curve = _LOG_ODDS_OF_PACKETS.tolist()
    columns = _smooth_columns(curve, prior, _PASSING_PPM, _PASSING_S)(curve.times)
    found = [Shape(columns, curve.hz - prior.carrier_hz, any_curve)]
    for orbit in filter(None, (each.estimate for each in verdicts)):
        found += [Shape(*orbit.shape(curve), ours), Shape(*orbit.shape_of_another(curve), another)]
    return found


def curve_of(points: Sequence[Point]) -> Curve:
    return Curve.of((each.time, each.hz, each.site) for each in points)


def is_steady(points: Sequence[Point]) -> bool:
    heard = sum(len(each.readings) for each in points)
    return heard >= _STEADY_SHARE * (points[-1].readings.stop - points[0].readings.start)


def _log_odds_of_kinds(points: Sequence[Point]) -> Array:
    gaps = sum(after.readings.start > before.readings.stop for before, after in pairwise(points))
    if gaps < FEWEST_POINTS - 1 or is_steady(points):
        return _LOG_ODDS_IF_STEADY
    modulated = 2 * sum(each.width_hz > 0 for each in points) > len(points)
    return _LOG_ODDS_OF_PACKETS if modulated else _LOG_ODDS_IF_KEYED


def _were_hidden(satellite: Satellite, prior: Prior, points: Sequence[Point]) -> bool:
    """Whether the satellite was down for them all, however wrong its elements are."""
    times = np.repeat([each.time for each in points], 3)
    late_s = np.tile(prior.late_s + prior.late_sigma_s * np.array([-3.0, 0.0, 3.0]), len(points))
    seen = Sighting(satellite, times, points[0].site.position_km, late_s)
    return bool(seen.el_deg.max() < _HIDDEN_DEG)


def _smooth_columns(
    curve: Curve, prior: Prior, size_ppm: float, length_s: float
) -> Callable[[Array], Array]:
    wander, hz_per_ppm = Wander(curve.times, length_s, 2 * length_s), PPM * prior.carrier_hz

    def columns(times: Array) -> Array:
        level = np.full(len(times), SPREAD_PPM)
        return hz_per_ppm * np.column_stack([level, size_ppm * wander(times)])

    return columns


def _smooth_curve(
    curve: Curve, prior: Prior, noise_hz: float, size_ppm: float, length_s: float
) -> tuple[float, Predict]:
    """The evidence for a level that wanders so, and its prediction."""
    columns = _smooth_columns(curve, prior, size_ppm, length_s)

    def predict(times: Array) -> tuple[Array, Array]:
        offset_hz, sigma_hz = fit.predict(columns(times))
        return prior.carrier_hz + offset_hz, sigma_hz

    problem = columns(curve.times), curve.hz - prior.carrier_hz, noise_hz
    fit = regress(*problem, np.ones(len(curve), bool))
    if not (kept := inliers(fit.residuals_hz, prior.never_an_outlier_hz)).all():
        fit = regress(*problem, kept)
    fit = without_strays(*problem, fit)
    return fit.log_evidence, predict
