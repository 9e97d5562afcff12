"""What a family says of a design's fields, where their declaration cannot say it."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from kinematics.basics.units import Kind


class Role(Enum):
    """What a field's numbers are to the studies that vary them."""

    DIMENSION = auto()  # a size to which the machine is built, and so may be built wrongly
    DRAWING = auto()  # says where something is drawn, or follows from other numbers: it can be swept, but has no error
    OTHER = auto()  # a limit or a direction


class Evaluated(NamedTuple):
    """A field that may be written with expressions, or left to follow from others."""

    value: Any  # a number or lists of them, in the design's units
    kind: Kind | None
    role: Role
    axes: Sequence[str] = "xyz"  # the names of its entries
