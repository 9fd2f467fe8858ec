# SPDX-License-Identifier: GPL-3.0-or-later
"""The way that a target takes across the sky."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .angles import Array, to_vector


@dataclass(frozen=True, eq=False)
class Path:
    """A target's directions at even steps through a pass."""

    start: float
    step_s: float
    az: Array
    el: Array

    @cached_property
    def times(self) -> Array:
        return self.start + self.step_s * np.arange(len(self.az))

    @property
    def end(self) -> float:
        return self.start + self.step_s * (len(self.az) - 1)

    @cached_property
    def _vectors(self) -> list[list[float]]:
        return to_vector(self.az, self.el).T.tolist()

    def vector_at(self, time: float) -> list[float]:
        """Interpolated as a vector, which stays right at the zenith. Held beyond either end."""
        vectors, steps = self._vectors, float((time - self.start) / self.step_s)
        if 0.0 <= steps < len(vectors) - 1:
            index = int(steps)
            share, (x, y, z), (x1, y1, z1) = steps - index, vectors[index], vectors[index + 1]
            return [x + share * (x1 - x), y + share * (y1 - y), z + share * (z1 - z)]
        return vectors[0 if steps < 0 else -1]
