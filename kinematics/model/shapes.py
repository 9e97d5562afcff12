"""A machine's bodies and joints in space, as plain data that any renderer can draw.

Arrays may carry leading axes, one entry for each of several configurations, and they broadcast, so a part that
never moves needs none. Where `legs` is given it has one entry for each of the k items.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations

Size: TypeAlias = float | Array
"""One for all the k items, or one for each, shape (k, 1)."""


class Finish(Enum):
    """What a part is for, which decides its colour."""

    FRAME = auto()  # fixed structure
    PLATFORM = auto()  # the body whose pose is controlled
    LEG = auto()  # in its leg's own colour
    STEEL = auto()  # piston rods, rails and pins
    DARK = auto()  # motors and joint housings
    OBSTACLE = auto()  # what the design puts round the machine, or on it
    DANGER = auto()  # a link that interferes


@dataclass(frozen=True)
class Rods:
    """Round bars from `start` to `end`, each (..., k, 3)."""

    start: Points
    end: Points
    radius: Size
    finish: Finish
    legs: Sequence[int] | None = None


@dataclass(frozen=True)
class Bars:
    """Rectangular bars from `start` to `end`. `width` is measured along `across`, a unit vector."""

    start: Points
    end: Points
    across: Points
    width: Size
    depth: Size
    finish: Finish
    legs: Sequence[int] | None = None


@dataclass(frozen=True)
class Balls:
    centre: Points
    radius: Size
    finish: Finish
    legs: Sequence[int] | None = None


@dataclass(frozen=True)
class Plate:
    """The convex hull of `corners` (k, 2), grown by `border`, between two heights of its own frame."""

    corners: Array
    border: float
    bottom: float
    top: float
    finish: Finish
    position: Points = field(default_factory=lambda: np.zeros(3))
    rotation: Rotations = field(default_factory=lambda: np.eye(3))
    leg: int | None = None


@dataclass(frozen=True)
class Labels:
    point: Points
    text: Sequence[str]
    legs: Sequence[int] | None = None


Solid: TypeAlias = Rods | Bars | Balls | Plate
Part: TypeAlias = Solid | Labels
