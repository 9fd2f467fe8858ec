# SPDX-License-Identifier: GPL-3.0-or-later
"""Which of the sets that bear one catalogue number are one satellite.

A placeholder number says nothing, and siblings from one launch share an orbit too, so there the
name decides. A permanent number is believed, since objects are renamed, unless the orbits deny it.
"""

import math
from bisect import bisect
from dataclasses import replace

from ...geometry.angles import wrap180
from ...geometry.earth import DAY_S
from .element_set import ElementSet, Record
from .names import are_alike, is_provisional, words

_DRIFT_DEG_PER_DAY = 10.0  # more than the Earth's bulge can turn an orbit
_MANOEUVRE_DEG_PER_DAY2 = 180.0  # so after a day it may be anywhere along its orbit
_TWO_FITS_DEG = 0.05  # how far two fits to one object differ: 6 km in a low orbit
_LOW_REVS_PER_DAY, _LOW_TILT_DEG = 11.0, 5.0  # low down, no satellite has the fuel to tilt further
_MOST_COMPARED = 100  # more names under one number are a constellation, and not spellings


def is_placeholder(norad: int | None) -> bool:
    """The ranges that Space-Track keeps for temporary use, where SatNOGS and owners pick theirs."""
    return not norad or 70_000 <= norad < 100_000 or 270_000 <= norad < 340_000 or norad >= 7e8


def cannot_be_one(one: ElementSet, other: ElementSet) -> bool:
    """Whether no satellite could have got from the earlier of these orbits to the later."""
    old, new = sorted((one, other), key=lambda each: (each.epoch, not is_provisional(each.name)))
    days = (new.epoch - old.epoch) / DAY_S
    tilt_deg = abs(new.inclination_deg - old.inclination_deg)
    turn_deg = wrap180(new.node_deg - old.node_deg)
    sine = math.sin(math.radians(old.inclination_deg))
    if math.hypot(tilt_deg, turn_deg * sine) > 1.0 + _DRIFT_DEG_PER_DAY * days:
        return True
    if old.name and is_provisional(old.name) and not is_provisional(new.name):
        return False  # until then, the catalogue may have had it confused with a sibling
    if min(old.revs_per_day, new.revs_per_day) > _LOW_REVS_PER_DAY and tilt_deg > _LOW_TILT_DEG:
        return True
    flown_deg = new.perigee_deg + new.mean_anomaly_deg - old.perigee_deg - old.mean_anomaly_deg
    flown_deg += turn_deg * math.cos(math.radians(old.inclination_deg))
    ahead_deg = wrap180(flown_deg - 180 * (old.revs_per_day + new.revs_per_day) * days)
    leeway_deg = _TWO_FITS_DEG + (2 * _DRIFT_DEG_PER_DAY + _MANOEUVRE_DEG_PER_DAY2 * days) * days
    return abs(ahead_deg) > leeway_deg


def usable(records: list[Record]) -> list[ElementSet]:
    return [record for record in records if isinstance(record, ElementSet)]


def tell_apart(records: list[Record]) -> list[list[Record]]:
    """The records of each satellite. If there are several, each has a name, and is marked."""
    placeholder = is_placeholder(records[0].norad)
    by_name: dict[object, list[Record]] = {}
    for record in records:
        label = words(record.name) or record.name or (placeholder and _designator(record))
        by_name.setdefault(label, []).append(record)
    if len(by_name) == 1:
        return [records]
    satellites: list[list[_Named]] = []
    for each in sorted(
        map(_Named, by_name.values()), key=lambda each: not (each.name and each.sets)
    ):
        compared = satellites if len(by_name) <= _MOST_COMPARED else []
        hosts = [host for host in compared if each.belongs_with(host, placeholder)]
        if len(hosts) == 1 or (hosts and not (each.name or each.sets)):
            hosts[0].append(each)
        else:
            satellites.append([each])
    if len(satellites) == 1:
        return [records]
    return [
        [_marked(record, names[0].name) for each in names for record in each.records]
        for names in satellites
    ]


class _Named:
    """The records that bear one name."""

    def __init__(self, records: list[Record]) -> None:
        self.records, self.name = records, records[0].name
        self.sets = sorted(usable(records), key=lambda each: each.epoch)
        self._epochs = [each.epoch for each in self.sets]

    def belongs_with(self, names: "list[_Named]", placeholder: bool) -> bool:
        if placeholder and not any(map(self._is_called_as, names)):
            return False
        return not any(map(self._contradicts, names))

    def _is_called_as(self, other: "_Named") -> bool:
        if self.name:
            return are_alike(self.name, other.name)
        return not self.sets or _designator(self.records[0]) == _designator(other.records[0])

    def _contradicts(self, other: "_Named") -> bool:
        """By the two sets that are nearest in time."""
        few, many = sorted((self, other), key=lambda each: len(each.sets))
        pairs = [
            (each, neighbour)
            for each in few.sets
            for after in [bisect(many._epochs, each.epoch)]
            for neighbour in many.sets[max(after - 1, 0) : after + 1]
        ]
        return bool(pairs) and cannot_be_one(
            *min(pairs, key=lambda p: abs(p[0].epoch - p[1].epoch))
        )


def _designator(record: Record) -> str:
    return record.tle[9:17].strip() if isinstance(record, ElementSet) else ""


def _marked(record: Record, name: str) -> Record:
    if not isinstance(record, ElementSet):
        return record
    name = record.name or name or _designator(record) or "unnamed"
    return replace(record, name=name, shares_number=True)
