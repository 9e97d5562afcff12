"""A leg that is written once, and repeated round an axis."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import from_vector
from kinematics.families.general.numbers import Numbers
from kinematics.families.general.spec import LegTable
from kinematics.model.structure import Joint, JointType, Rod


@dataclass(frozen=True)
class Copy:
    """Where one copy of a leg goes, and what its parts are called."""

    number: str = ""
    matrix: Array | None = None  # a rotation or a reflection about `centre`
    centre: Points | None = None
    shared: Collection[str] = ()

    def name(self, name: str) -> str:
        return f"{name}_{self.number}" if self.number and name[-1:].isdigit() else name + self.number

    def body(self, name: str) -> str:
        return name if name in self.shared else self.name(name)

    def point(self, point: Points) -> Points:
        return point if self.centre is None else self.centre + self._direction(point - self.centre)

    def original(self, point: Points) -> Points:
        """The point of the leg as it is written of which this is the copy."""
        if self.centre is None or self.matrix is None:
            return point
        return self.centre + self.matrix.T @ (point - self.centre)

    def _direction(self, direction: Points) -> Points:
        return direction if self.matrix is None else self.matrix @ direction

    def joint(self, joint: Joint) -> Joint:
        """In a mirror image a hinge's axis is reversed, so that equal readings give mirrored motions."""
        mirrored = self.matrix is not None and np.linalg.det(self.matrix) < 0
        sign = -1 if mirrored and joint.type in (JointType.REVOLUTE, JointType.UNIVERSAL) else 1
        if mirrored and joint.type is JointType.CYLINDRICAL:  # its slide keeps the axis, so its turn is reversed
            joint = replace(joint, value2=-joint.value2, range2=(-joint.range2[1], -joint.range2[0]))
        return replace(
            joint,
            name=self.name(joint.name),
            bodies=(self.body(joint.bodies[0]), self.body(joint.bodies[1])),
            at=self.point(joint.at),
            axis=sign * self._direction(joint.axis),
            axis2=None if joint.axis2 is None else sign * self._direction(joint.axis2),
            relative_to=joint.relative_to and self.body(joint.relative_to),
        )

    def rod(self, rod: Rod) -> Rod:
        first, second = (cone and cone._replace(axis=self._direction(cone.axis)) for cone in rod.cones)
        return replace(
            rod,
            name=self.name(rod.name),
            bodies=(self.body(rod.bodies[0]), self.body(rod.bodies[1])),
            ends=(self.point(rod.ends[0]), self.point(rod.ends[1])),
            cones=(first, second),
        )


def copies(leg: LegTable, numbers: Numbers, key: str, shared: Collection[str]) -> list[Copy]:
    """Numbered from 1. With a mirror, each copy is followed by its image."""
    if leg.count is not None and leg.angles is not None:
        raise Fault(f"{key}.angles", "cannot be given together with count; remove one.")
    if leg.count is None and not leg.angles and leg.mirror is None:
        raise Fault(f"{key}.count", "is missing. Say how many copies there are, or list their angles.")
    count = leg.count or 1
    angles = (
        numbers.radians * numbers.vector(leg.angles, f"{key}.angles")
        if leg.angles
        else np.arange(count) / count * 2 * np.pi
    )
    axis = EZ if leg.axis is None else numbers.direction(leg.axis, f"{key}.axis")
    images = [np.eye(3)]
    if leg.mirror is not None:
        normal = numbers.direction(leg.mirror, f"{key}.mirror")
        images.append(np.eye(3) - 2 * np.outer(normal, normal))
    centre = numbers.vector(leg.through or (0.0, 0.0, 0.0), f"{key}.through")
    matrices = [turn @ image for turn in from_vector(np.outer(angles, axis)) for image in images]
    return [Copy(str(number), matrix, centre, {*shared, *leg.shared}) for number, matrix in enumerate(matrices, 1)]
