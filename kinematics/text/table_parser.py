"""Sorting a table's rows into its header, its data and what it says of units."""

import array
import itertools
import re
from collections.abc import Iterator, Sequence

from kinematics.basics.errors import DesignError
from kinematics.text.headings import measure_of, name_and_unit, unit_in
from kinematics.text.numerals import decimal_mark
from kinematics.text.sheet import Block, Sheet, place
from kinematics.text.table_layout import (
    OPENING,
    Cells,
    Header,
    Row,
    Wanted,
    find_header,
    is_comment,
    is_value,
    values_in,
)
from kinematics.text.timestamps import DATE, is_stamp
from kinematics.text.unit_rows import Columns, Statement, is_unit_row, statements_in, statements_in_words

MOST_ROWS = 2_000_000

_MOST_COLUMNS = 16_384  # as in a spreadsheet
_BLOCK_ROWS = 2_000
_DIGIT = re.compile(r"\d")


def sheet_from_rows(rows: Iterator[Row], delimiter: str, origin: str, wanted: Wanted) -> Sheet:
    """The delimiter is empty for a workbook's rows."""
    spaced = delimiter == " "
    opening = list(itertools.islice(rows, OPENING))
    header = find_header([cells for _, cells in opening], wanted, spaced)
    rows = itertools.chain(opening[header.body :], rows)
    if spaced and (date := _date_apart(header)) is not None:
        rows = ((line, _joined(cells, date)) for line, cells in rows)
        header = header._replace(typical=_joined(header.typical, date))
    names = tuple(name_and_unit(heading)[0] for heading in header.headings)
    body = _Body(origin, len(names), delimiter)
    body.read(rows)
    if not body.lines:
        raise DesignError(f"{origin}: holds no rows of numbers.")
    numeric = [index for index, cell in enumerate(header.typical) if is_value(cell)]
    named = max((index + 1 for index, name in enumerate(names) if name), default=0)
    columns = Columns(names[:named], numeric, spaced)
    statements = _statements_above(opening[: header.body], header, columns, origin)
    for cells, line in body.remarks.items():
        is_amid_rows = body.lines[0] < line < body.lines[-1]
        for said in _statements(cells, line, columns, origin):
            statements.append(said._replace(weight="late") if is_amid_rows and said.weight == "sure" else said)
    statements += _column_of_units(names, body)
    decimal = decimal_mark([column for block in body.blocks for column in block.columns], delimiter)
    return Sheet(origin, names, statements, body.blocks, body.lines, delimiter, decimal, body.short_row)


def _date_apart(header: Header) -> int | None:
    """The column of a date that spaces have cut from its time of day, unless the header names the two apart."""
    if len(header.headings) >= len(header.typical):
        return None
    pairs = enumerate(itertools.pairwise(header.typical))
    return next((index for index, (date, time) in pairs if DATE.fullmatch(date) and is_stamp(time)), None)


def _joined(cells: Cells, index: int) -> Cells:
    return cells if is_comment(cells[0]) else (*cells[:index], " ".join(cells[index : index + 2]), *cells[index + 2 :])


class _Body:
    """The rows below the header, parted into data and remarks."""

    def __init__(self, origin: str, width: int, delimiter: str) -> None:
        self._origin, self._width, self._delimiter = origin, width, delimiter
        self.blocks: list[Block] = []
        self.lines = array.array("q")
        self.remarks: dict[Cells, int] = {}  # each with the first line that has it
        self.short_row: tuple[int, int] | None = None

    def read(self, rows: Iterator[Row]) -> None:
        data = self._data(rows)
        while block := list(itertools.islice(data, _BLOCK_ROWS)):
            columns = itertools.zip_longest(*block, fillvalue="")
            self.blocks.append(Block(len(block), list(map("\0".join, columns))))

    def _data(self, rows: Iterator[Row]) -> Iterator[Cells]:
        spaced = self._delimiter == " "
        for line, cells in rows:
            if is_comment(cells[0]) or (not _DIGIT.search("".join(cells[:3])) and _is_units(cells, spaced)):
                self.remarks.setdefault(cells, line)
                continue
            if len(self.lines) == MOST_ROWS:
                raise DesignError(f"{self._origin}: is too long; the limit is {MOST_ROWS:,} rows. Split or thin it.")
            self.lines.append(line)
            if spaced and cells[-1].startswith("#") and is_comment(cells[-1]):
                self.remarks.setdefault(cells[-1:], line)
                cells = cells[:-1]
            if len(cells) > (self._width or _MOST_COLUMNS):
                cells = self._cut_to_width(line, cells)
            elif spaced and len(cells) < self._width:
                self.short_row = self.short_row or (len(self.lines) - 1, len(cells))
            yield cells

    def _cut_to_width(self, line: int, cells: Cells) -> Cells:
        """In a row with more cells than the header, there is no telling which belongs to which column."""
        width = self._width or _MOST_COLUMNS
        if is_comment(cells[width]):
            self.remarks.setdefault(cells[width:], line)
        elif any(cells[width:]):
            limit = f"the header has {width}" if self._width else f"the limit is {width:,}"
            advice = " If its numbers have decimal commas, separate them with semicolons." * (self._delimiter == ",")
            raise DesignError(
                f"{place(self._origin, len(self.lines) - 1, line)} has {len(cells)} cells, but {limit}.{advice}"
            )
        return cells[:width]


def _is_units(cells: Cells, spaced: bool) -> bool:
    """A row of dashes amid the data is a gap in them, and not a row of units."""
    return not values_in(cells) and any(map(unit_in, cells)) and is_unit_row(cells, spaced)


def _statements(cells: Cells, line: int, columns: Columns, origin: str) -> list[Statement]:
    try:
        return statements_in(cells, line, columns)
    except ValueError as cause:
        raise DesignError(
            f"{origin}: line {line} {cause}, so they cannot be matched. Give one for each column, or '-' for none."
        ) from None


def _statements_above(rows: Sequence[Row], header: Header, columns: Columns, origin: str) -> list[Statement]:
    """What the header and the other rows above the data say of units."""
    statements: list[Statement] = []
    for index, (line, cells) in enumerate(rows):
        remark = cells
        if index == header.row:
            statements += _statements_in_headings(header, line, columns)
            remark = () if is_comment(cells[0]) else cells[len(header.headings) :]
        if remark:
            statements += _statements(remark, line, columns, origin)
    return statements


def _statements_in_headings(header: Header, line: int, columns: Columns) -> Iterator[Statement]:
    """A heading with no numbers under it may speak for the others, as in "Joint (cm), x, y" or "x, y, [cm]"."""
    *others, last = (name_and_unit(heading)[1] for heading in header.headings or [""])
    if columns.spaced and measure_of(last) and not any(others):  # "x y z [m]" may mean all three
        yield Statement(last, line, weight="hint")
    for column, (heading, cell) in enumerate(itertools.zip_longest(header.headings, header.typical, fillvalue="")):
        if unit := name_and_unit(heading)[1]:
            yield Statement(unit, line, column)
        if not cell and measure_of(unit_in(heading)):
            yield Statement(unit_in(heading), line)
        elif not is_value(cell):
            yield from statements_in_words([heading], line, columns)


def _column_of_units(names: Sequence[str], body: _Body) -> list[Statement]:
    """A column named "unit" gives that of its row. Rows that differ are refused as any two statements that do."""
    first_lines: dict[str, int] = {}
    for index in (index for index, name in enumerate(names) if name in ("unit", "units")):
        cells = (cell for block in body.blocks for cell in block.cells(index))
        for cell, line in zip(cells, body.lines, strict=True):
            first_lines.setdefault(cell, line)
    return [Statement(unit_in(cell), line) for cell, line in first_lines.items() if measure_of(unit_in(cell))]
