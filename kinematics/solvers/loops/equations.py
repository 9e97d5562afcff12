"""Some equations and frames of a tree, cut down to the nodes that they need and ready for the kernels."""

import math
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Mask, Points, Rotations, norm
from kinematics.solvers.loops.kernels.placement import SHIFT, place_all
from kinematics.solvers.loops.kernels.tables import VALUE, Tables
from kinematics.solvers.loops.kernels.terms import linearise_all
from kinematics.solvers.loops.tree import Coordinates, Equation, Tree
from kinematics.solvers.newton import descended


class Equations:
    """Methods take the values of the whole tree, with any leading axes."""

    def __init__(
        self,
        tree: Tree,
        rows: Sequence[Equation],
        unknown: Iterable[int] = (),
        *,
        frames: Sequence[int] = (),
        without: Collection[int] = (),
    ) -> None:
        """The Jacobian is by the nodes `unknown`. `frames` are those to `place`. Nodes in `without` stay as drawn."""
        self.tree, self.rows = tree, tuple(rows)
        self.unknown = Coordinates(tree, unknown)
        needed = tree.nodes_of(rows).union(*map(tree.ancestors, frames)).difference(without)
        self.every = Coordinates(tree, (*self.unknown.nodes, *sorted(needed.difference(self.unknown.nodes))))
        kept = sorted(self.every.nodes)
        self.kept = kept
        # A frame whose node is left out is that of the nearest ancestor which is kept.
        local, place = [0], {node: index + 1 for index, node in enumerate(kept)}
        for index, node in enumerate(tree.nodes):
            local.append(place.get(index, local[node.parent]))
        self._frames = [local[frame] for frame in frames]
        self.tables = self._tabulated(local)

    def _tabulated(self, local: list[int]) -> Tables:
        tree = self.tree
        columns: dict[int, list[int]] = {}
        for column, node in enumerate(self.every.node_of_column.tolist()):
            columns.setdefault(node, []).append(column)
        nodes = [(tree.nodes[k].kind, local[tree.nodes[k].parent], tree.starts[k], columns[k][0]) for k in self.kept]
        terms, numbers, entries = [], [], list[tuple[int, int]]()
        for row, equation in enumerate(self.rows):
            for term in equation:
                moving_b, first = tree.ancestors(term.b), len(entries)
                between = tree.between(term.a, term.b).intersection(columns)
                entries += sorted((k, 1 if node in moving_b else -1) for node in between for k in columns[node])
                terms.append((term.kind, local[term.a], local[term.b], row, first, len(entries)))
                numbers.append(np.concatenate([*term[3:7], term[7:]]))
        return Tables(
            np.array(nodes, dtype=np.int64).reshape(-1, 4),
            np.array([tree.nodes[node][2:] for node in self.kept], dtype=float).reshape(-1, 6),
            np.array(terms, dtype=np.int64).reshape(-1, 6),
            np.array(numbers, dtype=float).reshape(-1, 14),
            np.array(entries, dtype=np.int64).reshape(-1, 2),
        )

    @cached_property
    def compact(self) -> Tables:
        """The tables for `x[..., every.values]`, in which the unknowns come first."""
        nodes, places = self.tables.nodes.copy(), self.every.values.tolist()
        nodes[:, VALUE] = [places.index(start) for start in nodes[:, VALUE].tolist()]
        return self.tables._replace(nodes=nodes)

    def linearised(self, x: Array, columns: int | None = None) -> tuple[Array, Array]:
        """The errors (..., rows) and the Jacobian (..., rows, columns): by default, the unknowns' columns."""
        rows, width = _rows(x), 1 + (self.unknown.columns if columns is None else columns)
        systems = np.empty((len(rows), len(self.rows), width))
        linearise_all(self.tables, rows, systems)
        systems = systems.reshape(*x.shape[:-1], len(self.rows), width)
        return systems[..., -1], systems[..., :-1]

    def errors(self, x: Array) -> Array:
        return self.linearised(x, 0)[0]

    def place(self, x: Array) -> tuple[Points, Rotations, Array]:
        """The shift (..., frames, 3) and rotation of each of `frames`, and the unknowns' screws (..., columns, 6)."""
        rows, shape = _rows(x), x.shape[:-1]
        screws, frames = np.empty((len(rows), self.unknown.columns, 6)), np.empty((len(rows), len(self.kept) + 1, 12))
        place_all(self.tables, rows, screws, frames)
        frames = frames[:, self._frames].reshape(*shape, len(self._frames), 12)
        rotations = frames[..., :SHIFT].reshape(*frames.shape[:-1], 3, 3).mT
        return frames[..., SHIFT:], rotations, screws.reshape(*shape, self.unknown.columns, 6)

    def closed(self, xs: Array, iterations: int = 60) -> tuple[Array, Mask]:
        """Each row of values drawn onto the equations by moving the unknowns, and whether it got there."""
        xs, errors = descended(lambda values, _: self.linearised(values), self.unknown.advanced, xs, iterations)
        return xs, errors < CLOSES

    def misses(self, x: Array) -> Array:
        return norm(self.errors(x))


CLOSES = 1e-10
"""An error below this is a solution's. It leaves room for the rounding of a design that is over-constrained."""


def _rows(x: Array) -> Array:
    """As the kernels take them."""
    rows = np.ascontiguousarray(x, dtype=float).reshape(math.prod(x.shape[:-1]), x.shape[-1])
    return rows if rows.flags.writeable else rows.copy()
