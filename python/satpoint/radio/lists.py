# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads lists of transmitters: SatNOGS DB's JSON, Gpredict's .trsp and gr-satellites' SatYAML."""

import contextlib
import json
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..inputs.errors import InputError, plain
from ..inputs.key_file import groups
from ..inputs.kinds import TRANSMITTERS
from ..inputs.source import Source, Texts
from ..inputs.values import is_blank, number, switch
from .transmitter import Band, Transmitter

Listed = dict[int | None, list[Transmitter]]  # by catalogue number; None where the list has none
_Row = tuple[Any, Mapping[str, Any]]  # a catalogue number, and keys as SatNOGS names them

_GPREDICTS_KEYS = {
    "down_low": "downlink_low",
    "down_high": "downlink_high",
    "up_low": "uplink_low",
    "up_high": "uplink_high",
}
_NAMES, _MOST_NAMES = "satellite_names", 20
_DEEPEST_YAML = 16
_LARGEST_YAML = 1_000_000  # its parser is slow, and these are a few hundred bytes


class TransmitterSource(Source[Listed]):
    what = "transmitters"
    kind = TRANSMITTERS

    def __init__(self, source: str) -> None:
        super().__init__(source)
        self._name = os.path.basename(source.strip())
        self.open(source)

    def of(self, norad: int | None) -> list[Transmitter]:
        """A lone file that names no satellite is taken to be this one's."""
        listed = self.content or {}
        return listed.get(norad) or (listed.get(None, []) if len(listed) == 1 else [])

    def parse(self, texts: Texts) -> Listed:
        listed: Listed = defaultdict(list)
        damage = ""
        for name, text in [(self._name, texts)] if isinstance(texts, str) else texts:
            try:
                for norad, row in _rows(name, text):
                    try:
                        if transmitter := _transmitter(row):
                            listed[_norad(norad)].append(transmitter)
                    except InputError as error:
                        damage = damage or f": in '{plain(row.get('description'), 40)}', {error}"
            except InputError as error:
                damage = damage or f": {error}"
        if not listed:
            forms = "SatNOGS JSON, Gpredict's .trsp or SatYAML"
            raise InputError(f"{self.origin} lists no downlink ({forms}){damage}")
        return dict(listed)


def _rows(name: str, text: str) -> Iterable[_Row]:
    if re.search(r"(?im)^[ \t]*(DOWN|UP)_LOW[ \t]*=", text):
        number_in_name = re.match(r"\d{1,9}(?=\.trsp)", name, re.I | re.A)
        return ((number_in_name and number_in_name[0], row) for row in _trsp_rows(text))
    if text.lstrip()[:1] in ("[", "{"):
        return _json_rows(text)
    return _yaml_rows(text) if re.search(r"(?m)^transmitters:", text) else ()


def _json_rows(text: str) -> Iterator[_Row]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON ({plain(error)})") from None
    if isinstance(document, dict):
        if document.get("next"):
            raise InputError("it is one page of several; give its URL, and all will be fetched")
        document = document.get("results", [document])
    for row in document if isinstance(document, list) else ():
        if isinstance(row, dict):
            yield row.get("norad_cat_id"), row


def _trsp_rows(text: str) -> Iterator[dict[str, str]]:
    for name, keys in groups(text):
        yield {"description": name, **{_GPREDICTS_KEYS.get(k, k): v for k, v in keys.items()}}


def _yaml_rows(text: str) -> Iterator[_Row]:
    import yaml  # slow to import

    class Loader(yaml.BaseLoader):
        def fetch_flow_collection_start(self, kind: type) -> None:
            if self.flow_level > _DEEPEST_YAML:  # every token costs as much as it is deep
                raise InputError("it is nested too deeply")
            super().fetch_flow_collection_start(kind)

    if len(text) > _LARGEST_YAML:
        raise InputError("it is too large for SatYAML")
    try:
        # Every value stays text, and none is expanded: only the top levels are looked at.
        document = yaml.load(text, Loader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"it is not valid YAML ({plain(error)})") from None
    with contextlib.suppress(AttributeError):  # it is some other YAML
        others = document.get("alternative_names")
        names = [document.get("name"), *(others[:_MOST_NAMES] if isinstance(others, list) else ())]
        named = {_NAMES: tuple(plain(name) for name in names if name and isinstance(name, str))}
        for description, keys in document["transmitters"].items():
            row = {"downlink_low": keys.get("frequency"), "mode": keys.get("modulation")}
            yield document.get("norad"), {**row, **named, "description": description}


def _transmitter(row: Mapping[str, Any]) -> Transmitter | None:
    """None for one that only listens."""
    downlink = _band(row, "downlink")
    if downlink is None:
        return None
    inverts, alive = (_scalar(row, key) for key in ("invert", "alive"))
    return Transmitter(
        plain(_scalar(row, "description") or "unnamed", 100),
        downlink,
        _band(row, "uplink"),
        inverts is not None and switch(inverts, "invert"),
        plain(_scalar(row, "mode") or "", 30),
        plain(_scalar(row, "uplink_mode") or "", 30),
        (alive is None or switch(alive, "alive")) and _scalar(row, "status") in (None, "active"),
        names if isinstance(names := row.get(_NAMES), tuple) else (),
    )


def _scalar(row: Mapping[str, Any], key: str) -> Any:
    value = row.get(key)
    if isinstance(value, list | dict):
        raise InputError(f"{key} is not one value")
    return None if is_blank(value) else value


def _band(row: Mapping[str, Any], link: str) -> Band | None:
    """With the drift, in parts per billion, that SatNOGS's observers have measured."""
    low, high, drift_ppb = (
        number(_scalar(row, f"{link}_{key}") or 0, f"{link}_{key}", least, 1e13)
        for key, least in (("low", 0), ("high", 0), ("drift", -1e8))
    )
    if 0 < low < 1e4:
        raise InputError(f"{link}_low {low:g} is not in Hz")
    ends = sorted(round(hz * (1 + drift_ppb * 1e-9)) + 0.0 for hz in (low, high or low))
    return (ends[0], ends[1]) if low else None


def _norad(value: Any) -> int | None:
    return (
        int(number(_scalar({"norad": value}, "norad") or 0, "the catalogue number", 0, 1e9)) or None
    )
