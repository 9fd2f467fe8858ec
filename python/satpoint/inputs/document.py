# SPDX-License-Identifier: GPL-3.0-or-later
"""Versioned TOML documents: the station file and the pointing model."""

import re
import sys
from collections.abc import Collection
from typing import Any

from .errors import InputError, plain, suggestion

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_MOST_KEY_PARTS, _LONGEST_WORD = 16, 400
_STRING_OR_COMMENT = (
    r'(?s)""".*?(?:(?<!\\)(?:\\\\)*"{3,5}|\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"?'
    r"|'[^'\n]*'?|#[^\n]*"
)


def _refuse_excess(text: str, origin: str) -> None:
    """tomllib is quadratic in the parts of a key, and Python in the digits of a number."""
    bare = re.sub(_STRING_OR_COMMENT, lambda found: "\n" * found[0].count("\n"), text)
    for pattern, excess in (
        (rf"(?:\.[^.\n=,]*){{{_MOST_KEY_PARTS}}}", "a key is nested too deeply"),
        (rf"\b\w{{{_LONGEST_WORD}}}", "a key or a number is too long"),
    ):
        if found := re.search(pattern, bare):
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(f"{origin}, line {line}: {excess}")


def parse_toml(text: str, origin: str, newest_version: int) -> dict[str, Any]:
    """The document's top table, with keys in lower case and its version checked."""
    _refuse_excess(text, origin)
    try:
        document = tomllib.loads(text)
    except (RecursionError, MemoryError):
        raise InputError(f"{origin} is nested too deeply") from None
    except ValueError as error:
        hint = ""
        if where := re.search(r"\(at line (\d+), column \d+\)$", str(error)):
            line = text.split("\n")[int(where[1]) - 1]
            hint = f": {plain(line)}"
            if re.search(r"=\s*[-+]?\d+,\d", line):
                hint += " (write a decimal point, or put the value in quotes)"
        raise InputError(f"{origin} is not valid TOML: {plain(error, 200)}{hint}") from None
    table = _folded(document, origin)
    if "version" not in table:
        raise InputError(f"{origin} needs the line 'version = {newest_version}' at its top")
    version = plain(table.pop("version"))
    if not re.fullmatch(r"[1-9]\d*(\.0)?", version):
        raise InputError(f"{origin}: version '{version}' should be a whole number from 1")
    if float(version) > newest_version:
        raise InputError(
            f"{origin} has format version {version}, and this release reads up to "
            f"{newest_version}: upgrade gr-satpoint"
        )
    return table


def _folded(table: dict[str, Any], where: str) -> dict[str, Any]:
    folded = {key.casefold().replace("-", "_"): value for key, value in table.items()}
    if len(folded) < len(table):
        raise InputError(f"{where} has the same key twice, in two spellings")
    return folded


def checked_keys(table: Any, known: Collection[str], where: str) -> dict[str, Any]:
    """The table with keys in lower case. An unknown key is an error that suggests a known one."""
    if not isinstance(table, dict):
        raise InputError(f"{where} should be a table of keys, not '{plain(table)}'")
    folded = _folded(table, where)
    for key in folded:
        if key not in known:
            hint = suggestion(key[:80], known) or f"; the keys are {', '.join(known)}"
            raise InputError(f"{where}: unknown key '{plain(key)}'{hint}")
    return folded
