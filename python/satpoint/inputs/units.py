# SPDX-License-Identifier: GPL-3.0-or-later
"""The units that a table may give, and the words that say nothing of a unit."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

_RANGE = r"[-+]?\d{1,3}\u00b0? ?(?:-|to|\.{2,3}) ?[-+]?\d{1,3}"
_FORMAT = r"\b(?:yy|dd|hh|mm\W)[ymdhstz:./ -]{4,30}"
ZONE = r"(?<![a-z])(?:utc|gmt) ?[-+] ?\d\d?(?::?\d\d)?"
# Each changes a heading's meaning, and would be lost with its marks and capitals.
_SPELT_OUT = {
    r"(?:\u00b1|\+/-)(?! ?\d)": "plusminus",  # before a number it gives a range
    r"(?:^|(?<=[(\[]))[-\u2212](?=[^\W\d])": "minus",
    r"%(?=[)\] ]*$)": "percent",
    r"\u2030": "permille",
    r"[(\[]['\u2032][)\]]": "prime",
    r'[(\[]["\u2033][)\]]': "arcsec",
    r"(?<![A-Za-z])Mm\b": "megametres",
}


@lru_cache(maxsize=1024)
def words(heading: str) -> tuple[str, ...]:
    """`TimeUS` as time, us; `Az (°)` as az, deg; `Élévation` as elevation."""
    for pattern, word in _SPELT_OUT.items():
        heading = re.sub(pattern, f" {word} ", heading)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold()
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    return tuple(re.findall(r"[^\W_]+", text.replace("\u00b0", " deg ").replace("\u03bc", "u")))


@dataclass(frozen=True)
class Quantity:
    noun: str  # as a title would name it, in "angles are in radians"
    spellings: Mapping[str, str]  # of each unit, without spaces or marks
    sizes: Mapping[str, float]
    remarks: frozenset[str]
    asides: str  # a pattern for longer remarks

    def bare(self, heading: str) -> tuple[str, ...]:
        return words(re.sub(self.asides, " ", heading, flags=re.I))

    def unit_in(self, said: tuple[str, ...]) -> str | None:
        """Blank if the words give no unit, and None if they are not understood."""
        if self._has_a_stray_s(said):
            return None
        rest = "".join(dict.fromkeys(word for word in said if word not in self.remarks))
        return self.spellings.get(rest) if rest else ""

    def _has_a_stray_s(self, said: tuple[str, ...]) -> bool:
        """`deg/s` is a rate and `deg S` counts southward: neither is the plural `degs`."""
        kept = [word for word in said if word != "per"]
        if "s" in self.remarks:  # as in `deg, S=0`, where more follows
            kept = kept[-2:]
        return "s" not in self.spellings and any(
            unit in self.spellings and after == "s" for unit, after in pairwise(kept)
        )


def _quantity(
    noun: str, units: Mapping[str, float], remarks: str = "", asides: str = _RANGE
) -> Quantity:
    """Each key of `units` has a unit's spellings, the usual one first."""
    spellings = {each: names.split()[0] for names in units for each in names.split()}
    sizes = {names.split()[0]: size for names, size in units.items()}
    harmless = frozenset(f"in per unit units decimal integer int float value {remarks}".split())
    return Quantity(noun, spellings, sizes, harmless, asides)


_ANGLES = {
    "deg degs degree degrees dd dms": 1.0,
    "rad rads radian radians": 180 / math.pi,
    "mrad milliradians": 0.18 / math.pi,
    "arcmin arcminutes amin prime": 1 / 60,
    "arcsec arcseconds asec": 1 / 3600,
    "gon gradians": 0.9,  # not "grad", which is German for degrees
    "cdeg centidegrees": 1e-2,
    "mdeg millidegrees": 1e-3,
    "dege7 e7": 1e-7,
    "semicircles": 180.0,
}
_RATES = {
    " ".join(f"{angle}{time}" for angle in names.split() for time in times.split()): size / seconds
    for names, size in _ANGLES.items()
    for times, seconds in (("s sec second", 1), ("min minute", 60))
}
_COMPASS = "n e s w north east south west from of at is zero 0 90 180 270 through towards"

TEXT = _quantity("names", {}, "deg degrees utc")
ANGLE = _quantity("angles", _ANGLES, "true t angle")
LATITUDE = _quantity("angles", _ANGLES, "n north wgs84 geodetic")
LONGITUDE = _quantity("angles", _ANGLES, "e east wgs84")
AZIMUTH = _quantity(
    "angles",
    _ANGLES,
    f"true angle {_COMPASS} clockwise counter anticlockwise counterclockwise cw ccw",
)
RATE = _quantity("rates", _RATES)
LENGTH = _quantity(
    "heights|altitudes",
    {
        "m metre metres meter meters": 1.0,
        "km kilometre kilometres kilometer kilometers": 1e3,
        "cm": 1e-2,
        "mm": 1e-3,
        "ft foot feet prime": 0.3048,
        "mi mile miles": 1609.344,
        "nmi nm nauticalmiles": 1852.0,
    },
    "msl amsl asl wgs84 above mean sea level the ellipsoid",
)
FREQUENCY = _quantity(
    "frequencies",
    {"hz hertz": 1.0, "khz kilohertz": 1e3, "mhz megahertz": 1e6, "ghz gigahertz": 1e9},
)
TIME = _quantity(
    "times|timestamps",
    {
        "s sec secs second seconds": 1.0,
        "ms msec millis millisecond milliseconds": 1e-3,
        "us usec micros microsecond microseconds": 1e-6,
        "ns nsec nanos nanosecond nanoseconds": 1e-9,
        "min minutes": 60.0,
        "mjd": 86400.0,
        "jd": 86400.0,
    },
    "utc utcg ut gmt z unix posix epoch iso iso8601 8601 since 1970 boot elapsed",
    f"{ZONE}|{_FORMAT}",
)
