# SPDX-License-Identifier: GPL-3.0-or-later
"""The targets that a station wants, kept in step with its elements."""

import math
from dataclasses import replace

from ..geometry.earth import Site
from ..inputs.errors import InputError
from ..orbits.elements.source import ElementSource
from ..orbits.satellite import Satellite
from ..orbits.sharing import ScheduledTarget
from ..settings.resolved import Settings


class TargetList:
    """A satellite that drops out of the elements keeps its last set, unless it was renamed."""

    def __init__(
        self,
        settings: Settings,
        source: ElementSource | None,
        now: float,
        before: "TargetList | None" = None,
    ) -> None:
        """A target that was in the list `before` keeps the epoch that it took from the clock."""
        self._settings, self.source = settings, source
        self.wanted = wanted = settings.targets_in(source.catalogue if source else None)
        earlier = before._named_at if before else {}
        self._named_at: dict[str, float] = {
            t.identity: earlier.get(t.identity, now) for t in wanted
        }
        self._catalogue = source.catalogue if source else None
        self._found: dict[int, ScheduledTarget] = {}
        self.trouble = ""  # with those that were not found the last time

    @property
    def outdated(self) -> bool:
        return self.source is not None and self.source.catalogue is not self._catalogue

    def find(self, site: Site) -> list[ScheduledTarget]:
        """Raises InputError if that leaves nothing to track."""
        self._catalogue = self.source.catalogue if self.source else None
        self.wanted, failures = self._settings.targets_in(self._catalogue), []
        for index, each in enumerate(self.wanted):
            if each.kind == "sat" and self.source and self._catalogue is None:
                continue  # until the first download
            try:
                start = self._named_at[each.identity]
                self._found[index] = each.scheduled(self._catalogue, site, start)
            except InputError as error:
                if self._follow_renaming(index):
                    continue
                kept = "keeping its old elements" if index in self._found else "leaving it out"
                failures.append((error, kept))
        may_come = self.source and self.source.awaits_a_download and self.wanted[0].kind == "sat"
        if failures and not (self._found or may_come):
            raise failures[0][0]
        self.trouble = "; ".join(f"{failure}; {kept}" for failure, kept in failures)
        return [self._found[index] for index in sorted(self._found)]

    def _follow_renaming(self, index: int) -> bool:
        before = self._found.get(index)
        if not (before and self._catalogue and isinstance(before.target, Satellite)):
            return False
        if sets := self._catalogue.renamed(before.target.set_at(math.inf)):
            self._found[index] = replace(before, target=Satellite(sets))
        return bool(sets)
