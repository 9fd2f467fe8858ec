# SPDX-License-Identifier: GPL-3.0-or-later
"""Least squares on signal levels that also fade, by an amount that has to be found.

A cosine transform turns fading into noise that is strong at low frequencies, which weights can
discount. Each fit picks the spectrum that explains its own residual best, so a tumbling
satellite gives honestly large error bars and not a false gradient.
"""

from functools import lru_cache

import numpy as np

from ..geometry.angles import Array

_QUIETEST_DB = 0.02
_RIDGE = 1e-9


@lru_cache(maxsize=64)
def _spectra(count: int) -> tuple[Array, Array]:
    """The cosines without the mean, and candidate noise spectra: white, wandering, smooth."""
    orders = np.arange(1, count)
    cosines = np.sqrt(2 / count) * np.cos(np.pi * np.outer(orders, np.arange(count) + 0.5) / count)
    wander = 1 / (2 * np.sin(np.pi * orders / (2 * count))) ** 2
    ratios = np.array([0.03, 0.2, 1.5, 10.0])[:, None]
    return cosines, 1 + np.vstack([0.005 * wander, ratios * wander, ratios * wander**2])


def fit_levels(times: Array, levels_db: Array, columns: Array) -> tuple[Array, Array]:
    """Coefficients of the columns, beside a free level and trend, and their covariance."""
    cosines, spectra = _spectra(len(times))
    design = cosines @ np.column_stack([columns, times - times.mean()])
    observed = cosines @ levels_db
    rows, unknowns = design.shape

    weighted = design.T / spectra[:, None, :]
    normals = weighted @ design + _RIDGE * np.eye(unknowns)
    solutions = np.linalg.solve(normals, (weighted @ observed)[..., None])[..., 0]
    squares = (observed - solutions @ design.T) ** 2 / spectra
    variances = np.maximum(squares.sum(axis=1) / (rows - unknowns), _QUIETEST_DB**2)
    # Restricted likelihood, which allows for the fitted terms.
    unlikelihood = (rows - unknowns) * np.log(variances) + np.log(spectra).sum(axis=1)
    best = int((unlikelihood + np.linalg.slogdet(normals)[1]).argmin())

    # A fade at the dither's own pace is worse than the smooth spectrum admits.
    inverse = np.linalg.inv(normals[best])
    influence = ((inverse @ weighted[best])[:-1] ** 2 * spectra[best]).sum(axis=0)
    nearby = np.convolve(squares[best], np.ones(5) / 5, "same") * rows / (rows - unknowns)
    variance = max(variances[best], influence @ nearby / max(influence.sum(), 1e-300))
    return solutions[best, :-1], variance * inverse[:-1, :-1]


def scatter_db(times: Array, levels_db: Array, group: int) -> float:
    """The rms wander about a straight line, of means over `group` readings."""
    count = len(times) // group
    if count < 3:
        return 0.0
    t, level = (a[: count * group].reshape(count, group).mean(axis=1) for a in (times, levels_db))
    line = np.column_stack([np.ones(count), t - t.mean()])
    left = level - line @ np.linalg.lstsq(line, level, rcond=None)[0]
    return float(np.sqrt(left @ left / (count - 2)))
