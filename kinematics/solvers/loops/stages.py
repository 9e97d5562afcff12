"""How each kind of group is solved: on the branch of a seed, and for all its real solutions.

Methods take rows of the whole tree's values, shape (n, values). `follow` writes its answer into them, and returns the
reach margin: positive while the solution is simple, zero where it meets another, and negative out of reach.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kinematics.basics.arrays import Array, Points, cross, dot, norm, perpendicular, unit
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.groups import scattered
from kinematics.solvers.loops.homotopy import HomotopySolver
from kinematics.solvers.loops.kernels.following import follow_all
from kinematics.solvers.loops.kernels.roots import ANY_VALUE, MARGIN, A, B, roots_all
from kinematics.solvers.loops.kernels.tables import BALL, PLANE, SLIDE
from kinematics.solvers.loops.solutions import Solutions
from kinematics.solvers.loops.struts import StrutSolver, strut_solver
from kinematics.solvers.loops.tree import Equation, Term, Tree, turn_values

_MERGED = 1e-13  # two roots with less reach margin are one
_NOT_REAL = -1e-12  # and with less than this they are not real
_SAMPLES = np.linspace(0, 2 * np.pi, 8, endpoint=False)  # of a continuum


class Roots:
    """One equation in one joint's value, in closed form. Its two roots are told apart by the sign of its slope."""

    def __init__(self, equations: Equations, closed: Array, *, twins: bool) -> None:
        """With `twins`, the roots differ only in a leg's spin, so one of them stands for both."""
        self.equations, (node,) = equations, equations.unknown.nodes
        self._node, self._values = equations.kept.index(node), equations.unknown.values
        self._usual = float(self.signs(closed))
        slides = equations.tree.nodes[node].kind == SLIDE
        linear = slides and self._solved(scattered(equations.tree), [1.0])[:, A].max() < ANY_VALUE
        self.two_ways = not (twins or linear)

    def signs(self, x: Array) -> Array:
        return np.where(self.equations.linearised(x)[1][..., 0, 0] < 0, -1.0, 1.0)

    def _solved(self, x: Array, signs: ArrayLike) -> Array:
        """Write the roots into `x`, and return the kernel's results."""
        results = np.empty((len(x), 4))
        roots_all(self.equations.tables, self._node, np.array(signs, dtype=float), x, results)
        return results

    def follow(self, x: Array, seeds: Array, signs: Array) -> Array:
        results = self._solved(x, signs)
        if (idle := results[:, A] + results[:, B] < ANY_VALUE).any():
            x[:, self._values] = np.where(idle[:, None], seeds[:, self._values], x[:, self._values])
        return results[:, MARGIN]

    def solve(self, x: Array) -> Solutions:
        problem = np.repeat(np.arange(len(x)), 1 + self.two_ways)
        roots, first = x[problem], np.tile([True, False][: 1 + self.two_ways], len(x))
        results = self._solved(roots, np.where(first, self._usual, -self._usual))
        free = results[:, A:].sum(axis=1) < ANY_VALUE
        real = (results[:, MARGIN] > np.where(first, _NOT_REAL, _MERGED)) & ~free
        found = Solutions.isolated(roots[real], problem[real], len(x))
        if not free.any():
            return found
        problem = np.repeat(problem[free & first], len(_SAMPLES))
        samples = self.equations.unknown.advanced(x[problem], np.resize(_SAMPLES, len(problem))[:, None])
        return found.joined(Solutions(samples, problem, np.ones(len(problem), dtype=bool), found.unsure))


class Coupled:
    """Several equations in several joints: by continuation for one solution, and by homotopy for all."""

    def __init__(self, equations: Equations, closed: Array) -> None:
        self.equations = equations
        self.homotopy = HomotopySolver(equations, closed)

    @cached_property
    def _struts(self) -> StrutSolver | None:
        return strut_solver(self.equations)

    def follow(self, x: Array, seeds: Array, signs: Array) -> Array:
        equations, reach_margin = self.equations, np.empty(len(x))
        unknown, values = equations.unknown, equations.every.values
        equations.every.normalise(x, seeds)
        own, before = np.ascontiguousarray(x[:, values]), np.ascontiguousarray(seeds[:, values])
        follow_all(
            equations.compact, len(equations.rows), unknown.columns, len(unknown.values), before, own, reach_margin
        )
        x[:, unknown.values] = own[:, : len(unknown.values)]
        unknown.normalise(x)
        return reach_margin

    def solve(self, x: Array) -> Solutions:
        if self._struts is None:
            return self.homotopy.solve(x)
        found = self._struts.solve(x)
        if (again := np.flatnonzero(found.unsure)).size:
            more, unsure = self.homotopy.solve(x[again]), np.zeros(len(x), dtype=bool)
            sure = again[~more.unsure]
            unsure[again] = more.unsure
            kept = found.chosen(~np.isin(found.problem, sure))._replace(unsure=unsure)
            found = kept.joined(
                more._replace(problem=again[more.problem], unsure=unsure).chosen(~more.unsure[more.problem])
            )
        return found


class Aim(NamedTuple):
    """A turn or a ball that must swing the tip of the chain which it carries onto a point of another frame."""

    node: int
    centre: Points  # on its axis
    tip_frame: int
    other_frame: int
    point: Points  # where both are drawn

    def axes(self, tree: Tree) -> Array:
        """For a turn, the radial and the tangential direction at the tip as drawn. For a ball, three directions."""
        node = tree.nodes[self.node]
        if node.kind == BALL:
            return np.eye(3)
        tangential = unit(cross(node.axis, self.point - self.centre))
        return np.array([cross(tangential, node.axis), tangential])

    def component(self, axis: Points, frame: int) -> Term:
        return Term(PLANE, self.node + 1, frame, axis, point_a=self.centre, point_b=self.point)

    def equation(self, tree: Tree) -> Equation:
        """What a turn must close, once the equations that it cannot affect hold."""
        tangential = self.axes(tree)[1]
        return self.component(tangential, self.other_frame), self.component(-tangential, self.tip_frame)


class Aiming:
    """Joints that were left out of their loops' equations, each of which then has one value."""

    def __init__(self, tree: Tree, aims: Sequence[Aim]) -> None:
        self._kinds = []
        for ball in (False, True):
            if some := [aim for aim in aims if (tree.nodes[aim.node].kind == BALL) == ball]:
                nodes = [aim.node for aim in some]
                frames = [(aim, frame) for aim in some for frame in (aim.tip_frame, aim.other_frame)]
                rows = [(aim.component(axis, frame),) for aim, frame in frames for axis in aim.axes(tree)]
                self._kinds.append((ball, tree.values(nodes), Equations(tree, rows, without=nodes)))

    def follow(self, x: Array, seeds: Array | None = None, signs: Array | None = None) -> Array:
        for ball, values, components in self._kinds:
            arms = components.errors(x).reshape(len(x), len(values) // (4 if ball else 2), 2, 3 if ball else 2)
            tip, other = arms[:, :, 0], arms[:, :, 1]
            if ball:
                turns = _least_turns(unit(tip), unit(other))
            else:
                (a, b), (c, d) = np.moveaxis(tip, -1, 0), np.moveaxis(other, -1, 0)
                turns = turn_values(a * c + b * d, a * d - b * c)
            x[:, values] = turns.reshape(len(x), len(values))
        return np.full(len(x), np.inf)

    def solve(self, x: Array) -> Solutions:
        x = x.copy()
        self.follow(x)
        return Solutions.isolated(x, np.arange(len(x)), len(x))


def _least_turns(start: Points, end: Points) -> Array:
    """The quaternions that take one unit vector to another."""
    halfway = start + end
    halfway = np.where(norm(halfway)[..., None] > 1e-7, unit(halfway), perpendicular(start))
    return np.concatenate([dot(start, halfway)[..., None] + 1e-150, cross(start, halfway)], axis=-1)
