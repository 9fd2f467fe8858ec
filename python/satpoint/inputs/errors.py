# SPDX-License-Identifier: GPL-3.0-or-later
"""The one error that bad input raises, and the log that carries warnings."""

import difflib
import logging
from collections.abc import Iterable

log = logging.getLogger("satpoint")


def log_to_stderr() -> logging.Handler:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("satpoint: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    return handler


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show as it is."""


def plain(text: object, longest: int = 80) -> str:
    """Outside text on one line, without control characters that a terminal would obey."""
    shown = str(text)[: 4 * longest]
    if not shown.isprintable():
        shown = "".join(c if c.isprintable() else " " for c in shown)
    shown = " ".join(shown.split())
    return shown if len(shown) <= longest else shown[: longest - 3] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """'; did you mean ...?' with the nearest known words, or nothing."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=3, cutoff=0.55)
    return f"; did you mean {' or '.join(by_folded[n] for n in nearest)}?" if nearest else ""


def choose(word: str, choices: Iterable[str], what: str) -> str:
    """The choice that `word` names, in any letter case."""
    names = list(choices)
    for name in names:
        if name.casefold() == str(word).strip().casefold():
            return name
    raise InputError(f"{what} '{plain(word)}' is not one of: {', '.join(names)}")
