# SPDX-License-Identifier: GPL-3.0-or-later
"""Gpredict's files: `KEY=value` lines under `[group]` lines."""

from collections.abc import Iterator


def groups(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each name, with its keys in lower case.

    Not by configparser: two groups may have one name, and it is quadratic in blanks and bad lines.
    """
    name, keys = None, dict[str, str]()
    for line in map(str.strip, text.split("\n")):
        key, _, value = (part.strip() for part in line.partition("="))
        if line.startswith("[") and line.endswith("]"):
            if name is not None:
                yield name, keys
            name, keys = line[1:-1], {}
        elif value and not line.startswith(("#", ";")):
            keys[key.casefold()] = value
    if name is not None:
        yield name, keys
