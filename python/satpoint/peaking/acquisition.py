# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the main lobe: listen, probe its shape, search, and wait when there is nothing."""

import enum
import math
from collections.abc import Callable

import numpy as np

from . import routes
from .lobe import is_steady, jitter_db, main_lobe_peak, strongest
from .pairing import Sample, velocity_deg_s
from .situation import Behaviour, Leg, Situation
from .tracking import Tracking

_LISTEN_S = 5.0
_PATIENCE_S = 10.0  # a transmitter may come on a little after the rise
_SEARCH_AGAIN_S = 900.0
_PROBE_BEAMWIDTHS = 0.35
_MOST_PROBES = 4
_STANDS_OUT_DB = 2.5
_LOW_ORBIT_DEG_S = 0.02


class Found(enum.Enum):
    MAIN_LOBE = enum.auto()
    UNSTEADY = enum.auto()  # a level that moves too much for its shape to be judged
    NOTHING = enum.auto()


class Acquisition:
    def __init__(self, situation: Situation, tracking: Tracking) -> None:
        self._now, self._tracking = situation, tracking
        self._beamwidth = situation.settings.beamwidth
        self._search_after = -math.inf
        self._second_chance = True

    def run(self) -> Behaviour[None]:
        now = self._now
        while True:
            heard = yield from self._listen()
            found = yield from self._judge(heard)
            if found is Found.NOTHING and now.settings.search and now.now >= self._search_after:
                found = yield from self._search()
                if found is Found.NOTHING:
                    continue
            if found is not Found.NOTHING:
                self._search_after, self._second_chance = -math.inf, True
                yield from self._tracking.run(found is Found.MAIN_LOBE)
            elif now.hears_signal(heard):
                retry_at = max(self._search_after, now.now + _SEARCH_AGAIN_S / 3)
                yield from self._tracking.climb_unproven(retry_at)
            else:
                now.estimate.reset()
                yield from self._wait(heard)

    def _listen(self) -> Behaviour[list[Sample]]:
        now = self._now
        heard: list[Sample] = []
        while True:
            leg = Leg(routes.stay(1.0), "searching", "listening for the signal")
            if not now.recent or now.now - now.recent[-1].time > 5 + 3 * now.interval_s:
                heard = []
                text = "waiting for strength readings from an antenna that is on the target"
                leg = Leg(leg.route, "idle", text)
            heard += self._at_centre((yield leg), max(0.3 * self._beamwidth, now.resolution))
            # A slow probe is costly, and a slow fade can spoil it, so listen for longer first.
            needed_s = max(_LISTEN_S, self._probe_route([]).ends_s[-1] / 2.5)
            if now.hears_signal(heard) is False:
                needed_s = _PATIENCE_S
            if len(heard) >= 8 and heard[-1].time - heard[0].time >= needed_s:
                return heard

    def _at_centre(self, samples: list[Sample], within_deg: float) -> list[Sample]:
        """Those taken while the antenna was asked to stay at the centre, and nearly had."""
        offset = self._now.estimate.offset
        return [
            s
            for s in samples
            if math.dist(s.asked, offset(s.prediction)) < 0.1 * self._beamwidth
            and math.dist(s.offset, s.asked) < within_deg + np.hypot(*velocity_deg_s(s.prediction))
        ]

    def _probe_route(self, heard: list[Sample]) -> routes.Route:
        radius_deg = max(_PROBE_BEAMWIDTHS * self._beamwidth, self._now.resolution)
        readings = min(max((jitter_db(heard) / 0.2) ** 2, 3.0), 16.0)  # to average the noise down
        return routes.probe(radius_deg, self._now.pace, readings)

    def _judge(self, heard: list[Sample]) -> Behaviour[Found]:
        """Probes here, moving uphill while that helps. A failure is always tried once more."""
        now, failures = self._now, 0
        if now.hears_signal(heard) is False:
            return Found.NOTHING
        for _ in range(_MOST_PROBES):
            if not is_steady(heard):
                return Found.UNSTEADY
            samples = yield Leg(self._probe_route(heard), "searching", "checking the beam's shape")
            deviations = now.deviations(samples)
            if not samples or np.ptp(deviations[:, 0]) < _PROBE_BEAMWIDTHS * self._beamwidth / 2:
                return Found.UNSTEADY  # the mount is not following, so nothing was learnt
            if peak := main_lobe_peak(samples, deviations, self._beamwidth):
                now.estimate.update(peak, samples[len(samples) // 2].prediction)
                return Found.MAIN_LOBE
            samples += yield Leg(routes.stay(2.0), "searching", "checking the beam's shape")
            heard = heard + self._at_centre(samples, max(0.1 * self._beamwidth, now.resolution))
            if not is_steady(heard):
                return Found.UNSTEADY
            best, _ = strongest(samples)
            if best.level_db > np.median([s.level_db for s in heard]) + _STANDS_OUT_DB:
                now.estimate.move_to(best.offset, best.prediction)
                heard = []
            elif (failures := failures + 1) == 2:
                break
        return Found.NOTHING

    def _search(self) -> Behaviour[Found]:
        now, beamwidth = self._now, self._beamwidth
        radius_deg = max(
            min(now.settings.bound_deg, now.settings.search * beamwidth) - 0.3 * beamwidth,
            0.3 * beamwidth,
        )
        sweeps: list[tuple[str, Callable[[], routes.Route]]] = []
        velocity = velocity_deg_s(now.prediction)
        if now.recent and now.recent[-1].pinned:
            level = np.array([1.0, 0.0])
            sweeps.append(
                ("in azimuth", lambda: routes.line(level, radius_deg, beamwidth, now.pace))
            )
        else:
            if np.hypot(*velocity) > _LOW_ORBIT_DEG_S:
                sweeps.append(
                    (
                        "along the track",
                        lambda: routes.line(velocity, radius_deg, beamwidth, now.pace),
                    )
                )
            sweeps.append(("in a spiral", lambda: routes.spiral(radius_deg, beamwidth, now.pace)))

        saw_something = False
        for words, route in sweeps:
            now.estimate.reset()
            samples = yield Leg(route(), "searching", f"searching {words}")
            if len(samples) < 3:
                continue
            best, excess_db = strongest(samples)
            if excess_db < _STANDS_OUT_DB:
                continue
            saw_something = True
            now.estimate.move_to(best.offset, best.prediction)
            found = yield from self._judge((yield from self._listen()))
            last_sweep = route is sweeps[-1][1]
            if found is Found.MAIN_LOBE or (
                found is Found.UNSTEADY and last_sweep and excess_db > 10
            ):
                return found
        now.estimate.reset()
        # A signal that came on in mid-search may have had its peak passed over.
        if saw_something and self._second_chance:
            self._second_chance = False
        else:
            self._search_after = now.now + _SEARCH_AGAIN_S
        return Found.NOTHING

    def _wait(self, heard: list[Sample]) -> Behaviour[None]:
        """At the prediction, until a signal appears or it is time to look again."""
        now = self._now
        quiet_db = float(np.median([sample.level_db for sample in heard]))
        until = self._search_after if now.settings.search else now.now + _SEARCH_AGAIN_S
        while now.now < until:
            leg = Leg(routes.stay(2.0), "idle", "no signal found; pointing at the prediction")
            if samples := (yield leg):
                risen = np.median([s.level_db for s in samples]) > quiet_db + _STANDS_OUT_DB
                audible = now.hears_signal(samples)
                if risen if audible is None else audible:
                    self._search_after = -math.inf
                    return
