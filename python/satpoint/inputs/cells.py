# SPDX-License-Identifier: GPL-3.0-or-later
"""The lines of a table: which are comments, which hold data, and their cells."""

import csv
import re
from collections.abc import Iterator

SPACES, GAPS = " ", "  "  # any run of blanks; two or more, where a cell may hold one
SEPARATORS = ("\t", ";", ",", "|", SPACES, GAPS)

# What a spreadsheet writes for a broken formula, in any language, or for too narrow a column.
_BROKEN = (
    r"#(?:(?i:REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|ERROR!|N/[ABD]|NV)(?!\w)"
    r"|[\u00a1\u00bf]?[^\Wa-z_][^\sa-z,;!?]{1,14}[!?](?=\"?(?:[,;|\t]|$| +[-+]?[\d.,]+(?: |$)))"
    r"|#{2,30}(?=\"?[,;|\t] ?[-+]?\d))"
)
_BROKEN_CELL = re.compile(_BROKEN)
_MARK = re.compile(r'[ \t"]*(#+|//|%|!|;(?= ?[^\W\d][^;]*$))')
_DATA = re.compile(r"(?:^|[\s,;|\"])[-+]?\.?\d")
_BRACKETS = re.compile(r"[(\[][^()\[\]]{0,80}[)\]]")
_HEADING = re.compile(rf"(?:[^\s(\[]| ?{_BRACKETS.pattern})+")
_CLOCK = re.compile(r"\d\d?:\d\d[\d:.,]*(?:Z|[-+][\d:]+)?|[AP]M|UTC(?:[-+][\d:]+)?", re.I)


def content(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not empty, rules or Markdown's fences, with their numbers."""
    for index, found in enumerate(re.finditer(r"(?m)^.*", text), 1):
        if found[0].strip(' \t,;|"-=') and not found[0].startswith("```"):
            yield index, found[0]


def comment(line: str) -> str | None:
    """Its text, if the line is one."""
    mark = _MARK.match(line)
    if not mark or _BROKEN_CELL.match(line, mark.start(1)):
        return None
    return line[mark.end() :].strip()


def without_remark(line: str) -> str:
    if "#" not in line and "//" not in line:
        return line
    for mark in re.finditer(r"(?<=[\s\d])(#|//)", line):
        if not _BROKEN_CELL.match(line, mark.start()):
            return line[: mark.start()].rstrip(" ")
    return line


def holds_data(line: str) -> bool:
    """Whether a cell is a number or a date, or was one before its formula broke."""
    if "(" in line or "[" in line:
        line = _BRACKETS.sub("", line)
    return bool(_DATA.search(line) or _BROKEN_CELL.search(line))


def split(line: str, separator: str) -> list[str]:
    if separator == GAPS:
        return re.split(r"\s{2,}|\t", line.strip())
    if separator == SPACES:
        return _joined([word.strip('"') for word in line.split()])
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def split_headings(line: str, separator: str) -> list[str]:
    if separator != SPACES:
        return split(line, separator)
    return [each.strip(' "') for each in _HEADING.findall(line)]


def filled(cells: list[str]) -> int:
    """The width without the empty cells that a spreadsheet pads a row with."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _joined(words: list[str]) -> list[str]:
    """A date, its time of day and its PM are one cell."""
    cells: list[str] = []
    for word in words:
        if cells and _CLOCK.fullmatch(word) and re.fullmatch(r"\d+[-/.]\w+[-/.].{1,30}", cells[-1]):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells
