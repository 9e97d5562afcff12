"""Numbers pasted from a spreadsheet into a table of the design."""

import re
from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.basics.units import Kind, Units, tidy
from kinematics.machine.parameters import Parameter
from kinematics.text.headings import measure_of, name_and_unit
from kinematics.text.sheet import Sheet
from kinematics.text.tables import parse_table

_ORIGIN = "The pasted text"
_SUMMARIES = ("total", "totals", "sum", "mean", "average")
_NUMBER_OR_PAIR = re.compile(r"[-+−]?\d+(,\d+)?")
_COMMENT = re.compile(r"[#%].*")
_MATRIX = re.compile(r"\s*(?:(\w+)\s*=\s*)?\[([-+\d\s.,;eE\[\]]*)\][\s,;]*")


def _sheet(text: str, names: Sequence[str]) -> Sheet:
    """The text as a table. It may also be a matrix as a design file, Python or MATLAB writes one."""
    if matrix := _MATRIX.fullmatch(_COMMENT.sub("", text)):
        rows = re.sub(r"[\[\];]", "\n", matrix[2]).replace(",", " ")
        _, unit = name_and_unit(matrix[1] or "")  # as in "base_cm"
        text = "\n".join([rows, *_COMMENT.findall(text), f"# {unit}"])
    sheet = parse_table(text, _ORIGIN, wanted=[[name] for name in names])
    bare_commas = sheet.delimiter == "," and not sheet.names and not re.search(r"\d, ", text)
    if bare_commas and all(_NUMBER_OR_PAIR.fullmatch(row) for row in _joined_rows(sheet)):
        return _one_column(text, sheet, names)
    return sheet


def _joined_rows(sheet: Sheet) -> list[str]:
    rows = zip(*map(sheet.cells, range(sheet.width)), strict=True)
    return [",".join(row).rstrip(",") for row in rows]


def _one_column(text: str, pairs: Sheet, names: Sequence[str]) -> Sheet:
    """Rows such as "1,5" as decimals, if a heading, a row with no comma or a leading zero shows that they are."""
    single = parse_table(text, _ORIGIN, "\t")
    if set(single.names) & set(names) or any(re.fullmatch(r"[^,]*(,0\d+)?", row) for row in _joined_rows(pairs)):
        return single
    raise DesignError(
        f"{_ORIGIN} could be one column with decimal commas, or two columns. "
        "Write decimal points for one, or a space after each comma for two."
    )


def _columns(sheet: Sheet, names: Sequence[str]) -> list[int]:
    """The filled columns, without a first one of labels, or one more than `names` that only counts the rows."""
    filled = [index for index in range(sheet.width) if any(sheet.cells(index))] or [0]
    first = sheet.cells(filled[0])
    counts = any(first == [str(start + n) for n in range(len(first))] for start in (0, 1))
    labels = all(cell[:1].isalpha() for cell in first) or (counts and 0 < len(names) < len(filled))
    return filled[1:] if labels and len(filled) > 1 else filled


def _block(sheet: Sheet, names: Sequence[str], kind: Kind | None, units: Units) -> Array:
    read_as = kind or Kind.LENGTH
    if (label := sheet.cells(0)[-1]).lower().rstrip(":") in _SUMMARIES:
        raise DesignError(f"{sheet.place(len(sheet.lines) - 1)} is labelled '{label}'. Copy the rows above it only.")
    for said in sheet.statements if kind is None else ():
        if measure_of(said.unit) is Kind.ANGLE and said.unit != units.angle:
            raise DesignError(f"{_ORIGIN}: line {said.line} gives '{said.unit}', but this table takes {units.angle}.")
    if names and set(names) <= set(sheet.names):
        columns = [sheet.column(name, read_as, units) for name in names]
    else:
        columns = [sheet.column_at(index, read_as, units) for index in _columns(sheet, names)]
    return np.stack(columns, axis=-1) / units.scale(read_as)


def pasted_numbers(text: str, names: Sequence[str], kind: Kind | None, units: Units) -> Array:
    """The numbers as (rows, columns) in the file's units. Columns are taken by name if the header has all `names`."""
    return _block(_sheet(text, names), names, kind, units)


def placed(block: Array, shape: tuple[int, ...], corner: tuple[int, int]) -> tuple[int, int]:
    """Where a block starts in a table: at the current cell, or at the edge in a direction that it fills."""
    top, left = (0 if size == whole else max(at, 0) for size, whole, at in zip(block.shape, shape, corner, strict=True))
    if top + block.shape[0] > shape[0] or left + block.shape[1] > shape[1]:
        raise DesignError(
            f"{_ORIGIN} has {block.shape[0]} rows of {block.shape[1]} numbers, which do not fit from row {top + 1}, "
            f"column {left + 1} of a table of {shape[0]} by {shape[1]}."
        )
    return top, left


def pasted_into(parameter: Parameter, text: str, corner: tuple[int, int], units: Units) -> list[list[float]]:
    """A table of points with the pasted numbers in it. A column headed by an axis goes to that axis."""
    values = np.array(parameter.value, dtype=float)
    axes = list(parameter.axes[: values.shape[1]])
    sheet = _sheet(text, axes)
    named = [axis for axis in axes if axis in sheet.names]
    if 0 < len(named) < len(axes) and set(sheet.names[1:]) - {*named, ""}:  # the first may hold labels
        raise DesignError(f"{_ORIGIN} has columns named {', '.join(sheet.names)}. Name them {', '.join(axes)}.")
    block = _block(sheet, named or axes, parameter.kind, units)
    top, left = placed(block, values.shape, (corner[0], 0) if named else corner)
    columns = [axes.index(axis) for axis in named] or list(range(left, left + block.shape[1]))
    values[top : top + len(block), columns] = block
    return [[tidy(value) for value in row] for row in values]
