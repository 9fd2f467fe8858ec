# SPDX-License-Identifier: GPL-3.0-or-later
"""Listens to a pass both with what was learnt before and without it.

What was learnt may be wrong: it was of a twin, or the satellite has manoeuvred, or its transmitter
has restarted elsewhere. Trusted alone, it would shut the true signal out for days.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..orbits.satellite import Satellite
from .bursts import Point
from .knowledge import Expectation, Knowledge
from .limits import Limits
from .listening import Listening

_TRUST_IN_THE_PAST = 3.0  # it takes this many times the usual proof to overturn it


class Opinion(NamedTuple):
    expected: Expectation
    listening: Listening


class Opinions:
    def __init__(
        self, satellite: Satellite, known: Knowledge, time: float, nominal_hz: float, limits: Limits
    ) -> None:
        self.before, self.time, epoch = known, time, satellite.set_at(time).epoch
        expected = Expectation(known, epoch, time, nominal_hz, limits)
        unproven_hz = limits.unproven_hz(nominal_hz)
        self._all = [Opinion(expected, Listening(satellite, expected.prior, unproven_hz))]
        afresh = Expectation(known.without(nominal_hz), epoch, time, nominal_hz, limits)
        if afresh.prior != expected.prior:
            listening = Listening(satellite, afresh.prior, 0.0, _TRUST_IN_THE_PAST)
            self._all.append(Opinion(afresh, listening))

    def hear(self, time: float, signals: Sequence[Point]) -> None:
        """Those of one reading, which may be none."""
        for each in self._all:
            each.listening.hear(time, signals)

    @property
    def held(self) -> Opinion:
        """The one that trusts the past, unless only the other has proof."""
        return next((each for each in self._all if each.listening.proven), self._all[0])

    @property
    def overturned(self) -> bool:
        return self.held is not self._all[0]
