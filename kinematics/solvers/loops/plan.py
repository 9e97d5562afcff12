"""A position problem as stages that are solved in turn."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Mask
from kinematics.solvers.loops.equations import CLOSES, Equations
from kinematics.solvers.loops.groups import Group
from kinematics.solvers.loops.kernels.tables import TWIST
from kinematics.solvers.loops.solutions import Solutions
from kinematics.solvers.loops.stages import Aim, Aiming, Coupled, Roots
from kinematics.solvers.loops.tree import Equation, Tree
from kinematics.solvers.portable import may_wait
from kinematics.solvers.results import MOST_MODES

_DOUBTFUL = 1e-6  # a reach margin with which a group's own equations no longer fix it well
_NEARLY_CLOSES = 1e-6  # where two roots merge, each is known only to the square root of rounding


class Stage(NamedTuple):
    solver: Roots | Coupled | Aiming
    nodes: tuple[int, ...]
    surplus: Equations | None  # what must then hold as well


def stage_of(tree: Tree, rows: Sequence[Equation], group: Group, closed: Array, twins: Collection[int]) -> Stage:
    """`twins` are the nodes whose two roots are one mode."""
    own, surplus = ([rows[row] for row in some] for some in (group.rows, group.surplus))
    check = Equations(tree, surplus, without=group.unused) if surplus else None
    if len(own) == 1 and all(term.kind != TWIST for term in own[0]):
        equations = Equations(tree, own, group.nodes, without=group.unused)
        return Stage(Roots(equations, closed, twins=group.nodes[0] in twins), group.nodes, check)
    return Stage(Coupled(Equations(tree, own + surplus, group.nodes, without=group.unused), closed), group.nodes, check)


def aiming_stage(tree: Tree, aims: Sequence[Aim], surplus: Sequence[Equation] = ()) -> Stage:
    return Stage(Aiming(tree, aims), tuple(aim.node for aim in aims), Equations(tree, surplus) if surplus else None)


class Plan:
    def __init__(self, stages: Sequence[Stage], whole: Equations, closed: Array) -> None:
        """`whole` has all the equations and all the unknowns that are in them."""
        self.stages, self._whole = tuple(stages), whole
        self._over_constrained = any(stage.surplus for stage in stages)
        # The equations chosen for a group can lose their rank where surplus ones of later groups still fix it.
        last = max((index for index, stage in enumerate(stages) if stage.surplus), default=0)
        self._doubtful = [index for index in range(last) if isinstance(stages[index].solver, Coupled)]
        self._at_once = Coupled(whole, closed) if self._doubtful else None

    def signs(self, x: Array) -> Array:
        """Which root each stage is at, shape (..., stages). It is 1 for those that have no choice."""
        signs = np.ones((*x.shape[:-1], len(self.stages)))
        for index, (solver, _, _) in enumerate(self.stages):
            if isinstance(solver, Roots):
                signs[..., index] = solver.signs(x)
        return signs

    def follow(self, x: Array, seeds: Array, signs: Array) -> Array:
        """Solve `x` (n, values) in place, with those signs and near the seeds, and return each stage's reach margin.

        There is one seed for all rows, or one for each, and likewise of `signs`.
        """
        reach_margin = np.empty((len(x), len(self.stages)))
        for index, (solver, _, surplus) in enumerate(self.stages):
            reach_margin[:, index] = solver.follow(x, seeds, signs[:, index])
            if surplus:
                misses = surplus.misses(x)
                missed = ~(misses < 5 * CLOSES)
                reach_margin[missed, index] = np.minimum(reach_margin[missed, index], -misses[missed])
        if self._at_once and (again := np.flatnonzero((reach_margin[:, self._doubtful] < _DOUBTFUL).any(axis=1))).size:
            tried = x[again]
            margins = self._at_once.follow(tried, seeds[again % len(seeds)], signs)
            reached = (margins > 0) & (self._whole.misses(tried) < 5 * CLOSES)
            x[again[reached]], reach_margin[again[reached]] = tried[reached], margins[reached, None]
        return reach_margin

    def solve(self, x: Array) -> Solutions:
        """Every real solution for each row of `x`, or else the first `MOST_MODES`."""
        may_wait()
        found = Solutions.isolated(x, np.arange(len(x)), len(x))
        sampling = found.unsure.copy()
        for solver, _, surplus in self.stages:
            more = solver.solve(found.x)
            unsure = found.unsure | found.marked(more.unsure) if more.unsure.any() else found.unsure
            found = Solutions(more.x, found.problem[more.problem], found.sampled[more.problem] | more.sampled, unsure)
            if more.sampled.any():
                sampling |= found.marked(found.sampled)
            if surplus:
                found = found.chosen(surplus.misses(found.x) < _NEARLY_CLOSES)
            if len(found.x) > MOST_MODES:
                beyond = np.arange(len(found.x)) - np.searchsorted(found.problem, found.problem) >= MOST_MODES
                found = found._replace(unsure=found.unsure | found.marked(beyond)).chosen(~beyond)
        if self._over_constrained:
            x, closed = self._whole.closed(found.x, 10)
            found = found._replace(x=x).chosen(closed)
        return self._with_samples_checked(found, sampling) if sampling.any() else found

    def _with_samples_checked(self, found: Solutions, sampling: Mask) -> Solutions:
        """A stage's continuum may be cut down to points by later equations, and samples then miss those."""
        least = np.linalg.svd(self._whole.linearised(found.x)[1], compute_uv=False)[:, -1]
        found = found._replace(sampled=found.sampled & (least < 1e-4))
        return found._replace(unsure=found.unsure | (sampling & ~found.marked(found.sampled)))
