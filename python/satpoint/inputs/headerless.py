# SPDX-License-Identifier: GPL-3.0-or-later
"""A table in which no header was found: its columns by position, or else what is wrong."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from . import cells
from .cells import GAPS, SEPARATORS, SPACES
from .errors import InputError, plain
from .header import (
    LONGEST_HEADING,
    LONGEST_LINE,
    PROSE_WORDS,
    RELATING,
    TITLE_LINES,
    TITLE_WORDS,
    Columns,
    Layout,
    is_row,
    layout_of,
    widths,
)
from .units import words

_IF_A_TITLE = "; if the line is a title, put # before it"
_LEGEND = re.compile(r"(?i)\W{0,9}(?:col(?:umn)?\.? ?|field ?)?(\d\d?) ?[-:.=)\] ] *([^\W\d].*)")


def bare_layout(text: str, columns: Columns, order: Sequence[str], least: int) -> Layout | None:
    """A table with no header: its first row has from `least` to all of the columns in `order`."""
    above: list[tuple[int, str]] = []
    for index, line in cells.content(text):
        if cells.comment(line) is not None or not re.match(r'[\s"]*[-+]?\.?\d', line):
            above.append((index, line[:LONGEST_LINE]))
            continue
        for separator in ("\t", ";", "|", SPACES, ",", GAPS):
            row = cells.split(cells.without_remark(line), separator)
            width = cells.filled(row)
            if least <= width <= len(order) and all(
                re.fullmatch(r"[-+]?\.?\d.*(?<!,)", cell) for cell in row[:width]
            ):
                positions = {key: position for position, key in enumerate(order[:width])}
                layout = Layout(
                    index - 1, separator, [""] * width, positions, columns, order[:least]
                )
                titles = above[-TITLE_LINES:]
                return _by_legend(titles, layout) or _under(titles, layout, line)
        return None  # a row that fits no layout must not pass for a title
    return None


def _by_legend(titles: list[tuple[int, str]], bare: Layout) -> Layout | None:
    """If the columns are numbered, one a line, as in `# column 2: longitude`."""
    entries = sorted((int(m[1]), at, m[2]) for at, line in titles if (m := _LEGEND.match(line)))
    if len(entries) != len(bare.positions):
        return None
    numbers, lines, names = zip(*entries, strict=True)
    text = "\t".join(" ".join(name.split()) for name in names)
    listed = layout_of(bare.line, text, "\t", bare.columns, bare.required)
    if all(key in listed.positions for key in bare.required):
        if any(b - a != 1 for a, b in pairwise(numbers)):
            raise InputError(f"line {min(lines)}: its columns' numbers skip or repeat")
        return replace(listed, separator=bare.separator)
    if _reorders(text, bare):
        raise InputError(not_understood(min(lines), text, bare.columns, bare.required))
    return None


def _under(titles: list[tuple[int, str]], bare: Layout, row: str) -> Layout:
    """Columns are never taken by position under a header, nor in silence under what may be one."""
    for index, line in titles:
        remark = cells.comment(line)
        text = line if remark is None else remark
        named, reordered = list(_named_in(text, bare.columns)), _reorders(text, bare)
        if remark is None:
            doubtful = reordered or _is_shaped_as_a_row(index, line, bare, bool(named))
            is_header = doubtful and (bool(named) or not _is_a_phrase(line, row))
        else:
            doubtful = reordered or (index == bare.line and _has_a_word_for_each(remark, bare, row))
            is_header = _lists_columns(remark, bare, bool(named)) or (
                reordered and not _is_prose(remark, set(named), bare)
            )
        if is_header:
            raise InputError(not_understood(index, line, bare.columns, bare.required))
        if doubtful:
            order = ", ".join(bare.positions)
            doubt = f"line {index}: '{plain(line)}' is taken as a title, and the columns as {order}"
            bare = replace(bare, doubt=doubt)
    return bare


def _reorders(text: str, bare: Layout) -> bool:
    named, order = dict.fromkeys(_named_in(text, bare.columns)), list(bare.positions)
    places = [order.index(key) for key in named if key in bare.required]
    return any(a > b for a, b in pairwise(places)) and RELATING.isdisjoint(words(text))


def _is_shaped_as_a_row(index: int, line: str, bare: Layout, names_one: bool) -> bool:
    said, width = cells.split_headings(line, bare.separator), len(bare.positions)
    if bare.separator != SPACES:
        return cells.filled(said) >= width and not said[0].endswith(":")
    # Between spaces, any title of as many words is as wide as a row.
    if (not names_one and TITLE_WORDS.intersection(words(line))) or re.search("[:=]", line):
        return False
    if names_one:
        return any(cells.filled(cells.split_headings(line, each)) == width for each in "\t;, ")
    return len(said) == width and (index == bare.line or cells.holds_data(line))


def _has_a_word_for_each(remark: str, bare: Layout, row: str) -> bool:
    """`t x y z`. Two words are too often a title, and two columns' values show a swap."""
    said = cells.split_headings(remark, SPACES)
    is_prose = _is_prose(remark, set(), bare) or _is_a_phrase(remark, row)
    return len(said) == len(bare.positions) > 2 and not is_prose


def _is_prose(remark: str, named: set[str], bare: Layout) -> bool:
    """A list of all the columns is not, unless they are two, whose values show a swap."""
    said = words(remark)
    if len(named) >= len(bare.required) > 2:
        return False
    return len(said) > 3 * len(bare.positions) or not (PROSE_WORDS | TITLE_WORDS).isdisjoint(said)


def _is_a_phrase(line: str, row: str) -> bool:
    """`Roof antenna`, or `Munich, Germany` above `0,5`. Headings are written alike, and as rows."""
    if not re.fullmatch(r"[^\W\d_][^_()\[\]#;|\t]+", line):
        return False
    if "," in line:
        return ", " in line and ", " not in row
    first, *others = line.split()
    return first[0].isupper() and all(each.islower() for each in others)


def _lists_columns(remark: str, bare: Layout, names_one: bool) -> bool:
    """Whether a comment has one term for each column, written as only a header is."""
    said = list(filter(None, cells.split_headings(remark, bare.separator)))
    terse = all(
        len(cells.split_headings(each, SPACES)) == 1 and not looks_like_a_header(each, bare.columns)
        for each in said
    )
    if not (terse and 1 < len(said) == len(bare.positions)):
        return False
    if bare.separator == SPACES:
        return names_one and bool(re.search(r"[_(\[]", remark))
    return names_one or not (" " in remark or cells.holds_data(remark))


def _named_in(text: str, columns: Columns) -> Iterator[str]:
    for word in words(text[:400]):
        if word not in TITLE_WORDS and len(word) > 1:
            yield from islice((key for key, each in columns.items() if word in each.names), 1)


def nearest_header(text: str, columns: Columns, required: Sequence[str]) -> tuple[int, str] | None:
    """The line just above the rows that names most of the columns, for a complaint."""
    above: list[tuple[int, str]] = []
    for index, line in islice(cells.content(text), TITLE_LINES):
        if is_row(line):
            near = (each for each in above[-3:] if _is_as_wide(each[1], line))
            counted = [(len(set(_named_in(each[1], columns))), each) for each in near]
            count, nearest = max(counted, default=(0, None))
            return nearest if count else None
        above.append((index, line))
    return None


def _is_as_wide(line: str, row: str) -> bool:
    text = (cells.comment(line) or line)[:LONGEST_LINE]
    ways = ((cells.filled(cells.split_headings(text, each)), each) for each in SEPARATORS)
    return any(width > 1 and width in widths(row, each) for width, each in ways)


def looks_like_a_header(line: str, columns: Columns) -> bool:
    return len(set(_named_in(line, columns))) > 1


def wanted(columns: Columns, required: Sequence[str]) -> str:
    *others, last = (columns[key].example or columns[key].names[0] for key in required)
    return f"{', '.join(others)} and {last}" if others else last


def not_understood(index: int, line: str, columns: Columns, required: Sequence[str]) -> str:
    text = (cells.comment(line) or line)[:LONGEST_LINE]
    if cells.holds_data(text) and not any(_named_in(text, columns)):
        return f"line {index}: '{plain(line)}' is not a row of numbers{_IF_A_TITLE}"
    marks = [each for each in SEPARATORS if each in text.strip()] or [SPACES]
    layouts = [layout_of(index, text, each, columns, required) for each in marks]
    best = max(layouts, key=lambda each: len(each.positions))
    missing = [key for key in required if key not in best.positions]
    for key in missing:
        for heading in best.unused:
            one_name = len(words(re.split(r"[(\[]", heading[:LONGEST_HEADING])[0])) == 1
            if one_name and columns[key].match(heading[:LONGEST_HEADING]):
                units = ", ".join(columns[key].quantity.sizes)
                return f"line {index}: '{plain(heading)}' is in none of these units: {units}"
    cause = f"line {index}: its header needs the columns {wanted(columns, required)}"
    if best.unused:
        cause += f"; these are not known: {plain(', '.join(best.unused), 160)}"
    return cause + _IF_A_TITLE * (not best.positions)
