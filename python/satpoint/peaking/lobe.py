# SPDX-License-Identifier: GPL-3.0-or-later
"""What a run of samples says about the beam: where its peak is, and whether it is the main lobe."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array
from .beam import curvature_db_deg2
from .pairing import Sample
from .regression import fit_levels, scatter_db

_STEADY_DB = 0.8
_LEAST_SAMPLES = 12
_MOST_SAMPLES = 240
_UNKNOWN_DEG2 = 1e8
_PARABOLIC_BEAMWIDTHS = 0.6
# As a share of the stated beam's curvature. A sidelobe is flatter along it, or sharper across it.
_MAIN_LOBE_CURVATURE = (0.45, 2.5)


@dataclass(frozen=True)
class Peak:
    offset: Array  # from the centre that the samples were taken around
    covariance: Array


def jitter_db(samples: Sequence[Sample]) -> float:
    """The noise on each reading."""
    steps_db = np.diff([sample.level_db for sample in samples])
    return float(np.sqrt((steps_db**2).mean() / 2)) if len(steps_db) else 0.0


def is_steady(samples: Sequence[Sample]) -> bool:
    """Whether, apart from a trend, the level keeps still enough for a probe to mean anything."""
    times, levels_db = np.array([(s.time, s.level_db) for s in samples]).reshape(-1, 2).T
    interval_s = max(float(np.median(np.diff(times))), 1e-3) if len(times) > 1 else 1.0
    wander_db = scatter_db(times, levels_db, max(round(0.8 / interval_s), 1))
    # Fast readings are noisier each, and there are more of them to average.
    return (
        wander_db < _STEADY_DB and jitter_db(samples) * min(interval_s / 0.2, 1) ** 0.5 < _STEADY_DB
    )


def _arrays(samples: Sequence[Sample], deviations: Array) -> tuple[Array, Array, Array]:
    """Times, levels and the deviations on the axes that move; averaged if there are very many."""
    table = np.column_stack([[(s.time - samples[0].time, s.level_db) for s in samples], deviations])
    group = -(-len(table) // _MOST_SAMPLES)
    table = table[: len(table) // group * group].reshape(-1, group, 4).mean(axis=1)
    return table[:, 0], table[:, 1], table[:, 2 : 3 if any(s.pinned for s in samples) else 4]


def _on_both_axes(offset: Array, covariance: Array) -> Peak:
    if len(offset) == 2:
        return Peak(offset, covariance)
    return Peak(np.append(offset, 0.0), np.diag([covariance[0, 0], _UNKNOWN_DEG2]))


def peak_from_dither(samples: Sequence[Sample], deviations: Array, beamwidth: float) -> Peak | None:
    """With the beam's curvature known, the slope alone places the peak."""
    near = np.hypot(*deviations.T) < _PARABOLIC_BEAMWIDTHS * beamwidth
    if near.sum() < _LEAST_SAMPLES:
        return None
    kept = [sample for sample, keep in zip(samples, near, strict=True) if keep]
    times, levels_db, moved = _arrays(kept, deviations[near])
    curvature = curvature_db_deg2(beamwidth)
    sloping_db = levels_db + curvature * (moved**2).sum(axis=1)
    return _on_both_axes(*fit_levels(times, sloping_db, 2 * curvature * moved))


def main_lobe_peak(samples: Sequence[Sample], deviations: Array, beamwidth: float) -> Peak | None:
    """The peak, if the level falls away in every direction as the main lobe's does."""
    if len(samples) < 2 * _LEAST_SAMPLES:
        return None
    times, levels_db, moved = _arrays(samples, deviations)
    axes = moved.shape[1]
    pairs = [(0, 0)] if axes == 1 else [(0, 0), (0, 1), (1, 1)]
    products = np.column_stack([moved[:, i] * moved[:, j] * (1 + (i != j)) for i, j in pairs])
    columns = curvature_db_deg2(beamwidth) * np.column_stack([2 * moved, -products])
    solution, covariance = fit_levels(times, levels_db, columns)

    shape = np.empty((axes, axes))
    for (i, j), value in zip(pairs, solution[axes:], strict=True):
        shape[i, j] = shape[j, i] = value
    curvatures, directions = np.linalg.eigh(shape)
    flattest = directions[:, 0]
    weights = np.array([flattest[i] * flattest[j] * (1 + (i != j)) for i, j in pairs])
    doubt = np.sqrt(weights @ covariance[axes:, axes:] @ weights)
    least, most = _MAIN_LOBE_CURVATURE
    if not (max(least, 3 * doubt) <= curvatures[0] and curvatures[-1] <= most):
        return None
    offset = np.linalg.solve(shape, solution[:axes])
    distance = float(np.linalg.norm(offset))
    if distance > _PARABOLIC_BEAMWIDTHS * beamwidth:
        return None
    # No beam is quite a parabola this far out.
    misfit = ((0.02 * beamwidth) ** 2 + (0.2 * distance) ** 2) * np.eye(axes)
    return _on_both_axes(offset, covariance[:axes, :axes] + misfit)


def strongest(samples: Sequence[Sample]) -> tuple[Sample, float]:
    """The sample at the top of a sweep, and how far it stands above the rest in dB."""
    levels_db = np.array([sample.level_db for sample in samples])
    padded = np.pad(levels_db, 1, mode="edge")
    smooth = np.median([padded[:-2], levels_db, padded[2:]], axis=0)  # one spike is not a peak
    return samples[int(smooth.argmax())], float(smooth.max() - np.median(levels_db))
