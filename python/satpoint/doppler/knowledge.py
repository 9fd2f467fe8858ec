# SPDX-License-Identifier: GPL-3.0-or-later
"""What has been learnt of one satellite, as it is carried from pass to pass."""

import math
from dataclasses import dataclass, field, replace

from ..geometry.earth import DAY_S
from .estimate import PPM, Estimate, Prior
from .limits import Limits

_SLIP_SIGMA_S_PER_DAY = 10.0
_DRAG_SIGMA_S_PER_DAY2 = 4.0  # the air's density is not foreseen
_ALONG_THE_ORBIT_S = 1.5  # an error in eccentricity makes the lateness differ between passes
_FROM_AGE = 0.7  # the most that lateness says of the slip, as a correlation
_CARRIER_PPM, _CARRIER_PPM_PER_ROOT_DAY = 0.7, 1.5
_SIGNIFICANT_SIGMAS = 4.0  # it is tested after every packet, so chance has many tries


@dataclass(frozen=True)
class Lateness:
    """A Kalman filter's state: how late one set of elements is at `time`, and its slip."""

    epoch: float  # of those elements
    time: float
    late_s: float
    slip_s_per_day: float
    late_variance: float
    covariance: float
    slip_variance: float
    significant: bool = False  # once so, always so

    @classmethod
    def unknown(cls, epoch: float, time: float, limits: Limits) -> "Lateness":
        sigma_s, slip = limits.most_late_s / 3, _SLIP_SIGMA_S_PER_DAY
        share = max(min(slip * (time - epoch) / DAY_S / sigma_s, _FROM_AGE), -_FROM_AGE)
        return cls(epoch, time, 0.0, 0.0, sigma_s**2, share * sigma_s * slip, slip**2)

    @property
    def sigma_s(self) -> float:
        return math.sqrt(self.late_variance)

    def at(self, time: float) -> "Lateness":
        days = (time - self.time) / DAY_S
        drag = _DRAG_SIGMA_S_PER_DAY2**2
        spread = days * (2 * self.covariance + days * self.slip_variance) + drag * days**4 / 4
        return replace(
            self,
            time=time,
            late_s=self.late_s + self.slip_s_per_day * days,
            late_variance=self.late_variance + spread + _ALONG_THE_ORBIT_S**2,
            covariance=self.covariance + days * self.slip_variance + drag * days**3 / 2,
            slip_variance=self.slip_variance + drag * days**2,
        )

    def given(self, found: Estimate) -> "Lateness":
        """After a pass for which this was the prior."""
        gain, variance = self.covariance / self.late_variance, found.late_sigma_s**2
        return replace(
            self,
            late_s=found.late_s,
            slip_s_per_day=self.slip_s_per_day + gain * (found.late_s - self.late_s),
            late_variance=variance,
            covariance=gain * variance,
            slip_variance=self.slip_variance - gain**2 * (self.late_variance - variance),
            significant=self.significant
            or abs(found.late_s) > _SIGNIFICANT_SIGMAS * found.late_sigma_s,
        )


@dataclass(frozen=True)
class Carrier:
    time: float
    offset_hz: float
    sigma_hz: float


@dataclass(frozen=True)
class Knowledge:
    """Timing belongs to one set of elements. A transmitter's offset outlives them."""

    lateness: Lateness | None = None
    carriers: dict[int, Carrier] = field(default_factory=dict)  # by nominal Hz

    def lateness_of(self, epoch: float) -> Lateness | None:
        known = self.lateness
        return known if known and abs(known.epoch - epoch) < 0.01 else None

    def offset_hz(self, nominal_hz: float) -> float:
        carrier = self.carriers.get(round(nominal_hz))
        return carrier.offset_hz if carrier else 0.0

    def without(self, nominal_hz: float) -> "Knowledge":
        """All that a pass on that frequency has no say in."""
        return Knowledge(
            None, {hz: c for hz, c in self.carriers.items() if hz != round(nominal_hz)}
        )


class Expectation:
    """The prior for one pass, and what will be known after it."""

    def __init__(
        self, known: Knowledge, epoch: float, time: float, nominal_hz: float, limits: Limits
    ) -> None:
        self._before, self._nominal_hz = known, nominal_hz
        lateness = known.lateness_of(epoch)
        self._lateness = lateness.at(time) if lateness else Lateness.unknown(epoch, time, limits)
        sigma_hz = limits.offset_hz(nominal_hz) / 3
        if carrier := known.carriers.get(round(nominal_hz)):
            days = abs(time - carrier.time) / DAY_S
            drift_ppm = math.hypot(_CARRIER_PPM, _CARRIER_PPM_PER_ROOT_DAY * math.sqrt(days))
            sigma_hz = min(sigma_hz, math.hypot(carrier.sigma_hz, drift_ppm * PPM * nominal_hz))
        self.prior = Prior(
            nominal_hz + known.offset_hz(nominal_hz),
            sigma_hz,
            time,
            self._lateness.late_s,
            self._lateness.sigma_s,
            self._lateness.slip_s_per_day,
            flawed=True,
        )

    def after(self, found: Estimate) -> Knowledge:
        offset_hz = found.carrier_hz - self._nominal_hz
        carrier = Carrier(found.time, offset_hz, found.carrier_sigma_hz)
        carriers = {**self._before.carriers, round(self._nominal_hz): carrier}
        return Knowledge(self._lateness.given(found), carriers)
