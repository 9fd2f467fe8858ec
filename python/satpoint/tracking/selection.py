# SPDX-License-Identifier: GPL-3.0-or-later
"""What is followed: the schedule, unless an operator has chosen a target or a pass."""

from collections.abc import Sequence

from ..geometry.earth import Site
from ..geometry.outlook import Downlink, Outlook
from ..inputs.errors import InputError, plain
from ..orbits.elements.source import ElementSource
from ..orbits.sharing import ScheduledPass, ScheduledTarget
from ..settings.layer import Layer
from ..settings.options import TARGET_KINDS, Options
from ..settings.resolved import Settings
from .retiming import Retiming
from .schedule import Schedule
from .target_list import TargetList


class Selection:
    """A change that raises InputError has changed nothing."""

    def __init__(self, settings: Settings, site: Site, now: float) -> None:
        self._settings = settings
        self.source = settings.elements.open() if settings.elements else None
        self._listed = self._schedule_for(settings, self.source, site, now, None)
        self._commanded: tuple[Layer, Schedule] | None = None
        self._chosen: ScheduledPass | None = None

    @property
    def _schedule(self) -> Schedule:
        return self._commanded[1] if self._commanded else self._listed

    @property
    def targets(self) -> Sequence[ScheduledTarget]:
        return self._schedule.targets

    @property
    def trouble(self) -> str:
        return self._schedule.trouble

    def configure(self, settings: Settings, site: Site, now: float) -> None:
        """An operator's choice lasts, unless the new settings name other targets."""
        source, before = self.source, self._settings
        if settings.elements != before.elements:
            source = settings.elements.open() if settings.elements else None
        listed = self._schedule_for(settings, source, site, now, self._listed)
        identities = [[each.identity for each in s.targets] for s in (settings, before)]
        commanded, chosen = self._commanded, self._chosen
        if identities[0] != identities[1]:
            commanded = chosen = None
        if commanded:
            layer, schedule = commanded
            commanded = (
                layer,
                self._schedule_for(settings.under(layer), source, site, now, schedule),
            )
        self._settings, self.source, self._listed = settings, source, listed
        self._commanded, self._chosen = commanded, chosen

    def follow(self, target: Options | None, site: Site, now: float) -> None:
        commanded = None
        if target:
            layer = Layer.of(target, "command")
            settings = self._settings.under(layer)
            commanded = layer, self._schedule_for(settings, self.source, site, now, None)
        self._commanded, self._chosen = commanded, None

    def follow_pass(self, name: str, aos: float | None, now: float) -> None:
        """Without `aos`, the first."""
        passes = self._listed.whole_passes(now)
        named = [each for each in passes if each.target.name.casefold() == name.casefold()]
        if not named:
            raise InputError(f"no pass of '{plain(name)}' is among those to come")
        self._chosen = min(named, key=lambda each: abs(each.start - (aos or 0.0)))
        self._commanded = None

    def pass_at(self, site: Site, time: float, retiming: Retiming) -> ScheduledPass | None:
        self._listed.keep_up(site, retiming, time)
        self._schedule.keep_up(site, retiming, time)
        if chosen := self._chosen:  # new elements or settings give it anew
            passes = self._listed.whole_passes(time)
            self._chosen = next((each for each in passes if each.is_the_same_as(chosen)), None)
        return self._chosen or self._schedule.pass_at(time)

    def outlook(self, time: float, downlinks: tuple[Downlink, ...]) -> Outlook:
        commanded = bool(self._commanded or self._chosen)
        return Outlook(
            self._listed.upcoming(time), self._settings.sky.horizon.points, commanded, downlinks
        )

    @staticmethod
    def _schedule_for(
        settings: Settings,
        source: ElementSource | None,
        site: Site,
        now: float,
        before: Schedule | None,
    ) -> Schedule:
        """The one `before`, if that would come to the same."""
        if not settings.targets:
            raise InputError(f"the tracker needs a target: one of {', '.join(TARGET_KINDS)}")
        targets = TargetList(settings, source, now, before.target_list if before else None)
        if before and before.serves(targets, settings.sky, settings.mount.longest_slew_s):
            return before
        return Schedule(targets, site, settings.sky, settings.mount.longest_slew_s)
