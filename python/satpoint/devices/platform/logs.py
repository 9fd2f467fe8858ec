# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a whole log of a platform: NMEA, gpsd's JSON, or a CSV with named columns."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...inputs.errors import InputError, choose, plain
from ...inputs.kinds import PLATFORM_LOG, reads
from ...inputs.table import find_header, heading_key, rows
from ...inputs.text import read_text
from ...inputs.times import unix_time
from ...inputs.values import latitude, longitude, number
from .decoder import Decoder
from .sensor import Mounting, SensorSettings, Update
from .stopwatch import UNTIMED_STEP_S

_COLUMNS = {
    "time": (
        "millis",
        "time_ms",
        "unix_time",
        "timestamp",
        "time",
        "utc",
        "datetime",
        "date_time",
        "time_s",
        "t",
        "seconds",
    ),
    "date": ("date",),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "longitude", "long", "lng"),
    "alt_m": ("alt_m", "altitude_m", "alt", "altitude", "height_m", "height"),
    "heading": ("heading", "true_heading", "heading_true", "hdg"),
    "pitch": ("pitch", "trim"),
    "roll": ("roll", "heel"),
}
_LIMITS = {"alt_m": 1e5, "heading": 720, "pitch": 90, "roll": 180}
_LONGEST_SPREAD_S = 2.5
_LOOK_AHEAD_LINES = 2000


@dataclass(frozen=True)
class Log:
    updates: list[Update]
    counts: Counter[str]
    first_fault: str = ""
    seen: str = ""  # which sentences it has

    @classmethod
    def of(cls, updates: list[Update], faults: Sequence[str] = ()) -> "Log":
        return cls(updates, Counter(used=len(updates), bad=len(faults), ignored=0), *faults[:1])


@reads(PLATFORM_LOG)
def read_log(path: str, settings: SensorSettings, warn: Callable[[str], None]) -> Log:
    text, origin = read_text(path), plain(path, 200)
    if re.search(r'\$[A-Za-z]{4,6},|![A-Z]{2}VD[MO],|"class"', text[:200_000]):
        log = _sentences(text, settings, warn)
    else:
        log = _table(text, origin, settings, warn)
    if not log.updates:
        cause = f" (first fault: {log.first_fault})" if log.first_fault else ""
        cause += f"; {log.seen}" if log.seen else ""
        raise InputError(f"{origin} holds no usable position or attitude{cause}")
    return log


def _sentences(text: str, settings: SensorSettings, warn: Callable[[str], None]) -> Log:
    decoder = Decoder(settings, warn)
    decoder.look_ahead(line[:5000] for line in text.split("\n")[:_LOOK_AHEAD_LINES])
    updates: list[Update] = []
    untimed: list[Update] = []  # since the last line that had a time
    undated: list[Update] = []
    last_time = None
    for line in text.split("\n"):
        had_date = decoder.date_shift_s is not None
        found = decoder.decode(line[:5000])
        if not had_date and decoder.date_shift_s is not None:
            for update in undated:
                update["time"] += decoder.date_shift_s
            last_time = last_time and last_time + decoder.date_shift_s
        if decoder.time is not None and decoder.was_timed and decoder.time != last_time:
            _spread(untimed, last_time, decoder.time)
            untimed, last_time = [], decoder.time
        untimed += [] if decoder.was_timed else found
        undated += found if decoder.date_shift_s is None else []
        updates += found
    if last_time is None:
        _spread(untimed, None, UNTIMED_STEP_S * len(untimed))
    if updates and decoder.date_shift_s is None:
        warn("the log has no date, so its times count from a midnight or from its start")
    return Log(updates, decoder.counts, decoder.first_fault, decoder.seen())


def _spread(updates: list[Update], start: float | None, end: float) -> None:
    """Sentences with no time of their own came evenly between those that have one."""
    if start is None:
        start = end - UNTIMED_STEP_S * len(updates)
    elif not 0 < end - start <= _LONGEST_SPREAD_S:
        return
    for index, update in enumerate(updates):
        update["time"] = start + (end - start) * index / len(updates)


def _named_columns(typed: str) -> tuple[dict[str, tuple[str, ...]], dict[str, float]]:
    names: dict[str, tuple[str, ...]] = {}
    signs = {}
    for item in filter(None, (part.strip() for part in re.split("[,;]", typed))):
        key, _, name = (part.strip() for part in item.partition("="))
        key = choose(key, _COLUMNS, "column key")
        names[key], signs[key] = (heading_key(name),), -1.0 if name.startswith("-") else 1.0
    return names, signs


def _table(text: str, origin: str, settings: SensorSettings, warn: Callable[[str], None]) -> Log:
    named, signs = _named_columns(settings.columns)
    layouts = (
        find_header(text, {**_COLUMNS, **named}, ["time", key, *named])
        for key in ("heading", "lat", "pitch", "roll")
    )
    if not (layout := next(filter(None, layouts), None)):
        wanted = ", ".join(names[0] for names in named.values()) or "heading, pitch, roll or lat"
        raise InputError(f"{origin} is neither NMEA nor a table with the columns time and {wanted}")
    if "yaw" in layout.headings and "heading" not in layout.positions:
        warn(
            f"{origin} has yaw but no heading; yaw may run either way, so say which with "
            "--columns heading=yaw, or heading=-yaw if it runs counter-clockwise"
        )
    in_milliseconds = layout.headings[layout.positions["time"]] in ("millis", "time_ms")
    mounting = Mounting(settings)
    updates, faults = [], []
    for row in rows(text, layout):
        try:
            if row.fault:
                raise InputError(row.fault)
            update = {
                "time": _row_time(row.cells, in_milliseconds),
                **_row_values(row.cells, signs),
            }
            updates += [mounting.corrected(update)] if len(update) > 1 else []
        except InputError as error:
            faults.append(f"line {row.line}: {error}")
    return Log.of(updates, faults)


def _row_time(cells: dict[str, str], in_milliseconds: bool) -> float:
    text = cells["time"]
    if re.fullmatch(r"[\d.,]+([eE]\+?\d+)?", text):
        value = number(text, "time", 0, 1e13, comma_is_decimal=True)
        return value / 1000 if in_milliseconds or value > 1e11 else value
    return unix_time(f"{cells.get('date', '')} {text}" if re.match(r"\d\d?:", text) else text)


def _row_values(cells: dict[str, str], signs: dict[str, float]) -> Update:
    values = {}
    if cells.get("lat") and cells.get("lon"):
        values = {"lat": latitude(cells["lat"]), "lon": longitude(cells["lon"])}
    for key, limit in _LIMITS.items():
        if cells.get(key):
            values[key] = number(cells[key], key, -limit, limit, comma_is_decimal=True)
    return {key: value * signs.get(key, 1.0) for key, value in values.items()}
