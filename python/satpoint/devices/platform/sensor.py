# SPDX-License-Identifier: GPL-3.0-or-later
"""How a platform's sensors are set up, and the correction for how they are mounted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...geometry.angles import wrap360
from ...geometry.attitude import LEVEL, Attitude
from ...geometry.earth import Site
from ...inputs.errors import InputError, plain
from ...inputs.values import degrees, number, numbers, switch
from ...settings.options import Table
from .report import ANGLES

Update = dict[str, float]  # the `platform` keys

OPTIONS: Table = {
    "baud": ("B", "the serial speed (default 4800)"),
    "variation": ("DEG", "magnetic variation, east positive (default: the sensor's, or a model's)"),
    "imu_ok": ("0|1", "PASHR's last field when all is well (default: judged from the data)"),
    "course_as_heading": (None, "use course over ground when there is no heading"),
    "min_speed": ("M_S", "the least speed at which course counts (default 1)"),
    "offsets": ("HEADING,PITCH,ROLL", "what the sensor reads when level and facing north"),
    "signs": ("HEADING,PITCH,ROLL", "1 or -1 each; -1 for an angle that runs the other way"),
    "columns": ("KEY=NAME,...", "a CSV's own column names, such as heading=-yaw"),
    "latency": ("S", "how old a live reading is when it arrives (default 0)"),
}


@dataclass(frozen=True)
class SensorSettings:
    baud: int = 4800
    variation_deg: float | None = None
    least_course_speed_m_s: float | None = None  # None never takes course for heading
    mounting: Attitude = LEVEL
    signs: tuple[float, ...] = (1.0, 1.0, 1.0)
    columns: str = ""
    latency_s: float = 0.0
    imu_ok: int | None = None
    # Asked only for the variation, and only while the sensor gives no position.
    station_site: Callable[[], Site | None] = field(default=lambda: None, compare=False)


def make_sensor_settings(
    options: Mapping[str, Any], station_site: Callable[[], Site | None] = lambda: None
) -> SensorSettings:
    signs = tuple(numbers(options.get("signs", "1,1,1"), "signs", "HEADING,PITCH,ROLL"))
    if set(signs) - {1, -1}:
        raise InputError("each of the signs must be 1 or -1")
    variation = None
    if "variation" in options:
        variation = number(degrees(options["variation"], "variation", "EW"), "variation", -180, 180)
    imu_ok = str(options.get("imu_ok", "auto")).strip().lower()
    if imu_ok not in ("auto", "0", "1"):
        raise InputError(f"imu_ok must be 0, 1 or auto, not '{plain(imu_ok)}'")
    least_speed = number(options.get("min_speed", 1.0), "least speed", 0, 999)
    return SensorSettings(
        int(number(options.get("baud", 4800), "baud", 50, 1e7)),
        variation,
        least_speed
        if switch(options.get("course_as_heading", False), "course_as_heading")
        else None,
        Attitude(*numbers(options.get("offsets", "0,0,0"), "offsets", "HEADING,PITCH,ROLL")),
        signs,
        str(options.get("columns", "")),
        number(options.get("latency", 0), "latency", 0, 30),
        None if imu_ok == "auto" else int(imu_ok),
        station_site,
    )


class Mounting:
    """Turns the sensor's angles into the platform's, by a whole rotation."""

    def __init__(self, settings: SensorSettings) -> None:
        self._signs = dict(zip(ANGLES, settings.signs, strict=True))
        self._undo = LEVEL
        if settings.mounting != LEVEL:
            self._undo = Attitude.from_matrix(settings.mounting.matrix().T)
        self._latest = dict(vars(settings.mounting))

    def corrected(self, update: Update) -> Update:
        sensed = {name: update[name] * self._signs[name] for name in ANGLES if name in update}
        self._latest.update(sensed)
        platform = Attitude(**self._latest).carrying(self._undo)
        angles = {name: getattr(platform, name) + 0.0 for name in sensed}
        if "heading" in angles:
            angles["heading"] = wrap360(angles["heading"])
        return {**update, **angles}
