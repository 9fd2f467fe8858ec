# SPDX-License-Identifier: GPL-3.0-or-later
"""What one place says: a station file, a Station's own fields, a block, or a command."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..inputs.errors import InputError
from ..inputs.values import is_blank
from .options import (
    EVENTS,
    MOUNT,
    RECEIVER,
    ROTATOR,
    TARGET_DETAILS,
    TARGET_KINDS,
    TRACKING,
    Options,
    given,
)

TARGET = {**TARGET_KINDS, **TARGET_DETAILS}
_KEYS = {**TRACKING, **MOUNT, **EVENTS, **RECEIVER, "rotator": (None, ""), "satellites": (None, "")}


@dataclass(frozen=True)
class Layer:
    """The tables of a station file, holding only what was set."""

    tracking: Options = field(default_factory=dict)
    mount: Options = field(default_factory=dict)
    rotator: Options = field(default_factory=dict)
    satellites: Sequence[Options] = ()
    events: Options = field(default_factory=dict)
    receiver: Options = field(default_factory=dict)

    @classmethod
    def of(cls, options: Mapping[str, Any], where: str) -> "Layer":
        """From keys of [tracking], [mount], [events] and [receiver], `satellites` and `rotator`.

        That is an address or the keys of [rotator], which stay apart since both have a `model`.
        """
        options = given(options, _KEYS, where)
        rotator, listed = options.get("rotator", {}), options.get("satellites", ())
        if not isinstance(listed, list | tuple):
            raise InputError("satellites should be a list, such as [{'sat': 'ISS', 'priority': 1}]")
        return cls(
            {key: value for key, value in options.items() if key in TRACKING},
            {key: value for key, value in options.items() if key in MOUNT},
            given(_as_table(rotator, "address"), ROTATOR, where),
            [given(_as_table(each, "sat"), TARGET, "satellites") for each in listed],
            {key: value for key, value in options.items() if key in EVENTS},
            {key: value for key, value in options.items() if key in RECEIVER},
        )

    @classmethod
    def of_a_rotator(cls, options: Mapping[str, Any]) -> "Layer":
        """From keys of [mount] and [rotator]."""
        options = given(options, {**ROTATOR, **MOUNT}, "rotator")
        mount, device = (
            {k: v for k, v in options.items() if k in keys} for keys in (MOUNT, ROTATOR)
        )
        return cls(mount=mount, rotator=device)

    @property
    def targets(self) -> list[Options]:
        """One table for each, with exactly one of the kinds."""
        named: list[Options] = []
        for kind in TARGET_KINDS:
            if not is_blank(value := self.tracking.get(kind)):
                named += [{kind: each} for each in (_names(value) if kind == "sat" else [value])]
        if any(len(each.keys() & TARGET_KINDS.keys()) != 1 for each in self.satellites):
            raise InputError(f"each satellite needs exactly one of: {', '.join(TARGET_KINDS)}")
        return [*named, *self.satellites]

    def details_of(self, target: Options, identify: Callable[[str], object]) -> Options:
        """What it says of every target, and then of this satellite under any of its names."""
        said = dict(self.tracking)
        for listed in self.satellites if "sat" in target else ():
            if "sat" in listed and identify(str(listed["sat"])) == identify(str(target["sat"])):
                said.update(listed)
                break
        return {key: value for key, value in said.items() if key in TARGET_DETAILS}


def _as_table(value: Any, key: str) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {key: value}


def _names(value: Any) -> list[str]:
    """Split at semicolons and commas, except inside brackets."""
    texts = value if isinstance(value, list | tuple) else [value]
    parts = (p for text in texts for p in re.split(r"[;,](?![^()\[\]]{0,80}[)\]])", str(text)))
    return [part.strip() for part in parts if part.strip()]
