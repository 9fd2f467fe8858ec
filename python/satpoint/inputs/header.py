# SPDX-License-Identifier: GPL-3.0-or-later
"""Which column of a table is which, and in what unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from . import cells
from .cells import GAPS, SEPARATORS, SPACES
from .errors import InputError, plain
from .units import TEXT, Quantity, words

_TITLE_LINES = 300
_IF_A_TITLE = "; if the line is a title, put # before it"
_LONGEST_LINE, _LONGEST_HEADING = 20_000, 100
# These make a line a title, though `horizon` may also head a column.
_TITLE_WORDS = {"horizon", "mask", "profile", "track", "almanac", "table", "log", "data"}
_RELATING = {"at", "for", "by", "per", "over", "against", "vs", "versus"}  # elevation by azimuth
_PROSE_WORDS = {"and", "of", "the", "in", "to", "from", "is", "are", *_RELATING}


@dataclass(frozen=True)
class Column:
    names: tuple[str, ...]  # the headings that it may have, best first, without their units
    quantity: Quantity = TEXT
    names_with_unit: tuple[str, ...] = ()  # mean something else without one of these units
    example: str = ""  # a heading to suggest, if not the first name

    def match(self, heading: str) -> tuple[int, str | None] | None:
        """The rank of its name, and its unit: blank if it has none, None if that is unknown."""
        said, found = self.quantity.bare(heading), None
        names = [name.replace("_", "") for name in self.names + self.names_with_unit]
        for count in range(min(len(said), 4), 0, -1):
            if (name := "".join(said[:count])) not in names:
                continue
            rank, unit = names.index(name), self.quantity.unit_in(said[count:])
            if unit == "":  # the name may be a unit itself, as `millis` is
                unit = self.quantity.spellings.get(said[count - 1], "")
            if unit or (unit == "" and rank < len(self.names)):
                return rank, unit
            found = rank, None
        return found


Columns = Mapping[str, Column]  # by our name for each


@dataclass(frozen=True)
class Layout:
    line: int  # rows follow it
    separator: str
    headings: list[str]  # as written; blank where there is no header
    positions: dict[str, int]
    columns: Columns
    required: Sequence[str]
    units: dict[str, str] = field(default_factory=dict)  # of the columns that give one

    def heading(self, key: str) -> str:
        return self.headings[self.positions[key]] if key in self.positions else ""

    @property
    def unused(self) -> list[str]:
        used = self.positions.values()
        return [each for index, each in enumerate(self.headings) if each and index not in used]


def _layout(
    line: int, text: str, separator: str, columns: Columns, required: Sequence[str]
) -> Layout:
    headings = cells.split_headings(text, separator)
    starts = tuple({n[0] for c in columns.values() for n in c.names + c.names_with_unit})
    likely = [
        (position, heading)
        for position, heading in enumerate(headings)
        if len(heading) <= _LONGEST_HEADING and "".join(words(heading)).startswith(starts)
    ]
    positions: dict[str, int] = {}
    units = {}
    for key, column in columns.items():
        matches = [
            (found[0], not found[1], position, found[1])
            for position, heading in likely
            if (found := column.match(heading))
            and found[1] is not None
            and position not in positions.values()
        ]
        if matches:
            *_, positions[key], unit = min(matches)
            units.update({key: unit} if unit else {})
    return Layout(line, separator, headings, positions, columns, required, units)


def header_in(
    index: int, line: str, below: str, columns: Columns, required: Sequence[str]
) -> Layout | None:
    """Prose may hold the same words, so a comment or a spaced line must fit the row `below`."""
    remark = cells.comment(line := line[:_LONGEST_LINE])
    texts = [line] if remark is None else [remark, remark.partition(":")[2].strip()]
    best, best_merit = None, (0, False)
    for text in filter(None, texts):
        for separator in SEPARATORS:
            if separator not in text and separator != SPACES:
                continue
            layout = _layout(index, text, separator, columns, required)
            if any(key not in layout.positions for key in required):
                continue
            width, row = cells.filled(layout.headings), cells.without_remark(below)
            fits = not below or width in _widths(row, separator)
            if remark is not None or separator in (SPACES, GAPS):
                as_wide = fits or any(width in _widths(row, each) for each in SEPARATORS)
                as_wide = as_wide or (remark is None and len(row.split()) > width)
                if _reads_as_prose(layout) or (layout.unused and not as_wide):
                    continue
            if (merit := (len(layout.positions), fits)) > best_merit:
                best, best_merit = layout, merit
    return best


def _reads_as_prose(layout: Layout) -> bool:
    first, unused = layout.headings[0].casefold(), map(str.casefold, layout.unused)
    is_title = first in _TITLE_WORDS and len(layout.headings) > 1
    return is_title or not _PROSE_WORDS.isdisjoint(unused)


def _widths(row: str, separator: str) -> range:
    found = cells.split(row, separator)
    return range(cells.filled(found), max(len(found), len(row.split()) * (separator == SPACES)) + 1)


def _is_row(line: str) -> bool:
    """Most of its cells are numbers."""
    if cells.comment(line) is not None:
        return False
    parts = re.findall(r"[^\s,;|\"]+", cells.without_remark(line[:_LONGEST_LINE]))
    return 2 * sum(map(cells.holds_data, parts)) > len(parts) or (
        bool(parts)
        and re.fullmatch(r"[-+]?[\d.]+", parts[0]) is not None
        and len(parts) > 1
        and cells.holds_data(parts[1])
    )


def find_header(text: str, columns: Columns, required: Sequence[str]) -> Layout | None:
    """The first line that names the `required` columns; or else a comment, above all rows."""
    head = list(islice(cells.content(text), _TITLE_LINES))
    data = [n for n, (_, line) in enumerate(head) if _is_row(line)]
    commented = None
    for n, (index, line) in enumerate(head):
        is_comment = cells.comment(line) is not None
        if n in data or (is_comment and data and n > data[0]):
            continue
        below = next((head[m][1] for m in data if m > n), "")
        if layout := header_in(index, line, below[:_LONGEST_LINE], columns, required):
            if not is_comment and not (commented and data and n > data[0]):
                return layout
            commented = layout if is_comment else commented
    return commented


def with_units_row(layout: Layout, line: str) -> Layout | None:
    """If the line, which follows the header, is a row of units."""
    remark = cells.comment(line)
    text = line if remark is None else remark
    said = text.split() if layout.separator == SPACES else cells.split(text, layout.separator)
    if cells.filled(said) > len(layout.headings):
        return None
    said += [""] * (len(layout.headings) - len(said))
    given = {key: said[at][:_LONGEST_HEADING] for key, at in layout.positions.items()}
    quantities = {key: layout.columns[key].quantity for key in given}
    units = {k: q.unit_in(q.bare(given[k])) for k, q in quantities.items() if q is not TEXT}
    if any(cells.holds_data(each) for each in given.values()) or not units:
        return None
    if remark is not None and (None in units.values() or not any(units.values())):
        return None
    if layout.separator in (SPACES, GAPS) and cells.filled(said) < cells.filled(layout.headings):
        raise InputError("its units do not line up with the columns: give one for each")
    for key, unit in units.items():
        heading, named = plain(layout.heading(key)), layout.units.get(key)
        if unit is None:
            raise InputError(f"'{plain(given[key])}' is neither a value nor a unit of {heading}")
        if unit and named not in (None, unit):
            raise InputError(f"it gives {heading} in {unit}, but the header has it in {named}")
    headings = [f"{a} ({b})" if a and b else a for a, b in zip(layout.headings, said, strict=False)]
    known = {key: unit for key, unit in units.items() if unit}
    return replace(layout, headings=headings, units={**layout.units, **known})


def bare_layout(text: str, columns: Columns, order: Sequence[str], least: int) -> Layout | None:
    """A table with no header: its first row has from `least` to all of the columns in `order`."""
    above: list[tuple[int, str]] = []
    for index, line in cells.content(text):
        if cells.comment(line) is not None or not re.match(r'[\s"]*[-+]?\.?\d', line):
            above.append((index, line[:_LONGEST_LINE]))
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
                for number, title in above[-_TITLE_LINES:]:
                    _refuse_a_header(number, title, layout)
                return layout
        return None  # a row that fits no layout must not pass for a title
    return None


def _refuse_a_header(index: int, line: str, bare: Layout) -> None:
    """Columns are never taken by position under a line that may name or hold them."""
    remark, order = cells.comment(line), list(bare.positions)
    text = line if remark is None else remark
    named = list(_named_in(text, bare.columns))
    places = [order.index(key) for key in dict.fromkeys(named) if key in bare.required]
    reordered = any(a > b for a, b in pairwise(places)) and not _RELATING & set(words(text))
    said = cells.split_headings(text, bare.separator)
    same_width = cells.filled(said) == len(order)
    if remark is not None:
        terse = all(len(cells.split_headings(each, SPACES)) == 1 for each in said if each)
        marked = bare.separator != SPACES or bool(re.search(r"[_(\[]", text))
        listed = same_width and len(order) > 1 and terse and marked
        as_saved = bare.separator != SPACES and " " not in text and not cells.holds_data(text)
        doubtful = (listed and (bool(named) or as_saved)) or (
            reordered and len(words(text)) <= 3 * len(order)
        )
    elif bare.separator != SPACES:
        doubtful = reordered or (cells.filled(said) >= len(order) and not said[0].endswith(":"))
    else:
        titled = (not named and _TITLE_WORDS & set(words(text))) or re.search("[:=]", text)
        close = index == bare.line or bool(named) or cells.holds_data(text)
        marked = any(cells.filled(cells.split(text, each)) == len(order) for each in "\t;,")
        doubtful = reordered or ((same_width or (marked and bool(named))) and close and not titled)
    if doubtful:
        raise InputError(not_understood(index, line, bare.columns, bare.required))


def _named_in(text: str, columns: Columns) -> Iterator[str]:
    for word in words(text[:400]):
        if word not in _TITLE_WORDS and len(word) > 1:
            yield from islice((key for key, each in columns.items() if word in each.names), 1)


def nearest_header(text: str, columns: Columns, required: Sequence[str]) -> tuple[int, str] | None:
    """The line just above the rows that names most of the columns, for a complaint."""
    above: list[tuple[int, str]] = []
    for index, line in islice(cells.content(text), _TITLE_LINES):
        if _is_row(line):
            near = (each for each in above[-3:] if _is_as_wide(each[1], line))
            counted = [(len(set(_named_in(each[1], columns))), each) for each in near]
            count, nearest = max(counted, default=(0, None))
            return nearest if count else None
        above.append((index, line))
    return None


def _is_as_wide(line: str, row: str) -> bool:
    text = (cells.comment(line) or line)[:_LONGEST_LINE]
    widths = ((cells.filled(cells.split_headings(text, each)), each) for each in SEPARATORS)
    return any(width > 1 and width in _widths(row, each) for width, each in widths)


def looks_like_a_header(line: str, columns: Columns) -> bool:
    return len(set(_named_in(line, columns))) > 1


def wanted(columns: Columns, required: Sequence[str]) -> str:
    *others, last = (columns[key].example or columns[key].names[0] for key in required)
    return f"{', '.join(others)} and {last}" if others else last


def not_understood(index: int, line: str, columns: Columns, required: Sequence[str]) -> str:
    text = (cells.comment(line) or line)[:_LONGEST_LINE]
    if cells.holds_data(text) and not any(_named_in(text, columns)):
        return f"line {index}: '{plain(line)}' is not a row of numbers{_IF_A_TITLE}"
    marks = [each for each in SEPARATORS if each in text.strip()] or [SPACES]
    layouts = [_layout(index, text, each, columns, required) for each in marks]
    best = max(layouts, key=lambda each: len(each.positions))
    missing = [key for key in required if key not in best.positions]
    for key in missing:
        for heading in best.unused:
            one_name = len(words(re.split(r"[(\[]", heading[:_LONGEST_HEADING])[0])) == 1
            if one_name and columns[key].match(heading[:_LONGEST_HEADING]):
                units = ", ".join(columns[key].quantity.sizes)
                return f"line {index}: '{plain(heading)}' is in none of these units: {units}"
    cause = f"line {index}: its header needs the columns {wanted(columns, required)}"
    if best.unused:
        cause += f"; these are not known: {plain(', '.join(best.unused), 160)}"
    return cause + _IF_A_TITLE * (not best.positions)
