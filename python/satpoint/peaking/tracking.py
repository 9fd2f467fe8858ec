# SPDX-License-Identifier: GPL-3.0-or-later
"""Staying on the peak: dither or step, rest, and hold through dropouts."""

import math
import random
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from ..geometry.angles import Array
from ..geometry.pointing import Pointing
from . import routes
from .beam import curvature_db_deg2
from .lobe import is_steady, peak_from_dither
from .pairing import Sample, velocity_deg_s
from .situation import Behaviour, Leg, Situation

_DROPOUT_DB = 3.0
_GAP_DB = 8.0
_DOUBT_AFTER_DB = 5.0  # without an SNR, a level this far under the proven one may be noise
_WIDEST_DITHER_BEAMWIDTHS = 0.25
_STEP_BEAMWIDTHS = 0.1
_STEADY_TARGET_DEG_S = 0.002
_SETTLED_BEAMWIDTHS = 0.07


class Tracking:
    def __init__(self, situation: Situation, on_peak: Callable[[Sample, Array], None]) -> None:
        self._now, self._on_peak = situation, on_peak
        self._settings = situation.settings
        self._chance = random.Random(0)
        self._boost = 1.0  # grows while the mount is seen to ignore the dither
        self._urgency = 1.0
        self._least_level_db = -math.inf
        self._steps = self._step_directions()
        self._level_before_step_db = -math.inf
        self._step = next(self._steps)
        self._steady_cycles_needed = 4

    @property
    def dither_deg(self) -> float:
        settings = self._settings
        wanted = max(settings.dither * settings.beamwidth, 0.6 * self._now.resolution)
        return max(
            min(
                wanted * max(self._boost, self._urgency),
                _WIDEST_DITHER_BEAMWIDTHS * settings.beamwidth,
            ),
            wanted,
        )

    def run(self, proven: bool) -> Behaviour[None]:
        """Returns when the beam has to be found, or its shape checked, again."""
        now = self._now
        self._least_level_db = -math.inf
        proven_db, cycles = -math.inf, 0
        steady: list[Sample] = []
        if proven:
            self._note_level(list(now.recent)[-30:])
        while True:
            if proven or now.hears_signal(now.recent):
                state, text = "locked", "on the peak" if proven else "following an unsteady signal"
            else:
                state, text = "holding", "the level is too unsteady to prove that it is a signal"
            samples = yield from self._cycle(state, text)
            if self._lost():
                if not (yield from self._hold()):
                    return
                continue
            if not samples:
                continue
            cycles += 1
            if not proven:
                steady = steady + samples if is_steady(steady + samples) else []
                cycles = cycles if steady else 0
                if cycles >= self._steady_cycles_needed:
                    self._steady_cycles_needed *= 2  # a slow tumble must not be probed for ever
                    return
                continue
            level_db = self._note_level(samples)
            proven_db = max(proven_db, level_db)
            if samples[-1].snr_db is None and level_db < proven_db - _DOUBT_AFTER_DB:
                return
            if self._settled(samples[-1]):
                self._on_peak(samples[-1], now.estimate.offset(samples[-1].prediction))
                still = np.hypot(*velocity_deg_s(now.prediction)) < _STEADY_TARGET_DEG_S
                if self._settings.rest_time and still and cycles >= 8:
                    yield from self._rest(level_db)
                    cycles = 0

    def climb_unproven(self, until: float) -> Behaviour[None]:
        """There is a signal, but no lobe of the stated width has been found in it."""
        text = "the signal has no main lobe of this beamwidth nearby"
        while self._now.now < until:
            yield from self._cycle("holding", text)
            if self._lost():
                return

    def _vagueness(self, pointing: Pointing, pinned: bool) -> float:
        """The offset's uncertainty, where under 1 counts as settled."""
        doubt_deg = self._now.estimate.uncertainty_deg(pointing, 1 if pinned else 2)
        return doubt_deg / (_SETTLED_BEAMWIDTHS * self._settings.beamwidth)

    def _settled(self, sample: Sample) -> bool:
        stepping = self._settings.method == "step"
        return stepping or self._vagueness(sample.prediction, sample.pinned) < 1

    def _on_peak_db(self, samples: list[Sample]) -> Array:
        """Levels with the loss due to the antenna's known deviation put back."""
        squares = (self._now.deviations(samples) ** 2).sum(axis=1)
        loss_db = np.minimum(curvature_db_deg2(self._settings.beamwidth) * squares, 3.0)
        return np.array([sample.level_db for sample in samples]) + loss_db

    def _note_level(self, samples: list[Sample]) -> float:
        low, level_db = np.percentile(self._on_peak_db(samples), [16, 50])
        self._least_level_db = level_db - max(_DROPOUT_DB, min(4 * (level_db - low), 6.0))
        return float(level_db)

    def _present(self, sample: Sample) -> bool:
        if sample.snr_db is None:
            return sample.level_db > self._least_level_db
        return sample.snr_db >= self._settings.min_snr_db

    def _present_lately(self, count: int) -> int:
        now = self._now
        if not now.recent or now.now - now.recent[-1].time > 4 + 3 * now.interval_s:
            return 0
        return sum(map(self._present, islice(reversed(now.recent), count)))

    def _lost(self) -> bool:
        return self._present_lately(max(round(1.2 / self._now.interval_s), 2)) == 0

    def _hold(self) -> Behaviour[bool]:
        """Returns whether the signal came back."""

        def back() -> bool:
            return self._present_lately(5) >= 3

        now = self._now
        began, before = now.now, now.prediction
        text = "no signal; keeping the last offset"
        yield Leg(routes.stay(self._settings.hold_time), "holding", text, back)
        now.estimate.drift(now.now - began, before, now.prediction)
        return back()

    def _rest(self, level_db: float) -> Behaviour[None]:
        now = self._now

        def fallen() -> bool:
            lately = list(islice(reversed(now.recent), max(round(4 / now.interval_s), 3)))
            mean_db = sum(sample.level_db for sample in lately) / len(lately)
            return self._lost() or mean_db < level_db - self._settings.rest_drop_db

        yield Leg(routes.stay(self._settings.rest_time), "locked", "resting on the peak", fallen)
        now.estimate.loosen()

    def _cycle(self, state: str, text: str) -> Behaviour[list[Sample]]:
        """One round of the method; returns the samples that had a signal in them."""
        now = self._now
        began, before = now.now, now.prediction
        if self._settings.method == "step":
            route = routes.stay(max(2.5, 4 * now.interval_s + self._settings.delay))
        else:
            route = routes.dither(self.dither_deg, now.pace, self._chance)
        samples = [s for s in (yield Leg(route, state, text, self._lost)) if self._present(s)]
        if not samples or self._lost():
            return []
        # The gaps of a keyed carrier, and the bottoms of fades, say nothing about the beam.
        least_db = np.percentile([sample.level_db for sample in samples], 80) - _GAP_DB
        samples = [sample for sample in samples if sample.level_db > least_db]
        if self._settings.method == "step":
            self._step_track(samples)
            return samples
        deviations = now.deviations(samples)
        if peak := peak_from_dither(samples, deviations, self._settings.beamwidth):
            now.estimate.update(peak, samples[len(samples) // 2].prediction)
        now.estimate.drift(now.now - began, before, now.prediction)
        # Through heavy fading a small dither learns slowly, so a likely offset earns a larger one.
        vagueness = self._vagueness(now.prediction, samples[-1].pinned)
        self._urgency = min(max(vagueness, 1.0), 2.5) if now.estimate.suspects_offset else 1.0
        ignored = deviations.std(axis=0).max() < 0.3 * route.points.std(axis=0).max()
        self._boost = min(self._boost * 1.5, 8.0) if ignored else max(self._boost * 0.97, 1.0)
        return samples

    def _step_directions(self) -> Iterator[Array]:
        step_deg = max(_STEP_BEAMWIDTHS * self._settings.beamwidth, self._now.resolution)
        while True:
            for direction in ((1, 0), (0, 1), (-1, 0), (0, -1)):
                yield step_deg * np.array(direction, float)

    def _step_track(self, samples: list[Sample]) -> None:
        """Keeps going while the level rises; otherwise steps back and tries the next direction."""
        level_db = float(np.mean([sample.level_db for sample in samples[len(samples) // 3 :]]))
        if level_db >= self._level_before_step_db:
            if samples[-1].pinned and self._step[1]:
                self._step = next(self._steps)
            self._level_before_step_db = level_db
            self._now.estimate.nudge(self._step)
        else:
            self._now.estimate.nudge(-self._step)
            self._step, self._level_before_step_db = next(self._steps), -math.inf
