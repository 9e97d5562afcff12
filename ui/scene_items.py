"""What a panel can ask the viewport to draw besides the machine, as plain data in the base frame.

Colours are "#rrggbb". The viewport keeps what it has made of an item for as long as the item itself is in use.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from kinematics.basics.arrays import Array, Indices, Points
from kinematics.model.shapes import Part


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Points
    faces: Indices
    normals: Points
    colour: str | Array  # or (vertices, 3) from 0 to 1
    opacity: float = 1.0
    clicked: Callable[[Points], None] | None = None  # given the point on the surface


@dataclass(frozen=True, eq=False)
class Parts:
    """Rods, bars, balls and plates, all of one colour."""

    parts: Sequence[Part]
    colour: str
    opacity: float = 1.0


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
    """A point that can be dragged in the plane at right angles to `normal`. A whole drag is one undo step.

    With no `normal`, that is the coordinate plane that most nearly faces the viewer.
    """

    point: Points
    normal: Points | None
    dragged: Callable[[Points], None]
    clicked: Callable[[], None] | None = None  # pressed and released without a drag
    snaps: Points | None = None  # (n, 3). If given, it snaps to these, to their coordinates and to the grid
    along: Points | None = None  # a unit vector. If given, it is seized by an arrow, and slides along that


@dataclass(frozen=True, eq=False)
class Sheet:
    """A plane that takes the clicks that no grip does. `normal` and `snaps` are as for a grip."""

    point: Points
    normal: Points | None
    clicked: Callable[[Points], None]
    hovered: Callable[[Points], None] | None = None
    snaps: Points | None = None


@dataclass(frozen=True, eq=False)
class Board:
    """A mechanism is being drawn by the other items, so the machine is not shown, and the view fits `outline`."""

    outline: Points  # (n, 3), not all in one place
    flat: bool = False  # in the xy plane, to be seen from above
    keys: Mapping[str, Callable[[], None]] = field(default_factory=dict)  # by names such as "Del" and "Esc"


@dataclass(frozen=True, eq=False)
class Spotlight:
    """The layer's items would be lost among ghosts, so none is drawn. A fitted view also holds `outline`."""

    outline: Points  # (n, 3)


@dataclass(frozen=True, eq=False)
class Legend:
    """Swatches with their meanings. If `ramp`, the colours blend evenly and texts that are not empty mark it."""

    title: str
    entries: Sequence[tuple[str, str]]  # colour and text
    ramp: bool = False


Item: TypeAlias = Mesh | Parts | Lines | Arrows | Dots | Caption | Grip | Sheet | Board | Spotlight | Legend
