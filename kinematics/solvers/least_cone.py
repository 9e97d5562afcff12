"""The narrowest cone round some directions."""

import numpy as np

from kinematics.basics.arrays import Points, dot, unit
from kinematics.solvers.least_distance import least_distance

_MOST_ON_THE_RIM = 24  # directions that are tried as those which fix it. Three do, and five or six tries are usual
_INSIDE = 1e-12  # in the cosine


def least_cones(directions: Points) -> Points:
    """The axis (sets, 3) for each set of unit directions (sets, n, 3).

    It lies along the shortest x with direction · x ≥ 1 for them all. That is found for a few of them, to which the
    one furthest outside is added until none is. For a set that lies in no hemisphere, it is that of a part that does.
    """
    sets = np.arange(len(directions))
    rim, axes = directions[:, :1], directions[:, 0].copy()
    going = np.ones(len(sets), dtype=bool)
    for _ in range(_MOST_ON_THE_RIM):
        furthest = directions[sets, np.matvec(directions, axes).argmin(axis=1)]
        going &= dot(furthest, axes) < np.matvec(rim, axes).min(axis=1) - _INSIDE
        if not going.any():
            break
        rim = np.concatenate([rim, furthest[:, None]], axis=1)
        found = least_distance(rim[going], np.ones(rim[going].shape[:2]))
        exists = np.isfinite(found).all(axis=1)
        going[going] = exists
        axes[going] = unit(found[exists])
    return axes
