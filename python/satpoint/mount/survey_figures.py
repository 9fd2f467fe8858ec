# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the readings taken during a few moves into a mount's figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, groupby, pairwise
from statistics import fmean, median

from .mount import Angles

_STEPS_DEG = (5.0, 2.0, 1.0, 0.5, 0.25, 0.2, 0.125, 0.1, 0.05)
_FINEST_STEP_DEG = 0.01  # rotctld prints two decimals

Point = tuple[float, float]  # seconds since the command, and degrees travelled


@dataclass(frozen=True)
class Sample:
    time_s: float  # the middle of the call
    angles: Angles


@dataclass
class Leg:
    """One command, from rest to rest."""

    sent_s: float
    start: Angles
    goal: Angles
    end: Angles
    samples: list[Sample] = field(default_factory=list)
    stopped_s: float | None = None  # when a stop was sent on the way
    was_resent: bool = False  # so it is not known which command started it

    def asked_deg(self, axis: int) -> float:
        return abs(self.goal[axis] - self.start[axis])

    def progress_deg(self, axis: int, angles: Angles) -> float:
        way = 1.0 if self.goal[axis] >= self.start[axis] else -1.0
        return way * (angles[axis] - self.start[axis])

    def moved_deg(self, axis: int) -> float:
        return self.progress_deg(axis, self.end)

    def left_deg(self, axis: int) -> float:
        return self.asked_deg(axis) - self.moved_deg(axis)


@dataclass(frozen=True)
class Motion:
    rate_deg_s: float
    delay_s: float  # until motion shows in the read-back


@dataclass(frozen=True)
class AxisFigures:
    """None is not known."""

    rate_deg_s: float | None
    shortfall_deg: float  # negative for an axis that overshoots
    least_move_deg: float | None  # the smallest obeyed
    ignored_move_deg: float | None  # the largest ignored
    run_on_deg: float | None  # after a stop is sent: coasting, and the link's delay
    jitter_deg: float  # rms, at rest


@dataclass(frozen=True)
class Figures:
    az: AxisFigures
    el: AxisFigures | None
    delay_s: float | None
    resolution_deg: float | None
    answer_s: float
    slowest_answer_s: float
    refresh_s: float | None  # the time between new values while moving
    readings: int
    failed_readings: int
    false_readings: int
    reads_above_360: bool | None
    obeys_stop: bool | None
    end: Angles

    @property
    def tolerance_deg(self) -> float:
        return max(0.0, *(axis.shortfall_deg for axis in (self.az, self.el) if axis))


def _at_full_speed(leg: Leg, axis: int) -> list[Sample]:
    """One stretch of time, so that jitter at rest on either side of it stays out."""
    moved_deg = leg.moved_deg(axis)
    stretch: list[Sample] = []
    for sample in leg.samples if moved_deg >= 2.0 else ():
        share = leg.progress_deg(axis, sample.angles) / moved_deg
        if share >= 0.88 or (leg.stopped_s is not None and sample.time_s >= leg.stopped_s):
            break
        stretch = [*stretch, sample] if share > 0.08 else []
    return stretch


def _under_way(leg: Leg, axis: int) -> list[Point]:
    """A value that is read several times counts once, at its middle."""
    runs = groupby(_at_full_speed(leg, axis), lambda s: leg.progress_deg(axis, s.angles))
    points = [(fmean(s.time_s for s in run) - leg.sent_s, degrees) for degrees, run in runs]
    return points if leg.stopped_s is None else points[:-1]  # the stop cut the last one short


def _slopes(points: Iterable[Point]) -> list[Point]:
    """The span and the slope of each pair."""
    pairs = combinations(sorted(points), 2)
    return [(b[0] - a[0], (b[1] - a[1]) / (b[0] - a[0])) for a, b in pairs if b[0] - a[0] > 0.05]


def fit_motion(legs: Sequence[Leg], axis: int) -> Motion | None:
    """Medians throughout, so that a false reading carries no weight."""
    runs = [_under_way(leg, axis) for leg in legs]
    timed_runs = [run for run, leg in zip(runs, legs, strict=True) if not leg.was_resent]
    points = [point for run in timed_runs for point in run]
    # A slow link catches each move once at most, so its moves are laid over each other.
    slopes = [slope for run in runs for slope in _slopes(run)] or _slopes(points)
    if not (slopes and points):
        return None
    widest_s = max(span_s for span_s, _ in slopes)
    rate_deg_s = median(slope for span_s, slope in slopes if span_s >= widest_s / 2)
    if rate_deg_s <= 0:
        return None
    delay_s = median(time_s - travelled_deg / rate_deg_s for time_s, travelled_deg in points)
    return Motion(rate_deg_s, max(delay_s, 0.0))


def shortfall_deg(legs: Sequence[Leg], axis: int) -> float:
    """A move that was ignored or stopped says nothing of where the controller ends one."""
    ended = [leg for leg in legs if leg.stopped_s is None and leg.moved_deg(axis) >= 1.0]
    return median(leg.left_deg(axis) for leg in ended) if ended else 0.0


def step_deg(legs: Sequence[Leg]) -> float | None:
    """The coarsest usual step that nearly all the readings are multiples of."""
    values = {angle for leg in legs for sample in leg.samples for angle in sample.angles}
    if len(values) < 6:
        return None
    for step in _STEPS_DEG:
        misfits = sum(abs(value - round(value / step) * step) > 0.0051 for value in values)
        if misfits <= len(values) // 12 and (step <= 1 or not misfits):
            return step
    return _FINEST_STEP_DEG


def refresh_s(legs: Sequence[Leg], axis: int) -> float | None:
    gaps_s = []
    for leg in legs:
        runs = groupby(_at_full_speed(leg, axis), lambda sample: sample.angles[axis])
        changes = [next(run).time_s for _, run in runs]
        gaps_s += [after - before for before, after in pairwise(changes)]
    return median(gaps_s) if gaps_s else None
