# SPDX-License-Identifier: GPL-3.0-or-later
"""Results on stdout, as a table for people or JSON for programs; progress on stderr."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from ..inputs.figures import figure
from ..inputs.times import utc_text

Columns = Mapping[str, tuple[str, str]]  # a key's heading, and its format or 'utc'

_TIME_WIDTH = 19
_BAR_WIDTH = 30
_BLOCK_LINES = 200


def _cell(value: Any, form: str) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if form == "utc":
        return utc_text(value)
    return figure(value, form) if form.endswith("f") else format(value, form)


class Table:
    """It has the columns that its first row has. The format 's' is for a last, wide column."""

    def __init__(
        self, columns: Columns, as_json: bool, show: Callable[[str], None] = print
    ) -> None:
        self._columns, self._as_json, self._show = columns, as_json, show
        self._shown: dict[str, tuple[str, int]] = {}

    def add(self, row: Mapping[str, Any]) -> None:
        if self._as_json:
            self._show(json.dumps(row))
            return
        if not self._shown:
            self._shown = {
                key: (form, {"utc": _TIME_WIDTH, "s": 0}.get(form, max(len(heading), 8)))
                for key, (heading, form) in self._columns.items()
                if key in row
            }
            self._show("  ".join(self._columns[k][0].rjust(w) for k, (_, w) in self._shown.items()))
        self._show("  ".join(_cell(row.get(k), f).rjust(w) for k, (f, w) in self._shown.items()))


def print_rows(rows: Iterable[Mapping[str, Any]], columns: Columns, as_json: bool) -> None:
    def lines() -> Iterator[str]:
        shown: list[str] = []
        table = Table(columns, as_json, shown.append)
        for row in rows:
            table.add(row)
            yield from shown
            shown.clear()

    print_lines(lines())


def print_lines(lines: Iterable[str]) -> None:
    """In blocks, since stdout may be unbuffered."""
    block: list[str] = []
    try:
        for line in lines:
            block.append(f"{line}\n")
            if len(block) >= _BLOCK_LINES:
                sys.stdout.write("".join(block))
                block.clear()
    finally:
        sys.stdout.write("".join(block))


class Progress:
    """A bar on a terminal, or a few plain lines elsewhere. Quick work shows nothing."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._on_terminal = sys.stderr.isatty()
        self._due = time.monotonic() + 1.0
        self._shown = False

    def show(self, share: float, note: str = "") -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + (0.1 if self._on_terminal else 2.0)
        self._shown = True
        filled = round(min(max(share, 0.0), 1.0) * _BAR_WIDTH)
        line = f"{self._label} [{'#' * filled:<{_BAR_WIDTH}}] {filled / _BAR_WIDTH:4.0%} {note}"
        sys.stderr.write(f"\r{line}\x1b[K" if self._on_terminal else f"{line.rstrip()}\n")
        sys.stderr.flush()

    def finish(self) -> None:
        if self._shown and self._on_terminal:
            sys.stderr.write("\r\x1b[K")
