# SPDX-License-Identifier: GPL-3.0-or-later
"""The pointing that a recording keeps."""

import math
from dataclasses import dataclass

from ..geometry.angles import separation_deg
from ..geometry.pointing import Prediction

_DENSEST_S, _SPARSEST_S = 1.0, 60.0  # between points, unless a frequency jumps
_MOVED_DEG, _CHANGED_KM_S = 0.2, 0.002
_OFFSET_ERROR_HZ = 0.5
_ANY_SLOPE = (-math.inf, math.inf)


@dataclass(frozen=True)
class Point:
    time: float
    prediction: Prediction
    carrier_offset_hz: float = 0.0
    lo_offset_hz: float = 0.0  # of the recorded stream's centre above the downlink

    @property
    def tuning(self) -> tuple[float | None, float]:
        """The downlink and the LO offset. A change in either retunes the receiver."""
        return self.prediction.frequency_hz, self.lo_offset_hz


class Track:
    """Enough points for Doppler, and few for a target that stays up for days."""

    def __init__(self, first: Point) -> None:
        self.kept, self._newest = [first], first
        self._slopes_hz_s = _ANY_SLOPE  # of lines from the last point kept that fit those skipped

    def points(self) -> list[Point]:
        """Safe to call from another thread."""
        newest, kept = self._newest, list(self.kept)
        drifted = newest.carrier_offset_hz != kept[-1].carrier_offset_hz
        return [*kept, newest] if drifted and newest.time > kept[-1].time else kept

    def note(self, point: Point) -> None:
        last, (least, most) = self.kept[-1], self._slopes_hz_s
        was, now = last.prediction, point.prediction
        elapsed_s = max(point.time - last.time, 1e-6)
        change_hz = point.carrier_offset_hz - last.carrier_offset_hz
        bent = not least <= change_hz / elapsed_s <= most
        if bent or point.lo_offset_hz != last.lo_offset_hz:
            # Or a replay would spread a step over the time since the last point
            self.kept.append(self._newest)
        moved = (
            separation_deg(*was.direction, *now.direction) > _MOVED_DEG
            or abs((was.range_rate_km_s or 0) - (now.range_rate_km_s or 0)) > _CHANGED_KM_S
        )
        retuned = last.tuning != point.tuning
        if bent or retuned or elapsed_s > (_DENSEST_S if moved else _SPARSEST_S) - 1e-3:
            self.kept.append(point)
            self._slopes_hz_s = _ANY_SLOPE
        else:
            self._slopes_hz_s = (
                max(least, (change_hz - _OFFSET_ERROR_HZ) / elapsed_s),
                min(most, (change_hz + _OFFSET_ERROR_HZ) / elapsed_s),
            )
        self._newest = point
