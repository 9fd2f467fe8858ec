# SPDX-License-Identifier: GPL-3.0-or-later
"""A station: its place, its clock, and the settings from its file."""

import os
import re
from typing import Any

from ..geometry.earth import Site
from ..geometry.location import parse_qth, parse_site
from ..inputs import times
from ..inputs.document import checked_keys, parse_toml
from ..inputs.errors import InputError, plain
from ..inputs.text import is_file, read_text
from ..inputs.values import Typed, is_blank, positive
from . import options
from .clock import Clock
from .options import Options

FORMAT_VERSION = 1
_SECTIONS = ("location", "tracking", "mount", "rotator", "satellites")
_FILE_KEYS = ("location", "elements", "mask", "ground_track", "pointing_model")


class Station:
    """`location` is coordinates, a locator, a .qth file or a TOML station file.

    With a `start_time` or a `speed` the station runs on a rehearsal clock.
    """

    def __init__(self, location: Any = None, start_time: Any = None, speed: Typed = 1.0) -> None:
        speed = 1.0 if is_blank(speed) else positive(speed, "speed", 100_000)
        self.clock = Clock(times.start_time(start_time), speed)
        self.site: Site | None = None
        self.tracking: Options = {}
        self.mount: Options = {}
        self.rotator: Options = {}
        self.satellites: list[Options] = []
        if isinstance(location, os.PathLike):
            location = os.fspath(location)
        if isinstance(location, str) and is_file(location):
            self._read(location)
        elif not is_blank(location):
            self.site = parse_site(location)

    def __repr__(self) -> str:
        """GRC shows this on the canvas."""
        return f"{self.site.lat_deg:g}, {self.site.lon_deg:g}" if self.site else "no location"

    def _read(self, path: str) -> None:
        text, origin = read_text(path), plain(path, 200)
        marks = rf"(?im)^\s*(version\s*=|\[+\s*({'|'.join(_SECTIONS)})\s*\])"
        if not path.lower().endswith(".toml") and not re.search(marks, text):
            self.site = parse_qth(text, origin)
            return
        document = checked_keys(parse_toml(text, origin, FORMAT_VERSION), _SECTIONS, origin)
        folder = os.path.dirname(os.path.abspath(os.path.expanduser(path)))

        def section(table: Any, known: options.Table, name: str) -> Options:
            where = f"{origin}, {name}"
            values = options.given(checked_keys(table, known, where), known, where)
            return {key: _beside(folder, key, value) for key, value in values.items()}

        self.tracking = section(document.get("tracking", {}), options.TRACKING, "[tracking]")
        self.mount = section(document.get("mount", {}), options.MOUNT, "[mount]")
        self.rotator = section(document.get("rotator", {}), options.ROTATOR, "[rotator]")
        listed = document.get("satellites", [])
        if not isinstance(listed, list):
            raise InputError(f"{origin}: give each satellite its own [[satellites]] heading")
        known = {**options.TARGET_KINDS, **options.TARGET_DETAILS}
        self.satellites = [section(table, known, "[[satellites]]") for table in listed]
        try:
            self.site = _site(_beside(folder, "location", document.get("location")))
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None


def as_station(value: Any) -> Station:
    return value if isinstance(value, Station) else Station(value)


def _beside(folder: str, key: str, value: Any) -> Any:
    """A file named in a station file is looked for beside it."""
    if key in _FILE_KEYS and isinstance(value, str):
        path = os.path.join(folder, os.path.expanduser(value))
        return path if is_file(path) else value
    return value


def _site(location: Any) -> Site | None:
    if not isinstance(location, dict):
        return None if is_blank(location) else parse_site(location)
    place = checked_keys(location, ("lat", "lon", "alt_m"), "[location]")
    if "lat" not in place or "lon" not in place:
        raise InputError("[location] needs both lat and lon")
    return parse_site([place["lat"], place["lon"], place.get("alt_m", 0)])
