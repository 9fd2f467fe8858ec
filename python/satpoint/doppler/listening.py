# SPDX-License-Identifier: GPL-3.0-or-later
"""Sorts what is heard on one pass into traces, and picks the one to follow."""

import math
from collections.abc import Sequence
from functools import partial

from ..orbits.satellite import Satellite
from .bursts import Bursts, Point
from .estimate import PPM, Estimate, Prior
from .trace import Trace
from .untangling import untangled
from .verdict import Verdict

_PROOF = math.log(80.0)  # few satellites on like orbits reach this by chance
# In log odds, so that the tuning does not flit: while the odds are even, and between two signals.
_LOYALTY, _LOYALTY_AMONG_SIGNALS = 2.0, 0.5
_FOR_SILENCE = 1.0
_FURTHEST_SIGMAS = 3.5
_MOST_TRACES = 10
_FORGOTTEN_S = 200.0
_NEW_SIGNAL_PER_PPM = 0.001


class Listening:
    def __init__(
        self, satellite: Satellite, prior: Prior, most_unproven_hz: float, caution: float = 1.0
    ) -> None:
        """`caution` multiplies the odds that count as proof."""
        self._proof = _PROOF + math.log(caution)
        self._prior, self._most_unproven_hz = prior, most_unproven_hz
        self._judge, self._bursts = partial(Verdict, satellite, prior), Bursts(prior)
        self._traces: list[Trace] = []
        self.followed: Trace | None = None  # likelier the satellite than not
        self.proven = False  # and it stays so while the odds are better than even

    @property
    def estimate(self) -> Estimate | None:
        return self.followed.verdict.estimate if self.followed else None

    def hear(self, time: float, signals: Sequence[Point]) -> None:
        """Those of one reading, which may be none."""
        for trace in self._share_out(self._bursts.hear(signals)):
            if trace in self._traces and trace.wants_verdict(trace is self.followed):
                trace.become(trace.points, self._judge(trace.points))
                self._untangle(trace)
        self._forget(time)
        likely = filter(self._is_likely, self._traces)
        best = max(likely, key=partial(self._standing, time), default=None)
        bar = 0.0 if self.proven and best is self.followed else self._proof
        self.followed, self.proven = best, best is not None and best.verdict.log_odds > bar

    def _share_out(self, points: list[Point]) -> list[Trace]:
        """Gives the traces that grew."""
        matches = [
            (trace.density_at(point), point, trace) for point in points for trace in self._traces
        ]
        least = _NEW_SIGNAL_PER_PPM / (PPM * self._prior.carrier_hz)
        owners: dict[Point, Trace] = {}
        # The longer trace wins a tie, or one signal would be shared out between two.
        matches = sorted(
            (m for m in matches if m[0] > least), key=lambda m: -m[0] * len(m[2].points)
        )
        for _, point, trace in matches:
            if point not in owners and point.readings.start >= trace.points[-1].readings.stop:
                owners[point] = trace
                trace.points.append(point)
        for _, point, trace in reversed(matches):  # so that the closest rival is the last met
            if owners.get(point, trace) is not trace:
                owners[point].meet(trace)
        self._traces += [Trace([p], self._judge([p])) for p in points if p not in owners]
        return list(owners.values())

    def _untangle(self, trace: Trace) -> None:
        tangle = [trace, *(each for each in self._traces if each is trace.neighbour)]
        if (groups := untangled(tangle, self._prior)) is None:
            return
        judged = [(each, self._judge(each)) for each in groups]
        likeliest, *rest = sorted(judged, key=lambda pair: -_merit(pair[1]))
        heir = max(tangle, key=lambda each: each is self.followed)
        heir.become(*likeliest)
        self._traces = [each for each in self._traces if each is heir or each not in tangle]
        for each in rest:
            self._traces.append(Trace(*each))
            heir.meet(self._traces[-1])

    def _is_likely(self, trace: Trace) -> bool:
        found = trace.verdict.estimate
        if found is None or found.surprise >= _FURTHEST_SIGMAS:
            return False
        if trace is self.followed:
            return trace.verdict.log_odds > -_LOYALTY
        near = abs(found.carrier_hz - self._prior.carrier_hz) < self._most_unproven_hz
        return trace.verdict.log_odds > (0.0 if near and not self.proven else self._proof)

    def _standing(self, time: float, trace: Trace) -> float:
        if trace.is_overdue(time):  # a transmitter that jumps in frequency starts a new trace
            return _merit(trace.verdict) - _FOR_SILENCE
        return _merit(trace.verdict) + _LOYALTY_AMONG_SIGNALS * (trace is self.followed)

    def _forget(self, time: float) -> None:
        def worth(trace: Trace) -> float:
            if trace is self.followed and self.proven:
                return math.inf
            silent_s = time - trace.points[-1].time
            return _FORGOTTEN_S * min(0.4 + 0.2 * len(trace.points), 1.0) - silent_s

        kept = sorted((each for each in self._traces if worth(each) > 0), key=worth)
        self._traces = kept[-_MOST_TRACES:]


def _merit(verdict: Verdict) -> float:
    """Of several that are proven, the nearest to what was expected is best."""
    if verdict.estimate is None:
        return -math.inf
    return min(verdict.log_odds, _PROOF) - verdict.estimate.surprise**2 / 2
