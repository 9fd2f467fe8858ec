# SPDX-License-Identifier: GPL-3.0-or-later
"""The timing that each satellite is flown with."""

from dataclasses import replace

from ..doppler.knowledge import Lateness
from ..orbits.satellite import Satellite
from ..orbits.sharing import ScheduledTarget
from ..orbits.timing import Timing

_LEAST_CHANGE_S = 0.2
_BETWEEN_CHANGES_S = 10.0  # each one has the mount plan its pass again


def key_of(satellite: Satellite) -> str:
    """With its name, since satellites share a placeholder number at launch."""
    return f"{satellite.norad or ''} {satellite.name}".strip()


def timing_of(lateness: Lateness | None) -> Timing:
    if lateness is None or not lateness.significant:
        return Timing()
    return Timing(lateness.time, lateness.late_s, lateness.slip_s_per_day)


class Retiming:
    """Immutable, so that a schedule can tell when it is out of date."""

    def __init__(self, timings: dict[str, tuple[float, Timing]] | None = None) -> None:
        self._timings = timings or {}  # each with the epoch of the elements that it corrects

    def _timing(self, satellite: Satellite, now: float) -> Timing | None:
        epoch, timing = self._timings.get(key_of(satellite), (0.0, None))
        return timing if abs(epoch - satellite.set_at(now).epoch) < 0.01 else None

    def apply(self, scheduled: ScheduledTarget, now: float) -> ScheduledTarget:
        target = scheduled.target
        if isinstance(target, Satellite) and (timing := self._timing(target, now)):
            return replace(scheduled, target=target.retimed(timing))
        return scheduled

    def steered(self, satellite: Satellite, lateness: Lateness | None, now: float) -> "Retiming":
        """Itself, unless the change is worth making."""
        flown, wanted = self._timing(satellite, now) or Timing(), timing_of(lateness)
        doubt_s = lateness.sigma_s / 4 if lateness and lateness.significant else 0.0
        gap_s = abs(flown.settled_at(now) - wanted.settled_at(now))
        if gap_s <= max(_LEAST_CHANGE_S, doubt_s) or 0 <= now - flown.start < _BETWEEN_CHANGES_S:
            return self
        steered = satellite.set_at(now).epoch, flown.towards(wanted, now)
        return Retiming({**self._timings, key_of(satellite): steered})
