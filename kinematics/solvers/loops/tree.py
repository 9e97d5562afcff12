"""A tree of joints, and the terms from which equations between its frames are made."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, norm
from kinematics.solvers.loops.kernels.tables import BALL, FREEDOMS, SLIDE, TURN, VALUES

_NONE = np.zeros(3)


class Node(NamedTuple):
    """A turn, a slide or a ball, as drawn in the base frame."""

    kind: int
    parent: int  # the frame that it moves from: 0 for the base, or one more than an earlier node's index
    axis: Points = _NONE
    anchor: Points = _NONE


class Term(NamedTuple):
    """A function of two frames; `kernels/tables.py` lists the kinds."""

    kind: int
    a: int
    b: int
    direction_a: Points = _NONE
    direction_b: Points = _NONE
    point_a: Points = _NONE
    point_b: Points = _NONE
    weight: float = 1.0
    level: float = 0.0


Equation: TypeAlias = tuple[Term, ...]
"""The sum of its terms is zero."""


class Tree:
    """Its values `x` have shape (..., values), with each node's side by side."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.starts = [0]  # of each node's values, and the end of the last
        self._ancestors: list[frozenset[int]] = [frozenset()]

    def add(self, node: Node) -> int:
        """Returns the frame that the node moves."""
        self._ancestors.append(self._ancestors[node.parent] | {len(self.nodes)})
        self.nodes.append(node)
        self.starts.append(self.starts[-1] + VALUES[node.kind])
        return len(self.nodes)

    def ancestors(self, frame: int) -> frozenset[int]:
        """The nodes that move a frame."""
        return self._ancestors[frame]

    def between(self, a: int, b: int) -> frozenset[int]:
        """The nodes that move one frame relative to another."""
        return self._ancestors[a] ^ self._ancestors[b]

    def nodes_of(self, equations: Iterable[Equation]) -> frozenset[int]:
        return frozenset().union(*(self.between(term.a, term.b) for equation in equations for term in equation))

    def values(self, nodes: Iterable[int]) -> Indices:
        """Where those nodes' values are in `x`."""
        return np.array([k for node in nodes for k in range(self.starts[node], self.starts[node + 1])], dtype=np.int64)

    def freedoms(self, nodes: Iterable[int]) -> int:
        return sum(FREEDOMS[self.nodes[node].kind] for node in nodes)

    def drawn(self) -> Array:
        """The values with every joint as it is drawn."""
        x = np.zeros(self.starts[-1])
        x[[start for node, start in zip(self.nodes, self.starts, strict=False) if node.kind != SLIDE]] = 1
        return x


class Coordinates:
    """Some of a tree's nodes. A step has a column for each of their freedoms, in order."""

    def __init__(self, tree: Tree, nodes: Iterable[int]) -> None:
        self.nodes = tuple(nodes)
        self.values = tree.values(self.nodes)
        kinds = np.array([tree.nodes[node].kind for node in self.nodes], dtype=int)
        self.node_of_column = np.repeat(np.array(self.nodes, dtype=int), np.take(FREEDOMS, kinds))
        self.columns = len(self.node_of_column)
        starts = np.array([tree.starts[node] for node in self.nodes], dtype=int)
        columns = np.cumsum(np.take(FREEDOMS, kinds)) - np.take(FREEDOMS, kinds)
        # For each kind: its nodes' values (nodes, values) in the tree's, and their columns (nodes, freedoms).
        self.by_kind = {
            kind: (
                starts[kinds == kind, None] + np.arange(VALUES[kind]),
                columns[kinds == kind, None] + np.arange(FREEDOMS[kind]),
            )
            for kind in (TURN, SLIDE, BALL)
            if (kinds == kind).any()
        }

    def advanced(self, x: Array, step: Array) -> Array:
        """The values after a real step. A ball turns about the axes of its parent's frame."""
        moved = np.empty((*np.broadcast_shapes(x.shape[:-1], step.shape[:-1]), x.shape[-1]))
        moved[...] = x
        for kind, (values, columns) in self.by_kind.items():
            before, change = x[..., values], step[..., columns]
            if kind == SLIDE:
                moved[..., values] = before + change
                continue
            half = np.maximum(norm(change), 1e-100)[..., None] / 2
            rate = (_PRODUCTS[kind] @ before[..., None, :, None])[..., 0]  # of each value, for each freedom
            turned = np.cos(half) * before + np.sin(half) / (2 * half) * (change[..., None, :] @ rate)[..., 0, :]
            moved[..., values] = turned / norm(turned)[..., None]
        return moved

    def normalise(self, x: Array, near: Array | None = None) -> None:
        """Give each quaternion unit length and, if `near` is given, the sign that is nearer to that."""
        for kind, (values, _) in self.by_kind.items():
            if kind != SLIDE:
                quaternions = x[..., values]
                lengths = norm(quaternions)
                if near is not None:
                    lengths = np.copysign(lengths, np.vecdot(quaternions, near[..., values]))
                x[..., values] = quaternions / lengths[..., None]


# The matrices that multiply a quaternion from the left by i, j and k, and a turn's two values by its own axis.
_PRODUCTS = {
    TURN: np.array([[[0.0, -1], [1, 0]]]),
    BALL: np.array(
        [
            [[0.0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]],
            [[0, 0, -1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, -1, 0, 0]],
            [[0, 0, 0, -1], [0, 0, -1, 0], [0, 1, 0, 0], [1, 0, 0, 0]],
        ]
    ),
}


def turn_values(cosines: Array, sines: Array) -> Array:
    """A turn's two values, shape (..., 2), from any multiple of its angle's cosine and sine. Zero gives no turn."""
    radius = np.sqrt(cosines * cosines + sines * sines) + 1e-150
    ahead = cosines >= 0
    values = np.stack([np.where(ahead, radius + cosines, sines), np.where(ahead, sines, radius - cosines)], axis=-1)
    values /= np.sqrt(2 * radius * (radius + np.abs(cosines)))[..., None]
    return values
