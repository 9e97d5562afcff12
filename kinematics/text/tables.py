"""Tables of numbers, read as people and spreadsheets write them, and written so that both can read them back."""

import csv
import io
import itertools
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.text.chunks import decoded_lines, read_chunks, text_lines
from kinematics.text.disk import replacing
from kinematics.text.sheet import Sheet
from kinematics.text.table_layout import (
    OPENING,
    Row,
    Wanted,
    find_delimiter,
    find_header,
    split,
)
from kinematics.text.table_parser import sheet_from_rows
from kinematics.text.workbooks import is_workbook, visible_sheets

MOST_BYTES = 3 * 2**30  # holds the most rows that are allowed of the widest drive table, at its longest
FILE_FILTER = "Tables (*.csv *.tsv *.txt *.dat *.log *.lvm *.xlsx *.xlsm)"

_WRITTEN_ROWS = 2_000  # at a time
_END = "\0"  # a line put after the last, which a quote that is never closed swallows


def read_table(path: str | os.PathLike[str], wanted: Wanted = (), sheet: str | None = None) -> Sheet:
    """A text file or a workbook. The `wanted` columns help to find the header, and the sheet unless it is named."""
    origin = str(path)
    with closing(read_chunks(Path(path), MOST_BYTES)) as chunks:
        first = next(chunks, b"")
        if is_workbook(first):
            return _read_workbook(b"".join([first, *chunks]), origin, wanted, sheet)
        if sheet is not None:
            raise DesignError(f"{origin}: is not a workbook, so it has no sheet '{sheet}'.")
        return sheet_from_rows(*_split_lines(decoded_lines(first, chunks, origin), origin), origin, wanted)


def parse_table(text: str, origin: str, delimiter: str = "", wanted: Wanted = ()) -> Sheet:
    """Titles above the header, blank rows and comments hold no data, but may give units. The header is optional."""
    if "\0" in text:
        raise DesignError(f"{origin}: this is not plain text.")
    return sheet_from_rows(*_split_lines(iter(text_lines(text)), origin, delimiter), origin, wanted)


def _split_lines(lines: Iterator[str], origin: str, delimiter: str = "") -> tuple[Iterator[Row], str]:
    """The rows, and their delimiter."""
    opening = list(itertools.islice(lines, 4 * OPENING))  # with room for blank lines
    with _refusing_bad_csv(origin):
        delimiter = delimiter or find_delimiter(opening)
    return _closed_rows(itertools.chain(opening, lines), delimiter, origin), delimiter


def _closed_rows(lines: Iterable[str], delimiter: str, origin: str) -> Iterator[Row]:
    with _refusing_bad_csv(origin):
        rows = split(itertools.chain(lines, [_END]), delimiter)
        last = next(rows)
        for row in rows:
            yield last
            last = row
    line, cells = last
    if cells != (_END,):
        raise DesignError(f"{origin}: line {line} opens a quotation mark that is never closed.")


@contextmanager
def _refusing_bad_csv(origin: str) -> Iterator[None]:
    try:
        yield
    except csv.Error as error:
        raise DesignError(f"{origin}: cannot be read as a table: {error}. Is a quotation mark left open?") from None


def _read_workbook(content: bytes, origin: str, wanted: Wanted, name: str | None) -> Sheet:
    """The sheet of that name, or else the only one with the wanted columns."""
    sheets = dict(visible_sheets(content, origin))
    if name is not None:
        if name not in sheets:
            raise DesignError(f"{origin}: has no visible sheet '{name}'. Its sheets are {', '.join(sheets)}.")
        sheets = {name: sheets[name]}
    candidates = {}
    for title, read in sheets.items():
        rows, delimiter = _unpacked(read(), origin)
        opening = list(itertools.islice(rows, OPENING))
        header = find_header([cells for _, cells in opening], wanted, delimiter == " ")
        if header.typical:
            candidates[title] = header.found, itertools.chain(opening, rows), delimiter
    if not candidates:
        raise DesignError(f"{origin}: holds no rows of numbers.")
    complete = [title for title, (found, _, _) in candidates.items() if found == len(wanted)]
    if len(complete) > 1:
        raise DesignError(
            f"{origin}: the sheets {', '.join(map(repr, complete))} all have the columns. "
            "Hide all but one, or name it with --sheet."
        )
    title = max(candidates, key=lambda title: candidates[title][0])
    _, chosen, delimiter = candidates[title]
    return sheet_from_rows(chosen, delimiter, f"{origin}, sheet '{title}'", wanted)


def _unpacked(rows: Iterator[Row], origin: str) -> tuple[Iterator[Row], str]:
    """A spreadsheet that misses a text file's delimiter puts each whole line in one cell."""
    opening = list(itertools.islice(rows, OPENING))
    rows = itertools.chain(opening, rows)
    if any(len(cells) > 1 for _, cells in opening):
        return rows, ""
    texts = {line: cells[0] for line, cells in rows}
    return _split_lines((texts.get(line, "") for line in range(1, max(texts, default=0) + 1)), origin)


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return f"{value:z.15g}" if math.isfinite(value) else ""
    runs_as_formula = value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if runs_as_formula else value


def write_table(
    path: str | os.PathLike[str],
    header: Sequence[str],
    rows: Array | Iterable[Sequence[str | float]],
    *,
    timed: bool = False,
) -> None:
    """Write a CSV file atomically. A value that is not finite is left empty.

    With `timed`, the first column of an array is a clock, which keeps as many digits as its steps need.
    """
    if Path(path).suffix.lower() in (".xlsx", ".xlsm", ".xls"):
        raise DesignError(f"{path}: tables are saved as CSV, which a spreadsheet opens too. End the name in .csv.")
    text = io.StringIO()
    in_text = [] if isinstance(rows, np.ndarray) else rows
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in itertools.chain([header], in_text))
    content = text.getvalue()
    with replacing(Path(path)) as file:
        file.write(content.encode("utf-8" if content.isascii() else "utf-8-sig"))  # Excel needs the mark
        if isinstance(rows, np.ndarray):
            file.writelines(_number_lines(rows, exact_first=timed and _needs_all_digits(rows[:, 0])))


def _needs_all_digits(time: Array) -> bool:
    """Whether rounding to 15 digits could change a step by a millionth, as it does to a clock that counts from 1970."""
    return len(time) > 1 and bool(np.abs(time).max() * 1e-14 > np.diff(time).min() * 1e-6)


def _number_lines(rows: Array, *, exact_first: bool) -> Iterator[bytes]:
    """A block at a time, since the text of a long table takes three times the memory of its numbers."""
    pattern = ",".join(["%r" if exact_first else "%.15g"] + ["%.15g"] * (rows.shape[1] - 1)) + "\n"
    for start in range(0, len(rows), _WRITTEN_ROWS):
        block = rows[start : start + _WRITTEN_ROWS] + 0.0  # which turns −0 into 0
        block[~np.isfinite(block)] = np.nan
        yield "".join(pattern % tuple(row) for row in block.tolist()).replace("nan", "").encode()
