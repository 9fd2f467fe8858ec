# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a station file, and knows where the user's own is kept."""

import os
import re
from pathlib import Path
from typing import Any

from ..geometry.earth import Site
from ..geometry.location import parse_qth, parse_site
from ..inputs.document import checked_keys, parse_toml
from ..inputs.errors import InputError, plain
from ..inputs.kinds import STATION, reads
from ..inputs.text import is_file, read_text
from ..inputs.values import is_blank
from . import options
from .layer import TARGET, Layer
from .options import Options

FORMAT_VERSION = 1
_SECTIONS = ("location", "tracking", "mount", "rotator", "satellites", "events", "receiver")
_FILE_KEYS = ("location", "elements", "transmitters", "mask", "ground_track", "pointing_model")


def config_folder() -> Path:
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")


def default_file() -> Path:
    """Where `satpoint init` writes, and what the location `default` means."""
    return config_folder() / "satpoint" / "station.toml"


@reads(STATION)
def read_station_file(path: str) -> tuple[Site | None, Layer]:
    """A .qth file will do, and gives only the site."""
    text, origin = read_text(path), plain(path, 200)
    marks = rf"(?im)^[ \t]*(version[ \t]*=|\[\[?[ \t]*({'|'.join(_SECTIONS)})[ \t]*\])"
    if not path.lower().endswith(".toml") and not re.search(marks, text):
        return parse_qth(text, origin), Layer()
    return parse_station(text, origin, os.path.dirname(os.path.abspath(os.path.expanduser(path))))


def parse_station(text: str, origin: str, folder: str) -> tuple[Site | None, Layer]:
    document = checked_keys(parse_toml(text, origin, FORMAT_VERSION), _SECTIONS, origin)

    def section(table: Any, known: options.Table, name: str) -> Options:
        where = f"{origin}, {name}"
        return beside(folder, options.given(checked_keys(table, known, where), known, where))

    listed = document.get("satellites", [])
    if not isinstance(listed, list):
        raise InputError(f"{origin}: give each satellite its own [[satellites]] heading")
    layer = Layer(
        section(document.get("tracking", {}), options.TRACKING, "[tracking]"),
        section(document.get("mount", {}), options.MOUNT, "[mount]"),
        section(document.get("rotator", {}), options.ROTATOR, "[rotator]"),
        [section(table, TARGET, "[[satellites]]") for table in listed],
        section(document.get("events", {}), options.EVENTS, "[events]"),
        section(document.get("receiver", {}), options.RECEIVER, "[receiver]"),
    )
    if "pass_log" in layer.events:  # it need not exist yet
        layer.events["pass_log"] = os.path.join(
            folder, os.path.expanduser(str(layer.events["pass_log"]))
        )
    try:
        return _site(beside(folder, document).get("location")), layer
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def beside(folder: str, table: Options) -> Options:
    """With each file that it names looked for in that folder first."""
    found = dict(table)
    for key in _FILE_KEYS:
        if isinstance(value := table.get(key), str) and value.strip():
            path = os.path.join(folder, os.path.expanduser(value))
            if is_file(path) or (key in ("elements", "transmitters") and os.path.isdir(path)):
                found[key] = path
    return found


def _site(location: Any) -> Site | None:
    if not isinstance(location, dict):
        return None if is_blank(location) else parse_site(location)
    place = checked_keys(location, ("lat", "lon", "alt_m"), "[location]")
    if "lat" not in place or "lon" not in place:
        raise InputError("[location] needs both lat and lon")
    return parse_site([place["lat"], place["lon"], place.get("alt_m", 0)])
