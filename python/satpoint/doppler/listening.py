# SPDX-License-Identifier: GPL-3.0-or-later
"""Sorts what is heard on one pass into traces, and picks the one to follow."""

import math
from collections.abc import Sequence

from ..orbits.satellite import Satellite
from .estimate import PPM, Estimate, Prior
from .trace import Point, Trace

_PROOF = math.log(80.0)  # other satellites on like orbits reach 70 by chance
# In log odds, so that the tuning does not flit: while the odds are even, and between two signals.
_LOYALTY, _LOYALTY_AMONG_SIGNALS = 2.0, 0.5
_FURTHEST_SIGMAS = 3.5
_MOST_TRACES = 10
_FORGOTTEN_S = 200.0
_NEW_SIGNAL_PER_PPM = 0.01


class Listening:
    def __init__(self, satellite: Satellite, prior: Prior) -> None:
        self._satellite, self._prior = satellite, prior
        self._traces: list[Trace] = []
        self.followed: Trace | None = None  # likelier the satellite than not
        self.proven = False  # and it stays so while the odds are better than even

    @property
    def estimate(self) -> Estimate | None:
        return self.followed.estimate if self.followed else None

    def hear(self, time: float, points: Sequence[Point]) -> None:
        """The signals in one reading, which may be none."""
        matches = [
            (trace.density_at(point), index, trace)
            for index, point in enumerate(points)
            for trace in self._traces
        ]
        least = _NEW_SIGNAL_PER_PPM / (PPM * self._prior.carrier_hz)
        unclaimed, claimed = dict(enumerate(points)), dict[Trace, Point]()
        # The longer trace wins a tie, or one signal would be shared out between two.
        for density, index, trace in sorted(matches, key=lambda m: -m[0] * len(m[2].points) ** 2):
            if density > least and index in unclaimed and trace not in claimed:
                claimed[trace] = unclaimed.pop(index)
        for trace in self._traces:
            trace.hear(claimed.get(trace), trace is self.followed)
        self._traces += [Trace(self._satellite, self._prior, each) for each in unclaimed.values()]
        self._forget(time)
        best = max(filter(self._is_likely, self._traces), key=self._merit, default=None)
        bar = 0.0 if self.proven and best is self.followed else _PROOF
        self.followed, self.proven = best, best is not None and best.log_odds > bar

    def _is_likely(self, trace: Trace) -> bool:
        found, least = trace.estimate, -_LOYALTY * (trace is self.followed)
        return found is not None and trace.log_odds > least and found.surprise < _FURTHEST_SIGMAS

    def _merit(self, trace: Trace) -> float:
        """Of several that are proven, the nearest to what was expected."""
        assert trace.estimate is not None
        loyalty = _LOYALTY_AMONG_SIGNALS * (trace is self.followed)
        return min(trace.log_odds, _PROOF) - trace.estimate.surprise**2 / 2 + loyalty

    def _forget(self, time: float) -> None:
        def worth(trace: Trace) -> float:
            if trace is self.followed and self.proven:
                return math.inf
            return trace.heard_at - time + _FORGOTTEN_S * min(0.4 + 0.2 * len(trace.points), 1.0)

        kept = sorted((each for each in self._traces if worth(each) > 0), key=worth)
        self._traces = kept[-_MOST_TRACES:]
