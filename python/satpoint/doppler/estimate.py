# SPDX-License-Identifier: GPL-3.0-or-later
"""The one estimator of timing and carrier, for `satpoint fit` and for the tracker.

    heard = carrier * (1 - range rate / c), with the satellite where it was due `late` seconds ago

A search over the timing finds the valley, and Gauss-Newton steps find its floor.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import DAY_S, SPIN_RAD_S, teme_to_fixed
from ..orbits.observer import LIGHT_KM_S
from ..orbits.satellite import Satellite
from .curve import Curve
from .regression import Regression, Wander, inliers, regress, without_strays

PPM = 1e-6
WANDER_PPM, WANDER_S = 0.1, 100.0  # of two oscillators, within a pass
_WARMING_PPM, _WARMING_S, _ODDS_OF_WARMING = 1.5, 400.0, 0.03  # as on leaving the Earth's shadow
_BETWEEN_PASSES_PPM, _PASS_S = 0.5, 1500.0
SPREAD_PPM = 30.0  # of the signals that a receiver hears about a channel
_ANOTHER_LATE_S, _ANOTHER_MISS_KM = 300.0, 1400.0
_OFF_TRACK_KM, _OFF_HEIGHT_KM = 7.0, 3.0
_NEVER_AN_OUTLIER_PPM = 0.7  # the search's own step can leave this much
_NOISE_PPM = 0.06
_HORIZON_SIGMA_DEG = 0.5
_GRAVITY_KM3_S2 = 398600.8
_SEARCH_STEP_S, _SEARCH_POINTS, _FURTHEST_SEARCH_S = 3.0, 30, 600.0
_MOST_STEPS, _SETTLED_S = 12, 0.02
_CARRIER, _LATE, _SLIP = range(3)


@dataclass(frozen=True)
class Prior:
    """What is known beforehand. A sigma of 0 holds a value fixed."""

    carrier_hz: float
    carrier_sigma_hz: float
    time: float  # at which `late_s` holds
    late_s: float = 0.0
    late_sigma_s: float = 0.0
    slip_s_per_day: float = 0.0  # how fast it gets later
    slip_sigma_s_per_day: float = 0.0
    flawed: bool = False  # allows for oscillators that drift, and an orbit that is off sideways

    @property
    def noise_hz(self) -> float:
        return _NOISE_PPM * PPM * self.carrier_hz

    @property
    def never_an_outlier_hz(self) -> float:
        return _NEVER_AN_OUTLIER_PPM * PPM * self.carrier_hz

    def frequency_hz(self, satellite: Satellite, times: Array, sites_km: Array) -> Array:
        late_s = self.late_s + self.slip_s_per_day * (times - self.time) / DAY_S
        return self.carrier_hz * Sighting(satellite, times, sites_km, late_s).ratio


class Sighting:
    """A satellite that is `late_s` behind its elements, as seen from sites."""

    def __init__(self, satellite: Satellite, times: Array, sites_km: Array, late_s: Array) -> None:
        self._place_km, self._speed = teme_to_fixed(times, *satellite.teme(times - late_s))
        self._sites_km, line_km = sites_km, self._place_km - sites_km
        self._range_km = np.linalg.norm(line_km, axis=0)
        self._line = line_km / self._range_km
        self._range_rate = _dot(self._line, self._speed)
        self.ratio = 1 - self._range_rate / LIGHT_KM_S  # of what is heard to what was sent

    @property
    def el_deg(self) -> Array:
        """Within 0.2 degrees."""
        return np.degrees(np.arcsin(np.clip(_dot(self._line, _unit(self._sites_km)), -1, 1)))

    def slopes(self) -> tuple[Array, Array, Array]:
        """Of the ratio: for a second later, a km off the track, and a km higher."""
        place, (x, y, _) = self._place_km, self._place_km
        spin = SPIN_RAD_S * np.array([-y, x, 0 * x])
        by_place = (self._speed - self._range_rate * self._line) / self._range_km
        by_place -= SPIN_RAD_S * np.array([self._line[1], -self._line[0], 0 * x])
        course, up = self._speed + spin, _unit(place)
        fall = -_GRAVITY_KM3_S2 * up / _dot(place, place)
        later = -_dot(by_place, course) - _dot(self._line, fall)
        sideways = _dot(by_place, _unit(np.cross(place, course, axis=0)))
        return -later / LIGHT_KM_S, -sideways / LIGHT_KM_S, -_dot(by_place, up) / LIGHT_KM_S

    @property
    def slope_by_miss(self) -> Array:
        """Of the ratio, for a km2 more in the square of the distance at which it passes."""
        return self._range_rate / (2 * self._range_km**2 * LIGHT_KM_S)


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->j", a, b)


def _unit(vectors: Array) -> Array:
    return vectors / np.sqrt(_dot(vectors, vectors))


class _Model:
    """Linear in its unknowns, about the timing that it has reached."""

    def __init__(self, satellite: Satellite, curve: Curve, prior: Prior) -> None:
        self.satellite, self.prior = satellite, prior
        self.late_s, self.slip_s_per_day = prior.late_s, prior.slip_s_per_day
        self._wanders = [(WANDER_PPM, Wander(curve.times, WANDER_S, WANDER_S))]
        self._warming, self.warms = Wander(curve.times, _WARMING_S), prior.flawed
        if np.ptp(curve.times) > _PASS_S:
            self._wanders.append((_BETWEEN_PASSES_PPM, Wander(curve.times, _PASS_S)))

    def days(self, times: Array) -> Array:
        return (times - self.prior.time) / DAY_S

    def timing(self, fit: Regression) -> tuple[float, float]:
        """The lateness and the slip."""
        prior, (_, late, slip) = self.prior, fit.coefficients[: _SLIP + 1].tolist()
        return (
            prior.late_s + prior.late_sigma_s * late,
            prior.slip_s_per_day + prior.slip_sigma_s_per_day * slip,
        )

    def linearised(self, times: Array, sites_km: Array) -> tuple[Array, Array]:
        """The frequencies that the prior would give, and the columns."""
        prior, days = self.prior, self.days(times)
        late_s = self.late_s + self.slip_s_per_day * days
        seen = Sighting(self.satellite, times, sites_km, late_s)
        later, sideways, higher = (prior.carrier_hz * slope for slope in seen.slopes())
        columns = [
            prior.carrier_sigma_hz * seen.ratio,
            prior.late_sigma_s * later,
            prior.slip_sigma_s_per_day * days * later,
        ]
        if prior.flawed:
            columns += [_OFF_TRACK_KM * sideways, _OFF_HEIGHT_KM * higher]
            columns += [ppm * PPM * prior.carrier_hz * each(times) for ppm, each in self._wanders]
        if self.warms:
            columns.append(_WARMING_PPM * PPM * prior.carrier_hz * self._warming(times))
        moved_s = late_s - prior.late_s - prior.slip_s_per_day * days
        return prior.carrier_hz * seen.ratio - later * moved_s, np.column_stack(columns)


class Estimate:
    """`late_s` is negative for a satellite that is early, and holds at the prior's time."""

    def __init__(self, model: _Model, fit: Regression) -> None:
        self._model, self._fit, prior = model, fit, model.prior
        self.time, self.kept, self.noise_hz = prior.time, fit.kept, fit.noise_hz
        self.residuals_hz, self.log_evidence = fit.residuals_hz, fit.log_evidence
        self.late_s, self.slip_s_per_day = model.timing(fit)
        self.carrier_hz = prior.carrier_hz + prior.carrier_sigma_hz * float(
            fit.coefficients[_CARRIER]
        )
        shares = np.sqrt(np.diag(fit.covariance)).tolist()
        self.carrier_sigma_hz = prior.carrier_sigma_hz * shares[_CARRIER]
        self.late_sigma_s = prior.late_sigma_s * shares[_LATE]
        self.slip_sigma_s_per_day = prior.slip_sigma_s_per_day * shares[_SLIP]
        # How far the answer lies from what was expected, in sigmas.
        self.surprise = float(np.linalg.norm(fit.coefficients[: _SLIP + 1]))

    @property
    def rms_hz(self) -> float:
        return math.sqrt(np.mean(self.residuals_hz[self.kept] ** 2))

    def shape(self, curve: Curve) -> tuple[Array, Array]:
        """A problem for `regress`: the columns, and the frequencies that they are to explain."""
        prior_hz, columns = self._model.linearised(curve.times, curve.sites_km)
        return columns, curve.hz - prior_hz

    def shape_of_another(self, curve: Curve) -> tuple[Array, Array]:
        """For any satellite: on any frequency near, at any time near, passing at any distance."""
        (columns, offsets_hz), prior = self.shape(curve), self._model.prior
        columns[:, _CARRIER] *= SPREAD_PPM * PPM * prior.carrier_hz / prior.carrier_sigma_hz
        columns[:, _LATE] *= _ANOTHER_LATE_S / prior.late_sigma_s
        seen = Sighting(self._model.satellite, curve.times, curve.sites_km, self.late_s)
        by_miss = _ANOTHER_MISS_KM**2 * prior.carrier_hz * seen.slope_by_miss
        return np.column_stack([columns, by_miss]), offsets_hz

    def chance_above(self, el_deg: float, time: float, site_km: Array) -> float:
        """That the satellite was above that elevation then."""
        late_s = self.late_s + self.late_sigma_s * np.array([-1.0, 1.0])
        early, late = Sighting(self._model.satellite, np.full(2, time), site_km, late_s).el_deg
        sigma_deg = math.hypot((early - late) / 2, _HORIZON_SIGMA_DEG)
        return math.erfc((el_deg - (early + late) / 2) / sigma_deg / math.sqrt(2)) / 2

    def predict(self, times: Array, sites_km: Array) -> tuple[Array, Array]:
        """What would be heard, and its standard deviation, in Hz."""
        prior_hz, columns = self._model.linearised(times, sites_km)
        change_hz, sigma_hz = self._fit.predict(columns)
        return prior_hz + change_hz, sigma_hz


def estimate(
    satellite: Satellite,
    curve: Curve,
    prior: Prior,
    noise_hz: float = 0.0,
    trusted: bool = False,
    search: bool = True,
) -> Estimate | None:
    """None if the satellite has no position then. A `trusted` curve has no outliers.

    Without `search` the prior's timing must be near the answer.
    """
    model, noise_hz = _Model(satellite, curve, prior), math.hypot(noise_hz, prior.noise_hz)
    if search and prior.late_sigma_s:
        model.late_s = _search(model, curve.thinned(_SEARCH_POINTS))
    kept, days = np.ones(len(curve), bool), model.days(curve.times)
    for step in range(_MOST_STEPS):
        prior_hz, columns = model.linearised(curve.times, curve.sites_km)
        if not np.isfinite(prior_hz).all():
            return None
        if not (trusted or step):
            moved_hz = columns[:, _LATE] * (model.late_s - prior.late_s) / (prior.late_sigma_s or 1)
            left_hz = curve.hz - prior_hz - moved_hz
            kept = inliers(left_hz - np.median(left_hz), prior.never_an_outlier_hz)
        fit = regress(columns, curve.hz - prior_hz, noise_hz, kept)
        late_s, slip = model.timing(fit)
        moved_s = np.abs(late_s - model.late_s + (slip - model.slip_s_per_day) * days).max()
        model.late_s, model.slip_s_per_day = late_s, slip
        if not trusted:
            kept = inliers(fit.residuals_hz, prior.never_an_outlier_hz)
        settled_s = max(_SETTLED_S, 0.1 * prior.late_sigma_s * fit.covariance[_LATE, _LATE] ** 0.5)
        if moved_s < settled_s and np.array_equal(kept, fit.kept):
            break
    if prior.flawed:  # most transmitters do not warm, and their timing is then known far better
        fits = []
        for model.warms in (True, False):
            prior_hz, columns = model.linearised(curve.times, curve.sites_km)
            problem = columns, curve.hz - prior_hz, noise_hz
            plain = regress(*problem, fit.kept)
            fits.append(plain if trusted else without_strays(*problem, plain))
        warming, steady = fits
        model.warms = warming.log_evidence + math.log(_ODDS_OF_WARMING) > steady.log_evidence
        fit = warming if model.warms else steady
    return Estimate(model, fit)


def _search(model: _Model, curve: Curve) -> float:
    """The timing whose curve has the measurements' shape, whatever a few of them do."""
    prior = model.prior
    reach = math.ceil(min(4 * prior.late_sigma_s, _FURTHEST_SEARCH_S) / _SEARCH_STEP_S)
    tried_s = _SEARCH_STEP_S * np.arange(-reach, reach + 1)
    late_s = prior.late_s + tried_s[:, None] + prior.slip_s_per_day * model.days(curve.times)
    times, sites_km = np.tile(curve.times, len(tried_s)), np.tile(curve.sites_km, len(tried_s))
    ratios = Sighting(model.satellite, times, sites_km, late_s.ravel()).ratio
    carriers_hz = curve.hz / ratios.reshape(late_s.shape)
    middle_hz = np.median(carriers_hz, axis=1)
    misfit = np.log1p(((carriers_hz - middle_hz[:, None]) / prior.never_an_outlier_hz) ** 2)
    surprise = (tried_s / prior.late_sigma_s) ** 2
    surprise += ((middle_hz - prior.carrier_hz) / prior.carrier_sigma_hz) ** 2
    cost = np.nan_to_num(4 * misfit.sum(axis=1) + surprise / 2, nan=np.inf)
    return prior.late_s + float(tried_s[cost.argmin()])
