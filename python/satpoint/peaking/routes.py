# SPDX-License-Identifier: GPL-3.0-or-later
"""The patterns that the antenna is moved in, as offsets from a centre."""

import math
import random
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array

_SPIRAL_PITCH_BEAMWIDTHS = 0.9  # nothing is further than 2.5 dB from the path
_SWEEP_STEP_BEAMWIDTHS = 0.2


@dataclass(frozen=True)
class Route:
    points: Array
    ends_s: Array  # when to leave each point


@dataclass(frozen=True)
class Pace:
    rates_deg_s: tuple[float, float]  # of the mount on the sky, across and up
    interval_s: float  # between readings

    def route(self, points: Array, dwell_s: float, haste: float = 1.0) -> Route:
        moves = np.abs(np.diff(points, axis=0, prepend=np.zeros((1, 2))))
        travel_s = (moves / self.rates_deg_s).max(axis=1) / haste
        return Route(points, np.cumsum(travel_s + dwell_s))


def stay(seconds: float) -> Route:
    return Route(np.zeros((1, 2)), np.array([seconds]))


def _spokes(first_rad: float) -> Array:
    angles = first_rad + np.pi / 3 * np.arange(3)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def dither(radius_deg: float, pace: Pace, chance: random.Random) -> Route:
    """Both ends of three spokes, in an order that no fade or modulation can keep step with."""
    spokes = _spokes(chance.uniform(0, np.pi)) * [[chance.choice((-1, 1))] for _ in range(3)]
    # Near the zenith, azimuth has too far to go for a full step across.
    reach = np.minimum(radius_deg, max(radius_deg / 3, 0.5) * np.array(pace.rates_deg_s))
    points = np.array([sign * spoke * reach for spoke in spokes for sign in (1, -1)])
    return pace.route(points, max(chance.uniform(0.7, 1.1), 3 * pace.interval_s))


def probe(radius_deg: float, pace: Pace, readings_each: float) -> Route:
    """A star, whose returns to the centre tell a fade from the beam's own shape."""
    points = np.array([sign * spoke * radius_deg for spoke in _spokes(0.0) for sign in (1, -1, 0)])
    return pace.route(points, max(0.8, readings_each * pace.interval_s))


def line(direction: Array, radius_deg: float, beamwidth_deg: float, pace: Pace) -> Route:
    steps = math.ceil(radius_deg / (_SWEEP_STEP_BEAMWIDTHS * beamwidth_deg))
    behind_first = np.concatenate([np.arange(0, -steps, -4), np.arange(-steps, steps + 1)])
    unit = direction / np.linalg.norm(direction)
    return _sweep(np.outer(behind_first * radius_deg / steps, unit), pace)


def spiral(radius_deg: float, beamwidth_deg: float, pace: Pace) -> Route:
    """Outwards to the radius, and once around at it."""
    per_radian = _SPIRAL_PITCH_BEAMWIDTHS * beamwidth_deg / (2 * np.pi)
    angle, points = 0.0, []
    while angle < radius_deg / per_radian + 1.5 * np.pi:
        radius = min(per_radian * angle, radius_deg)
        points.append((radius * math.cos(angle), radius * math.sin(angle)))
        angle += _SWEEP_STEP_BEAMWIDTHS * beamwidth_deg / math.hypot(radius, per_radian)
    return _sweep(np.array(points), pace)


def _sweep(points: Array, pace: Pace) -> Route:
    """As fast as the mount goes with a margin, but with a reading at every point."""
    travel_s = np.diff(pace.route(points, 0.0, haste=0.75).ends_s, prepend=0.0)
    durations_s = np.maximum(travel_s, 1.2 * pace.interval_s)
    durations_s[-1] += 1.0  # for the last readings to come in
    return Route(points, np.cumsum(durations_s))
