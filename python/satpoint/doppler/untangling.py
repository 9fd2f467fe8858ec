# SPDX-License-Identifier: GPL-3.0-or-later
"""Sorts points afresh into one signal or two.

While two senders are close in frequency, no packet shows whose it is: one trace may take both, or
two may change places. What is heard afterwards does show it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.angles import Array
from .bursts import Point
from .estimate import Prior
from .regression import Regression, log_density, misses, regress, without_strays
from .trace import Trace
from .verdict import FEWEST_POINTS, KEPT_S, Shape, Verdict, curve_of, is_steady, shapes

_LEAST_POINTS, _MOST_POINTS = 4, 200  # more would hold up the tracker
_CLEAN_SHARE = 0.5  # of the expected noise
_MOST_ROUNDS = 4
_FEWEST_TURNS = 3  # with fewer, it is one transmitter that has stepped
_LOG_ODDS_OF_TWO = math.log(0.1)
_LOG_ODDS_OF_STAYING = 1.0


def untangled(traces: Sequence[Trace], prior: Prior) -> list[list[Point]] | None:
    """The points of one or two traces. None if no sorting is likelier than the present one."""
    points = sorted((point for each in traces for point in each.points), key=lambda each: each.time)
    if (
        not _LEAST_POINTS <= len(points) <= _MOST_POINTS
        or points[-1].time - points[0].time > KEPT_S
    ):
        return None
    if is_steady(traces[0].points):  # such signals are heard side by side, so they do not mingle
        return None
    if len(traces) == 1 and _is_clean(traces[0].verdict):
        return None
    sorter, first = _Sorter(points, prior, [each.verdict for each in traces]), set(traces[0].points)
    present = np.array([each in first for each in points])
    best = sorter.best_from(present)
    if sorter.log_evidence(best) < sorter.log_evidence(present) + _LOG_ODDS_OF_STAYING:
        return None
    return [[points[at] for at in np.flatnonzero(side)] for side in (best, ~best) if side.any()]


def _is_clean(verdict: Verdict) -> bool:
    found, most_hz = verdict.estimate, _CLEAN_SHARE * verdict.expected_noise_hz
    return bool(found and found.noise_hz < most_hz and found.kept[-FEWEST_POINTS:].all())


class _Fit(NamedTuple):
    log_evidence: float  # that some of the points are one signal
    log_densities: Array  # of every point, given the others of those
    residuals_hz: Array


class _Sorter:
    """A sorting is a mask of the first signal's points."""

    def __init__(self, points: list[Point], prior: Prior, verdicts: Sequence[Verdict]) -> None:
        curve, self._noise_hz = curve_of(points), verdicts[0].expected_noise_hz
        self._times, self._shapes = curve.times, shapes(curve, prior, verdicts)
        self._fits: dict[bytes, _Fit] = {}

    def best_from(self, present: Array) -> Array:
        found = [np.ones_like(present)]
        for mask in self._guesses(present):
            for _ in range(_MOST_ROUNDS):
                if not _could_be_two(mask):
                    break
                found.append(mask)
                mask = self._fit(mask).log_densities > self._fit(~mask).log_densities
        return max(found, key=self.log_evidence)

    def _guesses(self, present: Array) -> Iterator[Array]:
        yield present
        residuals_hz = self._fit(np.ones_like(present)).residuals_hz
        yield residuals_hz > 0
        nearest = np.convolve(np.abs(residuals_hz), np.ones(3), "valid").argmin() + 1
        yield (residuals_hz > 0) == (self._times > self._times[nearest])  # they crossed there

    def log_evidence(self, mask: Array) -> float:
        if mask.all():
            return self._fit(mask).log_evidence
        turns = np.flatnonzero(np.diff(mask))
        shared = mask[turns[0] + 1 : turns[-1] + 1]  # while both were heard
        choices = (len(shared) + 1) * math.comb(len(shared), int(shared.sum()))
        both = self._fit(mask).log_evidence + self._fit(~mask).log_evidence
        return both + _LOG_ODDS_OF_TWO - math.log(choices)

    def _fit(self, own: Array) -> _Fit:
        if (key := own.tobytes()) not in self._fits:
            fits = [(self._regress(shape, own), shape) for shape in self._shapes]
            evidences = [fit.log_evidence + shape.log_odds for fit, shape in fits]
            (fit, shape), used = fits[int(np.argmax(evidences))], own.copy()
            used[own] = fit.kept
            self._fits[key] = _Fit(
                float(np.logaddexp.reduce(evidences)),
                log_density(*misses(fit, shape.columns, shape.offsets_hz, used)),
                shape.offsets_hz - shape.columns @ fit.coefficients,
            )
        return self._fits[key]

    def _regress(self, shape: Shape, own: Array) -> Regression:
        problem = shape.columns[own], shape.offsets_hz[own], self._noise_hz
        return without_strays(*problem, regress(*problem, np.ones(own.sum(), bool)))


def _could_be_two(mask: Array) -> bool:
    fewer = min(mask.sum(), (~mask).sum())
    return bool(fewer >= FEWEST_POINTS - 1 and np.count_nonzero(np.diff(mask)) >= _FEWEST_TURNS)
