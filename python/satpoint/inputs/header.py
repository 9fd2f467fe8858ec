# SPDX-License-Identifier: GPL-3.0-or-later
"""Which column of a table is which, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from . import cells
from .cells import GAPS, SEPARATORS, SPACES
from .errors import InputError, plain
from .units import TEXT, Quantity, words

TITLE_LINES = 300
LONGEST_LINE, LONGEST_HEADING = 20_000, 100
# These make a line a title, though `horizon` may also head a column.
TITLE_WORDS = {"horizon", "mask", "profile", "track", "almanac", "table", "log", "data"}
RELATING = {"at", "for", "by", "per", "over", "against", "vs", "versus"}  # elevation by azimuth
PROSE_WORDS = {"and", "of", "the", "in", "to", "from", "is", "are", *RELATING}
_NO_VALUE = {"", "nan", "na", "n/a", "null", "none"}


@dataclass(frozen=True)
class Column:
    names: tuple[str, ...]  # the headings that it may have, best first, without their units
    quantity: Quantity = TEXT
    names_with_unit: tuple[str, ...] = ()  # mean something else without one of these units
    example: str = ""  # a heading to suggest, if not the first name
    unlike: str = ""  # a pattern: if most cells are like this, the heading means something else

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
        return found or self._run_together("".join(said), names)

    def _run_together(self, word: str, names: list[str]) -> tuple[int, str] | None:
        """As in `altkm`. Not with a short name: `ts` is a timestamp in any unit."""
        for rank, name in enumerate(names):
            unit = self.quantity.spellings.get(word[len(name) :])
            if unit and len(name) > 2 and word.startswith(name):
                return rank, unit
        return None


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
    doubt: str = ""  # about the order of the columns, where there is no header

    def heading(self, key: str) -> str:
        return self.headings[self.positions[key]] if key in self.positions else ""

    @property
    def unused(self) -> list[str]:
        used = self.positions.values()
        return [each for index, each in enumerate(self.headings) if each and index not in used]


def layout_of(
    line: int, text: str, separator: str, columns: Columns, required: Sequence[str]
) -> Layout:
    headings = cells.split_headings(text, separator)
    starts = tuple({n[0] for c in columns.values() for n in c.names + c.names_with_unit})
    likely = [
        (position, heading)
        for position, heading in enumerate(headings)
        if len(heading) <= LONGEST_HEADING and "".join(words(heading)).startswith(starts)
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
    remark = cells.comment(line := line[:LONGEST_LINE])
    texts = [line] if remark is None else [remark, remark.partition(":")[2].strip()]
    best, best_merit = None, (0, False, 0)
    for text in filter(None, texts):
        for separator in SEPARATORS:
            if separator not in text and separator != SPACES:
                continue
            layout = layout_of(index, text, separator, columns, required)
            if any(key not in layout.positions for key in required):
                continue
            width, row = cells.filled(layout.headings), cells.without_remark(below)
            fits = not below or width in widths(row, separator)
            if remark is not None or separator in (SPACES, GAPS):
                as_wide = fits or any(width in widths(row, each) for each in SEPARATORS)
                as_wide = as_wide or (remark is None and len(row.split()) > width)
                if _reads_as_prose(layout) or (layout.unused and not as_wide):
                    continue
            if (merit := (len(layout.positions), fits, -len(layout.unused))) > best_merit:
                best, best_merit = layout, merit
    return best


def _reads_as_prose(layout: Layout) -> bool:
    first, unused = layout.headings[0].casefold(), map(str.casefold, layout.unused)
    is_title = first in TITLE_WORDS and len(layout.headings) > 1
    return is_title or not PROSE_WORDS.isdisjoint(unused)


def widths(row: str, separator: str) -> range:
    found = cells.split(row, separator)
    return range(cells.filled(found), max(len(found), len(row.split()) * (separator == SPACES)) + 1)


def is_row(line: str) -> bool:
    """Most of its cells are numbers."""
    if cells.comment(line) is not None:
        return False
    parts = re.findall(r"[^\s,;|\"]+", cells.without_remark(line[:LONGEST_LINE]))
    return 2 * sum(map(cells.holds_data, parts)) > len(parts) or (
        bool(parts)
        and re.fullmatch(r"[-+]?[\d.]+", parts[0]) is not None
        and len(parts) > 1
        and cells.holds_data(parts[1])
    )


def find_header(text: str, columns: Columns, required: Sequence[str]) -> Layout | None:
    """The first line that names the `required` columns; or else a comment, above all rows."""
    head = list(islice(cells.content(text), TITLE_LINES))
    data = [n for n, (_, line) in enumerate(head) if is_row(line)]
    commented = None
    for n, (index, line) in enumerate(head):
        is_comment = cells.comment(line) is not None
        if n in data or (is_comment and data and n > data[0]):
            continue
        below = next((head[m][1] for m in data if m > n), "")
        if layout := header_in(index, line, below[:LONGEST_LINE], columns, required):
            if not is_comment and not (commented and data and n > data[0]):
                above = head[n - 1][1] if n else ""
                return _under_units(layout, above) or layout
            commented = layout if is_comment else commented
    return commented


def _under_units(layout: Layout, above: str) -> Layout | None:
    """If the line over the header is a comment that gives every column's unit."""
    remark = cells.comment(above)
    if remark and cells.filled(cells.split(remark, layout.separator)) == len(layout.headings) > 1:
        return with_units_row(layout, above)
    return None


def with_units_row(layout: Layout, line: str) -> Layout | None:
    """If the line, which follows the header, is a row of units."""
    remark = cells.comment(line)
    text = line if remark is None else remark
    said = text.split() if layout.separator == SPACES else cells.split(text, layout.separator)
    if cells.filled(said) > len(layout.headings):
        return None
    said += [""] * (len(layout.headings) - len(said))
    given = {key: said[at][:LONGEST_HEADING] for key, at in layout.positions.items()}
    quantities = {key: layout.columns[key].quantity for key in given}
    units = {k: q.unit_in(q.bare(given[k])) for k, q in quantities.items() if q is not TEXT}
    if any(cells.holds_data(each) for each in given.values()) or not units:
        return None
    if remark is not None and (None in units.values() or not any(units.values())):
        return None
    is_short = cells.filled(said) < cells.filled(layout.headings)
    is_void = {each.casefold() for each in given.values()} <= _NO_VALUE
    if is_void or (is_short and not any(units.values())):
        return None  # only a bad row
    if is_short and layout.separator in (SPACES, GAPS):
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
