# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads gpsd's JSON reports."""

import json
from typing import Any

from ...geometry.earth import DAY_S
from ...inputs.times import unix_time
from .report import Report

_KEYS: dict[str, dict[str, tuple[str, float]]] = {
    "TPV": {
        "lat": ("lat", 90),
        "lon": ("lon", 180),
        "alt": ("alt_m", 1e5),
        "altMSL": ("alt_m", 1e5),
        "track": ("course", 360),
        "speed": ("speed", 1e4),
    },
    "ATT": {
        "heading": ("heading", 360),
        "mheading": ("magnetic", 360),
        "pitch": ("pitch", 90),
        "roll": ("roll", 180),
    },
}
_STATUS_KEYS = {"mag_st": "heading", "pitch_st": "pitch", "roll_st": "roll"}
_ALARMS = ("C", "L", "P", "V")  # calibration, low, high and voltage; M and O only warn


def parse_gpsd(text: str) -> Report:
    """ValueError for a damaged one."""
    try:
        found: Any = json.loads(text)
    except RecursionError:
        raise ValueError("the report is nested too deeply") from None
    kind = str(found.get("class"))[:20]
    if kind not in _KEYS or (kind == "TPV" and found.get("mode") not in (2, 3)):
        return Report(kind)
    report = Report(kind, str(found.get("device", ""))[:80])
    for theirs, quantity in _STATUS_KEYS.items():
        if found.get(theirs) in _ALARMS:
            report.mark_void(f"{theirs} is {found[theirs]}, an alarm", quantity)
    for theirs, (ours, limit) in _KEYS[kind].items():
        quantity = "heading" if ours == "magnetic" else ours
        if (value := found.get(theirs)) is not None and quantity not in report.void:
            if type(value) not in (int, float) or not abs(value) <= limit:
                raise ValueError(f"impossible {theirs}")
            report.values[ours] = float(value)
    if isinstance(found.get("time"), str):
        time = unix_time(found["time"])
        report.time_of_day_s = time % DAY_S
        report.date = time - time % DAY_S
    return report
