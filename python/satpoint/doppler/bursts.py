# SPDX-License-Identifier: GPL-3.0-or-later
"""Joins the signals of successive readings into one point for each burst, or second of one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.earth import Site
from .estimate import PPM, Prior

GATE_SIGMAS = 4.5
_LONGEST_S = 0.75  # from its first reading to its last
_NOISE_BY_WIDTH = 0.015
_FASTEST_PPM_S = 0.6  # a low orbit, overhead


@dataclass(frozen=True, eq=False)
class Point:
    time: float
    hz: float  # at the antenna
    site: Site
    width_hz: float = 0.0
    snr_db: float | None = None
    readings: range = range(0)  # the numbers of those that it is the mean of

    @property
    def blur_hz(self) -> float:
        """The noise to expect from its width alone."""
        return _NOISE_BY_WIDTH * self.width_hz


class Bursts:
    def __init__(self, prior: Prior) -> None:
        self._prior, self._reading = prior, 0
        self._open: list[list[Point]] = []

    def hear(self, signals: Sequence[Point]) -> list[Point]:
        """Takes those of one reading, which may be none, and gives the points that are complete."""
        self._reading += 1
        unclaimed, going_on, ended = list(signals), [], []
        for burst in self._open:
            nearest = min(unclaimed, key=lambda each: abs(each.hz - burst[-1].hz), default=None)
            if nearest and self._continues(burst[-1], nearest):
                unclaimed.remove(nearest)
                going_on.append([*burst, nearest])
            else:
                ended.append(_mean(burst, self._reading))
        self._open = [[each] for each in unclaimed]
        for burst in going_on:
            if burst[-1].time - burst[0].time < _LONGEST_S:
                self._open.append(burst)
            else:
                ended.append(_mean(burst, self._reading + 1))
        return ended

    def _continues(self, last: Point, signal: Point) -> bool:
        swept_hz = _FASTEST_PPM_S * PPM * self._prior.carrier_hz * abs(signal.time - last.time)
        noise_hz = math.hypot(last.blur_hz, self._prior.noise_hz)
        return abs(signal.hz - last.hz) < GATE_SIGMAS * noise_hz + swept_hz


def _mean(burst: list[Point], next_reading: int) -> Point:
    time, hz = np.mean([(each.time, each.hz) for each in burst], axis=0).tolist()
    width_hz = max(each.width_hz for each in burst)
    readings = range(next_reading - len(burst), next_reading)
    return Point(time, hz, burst[-1].site, width_hz, burst[0].snr_db, readings)
