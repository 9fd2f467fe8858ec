# SPDX-License-Identifier: GPL-3.0-or-later
"""A mount and its fixed attitude, from typed settings."""

from dataclasses import replace
from typing import Any

from ..geometry.attitude import Attitude
from ..inputs.errors import InputError, choose
from ..inputs.values import number, numbers, positive, span, switch
from ..mount.mechanics import WIDEST_TOLERANCE_DEG
from ..mount.mount import Mount, Span
from ..mount.pointing_model import PointingModel, read_model
from ..mount.presets import PRESETS
from .options import Options

_WIDEST = {"az_range": ("azimuth", -720, 720), "el_range": ("elevation", -90, 270)}
_COUNTED_FROM_THE_STOP_DEG = (0.0, 450.0)  # all that a GS-232 can say
_POSITIVE = {"az_rate": 10_000, "el_rate": 10_000, "beamwidth": 360, "resolution": 45}
_BOUNDED = {
    "floor": (-90, 90),
    "deadband": (0, 90),
    "delay": (0, 10),
    "backlash": (0, 10),
    "tolerance": (0, WIDEST_TOLERANCE_DEG),
}


def make_mount(options: Options) -> Mount:
    changes: dict[str, Any] = {}
    for key, value in options.items():
        what = key.replace("_", " ")
        if key in _WIDEST:
            axis, least, most = _WIDEST[key]
            ends = span(value, f"{axis} range")
            changes[key] = tuple(number(end, f"an {axis} limit", least, most) for end in ends)
        elif key in _POSITIVE:
            changes[key] = max(positive(value, what, _POSITIVE[key]), 1e-6)
        elif key in _BOUNDED:
            changes[key] = number(value, what, *_BOUNDED[key])
        elif key == "park":
            changes[key] = tuple(numbers(value, "park position", "AZ,EL"))
        elif key.startswith("park_"):
            changes[key] = switch(value, what)
    if "tolerance" in changes:
        changes["el_tolerance"] = None  # the user's holds for both axes
    preset = PRESETS[choose(options.get("preset", "generic"), PRESETS, "preset")]
    model = _model(options, _presets_az_zero_deg(preset, changes.get("az_range", preset.az_range)))
    return replace(preset, model=model, **changes)


def _presets_az_zero_deg(preset: Mount, az_range: Span) -> float:
    """A range such as -180:180 belongs to a controller that gives true bearings already."""
    least, most = _COUNTED_FROM_THE_STOP_DEG
    return preset.model.az_zero if least <= az_range[0] and az_range[1] <= most else 0.0


def _model(options: Options, az_zero_deg: float) -> PointingModel:
    if "pointing_model" in options:
        # It was fitted to the rotator's own readings, so it holds the offsets already.
        return read_model(str(options["pointing_model"]))
    return PointingModel(
        number(options.get("az_offset", az_zero_deg), "azimuth offset", -360, 360),
        number(options.get("el_offset", 0), "elevation offset", -90, 90),
    )


def fixed_attitude(options: Options) -> Attitude | None:
    """None for a level mount that faces north."""
    angles = {
        key: number(options[key], key, -limit, limit)
        for key, limit in (("heading", 720), ("pitch", 90), ("roll", 180))
        if key in options
    }
    if "accelerometer" not in options:
        return Attitude(**angles) if angles else None
    if angles.keys() - {"heading"}:
        raise InputError("give the tilt as pitch and roll or as an accelerometer reading, not both")
    reading = numbers(options["accelerometer"], "accelerometer reading", "FORWARD,LEFT,UP")
    return replace(Attitude.from_accelerometer(*reading), **angles)
