# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal followed through time, and whether it is the satellite.

The explanations are weighed by their evidence. It may be the satellite; another satellite; a fixed
frequency, as a birdie or a station on the ground has; one that drifts; or any smooth curve at all.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import Site
from ..orbits.satellite import Satellite
from .curve import Curve
from .estimate import PPM, SPREAD_PPM, WANDER_PPM, WANDER_S, Estimate, Prior, Sighting, estimate
from .regression import Wander, inliers, regress

MOST_POINTS = 100  # more only repeat the same errors
_KEPT_S = 1200.0
_POINT_S = 1.0
_STILL_PPM = 0.005
_PASSING_PPM, _PASSING_S = 15.0, 50.0  # the Doppler curve of a low orbit
_NOISE_BY_WIDTH = 0.015
_NOISIEST = 12.0  # times what is expected: beyond that, the points are not one signal
_FEWEST_POINTS = 3
_STEADY_SHARE = 0.9
_HIDDEN_DEG, _CHANCE_OF_A_DUCT = -2.0, 0.01
_GATE_SIGMAS = 4.5
_TABLE_S = 32
# Their odds, in that order. Low in a pass the satellite's frequency hardly moves either, so only
# bursts get the benefit of the doubt: birdies are steady. A carrier needs less of it than packets,
# since it is placed well enough to show a slope.
_LOG_ODDS_OF_PACKETS = np.log([1.0, 0.7, 0.06, 0.02, 0.01])
_LOG_ODDS_IF_KEYED = np.log([1.0, 0.7, 1.0, 0.02, 0.01])
_LOG_ODDS_IF_STEADY = np.log([1.0, 4.0, 500.0, 500.0, 0.1])

Predict = Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Point:
    time: float
    hz: float  # at the antenna
    site: Site
    width_hz: float = 0.0
    snr_db: float | None = None


class Forecast:
    """A prediction, worked out for a while ahead since many times cost little more than one."""

    def __init__(self, predict: Predict) -> None:
        self._predict, self._start = predict, math.inf
        self._rows: list[list[float]] = []

    def at(self, time: float) -> tuple[float, float]:
        """Hz, and the standard deviation."""
        if not 0 <= time - self._start < _TABLE_S:
            self._start = time - 1.0
            self._rows = np.transpose(self._predict(self._start + np.arange(_TABLE_S + 1))).tolist()
        index, share = divmod(time - self._start, 1.0)
        (hz, sigma_hz), (next_hz, _) = self._rows[int(index) : int(index) + 2]
        return hz + share * (next_hz - hz), sigma_hz


class Trace:
    def __init__(self, satellite: Satellite, prior: Prior, first: Point) -> None:
        self._satellite, self._prior = satellite, prior
        self.points: list[Point] = []  # each the mean of a burst, or of a second of one
        self.estimate: Estimate | None = None
        self.log_odds = -math.inf  # that it is the satellite
        self.heard_at = first.time
        self._open = [first]
        self._readings = self._hits = 1  # up to the last in which it was heard
        self._misses = self._gaps = self._hidden = 0
        self._weighed_at, self._weighed_points = first.time, 0
        self._forecasts: list[tuple[float, Forecast]] = []
        self._weigh([first])

    def density_at(self, point: Point) -> float:
        """Of hearing it at that frequency, per Hz."""
        density = 0.0
        for chance, forecast in self._forecasts:
            hz, sigma_hz = forecast.at(point.time)
            sigma_hz = math.hypot(sigma_hz, self._noise_hz)  # one reading is worse than a mean
            if abs(sigmas := (point.hz - hz) / sigma_hz) < _GATE_SIGMAS:
                density += chance / (2.5 * sigma_hz) / (1 + sigmas**2 / 4) ** 2.5
        return density

    def hear(self, point: Point | None, closely: bool) -> None:
        """Of each reading. Unless it is watched `closely`, an old trace is seldom weighed."""
        if point:
            self._readings, self._hits = self._readings + self._misses + 1, self._hits + 1
            self._gaps, self._misses = self._gaps + bool(self._misses), 0
            self._open.append(point)
            self.heard_at = point.time
        else:
            self._misses += 1
        if not self._open or (point and point.time - self._open[0].time < 0.75 * _POINT_S):
            return
        self._close_a_point()
        patience_s = min(0.05 * self._weighed_points, 2.0 if closely else 5.0)
        if self.heard_at - self._weighed_at >= patience_s:
            self._weighed_at, self._weighed_points = self.heard_at, len(self.points)
            self._weigh([each for each in self.points if each.time > self.heard_at - _KEPT_S])

    def _close_a_point(self) -> None:
        heard, self._open = self._open, []
        time, hz = np.mean([(each.time, each.hz) for each in heard], axis=0).tolist()
        site, width_hz = heard[-1].site, max(each.width_hz for each in heard)
        self.points.append(Point(time, hz, site, width_hz, heard[0].snr_db))
        if len(self.points) <= _FEWEST_POINTS:
            late_s = self._prior.late_s + self._prior.late_sigma_s * np.array([-3.0, 0.0, 3.0])
            seen = Sighting(self._satellite, np.full(3, time), site.position_km, late_s)
            self._hidden += bool(seen.el_deg.max() < _HIDDEN_DEG)

    def _weigh(self, points: list[Point]) -> None:
        curve = Curve.of((each.time, each.hz, each.site) for each in points).thinned(MOST_POINTS)
        prior, noise_hz = self._prior, _NOISE_BY_WIDTH * points[-1].width_hz
        was_hidden = self._hidden >= _FEWEST_POINTS
        found = None if was_hidden else estimate(self._satellite, curve, prior, noise_hz)
        self._noise_hz = noise_hz = math.hypot(noise_hz, prior.noise_hz)
        if found and found.noise_hz > _NOISIEST * noise_hz:
            found = None
        rivals = [
            _smooth_curve(curve, prior, noise_hz, *shape)
            for shape in (
                (_STILL_PPM, WANDER_S),
                (WANDER_PPM, WANDER_S),
                (_PASSING_PPM, _PASSING_S),
            )
        ]
        weights = np.array([-np.inf, -np.inf, *(evidence for evidence, _ in rivals)])
        if found:
            weights[:2] = found.log_evidence, found.log_evidence_of_another(curve, noise_hz)
            first = curve[found.kept][:1]
            was_up = found.chance_above(_HIDDEN_DEG, first.times[0], first.sites_km)
            weights[0] += math.log(max(was_up, _CHANCE_OF_A_DUCT))
        young = len(points) < _FEWEST_POINTS
        weights += _LOG_ODDS_OF_PACKETS if young else self._log_odds_of_its_kind(points)
        self.estimate = found
        others = np.logaddexp.reduce(weights[1:])
        self.log_odds = -math.inf if young else float(weights[0] - others)
        ours, another, *chances = np.exp(weights - np.logaddexp(weights[0], others)).tolist()
        chances = [ours, *chances[:-1], chances[-1] + another]  # which is a smooth curve too
        fitted = partial(found.predict, sites_km=points[-1].site.position_km) if found else None
        self._forecasts = [
            (chance, Forecast(predict))
            for chance, predict in zip(chances, [fitted, *(p for _, p in rivals)], strict=True)
            if predict and chance > 1e-3
        ]

    def _log_odds_of_its_kind(self, points: list[Point]) -> Array:
        if self._gaps < _FEWEST_POINTS - 1 or self._hits >= _STEADY_SHARE * self._readings:
            return _LOG_ODDS_IF_STEADY
        modulated = 2 * sum(each.width_hz > 0 for each in points) > len(points)
        return _LOG_ODDS_OF_PACKETS if modulated else _LOG_ODDS_IF_KEYED


def _smooth_curve(
    curve: Curve, prior: Prior, noise_hz: float, size_ppm: float, length_s: float
) -> tuple[float, Predict]:
    """The evidence for a level that wanders so, and its prediction."""
    wander, hz_per_ppm = Wander(curve.times, length_s, 2 * length_s), PPM * prior.carrier_hz

    def columns(times: Array) -> Array:
        level = np.full(len(times), SPREAD_PPM)
        return hz_per_ppm * np.column_stack([level, size_ppm * wander(times)])

    def predict(times: Array) -> tuple[Array, Array]:
        offset_hz, sigma_hz = fit.predict(columns(times))
        return prior.carrier_hz + offset_hz, sigma_hz

    problem = columns(curve.times), curve.hz - prior.carrier_hz, noise_hz
    fit = regress(*problem, np.ones(len(curve), bool))
    if not (kept := inliers(fit.residuals_hz, prior.never_an_outlier_hz)).all():
        fit = regress(*problem, kept)
    return fit.log_evidence, predict
