# SPDX-License-Identifier: GPL-3.0-or-later
"""Yes-or-no checks of typed values."""

from collections.abc import Callable
from typing import Any

from ..inputs import times, values
from ..inputs.errors import InputError
from ..orbits.horizon import parse_horizon
from .mount import make_mount
from .station import as_station

_READERS: dict[str, Callable[[Any], object]] = {
    "station": as_station,
    "longitude": values.longitude,
    "time": times.start_time,
    "frequency": lambda value: value and values.frequency_hz(value),
    "mask": parse_horizon,
    "azimuth range": lambda value: make_mount({"az_range": value}),
    "elevation range": lambda value: make_mount({"el_range": value}),
    "two numbers": lambda value: values.numbers(value, "", "A,B"),
    "three numbers": lambda value: values.numbers(value, "", "A,B,C"),
    "four numbers": lambda value: values.numbers(value, "", "A,B,C,D"),
}


def is_valid(kind: str, value: Any) -> bool:
    """A blank value passes: it leaves the default."""
    try:
        if not values.is_blank(value):
            _READERS[kind](value)
    except InputError:
        return False
    return True
