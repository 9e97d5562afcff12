"""Telling how a table's text is laid out: its delimiter, its comments and its header."""

import csv
import itertools
import re
import statistics
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from kinematics.text.headings import BRACKETED, CLOSE, OPEN, name_and_unit, name_key
from kinematics.text.numerals import readings
from kinematics.text.timestamps import is_stamp
from kinematics.text.unit_rows import is_unit_row

OPENING = 500
"""The rows within which the numbers must start, and from which the layout is told."""

_SAMPLE = 30  # the rows of the opening that are taken as typical
_WIDEST = 100  # the cells of a row that are looked at
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#{3,})")
# Between spaces, a cell is a quotation, a time of day with its zone, something in brackets, a word with perhaps a
# unit in brackets after it, or a comment.
_IN_BRACKETS = rf"[{OPEN}][^{OPEN}{CLOSE}]*[{CLOSE}]"
_WORD = re.compile(
    r'"([^"]*)"|(\d\S*:\d\d\S*(?: [AP]M\b)?(?: (?:UTC|GMT|[A-Z]{1,3}T)\b| [-+]\d\d:\d\d| [-+]0\d[03]0\b)?(?!\S)'
    rf"|{_IN_BRACKETS}(?!\S)|[^\s#{OPEN}]*{_IN_BRACKETS}(?!\S)|[^\s#]+(?:\s+{_IN_BRACKETS})?|#.*)"
)
_STARTS_AS_NUMBER = re.compile(r"[-+−]?[.,]?\d")
_NEEDS_CARE = re.compile(rf'["#%/:{OPEN}]')
_NAMES_LABEL = re.compile(r"^[#%/\s]*(?:columns?|fields|names|format|variables|header)\s*[:=]\s*", re.IGNORECASE)

Cells: TypeAlias = tuple[str, ...]
Row: TypeAlias = tuple[int, Cells]  # with the number of its first line
Wanted: TypeAlias = Sequence[Sequence[str]]
"""The columns that a reader will ask for, each with all the names that it may go by."""


def split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """The rows that are not blank."""
    if delimiter == " ":
        for start, line in enumerate(lines, 1):
            if cells := _words(line):
                yield start, cells
        return
    reader, start = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    for row in reader:
        if any(cells := tuple(map(str.strip, row))):
            yield start, cells
        start = reader.line_num + 1


def _words(line: str) -> Cells:
    """A line that is all comment is split too, since numpy and MATLAB write the header as one."""
    if not _NEEDS_CARE.search(line):
        return tuple(line.split())
    commented = is_comment(line.lstrip())
    line = _NAMES_LABEL.sub("", line)
    words = [quoted or word for quoted, word in _WORD.findall(line.lstrip("#%/ \t") if commented else line)]
    return (f"# {words[0]}", *words[1:]) if commented and words else tuple(words)


def is_comment(cell: str) -> bool:
    return cell.startswith(("#", "%", "//", "```")) and not _SPREADSHEET_ERROR.match(cell)


def is_value(cell: str) -> bool:
    return bool(readings(cell)) or is_stamp(cell)


def values_in(row: Cells) -> int:
    """How many numbers and times the row has."""
    return 0 if is_comment(row[0]) else sum(map(is_value, row[:_WIDEST]))


def _is_run(cell: str) -> bool:
    """Whether the cell is several numbers with spaces between them, and not one with its thousands set apart."""
    words = cell.split()
    return len(words) > 1 and not readings(cell) and all(map(readings, words))


def find_delimiter(lines: Sequence[str]) -> str:
    """The one that sets most numbers apart. The first lines are left out, since a title may hold numbers too."""
    sample = list(itertools.islice(filter(str.strip, lines), OPENING))
    sample = [line for line in sample if not is_comment(line.lstrip())]
    sample = sample[len(sample) // 2 :][-_SAMPLE:]
    rows = {mark: [row for line in sample for _, row in split([line], mark)] for mark in "\t;| ,"}
    numbers = {mark: sum(map(values_in, rows[mark])) for mark in rows}

    def divides(mark: str) -> bool:
        cells = [cell for row in rows[mark] if len(row) > 1 for cell in row[:_WIDEST]]
        return any(map(readings, cells)) and not any(map(_is_run, cells))

    # Beside a delimiter that works, spaces belong to the cells, as in "Leg 1" or "1 500".
    spaced_commas = any(re.search(r",\s|\s,", line.partition("#")[0]) for line in sample[-1:])
    if spaced_commas or any(map(divides, "\t;|")):
        del numbers[" "]
    return max(numbers, key=numbers.__getitem__)


class Header(NamedTuple):
    """Indices count the rows of the opening."""

    headings: Cells  # empty if there are none
    row: int | None  # the one that has them
    body: int  # where the rows start that are not passed over
    typical: Cells  # a row of numbers
    found: int  # how many of the wanted columns it names


def find_header(rows: Sequence[Cells], wanted: Wanted, spaced: bool) -> Header:
    """The header is the row that names the wanted columns, or else one of words about as wide as the numbers.

    All rows below it count, however damaged, so that none is dropped in silence.
    """
    counts = list(map(values_in, rows))
    typical = _typical_row(rows, counts)
    width = values_in(typical) if typical else 0
    headings = [
        _headings(row, len(_trimmed(typical)), wanted) if 2 * count <= width else ()
        for row, count in zip(rows, counts, strict=True)
    ]
    found = [_count_named(cells, wanted) for cells in headings]
    named = max(found, default=0) >= max(min(len(wanted), 2), 1)
    start = found.index(max(found)) if named else 0

    def is_data(index: int) -> bool:
        """A setting such as "Gain, 1, 1" differs from the data by its label."""
        return 2 * counts[index] > width and (_has_label(typical) or not _has_label(rows[index]))

    first = next(filter(is_data, range(start, len(rows))), len(rows))
    fewest = width if spaced else max(min(width, 2), width // 3 + 1)  # spaces split any title

    def has_numbers(index: int) -> bool:
        """Also if each has something after it, as in "5 mm"."""
        return counts[index] > 0 or all(map(_STARTS_AS_NUMBER.match, filter(None, rows[index])))

    def may_be_names(index: int) -> bool:
        wordy = not has_numbers(index) and sum(map(bool, headings[index])) >= fewest
        return found[index] == found[start] if named else wordy and not is_unit_row(rows[index], spaced)

    def rank(index: int) -> tuple[int, ...]:
        filled = list(filter(None, headings[index]))
        is_bare = not all(map(BRACKETED.fullmatch, filled))
        return len(filled) >= width, is_bare, found[index], not is_comment(rows[index][0]), index

    index = max(filter(may_be_names, range(start, first)), key=rank, default=None)
    if not typical or (named and first == len(rows) and not any(counts[start:])):
        return Header((), None, len(rows), (), 0)
    if index is None:
        while first and has_numbers(first - 1) and len(rows[first - 1]) >= len(typical):
            first -= 1  # a damaged row of numbers, and no title
        return Header((), None, first, typical, 0)
    return Header(headings[index], index, _after_units(rows, index + 1, first, spaced), typical, found[index])


def _typical_row(rows: Sequence[Cells], counts: Sequence[int]) -> Cells:
    """One from the last unbroken run of rows with numbers, which no setting above the header belongs to."""
    backwards = [(count, row) for count, row in zip(counts[::-1], rows[::-1], strict=True) if not is_comment(row[0])]
    run = itertools.takewhile(lambda entry: entry[0], itertools.dropwhile(lambda entry: not entry[0], backwards))
    sample = list(itertools.islice(run, _SAMPLE))
    usual = statistics.median_high([count for count, _ in sample] or [0])
    return next((row for count, row in sample if count == usual), ())


def _has_label(row: Cells) -> bool:
    return not is_value(next(filter(None, row), ""))


def _count_named(headings: Cells, wanted: Wanted) -> int:
    keys = {name_key(name_and_unit(heading)[0]) for heading in headings} if wanted else set()
    return sum(not keys.isdisjoint(map(name_key, names)) for names in wanted)


def _headings(row: Cells, width: int, wanted: Wanted) -> Cells:
    """The row's cells as they would head `width` columns. A comment need not use the table's delimiter."""
    if not is_comment(row[0]):
        return tuple(itertools.takewhile(lambda cell: not cell.startswith("# "), row))
    first = _NAMES_LABEL.sub("", row[0]).lstrip("#%/ ")
    if not any(row[1:]):
        words = tuple(word.strip(",;") for word in _words(re.sub(r"[,;]", " ", first)))
        return words if len(words) == width and _count_named(words, wanted) else (first, *row[1:])
    cells = tuple(cell.rstrip(",;") for cell in (first, *row[1:]))
    return cells[1:] if not first and len(_trimmed(cells)) > width else cells


def _trimmed(cells: Cells) -> Cells:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]


def _after_units(rows: Sequence[Cells], start: int, first: int, spaced: bool) -> int:
    """Where the body starts: below the units, and any words beside them that describe the columns."""
    body = start
    for index in range(start, first):
        row = rows[index]
        if values_in(row) and not is_unit_row(row, spaced):
            break
        if is_unit_row(row, spaced) or any(map(BRACKETED.search, row)) or (start < body == index and not row[0]):
            body = index + 1
    return body
