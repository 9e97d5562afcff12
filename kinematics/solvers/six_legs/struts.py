"""The choice between the two solvers of a platform on six struts."""

import numpy as np

from kinematics.basics.arrays import Array, Mask, Points
from kinematics.solvers.results import STATUSES, Assembled, Status
from kinematics.solvers.six_legs.pairs import leg_pairs
from kinematics.solvers.six_legs.solve import platform_frames


def strut_frames(
    feet: Points,
    joints: Points,
    lengths: Array,
    size: float,
    roughness: float,
    near: Array | None = None,
    always_singular: Mask | bool = False,
) -> Assembled:
    """As `platform_frames`, but by three circles where the legs meet in pairs and that settles it."""
    singular = np.asarray(always_singular)
    if not singular.any() and (pairs := leg_pairs(feet, joints, size)):
        found = pairs.assemble(lengths, roughness)
        if (found.status != STATUSES.index(Status.PARTIAL)).all():
            return found
    return platform_frames(feet, joints, lengths, size, roughness, near, singular)
