# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a file counts azimuth from: as it says, or as the user does."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from .errors import choose, plain

_POINTS = ("north", "east", "south", "west")
_BEARINGS = {name[0]: 90 * index for index, name in enumerate(_POINTS)}
_POINT = r"(?<![a-z])(north|east|south|west|[nesw])(?![a-z])"
_WORD = r"(?:true |due |the )*(north|east|south|west|[ns])(?!-?[a-z])"
_LINK = (
    r"(?: ?(?:[=:(]|-+>|[-\u2013] |(?:is|at|for|means|points|fac(?:es|ing)|corresponds to|azimuth"
    r"|true|due|the)\b)){0,4} ?"
)
_TOPIC = re.compile(r"\baz(imuth?s?)?\b|bearing|heading|\bcount(s|ed|ing)?\b|convention|zero")
_VOCABULARY = {
    *(*_POINTS, *_BEARINGS, "eastward", "eastwards", "westward", "westwards", "true", "due"),
    *("horizon", "angle", "angles", "deg", "degrees", "measured", "from", "through", "towards"),
    *("positive", "clockwise", "counter", "counterclockwise", "anticlockwise", "cw", "ccw"),
    *("is", "are", "at", "for", "the", "and"),
}
_DENIAL = re.compile(r"\b(?:unlike|not|instead|rather than)\b[^:;)]*")
_TRANSLATED = {  # German, French, Italian and Spanish
    **dict.fromkeys(("nord", "norden", "norte"), "north"),
    **dict.fromkeys(("ost", "osten"), "east"),  # not est, which is also French for is
    **dict.fromkeys(("s\u00fcd", "s\u00fcden", "sued", "sud"), "south"),
    **dict.fromkeys(("westen", "ouest", "ovest", "oeste"), "west"),
}
_ANGLE = r"(?<![\w.])([-+]?(?:0|90|180|270|360)(?:\.0+)?|zero)(?!\.?\d)(?: ?(?:\u00b0|deg[a-z]*))?"


@dataclass(frozen=True)
class Origin:
    zero_deg: int  # the true bearing of its azimuth 0
    turn: int  # 1 if it runs clockwise, as a bearing does

    def bearing(self, az_deg: float) -> float:
        return self.zero_deg + self.turn * az_deg

    def __str__(self) -> str:
        zero, quarter = (_POINTS[round(self.bearing(az) / 90) % 4] for az in (0, 90))
        return f"from {zero} through {quarter}"


NORTH = Origin(0, 1)
SOUTH_WEST = Origin(180, 1)  # solar tools
SOUTH_EAST = Origin(180, -1)  # TPOINT
_CHOSEN = {"north": NORTH, "south-west": SOUTH_WEST, "south-east": SOUTH_EAST}
CHOICES = ("north", "south", "south-west", "south-east")


def chosen_origin(value: Any, south: Origin, what: str) -> Origin | None:
    """Plain `south` runs the way that is usual in this kind of file."""
    if value is None or str(value).strip().casefold() in ("", "auto"):
        return None
    return _CHOSEN.get(choose(value, CHOICES, what), south)


def stated_origin(lines: Iterable[str], south: Origin) -> Origin | None:
    """From words such as `N=0, E=90` or `azimuth from south`. None unless they agree on a zero."""
    others = (Origin(zero, turn) for zero in (0, 180, 90, 270) for turn in (1, -1))
    possible = list(dict.fromkeys([NORTH, south, *others]))
    for said in map(_claim, lines):
        for az, bearing in _fixes(said):
            possible = [each for each in possible if (each.bearing(az) - bearing) % 360 == 0]
        if (turn := _turn(said)) and _is_on_topic(said):
            possible = [each for each in possible if each.turn == turn]
    return possible[0] if len({each.zero_deg for each in possible}) == 1 else None


def doubt_of_north(lines: Iterable[str], origin: str, option: str) -> str:
    """For a file that states no origin that we understand, and so is read from north."""
    for line in lines:
        said = _claim(line)
        south = re.search(r"\bsouth(ern|wards?)?\b(?!-(east|west))|= ?s\b|\bs ?=", said)
        if (south or _turn(said) < 0) and (_is_on_topic(said) or re.search(r"\b0\b", said)):
            return f"{origin} says '{plain(line)}', but is read {NORTH}; {option} changes that"
    return ""


def _claim(line: str) -> str:
    """In English, and without what it denies."""
    said = _DENIAL.sub("", line.casefold().replace("_", " "))
    return re.sub(r"[^\W\d]+", lambda word: _TRANSLATED.get(word[0], word[0]), said)


def _is_on_topic(said: str) -> bool:
    """It names azimuth, or could be about nothing else."""
    return bool(_TOPIC.search(said)) or _VOCABULARY.issuperset(re.findall(r"[^\W\d]+", said))


def _fixes(said: str) -> Iterator[tuple[float, int]]:
    """Azimuths whose true bearings the words give."""
    on_topic = _is_on_topic(said)
    link = _LINK if on_topic else " ?= ?"
    for pair in re.finditer(f"{_POINT}{link}{_ANGLE}|{_ANGLE}{link}{_POINT}", said):
        if pair[4] == "s" and not re.search("[=(]", pair[0]):
            continue  # seconds
        angle = (pair[2] or pair[3]).replace("zero", "0")
        yield float(angle), _BEARINGS[(pair[1] or pair[4])[0]]
    if not on_topic:
        return
    if re.search(r"to (the )?tpoint", said):
        yield 0.0, _BEARINGS["s"]
    # Not "from south to west: trees", nor "from the south window".
    next_words = (
        r"through|towards?|via|and|with|as|in|like|going|increas\w+|positive|east|west|point"
        r"|to (?:east|west)(?=\W*$)"
    )
    ends = rf"(?! (?!(?:{next_words}|(?:anti|counter)?.?clockwise|c?cw)\b)[a-z])"
    leads = r"\bfrom|(?:relative|respect) to|(?:start|begin)\w* at|(?:east|west)(?:wards?)? of"
    zeros = (
        rf"(?:{leads}) {_WORD}{ends}",
        rf"(?:origin|reference)(?: ?[:=]| is) {_WORD}{ends}",
        r"\b(north|south)[- ](?:based|referenced|through)",
        rf"^\W*az(?:imuth)?\W+(?:deg\W+)?{_WORD}\W*$",
    )
    for pattern in zeros:
        for zero in re.findall(pattern, said):
            yield 0.0, _BEARINGS[zero[0]]
    ways = r"(?:through|towards?|via|positive(?: to)?)[- ](?:the )?(east|west)"
    ways += r"|(east|west)(?:ward| of (?:true )?(?:north|south)| positive)"
    ways += r"|from (?:north|south) to (east|west)\W*$"
    for way in re.findall(ways, said):
        yield 90.0, _BEARINGS["".join(way)[0]]


def _turn(said: str) -> int:
    if re.search(r"(counter|anti)[- ]?clockwise|\bccw\b", said):
        return -1
    return int(bool(re.search(r"clockwise|\bcw\b", said)))


def settled(
    chosen: Origin | None, stated: Origin | None, origin: str, usual: Origin = NORTH
) -> tuple[Origin | None, str]:
    """The user's word beats the file's. Also gives what to tell the user, if anything."""
    if chosen and stated and chosen != stated:
        return chosen, f"{origin} says that azimuth counts {stated}, but is read {chosen}, as asked"
    if not chosen and stated and {stated, usual} != {NORTH}:
        return stated, f"{origin} counts azimuth {stated}, and is read so"
    return chosen or stated, ""
