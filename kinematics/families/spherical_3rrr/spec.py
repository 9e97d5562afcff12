"""A spherical module's geometry: angles between its axes, and a radius to build it at."""

import math
from typing import Annotated

from pydantic import AfterValidator, Field

from kinematics.model.schema import Angle, Length, Table


def _within_half_turn(angle: float) -> float:
    if not 1e-6 < angle < math.pi - 1e-6:
        raise ValueError("must be more than 0 and less than half a turn, or two axes coincide")
    return angle


Arc = Annotated[Angle, AfterValidator(_within_half_turn)]


class Sphere(Table):
    """All but where the driven axes point."""

    radius: Length = Field(title="Radius", description="Distance of the driven links from the centre")
    proximal_arc: Arc = Field(title="Proximal arc", description="Angle from a leg's driven axis to its middle axis")
    distal_arc: Arc = Field(title="Distal arc", description="Angle from a leg's middle axis to its platform axis")
    platform_angle: Arc = Field(
        title="Platform angle", description="Angle of the platform's joint axes from its z axis"
    )
    platform_twist: Angle = Field(
        title="Platform twist", description="Azimuth of leg 1's platform axis in the platform's frame"
    )


class Geometry(Sphere):
    base_angle: Angle = Field(
        title="Base angle", description="Angle of the motors from straight below the centre; 0 makes them coaxial"
    )


class SphericalSpec(Table):
    geometry: Geometry
