"""A design's `[shapes]`, `[obstacles]` and `floor`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from kinematics.basics.errors import Fault, listed
from kinematics.basics.units import Kind
from kinematics.model.schema import LARGEST, Angle, Length, Point, Switch, Table, counted

FLOOR = "floor"  # its name in a pair that interferes
LINK_LENGTHS = "radius", "length", "thickness", "border", "joint"
OBSTACLE_LENGTHS = "centre", "size", "radius", "length"
OBSTACLE_SIZES = {"box": ("size",), "cylinder": ("radius", "length"), "sphere": ("radius",)}


def _height_or_false(value: Any) -> Any:
    if value is False or value is None or (type(value) in (int, float) and abs(value) <= LARGEST):
        return value
    raise ValueError("must be a height, or false for no floor")


Floor = Annotated[float | None, PlainValidator(_height_or_false)]


class LinkShape(Table):
    """What is not given is in proportion to the machine."""

    radius: Length | None = Field(
        default=None, title="Radius", description="Of a bar, rod, barrel or piston; half the width of a flat link"
    )
    length: Length | None = Field(default=None, title="Length", description="Of a barrel or a piston, from its joint")
    thickness: Length | None = Field(default=None, title="Thickness", description="Of a plate or a flat link")
    border: Length | None = Field(default=None, title="Border", description="How far a plate reaches past its joints")
    joint: Length | None = Field(
        default=None, title="Joint radius", description="Of the balls and bosses at the link's joints"
    )
    layer: Annotated[int, Field(strict=True, ge=1)] | None = Field(
        default=None, title="Layer", description="Counted up from the base. Only links in one layer can meet"
    )
    stand: Switch | None = Field(
        default=None, title="Stand", description="The base's plate, posts and portal. Obstacles can take their place"
    )


class Obstacle(Table):
    """It is given in the base frame, or in that of the link which carries it."""

    shape: Annotated[Literal["box", "cylinder", "sphere"], BeforeValidator(lambda word: str(word).strip().lower())]
    centre: Point = (0.0, 0.0, 0.0)
    size: Annotated[tuple[Length, ...], counted(3, "lengths", "a box")] | None = None
    radius: Length | None = None
    length: Length | None = None  # of a cylinder, along its own z
    angles: Annotated[tuple[Angle, ...], counted(3, "angles", "an obstacle"), Kind.ANGLE] = (0.0, 0.0, 0.0)
    on: str | None = None  # the link that carries it, or those that each carry one

    @model_validator(mode="after")
    def _has_its_own_sizes(self) -> Self:
        own = OBSTACLE_SIZES[self.shape]
        for key in ("size", "radius", "length"):
            if (getattr(self, key) is None) == (key in own):
                raise Fault(key, f"is {'missing' if key in own else 'not used'}; a {self.shape} needs {listed(own)}")
        return self
