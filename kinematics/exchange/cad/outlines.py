"""The exact outline of a plate: a convex polygon grown by a border, in straight lines and arcs."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, norm, unit

_STRAIGHT = 1e-6  # of the polygon's extent: a corner that stands out less than this is none


class Arc(NamedTuple):
    """Counter-clockwise round a corner. A straight line leads from its end to the next one's start."""

    start: Array
    middle: Array
    end: Array
    sweep: float  # in radians


def convex_hull(points: Array, border: float) -> Array:
    """The corners among points (k, 2), counter-clockwise. Points in a line give two, and coincident ones give one."""
    near = _STRAIGHT * max(float(np.ptp(points, axis=0).max()), border)
    first = points[norm(points - points.mean(axis=0)).argmax()]
    second = points[norm(points - first).argmax()]
    if norm(second - first) <= near:
        return np.array([first])

    def corners_between(start: Array, end: Array) -> list[Array]:
        """Quickhull, on the right of the line."""
        heights = (points - start) @ _outward(end - start)
        if heights.max() <= near:
            return []
        highest = points[heights >= heights.max() - near / 2]
        corner = highest[(highest @ (end - start)).argmax()]  # of several in a row, only the ends are corners
        return [*corners_between(start, corner), corner, *corners_between(corner, end)]

    return np.array([first, *corners_between(first, second), second, *corners_between(second, first)])


def rounded_outline(points: Array, border: float) -> list[Arc]:
    """Round a single point it is two half circles, with no lines between them."""
    corners = convex_hull(points, border)
    if len(corners) == 1:
        corners, leaving = corners[[0, 0]], np.array([0, np.pi])
    else:
        outward = _outward(np.roll(corners, -1, axis=0) - corners)
        leaving = np.arctan2(outward[:, 1], outward[:, 0])
    arriving = np.roll(leaving, 1)
    sweeps = (leaving - arriving) % (2 * np.pi)
    angles = arriving[:, None] + sweeps[:, None] * [0, 0.5, 1]
    places = corners[:, None] + border * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    return [Arc(start, middle, end, float(sweep)) for (start, middle, end), sweep in zip(places, sweeps, strict=True)]


def depth_inside(corners: Array, point: Array) -> float:
    """How far a point of a convex hull is from its edge."""
    if len(corners) < 3:
        return 0.0
    outward = _outward(np.roll(corners, -1, axis=0) - corners)
    return max(float(((corners - point) * outward).sum(axis=1).min()), 0.0)


def _outward(edges: Array) -> Array:
    return unit(edges[..., ::-1] * [1, -1])
