# SPDX-License-Identifier: GPL-3.0-or-later
"""Horizon files: plain tables, and those of Stellarium, N.I.N.A., PVGIS and STK."""

import json
import os
import re
from dataclasses import dataclass, field

from ..inputs import cells, units
from ..inputs.azimuth import NORTH, SOUTH_WEST, Origin, doubt_of_north, settled, stated_origin
from ..inputs.errors import InputError, plain
from ..inputs.header import Column, find_header
from ..inputs.table import Row, Table, warn_once
from ..inputs.text import read_text
from ..inputs.values import number
from .horizon import LOWEST_DEG, Point, point

_AZIMUTHS = ("az", "azimuth", "azimut", "azi", "bearing", "compass_heading", "horizon_azimuth")
_ELEVATIONS = ("el", "elevation", "elev", "min_el", "min_elevation", "alt", "altitude")
_SKYLINES = ("horizon_height", "horizon_elevation", "horizon", "height", "hohe", "obstruction")
_COLUMNS = {
    "az": Column(_AZIMUTHS, units.AZIMUTH),
    "el": Column((*_ELEVATIONS, "el_min", "elevation_mask", *_SKYLINES, "mask"), units.ANGLE),
}
_PVGIS_COLUMNS = {
    "az": Column(("a", "a_hor"), units.AZIMUTH),
    "el": Column(("h_hor",), units.ANGLE),
}
_PVGIS_WIDTH = 6  # the horizon, and the Sun's path at each solstice
_STELLARIUM_UNITS = {"deg": 1.0, "rad": units.ANGLE.sizes["rad"], "grad": 0.9}
_LABELLED = re.compile(r"(?m)^([ \t]*[-+\d.]+[ \t,;]+[-+\d.]+)[ \t,;]+([^\W\d]+)")  # 180 40 tree
_ONE_ROW = re.compile(r"-?[\d.]+(, ?-?[\d.]+){7,}")
_OPTION = "--mask-azimuth-from (mask_azimuth_from in a station file)"


@dataclass
class _Found:
    points: list[Point]
    stated: Origin | None = None
    usual: tuple[Origin, str] | None = None  # in a format that is only guessed at, and its name
    notes: list[str] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)


def read_horizon(path: str, chosen: Origin | None) -> tuple[list[Point], Origin]:
    """The points as the file counts them, and how that is."""
    text, origin = read_text(path), plain(path, 200)
    found = _read(os.path.expanduser(path), text, origin)
    if not found.points:
        raise InputError(f"{origin} holds no points")
    counted, note = settled(chosen, found.stated, origin)
    if counted is None and found.usual:
        counted, name = found.usual
        note = f"{origin} is taken as {name}, with azimuth {counted}; {_OPTION} changes that"
    elif counted is None and min(found.points)[0] < 0 and max(found.points)[0] <= 180:
        note = (
            f"{origin} has negative azimuths, as in -180..180, and they are taken from north; "
            f"solar tools count from south, so say which with {_OPTION}"
        )
    elif counted is None:
        note = doubt_of_north(found.prose, origin, _OPTION)
    for each in filter(None, [*found.notes, note]):
        warn_once(each, hash(text))
    return found.points, counted or NORTH


def _read(path: str, text: str, origin: str) -> _Found:
    if re.search(r"(?im)^[ \t]*\[landscape\]", text):
        return _stellarium(path, _landscape(text), origin)
    if landscape := _landscape_naming(path):
        return _stellarium(path, landscape, origin)
    if re.match(r"\s*(\{\s*\"|\[\s*\[)", text):
        return _json(path, text, origin)
    if re.search(r"(?i)BEGIN[ \t]+AzElMaskData", text):
        return _stk(text, origin)
    if re.search(r"(?i)\bH_hor\b", text):
        legend = r'(?im)^(?=[ "]*([AH](_[\w()]+)?:|PVGIS))'
        found = _table(re.sub(legend, "# ", text), origin, _PVGIS_COLUMNS)
        return _Found(found.points, found.stated or SOUTH_WEST, None, found.notes)
    if found_bare := _pvgis_without_header(text, origin):
        return found_bare
    found = _table(text, origin, _COLUMNS)
    if path.lower().endswith(".hor") and min(found.points)[0] < 0:
        found.usual = SOUTH_WEST, "a solar tool's .hor file"
    return found


def _as_remark(row: re.Match[str]) -> str:
    is_unit = row[2].lower() in units.ANGLE.spellings
    return row[0] if is_unit else f"{row[1]} # {row[2]}"


def _open(text: str, origin: str, columns: dict[str, Column]) -> Table:
    if not find_header(text, columns, list(columns)):
        text = _LABELLED.sub(_as_remark, text)
    return Table(text, origin, columns, list(columns), list(columns), any_separator=True)


def _table(text: str, origin: str, columns: dict[str, Column]) -> _Found:
    table = _open(text, origin, columns)
    if {table.unit(key) for key in columns} == {"rad", ""}:
        table.notes.append(f"{origin}: both columns are taken as radians, though only one says so")
        for key in columns:
            table.assume(key, "rad")
    points = table.all(
        lambda row: (
            table.number(row, "az", "mask azimuth", -360, 360),
            table.number(row, "el", "mask elevation", LOWEST_DEG, 90),
        )
    )
    widest_deg = max(abs(az) for az, _ in points)
    if table.doubt and widest_deg > 90:  # then the first column cannot be the elevation
        table.notes.remove(table.doubt)
    if not table.unit("az") and len(points) > 1 and widest_deg < 90:
        hint = "radians need a header, az_rad,el_rad"
        if widest_deg > 6.3:
            hint = "if it is one column with decimal commas, write points instead"
        table.notes.append(f"{origin}: its azimuths reach only {widest_deg:g} degrees; {hint}")
    if any(re.search(r"(?i)\b(from|to) magnetic north", line) for line in table.title):
        table.notes.append(f"{origin} speaks of magnetic north, but its azimuths are taken as true")
    heading = table.layout.heading("az")
    stated = stated_origin([heading], SOUTH_WEST) or stated_origin(table.prose, SOUTH_WEST)
    return _Found(points, stated, None, table.notes, [heading, *table.prose])


def _pvgis_without_header(text: str, origin: str) -> _Found | None:
    """Its `basic` output, or the one column or row that it takes as a user's horizon."""
    if _ONE_ROW.fullmatch(text.strip()):
        text = text.replace(",", "\n")
    lines = (line for _, line in cells.content(text) if cells.comment(line) is None)
    rows = [re.findall(r'[^\s,;"]+', cells.without_remark(line)) for line in lines]
    numeric = [row for row in rows if row and re.match(r"[-+]?\.?\d", row[0])]
    widths = set(map(len, numeric))
    if widths == {_PVGIS_WIDTH} and numeric == rows and rows[0][0].startswith("-180"):
        order = ["az", "el", *(f"sun {n}" for n in range(_PVGIS_WIDTH - 2))]
        columns = {**dict.fromkeys(order, Column(("sun",))), **_PVGIS_COLUMNS}
        table = Table(text, origin, columns, order[:2], order)
        points = table.all(lambda row: point(row.cells["az"], row.cells["el"]))
        return _Found(points, None, (SOUTH_WEST, "the first two columns of PVGIS's output"))
    if widths != {1} or find_header(text, _COLUMNS, ["az"]):
        return None
    table = Table(text, origin, {"el": _COLUMNS["el"]}, ["el"], ["el"])
    heights = table.all(lambda row: table.number(row, "el", "mask elevation", LOWEST_DEG, 90))
    points = [(360 * n / len(heights), el) for n, el in enumerate(heights)]
    name = f"a PVGIS user horizon, of {len(points)} evenly spaced elevations"
    usual = (NORTH, name) if len(points) > 1 else None
    return _Found(points, stated_origin(table.prose, SOUTH_WEST), usual, table.notes)


def _json(path: str, text: str, origin: str) -> _Found:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"{origin} is damaged JSON") from None
    try:
        if path.lower().endswith(".hpts"):  # MountWizzard's, which N.I.N.A. reads too
            return _Found([point(az, el) for el, az in document], NORTH)
        profile = document["outputs"]["horizon_profile"]
        return _Found([point(each["A"], each["H_hor"]) for each in profile], SOUTH_WEST)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{origin} is JSON, but neither PVGIS's horizon profile nor a .hpts file of "
            "[elevation, azimuth] pairs"
        ) from None


def _stk(text: str, origin: str) -> _Found:
    """The pairs between its keywords. Some writers leave the inner END out."""
    kept, inside = [], False
    for line in text.split("\n"):
        inside = inside and not re.match(r"(?i)\s*END\b", line)
        kept.append(line if inside else "")
        inside = inside or bool(re.match(r"(?i)\s*BEGIN\s+AzElMaskData", line))
    found = _table("\n".join(kept), origin, _COLUMNS)
    count = re.search(r"(?i)NumberOfPoints[ \t]+(\d{1,9})", text)
    if count and int(count[1]) != len(found.points):
        found.notes.append(
            f"{origin} has {len(found.points)} points, though it promises {count[1]}"
        )
    found.stated = NORTH
    return found


def _landscape(text: str) -> dict[str, str]:
    pairs = (line.partition("=") for line in text.split("\n"))
    return {key.strip().lower(): value.partition(";")[0].strip(' \t"') for key, _, value in pairs}


def _landscape_naming(path: str) -> dict[str, str] | None:
    """Stellarium keeps a list's units and rotation in the landscape.ini beside it."""
    beside = os.path.join(os.path.dirname(path), "landscape.ini")
    landscape = _landscape(read_text(beside)) if os.path.isfile(beside) else {}
    return landscape if landscape.get("polygonal_horizon_list") == os.path.basename(path) else None


def _stellarium(path: str, landscape: dict[str, str], origin: str) -> _Found:
    if not (name := landscape.get("polygonal_horizon_list")):
        raise InputError(
            f"{origin} is a Stellarium landscape of pictures only: it has no polygonal_horizon_list"
        )
    mode = landscape.get("polygonal_horizon_list_mode") or "azDeg_altDeg"
    if not (form := re.fullmatch(r"az(deg|rad|grad)_(alt|zd)\1", mode.lower())):
        raise InputError(f"{origin}: polygonal_horizon_list_mode '{plain(mode)}' is not known")
    turn = landscape.get("polygonal_angle_rotatez") or 0
    turn_deg = number(turn, f"{origin}: polygonal_angle_rotatez", -720, 720)
    listed, size_deg = os.path.join(os.path.dirname(path), name), _STELLARIUM_UNITS[form[1]]
    table = _open(read_text(listed), plain(listed, 200), _COLUMNS)

    def converted(row: Row) -> Point:
        az, el = (size_deg * number(row.cells[key], key, -400, 400) for key in _COLUMNS)
        return point(
            (az + turn_deg) % 360 if turn_deg or az > 360 else az,
            90 - el if form[2] == "zd" else el,
        )

    notes = []
    if turn_deg or (form[1], form[2]) != ("deg", "alt"):
        notes = [
            f"{table.origin} is read as landscape.ini says: {mode}, turned by {turn_deg:g} degrees"
        ]
    return _Found(table.all(converted), NORTH, None, notes)
