# SPDX-License-Identifier: GPL-3.0-or-later
"""Many targets seen from one site, each at its own times, in one set of arrays."""

from collections.abc import Sequence

import numpy as np

from ..geometry.angles import Array, to_angles
from ..geometry.earth import teme_to_fixed
from .observer import Observer
from .satellite import Satellite, teme_of_each
from .targets import Target


class Fleet:
    def __init__(self, observer: Observer, targets: Sequence[Target]) -> None:
        self._observer, self._targets = observer, targets
        self._satellites = [each for each in targets if isinstance(each, Satellite)]
        self._together = observer.model == "wgs84" and len(self._satellites) == len(targets)

    def angles(self, owners: Array, times: Array) -> tuple[Array, Array]:
        az, el = to_angles(self.local_state(owners, times)[0])
        return az, self._observer.apparent_el(el)

    def local_state(self, owners: Array, times: Array) -> tuple[Array, Array]:
        """As Observer's. `owners` has the index of each time's target, in runs."""
        starts = np.flatnonzero(np.diff(owners, prepend=-1))
        slices = map(slice, starts.tolist(), [*starts[1:].tolist(), None])
        runs = zip(owners[starts].tolist(), slices, strict=True)
        if self._together:
            state = teme_of_each(((self._satellites[owner], its) for owner, its in runs), times)
            return self._observer.from_fixed(*teme_to_fixed(times, *state))
        place, speed = np.empty((2, 3, len(times)))
        for owner, its in runs:
            place[:, its], speed[:, its] = self._observer.local_state(
                self._targets[owner], times[its]
            )
        return place, speed
