"""A table that has been read, and its columns as numbers in the library's units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError, suggestion
from kinematics.basics.units import Units
from kinematics.text.headings import Measure, factors, measure_of, name_key
from kinematics.text.numerals import number, plain_numbers
from kinematics.text.timestamps import DATE, StampError, elapsed_seconds, is_stamp
from kinematics.text.unit_rows import Statement

# As seconds since 1970 this is the year 5138, and as milliseconds it is 1973.
_LATEST_SECOND = 1e11
# A spreadsheet counts the years 2000 to 2100 as these days. Seconds since midnight look alike, but take longer steps.
_SERIAL_DAYS, _SERIAL_STEP = (36_526, 73_051), 9e-5
_BLANKS = ("", "-", "–", "—", "nan", "na", "n/a", "#n/a")


@dataclass(frozen=True)
class Block:
    """Some rows. Each column is one string with NUL between its cells, which takes a quarter of the memory."""

    height: int
    columns: Sequence[str]

    def cells(self, index: int) -> list[str]:
        return self.columns[index].split("\0") if index < len(self.columns) else [""] * self.height


@dataclass(frozen=True)
class Sheet:
    """A table's cells. A column is turned into numbers only when asked for, so others may hold anything."""

    origin: str
    names: tuple[str, ...]  # in lower case and without their units; empty if there is no header
    statements: Sequence[Statement]  # all that it says of units
    blocks: Sequence[Block]
    lines: Sequence[int]  # where in the file each row is, counting from 1
    delimiter: str  # empty for a workbook
    decimal: str  # ".", ",", or "" if the file does not show which it uses
    short_row: tuple[int, int] | None  # the first with fewer cells than names, and how many, if spaces separate them

    @property
    def width(self) -> int:
        return max(len(block.columns) for block in self.blocks)

    def cells(self, index: int) -> list[str]:
        return [cell for block in self.blocks for cell in block.cells(index)]

    def find(self, name: str, *aliases: str) -> int | None:
        """The column with that name, or else with an alias. Letter case, spaces and underscores do not count."""
        names = [name_key(name) for name in self.names]
        for key in map(name_key, (name, *aliases)):
            if names.count(key) > 1:
                raise DesignError(f"{self.origin}: there are two columns named '{key}'. Rename or remove one.")
            if key in names:
                return names.index(key)
        return None

    def column(self, name: str, kind: Measure | None, units: Units, *aliases: str, blanks: bool = False) -> Array:
        """A column in the library's units. If the table gives no unit, it is in the design's, or in seconds.

        One of no `kind` holds plain numbers. With `blanks`, a cell may be left empty, and is then NaN.
        """
        index = self.find(name, *aliases)
        if index is None:
            known = ", ".join(filter(None, self.names[:40]))
            advice = f"Its columns are {known}." if known else "It needs a header row of names."
            raise DesignError(f"{self.origin}: there is no column '{name}'. {advice}")
        if self.short_row:  # spaces leave no trace of an empty cell, so the cells after one would go by the wrong names
            row, count = self.short_row
            raise DesignError(
                f"{self.place(row)} has {count} cells, but the header has {len(self.names)}, and spaces do not "
                "show which is missing. Separate the cells with commas, semicolons or tabs."
            )
        return self.column_at(index, kind, units, blanks=blanks)

    def column_at(self, index: int, kind: Measure | None, units: Units, *, blanks: bool = False) -> Array:
        cells = self.cells(index)
        if kind == "time" and (is_stamp(cells[0]) or DATE.fullmatch(cells[0])):
            return self._stamps(index, cells)
        empty = [row for row, cell in enumerate(cells) if cell.lower() in _BLANKS] if blanks else []
        for row in empty:
            cells[row] = "0"
        values = self._numbers(index, cells)
        matters, values[empty] = bool(values.any()), np.nan
        if kind is None:
            return values
        unit = self._unit(index, kind, units, matters=matters)
        if kind == "time" and not unit and (likely := _likelier_than_seconds(values)):
            raise DesignError(
                f"{self.place(0)}, {self._title(index)} holds {values[0]:.15g}, which looks like a date counted in "
                f"{likely}. Give its unit, as in 'time ({likely})' or 'time (s)'."
            )
        with np.errstate(over="ignore"):
            return values * factors(kind, units)[unit or _usual_unit(kind, units)]

    def place(self, row: int) -> str:
        """The start of a message about one of the rows."""
        return place(self.origin, row, self.lines[row])

    def _title(self, index: int) -> str:
        name = self.names[index] if index < len(self.names) else ""
        return f"column '{name}'" if name else f"column {index + 1}"

    def _numbers(self, index: int, cells: Sequence[str]) -> Array:
        values = plain_numbers(cells, self.decimal)
        if values is None:
            values = np.empty(len(cells))
            for row, text in enumerate(cells):
                try:
                    values[row] = number(text, self.decimal)
                except ValueError as cause:
                    raise DesignError(f"{self.place(row)}, {self._title(index)} {cause}.") from None
        return values

    def _stamps(self, index: int, cells: Sequence[str]) -> Array:
        """Times of day take their dates from a column of those, if there is one."""
        dates = self.find("date")
        if dates not in (None, index) and not DATE.match(cells[0]):
            days = self.cells(dates or 0)
            if all(map(DATE.fullmatch, set(days))):
                cells = [f"{day} {cell}" if cell else "" for day, cell in zip(days, cells, strict=True)]
        pattern = next((said.unit for said in self.statements if said.column == index and ":" in said.unit), "")
        try:
            return elapsed_seconds(cells, pattern)
        except StampError as error:
            raise DesignError(f"{self.place(error.row)}, {self._title(index)} {error}.") from None

    def _unit(self, index: int, kind: Measure, units: Units, *, matters: bool) -> str:
        """The column's own unit, or else the one given for its kind, or else none. Nothing said is passed over."""
        known, title = factors(kind, units), self._title(index)
        own = [
            said for said in self.statements if said.column == index and (said.weight != "hint" or said.unit in known)
        ]
        shared = [said for said in self.statements if said.column is None and _may_measure(said.unit, kind)]
        sure = [said for said in own if said.weight == "sure"] or [said for said in shared if said.weight == "sure"]
        for said in sure:
            if said.unit not in known:
                raise DesignError(
                    f"{self.origin}: by line {said.line}, {title} is in '{said.unit}', no unit of {kind}. "
                    f"{suggestion(said.unit, known)}"
                )
            if said.unit != sure[0].unit:
                raise DesignError(
                    f"{self.origin}: {title} is in '{sure[0].unit}' by line {sure[0].line}, but in '{said.unit}' by "
                    f"line {said.line}. Remove one of the two."
                )
        unit = sure[0].unit if sure else ""
        for said in (*own, *shared) if matters else ():
            in_doubt = said.weight == "late" or (said.weight == "hint" and not unit)
            if in_doubt and said.unit != (unit or _usual_unit(kind, units)):
                raise DesignError(
                    f"{self.origin}: line {said.line} gives the unit '{said.unit}', and it is not clear whether that "
                    f"holds for all of {title}. Give each column one unit, in its heading or in a row under the names."
                )
        return unit


def place(origin: str, row: int, line: int) -> str:
    return f"{origin}: row {row + 1} (line {line})"


def _likelier_than_seconds(times: Array) -> str:
    """The unit of a clock that, taken in seconds, would be absurd. Otherwise empty."""
    if times[0] > _LATEST_SECOND:
        return "ms" if times[0] < 1e3 * _LATEST_SECOND else "us" if times[0] < 1e6 * _LATEST_SECOND else "ns"
    is_serial = _SERIAL_DAYS[0] <= times.min() and times.max() < _SERIAL_DAYS[1] and len(times) > 1
    return "days" if is_serial and 0 < np.median(np.diff(times)) < _SERIAL_STEP else ""


def _usual_unit(kind: Measure, units: Units) -> str:
    return "s" if kind == "time" else str(getattr(units, kind))


def _may_measure(unit: str, kind: Measure) -> bool:
    """A unit that cannot be converted, such as counts, may be that of any position."""
    measure = measure_of(unit)
    return measure == kind if measure else kind != "time"
