# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal followed through time."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from .bursts import GATE_SIGMAS, Point
from .regression import log_density
from .verdict import Predict, Verdict

_TABLE_S = 32
_SURE_AND_LOOSE = np.array([0.9, 0.1])
_RECENT_POINTS, _OVERDUE_S = 10, 10.0
_NEIGHBOURS_FOR_S = 120.0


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
    def __init__(self, points: Sequence[Point], verdict: Verdict) -> None:
        self._met: tuple[Trace | None, float] = (None, -math.inf)
        self.become(points, verdict)

    def become(self, points: Sequence[Point], verdict: Verdict) -> None:
        self.points, self.verdict = list(points), verdict
        self._judged_at, self._judged_points = points[-1].time, len(points)
        self._forecasts = [(chance, Forecast(predict)) for chance, predict in verdict.predictions]

    def meet(self, other: "Trace") -> None:
        """Either might have the other's points."""
        time = max(self.points[-1].time, other.points[-1].time)
        self._met, other._met = (other, time), (self, time)

    @property
    def neighbour(self) -> "Trace | None":
        other, time = self._met
        return other if self.points[-1].time - time < _NEIGHBOURS_FOR_S else None

    def density_at(self, point: Point) -> float:
        """Of hearing it at that frequency, per Hz."""
        density = 0.0
        for chance, forecast in self._forecasts:
            hz, sigma_hz = forecast.at(point.time)
            # A transmitter that has been steadier than most may not stay so.
            loose_hz = math.hypot(sigma_hz, self.verdict.expected_noise_hz)
            if abs(miss_hz := point.hz - hz) < GATE_SIGMAS * loose_hz:
                densities = np.exp(log_density(miss_hz, np.array([sigma_hz, loose_hz])))
                density += chance * float(densities @ _SURE_AND_LOOSE)
        return density

    def is_overdue(self, time: float) -> bool:
        """Silent for far longer than it has been of late."""
        times = [each.time for each in self.points[-_RECENT_POINTS:]]
        usual_s = median([after - before for before, after in pairwise(times)] or [0.0])
        return time - times[-1] > _OVERDUE_S + 3 * usual_s

    def wants_verdict(self, closely: bool) -> bool:
        """Unless it is watched `closely`, an old trace seldom does."""
        patience_s = min(0.05 * self._judged_points, 2.0 if closely else 5.0)
        return self.points[-1].time - self._judged_at >= patience_s
