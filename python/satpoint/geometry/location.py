# SPDX-License-Identifier: GPL-3.0-or-later
"""A station's place from what users type, or from a .qth file."""

import re
from typing import Any

from ..inputs.errors import InputError, plain
from ..inputs.kinds import STATION, reads
from ..inputs.text import is_file, normalise, read_text
from ..inputs.values import fields, latitude, longitude, number, refuse_dotted_thousands
from .earth import Site

_LOCATOR = re.compile(r"[A-R]{2}\d\d(?:[A-X]{2}(?:\d\d(?:[A-X]{2})?)?)?")
_ANGLE = r"[-+]?\d[\d.,\u00b0'\": ]*?"
_GAP = r"[\s,;/]*"
_LETTERED = (
    re.compile(rf"({_ANGLE}[NSEW]){_GAP}({_ANGLE}[NSEW]){_GAP}(.*)"),
    re.compile(rf"([NSEW] ?{_ANGLE}){_GAP}([NSEW] ?{_ANGLE})(?:(?:;|, |(?<=\.\d),) ?(.+))?"),
    # With degree signs, the second angle starts at the number before the second sign.
    re.compile(rf"({_ANGLE}[\u00b0'\"]){_GAP}([-+]?[\d.,]+\u00b0(?:{_ANGLE}['\"])*){_GAP}(.*)"),
)
_FORMS = "give LAT,LON[,ALT_M], a Maidenhead locator or a .qth file"


@reads(STATION)
def parse_site(value: Any) -> Site:
    if isinstance(value, Site):
        return value
    if not isinstance(value, str):
        return _from_fields(fields(value), value)
    if is_file(value):
        return parse_qth(read_text(value), plain(value, 200))
    text = plain(normalise(value), 200).upper()
    if _LOCATOR.fullmatch(text):
        return _from_locator(text)
    if re.search(r"\.(QTH|TOML)$|^[~.]*/", text):
        raise InputError(f"there is no station file {plain(value, 200)}")
    for pattern in _LETTERED:
        if match := pattern.fullmatch(text):
            first, second, height = match.groups()
            if re.search("[EW]", first):
                first, second = second, first
            return _from_fields([first, second, height or 0], value)
    return _from_fields(fields(text), value)


def _from_fields(items: list[Any], typed: Any) -> Site:
    if len(items) > 3 and "," in str(typed):
        raise InputError(
            f"station '{plain(typed)}' is ambiguous: with decimal commas, "
            "separate the values by ';', as in 56,85;53,2"
        )
    if not 2 <= len(items) <= 3:
        raise InputError(f"station '{plain(typed)}' is not a place: {_FORMS}")
    if items[2:] and any("," in str(each) for each in items[:2]):
        refuse_dotted_thousands(str(items[2]), "height in metres")
    return Site(latitude(items[0]), longitude(items[1]), _height_m(items[2]) if items[2:] else 0.0)


def _height_m(value: Any) -> float:
    text = str(value).strip().upper()
    scale = 0.3048 if text.endswith("FT") else 1.0
    return scale * number(re.sub(r"(M|FT)$", "", text).rstrip(), "height in metres", -1000, 100_000)


def _from_locator(locator: str) -> Site:
    """The centre of a Maidenhead square."""
    lon_turns = lat_turns = 0.0
    size = 1.0
    for pair, divisions in zip(re.findall("..", locator), (18, 10, 24, 10, 24), strict=False):
        size /= divisions
        east, north = (ord(c) - ord("0" if c.isdigit() else "A") for c in pair)
        lon_turns += east * size
        lat_turns += north * size
    return Site((lat_turns + size / 2) * 180 - 90, (lon_turns + size / 2) * 360 - 180)


def parse_qth(text: str, origin: str) -> Site:
    """Gpredict's keys, or PREDICT's four lines, whose longitude counts westward."""
    lines = [line.strip() for line in text.split("\n")]
    lines = [line for line in lines if line and not line.startswith("#")]
    pairs = (line.partition("=") for line in lines)
    keys = {key.strip().upper(): value.strip() for key, _, value in pairs if value.strip()}
    try:
        if "LAT" in keys and "LON" in keys:
            return _from_fields([keys["LAT"], keys["LON"], keys.get("ALT", 0)], origin)
        if len(lines) == 4 and not keys:
            lettered = re.search("^[EW]|[EW]$", lines[2].upper())
            east = longitude(lines[2]) * (1 if lettered else -1)
            return Site(latitude(lines[1]), east, _height_m(lines[3]))
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    raise InputError(f"{origin} is neither Gpredict's station file (LAT=, LON=) nor PREDICT's")
