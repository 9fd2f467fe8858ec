# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes a moving target of a client's requests, and puts a position in the client's terms."""

import math
from collections import deque

import numpy as np

from ..geometry.angles import Array, separation_deg, to_angles, to_vector, upright, wrap180
from ..geometry.pointing import Pointing
from ..mount.mount import Angles
from ..mount.preference import NEW_TARGET_DEG

_FASTEST_DEG_S = 4.0  # the lowest orbits reach 2 overhead
_BASELINE_S = 2.0  # requests are rounded, so closer ones make a noisy rate
_LONGEST_CARRY_S = 5.0  # a client that asks seldom may have led the target itself
_ROUNDING_DEG = 0.15


class RequestTrack:
    """The target moves only while the requests lie along one steady course."""

    def __init__(self) -> None:
        self._requests: deque[tuple[float, Array]] = deque(maxlen=200)
        self._direction: Angles | None = None
        self._velocity: Array | None = None  # of the unit vector
        self._gap_s, self._targets = 0.0, 0

    def add(self, time: float, az_deg: float, el_deg: float) -> None:
        direction, before = upright(az_deg, el_deg), self._direction
        if before is None or separation_deg(*before, *direction) > NEW_TARGET_DEG:
            self._targets += 1
            self.halt()
        self._direction = direction
        vector, requests = to_vector(*direction), self._requests
        # Some clients repeat a request until it changes, which says nothing of the speed.
        if not requests or not np.allclose(vector, requests[-1][1], rtol=0, atol=1e-9):
            self._gap_s = time - requests[-1][0] if requests else 0.0
            requests.append((time, vector))
            self._velocity = self._steady_velocity()

    def halt(self) -> None:
        self._requests.clear()
        self._velocity = None

    def _steady_velocity(self) -> Array | None:
        """That of the last stretch, if the stretch before it was much the same."""
        marks = [self._requests[-1]]
        baseline_s = min(_BASELINE_S, (marks[0][0] - self._requests[0][0]) / 3)
        for request in list(self._requests)[-2::-1]:
            if marks[-1][0] - request[0] >= baseline_s:
                marks.append(request)
        if len(marks) < 3 or min(marks[0][0] - marks[1][0], marks[1][0] - marks[2][0]) < 0.05:
            return None
        (t0, v0), (t1, v1), (t2, v2) = marks[:3]
        new, old = (v0 - v1) / (t0 - t1), (v1 - v2) / (t1 - t2)
        speed, change = (math.degrees(np.linalg.norm(each)) for each in (new, new - old))
        steady = change < speed / 2 + _ROUNDING_DEG / (t0 - t1) and speed < _FASTEST_DEG_S
        return new if steady else None

    def at(self, time: float) -> Pointing | None:
        """It is carried past the last request for a while, and then goes back to it."""
        if self._direction is None:
            return None
        name = f"request {self._targets}"
        age_s = time - self._requests[-1][0] if self._requests else math.inf
        if self._velocity is None or not 0 <= age_s < max(3 * self._gap_s, 1.0):
            return Pointing(self._direction[0], self._direction[1], time, target=name)
        carry_s = min(max(1.5 * self._gap_s, 0.5), _LONGEST_CARRY_S)
        here = self._requests[-1][1] + self._velocity * min(age_s, carry_s)
        (az, el), (next_az, next_el) = (
            to_angles(v.tolist()) for v in (here, here + self._velocity / 100)
        )
        rates = (
            (100 * wrap180(next_az - az), 100 * (next_el - el)) if age_s < carry_s else (0.0, 0.0)
        )
        return Pointing(az, el, time, rates[0], rates[1], target=name)


def in_the_terms_of(request: Angles | None, az_deg: float, el_deg: float) -> Angles:
    """Flipped if the request was, and in its turn of azimuth when near it."""
    if request is None:
        return az_deg, el_deg
    if request[1] > 90:
        az_deg, el_deg = (az_deg + 180) % 360, 180 - el_deg
    turn = wrap180(az_deg - request[0])
    if abs(turn) < 90:
        return request[0] + turn, el_deg
    return wrap180(az_deg) if request[0] < 0 else az_deg, el_deg
