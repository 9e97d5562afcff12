"""Kinds of quantity, and the units in which a design writes them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

import numpy as np

from kinematics.basics.arrays import Array

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "um": 1e-6, "in": 0.0254}
RADIANS = {"deg": math.pi / 180, "rad": 1.0}
_WORDS = {
    "m": "metre metres meter meters",
    "cm": "centimetre centimetres centimeter centimeters",
    "mm": "millimetre millimetres millimeter millimeters",
    "um": "µm μm micron microns micrometre micrometres micrometer micrometers",
    "in": "inch inches",
    "deg": "° º degree degrees",
    "rad": "radian radians",
    "s": "sec secs second seconds",
    "ms": "msec millisecond milliseconds",
}
SPELLINGS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
"""The other ways in which people write each unit, in lower case."""


def figure(value: float, digits: int = 4) -> str:
    """A number to so many significant digits, with thousands set apart and an exponent only at the extremes."""
    value = float(f"{value:.{digits}g}")
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:z.{digits}g}"
    places = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{value:,.{max(places, 0)}f}".replace(",", "\u202f")


class Kind(StrEnum):
    LENGTH = "length"
    ANGLE = "angle"


class Quantity(Protocol):
    @property
    def kind(self) -> Kind | None: ...


class Labelled(Protocol):
    @property
    def kind(self) -> Kind: ...

    @property
    def name(self) -> str: ...


class Shown(Quantity, Protocol):
    @property
    def symbol(self) -> str: ...


@dataclass(frozen=True)
class Units:
    """The library keeps lengths in the design's unit and angles in radians; people see both as written."""

    length: str
    angle: str = "deg"

    @property
    def metres(self) -> float:
        """Metres in one unit of length."""
        return METRES[self.length]

    def scale(self, kind: Kind | None) -> float:
        """What to multiply a written value by to get the library's."""
        return RADIANS[self.angle] if kind is Kind.ANGLE else 1.0

    def scales(self, quantities: Sequence[Quantity]) -> Array:
        return np.array([self.scale(quantity.kind) for quantity in quantities])

    def symbol(self, kind: Kind | None) -> str:
        """A plain number, which has no kind, has none."""
        if kind is None:
            return ""
        name = self.angle if kind is Kind.ANGLE else self.length
        return {"deg": "°", "um": "µm"}.get(name, name)

    def suffix(self, kind: Kind | None) -> str:
        """The symbol as it follows a number."""
        symbol = self.symbol(kind)
        return symbol if symbol in ("°", "") else f" {symbol}"

    def heading(self, quantity: Shown) -> str:
        """Such as "z (mm)", for an axis or a table."""
        return self.titled(quantity.symbol, quantity.kind)

    def titled(self, name: str, kind: Kind | None) -> str:
        return f"{name} ({self.symbol(kind)})" if kind else name


def tidy(value: float) -> float:
    """Without the last digits, which a change of unit leaves ragged: 30 for 29.999999999999996."""
    return float(f"{value:.14g}")


def without_point(value: float) -> float:
    """A whole number as an int, so that a design file holds 30 and not 30.0. From 2⁵³ on, every float is whole."""
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def with_units(title: str, numbers: Sequence[str], units: Sequence[str]) -> tuple[str, list[str]]:
    """A column's heading and cells. A unit that all of them share goes in the heading."""
    if len(set(units)) == 1:
        return f"{title} ({units[0]})", list(numbers)
    return title, [with_unit(number, unit) for number, unit in zip(numbers, units, strict=True)]


def with_unit(number: str, unit: str) -> str:
    """Such as "12.5 mm" or "30°/s". A word that stands in for a number gets no unit."""
    if not number[-1:].isdigit():
        return number
    return number + unit if unit.startswith("°") else f"{number} {unit}".rstrip()
