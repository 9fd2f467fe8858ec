# SPDX-License-Identifier: GPL-3.0-or-later
"""A file of elements, recognised by its content, and choosing a satellite from it."""

import html
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from ...inputs.errors import InputError, log, plain, suggestion
from ...inputs.text import normalise
from .element_set import Damage, ElementSet, Record
from .identity import cannot_be_one, is_placeholder, tell_apart, usable
from .names import aliases, answers_to, words
from .tle import catalogue_number, parse_tle

ONLY_SATELLITE = "*"  # selects the one object in a file
_ISS = 25544
_MOST_LISTED = 10
_MOST_DAMAGED = 100_000


def _records(text: str, ignore_checksums: bool) -> Iterable[Record]:
    head = text[:200_000].lstrip()
    if re.match(r"(<!--.{0,500}?-->\s*)?<(!doctype html|html|head|body|pre)", head, re.I | re.S):
        page = normalise(html.unescape(re.sub(r"<[^<>]*>", "\n", text)))
        if records := list(_in_prose(page, ignore_checksums)):
            return records
        raise InputError("it is an HTML page, not orbital elements")
    if re.match(r".*\n1 .{60,}\n2 ", head[:1000]):  # a name may begin with anything, even <
        return _in_prose(text, ignore_checksums)
    from . import omm  # slow to import

    if re.match(r"<[?!\w]", head):
        return omm.parse_xml(text)
    if re.match(r"\{|\[\s*[\[\]{]", head):
        return omm.parse_json(text, ignore_checksums)
    if re.search(r"(?im)^[ \t]*(CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", head):
        return omm.parse_kvn(text)
    if "epoch" in head.lower() and (layout := omm.csv_layout(text)):
        return omm.parse_csv(text, layout)
    return _in_prose(text, ignore_checksums)


def _in_prose(text: str, ignore_checksums: bool) -> Iterator[Record]:
    """A bulletin may have both forms. The TLE comes last, and so wins, since it has a drag term."""
    if ":" in text and "ra of node" in text.lower():
        from .verbose import parse_verbose

        yield from parse_verbose(text, ignore_checksums)
    yield from parse_tle(text, ignore_checksums)


def _folder_records(files: Iterable[tuple[str, str]], ignore_checksums: bool) -> Iterator[Record]:
    """Damage in one file spoils no other."""
    for name, text in files:
        try:
            for record in _records(text, ignore_checksums):
                if isinstance(record, Damage):
                    record = replace(record, place=f"{plain(name)}, {record.place}")
                yield record
        except InputError as error:
            yield Damage(plain(name), "", None, str(error))


def _name_tests(wanted: str) -> Iterator[Callable[[str], bool]]:
    """Ways for a name to match, strictest first."""
    yield lambda name: name.casefold() == wanted.casefold()
    if wanted_words := words(wanted):
        yield lambda name: answers_to(name, wanted_words)


def _name(records: list[Record]) -> str:
    """The newest."""
    named = [each for each in usable(records) if each.name]
    return max(reversed(named), key=lambda each: each.epoch).name if named else records[0].name


class Catalogue:
    def __init__(
        self, text: str | Iterable[tuple[str, str]], origin: str, ignore_checksums: bool = False
    ) -> None:
        """From one text, or from the name and text of each file in a folder."""
        self.origin = origin
        self._objects: list[list[Record]] = []
        self._numbered: dict[int | str | None, range] = {}  # indices of objects
        self._said: set[str] = set()
        by_number: dict[int | str, list[Record]] = {}
        self.damage: list[Damage] = []
        try:
            for record in (
                _records(text, ignore_checksums)
                if isinstance(text, str)
                else _folder_records(text, ignore_checksums)
            ):
                key = record.name if record.norad is None else record.norad
                by_number.setdefault(key, []).append(record)
                if isinstance(record, Damage):
                    self.damage.append(record)
                    if len(self.damage) > _MOST_DAMAGED:
                        raise InputError(f"too many sets are damaged, from {self.damage[0]}")
            for key, records in by_number.items():
                first = len(self._objects)
                self._objects += tell_apart(records) if len(records) > 1 else [records]
                self._numbered[key] = range(first, len(self._objects))
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
        if not self._objects:
            raise InputError(f"{origin} holds no orbital elements (TLE or OMM)")
        if not any(self.satellites()):
            raise InputError(f"{origin}, {self.damage[0]}")

    def satellites(self) -> Iterator[list[ElementSet]]:
        """The usable sets of each object."""
        return filter(None, map(usable, self._objects))

    def warn_of_damage(self) -> None:
        for damage in self.damage[:_MOST_LISTED]:
            log.warning("%s, %s", self.origin, damage)
        if len(self.damage) > _MOST_LISTED:
            log.warning("%s has %d unusable sets in all", self.origin, len(self.damage))

    def select(self, wanted: str | int) -> list[ElementSet]:
        """Every usable set of the object with this number or name."""
        records = self._objects[self._index(plain(normalise(str(wanted))))]
        if not (sets := usable(records)):
            raise InputError(f"{self.origin}, {records[0]}")
        in_order = sorted(sets, key=lambda each: each.epoch)
        if is_placeholder(sets[0].norad) and any(cannot_be_one(*p) for p in pairwise(in_order)):
            self._warn_once(
                f"the sets for {_name(records) or sets[0].norad} in {self.origin} are different "
                "orbits, and the nearest epoch is used: if they are different satellites, name "
                "each on the line above its set"
            )
        return sets

    def renamed(self, old: ElementSet) -> list[ElementSet]:
        """The sets of the same satellite, if its number is permanent and the orbits agree."""
        if is_placeholder(old.norad) or old.shares_number:
            return []
        found = self._numbered.get(old.norad, range(0))
        sets = usable(self._objects[found[0]]) if len(found) == 1 else []
        if not sets or cannot_be_one(old, min(sets, key=lambda each: abs(each.epoch - old.epoch))):
            return []
        return sets

    def _warn_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            log.warning("%s", text)

    def _index(self, wanted: str) -> int:
        if wanted == ONLY_SATELLITE:
            if len(self._objects) == 1:
                return 0
            raise InputError(
                f"{self.origin} holds {len(self._objects)} satellites: choose one by name or "
                "number (--sat)"
            )
        norad = catalogue_number(wanted.upper())
        if norad is not None and (numbered := self._numbered.get(norad)):
            if len(numbered) > 1:
                names_listed = _listed([_name(self._objects[index]) for index in numbered])
                raise InputError(
                    f"{len(numbered)} satellites share the number {wanted} in {self.origin}, so "
                    f"choose one by name: {names_listed}"
                )
            return numbered[0]
        names = [(r.name, i) for i, records in enumerate(self._objects) for r in records if r.name]
        for matches in _name_tests(wanted):
            if found := {index: name for name, index in names if matches(name)}:
                if wanted.upper() == "ISS" and (iss := found.keys() & self._numbered.get(_ISS, ())):
                    return min(iss)  # its other modules are catalogued too, and fly with it
                index = self._only(wanted, found)
                if not answers_to(newest := _name(self._objects[index]), words(wanted)):
                    self._warn_once(f"taking '{wanted}' to mean {newest}, which has its number")
                return index
        if not wanted.isdigit():
            return self._partial_match(wanted, names)
        raise InputError(f"{self.origin} has no satellite numbered {wanted}")

    def _partial_match(self, wanted: str, names: list[tuple[str, int]]) -> int:
        found = {index: name for name, index in names if wanted.casefold() in name.casefold()}
        # AO-7 must never stand for AO-73, nor ISS for SWISSCUBE.
        whole_word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", re.I)
        whole = {index: name for index, name in found.items() if whole_word.search(name)}
        if whole or len(found) > 1:
            index = self._only(wanted, whole or found)
            self._warn_once(f"taking '{wanted}' to mean {found[index]}")
            return index
        spellings = {alias: name for name, _ in names for alias in (*aliases(name), name)}
        hint = suggestion(wanted, spellings)
        if found:
            hint = f"; did you mean {next(iter(found.values()))}?"
        raise InputError(f"{self.origin} has no satellite named '{wanted}'{hint}")

    def _only(self, wanted: str, found: dict[int, str]) -> int:
        if len(found) == 1:
            return next(iter(found))
        numbered = ((name, self._objects[index][0].norad) for index, name in found.items())
        listed = _listed([name if n is None else f"{name} [{n}]" for name, n in numbered])
        raise InputError(f"'{wanted}' is ambiguous in {self.origin}: it matches {listed}")


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more
