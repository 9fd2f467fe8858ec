# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite propagated from mean elements by SGP4."""

import copy
import math
from collections.abc import Iterable, Sequence

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec

from ..geometry.angles import Array
from ..geometry.earth import DAY_S, teme_to_fixed
from ..inputs.times import utc_text
from .elements.element_set import ElementSet
from .targets import Target, search_step_s
from .timing import Timing

OLD_AFTER_DAYS = 14.0
_UNIX_EPOCH_JD = 2440587.5
_SGP4_EPOCH_DAYS = 7306.0  # from 1949-12-31 to the UNIX epoch
_DECAY_CHECK_S = DAY_S * np.geomspace(0.1, 20_000, 100)
_DECAY_ERRORS = (1, 6)


def _julian(times: Array) -> tuple[Array, Array]:
    days = np.floor(times / DAY_S)
    return days + _UNIX_EPOCH_JD, (times - days * DAY_S) / DAY_S


class _Propagator:
    def __init__(self, elements: ElementSet) -> None:
        per_minute = 2 * math.pi / 1440
        self._satrec = Satrec()
        # The catalogue number is left out: SGP4 has no use for it and refuses long ones.
        self._satrec.sgp4init(
            WGS72,
            "i",
            0,
            elements.epoch / DAY_S + _SGP4_EPOCH_DAYS,
            elements.bstar,
            0.0,
            0.0,
            elements.eccentricity,
            math.radians(elements.perigee_deg),
            math.radians(elements.inclination_deg),
            math.radians(elements.mean_anomaly_deg),
            elements.revs_per_day * per_minute,
            math.radians(elements.node_deg),
        )
        self.run = self._satrec.sgp4_array
        self._epoch, self._valid = elements.epoch, [-math.inf, math.inf]
        self._checked_s = [0.0 if self._satrec.method == "n" else math.inf] * 2  # before, and after

    def _look_for_a_decay(self, end: int, reach_s: float) -> None:
        """Long after one, SGP4's drag polynomial rises again and reports no error."""
        checks_s = _DECAY_CHECK_S[: _DECAY_CHECK_S.searchsorted(reach_s + DAY_S) + 1]
        times = self._epoch + (2 * end - 1) * checks_s
        if (failed := self._run(times)[0].nonzero()[0]).size:
            self._valid[end] = times[failed[0]]
        self._checked_s[end] = checks_s[-1] if len(checks_s) < len(_DECAY_CHECK_S) else math.inf

    def _run(self, times: Array) -> tuple[Array, Array, Array]:
        return self.run(*_julian(times))

    def lasts_through(self, first: float, last: float) -> bool:
        if self._epoch - first > self._checked_s[0]:
            self._look_for_a_decay(0, self._epoch - first)
        if last - self._epoch > self._checked_s[1]:
            self._look_for_a_decay(1, last - self._epoch)
        return self._valid[0] < first and last < self._valid[1]

    def teme(self, times: Array) -> tuple[Array, Array]:
        errors, position_km, velocity_km_s = self._run(times)
        position_km[errors != 0] = np.nan
        if times.size and not self.lasts_through(times.min(), times.max()):
            position_km[(times <= self._valid[0]) | (times >= self._valid[1])] = np.nan
        return position_km.T, velocity_km_s.T

    def failure(self, time: float) -> str:
        code = int(self._run(np.array([time]))[0][0])
        if code == 0 or code in _DECAY_ERRORS:
            return "it has decayed by then, or its elements are too far from that date"
        return f"SGP4 reports: {SGP4_ERRORS[code]}"


class Satellite(Target):
    """Of several element sets, each moment uses the one whose epoch is nearest."""

    timing: Timing | None = None

    def __init__(self, sets: Sequence[ElementSet]) -> None:
        sets = sorted({each.epoch: each for each in sets}.values(), key=lambda each: each.epoch)
        self._sets, newest = sets, sets[-1]
        self.norad = newest.norad
        self.name = next((s.name for s in reversed(sets) if s.name), str(self.norad or "unnamed"))
        self._epochs = np.array([each.epoch for each in sets])
        self._changeovers = (self._epochs[1:] + self._epochs[:-1]) / 2
        self._propagators = [_Propagator(each) for each in sets]
        e = newest.eccentricity
        perigee_rate_deg_s = newest.revs_per_day * 360 / DAY_S * (1 + e) ** 0.5 / (1 - e) ** 1.5
        self.search_step_s = max(search_step_s(perigee_rate_deg_s), 60.0)

    def retimed(self, timing: Timing | None) -> "Satellite":
        """On the same orbit, and that far behind the elements."""
        other = copy.copy(self)
        other.timing = timing
        return other

    def teme(self, times: Array) -> tuple[Array, Array]:
        """Position and velocity in SGP4's own frame."""
        if self.timing:
            times = times - self.timing.at(times)
        if len(self._propagators) == 1:
            return self._propagators[0].teme(times)
        state = np.empty((2, 3, len(times)))
        nearest = np.searchsorted(self._changeovers, times)
        for index in np.unique(nearest):
            state[:, :, nearest == index] = self._propagators[index].teme(times[nearest == index])
        return state[0], state[1]

    def state(self, times: Array) -> tuple[Array, Array]:
        return teme_to_fixed(times, *self.teme(times))

    def position(self, times: Array) -> Array:
        return self.state(times)[0]

    def set_at(self, time: float) -> ElementSet:
        return self._sets[int(np.searchsorted(self._changeovers, time))]

    def elements_at(self, time: float) -> str:
        return self.set_at(time).text

    def age_days(self, time: float) -> float:
        """Negative before the nearest epoch."""
        return float(time - self._epochs[np.searchsorted(self._changeovers, time)]) / DAY_S

    def why_unknown(self, time: float) -> str:
        cause = self._propagators[np.searchsorted(self._changeovers, time)].failure(time)
        return f"{self.name} has no position at {utc_text(time)} UTC: {cause}"

    def warning(self, time: float) -> str | None:
        age = self.age_days(time)
        if abs(age) < OLD_AFTER_DAYS:
            return None
        when = "old" if age > 0 else "later than the time asked for"
        return f"the elements of {self.name} are {abs(age):.0f} days {when}; expect pointing errors"


def teme_of_each(runs: Iterable[tuple[Satellite, slice]], times: Array) -> tuple[Array, Array]:
    """Each satellite's `teme` at its own slice of the times, with little overhead for each."""
    errors, (place, speed) = np.zeros(len(times), np.uint8), np.empty((2, len(times), 3))
    days, fractions = _julian(times)
    first, last = float(times.min(initial=math.inf)), float(times.max(initial=-math.inf))
    for satellite, its in runs:
        propagator, *others = satellite._propagators
        if others or satellite.timing or not propagator.lasts_through(first, last):
            place[its], speed[its] = (each.T for each in satellite.teme(times[its]))
        else:
            errors[its], place[its], speed[its] = propagator.run(days[its], fractions[its])
    place[errors != 0] = np.nan
    return place.T, speed.T
