"""Where to draw what belongs to the pose. With a tool frame, that is not at the platform's origin."""

from kinematics.analysis.workspace.scope import POSITION
from kinematics.basics.arrays import Array, Points
from kinematics.model.family import Family


def posed_points(family: Family, poses: Array, origins: Points) -> Points:
    """The poses' own x, y and z, in the base frame. Any that a pose lacks is that of the platform's origin."""
    points = family.work.local(origins)
    for index, coordinate in enumerate(family.pose):
        if coordinate.name in POSITION:
            points[..., POSITION.index(coordinate.name)] = poses[..., index]
    return family.work.in_base(points)
