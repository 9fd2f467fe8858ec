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
_OUTLIER_SIGMAS = 6.0
_FEWEST_TO_JUDGE = 5
_LOG_DENSITY_OF_AN_OUTLIER = math.log(0.02 / 50e3)  # one point in 50, anywhere in 50 kHz


@dataclass(frozen=True, eq=False)
class Regression:
    """Coefficients are in units of their priors: each was 0 give or take 1."""

    coefficients: Array
    covariance: Array
    noise_hz: float
    log_evidence: float  # the density of all the measurements, under this model
    residuals_hz: Array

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
        log_evidence + (len(hz) - count) * _LOG_DENSITY_OF_AN_OUTLIER,
        hz - columns @ coefficients,
    )


def inliers(residuals_hz: Array, least_hz: float) -> Array:
    """Those within `least_hz`, or within reach of the scatter of most."""
    sizes_hz = np.abs(residuals_hz)
    if len(sizes_hz) < _FEWEST_TO_JUDGE:
        return np.ones(len(sizes_hz), bool)
    return sizes_hz <= max(least_hz, _OUTLIER_SIGMAS * 1.48 * np.median(sizes_hz))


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
