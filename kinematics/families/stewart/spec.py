"""A hexapod as a design file gives it: its joints, by points or by radii and spacing, and its conventions."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from kinematics.basics.arrays import Points
from kinematics.basics.errors import Fault, suggestion
from kinematics.basics.units import Kind, Units
from kinematics.families._shared.spec import ANY_CASE
from kinematics.model.family import Changes
from kinematics.model.schema import Angle, Length, Offset, Point, Table, counted

Joints = Annotated[tuple[Point, ...], counted(6, "points", "a Stewart platform"), Kind.LENGTH]

# Base joints lie in pairs about 0°, 120° and 240°. The legs of a pair part, and each meets a leg of the next
# pair on the platform, 60° to its side.
_PAIRS = np.repeat(np.radians([0, 120, 240]), 2)
_SIDES = np.tile([-1.0, 1.0], 3)
_PLATES = ("base", "platform")


def _on_circle(plate: str, radius: float, spacing: float) -> Points:
    angles = _PAIRS + _SIDES * (spacing / 2 if plate == "base" else np.pi / 3 - spacing / 2)
    return radius * np.stack([np.cos(angles), np.sin(angles), np.zeros(6)], axis=-1)


def _nearest_circle(plate: str, joints: Points) -> tuple[float, float]:
    """The radius and spacing for which `_on_circle` comes closest to the joints."""
    from_pairs = (joints[:, 0] + 1j * joints[:, 1]) * np.exp(-1j * _PAIRS)
    half = float(np.angle(np.where(_SIDES > 0, from_pairs, from_pairs.conj()).sum()))
    return float(np.abs(from_pairs).mean()), 2 * (half if plate == "base" else np.pi / 3 - half)


def written(values: Any) -> Any:
    """Numbers as an edit writes them: to twelve digits of the largest."""
    places = 12 - int(np.ceil(np.log10(np.abs(values).max() or 1)))
    return (np.round(values, places) + 0.0).tolist()


def _length_or_travel(word: str) -> str:
    if word not in ("length", "travel"):
        raise ValueError(f"is {word!r}. {suggestion(word, ('length', 'travel'))}")
    return word


class Geometry(Table):
    base: Joints | None = Field(None, title="Base joints", description="Each leg's joint in the base frame")
    platform: Joints | None = Field(
        None, title="Platform joints", description="Each leg's joint in the platform's frame"
    )
    base_radius: Length | None = Field(None, title="Base radius", description="Radius of the base joints' circle")
    base_spacing: Angle | None = Field(
        None, title="Base spacing", description="Angle between the two base joints of a pair; 0 merges them"
    )
    platform_radius: Length | None = Field(
        None, title="Platform radius", description="Radius of the platform joints' circle"
    )
    platform_spacing: Angle | None = Field(
        None, title="Platform spacing", description="Angle between the two platform joints of a pair; 0 merges them"
    )

    def joints(self, plate: str) -> Points:
        """The six joints of "base" or "platform"."""
        if (points := getattr(self, plate)) is not None:
            return np.array(points)
        return _on_circle(plate, getattr(self, f"{plate}_radius"), getattr(self, f"{plate}_spacing"))

    def rewrites(self, units: Units) -> dict[str, Changes]:
        """The switch to the other way of giving the joints. Points that are not in the pattern get the nearest."""
        as_points: Changes = {}
        as_circles: Changes = {}
        exact = True
        for plate in _PLATES:
            keys = [("geometry", key) for key in (plate, f"{plate}_radius", f"{plate}_spacing")]
            joints = self.joints(plate)
            if getattr(self, plate) is None:
                as_points |= dict(zip(keys, (written(joints), None, None), strict=True))
                continue
            radius, spacing = _nearest_circle(plate, joints)
            exact &= bool(np.abs(_on_circle(plate, radius, spacing) - joints).max() <= 1e-6 * radius)
            values = None, float(f"{radius:.10g}"), round(spacing / units.scale(Kind.ANGLE), 8) + 0.0
            as_circles |= dict(zip(keys, values, strict=True))
        to_circles = "Enter radii and spacing" if exact else "Fit radii and spacing"
        return {
            label: edit for label, edit in (("Enter joints as points", as_points), (to_circles, as_circles)) if edit
        }

    @model_validator(mode="after")
    def _each_plate_is_given_once_and_has_area(self) -> Self:
        for plate in _PLATES:
            circle = f"{plate}_radius", f"{plate}_spacing"
            given = [key for key in circle if getattr(self, key) is not None]
            if getattr(self, plate) is not None:
                if given:
                    raise Fault(given[0], f"cannot be given together with the points in '{plate}'; remove one")
            elif not given:
                raise Fault(plate, f"is missing. Give six points, or {' and '.join(circle)}")
            elif len(given) == 1:
                raise Fault(next(key for key in circle if key not in given), f"is missing; {given[0]} needs it")
            joints = self.joints(plate)
            widths = np.linalg.svd(joints - joints.mean(axis=0), compute_uv=False)
            if widths[1] <= 1e-9 * widths[0]:
                raise Fault(plate, "has collinear joints, so the platform would spin about their line. Move one off it")
        return self


class Tool(Table):
    position: Point = Field(
        default=(0.0, 0.0, 0.0),
        title="Position",
        description="Origin of the frame that the pose describes, in the platform's",
    )
    angles: Annotated[tuple[Angle, ...], counted(3, "angles", "a rotation"), Kind.ANGLE] = Field(
        default=(0.0, 0.0, 0.0),
        title="Angles",
        description="Roll, pitch and yaw of the tool's frame, in the platform's",
    )
    pivot: Point = Field(
        default=(0.0, 0.0, 0.0),
        title="Pivot",
        description="The point that roll, pitch and yaw leave still, in the tool's frame",
    )


class Convention(Table):
    rotation: Annotated[Literal["zyx", "xyz", "zxy", "yxz", "yzx", "xzy"], ANY_CASE] = Field(
        default="zyx", title="Rotation order", description="The order of the product: zyx is Rz(yaw)·Ry(pitch)·Rx(roll)"
    )


class StrutConvention(Convention):
    # Not a Literal, which the design form would offer as a choice: the limits must change along with it.
    drives: Annotated[str, ANY_CASE, AfterValidator(_length_or_travel)] = Field(
        default="length", title="Drives", description="Whether a drive's value is its leg's whole length, or its travel"
    )
    zero_lengths: Annotated[tuple[Offset, ...], counted(6, "lengths", "a Stewart platform"), Kind.LENGTH] | None = (
        Field(default=None, title="Zero lengths", description="Each leg's whole length when its drive reads zero")
    )

    @model_validator(mode="after")
    def _zeros_are_for_travel(self) -> Self:
        if self.zero_lengths and self.drives != "travel":
            raise Fault("zero_lengths", 'has no effect on whole lengths. Remove it, or add drives = "travel"')
        return self


class StewartSpec(Table):
    geometry: Geometry
    tool: Tool = Field(default_factory=Tool)
    convention: StrutConvention = Field(default_factory=StrutConvention)
