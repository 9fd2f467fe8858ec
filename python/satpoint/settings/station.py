# SPDX-License-Identifier: GPL-3.0-or-later
"""A station: its place, its clock, and the settings that its blocks share."""

import os
from collections.abc import Callable
from typing import Any

from ..geometry.earth import Site
from ..geometry.location import parse_site
from ..inputs import times
from ..inputs.errors import InputError, log
from ..inputs.text import is_file
from ..inputs.values import Typed, is_blank, positive
from .clock import Clock
from .layer import Layer
from .resolved import Settings
from .station_file import default_file, read_station_file

DEFAULT = "default"
EXAMPLE_SITE = Site(51.48, 0.0)
EXAMPLE_TARGET = {"geo": "25.9E"}


class Station:
    """`location` is coordinates, a locator, a .qth file, a TOML station file, or `default`.

    With a `start_time` or a `speed` the station runs on a rehearsal clock. The `options` are keys
    of a station file, as `Layer.of` takes them, and override it.
    """

    def __init__(
        self, location: Any = None, start_time: Any = None, speed: Typed = 1.0, **options: Any
    ) -> None:
        speed = 1.0 if is_blank(speed) else positive(speed, "speed", 100_000)
        self.clock = Clock(times.start_time(start_time), speed)
        self.doubt = ""  # why this may not be the station that the user means
        self.site, filed = self._locate(location)
        self.tracking, self.mount, self.rotator = filed.tracking, filed.mount, filed.rotator
        self.satellites, self.events = list(filed.satellites), filed.events
        self.receiver = filed.receiver
        self._options, self._own = options, Layer.of(options, "Station")
        self._watchers: list[Callable[[], object]] = []
        self._vetters: list[Callable[[Settings], object]] = []
        self.warn: Callable[[str], object] = _log  # a tracker puts it on the console instead

    def _locate(self, location: Any) -> tuple[Site | None, Layer]:
        if isinstance(location, os.PathLike):
            return read_station_file(os.fspath(location))
        if isinstance(location, str) and location.strip().casefold() == DEFAULT:
            if not default_file().exists():
                self.doubt = as_example(f"there is no {default_file()}", "run satpoint init")
                return EXAMPLE_SITE, Layer()
            return read_station_file(str(default_file()))
        if isinstance(location, str) and is_file(location):
            return read_station_file(location)
        return None if is_blank(location) else parse_site(location), Layer()

    def __repr__(self) -> str:
        """GRC shows this on the canvas."""
        return f"{self.site.lat_deg:g}, {self.site.lon_deg:g}" if self.site else "no location"

    @property
    def settings(self) -> Settings:
        return self._settings_with(self._own)

    def _settings_with(self, own: Layer) -> Settings:
        filed = Layer(
            self.tracking, self.mount, self.rotator, self.satellites, self.events, self.receiver
        )
        return Settings(filed, own)

    @property
    def frequency_hz(self) -> float:
        """The first downlink behind any converter, or 0. It has neither ppm nor lo_offset in it."""
        settings = self.settings
        downlinks = (each.frequency_hz for each in settings.targets if each.frequency_hz)
        return next((settings.tuning.tuned_hz(hz) for hz in downlinks), 0.0)

    def configure(self, **options: Any) -> None:
        """Changes options in every block that shares it; or, if one refuses, in none."""
        try:
            changed = {**self._options, **options}
            own = Layer.of(changed, "Station")
            settings = self._settings_with(own)
            settings.check()
            for vet in self._vetters:
                vet(settings)
        except InputError as error:
            self.warn(f"kept the Station's old settings: {error}")
            return
        self._options, self._own = changed, own
        self.warn("")
        for watcher in self._watchers:
            watcher()

    def watch(
        self, watcher: Callable[[], object], vet: Callable[[Settings], object] | None = None
    ) -> None:
        """`watcher` is called after each change. Before it, `vet` may raise InputError."""
        self._watchers.append(watcher)
        self._vetters += [vet] if vet else []


def as_station(value: Any) -> Station:
    return value if isinstance(value, Station) else Station(value)


def as_example(cause: str, remedy: str) -> str:
    return f"{cause}, so this is an example station at Greenwich: {remedy}"


def _log(warning: str) -> None:
    if warning:
        log.warning("%s", warning)
