# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a schedule ahead of the clock, and says which pass is current."""

import math
from collections.abc import Sequence

from ..geometry.earth import DAY_S, Site
from ..geometry.outlook import UpcomingPass
from ..inputs.errors import InputError
from ..orbits.sharing import ScheduledPass, ScheduledTarget, share_the_antenna, wanted_passes
from ..settings.resolved import SkySettings
from .retiming import Retiming
from .target_list import TargetList

LONGEST_WAIT_DAYS = 16
_WINDOWS_S = (DAY_S / 4, 2 * DAY_S, LONGEST_WAIT_DAYS * DAY_S)
_LOOK_BACK_S = 3600.0  # so that a new schedule settles an overlap as the last one did
_RENEW_BEFORE_S = 2 * 3600.0
_LISTED_S = 1.25 * DAY_S
_MOST_UPCOMING = 20
_MOVED_KM = 5.0


class Schedule:
    def __init__(
        self, target_list: TargetList, site: Site, sky: SkySettings, slew_s: float
    ) -> None:
        """Raises InputError if none of the targets can be found."""
        self.target_list, self._sky, self._slew_s = target_list, sky, slew_s
        self._begin(site, target_list.find(site), target_list.trouble)

    def _begin(self, site: Site, targets: Sequence[ScheduledTarget], trouble: str) -> None:
        self._observer, self._found, self.trouble = self._sky.observer(site), targets, trouble
        self._retiming: Retiming | None = None
        self._schedule(targets)

    def _schedule(self, targets: Sequence[ScheduledTarget]) -> None:
        self.targets = targets
        self._granted: list[ScheduledPass] = []
        self._valid = (0.0, 0.0)
        self._whole: list[ScheduledPass] = []
        self._upcoming: tuple[UpcomingPass, ...] = ()
        self._listing_holds = (0.0, 0.0)

    def serves(self, targets: TargetList, sky: SkySettings, slew_s: float) -> bool:
        mine = self.target_list.wanted, self.target_list.source, self._sky, self._slew_s
        return mine == (targets.wanted, targets.source, sky, slew_s)

    def keep_up(self, site: Site, retiming: Retiming, now: float) -> None:
        """Begins again if the station has moved, or there are new elements or a new timing."""
        planned = self._observer.site
        moved = (
            site != planned
            and math.dist(site.position_km[:, 0], planned.position_km[:, 0]) > _MOVED_KM
        )
        if moved or self.target_list.outdated:
            try:
                self._begin(site, self.target_list.find(site), self.target_list.trouble)
            except InputError as error:
                self._begin(site, [], str(error))
        if retiming is not self._retiming:
            self._retiming, targets = retiming, [retiming.apply(t, now) for t in self._found]
            if targets != self.targets:
                self._schedule(targets)

    def pass_at(self, time: float) -> ScheduledPass | None:
        """The one under way or the next. Time may jump either way."""
        while self._granted and self._granted[0].end <= time:
            self._valid = (self._granted.pop(0).end, self._valid[1] if self._granted else 0.0)
        if not self._valid[0] <= time < self._valid[1]:
            self._renew(time)
        return self._granted[0] if self._granted else None

    def whole_passes(self, time: float) -> list[ScheduledPass]:
        """Those of the next day, in order, with the ones that lose an overlap."""
        self.upcoming(time)
        return [each for each in self._whole if each.end > time]

    def upcoming(self, time: float) -> tuple[UpcomingPass, ...]:
        """The same, as a console lists them."""
        if not self._listing_holds[0] <= time < self._listing_holds[1]:
            self._whole = sorted(self._wanted(time, _LISTED_S), key=lambda each: each.start)
            self._listing_holds = (time - 1.0, time + _LISTED_S - DAY_S)
            granted = {id(each.whole) for each in share_the_antenna(self._whole, self._slew_s)}
            self._upcoming = tuple(_listed(each, id(each.whole) in granted) for each in self._whole)
        if any(each.end <= time for each in self._whole[:_MOST_UPCOMING]):
            left = [
                pair for pair in zip(self._whole, self._upcoming, strict=True) if pair[0].end > time
            ]
            self._whole, self._upcoming = [a for a, _ in left], tuple(b for _, b in left)
        return self._upcoming[:_MOST_UPCOMING]

    def _renew(self, time: float) -> None:
        for window_s in _WINDOWS_S:
            granted = share_the_antenna(self._wanted(time, window_s), self._slew_s)
            self._granted = [each for each in granted if each.end > time]
            if self._granted:
                break
        self._valid = (time - 1.0, time + _WINDOWS_S[0] - _RENEW_BEFORE_S)

    def _wanted(self, time: float, window_s: float) -> list[ScheduledPass]:
        window = (time - _LOOK_BACK_S, time + window_s)
        return wanted_passes(self._observer, self.targets, window, self._sky.horizon)


def _listed(each: ScheduledPass, scheduled: bool) -> UpcomingPass:
    whole = each.whole
    aos, los = whole.aos if whole.rises else None, whole.los if whole.sets else None
    return UpcomingPass(each.target.name, aos, los, whole.max_el, scheduled)
