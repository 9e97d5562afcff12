"""A general mechanism as a design file gives it. Numbers stay as written here, since any may be an expression."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidatorFunctionWrapHandler, WrapValidator

from kinematics.basics.units import Kind
from kinematics.families._shared.spec import ANY_CASE
from kinematics.model.schema import Number, Switch, Table, counted
from kinematics.model.sections import Common


def _or_expression(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    return value if isinstance(value, str) else validate(value)


def _from_zero(cone: Any) -> Any:
    return cone if isinstance(cone, list | tuple) else [0, cone]


Amount = Annotated[Number, WrapValidator(_or_expression)]
Bound = Annotated[float, Field(strict=True), WrapValidator(_or_expression)]
Vector = Annotated[tuple[Amount, ...], counted(3, "numbers", "a direction")]
Point = Annotated[tuple[Amount, ...], counted(3, "coordinates", "a point"), Kind.LENGTH]
Range = Annotated[tuple[Bound, ...], counted(2, "values", "a [min, max] range")]
Cone = Annotated[Range, BeforeValidator(_from_zero), Kind.ANGLE]
Bodies = Annotated[tuple[str, ...], counted(2, "bodies", "a connection")]
Type = Literal["revolute", "prismatic", "cylindrical", "universal", "spherical", "fixed"]


class JointTable(Table):
    type: Annotated[Type, ANY_CASE] = Field(description="How the second body can move relative to the first")
    bodies: Bodies = Field(description="The two bodies that it joins")
    at: Point | None = Field(None, description="Where it is drawn")
    axis: Vector | None = Field(None, description="Its direction as drawn, fixed in the first body")
    axis2: Vector | None = Field(None, title="Second axis", description="As drawn, fixed in the second body")
    drive: Switch = Field(False, title="Driven", description="Whether an actuator sets its reading")
    value: Amount | None = Field(None, title="Reading", description="What it reads as drawn")
    range: Range | None = Field(None, description="The least and the greatest reading")
    value2: Amount | None = Field(None, title="Second reading", description="As drawn")
    range2: Range | None = Field(None, title="Second range", description="Of its second reading")
    cone: Cone | None = Field(None, description="How far the second axis may lean from the first")
    relative_to: str | None = Field(None, description="The body from which it is read, in place of the first")


class RodTable(Table):
    bodies: Bodies = Field(description="The two bodies that it joins")
    ends: Annotated[tuple[Point, ...], counted(2, "points", "a rod"), Kind.LENGTH] = Field(
        description="Where its ball joint on each body is drawn"
    )
    length: Annotated[Amount, Kind.LENGTH] | None = Field(None, description="Between its ball joints")
    drive: Switch = Field(False, title="Driven", description="Whether it is telescopic")
    cable: Switch = Field(False, description="Whether a driven rod can only pull")
    least_tension: Amount | None = Field(None, title="Least tension (N)", description="That keeps a cable taut")
    value: Annotated[Amount, Kind.LENGTH] | None = Field(
        None, title="Reading", description="As drawn, if not its length"
    )
    range: Annotated[Range, Kind.LENGTH] | None = Field(None, description="The least and the greatest reading")
    axis: Vector | None = Field(None, description="Of its cone on the first body; by default along the rod as drawn")
    cone: Cone | None = Field(None, description="How far it may lean from that axis")
    axis2: Vector | None = Field(None, title="Second axis", description="Of its cone on the second body")
    cone2: Cone | None = Field(None, title="Second cone", description="How far it may lean from that axis")


class LinkTable(Table):
    joints: Annotated[tuple[str, ...], counted(2, "joints", "a link")] = Field(description="Two joints of one body")
    length: Annotated[Amount, Kind.LENGTH] = Field(description="The distance between them")


class Connections(Table):
    joints: dict[str, JointTable] = Field(default_factory=dict)
    rods: dict[str, RodTable] = Field(default_factory=dict)
    links: dict[str, LinkTable] = Field(default_factory=dict)

    def named_bodies(self) -> list[str]:
        tables: list[JointTable | RodTable] = [*self.joints.values(), *self.rods.values()]
        return [body for table in tables for body in table.bodies]


class LegTable(Connections):
    """One leg, which is repeated round an axis."""

    count: Annotated[int, Field(strict=True, ge=1, le=50)] | None = Field(None, description="Copies, evenly spaced")
    angles: Annotated[tuple[Amount, ...], Kind.ANGLE] | None = Field(None, description="How far each copy is turned")
    axis: Vector | None = Field(None, description="What the copies are turned about; by default z")
    through: Point | None = Field(None, description="A point on that axis; by default the origin")
    mirror: Vector | None = Field(None, description="The normal of a plane through that point, to make pairs in")
    shared: tuple[str, ...] = Field((), description="Bodies that all copies share, besides those named outside the leg")


class Geometry(Connections):
    output: str = Field("platform", title="Output body", description="The body whose frame is reported")
    origin: Point = Field((0.0, 0.0, 0.0), description="Of that frame, as drawn")
    angles: Annotated[tuple[Amount, ...], counted(3, "angles", "a rotation"), Kind.ANGLE] | None = Field(
        None, description="Roll, pitch and yaw of that frame, as drawn"
    )
    pose: tuple[str, ...] = Field((), description="The pose coordinates: x, y, z, roll, pitch, yaw, or joints")
    rotation: Annotated[Literal["zyx", "xyz", "zxy", "yxz", "yzx", "xzy"], ANY_CASE] = Field(
        "zyx", title="Rotation order", description="The order of the product: zyx is Rz(yaw)·Ry(pitch)·Rx(roll)"
    )
    size: Annotated[Amount, Kind.LENGTH] | None = Field(
        None, description="How large to draw a machine whose joints are all at one point"
    )
    legs: dict[str, LegTable] = Field(default_factory=dict)


class GeneralSpec(Common):
    parameters: dict[str, Amount] = Field(default_factory=dict)
    geometry: Geometry
