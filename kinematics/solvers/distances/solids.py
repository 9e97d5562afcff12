"""Convex solids as the arrays that the kernels read.

Every solid is a right prism on a convex polygon with a rounded border: a cylinder has one corner, and a box four and no
border. A ball is a point with a radius. A prism of infinite height is the half-space below its centre.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, Rotations, norm

# The columns of `Packed.numbers`, which start with the three axes.
CENTRE, HALF, BORDER, BALL, THICKNESS, SHRINKING = 9, 12, 13, 14, 15, 16
_POINT = np.zeros((1, 2))


class Solid(NamedTuple):
    centre: Points
    axes: Rotations  # as columns: the polygon lies along the first two
    half: float = 0.0  # of its height
    border: float = 0.0
    corners: Array = _POINT  # (k, 2), round the centre
    ball: float = 0.0

    @property
    def width(self) -> float:
        """How far it reaches from its axis."""
        return float(np.hypot(*self.corners.T).max()) + self.border + self.ball

    @property
    def half_sizes(self) -> Points:
        """Along its axes, without the ball."""
        x, y = np.abs(self.corners).max(axis=0) + self.border
        return np.array([x, y, self.half])

    @property
    def ends(self) -> Points:
        """Of its axis, shape (2, 3)."""
        reach = (self.half if self.half < np.inf else 0.0) * self.axes[:, 2]
        return np.array([self.centre - reach, self.centre + reach])


def rectangle(width: float, depth: float) -> Array:
    x, y = width / 2, depth / 2
    return np.array([[x, y], [-x, y], [-x, -y], [x, -y]])


def below(height: float) -> Solid:
    return Solid(np.array([0.0, 0.0, height]), np.eye(3), half=np.inf, border=np.inf)


class Packed(NamedTuple):
    numbers: Array  # (solids, 19)
    corners: Array  # (corners of all, 2)
    starts: Indices  # (solids + 1,): where the corners of each begin

    @property
    def thinnest(self) -> float:
        """Half the least thickness of any, apart from mere lines."""
        halves = np.maximum(self.numbers[:, THICKNESS], self.numbers[:, BALL])
        return float(halves[halves > 0].min(initial=np.inf))


def packed(solids: Sequence[Solid]) -> Packed:
    numbers = np.zeros((len(solids), SHRINKING + 3))
    for row, solid in zip(numbers, solids, strict=True):
        row[:THICKNESS] = *solid.axes.T.ravel(), *solid.centre, solid.half, solid.border, solid.ball
        sizes = solid.half_sizes
        if 0 < (thickness := sizes.min()) < np.inf:
            if not (np.abs(solid.corners) == sizes[:2]).all():  # only a box can shrink unevenly and keep its kind
                sizes[:2] = sizes[:2].min()
            row[THICKNESS], row[SHRINKING:] = thickness, thickness / sizes
    corners = np.concatenate([_POINT[:0], *(solid.corners for solid in solids)])
    return Packed(numbers, corners, np.cumsum([0, *(len(solid.corners) for solid in solids)]))


def capsule(solid: Solid) -> Array:
    """One that holds it: the two ends and the radius, shape (7,)."""
    return np.append(solid.ends, solid.width)


def capsule_round(capsules: Array) -> Array:
    """One that holds those (k, 7), along the line between the two ends that are furthest apart."""
    points, radii = capsules[:, :6].reshape(-1, 3), np.repeat(capsules[:, 6], 2)
    first, second = divmod(int(norm(points[:, None] - points).argmax()), len(points))
    start, line = points[first], points[second] - points[first]
    shares = (points - start) @ line / max(float(line @ line), 1e-300)
    radius = (norm(points - start - shares[:, None] * line) + radii).max()
    return np.array([*start, *points[second], radius])
