# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables as spreadsheets and people save them. A header is believed, or the table is refused."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import TypeVar

from . import cells, header, headerless
from .errors import InputError, log, plain
from .header import Columns, Layout
from .units import FREQUENCY, LENGTH, TEXT, TIME, words
from .values import Typed, number, refuse_dotted_thousands

T = TypeVar("T")

_WITH_UNIT = re.compile(r"([-+]?[\d.,' ]{1,40}?) ?([A-Za-z]{1,12})")

_ANY_CELL = re.compile(r"[^\s,;]+")
_MARKED_NAME = re.compile(r'[ \t"]*(?:[!%]\S|#\d)')  # !Kung, %B, #2 dish


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    layout: Layout  # files that were joined end to end may have several
    fault: str = ""  # why the cells cannot be trusted


def rows(text: str, layout: Layout, any_separator: bool = False) -> Iterator[Row]:
    under_header, start = any(layout.headings), layout.line
    width = cells.filled(layout.headings) or len(layout.headings)
    for index, line in cells.content(text):
        if index <= start:
            continue
        is_comment = cells.comment(line) is not None
        if is_comment or under_header or not cells.holds_data(line):
            try:
                changed = _changed(layout, index, line, is_comment, under_header)
            except InputError as error:
                raise InputError(f"line {index}: {error}") from None
            if changed:
                layout, width = changed, cells.filled(changed.headings)
                under_header = changed.line == index
            if changed or is_comment:
                continue
        under_header = False
        found, fault = _cells(line, layout, width, any_separator), ""
        if len(found) < width or any(found[len(layout.headings) :]):
            fault = f"it has {len(found)} columns where {width} are expected"
            if layout.separator == "," and len(found) > width:
                fault += " (with decimal commas, separate the columns by ';')"
        named = {key: found[at] for key, at in layout.positions.items() if at < len(found)}
        yield Row(index, named, layout, fault)


def _changed(
    layout: Layout, index: int, line: str, is_comment: bool, under_header: bool
) -> Layout | None:
    """By a line that is another header, or a row of units."""
    if cells.holds_data(line) and not under_header:
        return None
    if other := header.header_in(index, line, "", layout.columns, layout.required):
        if not is_comment or (
            other.positions.keys() == layout.positions.keys() and not other.unused
        ):
            return other
    elif not (is_comment or cells.holds_data(line)) and headerless.looks_like_a_header(
        line, layout.columns
    ):
        raise InputError(f"'{plain(line)}' is another header, and lacks columns of the first")
    return header.with_units_row(layout, line) if under_header else None


def _cells(line: str, layout: Layout, width: int, any_separator: bool) -> list[str]:
    """The first way of splitting the line that fits the header; or else the plain way."""
    found = cells.split(bare := cells.without_remark(line), layout.separator)
    if any_separator:
        found = [cell.strip(",;") for cell in found]
    if cells.filled(found) <= width <= len(found):
        return found
    others = [cells.split(line, layout.separator)]  # a name may hold a #
    if layout.separator in (cells.SPACES, cells.GAPS):
        others += [bare.split(), cells.split(bare, cells.SPACES), cells.split(bare, cells.GAPS)]
    if any_separator:
        others += [cells.split(bare, cells.SPACES), [*filter(None, found)], _ANY_CELL.findall(bare)]
    return next((each for each in others if cells.filled(each) <= width <= len(each)), found)


def _without_padding(layout: Layout, text: str) -> Layout:
    """Separators that only line a header up make no columns, as its first row shows."""
    named = [at for at, heading in enumerate(layout.headings) if heading]
    below = (line for index, line in cells.content(text) if index > layout.line)
    first = cells.without_remark(next(filter(header.is_row, below), ""))
    if not named or len(_ANY_CELL.findall(first)) != len(named):
        return layout
    return replace(
        layout,
        headings=[layout.headings[at] for at in named],
        positions={key: named.index(at) for key, at in layout.positions.items()},
    )


def _is_misnamed(key: str, unlike: str, found: list[Row]) -> bool:
    filled = [cell for row in found if (cell := row.cells.get(key))]
    return 2 * sum(bool(re.fullmatch(unlike, cell)) for cell in filled) > len(filled)


def _read(
    text: str, columns: Columns, required: Sequence[str], order: Sequence[str], any_separator: bool
) -> tuple[Layout | None, list[Row]]:
    layout = header.find_header(text, columns, required)
    if layout is None and order:
        layout = headerless.bare_layout(text, columns, order, len(required))
    if layout is None and (nearest := headerless.nearest_header(text, columns, required)):
        raise InputError(headerless.not_understood(*nearest, columns, required))
    if layout and any_separator:
        layout = _without_padding(layout, text)
    found = list(rows(text, layout, any_separator)) if layout else []
    kept = {k: c for k, c in columns.items() if not (c.unlike and _is_misnamed(k, c.unlike, found))}
    if len(kept) < len(columns):
        return _read(text, kept, required, order, any_separator)
    return layout, found


class Table:
    """`order` gives the columns of a table with no header, of which the `required` come first."""

    def __init__(
        self,
        text: str,
        origin: str,
        columns: Columns,
        required: Sequence[str],
        order: Sequence[str] = (),
        any_separator: bool = False,
    ) -> None:
        self.origin, self._text = origin, text
        self.notes: list[str] = []  # what the user should be told
        try:
            layout, self.rows = _read(text, columns, required, order, any_separator)
        except InputError as error:
            raise InputError(f"{origin}, {error}") from None
        if layout is None:
            wanted = headerless.wanted(columns, required)
            raise NoTableError(f"{origin} has no table with the columns {wanted}")
        if not self.rows:
            raise InputError(f"{origin} has a header but no rows")
        self.layout = self.rows[0].layout
        self._assumed = self._units_in_title()
        layouts = {id(row.layout): row.layout for row in self.rows}.values()
        if unused := dict.fromkeys(heading for each in layouts for heading in each.unused):
            self.notes.append(f"{origin}: columns not used: {plain(', '.join(unused), 400)}")
        self._note_rows_above(layout)
        self._note_marked_names(layout)
        self.doubt = layout.doubt and f"{origin}, {layout.doubt}"
        self.notes += [self.doubt] if self.doubt else []

    def _note_rows_above(self, layout: Layout) -> None:
        for index, line in self._above(layout.line):
            if header.is_row(line) and max(header.widths(line, layout.separator)) >= len(
                layout.required
            ):
                self.notes.append(
                    f"{self.origin}, line {index}: rows above the header are not used"
                )
                return

    def _note_marked_names(self, layout: Layout) -> None:
        """Where rows begin with a name, one that begins like a comment may be meant as a row."""
        numeric = [
            at for k, at in layout.positions.items() if layout.columns[k].quantity is not TEXT
        ]
        if 0 in numeric:
            return
        for index, line in cells.content(self._text):
            if index > layout.line and _MARKED_NAME.match(line):
                found = cells.split(line, layout.separator)
                if all(at < len(found) and cells.holds_data(found[at]) for at in numeric):
                    self.notes.append(
                        f"{self.origin}, line {index}: '{plain(line)}' is taken as a comment; if "
                        "it is a row, begin it with a letter or a digit"
                    )
                    return

    def _above(self, end: int) -> Iterator[tuple[int, str]]:
        for index, line in cells.content(self._text):
            if index >= end:
                return
            yield index, line

    @cached_property
    def prose(self) -> list[str]:
        """The title and the comments, without the header."""
        taken = {row.line for row in self.rows}
        taken |= {row.layout.line for row in self.rows if any(row.layout.headings)}
        return [line[:400] for index, line in cells.content(self._text) if index not in taken]

    @cached_property
    def title(self) -> list[str]:
        """The lines above the first row, without the header."""
        header_line = self.layout.line * any(self.layout.headings)
        above = islice(self._above(self.rows[0].line), header.TITLE_LINES)
        return [line[:400] for index, line in above if index != header_line]

    def _units_in_title(self) -> dict[str, str]:
        """From words such as `all angles are in radians`."""
        found = {}
        for key in self.layout.positions.keys() - self.layout.units.keys():
            column = self.layout.columns[key]
            subjects = "|".join([column.quantity.noun, *map(re.escape, column.names)])
            lead = rf"\b(?:{subjects})\b[ a-z,]{{0,25}}? in |^\W*(?:in |units?\W ?)"
            lead += rf"|\b(?:{subjects})(?: units?)? ?[(\[:=] ?"
            said = rf"(?i)(?:{lead})(\w+)\b(?![)\]]?[-+:=\s]*\d)"  # a number tells of one thing
            said += r"|^\W*(\w{3,})\W*$"
            units = {
                column.quantity.unit_in(words("".join(w)))
                for t in self.title
                for w in re.findall(said, t)
            }
            if len(known := set(filter(None, units))) == 1:
                found[key] = known.pop()
        if odd := {key: unit for key, unit in sorted(found.items()) if unit != "deg"}:
            listed = ", ".join(f"{key} in {unit}" for key, unit in odd.items())
            self.notes.append(f"{self.origin}: as its title says, it is read with {listed}")
        return found

    def assume(self, key: str, unit: str) -> None:
        """For where the table does not say."""
        self._assumed.setdefault(key, unit)

    def unit(self, key: str, row: Row | None = None) -> str:
        return (row.layout if row else self.layout).units.get(key) or self._assumed.get(key, "")

    @cached_property
    def _has_decimal_commas(self) -> bool:
        """Shown by a comma that cannot be marking thousands."""
        for row in self.rows:
            for key, cell in row.cells.items():
                quantity = row.layout.columns[key].quantity
                if quantity is not TEXT and re.fullmatch(r"[-+]?\d+,\d+", cell):
                    large = quantity in (LENGTH, FREQUENCY, TIME)
                    if not large or not re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell):
                        return True
        return False

    def number(
        self,
        row: Row,
        key: str,
        what: str,
        least: float = -math.inf,
        most: float = math.inf,
        unit: str = "",
    ) -> float:
        """In `unit`, or else the quantity's first, which is also what a column with none is in."""
        quantity, text = row.layout.columns[key].quantity, row.cells[key]
        unit = unit or next(iter(quantity.sizes), "")
        given = self.unit(key, row) or unit
        own = _WITH_UNIT.fullmatch(text) if text[-1:].isalpha() else None
        if own and own[2].lower() in quantity.spellings:
            text, given = own[1], quantity.spellings[own[2].lower()]
        scale = quantity.sizes[given] / quantity.sizes[unit] if given != unit else 1.0
        small = max(-least, most) / scale < 1000
        if not small and "." in text and self._has_decimal_commas:
            refuse_dotted_thousands(text, what)
        decimal = small
        if not small and "," in text:
            as_thousands = re.fullmatch(r"(\d{1,3}),\d{3}", text)
            too_large = as_thousands and 1000 * int(as_thousands[1]) * scale > most
            decimal = bool(too_large) or self._has_decimal_commas
        return number(scale * number(text, what, comma_is_decimal=decimal), what, least, most)

    def angle(self, row: Row, key: str) -> Typed:
        """For `latitude` and `longitude`, which read minutes, seconds and letters."""
        if self.unit(key, row) in ("", "deg") and not row.cells[key].endswith("rad"):
            return row.cells[key]
        return self.number(row, key, key, -720, 720)

    def sound(self, convert: Callable[[Row], T], faults: list[str]) -> Iterator[T]:
        """The rows that `convert` accepts. What is wrong with each other is added to `faults`."""
        for row in self.rows:
            try:
                if row.fault:
                    raise InputError(row.fault)
                yield convert(row)
            except InputError as error:
                faults.append(f"line {row.line}: {error}")

    def all(self, convert: Callable[[Row], T]) -> list[T]:
        """A bad row is an error that names its line."""
        faults: list[str] = []
        converted = list(self.sound(convert, faults))
        if faults:
            raise InputError(f"{self.origin}, {faults[0]}")
        return converted

    def tell(self) -> None:
        for note in self.notes:
            log.warning("%s", note)

    def tell_once(self) -> None:
        """For a file that is read again whenever a setting changes."""
        for note in self.notes:
            warn_once(note, hash(self._text))


class NoTableError(InputError):
    """Nothing in the text is like a header or a row."""


@lru_cache(maxsize=64)
def warn_once(note: str, _of_content: int) -> None:
    log.warning("%s", note)
