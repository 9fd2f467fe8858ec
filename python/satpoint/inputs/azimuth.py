# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a file counts azimuth from: as it says, or as the user does."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from .errors import choose

_POINTS = ("north", "east", "south", "west")
_BEARINGS = {name[0]: 90 * index for index, name in enumerate(_POINTS)}
_POINT = r"(?<![a-z])(north|east|south|west|[nesw])(?![a-z])"
_WORD = r"(?:true |due |the )*(north|east|south|west|[ns])(?![a-z])"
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
    for line in lines:
        said = re.split(
            r"\b(?:unlike|not|instead|rather than)\b", line.casefold().replace("_", " ")
        )[0]
        for az, bearing in _fixes(said):
            possible = [each for each in possible if (each.bearing(az) - bearing) % 360 == 0]
        if (turn := _turn(said)) and re.search(r"\baz|bearing|\bfrom\b", said):
            possible = [each for each in possible if each.turn == turn]
    return possible[0] if len({each.zero_deg for each in possible}) == 1 else None


def _fixes(said: str) -> Iterator[tuple[float, int]]:
    """Azimuths whose true bearings the words give."""
    on_topic = re.search(
        r"\baz(imuth?s?)?\b|bearing|heading|\bcount|measured|convention|zero|^\W*from"
        r"|^\W*(?:(?:north|south) is 0|0 ?(?:\u00b0|deg\w*)? is )",
        said,
    )
    link = r" ?(?:=|:|is(?: at)?|at|) ?(?:true |due |the )?" if on_topic else " ?= ?"
    for pair in re.finditer(f"{_POINT}{link}{_ANGLE}|{_ANGLE}{link}{_POINT}", said):
        if pair[4] == "s" and "=" not in pair[0]:
            continue  # seconds
        angle = (pair[2] or pair[3]).replace("zero", "0")
        yield float(angle), _BEARINGS[(pair[1] or pair[4])[0]]
    if not on_topic:
        return
    # Not "from south to west", nor "from the south window".
    next_words = (
        "through|towards?|via|and|with|as|in|like|going|increasing|positive|east|west|point"
    )
    ends = rf"(?! (?!(?:{next_words}|(?:anti|counter)?.?clockwise|c?cw)\b)[a-z])"
    zeros = (
        rf"(?:\bfrom|relative to|(?:east|west)(?:wards?)? of) {_WORD}{ends}",
        rf"(?:origin|reference)(?: ?[:=]| is) {_WORD}{ends}",
        r"\b(north|south)[- ](?:based|referenced|through)",
        rf"^\W*az(?:imuth)?\W+(?:deg\W+)?{_WORD}\W*$",
    )
    for pattern in zeros:
        for zero in re.findall(pattern, said):
            yield 0.0, _BEARINGS[zero[0]]
    ways = r"(?:through|towards?|via|positive(?: to)?)[- ](?:the )?(east|west)"
    ways += r"|(east|west)(?:ward| of (?:true )?(?:north|south)| positive)"
    for way in re.findall(ways, said):
        yield 90.0, _BEARINGS["".join(way)[0]]


def _turn(said: str) -> int:
    if re.search(r"(counter|anti)[- ]?clockwise|\bccw\b", said):
        return -1
    return int(bool(re.search(r"clockwise|\bcw\b", said)))


def settled(chosen: Origin | None, stated: Origin | None, origin: str) -> tuple[Origin | None, str]:
    """The user's word beats the file's. Also gives what to tell the user, if anything."""
    if chosen and stated and chosen != stated:
        return chosen, f"{origin} says that azimuth counts {stated}, but is read {chosen}, as asked"
    if not chosen and stated and stated != NORTH:
        return stated, f"{origin} counts azimuth {stated}, and is read so"
    return chosen or stated, ""
