"""A linkage's part of a design file."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from kinematics.basics.errors import Fault, suggestion
from kinematics.basics.units import Kind
from kinematics.model.schema import Length, Number, Table, Unit, counted
from kinematics.model.sections import Common, check_point_of_action

Place = Annotated[tuple[Number, ...], counted(2, "coordinates", "a point of a linkage"), Kind.LENGTH]
Components = Annotated[tuple[Number, ...], counted(2, "numbers", "a vector in the plane")]


def known(name: str, names: Collection[str], key: str, thing: str) -> str:
    """The name, if it is one of `names`; otherwise a `Fault` of that key."""
    if name not in names:
        raise Fault(key, f"names {name!r}, which is not a {thing}. {suggestion(name, names)}")
    return name


class Slider(Table):
    joint: str = Field(description="The joint that the sliding block carries")
    link: str = Field(title="Guide on", description="The link that carries the guide")
    direction: Components = Field(description="The guide's direction as drawn, x and y")

    @model_validator(mode="after")
    def _points_somewhere(self) -> Self:
        if not any(self.direction):
            raise Fault("direction", "is [0, 0]; it must point along the guide")
        return self


class Geometry(Table):
    output: str | None = Field(None, title="Output link", description="The link, or the joint, whose place is reported")
    joints: dict[str, Place] = Field(description="Where the joint is drawn, x and y")
    links: dict[str, tuple[str, ...]] = Field(description="The joints that the link carries")
    sliders: dict[str, Slider] = Field(default_factory=dict)


class Crank(Table):
    link: str = Field(title="Crank", description="The link that is driven")
    relative_to: str | None = Field(None, title="Turns on", description="The link that carries the crank's motor")
    rpm: Annotated[Number, Unit("rpm")] = Field(60.0, title="Speed", description="Positive is counter-clockwise")
    acceleration: Annotated[Number, Unit("rad/s²")] = Field(
        0.0, description="The crank's angular acceleration, counter-clockwise, taken at every step"
    )


class DrivenSlider(Table):
    slider: str = Field(title="Driven slider", description="The slider that is driven along its guide")


class Cylinder(Table):
    cylinder: Annotated[tuple[str, ...], counted(2, "joints", "a cylinder")] = Field(
        description="The joints at its barrel's end and at its piston's"
    )


def drive_of_its_kind(table: Any) -> Crank | DrivenSlider | Cylinder:
    """Chosen by its keys, so that a mistake is reported against that kind alone."""
    kinds: dict[str, type[Crank | DrivenSlider | Cylinder]] = {
        "link": Crank,
        "slider": DrivenSlider,
        "cylinder": Cylinder,
    }
    keys = [key.lower() for key in table] if isinstance(table, dict) else []
    named = [kind for kind in kinds if kind in keys] or [
        kind for kind in kinds if get_close_matches(kind, keys, 1, 0.75)
    ]
    if len(named) > 1:
        raise Fault(named[1], f"is given with {named[0]}. For several drives, write a [[drive]] table for each")
    if keys and isinstance(table.get("link"), list):
        raise Fault("link", "is a list. For several drives, write a [[drive]] table for each")
    return kinds[named[0] if named else "link"].model_validate(table)


def _one_or_several(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return drive_of_its_kind(value)
    if not value:
        raise ValueError("is empty; a linkage needs a drive")
    return TypeAdapter(tuple[Annotated[Any, BeforeValidator(drive_of_its_kind)], ...]).validate_python(value)


AnyDrive = Crank | DrivenSlider | Cylinder


class Mass(Table):
    mass: Annotated[Number, Field(ge=0), Unit("kg")] = Field(description="The link's mass")
    inertia: Annotated[Number, Field(ge=0), Unit("kg·m²")] = Field(0.0, description="About the centre of mass")
    centre: Place | None = Field(None, description="The centre of mass as drawn, x and y")


class Load(Table):
    link: str = Field(title="On link", description="The link that bears the load")
    at: Place | None = Field(None, description="Where the force acts as drawn. The point moves with the link")
    force: Annotated[Components, Unit("N")] = Field((0.0, 0.0), description="It keeps its direction")
    torque: Annotated[Number, Unit("N·m")] = Field(0.0, description="Counter-clockwise")

    @model_validator(mode="after")
    def _acts_somewhere(self) -> Self:
        check_point_of_action(self.at, self.force)
        return self


class Pins(Table):
    diameter: Length = Field(description="The diameter of every pin, for its bending stress")
    arm: Length = Field(description="From the pin's support to its load; a quarter of the span in a fork")


class LinkageSpec(Common):
    """With the tables that every design has, since its forces depend on them."""

    geometry: Geometry
    drive: Annotated[AnyDrive | tuple[AnyDrive, ...], BeforeValidator(_one_or_several)]
    mass: dict[str, Mass] = Field(default_factory=dict)  # type: ignore[assignment]  # in the plane
    load: tuple[Load, ...] = ()  # type: ignore[assignment]
    pins: Pins | None = None
