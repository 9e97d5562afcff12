"""The closed surface where a sampled field is zero."""

import itertools
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.result import Record
from kinematics.basics.arrays import Array, Indices, Mask, Points, cross, unit


class Surface(Record):
    vertices: Points  # (n, 3)
    faces: Indices  # (m, 3), counter-clockwise seen from outside

    @model_validator(mode="after")
    def _faces_join_vertices(self) -> Self:
        if self.vertices.shape[1:] != (3,) or self.faces.shape[1:] != (3,) or self.faces.dtype.kind not in "iu":
            raise ValueError("is not a mesh of triangles")
        if self.faces.size and not 0 <= self.faces.min() <= self.faces.max() < len(self.vertices):
            raise ValueError("has faces that name missing vertices")
        return self

    def normals(self) -> Points:
        """At each vertex, the mean of its faces' outward normals by area."""
        corners = self.vertices[self.faces]
        areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        sums = [np.bincount(self.faces.ravel(), areas[:, k].repeat(3), len(self.vertices)) for k in range(3)]
        return unit(np.stack(sums, axis=-1).astype(float))


class Net(NamedTuple):
    """The boundary of a set of grid nodes, in two or three dimensions, by the method of surface nets.

    Each grid edge that leaves the set gives one facet, whose vertices stand for the cells round that edge.
    """

    inner: Indices  # (edges, dimensions): the node in the set
    outer: Indices  # and its neighbour outside
    facets: Indices  # (edges, 2) or (edges, 4), counter-clockwise seen from outside

    @classmethod
    def round(cls, inside: Mask) -> "Net":
        """The set must not touch the grid's edge."""
        flat, steps = inside.ravel(), _flat_steps(inside.shape)
        inner, outer, cells = [], [], []
        for axis, step in enumerate(steps):
            low = np.flatnonzero(flat[:-step] != flat[step:])
            leaving = flat[low]
            inner.append(np.where(leaving, low, low + step))
            outer.append(np.where(leaving, low + step, low))
            u, v = steps[(axis + 1) % len(steps)], steps[axis - 1]
            ring = low[:, None] - ([u + v, v, 0, u] if len(steps) == 3 else [0, u] if axis else [u, 0])
            cells.append(np.where(leaving[:, None], ring, ring[:, ::-1]))
        rings, used, numbers = np.concatenate(cells), np.zeros(flat.size, bool), np.empty(flat.size, np.int32)
        used[rings] = True
        numbers[used] = np.arange(np.count_nonzero(used))
        return cls(_nodes(np.concatenate(inner), inside), _nodes(np.concatenate(outer), inside), numbers[rings])

    def vertices(self, crossings: Array) -> Array:
        """Each cell's mean of the points (edges, dimensions) at which the boundary crosses its edges."""
        cells, corners = self.facets.ravel(), self.facets.shape[1]
        sums = np.stack([np.bincount(cells, along.repeat(corners)) for along in crossings.T], axis=-1)
        means: Array = sums / np.bincount(cells)[:, None]
        return means

    @property
    def faces(self) -> Indices:
        """Two triangles for each quadrilateral, or in two dimensions the segments."""
        return self.facets if self.facets.shape[1] == 2 else self.facets[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def without_pinches(inside: Mask, depth: Callable[[Indices], Array]) -> Mask:
    """The set with nodes added wherever it, or the outside, meets itself only across a cell's diagonal.

    Its net is then a manifold: every edge belongs to exactly two faces. The node added to a cell is the one with
    the greatest `depth`, which is asked of nodes (n, 3).
    """
    inside = inside.copy()
    flat, steps = inside.ravel(), _flat_steps(inside.shape)
    corners = np.array(list(itertools.product((0, 1), repeat=3))) @ steps
    codes = flat.view(np.uint8)
    for shift, step in zip((1, 2, 4), steps[::-1], strict=True):
        codes = codes[:-step] + codes[step:] * np.uint8(1 << shift)
    cells = np.flatnonzero((codes != 0) & (codes != 255))
    while len(cells := cells[_pinched()[flat[cells[:, None] + corners] @ (1 << np.arange(8))]]):
        candidates = cells[:, None] + corners
        nodes = _nodes(candidates, inside)
        free = ~flat[candidates] & ((nodes > 0) & (nodes < np.array(inside.shape) - 1)).all(axis=-1)
        depths = np.full(free.shape, -np.inf)
        depths[free] = depth(nodes[free])
        added = candidates[np.arange(len(cells)), depths.argmax(axis=1)]
        flat[added] = True
        cells = np.unique(added[:, None] - corners)
    return inside


@cache
def _pinched() -> Mask:
    """For each pattern of a cell's eight corners, whether those inside or those outside fall apart."""
    members = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(bool)
    near = np.bitwise_count(np.arange(8)[:, None] ^ np.arange(8)) <= 1
    alike = members[:, :, None] == members[:, None]
    apart = (alike & ~np.linalg.matrix_power(alike & near, 8)).any(axis=(1, 2))
    faces = np.array([[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]])
    chequered = np.diff(members[:, faces]).all(axis=-1).any(axis=-1)
    return np.asarray(apart | chequered)


def _flat_steps(shape: tuple[int, ...]) -> Indices:
    return np.cumprod((1, *shape[:0:-1]))[::-1]


def _nodes(flat: Indices, grid: Mask) -> Indices:
    return np.stack(np.unravel_index(flat, grid.shape), axis=-1)
