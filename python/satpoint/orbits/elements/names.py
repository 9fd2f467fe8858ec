# SPDX-License-Identifier: GPL-3.0-or-later
"""How the names of satellites are compared."""

import re

# What catalogues call an object until its owner has claimed it.
_PROVISIONAL = r"|(object|obj|tba|unknown|unidentified|analyst)\b.*|(\d\d)?\d\d-?\d{3}[a-z]{1,3}"


def words(name: str) -> tuple[str, ...]:
    """`AO-07` and `ao 7` have the same words."""
    return tuple(w.lstrip("0") or "0" for w in re.findall(r"\d+|[^\W\d_]+", name.casefold()))


def aliases(name: str) -> list[str]:
    """`OSCAR 7 (AO-7)` answers to both halves."""
    return [part.strip() for part in re.split(r"[()\[\]&]", name) if part.strip()]


def answers_to(name: str, wanted: tuple[str, ...]) -> bool:
    return wanted in map(words, [name, *aliases(name)])


def are_alike(one: str, other: str) -> bool:
    """Whether one is a spelling of the other, or of half of it."""
    return answers_to(one, words(other)) or answers_to(other, words(one))


def is_provisional(name: str) -> bool:
    """Blank, or such as `OBJECT J`, `TBA - TO BE ASSIGNED` or `2019-084J`."""
    return bool(re.fullmatch(_PROVISIONAL, name, re.I))
