"""Where a crank must point for its rod to end at a given point.

The law of cosines loses the angle to rounding when one link is far longer than the other. These half-angle forms
close to a few roundings of the longer link, whatever the proportions.
"""

import numpy as np

from kinematics.basics.arrays import Array, Indices

_ON_AXIS = 1e-12  # of the crank's length: a point this near to the axis is equally far from the tip at every angle
_ROUNDING = 4 * np.finfo(float).eps


def crank_opening(
    span: Array, crank: Array | float, rod: Array | float, aside: Array | float = 0.0
) -> tuple[Array, Array]:
    """The angle from the point to the crank, in [0, π], and the reach margin, which is a length.

    The point is `span` from the crank's axis and `aside` from its plane. Near the end of reach, the reach margin is at
    least the distance to that end, so a point that has reach margin does close.
    """
    shortest, longest = span - crank, span + crank  # from the tip to the point, in the plane
    inner = (rod - shortest) * (rod + shortest) - aside**2
    outer = (longest - rod) * (longest + rod) + aside**2
    opening = 2 * np.arctan2(np.sqrt(np.maximum(inner, 0)), np.sqrt(np.maximum(outer, 0)))
    noise = _ROUNDING * rod * (crank + rod)  # which must not put a stretched leg out of reach
    return opening, (np.minimum(inner, outer) + noise) / (2 * np.minimum(crank, rod))


def crank_angles(
    point: tuple[Array, Array, Array | float], crank: Array | float, rod: Array | float, option: Indices, before: Array
) -> tuple[Array, Array]:
    """The angle of a crank that turns about z, from +x and the lesser for option 0, and the reach margin as a length.

    Where every angle will do, the crank stays as it was `before`.
    """
    x, y, z = point
    span = np.sqrt(x * x + y * y)
    opening, reach_margin = crank_opening(span, crank, rod, z)
    angles = np.where(span > _ON_AXIS * crank, np.arctan2(y, x) + (2 * option - 1) * opening, before)
    return angles, reach_margin
