# SPDX-License-Identifier: GPL-3.0-or-later
"""The peak seeker: answers each prediction with a corrected one. Time comes from its inputs."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..geometry.angles import Array, displaced, upright, wrap180
from ..geometry.pointing import Pointing, Position, Status, Strength
from ..mount.calibration_log import Observation
from ..mount.lag import Lag
from .acquisition import Acquisition
from .estimate import TIMING
from .pairing import Pairing, Sample, velocity_deg_s
from .settings import SeekerSettings
from .situation import Behaviour, Leg, Situation
from .tracking import Tracking

_NEW_PASS_AFTER_S = 600.0
_FIGURES_EVERY_S = 5.0
_MOST_SAMPLES_A_LEG = 20_000


class Seeker:
    def __init__(
        self,
        settings: SeekerSettings,
        report: Callable[[Status], None],
        record: Callable[[Observation], None] | None = None,
    ) -> None:
        self._settings, self._report, self._record = settings, report, record
        self._pairing = Pairing(settings)
        self._enabled = True
        self._latest_time: float | None = None  # of any message, to date an undated pointing
        self._announced: tuple[str, str, float] = ("", "", 0.0)
        self.reset()

    def reset(self) -> None:
        self._situation, self._lag = Situation(self._settings), Lag(0.0)
        self._behaviour: Behaviour[None] | None = None

    @property
    def now(self) -> float:
        return self._situation.now

    def enable(self, enabled: bool) -> None:
        """Off passes the prediction through. On again, it starts from the offset it had."""
        if enabled != self._enabled:
            self._enabled, self._behaviour = enabled, None

    def add_strength(self, reading: Strength) -> None:
        self._latest_time = reading.time
        self._pairing.add_strength(reading)

    def add_position(self, position: Position) -> None:
        self._latest_time = position.time
        self._pairing.add_position(position)

    def correct(self, prediction: Pointing) -> Pointing:
        time = self._latest_time if prediction.time is None else prediction.time
        before = self._situation
        if (
            prediction.target != before.prediction.target
            or prediction.visible != before.prediction.visible
            or (time is not None and not -5.0 < time - before.now < _NEW_PASS_AFTER_S)
        ):
            self.reset()
        situation = self._situation
        situation.now, situation.prediction = time or 0.0, prediction
        if time is None or not (self._enabled and prediction.visible):
            self._announce("idle", "no target is up" if self._enabled else "turned off")
            return prediction

        offset = self._bounded(self._offset_now(time))
        self._pairing.add_command(time, prediction, offset, situation.max_rate)
        self._announce(self._leg.state, self._leg.text)
        if not offset.any() and self._leg.state == "idle":
            return prediction
        offset = self._bounded(offset + self._lag.seconds * velocity_deg_s(prediction))
        az, el = displaced(prediction.az, prediction.el, *offset)
        el = max(el, min(prediction.el, 0.0))  # there is nothing to find in the ground
        deadband = self._tracking.dither_deg / 2
        return replace(prediction, az=float(az), el=float(el), deadband=deadband)

    def _bounded(self, offset: Array) -> Array:
        return offset / max(math.hypot(*offset) / self._settings.bound_deg, 1.0)

    def _offset_now(self, time: float) -> Array:
        situation = self._situation
        if position := self._pairing.newest_position:
            situation.resolution = self._pairing.resolution_deg
            situation.max_rate = position.max_rate or self._settings.max_rate
            situation.estimate.flipped = (position.mount_el or 0.0) > 90
        if self._behaviour is None:
            self._tracking = Tracking(situation, self._on_peak)
            self._behaviour = Acquisition(situation, self._tracking).run()
            self._begin(next(self._behaviour))
        for sample in self._pairing.samples(time):
            self._take(sample)
        leg = self._leg
        if time - self._leg_began >= leg.route.ends_s[-1] or (leg.until and leg.until()):
            self._begin(self._behaviour.send(self._samples))
        route = self._leg.route
        index = min(np.searchsorted(route.ends_s, time - self._leg_began), len(route.points) - 1)
        return situation.estimate.offset(situation.prediction) + route.points[index]

    def _begin(self, leg: Leg) -> None:
        self._leg, self._leg_began = leg, self._situation.now
        self._samples: list[Sample] = []

    def _take(self, sample: Sample) -> None:
        situation = self._situation
        error = sample.offset - sample.asked
        if math.hypot(*error) > max(self._settings.beamwidth, 2 * situation.resolution):
            return  # the mount is slewing, unwinding or stopped
        if situation.recent and 0 < (gap_s := sample.time - situation.recent[-1].time) < 5:
            situation.interval_s += 0.1 * (
                min(gap_s, 2 * situation.interval_s) - situation.interval_s
            )
            velocity = velocity_deg_s(sample.prediction)
            self._lag.learn(tuple(error), tuple(velocity), gap_s, self._tracking.dither_deg)
        situation.recent.append(sample)
        if len(self._samples) < _MOST_SAMPLES_A_LEG:
            self._samples.append(sample)

    def _on_peak(self, sample: Sample, offset: Array) -> None:
        """Records the target's true direction beside the mount angles at which it peaks."""
        if self._record is None or sample.pinned or sample.prediction.el > 85:
            return
        prediction, position = sample.prediction, sample.position
        time = position.time if position else sample.time
        to_deck = prediction.attitude_at(time).to_deck
        true = prediction.direction_at(time)
        az, el = to_deck(*displaced(*true, *offset))
        if position and position.mount_az is not None and position.mount_el is not None:
            read_az, read_el = to_deck(*upright(position.az, position.el))
            sign = -1 if position.mount_el > 90 else 1
            az = position.mount_az + wrap180(az - read_az)
            el = position.mount_el + sign * (el - read_el)
        rates = prediction.az_rate, prediction.el_rate
        self._record(Observation(*to_deck(*true), az, el, time, prediction.target, *rates))

    def _announce(self, state: str, text: str) -> None:
        situation = self._situation
        quiet_s = abs(situation.now - self._announced[2])
        if (state, text) == self._announced[:2] and (state == "idle" or quiet_s < _FIGURES_EVERY_S):
            return
        self._announced = (state, text, situation.now)
        across, up = situation.estimate.offset(situation.prediction) * self._enabled
        figures = {
            "time": situation.now,
            "offset_cross": across,
            "offset_el": up,
            "late_s": situation.estimate.state[TIMING],
            "uncertainty": situation.estimate.uncertainty_deg(situation.prediction),
        }
        self._report(Status(state, text, figures={k: float(v) for k, v in figures.items()}))
