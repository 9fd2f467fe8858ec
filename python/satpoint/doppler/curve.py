# SPDX-License-Identifier: GPL-3.0-or-later
"""Measured frequencies, with when and where they were heard."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..geometry.angles import Array
from ..geometry.earth import Site

_BETWEEN_PASSES_S = 1500.0


@dataclass(frozen=True, eq=False)
class Curve:
    """In order of time."""

    times: Array
    hz: Array  # at the antenna
    sites_km: Array  # Earth-fixed, a column for each

    @classmethod
    def of(cls, points: Iterable[tuple[float, float, Site]]) -> "Curve":
        times, hz, sites = zip(*sorted(points, key=lambda point: point[0]), strict=True)
        return cls(np.array(times), np.array(hz), np.hstack([s.position_km for s in sites]))

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, chosen: Array | slice) -> "Curve":
        return Curve(self.times[chosen], self.hz[chosen], self.sites_km[:, chosen])

    def thinned(self, most: int) -> "Curve":
        """Evenly, and with both ends."""
        if len(self) <= most:
            return self
        return self[np.linspace(0, len(self) - 1, most).round().astype(int)]

    def passes(self) -> list[Array]:
        """The indices of each pass over each site, the earliest first."""
        site_of = np.unique(self.sites_km, axis=1, return_inverse=True)[1].ravel()
        found = []
        for site in range(site_of.max() + 1):
            heard = np.flatnonzero(site_of == site)
            gaps = np.flatnonzero(np.diff(self.times[heard]) > _BETWEEN_PASSES_S)
            found += np.split(heard, gaps + 1)
        return sorted(found, key=lambda indices: indices[0])
