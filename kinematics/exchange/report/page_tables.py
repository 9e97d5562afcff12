"""A table on paper: its columns' widths, and its rows as strips."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.exchange.figures.marks import INK, MUTED, TINT, Face
from kinematics.exchange.report.content import WIDTH, Facts, Table
from kinematics.exchange.report.fonts import width_of, wrapped
from kinematics.exchange.report.strips import (
    BODY,
    COLOURS,
    LEADING,
    NOTE,
    Strip,
    blank,
    glued,
    spaced,
    text_strips,
    whole,
)

_SIZE, _PAD, _GAP = 8.0, 4.5, 1.8  # of a cell's text, and the room beside and above it
_HAIRLINE = "#e1e5ea"
_NARROW, _WIDE = 70.0, 170.0  # a column of words may wrap beyond the first, and one of numbers beyond the second
_FEW_COLUMNS, _SHORT = 3, 0.6 * WIDTH  # a table of so few is only this wide, for the eye to follow its rows
_KEPT_WHOLE = 14  # a table of up to so many rows is not broken
_LEAST_ROWS = 3  # on either side of a break


class Cell(NamedTuple):
    text: str
    is_number: bool = False
    colour: str = INK
    face: Face = "plain"


def _row(cells: Sequence[Cell], widths: Sequence[float], size: float = _SIZE, heading: bool = False) -> list[Strip]:
    """A strip for each of its lines, between two margins. A heading's cells stand on its last line."""
    columns = [wrapped(cell.text, width - 2 * _PAD, size, cell.face) for cell, width in zip(cells, widths, strict=True)]
    count = max(map(len, columns))
    strips = [blank(_GAP), *(blank(LEADING * size) for _ in range(count)), blank(_GAP)]
    for strip in strips if heading else ():
        strip.figure.fill(0, 0, sum(widths), strip.figure.height + 0.2, TINT)
    for cell, lines, width, right in zip(cells, columns, widths, np.cumsum(widths).tolist(), strict=True):
        x = right - _PAD if cell.is_number else right - width + _PAD
        for strip, line in zip(strips[1 + heading * (count - len(lines)) :], lines, strict=False):
            strip.figure.write(x, 1.03 * size, line, size, cell.colour, "end" if cell.is_number else "start", cell.face)
    return whole(strips)


def _ruled(strips: list[Strip], width: float, colour: str = _HAIRLINE) -> list[Strip]:
    last = strips[-1].figure
    last.line((0, last.height), (width, last.height), colour=colour)
    return strips


def fact_strips(facts: Facts) -> list[Strip]:
    strips = []
    for name, value in facts.pairs:
        strips += _ruled(_row([Cell(name, colour=MUTED), Cell(value)], [0.25 * WIDTH, 0.75 * WIDTH], BODY - 0.5), WIDTH)
    return spaced(5, strips) if strips else []


def _needs(table: Table) -> tuple[Array, Array]:
    """Each column's least width, and that at which nothing in it wraps."""
    header, rows, text_columns, _ = table.cells
    least, most = [], []
    for column, heading in enumerate(header):
        face: Face = "bold" if table.tones and column == 1 else "plain"
        cells = max(width_of(" ".join(row[column].split("\n")), _SIZE, face) for row in rows)
        words = max((width_of(word, _SIZE, "bold") for word in heading.split()), default=0.0)
        least.append(min(max(words, min(cells, _NARROW if column < text_columns else _WIDE)), _WIDE))
        most.append(max(cells, width_of(heading, _SIZE, "bold")))
    return np.array(least) + 2 * _PAD + 0.1, np.array(most) + 2 * _PAD + 0.1


def _parts(least: Array) -> Iterator[list[int]]:
    """The columns of each part of a table that is too wide for the page. All start with the first."""
    part = [0]
    for column in range(1, len(least)):
        if least[[*part, column]].sum() > WIDTH:
            yield part
            part = [0]
        part.append(column)
    yield part


def _widths(least: Array, most: Array, fills: bool) -> list[float]:
    if most.sum() > WIDTH:
        wanted = np.minimum(most - least, WIDTH)
        return list((least + wanted * (WIDTH - least.sum()) / wanted.sum()).tolist())
    fills = fills or len(most) > _FEW_COLUMNS or most.sum() > _SHORT
    return list((most + ((WIDTH if fills else _SHORT) - most.sum()) / len(most)).tolist())


def _title(table: Table, more: str = "") -> list[Strip]:
    """With the caveat on its line, if there is room."""
    title, caveat = table.title + more, f"({table.cells.caveat})" * bool(table.cells.caveat)
    strips, taken = text_strips(title, BODY - 0.3, face="bold"), width_of(title, BODY - 0.3, "bold") + 4
    if taken + width_of(caveat, NOTE) <= WIDTH:
        strips[0].figure.write(taken, 1.03 * (BODY - 0.3), caveat, NOTE, MUTED)
    elif caveat:
        strips += text_strips(caveat, NOTE, MUTED)
    return [*strips, blank(2.5)]


def table_strips(table: Table) -> Iterator[Strip]:
    header, rows, text_columns, _ = table.cells
    least, most = _needs(table)
    for index, part in enumerate(_parts(least)):
        widths = _widths(least[part], most[part], fills=any(table.remarks))
        width = sum(widths)
        headings = [Cell(header[k], k >= text_columns, face="bold") for k in part]
        heading = _ruled(_row(headings, widths, heading=True), width, MUTED)
        again = [*_title(table, ", continued"), *heading]
        yield from spaced(11, glued([*_title(table, ", continued" * bool(index)), *heading]))
        for number, row in enumerate(rows):
            cells = [Cell(row[k], k >= text_columns) for k in part]
            if table.tones and not index:
                cells[1] = cells[1]._replace(colour=COLOURS[table.tones[number]], face="bold")
            strips = _row(cells, widths)
            if table.remarks and table.remarks[number]:
                strips[-1:-1] = text_strips(table.remarks[number], NOTE - 0.5, MUTED, left=3 * _PAD, right=_PAD)
            remaining = len(rows) - 1 - number
            may_break = len(rows) > _KEPT_WHOLE and min(number + 1, remaining) >= _LEAST_ROWS
            whole(strips)[-1].glued = bool(remaining) and not may_break
            for strip in strips:
                strip.repeated = again
            yield from _ruled(strips, width)
