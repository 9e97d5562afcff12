"""A hybrid machine's geometry as a design file gives it."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from kinematics.basics.errors import Fault
from kinematics.families._shared.module import Module
from kinematics.families._shared.planar import Pivots
from kinematics.families._shared.spec import ANY_CASE
from kinematics.families.delta import Delta
from kinematics.families.delta import Geometry as DeltaGeometry
from kinematics.families.hybrid.tripod import Geometry as TripodGeometry
from kinematics.families.hybrid.tripod import LockedTripod
from kinematics.families.planar_3rpr import PlanarTelescopic
from kinematics.families.planar_3rrr import Geometry as RevoluteGeometry
from kinematics.families.planar_3rrr import PlanarRevolute
from kinematics.families.spherical_3rrr.family import Spherical
from kinematics.families.spherical_3rrr.spec import Geometry as SphericalGeometry
from kinematics.model.schema import Angle, Point, Table, Vector, counted

MODULES: dict[str, type[Module]] = {
    "spherical_3rrr": Spherical,
    "tripod": LockedTripod,
    "planar_3rrr": PlanarRevolute,
    "planar_3rpr": PlanarTelescopic,
    "delta": Delta,
}
_ORIGIN = (0.0, 0.0, 0.0)


def _has_direction(vector: tuple[float, ...]) -> tuple[float, ...]:
    if max(map(abs, vector)) < 1e-100:
        raise ValueError("is zero, so it has no direction. Give one such as [0, 0, 1]")
    return vector


Direction = Annotated[Vector, AfterValidator(_has_direction)]


class JointTable(Table):
    kind: Annotated[Literal["revolute", "prismatic"], ANY_CASE] = Field(
        title="Kind", description="Whether the joint turns about its axis or slides along it"
    )
    axis: Direction = Field(title="Axis", description="The joint's direction, with all serial joints at zero")
    offset: Point = Field(
        default=_ORIGIN, title="Offset", description="From the origin of the stage before to this joint"
    )


class Mount(Table):
    offset: Point = Field(
        default=_ORIGIN, title="Offset", description="From the origin of the stage before to the module's"
    )
    angles: Annotated[tuple[Angle, ...], counted(3, "angles", "a turn")] = Field(
        default=_ORIGIN, title="Angles", description="How the module is turned: about x, then y, then z"
    )


class Tool(Table):
    offset: Point = Field(
        default=_ORIGIN, title="Tip", description="From the origin of the last stage to the tool's tip"
    )
    axis: Direction = Field(
        default=(0.0, 0.0, 1.0), title="Axis", description="The tool's axis, which is its frame's z"
    )


class Geometry(Table):
    before: tuple[JointTable, ...] = ()
    mount: Mount = Field(default_factory=Mount)
    after: tuple[JointTable, ...] = ()
    tool: Tool = Field(default_factory=Tool)
    spherical_3rrr: SphericalGeometry | None = None
    tripod: TripodGeometry | None = None
    planar_3rrr: RevoluteGeometry | None = None
    planar_3rpr: Pivots | None = None
    delta: DeltaGeometry | None = None

    def module(self) -> Module:
        name = next(name for name in MODULES if getattr(self, name) is not None)
        return MODULES[name](MODULES[name].Spec.model_construct(geometry=getattr(self, name)))

    @model_validator(mode="after")
    def _one_module_and_two_joints(self) -> Self:
        given = [name for name in MODULES if getattr(self, name) is not None]
        if not given:
            raise ValueError(f"has no module. Add one of the tables {', '.join(f'geometry.{n}' for n in MODULES)}")
        if len(given) > 1:
            raise Fault(given[1], f"cannot be given together with {given[0]}: a hybrid machine has one module")
        if (count := len(self.before) + len(self.after)) != 2:
            raise Fault("before", f"and geometry.after need 2 joints between them for five freedoms, not {count}")
        return self


class HybridSpec(Table):
    geometry: Geometry
