"""A drawn structure as the `[geometry]` of a general design."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.basics.rotations import to_angles
from kinematics.basics.units import without_point
from kinematics.model.structure import SLIDING, UNLIMITED, Joint, JointType, Range, Rod, Structure

_DIGITS = 15  # an over-constrained machine needs nearly all of them


def _numbers(values: Array | Sequence[float] | float, whole: float) -> Any:
    """Rounded to so many digits of `whole`, so that rounding noise is written as zero and 30° as 30."""
    places = _DIGITS - 1 - int(np.floor(np.log10(whole)))
    if np.ndim(values):
        return [_numbers(value, whole) for value in np.asarray(values)]
    rounded = round(float(np.asarray(values)), places) + 0.0
    return without_point(rounded)


class _Writer:
    def __init__(self, structure: Structure, radians: float) -> None:
        self._radians, self._extent = radians, structure.size + float(np.abs(structure.centre).max())

    def lengths(self, values: Array | Sequence[float] | float) -> Any:
        return _numbers(values, self._extent)

    def angles(self, values: Array | Sequence[float] | float) -> Any:
        return _numbers(np.divide(values, self._radians), np.pi / self._radians)

    def direction(self, axis: Points) -> Any:
        return _numbers(axis, 1.0)

    def cone(self, limits: Range) -> Any:
        lower, upper = self.angles(np.clip(limits, 0, np.pi))
        return [lower, upper] if lower else upper

    def joint(self, joint: Joint) -> dict[str, Any]:
        table = {"type": joint.type.value, "bodies": list(joint.bodies), "at": self.lengths(joint.at)}
        if joint.axis2 is not None or joint.type.freedoms in (1, 2):
            table["axis"] = self.direction(joint.axis)
        if joint.axis2 is not None:
            table["axis2"] = self.direction(joint.axis2)
        if joint.type is JointType.SPHERICAL:
            return table | ({} if joint.range == UNLIMITED else {"cone": self.cone(joint.range)})
        written = self.lengths if joint.type in SLIDING else self.angles
        implied = joint.range if joint.type is JointType.UNIVERSAL else UNLIMITED
        optional = {
            "drive": joint.drive,
            "value": written(joint.value),
            "range": joint.range != UNLIMITED and written(joint.range),
            "value2": self.angles(joint.value2),
            "range2": joint.range2 != implied and self.angles(joint.range2),
            "relative_to": joint.relative_to,
        }
        return table | {key: value for key, value in optional.items() if value}

    def rod(self, rod: Rod) -> dict[str, Any]:
        table: dict[str, Any] = {"bodies": list(rod.bodies), "ends": self.lengths(np.array(rod.ends))}
        if rod.drive:
            table["drive"] = True
        if rod.cable:
            table["cable"] = True
        if rod.least_tension:
            table["least_tension"] = without_point(rod.least_tension)
        if rod.zero:
            table["value"] = self.lengths(rod.value)
        if rod.range != UNLIMITED:
            table["range"] = self.lengths(rod.range)
        for end, cone in zip(("", "2"), rod.cones, strict=True):
            if cone:
                table |= {f"axis{end}": self.direction(cone.axis), f"cone{end}": self.cone(cone.range)}
        return table


def geometry_table(structure: Structure, radians: float) -> dict[str, Any]:
    """`radians` is the design's unit of angle."""
    write = _Writer(structure, radians)
    angles = write.angles(to_angles(structure.frame.rotation, structure.order))
    optional = {
        "angles": any(angles) and angles,
        "pose": list(structure.pose),
        "rotation": structure.order != "zyx" and structure.order,
        "size": write.lengths(structure.least_size),
        "joints": {joint.name: write.joint(joint) for joint in structure.joints},
        "rods": {rod.name: write.rod(rod) for rod in structure.rods},
    }
    table = {"output": structure.output, "origin": write.lengths(structure.frame.position)}
    return table | {key: value for key, value in optional.items() if value}
