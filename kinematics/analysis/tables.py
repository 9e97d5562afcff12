"""Tables as text, which the commands print and the report sets."""

from collections.abc import Sequence
from typing import NamedTuple

from kinematics.basics.arrays import Array
from kinematics.basics.digits import Digits, places_for
from kinematics.basics.units import Kind, Labelled
from kinematics.machine.machine import Machine


class TextTable(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 0  # how many of the first hold words; the rest hold numbers
    caveat: str = ""  # what its figures leave out, which goes wherever they do


class TextColumn(NamedTuple):
    heading: str  # with the unit, unless the rows differ in it: each cell then has its own
    cells: Sequence[str]
    meaning: str


def by_columns(
    heading: str, names: Sequence[str], columns: Sequence[TextColumn], text_columns: int = 1, caveat: str = ""
) -> TextTable:
    """With the names as its first column."""
    rows = list(zip(names, *(column.cells for column in columns), strict=True))
    return TextTable([heading, *(column.heading for column in columns)], rows, text_columns, caveat)


def headings(machine: Machine, coordinates: Sequence[Labelled]) -> list[str]:
    return [f"{c.name} ({getattr(machine.units, c.kind)})" for c in coordinates]


def printed(machine: Machine, quantity: Labelled | Kind) -> Digits:
    """The machine's digits. A printed length is often typed back in, so it also resolves a tenth of its size."""
    digits = machine.digits(quantity)
    is_length = (quantity if isinstance(quantity, Kind) else quantity.kind) is Kind.LENGTH
    return digits.with_places(places_for(machine.family.size / 10)) if is_length else digits


def cells(machine: Machine, coordinates: Sequence[Labelled], values: Array, margin: float = 1.0) -> list[str]:
    """`margin` is that of the problem which the values solve."""
    return [printed(machine, c).at_margin(margin).number(v) for c, v in zip(coordinates, values, strict=True)]
