# SPDX-License-Identifier: GPL-3.0-or-later
"""The tracker's core: at any time, where to point, what to tune to, and what to announce."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..geometry.angles import separation_deg
from ..geometry.attitude import LEVEL
from ..geometry.earth import DAY_S, Site
from ..geometry.path import Path
from ..geometry.pointing import About, Pointing, Status, Strength
from ..inputs.errors import InputError
from ..inputs.times import utc_text
from ..orbits.sharing import ScheduledPass, ScheduledTarget
from ..settings.layer import Layer
from ..settings.options import Options
from ..settings.resolved import Settings
from ..settings.station import Station
from .announcer import Announcer
from .learning import Learning
from .look_ahead import LookAhead
from .platform import Platform
from .schedule import LONGEST_WAIT_DAYS
from .selection import Selection
from .tuning import Tuning

_LONGEST_PATH_S = DAY_S  # the schedule renews the pass, and so the path, every few hours
_STILL_DEG = 30.0  # a target that stays this close, and never sets, needs no plan
_NOWHERE = Site(0.0, 0.0)  # until a platform says where it is


@dataclass(frozen=True)
class Update:
    pointing: Pointing
    figures: dict[str, float]  # the numbers of the `pointing` message
    frequencies_hz: dict[str, float] = field(default_factory=dict)  # by port, where changed


class Tracking:
    """Not thread-safe. A change that raises InputError has changed nothing."""

    def __init__(
        self,
        station: Station,
        options: Options,
        listed: Any,
        report: Callable[[Status], None],
        default_target: Options | None = None,
    ) -> None:
        """`options` are keys of [tracking], and `listed` is None or a list of satellites."""
        self._default_target = default_target
        self._station, self._options = station, {**options, "satellites": listed}
        self.announcer, self._look_ahead = Announcer(report), LookAhead()
        self._settings = settings = self._resolve(self._options)
        self.selection = Selection(settings, station.site or _NOWHERE, station.clock.peek())
        self.platform = Platform(station.site, **vars(settings.platform))
        self.tuning = Tuning(settings.tuning)
        self.learning = Learning(settings.learning, self.announcer.warnings)
        self._observer = settings.sky.observer(station.site or _NOWHERE)
        self._current: ScheduledPass | None = None
        self._path: Path | None = None
        self.about = About()  # the current pass
        self.announcer.warnings.set("station", station.doubt)
        self.announcer.warnings.set("targets", self.selection.trouble)
        self._note_an_example()

    def _note_an_example(self) -> None:
        named = self._station.settings.under(Layer.of(self._options, "tracker")).targets
        text = (
            "" if named or self._station.doubt else "no target is named, so it follows an example"
        )
        self.announcer.warnings.set("example", text, fault=False)

    def _resolve(self, options: Options, stations: Settings | None = None) -> Settings:
        settings = (stations or self._station.settings).under(Layer.of(options, "tracker"))
        return settings.or_following(self._default_target)

    def vet(self, now: float, stations: Settings | None = None, **changes: Any) -> None:
        """Raises what `configure` would, were those the Station's settings."""
        settings = self._resolve({**self._options, **changes}, stations)
        _ = settings.platform, settings.learning, Tuning(settings.tuning, self.tuning)
        copy.copy(self.selection).configure(settings, self._observer.site, now)

    def configure(self, now: float, **changes: Any) -> None:
        """Changes those options, and takes up any change in the Station. Blank removes one."""
        options = {**self._options, **changes}
        before, settings = self._settings, self._resolve(options)
        platform, same = settings.platform, settings.tuning == before.tuning
        learning = settings.learning
        tuning = self.tuning if same else Tuning(settings.tuning, self.tuning)
        self.selection.configure(settings, self._observer.site, now)
        self._options, self._settings, self.tuning = options, settings, tuning
        self._observer = settings.sky.observer(self._observer.site)
        self.learning.configure(learning)
        if platform != before.platform:
            self.platform.adjust(**vars(platform))
        self._note_an_example()

    def follow(self, target: Options | None, now: float) -> None:
        """That target in place of the schedule; with None, the schedule again."""
        self.selection.follow(target, self._observer.site, now)

    def follow_pass(self, name: str, aos: float | None, now: float) -> None:
        """The upcoming pass of that target which rises nearest `aos`, and then the schedule."""
        self.selection.follow_pass(name, aos, now)

    def tune(self, words: str) -> None:
        """To that transmitter of the target that is followed."""
        followed = self._current.of if self._current else next(iter(self.selection.targets), None)
        if followed is None or not words:
            raise InputError("it needs a transmitter's words, and a target to have them")
        self.tuning.choose(words, followed)

    def add_strength(self, reading: Strength) -> None:
        self.learning.hear(reading, self._observer.site, self.tuning.settings)

    def at(self, time: float, step_s: float = 0.0) -> Update | None:
        """None while there is nothing to point at, which `status` explains.

        `step_s` promises further calls that far apart, which makes them cheaper.
        """
        announcer, site = self.announcer, self.platform.site
        if site is None:
            announcer.say("holding", "waiting for the station's position from the platform", True)
            return None
        if site != self._observer.site:
            self._observer = replace(self._observer, site=site)
        current = self.selection.pass_at(self._observer.site, time, self.learning.retiming)
        followed = current.of if current else next(iter(self.selection.targets), None)
        if followed:
            self.tuning.follow(followed)
        announcer.outlook = self.selection.outlook(time, self.tuning.downlinks)
        announcer.warnings.set("transmitter", self.tuning.trouble)
        announcer.warnings.set("targets", self.selection.trouble)
        if current is not self._current:
            self._enter(current, time)
        visible = current is not None and current.start <= time
        announcer.note_what_is_up(current if visible else None)
        if followed is None:
            announcer.say("idle", "waiting for the elements")
            return None
        figures = self._look(followed, time, step_s, waiting=current is not None and not visible)
        if figures is None:
            return None
        trouble = self.platform.trouble(time)
        self._describe(current, visible, trouble)

        attitude, rates = self.platform.attitude(time)
        if attitude:
            figures.update(vars(attitude))
        if self.tuning.channel.downlink_hz:
            figures["frequency"] = self.tuning.channel.downlink_hz
        figures.update(self.learning.figures(current, self.tuning.channel.downlink_hz, figures))
        if current and current.whole.rises:
            figures["aos"] = current.start
        if current and current.ends:
            figures["los"] = current.end
        if current and self._path and not visible:  # acquisition: wait where it will rise
            el = max(self._path.el[0], self._settings.sky.horizon.lowest_deg)
            figures.update(az=self._path.az[0], el=el, az_rate=0.0, el_rate=0.0)
        pointing = Pointing(
            figures["az"],
            figures["el"],
            time,
            figures["az_rate"],
            figures["el_rate"],
            visible=visible,
            target=followed.target.name,
            path=self._path,
            attitude=attitude or LEVEL,
            attitude_rates=rates,
            hold=current is None or trouble is not None,
            late_s=figures.get("late_s", 0.0),
        )
        shifts = figures["range_rate_km_s"], figures.get("carrier_offset_hz", 0.0)
        return Update(pointing, figures, self.tuning.changes(*shifts))

    def _enter(self, current: ScheduledPass | None, time: float) -> None:
        self._current, self._path, self.about = current, None, About()
        self.announcer.enter(current, time)
        if current is None:
            return
        start = max(current.start, time - 2.0)
        end = min(current.end if current.ends else math.inf, start + _LONGEST_PATH_S)
        site, target = self._observer.site, current.target
        elements = target.elements_at(start) or None
        self.about = About(site.lat_deg, site.lon_deg, site.alt_m, target.norad, elements)
        path = self._observer.path(current.target, start, end)
        moves = separation_deg(path.az, path.el, path.az[0], path.el[0]).max() > _STILL_DEG
        if current.whole.sets or time < current.start or moves:
            self._path = path
        doubts = self._observer.warnings(current.target, np.linspace(start, current.end, 200))
        self.announcer.warnings.set("prediction", "; ".join(doubts))

    def _look(
        self, followed: ScheduledTarget, time: float, step_s: float, waiting: bool
    ) -> dict[str, float] | None:
        """A target with no position yet, such as a ground track, is described at its rise."""
        try:
            return self._look_ahead.row(self._observer, followed.target, time, step_s)
        except InputError:
            if waiting and self._current:
                at_its_rise = self._observer.look(followed.target, self._current.start + 0.5)
                return {**at_its_rise.row(), "time": time}
            if self.announcer.state != "idle":
                self.announcer.say("idle", followed.target.why_unknown(time), True)
            return None

    def _describe(self, current: ScheduledPass | None, visible: bool, trouble: str | None) -> None:
        say = self.announcer.say
        if trouble:
            say("holding", f"{trouble}, so the mount holds still", True)
        elif current is None:
            first, *others = self.selection.targets
            who = "any satellite" if others else first.target.name
            say("idle", f"no pass of {who} in the next {LONGEST_WAIT_DAYS} days", True)
        elif visible:
            say("tracking", f"tracking {current.target.name}")
        else:
            rise = (
                f"rises at {utc_text(current.start)} UTC, peak {current.whole.max_el:.0f} degrees"
            )
            say("waiting", f"{current.target.name} {rise}")
