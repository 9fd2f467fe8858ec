# SPDX-License-Identifier: GPL-3.0-or-later
"""AMSAT's verbose form, which labels each element: `Mean motion: 12.53610824 rev/day`.

Its checksum is as described at mindspring.com/~n2wwd/html/body_amsat_keps.html.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from sgp4.api import WGS72, Satrec

from ...inputs.errors import InputError, plain
from ...inputs.values import number
from .element_set import Damage, ElementSet, Record
from .tle import catalogue_number, digit_sum, epoch_time

_ORBIT_UNITS = {
    "mean motion": "rev",
    "eccentricity": "",
    "inclination": "deg",
    "ra of node": "deg",
    "arg of perigee": "deg",
    "mean anomaly": "deg",
}
_LABELS = (
    *("satellite", "catalog number", "epoch time", "element set"),
    *_ORBIT_UNITS,
    *("decay rate", "epoch rev", "checksum"),
)
_LABEL = re.compile(rf"\b({'|'.join(_LABELS)}) ?:", re.I | re.A)
_VALUE = re.compile(r"(\S*?)(?:\u00b0|(?= |$|deg|rev)) ?(\S*)", re.I)
_TRIAL_BSTAR, _TRIAL_MINUTES = 1e-4, 10.0


def parse_verbose(text: str, ignore_checksums: bool) -> Iterator[Record]:
    """Line breaks may have been lost, so a value ends at the next label too."""
    before, *parts = _LABEL.split(text)
    fields: dict[str, str] = {}
    line = first_line = 1 + before.count("\n")
    for label, rest in zip(map(str.lower, parts[::2]), parts[1::2], strict=True):
        if label in fields or label == "satellite":
            yield from _records(fields, first_line, ignore_checksums)
            fields, first_line = {}, line
        fields[label] = plain(rest.partition("\n")[0])
        line += rest.count("\n")
    yield from _records(fields, first_line, ignore_checksums)


def _records(fields: dict[str, str], line: int, ignore_checksums: bool) -> Iterator[Record]:
    if len(fields) < 3:  # prose that happens to use a label
        return
    name, digits = fields.get("satellite", ""), fields.get("catalog number", "")
    norad = catalogue_number(digits)
    try:
        if digits and norad is None:
            raise InputError(f"its catalog number '{digits}' is not a number")
        if missing := [label for label in ("epoch time", *_ORBIT_UNITS) if not fields.get(label)]:
            raise InputError(f"it has no {missing[0]}")
        if fields.get("checksum") and not ignore_checksums:
            _check_sum(fields)
        orbit = [_value(fields, label, unit) for label, unit in _ORBIT_UNITS.items()]
        elements = ElementSet(name, norad, _epoch(fields["epoch time"]), *[*orbit, 0.0])
        decay = _value(fields, "decay rate", "rev") if fields.get("decay rate") else 0.0
        yield replace(elements, bstar=_bstar(elements, decay))
    except InputError as error:
        yield Damage(f"line {line}", name, norad, str(error))


def _check_sum(fields: dict[str, str]) -> None:
    """It counts the name and the units too."""
    summed = "".join(value for label, value in fields.items() if label != "checksum")
    stated, total = _value(fields, "checksum", ""), digit_sum(summed) + 2 * summed.count("+")
    if stated != total:
        raise InputError(
            f"the checksum is {stated:g} but the set adds up to {total} "
            "(--ignore-checksums overrides this)"
        )


def _value(fields: dict[str, str], label: str, unit: str) -> float:
    parts = _VALUE.match(fields[label])
    assert parts is not None  # the pattern takes any text
    if unit and parts[2] and not parts[2].lower().startswith(unit):
        raise InputError(f"its {label} '{fields[label]}' is not in {unit}")
    return number(parts[1], f"its {label}", comma_is_decimal=True)


def _epoch(text: str) -> float:
    if not (parts := re.match(r"(\d\d)([ \d]{2}\d[.,]\d+)(?!\S)", text, re.A)):
        raise InputError(f"its epoch time '{text}' is not a year and a day, as in 26117.5")
    return epoch_time(int(parts[1]), float(parts[2].replace(" ", "").replace(",", ".")))


def _bstar(elements: ElementSet, decay_revs_per_day2: float) -> float:
    """The form has no drag term, so this is the one with which SGP4 gives its decay rate.

    That rate is half the mean motion's, and drag gives it in proportion to the term.
    """
    trial = Satrec()
    trial.sgp4init(
        *(WGS72, "i", 0, 0.0, _TRIAL_BSTAR, 0.0, 0.0, elements.eccentricity, 0.0),
        *(math.radians(elements.inclination_deg), 0.0, elements.revs_per_day * math.pi / 720, 0.0),
    )
    trial.sgp4_tsince(0.0)
    before = trial.nm
    # In a high orbit the rate comes from the Sun, the Moon and resonance, which SGP4 has anyway.
    if trial.method != "n" or trial.sgp4_tsince(_TRIAL_MINUTES)[0] or not trial.nm > before:
        return 0.0
    trial_decay = elements.revs_per_day * (trial.nm / before - 1) / (_TRIAL_MINUTES / 1440) / 2
    return _TRIAL_BSTAR * decay_revs_per_day2 / trial_decay
