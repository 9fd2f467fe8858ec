# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables with named columns, as spreadsheets and people save them."""

import csv
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .errors import InputError

T = TypeVar("T")
Columns = Mapping[str, Sequence[str]]  # our name for a column, and the headings it may have

_SEPARATORS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 100


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    fault: str = ""  # why the cells cannot be trusted


def heading_key(heading: str) -> str:
    """`Azimuth (deg)` as `azimuth`. Other units stay, so that metres are never read as km."""
    key = "_".join(re.findall(r"[^\W_]+", heading.casefold()))
    return re.sub(r"(?<=.)_(deg|degrees|utc)$", "", key)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def _content(text: str) -> Iterator[tuple[int, str]]:
    for index, line in enumerate(text.split("\n"), 1):
        if line.strip(' \t,;|"-'):
            yield index, line


@dataclass(frozen=True)
class Layout:
    line: int  # the header's; rows follow it
    separator: str
    headings: list[str]
    positions: dict[str, int]


def find_header(text: str, columns: Columns, required: Sequence[str]) -> Layout | None:
    for (index, line), _ in zip(_content(text[:200_000]), range(_TITLE_LINES), strict=False):
        layouts = []
        for separator in _SEPARATORS:
            keys = [heading_key(cell) for cell in _split(line[:5000].lstrip("#"), separator)]
            positions = {}
            for name, aliases in columns.items():
                if found := [keys.index(alias) for alias in aliases if alias in keys]:
                    positions[name] = found[0]
            if all(name in positions for name in required):
                layouts.append(Layout(index, separator, keys, positions))
        if layouts:
            return max(layouts, key=lambda layout: len(layout.positions))
    return None


def _bare_layout(text: str, order: Sequence[str]) -> Layout | None:
    """A table with no header: its first row has the right width, and digits in every cell."""
    for index, line in _content(text):
        for separator in ("\t", ";", " ", ","):
            cells = _split(line, separator)
            if len(cells) == len(order) and all(
                re.fullmatch(r"[-+.]?\d.*(?<!,)", c) for c in cells
            ):
                return Layout(
                    index - 1, separator, list(order), {n: i for i, n in enumerate(order)}
                )
        if re.match(r"\s*[-+]?\d", line):
            break  # a row that fits no layout must not pass for a title
    return None


def rows(text: str, layout: Layout) -> Iterator[Row]:
    width = max(i for i, heading in enumerate(layout.headings) if heading) + 1
    for index, line in _content(text):
        if index <= layout.line or line.lstrip(' "').startswith("#"):
            continue
        cells = _split(line, layout.separator)
        fault = ""
        if len(cells) < width or any(cells[len(layout.headings) :]):
            fault = f"it has {len(cells)} columns where {width} are expected"
            if layout.separator == "," and len(cells) > width:
                fault += " (with decimal commas, separate the columns by ';')"
        named = {name: cells[i] for name, i in layout.positions.items() if i < len(cells)}
        if not any(c.isdigit() for c in line) and list(map(heading_key, cells)) == layout.headings:
            continue  # the header again, from files joined end to end
        yield Row(index, named, fault)


def read_table(
    text: str,
    origin: str,
    columns: Columns,
    convert: Callable[[dict[str, str]], T],
    header_optional: bool = False,
) -> list[T]:
    """Every row through `convert`. A bad row is an error that names its line."""
    layout = find_header(text, columns, list(columns))
    if layout is None and header_optional:
        layout = _bare_layout(text, list(columns))
    if layout is None:
        wanted = ", ".join(aliases[0] for aliases in columns.values())
        raise InputError(f"{origin} has no table with the columns {wanted}")
    converted = []
    for row in rows(text, layout):
        try:
            if row.fault:
                raise InputError(row.fault)
            converted.append(convert(row.cells))
        except InputError as error:
            raise InputError(f"{origin}, line {row.line}: {error}") from None
    if not converted:
        raise InputError(f"{origin} has a header but no rows")
    return converted
