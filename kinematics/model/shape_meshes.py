"""The few shapes from which every machine is drawn, as triangles with normals."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, cross, perpendicular, unit
from kinematics.model.shapes import Balls, Bars, Rods, Solid


@dataclass(frozen=True, eq=False)
class Shape:
    vertices: Points
    normals: Points
    faces: Indices
    wires: Points  # (n, 2, 3): a few segments that stand for the shape
    is_plate: bool = False  # its wires are then its lower rim, counter-clockwise


def _swept(centres: Array, outward: Array, profile: Array) -> Shape:
    """Carry a profile round a closed convex path, counter-clockwise.

    The path's k stations have `centres` and unit `outward` directions, each (k, 2). Each row of the profile is
    an outward offset, a height, and the normal's outward and upward parts. An offset of NaN means the middle.
    """
    offset, height, side, up = profile.T[..., None, None]
    rings = np.where(np.isnan(offset), centres.mean(axis=0), centres + np.nan_to_num(offset) * outward)
    ones = np.ones((len(centres), 1))
    vertices = np.concatenate([rings, height * ones], axis=-1).reshape(-1, 3)
    normals = np.concatenate([side * outward, up * ones], axis=-1).reshape(-1, 3)
    index = np.arange(len(vertices)).reshape(len(profile), -1)
    a, b, c, d = index[:-1], np.roll(index[:-1], -1, 1), np.roll(index[1:], -1, 1), index[1:]
    faces = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    corners = vertices[faces]
    area = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=-1)
    return Shape(vertices, normals, faces[area > 1e-9 * area.max()], np.array([[(0.0, 0, 0), (0, 0, 1)]]))


def _circle(angles: Array) -> Array:
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def _turned(profile: Array, sides: int) -> Shape:
    return _swept(np.zeros((sides, 2)), _circle(np.arange(sides) * (2 * np.pi / sides)), profile)


def _wall(offset: float, bottom: float, top: float, bevel: float = 0.0) -> Array:
    """The profile of a prism, with flat ends and a bevelled upper edge."""
    return np.array(
        [
            (np.nan, bottom, 0, -1),
            (offset, bottom, 0, -1),
            (offset, bottom, 1, 0),
            (offset, top - bevel, 1, 0),
            (offset - bevel, top, 0.5, 0.87),
            (offset - bevel, top, 0, 1),
            (np.nan, top, 0, 1),
        ]
    )


def _sphere(sides: int) -> Shape:
    ring = _circle(np.linspace(-np.pi / 2, np.pi / 2, sides // 2 + 1))
    return _turned(np.hstack([ring, ring]), sides)


CYLINDER = _turned(_wall(1, 0, 1), 20)  # radius 1, from z = 0 to 1
CONE = _turned(np.array([(0, 0, 0, -1), (1, 0, 0, -1), (1, 0, 0.7, 0.7), (0, 1, 0.7, 0.7)], dtype=float), 16)
SPHERE = _sphere(16)
BOX = _swept(  # 1 × 1, from z = 0 to 1
    0.5 * np.array([(1, -1), (1, 1), (1, 1), (-1, 1), (-1, 1), (-1, -1), (-1, -1), (1, -1)]),
    _circle(np.repeat(np.arange(4) * np.pi / 2, 2)),
    _wall(0, 0, 1),
)


@lru_cache(maxsize=256)
def plate(corners: tuple[tuple[float, float], ...], border: float, bottom: float, top: float) -> Shape:
    """The convex hull of the corners grown by a border, found as the furthest corner in each direction."""
    points = np.array(corners)
    gaps = (points[:, None] - points).reshape(-1, 2)
    edges = np.arctan2(gaps[:, 0], -gaps[:, 1])
    heights = _circle(edges) @ points.T
    on_hull = heights[np.arange(len(edges)), np.arange(len(edges)) % len(points)] > heights.max(axis=1) - 1e-9 * border
    edges = edges[on_hull & gaps.any(axis=1)]

    def stations(round_corners: int) -> tuple[Array, Array]:
        angles = np.concatenate([edges - 1e-4, edges + 1e-4, np.arange(round_corners) * 2 * np.pi / round_corners])
        outward = _circle(np.unique(np.round(angles % (2 * np.pi), 6)))
        return points[(outward @ points.T).argmax(axis=1)], outward

    bevel = min(0.25 * (top - bottom), 0.5 * border)
    shape = _swept(*stations(28), _wall(border, bottom, top, bevel))
    centres, outward = stations(28 if len(edges) == 0 else 6)  # each segment of a line is dear in software
    rim = np.column_stack([centres + border * outward, np.full(len(centres), bottom)])
    return replace(shape, wires=np.stack([rim, np.roll(rim, -1, axis=0)], axis=1), is_plate=True)


def _stacked(*rows: Points) -> Array:
    return np.stack(np.broadcast_arrays(*rows), axis=-2)


def rod_frames(start: Points, end: Points, radius: float | Array) -> Array:
    along = unit(end - start)
    across = perpendicular(along)
    return _stacked(radius * across, radius * cross(along, across), end - start, start)


def placed_shape(part: Solid) -> tuple[Shape, Array]:
    """The part's shape, and its frames (..., k, 4, 3): where its x, y and z axes go, scaled, and then its origin."""
    if isinstance(part, Rods):
        return CYLINDER, rod_frames(part.start, part.end, part.radius)
    if isinstance(part, Bars):
        along = part.end - part.start
        return BOX, _stacked(part.width * part.across, part.depth * cross(unit(along), part.across), along, part.start)
    if isinstance(part, Balls):
        return SPHERE, _stacked(*(part.radius * axis for axis in np.eye(3)), part.centre)
    shape = plate(tuple(map(tuple, part.corners.tolist())), part.border, part.bottom, part.top)
    return shape, _stacked(*np.moveaxis(part.rotation, -1, 0), part.position)[..., None, :, :]
