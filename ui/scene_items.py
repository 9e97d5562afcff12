"""What a panel can ask the viewport to draw besides the machine, as plain data in the base frame.

Colours are "#rrggbb". The viewport keeps what it has made of an item for as long as the item itself is in use.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from kinematics.basics.arrays import Array, Indices, Points


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Points
    faces: Indices
    normals: Points
    colour: str | Array  # or (vertices, 3) from 0 to 1
    opacity: float = 1.0
    clicked: Callable[[Points], None] | None = None  # given the point on the surface


@dataclass(frozen=True, eq=False)
class Lines:
    segments: Points  # (n, 2, 3)
    colour: str
    width: float = 1.5  # in pixels
    opacity: float = 1.0
    on_top: bool = False  # drawn through whatever is in front


@dataclass(frozen=True, eq=False)
class Arrows:
    start: Points
    end: Points
    colour: str
    on_top: bool = False  # drawn through whatever is in front


@dataclass(frozen=True, eq=False)
class Dots:
    points: Points
    colour: str
    size: float = 6.0  # in pixels


@dataclass(frozen=True, eq=False)
class Caption:
    point: Points
    text: str


@dataclass(frozen=True, eq=False)
class Grip:
    """A point that can be dragged in the plane at right angles to `normal`. A whole drag is one undo step."""

    point: Points
    normal: Points
    dragged: Callable[[Points], None]


@dataclass(frozen=True, eq=False)
class Legend:
    """Swatches with their meanings. If `ramp`, the colours blend evenly and texts that are not empty mark it."""

    title: str
    entries: Sequence[tuple[str, str]]  # colour and text
    ramp: bool = False


Item: TypeAlias = Mesh | Lines | Arrows | Dots | Caption | Grip | Legend
