"""Splitting a position problem into groups that can be solved one after another, as Assur groups are.

This is the block triangular form of the Jacobian. Its pattern is read from numbers and not from the tree, since a
ball joint's distance from its leg's plane, say, does not depend on the hinges between them.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Mask, norm
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.tree import Coordinates, Equation, Tree

_ROUNDING = 1e-10  # an entry of the Jacobian that is smaller everywhere is zero
_DEPENDENT = 1e-7  # what is left of a row that depends on others, in a design that is given to nine digits or so
_SAMPLES = 3


class Group(NamedTuple):
    nodes: tuple[int, ...]  # its unknowns
    rows: tuple[int, ...]  # one for each of their freedoms
    surplus: tuple[int, ...]  # over-constraint: more rows that must hold once it is solved
    unused: frozenset[int]  # the nodes on which none of its rows depends


def scattered(tree: Tree, spread: float = 0.7) -> Array:
    """A few sets of values with nothing special about them. They close no loop."""
    every = Coordinates(tree, range(len(tree.nodes)))
    return every.advanced(tree.drawn(), np.random.default_rng(0).uniform(-spread, spread, (_SAMPLES, every.columns)))


def independent(rows: Array, order: Sequence[int] | None = None, least: float = _DEPENDENT) -> list[int]:
    """The rows that do not depend on those before them in `order`, by Gram–Schmidt."""
    basis, chosen = np.empty((0, rows.shape[1])), []
    for index in range(len(rows)) if order is None else order:
        rest = rows[index] - (basis @ rows[index]) @ basis
        rest -= (basis @ rest) @ basis
        if norm(rest) > least * max(1.0, float(norm(rows[index]))):
            basis = np.vstack([basis, rest / norm(rest)])
            chosen.append(index)
    return chosen


def essential(tree: Tree, rows: Sequence[Equation]) -> list[Equation]:
    """The equations without those that always hold, or always follow from others, as in a planar loop."""
    errors, jacobians = Equations(tree, rows, range(len(tree.nodes))).linearised(scattered(tree))
    samples = np.concatenate([errors.T, *jacobians], axis=1)
    return [rows[index] for index in independent(samples, least=_ROUNDING)]


def groups(
    tree: Tree, rows: Sequence[Equation], unknown: Collection[int], closed: Array, alone: Mapping[int, int]
) -> list[Group] | None:
    """The groups in the order of solving, or None if the unknowns can still move at the values `closed`.

    `alone` maps some rows to the one node that each is meant to fix. Such a row depends on every node in its loop.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching, shortest_path

    equations = Equations(tree, rows, sorted(unknown))
    node_of_column, size = equations.every.node_of_column, equations.unknown.columns
    _, jacobians = equations.linearised(np.vstack([closed, scattered(tree)]), len(node_of_column))
    columns_of_node = node_of_column[:, None] == np.arange(len(tree.nodes))
    depends: Mask = (np.abs(jacobians).max(axis=0) > _ROUNDING) @ columns_of_node  # (rows, nodes)
    for row in alone:
        depends[row, list(tree.nodes_of([rows[row]]))] = True
    pattern = depends[:, node_of_column[:size]]

    sparsest_first = sorted(range(len(rows)), key=lambda row: (row not in alone, pattern[row].sum()))
    square = np.array(independent(jacobians[0, :, :size], sparsest_first), dtype=int)
    if len(square) < size:
        return None
    if not size:
        return []
    row_of_column = square[maximum_bipartite_matching(csr_array(pattern[square]), perm_type="row")]
    needs = np.isfinite(shortest_path(csr_array(pattern[row_of_column]), unweighted=True))  # directly or not

    found, surplus = [], set(range(len(rows))).difference(square.tolist())
    solved = np.zeros(size, dtype=bool)
    for column in np.argsort(needs.sum(axis=1), kind="stable"):
        if not solved[column]:
            members = needs[column] & ~solved
            solved |= members
            own = sorted(row_of_column[members].tolist())
            due = sorted(row for row in surplus if not pattern[row, ~solved].any())
            surplus.difference_update(due)
            unused = np.flatnonzero(~depends[own + due].any(axis=0))
            nodes = np.unique(node_of_column[:size][members])
            found.append(Group(tuple(nodes.tolist()), tuple(own), tuple(due), frozenset(unused.tolist())))
    return found
