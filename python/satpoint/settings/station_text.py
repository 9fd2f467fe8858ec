# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a station file, with a comment on every key."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..geometry.earth import Site
from ..inputs.errors import plain
from .layer import Layer
from .mount import make_mount
from .options import MOUNT, RECEIVER, ROTATOR, TRACKING, Options, Table
from .station_file import FORMAT_VERSION

# Those that most stations come to want are shown even when they are not set.
_SUGGESTED: dict[str, Options] = {
    "mount": {
        "preset": "g5500",
        "beamwidth": 30,
        "az_range": "0:360",
        "el_range": "0:90",
        "floor": 2,
        "park_after_pass": True,
    },
    "rotator": {"address": "127.0.0.1:4533"},
    "receiver": {"ppm": 0},
    "tracking": {"elements": "amateur", "mask": "0:5 90:12 180:3", "min_peak": 10},
}
_TEXTS = ("sat", "elements", "address")  # even where they look like numbers


def station_text(site: Site, layer: Layer, names: Mapping[str, str], remarks: Sequence[str]) -> str:
    """`names` has those of the satellites that are listed by number."""
    lines = ["# A gr-satpoint station. Flags and the fields of blocks override it."]
    lines += [line for remark in remarks for line in _comment(f"Note: {remark}.")]
    lines += [
        f"version = {FORMAT_VERSION}",
        "",
        "[location]",
        "# degrees north, degrees east, metres",
    ]
    place = {"lat": site.lat_deg, "lon": site.lon_deg, "alt_m": site.alt_m}
    lines += [_line(key, round(value, 6)) for key, value in place.items()]
    own_zero = {"az_offset": make_mount(layer.mount).model.az_zero}  # not 0 on every preset
    suggested = {**_SUGGESTED, "mount": {**_SUGGESTED["mount"], **own_zero}}
    tables = {"mount": MOUNT, "rotator": ROTATOR, "receiver": RECEIVER, "tracking": TRACKING}
    for name, table in tables.items():
        lines += ["", f"[{name}]", *_section(getattr(layer, name), suggested[name], table)]
    lines += [
        "",
        "# One for each satellite. Doppler needs its frequency; the higher priority wins.",
    ]
    for listed in layer.satellites:
        known_as = names.get(str(listed.get("sat")))
        lines.append("[[satellites]]" + (f"  # {plain(known_as)}" if known_as else ""))
        lines += [_line(key, value) for key, value in listed.items()]
        lines += ['# frequency = "437.8M"'] * ("frequency" not in listed) + [""]
    return "\n".join(lines).rstrip() + "\n"


def _section(values: Options, suggested: Options, table: Table) -> Iterator[str]:
    for key, (_, meaning) in table.items():
        if key in values or key in suggested:
            yield from _comment(meaning)
            yield _line(key, values[key]) if key in values else f"# {_line(key, suggested[key])}"


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(plain(text, 400), 86, break_on_hyphens=False)]


def _line(key: str, value: Any) -> str:
    if (
        isinstance(value, str)
        and key not in _TEXTS
        and re.fullmatch(r"-?(0|[1-9]\d{0,11})(\.\d+)?", value, re.A)
    ):
        return f"{key} = {value}"
    return f"{key} = {json.dumps(value, ensure_ascii=False)}"
