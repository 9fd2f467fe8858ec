# SPDX-License-Identifier: GPL-3.0-or-later
"""Bayesian linear regression of frequencies, with unknown noise and some outliers."""

import math
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array

_NOISES = np.geomspace(0.1, 2000.0, 48)  # as multiples of the expected noise
_LOG_ODDS_OF_NOISE = -2 * np.log1p(np.log(_NOISES) ** 2 / 3)
_LOG_ODDS_OF_NOISE -= np.logaddexp.reduce(_LOG_ODDS_OF_NOISE)
_CAUTION = 0.7  # the quantile of the noise that is used, since a few points can agree by luck
_OUTLIER_SIGMAS, _STRAY_SIGMAS = 6.0, 3.5
_FEWEST_TO_JUDGE = 5
_OUTLIERS_PER_NOISE = 0.02 / 40  # one point in 50, anywhere in 40 times the expected noise


@dataclass(frozen=True, eq=False)
class Regression:
    """Coefficients are in units of their priors: each was 0 give or take 1."""

    coefficients: Array
    covariance: Array
    noise_hz: float
    log_evidence: float  # the density of all the measurements, under this model
    residuals_hz: Array
    kept: Array

    def predict(self, columns: Array) -> tuple[Array, Array]:
        """What would be measured, and its standard deviation."""
        variance = ((columns @ self.covariance) * columns).sum(axis=1)
        return columns @ self.coefficients, np.sqrt(np.maximum(variance, 0) + self.noise_hz**2)


def regress(columns: Array, hz: Array, expected_noise_hz: float, kept: Array) -> Regression:
    """Each column is the effect of one unknown at its prior's standard deviation."""
    left, strengths, right = np.linalg.svd(columns[kept], full_matrices=False)
    along = left.T @ hz[kept]
    unexplained = np.sum((hz[kept] - left @ along) ** 2)
    count = len(left)
    noises2 = (expected_noise_hz * _NOISES) ** 2
    variances = strengths**2 + noises2[:, None]
    log_weights = _LOG_ODDS_OF_NOISE - 0.5 * (
        (along**2 / variances + np.log(variances)).sum(axis=1)
        + unexplained / noises2
        + (count - len(strengths)) * np.log(noises2)
        + count * math.log(2 * math.pi)
    )
    log_evidence = float(np.logaddexp.reduce(log_weights))
    best = np.searchsorted(np.cumsum(np.exp(log_weights - log_evidence)), _CAUTION)
    coefficients = right.T @ (strengths / variances[best] * along)
    unseen = np.eye(columns.shape[1]) - right.T @ right if count < columns.shape[1] else 0.0
    return Regression(
        coefficients,
        unseen + (right.T * (noises2[best] / variances[best])) @ right,
        math.sqrt(noises2[best]),
        log_evidence + (len(hz) - count) * math.log(_OUTLIERS_PER_NOISE / expected_noise_hz),
        hz - columns @ coefficients,
        kept,
    )


def misses(fit: Regression, columns: Array, hz: Array, used: Array) -> tuple[Array, Array]:
    """Of each point from a fit to the others, and the standard deviation. The fit `used` some."""
    expected_hz, sigma_hz = fit.predict(columns)
    unswayed = np.clip(2 - (sigma_hz / fit.noise_hz) ** 2, 1e-6, 1)  # 1 less the leverage
    return (
        (hz - expected_hz) / np.where(used, unswayed, 1),
        np.where(used, fit.noise_hz / np.sqrt(unswayed), sigma_hz),
    )


def without_strays(
    columns: Array, hz: Array, expected_noise_hz: float, fit: Regression
) -> Regression:
    """Leaves out points that are near, yet far for so clean a signal, while the evidence rises."""
    while True:
        misses_hz, sigmas_hz = misses(fit, columns, hz, fit.kept)
        kept = inliers(misses_hz / sigmas_hz, 1.0, _STRAY_SIGMAS)
        if np.array_equal(kept, fit.kept):
            return fit
        trial = regress(columns, hz, expected_noise_hz, kept)
        if trial.log_evidence <= fit.log_evidence:
            return fit
        fit = trial


def log_density(miss_hz: Array | float, sigma_hz: Array) -> Array:
    """Per Hz, with the long tails of Student's t."""
    return np.log(0.375 / sigma_hz) - 2.5 * np.log1p((miss_hz / sigma_hz) ** 2 / 4)


def inliers(residuals: Array, least: float, sigmas: float = _OUTLIER_SIGMAS) -> Array:
    """Those within `least`, or within reach of the scatter of most."""
    sizes, count = np.abs(residuals), len(residuals)
    if count < _FEWEST_TO_JUDGE:
        return np.ones(count, bool)
    ordered = np.sort(sizes)  # np.median takes longer than the fit
    return sizes <= max(
        least, sigmas * 1.48 * (ordered[(count - 1) // 2] + ordered[count // 2]) / 2
    )


class Wander:
    """Columns for a smooth random curve of unit size, which keeps its course for `length_s`."""

    def __init__(self, times: Array, length_s: float, ahead_s: float = 0.0) -> None:
        self._length_s, self._start = length_s, times[0]
        near = np.unique(np.round((times - self._start) / length_s))
        beyond = np.arange(-2, 3 + math.ceil(ahead_s / length_s))
        self._centres = np.unique(near[:, None] + beyond)

    def __call__(self, times: Array) -> Array:
        steps = (times[:, None] - self._start) / self._length_s - self._centres
        return np.exp(-0.5 * steps**2) / math.pi**0.25
