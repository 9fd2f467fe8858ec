# SPDX-License-Identifier: GPL-3.0-or-later
"""The targets that a station wants, kept in step with its elements."""

from collections.abc import Callable

from ..geometry.earth import Site
from ..inputs.errors import InputError
from ..orbits.elements.source import ElementSource
from ..orbits.schedule import Entry
from .options import Options
from .target_settings import make_entry


class WishList:
    """A satellite that drops out of the elements keeps its last set."""

    def __init__(
        self,
        wishes: list[Options],
        source: ElementSource | None,
        start: float,
        warn: Callable[[str], None],
    ) -> None:
        self._wishes, self._source, self._start, self._warn = wishes, source, start, warn
        self._catalogue = source.catalogue if source else None
        self._entries: dict[int, Entry] = {}

    @property
    def awaits_download(self) -> bool:
        return self._source is not None and self._source.catalogue is None

    @property
    def outdated(self) -> bool:
        return self._source is not None and self._source.catalogue is not self._catalogue

    def entries(self, site: Site) -> list[Entry]:
        """Raises InputError if that leaves nothing to track."""
        self._catalogue = self._source.catalogue if self._source else None
        failures = []
        for index, wish in enumerate(self._wishes):
            if "sat" in wish and self.awaits_download:
                continue
            try:
                self._entries[index] = make_entry(wish, self._catalogue, site, self._start)
            except InputError as error:
                kept = "keeping its old elements" if index in self._entries else "leaving it out"
                failures.append((error, kept))
        if failures and not self._entries:
            raise failures[0][0]
        for failure, kept in failures:
            self._warn(f"{failure}; {kept}")
        return [self._entries[index] for index in sorted(self._entries)]
