# SPDX-License-Identifier: GPL-3.0-or-later
"""CCSDS Orbit Mean-elements Messages as JSON, CSV, XML and KVN, and TLEs wrapped in JSON."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any
from xml.parsers import expat

from ...inputs.errors import InputError, log, plain
from ...inputs.header import Column, Layout, find_header
from ...inputs.table import rows
from ...inputs.text import normalise
from ...inputs.times import unix_time
from ...inputs.values import number
from .element_set import Damage, ElementSet, Record, require_sgp4_type
from .tle import catalogue_number, parse_tle

_ORBIT_KEYS = (
    "mean_motion",
    "eccentricity",
    "inclination",
    "ra_of_asc_node",
    "arg_of_pericenter",
    "mean_anomaly",
)
_SGP4_METADATA = {
    "mean_element_theory": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "ref_frame": ("TEME",),
    "time_system": ("UTC",),
    "center_name": ("EARTH",),
}
_KEYS = (
    *("object_name", "norad_cat_id", "epoch", "bstar", "ephemeris_type"),
    *_ORBIT_KEYS,
    *_SGP4_METADATA,
)
_TLE_KEYS = (
    ("tle0", "tle1", "tle2"),
    ("tle_line0", "tle_line1", "tle_line2"),
    ("name", "line1", "line2"),
)
_DEEPEST_XML = 32
_WITH_SECONDS = re.compile(r":\d\d:\d\d|T\d{6}")


def _text(fields: Mapping[str, Any], key: str) -> str:
    value = fields.get(key)
    return "" if value is None else str(value).strip()


def _identity(fields: Mapping[str, Any]) -> tuple[str, int | None]:
    digits = _text(fields, "norad_cat_id")
    if not digits.isdigit():  # a spreadsheet may have added thousands marks or decimals
        digits = re.sub(r"[,.' ](?=\d{3}\b)|[.,]00?$", "", digits[:20])
    return plain(normalise(_text(fields, "object_name"))), catalogue_number(digits)


def _record(fields: Mapping[str, Any], place: str) -> Record:
    name, norad = _identity(fields)
    texts = {key: _text(fields, key) for key in _KEYS if key in fields}
    try:
        for key, allowed in _SGP4_METADATA.items():
            if (stated := texts.get(key, "").upper()) and stated not in allowed:
                raise InputError(f"its {key.upper()} is {plain(stated)}; SGP4 needs {allowed[0]}")
        require_sgp4_type(texts.get("ephemeris_type", "")[:1])
        if norad is None and texts.get("norad_cat_id"):
            raise InputError("its NORAD_CAT_ID is not a number of up to nine digits")
        if missing := [key for key in ("epoch", *_ORBIT_KEYS) if not texts.get(key)]:
            raise InputError(f"it has no {missing[0].upper()}")
        epoch = texts["epoch"]
        if not _WITH_SECONDS.search(epoch):
            raise InputError(f"its EPOCH '{plain(epoch)}' is not a date and time with seconds")
        values = [
            number(texts.get(key) or 0, key.upper(), comma_is_decimal=True)
            for key in (*_ORBIT_KEYS, "bstar")
        ]
        return ElementSet(name, norad, unix_time(epoch, "EPOCH"), *values)
    except InputError as error:
        return Damage(place, name, norad, str(error))


def parse_json(text: str, ignore_checksums: bool) -> Iterator[Record]:
    decoder, end, entries = json.JSONDecoder(), 0, []
    try:
        while start := re.compile(r"\S").search(text, end):  # also one object a line
            document, end = decoder.raw_decode(text, start.start())
            if isinstance(document, dict):  # a web API may wrap the list in an object
                if document.get("next") and "results" in document:
                    log.warning("the elements are one page of several: give their URL to get all")
                lists = [value for value in document.values() if isinstance(value, list)]
                document = next((v for v in lists if v and isinstance(v[0], dict)), [document])
            entries += document if isinstance(document, list) else [document]
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"the JSON is damaged: {error}") from None
    for index, entry in enumerate(entries, 1):
        place = f"entry {index}"
        if not isinstance(entry, dict):
            yield Damage(place, "", None, "it is not a JSON object")
            continue
        fields = {k.strip().lower(): v for k, v in entry.items() if not isinstance(v, list | dict)}
        keys = next((keys for keys in _TLE_KEYS if keys[1] in fields), None)
        if keys is None or "mean_motion" in fields:
            yield _record(fields, place)
            continue
        lines = normalise("\n".join(_text(fields, key) for key in keys))
        lacking = Damage(place, plain(_text(fields, keys[0])), None, "it holds no TLE")
        for record in list(parse_tle(lines, ignore_checksums)) or [lacking]:
            if isinstance(record, Damage):
                record = replace(record, place=place)
            yield record


def csv_layout(text: str) -> Layout | None:
    return find_header(text, {key: Column((key,)) for key in _KEYS}, ("epoch", "mean_motion"))


def parse_csv(text: str, layout: Layout) -> Iterator[Record]:
    for row in rows(text, layout):
        place = f"line {row.line}"
        yield (
            Damage(place, *_identity(row.cells), row.fault)
            if row.fault
            else _record(row.cells, place)
        )


def parse_kvn(text: str) -> Iterator[Record]:
    fields: dict[str, str] = {}
    first_line = 0
    for index, line in enumerate(text.split("\n"), 1):
        key, _, value = line.partition("=")
        key = key.strip().lower()
        if fields and (key in fields or key == "ccsds_omm_vers"):
            yield _record(fields, f"line {first_line}")
            fields = {}
        if key in _KEYS:
            first_line = first_line if fields else index
            fields[key] = value if key == "object_name" else value.partition("[")[0]  # units
    if fields:
        yield _record(fields, f"line {first_line}")


class _XmlReader:
    def __init__(self) -> None:
        self.records: list[Record] = []
        self._fields: dict[str, str] = {}
        self._content: list[str] = []
        self._depth = self._first_line = 0
        self.parser = expat.ParserCreate("utf-8")  # already decoded, whatever it declares
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._content.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def _refuse_entity(self, *_: object) -> None:
        raise InputError("the XML declares entities, which orbit messages never do")

    def _start(self, _tag: str, _attributes: object) -> None:
        self._depth += 1
        self._content.clear()
        if self._depth > _DEEPEST_XML:
            raise InputError("the XML is nested too deeply")

    def _end(self, tag: str) -> None:
        key = tag.rpartition(":")[2].lower()
        self._depth -= 1
        if key in _KEYS:
            if not self._fields:
                self._first_line = self.parser.CurrentLineNumber
            self._fields[key] = "".join(self._content)
        elif self._fields and (key in ("segment", "omm") or not self._depth):
            self.records.append(_record(self._fields, f"line {self._first_line}"))
            self._fields = {}


def parse_xml(text: str) -> list[Record]:
    reader = _XmlReader()
    try:
        reader.parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        raise InputError(f"the XML is damaged: {error}") from None
    return reader.records
