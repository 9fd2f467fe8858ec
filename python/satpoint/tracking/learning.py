# SPDX-License-Identifier: GPL-3.0-or-later
"""Learns the followed satellite's timing and carrier from where its signal is heard."""

import bisect
import math
from collections import deque
from functools import partial

from ..doppler.bursts import Point
from ..doppler.estimate import Estimate
from ..doppler.knowledge import Knowledge
from ..doppler.logbook import Logbook
from ..doppler.opinions import Opinions
from ..doppler.trace import Forecast
from ..geometry.earth import Site
from ..geometry.pass_name import pass_name
from ..geometry.pointing import Strength
from ..geometry.standing_warnings import StandingWarnings
from ..inputs.errors import InputError
from ..orbits.observer import doppler_hz
from ..orbits.satellite import Satellite
from ..orbits.sharing import ScheduledPass
from ..settings.resolved import LearningSettings, TuningSettings
from .retiming import Retiming, key_of, timing_of

_BEFORE_THE_RISE_S = 600.0  # whatever is heard by then is not the satellite
_LONGEST_LESSON_S = 6 * 3600.0
_EASE_S = 0.4
_KEPT_CENTRES = 20_000
_OTHER_CLOCK_S = 2.0
_SPIKE_HZ = 3.0
_DEAF_AFTER_S = 60.0


class _Lesson:
    """One pass of one satellite, on one frequency."""

    def __init__(
        self, of: ScheduledPass, nominal_hz: float, opinions: Opinions, satellite: Satellite
    ) -> None:
        self.of, self.nominal_hz, self.opinions = of, nominal_hz, opinions
        self.satellite = satellite
        self.name = pass_name(satellite.name, opinions.time)
        self.logged_until = -math.inf
        self.estimate: Estimate | None = None
        self.forecast: Forecast | None = None


class Learning:
    def __init__(self, settings: LearningSettings, warnings: StandingWarnings) -> None:
        self._warnings, self.settings = warnings, settings
        self._known: dict[str, Knowledge] = {}
        self.logbook: Logbook | None = None
        self._lesson: _Lesson | None = None
        self._centres: deque[tuple[float, float]] = deque(maxlen=_KEPT_CENTRES)  # time and Hz
        self._given: tuple[float, float, object] = (-math.inf, 0.0, None)  # and from what forecast
        self._step_hz, self._deaf_since = 0.0, math.inf
        self._open(settings.folder)
        self.retiming = self._remembered()

    def _open(self, folder: str | None) -> None:
        self.logbook = Logbook(folder) if folder else None
        self._warnings.set("learnt timing", "")
        try:
            self._known = {**(self.logbook.load() if self.logbook else {}), **self._known}
        except InputError as error:
            self._warnings.set("learnt timing", str(error))

    def _remembered(self) -> Retiming:
        known = self._known.items() if self.settings.on else ()
        return Retiming(
            {key: (k.lateness.epoch, timing_of(k.lateness)) for key, k in known if k.lateness}
        )

    def configure(self, settings: LearningSettings) -> None:
        before, self.settings = self.settings, settings
        if settings.folder != before.folder:
            self._open(settings.folder)
        if settings != before:
            self._lesson, self.retiming = None, self._remembered()

    def forget(self) -> None:
        """All that is known of the satellite that is followed."""
        if self._lesson is None:
            raise InputError("nothing is being learnt now, so there is nothing to forget")
        self._remember(self._lesson.satellite, Knowledge())
        self._lesson = None

    def _remember(self, satellite: Satellite, known: Knowledge) -> None:
        if known is not self._known.get(key_of(satellite)):
            self._known[key_of(satellite)] = known
            if self.logbook:
                self.logbook.note_knowledge(self._known)

    def figures(
        self, current: ScheduledPass | None, nominal_hz: float | None, look: dict[str, float]
    ) -> dict[str, float]:
        """The keys that it adds to a `pointing`, whose time and range rate are in `look`."""
        time, satellite = look["time"], current.target if current else None
        trouble = self._trouble(current, nominal_hz, time) if self.settings.on else ""
        self._warnings.set("learning", trouble, fault=False)
        if not (self.settings.on and current and nominal_hz and isinstance(satellite, Satellite)):
            self._lesson = None
            return {}
        known = self._known.get(key_of(satellite), Knowledge())
        lesson = self._lesson_for(current, satellite, nominal_hz, known, time)
        lateness = known.lateness_of(satellite.set_at(time).epoch)
        self.retiming = self.retiming.steered(satellite, lateness, time)
        shifted_hz = nominal_hz + doppler_hz(nominal_hz, look["range_rate_km_s"])
        forecast = lesson.forecast if lesson else None
        wanted_hz = forecast.at(time)[0] - shifted_hz if forecast else known.offset_hz(nominal_hz)
        offset_hz = self._eased(time, wanted_hz, forecast or known)
        if self._centres and time <= self._centres[-1][0]:
            self._centres.clear()
        self._centres.append(
            (time, nominal_hz if self.settings.uncorrected else shifted_hz + offset_hz)
        )
        late_s = float(satellite.timing.at(time)) if satellite.timing else 0.0
        figures = {"late_s": late_s, "carrier_offset_hz": offset_hz}
        if lateness:
            then = (
                lateness if lesson and lateness.time == lesson.opinions.time else lateness.at(time)
            )
            figures["late_sigma_s"] = math.hypot(then.sigma_s, late_s - then.late_s)
        return figures

    def _trouble(self, current: ScheduledPass | None, nominal_hz: float | None, time: float) -> str:
        if current is None:
            return ""
        if not isinstance(current.target, Satellite):
            return f"nothing is learnt of {current.target.name}, which has no elements to correct"
        if not nominal_hz:
            return f"nothing is learnt of {current.target.name} without its downlink's frequency"
        if self._lesson and self._lesson.opinions.overturned:
            return f"{current.target.name} is not as it was last heard, so it is learnt afresh"
        self._deaf_since = min(self._deaf_since, time) if current.start <= time else math.inf
        if time - self._deaf_since > _DEAF_AFTER_S:
            return "nothing is learnt, since no strength on the tracker's clock reaches it"
        return ""

    def _lesson_for(
        self,
        current: ScheduledPass,
        satellite: Satellite,
        nominal_hz: float,
        known: Knowledge,
        time: float,
    ) -> _Lesson | None:
        lesson, elements = self._lesson, satellite.set_at(time)
        goes_on = (
            lesson is not None
            and (lesson.of is current or lesson.of.is_the_same_as(current))
            and (lesson.nominal_hz, lesson.satellite.set_at(lesson.opinions.time))
            == (nominal_hz, elements)
            and abs(time - lesson.opinions.time) < _LONGEST_LESSON_S
        )
        if not goes_on:
            self._lesson = None
            if time > current.start - _BEFORE_THE_RISE_S:
                start, as_given = max(time, current.start), satellite.retimed(None)
                opinions = Opinions(as_given, known, start, nominal_hz, self.settings.limits)
                self._lesson = _Lesson(current, nominal_hz, opinions, as_given)
        return self._lesson

    def _eased(self, time: float, wanted_hz: float, source: object) -> float:
        """A change of mind is spread over a second, so that a demodulator can follow it."""
        then, given_hz, before = self._given
        if source != before:
            self._step_hz = given_hz - wanted_hz
        self._step_hz *= math.exp(-abs(time - then) / _EASE_S)
        self._given = (time, wanted_hz + self._step_hz, source)
        return self._given[1]

    @property
    def is_listening(self) -> bool:
        return self._lesson is not None

    def hear(self, reading: Strength, site: Site, tuning: TuningSettings) -> None:
        lesson, centre_hz = self._lesson, self._centre_hz(reading.time)
        if lesson is None or centre_hz is None:
            return
        self._deaf_since, sign = math.inf, -1 if tuning.inverts else 1
        # A radio that is retuned takes the spike at its centre along, just like the satellite.
        retuned = not (tuning.nominal or self.settings.uncorrected)
        points = [
            Point(
                reading.time,
                centre_hz + sign * (each.offset_hz - reading.channel_hz),
                site,
                abs(each.width_hz),
                reading.snr_db,
            )
            for each in reading.signals
            if not (retuned and abs(each.offset_hz) < _SPIKE_HZ)
        ]
        lesson.opinions.hear(reading.time, points)
        if (found := lesson.opinions.held.listening.estimate) is not lesson.estimate:
            lesson.estimate = found
            lesson.forecast = (
                Forecast(partial(found.predict, sites_km=site.position_km)) if found else None
            )
            self._take_in(lesson)

    def _take_in(self, lesson: _Lesson) -> None:
        """Only a signal that is proven moves the antenna, or is kept."""
        expected, listening = lesson.opinions.held
        if not ((trace := listening.followed) and lesson.estimate and listening.proven):
            self._remember(lesson.satellite, lesson.opinions.before)
            return
        self._remember(lesson.satellite, expected.after(lesson.estimate))
        if self.logbook and (new := [p for p in trace.points if p.time > lesson.logged_until]):
            self.logbook.note_points(lesson.name, new, self.settings.site_id)
            lesson.logged_until = new[-1].time

    def _centre_hz(self, time: float) -> float | None:
        """The frequency that was then being brought to the channel's centre."""
        centres = self._centres
        if len(centres) < 2 or not centres[0][0] <= time <= centres[-1][0] + _OTHER_CLOCK_S:
            return None
        index = min(max(bisect.bisect(centres, (time,)), 1), len(centres) - 1)
        (before, before_hz), (after, after_hz) = centres[index - 1], centres[index]
        return before_hz + (after_hz - before_hz) * (time - before) / (after - before)
