# SPDX-License-Identifier: GPL-3.0-or-later
"""Typed numbers, frequencies, angles and ranges."""

import math
import re
from typing import Any

from .errors import InputError, plain
from .text import normalise

Typed = str | float  # a value, or the text that a user would type for it

_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[-+]?\d{1,3}([,.' _])\d{3}(?:\1\d{3})*(?:([.,])\d+)?")
_FREQUENCY = re.compile(r"(.*?)\s*([kmg]?)\s*(hz)?", re.I)
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
LOWEST_BARE_HZ = 14e6  # less does not cross the ionosphere, and QO-100 in kHz is 10.5 million
_SEXAGESIMAL = re.compile(r"([-+]?)\s*(\d[\d.,]*)(?: (\d[\d.,]*)(?: (\d[\d.,]*))?)?")


def _finite(text: Any) -> float | None:
    try:
        value = float(text)
    except (TypeError, ValueError, OverflowError):
        return None
    return value if math.isfinite(value) and not isinstance(text, bool) else None


def _refuse_a_doubtful_comma(text: str, what: str, unit: str = "") -> None:
    if _MAYBE_THOUSANDS.fullmatch(text):
        raise InputError(
            f"{what} '{text}{unit}' is ambiguous because of its comma: "
            f"write {text.replace(',', '.')}{unit} or {text.replace(',', '')}{unit}"
        )


def _respelt(text: str, what: str, comma_is_decimal: bool) -> float | None:
    """A number with a decimal comma or with marks between its thousands."""
    if not comma_is_decimal:
        _refuse_a_doubtful_comma(text, what)
    value = _finite(text.replace(",", "."))
    if value is None and (grouped := _GROUPED.fullmatch(text)) and grouped[1] != grouped[2]:
        return _finite(text.replace(grouped[1], "").replace(",", "."))
    return value


def refuse_dotted_thousands(text: str, what: str) -> None:
    """For where 35.786 may have been written by someone whose decimal mark is the comma."""
    if _MAYBE_THOUSANDS.fullmatch(text.replace(".", ",")) and "." in text:
        raise InputError(
            f"{what} '{text}' is ambiguous because of its point: "
            f"write {text}0 or {text.replace('.', '')}"
        )


def number(
    value: Any,
    what: str,
    least: float = -math.inf,
    most: float = math.inf,
    comma_is_decimal: bool = False,
) -> float:
    """A finite number within bounds. `1,234` is refused unless the comma must be decimal."""
    result = _finite(value)
    if result is None and isinstance(value, str) and len(value) < 100:
        text = normalise(value).strip().removesuffix("\u00b0")
        result = _respelt(text, what, comma_is_decimal or max(-least, most) < 1000)
    if result is None:
        raise InputError(f"{what} '{plain(value)}' is not a number")
    if not least <= result <= most:
        bounds = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{what} must be {bounds}, not {result:g}")
    return result + 0.0  # no negative zero


def positive(value: Any, what: str, most: float = math.inf) -> float:
    result = number(value, what, comma_is_decimal=most < 1000)
    if result <= 0:
        raise InputError(f"{what} must be more than 0, not {result:g}")
    return number(result, what, 0, most)


def is_blank(value: object) -> bool:
    """Whether an option was left out: GRC passes an empty field as ''."""
    return value is None or (isinstance(value, str) and not value.strip())


def frequency_hz(
    value: Typed,
    what: str = "frequency",
    signed: bool = False,
    least_bare_hz: float = LOWEST_BARE_HZ,
) -> float:
    """Hz from 437800000, `437.8M` or `437.8 MHz`. `signed` is for offsets, which may be small."""
    match = _FREQUENCY.fullmatch(plain(normalise(str(value))))
    assert match is not None  # the pattern takes any one line
    _refuse_a_doubtful_comma(match[1], what, match[0][match.end(1) :])
    hertz = number(match[1] or value, what) * _PREFIXES[match[2].lower()]
    if not signed and 0 < hertz < least_bare_hz and not (match[2] or match[3]):
        name, prefix = ("megahertz", "M") if hertz < 1e5 else ("kilohertz", "k")
        raise InputError(
            f"{what} {hertz:.12g} would be in Hz; for {name} write {hertz:.12g}{prefix}, "
            f"or else give its unit, as in {hertz:.12g}Hz"
        )
    return number(round(hertz, 6), what, -1e13 if signed else 1.0, 1e13)


def degrees(value: Typed, what: str, letters: str = "") -> float:
    """Decimal degrees, or degrees, minutes and seconds. `letters` is 'NS' or 'EW'."""
    if not isinstance(value, str):
        return number(value, what)
    text, sign = plain(normalise(value)).upper(), 1.0
    if letters and (letter := re.search(f"^[{letters}]|[{letters}]$", text)):
        text = (text[: letter.start()] + text[letter.end() :]).strip()
        sign = 1.0 if letter[0] == letters[0] else -1.0
        if text.startswith("-"):
            raise InputError(f"{what} '{plain(value)}' has both a minus sign and a letter")
    if (decimal := _finite(text)) is not None:
        return sign * decimal
    match = _SEXAGESIMAL.fullmatch(" ".join(re.sub("[\u00b0'\":]|DEG", " ", text).split()))
    if not match:
        raise InputError(f"{what} '{plain(value)}' is not an angle in degrees")
    parts = [number(part, what, comma_is_decimal=True) for part in match.groups()[1:] if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise InputError(f"{what} '{plain(value)}' has impossible minutes or seconds")
    return sign * (-1 if match[1] == "-" else 1) * sum(p / 60**i for i, p in enumerate(parts))


def latitude(value: Typed, what: str = "latitude") -> float:
    result = degrees(value, what, "NS")
    if abs(result) > 90:
        raise InputError(f"{what} {result:g} is past 90: are latitude and longitude swapped?")
    return result


def longitude(value: Typed, what: str = "longitude") -> float:
    """Degrees east in [-180, 180], from `25.9E`, `37.5W`, -37.5 or 322.5."""
    result = number(degrees(value, what, "EW"), what, -360, 360)
    return result - 360 * round(result / 360)


def fields(value: Any) -> list[Any]:
    """Splits a typed list. Semicolons or spaces set the items apart where commas are decimal."""
    if not isinstance(value, str):
        return list(value) if hasattr(value, "__iter__") else [value]
    text = " ".join(normalise(value).strip().strip("()[]").split())
    if ";" in text:
        separator = ";"
    elif "," in text and ("." in text or " " not in text):
        separator = ","
    else:
        separator = r", | ," if re.search(r", | ,", text) else " "
    return [item.strip() for item in re.split(separator, text)]


def numbers(value: Any, what: str, form: str) -> list[float]:
    """As many numbers as `form` names, such as 'AZ,EL'. Only a height, KM, runs to thousands."""
    items = fields(value)
    if len(items) != form.count(",") + 1:
        raise InputError(
            f"{what} '{plain(value)}' should be {form}; with decimal commas, separate them by ';'"
        )
    commas = sum("," in str(item) for item in items) > 1  # so an angle shows a decimal comma
    return [
        _height_km(item, what, commas)
        if name == "KM"
        else number(item, what, comma_is_decimal=True)
        for name, item in zip(form.split(","), items, strict=True)
    ]


def _height_km(value: Any, what: str, decimal_commas: bool) -> float:
    if isinstance(value, str):
        value = value.lower().removesuffix("km").strip()
        if value.find(".") < 3:  # nothing orbits below 100 km
            refuse_dotted_thousands(value, f"{what}'s height")
        decimal_commas = decimal_commas and value.find(",") >= 3
    return number(value, f"{what}'s height", comma_is_decimal=decimal_commas)


def span(value: Any, what: str) -> tuple[float, float]:
    """A range such as `-180:180`."""
    ends = value.split(":") if isinstance(value, str) and ":" in value else fields(value)
    if len(ends) != 2:
        raise InputError(f"{what} '{plain(value)}' should be LOW:HIGH, such as 0:360")
    low, high = (number(end, what, comma_is_decimal=True) for end in ends)
    if low > high:
        raise InputError(f"{what} {low:g}:{high:g} runs backwards; put the lower limit first")
    return low, high


def switch(value: Any, what: str) -> bool:
    word = str(value).strip().casefold()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise InputError(f"{what} '{plain(value)}' should be true or false")
    return word in ("true", "yes", "on", "1")
