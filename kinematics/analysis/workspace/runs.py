"""A solid as the stretches of a lattice's columns that lie inside it."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from kinematics.analysis.result import Record
from kinematics.basics.arrays import Array, Indices, Mask, norm

MOST_GRID = 512


class Lattice(Record):
    """`grid` evenly spaced nodes along each of two or three axes. Its columns run along the last."""

    origin: Array
    spacing: Array
    grid: int = Field(ge=2, le=MOST_GRID)

    @model_validator(mode="after")
    def _is_a_box(self) -> Self:
        if self.origin.shape not in ((2,), (3,)) or self.spacing.shape != self.origin.shape:
            raise ValueError("does not have two or three axes")
        return self

    @classmethod
    def filling(cls, box: Array, grid: int) -> Self:
        """`box` holds the lower corner and the upper one."""
        return cls(origin=box[0], spacing=(box[1] - box[0]) / (grid - 1), grid=grid)

    @property
    def dimensions(self) -> int:
        return len(self.origin)

    def points(self, nodes: Array | Indices) -> Array:
        """The coordinates of places (..., axes) that are counted in cells."""
        return self.origin + self.spacing * nodes

    def nodes(self) -> Indices:
        return np.indices((self.grid,) * self.dimensions).reshape(self.dimensions, -1).T


class Runs(Record):
    lattice: Lattice
    columns: Indices  # (runs,): each one's column, numbered row by row, in rising order
    ends: Array  # (runs, 2): where it starts and stops along the column, in cells

    @model_validator(mode="after")
    def _lie_in_the_lattice(self) -> Self:
        if self.ends.shape != (*self.columns.shape, 2) or self.columns.ndim != 1 or self.columns.dtype.kind != "i":
            raise ValueError("does not give each run a column and two ends")
        if len(self) and not 0 <= self.columns.min() <= self.columns.max() < np.prod(self.plan):
            raise ValueError("has runs outside its lattice")
        return self

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def plan(self) -> tuple[int, ...]:
        """The shape in which the columns stand."""
        return (self.lattice.grid,) * (self.lattice.dimensions - 1)

    def places(self, heights: Array) -> Array:
        """A place (runs, axes) in each run's column, in cells."""
        return np.column_stack([*np.unravel_index(self.columns, self.plan), heights])

    def extent(self) -> Array:
        """The lower and upper corner, in cells."""
        sides = [(index.min(), index.max()) for index in np.unravel_index(self.columns, self.plan)]
        return np.array([*sides, (self.ends.min(), self.ends.max())]).T

    def volume(self) -> tuple[float, float]:
        """The volume, and a bound on the error of taking each column for its whole cell.

        A step of height J between two columns is misplaced by half a cell at most, and shows as two second
        differences of J. Summing those covers walls, folds and curvature alike, with no credit for cancelling.
        """
        lengths = np.bincount(self.columns, self.ends[:, 1] - self.ends[:, 0], np.prod(self.plan)).reshape(self.plan)
        bends = sum(np.abs(np.diff(lengths, 2, axis, 0, 0)).sum() for axis in range(lengths.ndim))
        cell = self.lattice.spacing.prod()
        return float(cell * lengths.sum()), float(cell * bends / 4)

    def mask(self, ticks: Indices) -> Mask:
        """Which nodes are inside, on the lattice that keeps only those rising indices along each axis."""
        numbers = np.full(self.lattice.grid, -1)
        numbers[ticks] = np.arange(len(ticks))
        kept = np.array([numbers[index] for index in np.unravel_index(self.columns, self.plan)])
        chosen = (kept >= 0).all(axis=0)
        changes = np.zeros((*(len(ticks),) * len(self.plan), len(ticks) + 1), dtype=np.int8)
        np.add.at(changes, (*kept[:, chosen], np.searchsorted(ticks, self.ends[chosen, 0])), np.int8(1))
        np.add.at(changes, (*kept[:, chosen], np.searchsorted(ticks, self.ends[chosen, 1], "right")), np.int8(-1))
        return changes.cumsum(axis=-1, dtype=np.int8)[..., :-1] > 0

    def section(self, axis: int, value: float) -> Mask:
        """The nodes inside, in the plane where one of three axes has that value: shape (grid, grid)."""
        grid, level = self.lattice.grid, (value - self.lattice.origin[axis]) / self.lattice.spacing[axis]
        inside = np.zeros((grid, grid), dtype=bool)
        if axis == 2:
            inside.flat[self.columns[(self.ends[:, 0] <= level) & (level <= self.ends[:, 1])]] = True
            return inside
        indices = np.unravel_index(self.columns, self.plan)
        chosen = indices[axis] == round(level)
        run, height = np.nonzero(
            (self.ends[chosen, :1] <= np.arange(grid)) & (np.arange(grid) <= self.ends[chosen, 1:])
        )
        inside[indices[1 - axis][chosen][run], height] = True
        return inside

    def piece_nearest(self, point: Array, scales: Array, *, strict: bool = False) -> "Runs":
        """The connected piece that is nearest to a point.

        Runs in neighbouring columns join if they come within a cell, which keeps a thin slanting sheet whole.
        If `strict`, they must hold nodes that are neighbours.
        """
        grid = self.lattice.grid
        ends, bridge = (np.floor(self.ends * [-1, 1]) * [-1, 1], 0.5) if strict else (self.ends, 1.0)
        line = self.columns[:, None] * (grid + 4.0) + ends  # all columns end to end
        starts, stops = np.ascontiguousarray(line.T)
        pairs = []
        for step in (1, grid)[: len(self.plan)]:
            first = np.searchsorted(stops, starts + step * (grid + 4.0) - bridge)
            count = np.searchsorted(starts, stops + step * (grid + 4.0) + bridge) - first
            if step == 1:
                count[self.columns % grid == grid - 1] = 0
            for k in range(count.max()):
                joined = np.flatnonzero(count > k)
                pairs.append(np.stack([joined, first[joined] + k]))
        pieces = _components(len(self), np.concatenate(pairs, axis=1)) if pairs else np.arange(len(self))
        if not pieces.any():
            return self
        height = (point[-1] - self.lattice.origin[-1]) / self.lattice.spacing[-1]
        nearest = norm((self.lattice.points(self.places(np.clip(height, *self.ends.T))) - point) / scales).argmin()
        kept = pieces == pieces[nearest]
        return Runs(lattice=self.lattice, columns=self.columns[kept], ends=self.ends[kept])


def _components(count: int, pairs: Indices) -> Indices:
    """For each vertex of a graph with edges (2, n), the lowest vertex joined to it.

    scipy has this too, but importing it would take longer than the first picture of a scan.
    """
    roots = np.arange(count)
    while pairs.shape[1]:
        roots[np.maximum(*pairs)] = np.minimum(*pairs)
        while not np.array_equal(jumped := roots[roots], roots):
            roots = jumped
        pairs = roots[pairs]
        pairs = pairs[:, pairs[0] != pairs[1]]
    return roots
