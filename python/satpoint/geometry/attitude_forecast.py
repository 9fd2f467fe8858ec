# SPDX-License-Identifier: GPL-3.0-or-later
"""Carries a platform's attitude forward over sensor and mount delay.

A ship's swell is smooth and can be predicted a second ahead; a cheap sensor's jumps cannot be
predicted at all. So each angle learns, from its own recent past, how much of its last few changes
carries on. Where nothing does, the forecast falls back to holding the last reading.
"""

from collections import deque

import numpy as np

from .angles import Array, wrap180

_KEPT_READINGS = 400
_LAGS = np.array([0.2, 0.5, 1.0, 2.0, 3.0])  # how far back changes are measured, in horizons
_SHORTEST_HORIZON_S = 0.15
_LEAST_CASES = 8


class AngleForecast:
    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=_KEPT_READINGS)
        self._angles: deque[float] = deque(maxlen=_KEPT_READINGS)  # unwrapped
        self._since_fit = 0
        self._horizon_s = _SHORTEST_HORIZON_S
        self._weights: Array = None  # past changes to the changes one and two horizons on
        self._ahead = (0.0, 0.0)

    @property
    def latest_time(self) -> float | None:
        return self._times[-1] if self._times else None

    def add(self, time: float, angle_deg: float) -> None:
        if self._times:
            angle_deg = self._angles[-1] + wrap180(angle_deg - self._angles[-1])
            gap_s = time - self._times[-1]
            if not -1.0 < gap_s < 5.0:  # a dropout, or the clock was set
                self._times.clear()
                self._angles.clear()
                self._weights = None
            elif gap_s < 0.002:  # the same moment again, in another sentence
                time = self._times.pop()
                self._angles.pop()
        self._times.append(time)
        self._angles.append(angle_deg)
        times, angles = np.array(self._times), np.array(self._angles)
        self._since_fit += 1
        if self._since_fit >= len(times) // 16:
            self._fit(times, angles)
        self._ahead = (0.0, 0.0)
        if self._weights is not None:
            one, two = self._changes(times, angles, times[-1:])[0] @ self._weights
            self._ahead = (float(one), float(two))

    def at(self, time: float) -> tuple[float, float]:
        """The angle expected at `time`, and its mean rate over the next moments in deg/s."""
        age_s = time - self._times[-1]
        now, soon = self._change(age_s), self._change(age_s + _SHORTEST_HORIZON_S)
        return self._angles[-1] + now, (soon - now) / _SHORTEST_HORIZON_S

    def _change(self, age_s: float) -> float:
        horizons = min(max(age_s / self._horizon_s, 0.0), 2.0)
        one, two = self._ahead
        return horizons * (2 - horizons) * one + horizons * (horizons - 1) / 2 * two

    def _changes(self, times: Array, angles: Array, at: Array) -> Array:
        earlier = np.interp(at[:, None] - _LAGS * self._horizon_s, times, angles)
        return np.interp(at, times, angles)[:, None] - earlier

    def _fit(self, times: Array, angles: Array) -> None:
        self._since_fit = 0
        if len(times) < _LEAST_CASES:
            return
        horizon_s = self._horizon_s = max(_SHORTEST_HORIZON_S, float(np.median(np.diff(times))))
        at = times[
            (times >= times[0] + _LAGS[-1] * horizon_s) & (times <= times[-1] - 2 * horizon_s)
        ]
        if len(at) < _LEAST_CASES:
            return
        past = self._changes(times, angles, at)
        future = np.interp(at[:, None] + horizon_s * np.array([1, 2]), times, angles)
        future -= np.interp(at, times, angles)[:, None]
        # The ridge grows with what the fit leaves unexplained, which shrinks it towards holding.
        noise = float(np.mean(future[:, 0] ** 2))
        for _ in range(3):
            ridge = (10.0 * noise + 1e-6) * np.eye(len(_LAGS))
            self._weights = np.linalg.solve(past.T @ past + ridge, past.T @ future)
            noise = float(np.mean((future - past @ self._weights)[:, 0] ** 2))
