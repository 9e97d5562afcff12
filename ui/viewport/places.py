"""Where to draw what belongs to the pose. With a tool frame, that is not at the platform's origin."""

import numpy as np

from kinematics.analysis.workspace.scope import POSITION
from kinematics.basics.arrays import Array, Points
from kinematics.model.family import Family


def posed_points(family: Family, poses: Array, origins: Points) -> Points:
    """The poses' own x, y and z. Any that a pose lacks is that of the platform's origin."""
    points = np.array(origins)
    for index, coordinate in enumerate(family.pose):
        if coordinate.name in POSITION:
            points[..., POSITION.index(coordinate.name)] = poses[..., index]
    return points
