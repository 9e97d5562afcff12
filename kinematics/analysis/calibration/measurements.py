"""A table of drive readings and what was measured at them."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from kinematics.analysis.calibration.columns import Column, Sort, measurable, named_column
from kinematics.basics.arrays import Array, Indices, Mask
from kinematics.basics.errors import DesignError, listed
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.schema import LARGEST
from kinematics.text.headings import name_key
from kinematics.text.tables import read_table

Measured: TypeAlias = str | os.PathLike[str] | Mapping[str, ArrayLike]
"""A file, or columns by name in the library's units."""

FAR_END = "_to"  # follows a drive's name, for its reading at the other end of a distance
MOST_ROWS = 20_000  # every row's Jacobian is held at once


@dataclass(frozen=True)
class Measurements:
    """In the library's units, with NaN for what is not given."""

    origin: str  # what messages call it
    columns: tuple[Column, ...]
    numbers: Indices  # of the rows, counting from 1
    q: Array  # (rows, ends, drives). There are two ends if any distance was measured
    values: Array  # (rows, columns)
    sigmas: Array  # (rows, columns), as stated
    weights: Array  # (rows,)
    unused: tuple[str, ...] = ()  # the table's other columns

    def taken(self, rows: Indices | Mask) -> Self:
        parts = ("numbers", "q", "values", "sigmas", "weights")
        return replace(self, **{name: getattr(self, name)[rows] for name in parts})

    def of_sort(self, *sorts: Sort) -> Mask:
        return np.array([each.sort in sorts for each in self.columns], dtype=bool)

    @property
    def turning(self) -> Mask:
        return np.array([each.kind is Kind.ANGLE for each in self.columns], dtype=bool)


class _Table:
    """Columns by any of their names, from a file or from arrays."""

    def __init__(self, machine: Machine, source: Measured, sheet: str | None) -> None:
        family, self._units, self._used = machine.family, machine.units, set[str]()
        if isinstance(source, Mapping):
            self._sheet, self.origin = None, "The measurements"
            self._arrays = {name_key(name): np.array(values, dtype=float) for name, values in source.items()}
            self.names = tuple(source)
            if len({each.shape for each in self._arrays.values()}) > 1 or any(
                each.ndim != 1 for each in self._arrays.values()
            ):
                raise ValueError("The measurements must be columns of one length, each with a number for each row.")
        else:
            drives = [[each.name, each.symbol] for k, each in enumerate(family.drives) if k not in family.redundant]
            others = [name for each in measurable(machine) for name in (each.name, *each.aliases)]
            self._sheet = read_table(source, [*drives, others], sheet)
            self.origin, self.names = self._sheet.origin, tuple(filter(None, self._sheet.names))

    @property
    def unused(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name_key(name) not in self._used)

    @property
    def advice(self) -> str:
        return f"Its columns are {', '.join(self.names[:40])}." if self.names else "It needs a header row of names."

    def column(self, names: Sequence[str], kind: Kind | None) -> Array | None:
        present = set(map(name_key, self.names))
        key = next((key for key in map(name_key, names) if key in present), None)
        if key is None:
            return None
        self._used.add(key)
        values = self._sheet.column(key, kind, self._units, blanks=True) if self._sheet else self._arrays[key].copy()
        self.refuse(np.abs(values) > LARGEST, f"has a number beyond {LARGEST:g} for '{key}'.")
        return values

    def refuse(self, rows: Mask, cause: str) -> None:
        if rows.any():
            row = int(rows.argmax())
            raise DesignError(f"{self._sheet.place(row) if self._sheet else f'{self.origin}: row {row + 1}'} {cause}")


def read_measurements(
    machine: Machine, source: Measured, sigmas: Mapping[str, float] | None = None, sheet: str | None = None
) -> Measurements:
    """`sigmas` are for the cells that the table gives none for. Raises `DesignError`."""
    table, possible = _Table(machine, source, sheet), measurable(machine)
    q = _drives(table, machine, "")
    found = {each: table.column((each.name, *each.aliases), each.kind) for each in possible}
    given = {each: values for each, values in found.items() if values is not None and np.isfinite(values).any()}
    if all(each.sort is Sort.DRIVE for each in given):
        names = [each.name for each in possible if each.sort is not Sort.DRIVE]
        raise DesignError(
            f"{table.origin}: nothing was measured. Beside the drives it needs a column with numbers for at least "
            f"one of {listed(names)}. {table.advice}"
        )
    if len(q) > MOST_ROWS:
        raise DesignError(f"{table.origin}: has {len(q)} rows; the limit is {MOST_ROWS}. Keep an even share of them.")
    columns, values = tuple(given), np.column_stack(list(given.values()))
    weights = table.column(["weight"], None)
    weights = np.ones(len(q)) if weights is None else np.nan_to_num(weights, nan=1.0)
    table.refuse(weights < 0, "has a negative weight.")
    measured = np.isfinite(values[:, [each.sort is not Sort.DRIVE for each in columns]]).any(axis=1) & (weights > 0)
    _check_complete(table, machine, q, measured, "")
    ends = [q]
    if columns[-1].sort is Sort.DISTANCE:
        far, spanned = _drives(table, machine, FAR_END), np.isfinite(values[:, -1])
        _check_complete(table, machine, far, measured & spanned, FAR_END)
        table.refuse(values[:, -1] <= 0, "has a distance that is not positive.")
        ends.append(np.where(spanned[:, None], far, q))
    stated = _stated_sigmas(table, columns, sigmas or {}, len(q))
    numbers = np.arange(1, len(q) + 1)
    whole = Measurements(table.origin, columns, numbers, np.stack(ends, 1), values, stated, weights, table.unused)
    return whole.taken(measured)


def _drives(table: _Table, machine: Machine, suffix: str) -> Array:
    """A redundant drive need not be there."""
    columns: dict[int, Array] = {}
    for index, drive in enumerate(machine.family.drives):
        values = table.column([drive.name + suffix, drive.symbol + suffix], drive.kind)
        if values is not None:
            columns[index] = values
        elif index not in machine.family.redundant:
            need = "A distance needs each drive's reading at its other end" if suffix else "Each drive needs one"
            raise DesignError(f"{table.origin}: there is no column '{drive.name}{suffix}'. {need}. {table.advice}")
    q = np.full((len(next(iter(columns.values()))), len(machine.family.drives)), np.nan)
    q[:, list(columns)] = np.column_stack(list(columns.values()))
    return q


def _check_complete(table: _Table, machine: Machine, q: Array, rows: Mask, suffix: str) -> None:
    for index, drive in enumerate(machine.family.drives):
        if index not in machine.family.redundant:
            table.refuse(rows & np.isnan(q[:, index]), f"has a measurement, but no reading of '{drive.name}{suffix}'.")


def _stated_sigmas(table: _Table, columns: Sequence[Column], usual: Mapping[str, float], rows: int) -> Array:
    """A cell's own comes first, then its row's, then its column's, and then that for all of its kind."""
    sigmas = np.full((rows, len(columns)), np.nan)
    for name, sigma in sorted(usual.items(), key=lambda item: item[0] not in tuple(Kind)):
        if not 0 < sigma <= LARGEST:
            raise ValueError(f"The sigma of {name} is {sigma:g}; it must be a positive number.")
        own = None if name in tuple(Kind) else named_column(columns, name, "a measured column, 'length' or 'angle'")
        sigmas[:, [each is own or (own is None and each.kind == name) for each in columns]] = sigma
    kinds = {each.kind for each in columns if each.sort is not Sort.DRIVE}
    main = Kind.LENGTH if Kind.LENGTH in kinds else Kind.ANGLE
    of_rows = table.column(["sigma"], main)
    for index, each in enumerate(columns):
        names = [form for name in (each.name, *each.aliases) for form in (f"sigma_{name}", f"{name}_sigma")]
        for given in (of_rows if each.kind is main else None, table.column(names, each.kind)):
            if given is not None:
                table.refuse(given <= 0, "has a sigma that is not positive. Leave it empty if it is not known.")
                sigmas[:, index] = np.where(np.isnan(given), sigmas[:, index], given)
    return sigmas


def row_numbers(text: str) -> list[int]:
    """Those in such as "3, 10-12"."""
    numbers: list[int] = []
    for word in re.findall(r"[^,;\s]+", text):
        found = re.fullmatch(r"(\d{1,5})(?:[-–](\d{1,5}))?", word)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise ValueError(f"{word!r} is not the number of a row to leave out. Write such as 3, 10-12.")
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return numbers
