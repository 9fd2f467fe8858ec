# SPDX-License-Identifier: GPL-3.0-or-later
"""Feeds the estimator with what is heard on one lobe, a dwell at a time."""

import math
from dataclasses import replace

import numpy as np

from ..geometry.angles import Array
from ..geometry.pointing import Pointing, Strength
from .beam import curvature_db_deg2
from .belief import Lobe
from .bursts import Heard, averaged
from .dwell import Dwell
from .estimate import Estimator
from .hypotheses import LATENCIES_S
from .keying import Keying
from .pairing import Pairing, velocity_deg_s
from .search import Found
from .settings import SeekerSettings

STILL_DEG_S = 0.01  # the Sun and the Moon count as still
SHORTEST_GAP_S = 2.5  # that counts as a dropout
_LOBE_BEAMWIDTHS = 0.9  # further from the centre, the mount is slewing, unwinding or stopped
_REACH_BEAMWIDTHS = 0.75
_STEEPEST_DB = 20.0  # a beamwidth, where the antenna is likely to be
_STEADY_S, _STEADY_DB = 1.8, 0.7
_LONGEST_DWELL_S = 8.0
_STRAY_MEMORY_S = 8.0
_LOOK_AGAIN_S, _CHANGE_DB = 300.0, 1.0  # after the level has proved flat


class Learner:
    def __init__(
        self,
        settings: SeekerSettings,
        pairing: Pairing,
        now: float,
        prediction: Pointing,
        found: Found,
    ) -> None:
        self._settings, self._pairing, self._beamwidth = settings, pairing, settings.beamwidth
        self._now, self._prediction, self._found = now, prediction, found
        self.keying = Keying(settings)
        self.heard_at = -math.inf
        self.certain = False  # that there has been a signal
        self.level_db = 0.0
        self._stray_deg2 = 0.0  # of the antenna from the peak, lately
        self._forget()

    def _forget(self) -> None:
        plausible = self._settings.max_error / self._beamwidth
        # A timing error grows with the target's speed, so only a wide beam is held to a reach.
        reach = max(_REACH_BEAMWIDTHS, plausible) if plausible < 1 else math.inf
        start, measured = self._found.offset, self._found.lobes is not None
        self.estimator = Estimator(
            self._beamwidth,
            self._prediction,
            self._flipped,
            start,
            measured,
            plausible > 1,
            reach,
        )
        self.belief = self.estimator.belief()
        self.learning_since = math.inf
        self._unused: list[Heard] = []
        self._place: Array | None = None
        self._learnt_until = -math.inf
        self._flat: tuple[float, float] | None = None  # since when, and at what level

    @property
    def _flipped(self) -> bool:
        position = self._pairing.position
        return position is not None and (position.mount_el or 0.0) > 90

    @property
    def _moving(self) -> bool:
        return math.hypot(*velocity_deg_s(self._prediction)) > STILL_DEG_S

    @property
    def present(self) -> bool:
        """Whether there is a signal, counting the gaps that it is known to have."""
        gap_s = min(self.keying.longest_gap_s(self._now), self._settings.hold_time)
        patience_s = SHORTEST_GAP_S + 2.2 * gap_s + self._pairing.wait_s
        # Doubt grows back with time. That is worth another look on a pass, but not on a still sky.
        flat = self.belief.lobe is Lobe.NONE or (self._flat is not None and not self._moving)
        return self._now - self.heard_at < patience_s and not flat

    @property
    def loss_db(self) -> float:
        """Expected, from where the antenna has lately been."""
        doubt_deg = self.belief.doubt_beamwidths * self._beamwidth
        return curvature_db_deg2(self._beamwidth) * (self._stray_deg2 + doubt_deg**2)

    @property
    def gain_db(self) -> float:
        """Against pointing at the prediction."""
        missed_deg = min(math.hypot(*self.belief.peak_deg), 1.2 * self._beamwidth)
        return curvature_db_deg2(self._beamwidth) * (missed_deg**2 - self._stray_deg2)

    def steady_since(self, time: float) -> bool:
        """Whether the signal has no gaps, and has kept still for long enough since then."""
        levels_db = [each.level_db for each in self._unused if each.time > time]
        if len(levels_db) < _STEADY_S / self._pairing.interval_s:
            return False
        return not self.keying.longest_gap_s(self._now) and float(np.std(levels_db)) < _STEADY_DB

    def interrupt(self) -> None:
        """The antenna has been elsewhere, so the last readings say nothing of the next."""
        self.keying, self._unused = Keying(self._settings), []

    def face(self, now: float, prediction: Pointing) -> None:
        share = min(max(now - self._now, 0.0) / _STRAY_MEMORY_S, 1.0)
        if later_s := prediction.late_s - self._prediction.late_s:
            self.estimator.retime(later_s)
        self._now, self._prediction = now, prediction
        self.estimator.axes = 1 if self._pairing.azimuth_only else 2
        self.estimator.face(prediction, self._flipped)
        if place := self._pairing.newest:
            stray_deg = min(math.dist(place, self.belief.peak_deg), 1.2 * self._beamwidth)
            self._stray_deg2 += share * (stray_deg**2 - self._stray_deg2)
        if self._unused and now - self._unused[0].time > _LONGEST_DWELL_S:
            self.learn()
        if self.belief.beam > 0.5:
            self._flat = None
        elif self._flat or self.belief.lobe is Lobe.NONE:
            since, level_db = self._flat = self._flat or (now, self.level_db)
            if now - since > _LOOK_AGAIN_S or abs(self.level_db - level_db) > _CHANGE_DB:
                self._forget()

    def hear(self, reading: Strength, sure_of_the_lobe: bool) -> bool:
        """Returns whether the antenna was on the lobe at the time."""
        pairing = self._pairing
        away_deg = math.dist(pairing.at(reading.time), self.estimator.centre_deg)
        if away_deg > max(_LOBE_BEAMWIDTHS * self._beamwidth, pairing.resolution_deg):
            return False
        swing_deg = pairing.swing_deg(reading.time - LATENCIES_S[-1] - 0.5, reading.time)
        swing_deg += pairing.play_deg if swing_deg > pairing.resolution_deg else 0.0
        heard = self.keying.add(reading, _STEEPEST_DB * swing_deg / self._beamwidth)
        if self.keying.mistook_floor and not sure_of_the_lobe:
            self._forget()
        self.keying.mistook_floor = False
        if heard:
            self._unused.append(heard)
            self.heard_at, self.certain = heard.time, self.certain or heard.certain
        return True

    def learn(self) -> None:
        """Gives the estimator what has been heard on this dwell."""
        unused, self._unused, pairing = averaged(self._unused), [], self._pairing
        if not unused:
            return
        start = max(unused[0].time - LATENCIES_S[-1], self._learnt_until)
        before = self._place if start == self._learnt_until else None
        dwell = Dwell(*pairing.since(start, unused[-1].time + 0.4), before, pairing.rate_deg_s)
        self._place, self._learnt_until = dwell.place, unused[-1].time
        if dwell.scatter_deg > _LOBE_BEAMWIDTHS * self._beamwidth / 3 + pairing.resolution_deg:
            return  # it never came to rest
        times = np.array([each.time for each in unused])
        for heard, places, blurs in zip(
            unused, *dwell.at(times[:, None] - LATENCIES_S), strict=True
        ):
            if lobes := self._found.lobes:
                added_db = lobes.added_db(places[0] / self._beamwidth)
                heard = replace(heard, level_db=heard.level_db - added_db)
            self.estimator.update(heard, places, blurs, dwell.scatter_deg)
        self.level_db = sum(each.level_db for each in unused) / len(unused)
        self.learning_since = min(self.learning_since, self._now)
        carrier = self._moving and self.keying.packets.carrier_was_heard(self._now)
        plausible = self._settings.max_error / self._beamwidth
        self.estimator.ground_beyond = 1.3 * plausible if carrier else math.inf
        belief = self.belief = self.estimator.belief()
        self.estimator.loosen(0.07 * belief.grounded)  # a pass leaves such a source behind
        away = math.hypot(*belief.peak_deg) / self._beamwidth - belief.doubt_beamwidths / 2
        if carrier and belief.grounded and away > max(_REACH_BEAMWIDTHS, 2 * plausible):
            self.keying.take_for_a_floor(self._now)
            self._forget()

    def doubt_more(self, beamwidths: float) -> None:
        self.estimator.loosen(beamwidths)
        self.belief = self.estimator.belief()
