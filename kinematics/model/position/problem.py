"""A structure with some readings locked: its equations, and the plan by which they are solved."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, cross
from kinematics.model.position.cuts import choose_aims, cut_equations
from kinematics.model.position.gauges import Gauge, Gauges, Measure, reduced
from kinematics.model.position.spanning_tree import SpanningTree
from kinematics.model.structure import Frame
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.groups import groups
from kinematics.solvers.loops.kernels.tables import SLIDE
from kinematics.solvers.loops.plan import Plan, aiming_stage, stage_of
from kinematics.solvers.loops.stages import Aiming
from kinematics.solvers.loops.tree import Tree


class Inputs:
    """Turns and slides whose values are given as plain angles and lengths."""

    def __init__(self, tree: Tree, nodes: Sequence[int]) -> None:
        self.nodes = tuple(nodes)
        slides = np.array([tree.nodes[node].kind == SLIDE for node in nodes], dtype=bool)
        starts = np.array([tree.starts[node] for node in nodes], dtype=int)
        self._slides, self._turns = np.flatnonzero(slides), np.flatnonzero(~slides)
        self._slide_values, self._turn_values = starts[slides], starts[~slides]

    def write(self, x: Array, amounts: Array) -> None:
        """`amounts` (..., nodes) are in radians or sizes, from the drawing."""
        if len(self._slides):
            x[..., self._slide_values] = amounts[..., self._slides]
        if len(self._turns):
            halves = amounts[..., self._turns] / 2
            x[..., self._turn_values], x[..., self._turn_values + 1] = np.cos(halves), np.sin(halves)

    def read(self, x: Array) -> Array:
        """Angles come back within a turn each way."""
        amounts = np.empty((*x.shape[:-1], len(self.nodes)))
        amounts[..., self._slides] = x[..., self._slide_values]
        amounts[..., self._turns] = 2 * np.arctan2(x[..., self._turn_values + 1], x[..., self._turn_values])
        return amounts


class PositionProblem:
    def __init__(
        self,
        spanning: SpanningTree,
        watched: Sequence[Gauge] = (),
        given: Collection[int] = (),
        spare: Collection[str] = (),
    ) -> None:
        """The output's frame and the `watched` gauges can be read without `complete`.

        `given` are nodes that are known besides the locks. The locks named in `spare` have no say in the solution.
        """
        self.spanning, self.tree, self.structure = spanning, spanning.tree, spanning.structure
        self._output, self._spare = spanning.frames[self.structure.output], spare
        paths = (self.tree.between(spanning.frames[gauge.a], spanning.frames[gauge.b]) for gauge in watched)
        self.watched = self.tree.ancestors(self._output).union(*paths)
        self._private, self._shared = choose_aims(spanning, self.watched)
        known = {*given, *spanning.locks.values(), *(aim.node for aim in self._private.values())}
        self.unknown = [node for node in range(len(self.tree.nodes)) if node not in known]
        self.rows = cut_equations(spanning, self._private, spare)
        self.equations = Equations(self.tree, self.rows, self.unknown)
        self.drawn = self.tree.drawn()

    def plan(self, closed: Array) -> Plan | None:
        """None if the unknowns can still move at those values."""
        tree, shared = self.tree, dict(self._shared)
        while True:
            rows = cut_equations(self.spanning, self._private | shared, self._spare) if shared else self.rows
            aims = dict(enumerate(shared.values(), len(rows)))
            rows = [*rows, *(aim.equation(tree) for aim in aims.values())]
            found = groups(tree, rows, self.unknown, closed, {row: aim.node for row, aim in aims.items()})
            if found is None:
                return None
            # A joint that other loops hold can be aimed only if its own loop is solved without them.
            alone = {
                group.nodes[0] for group in found if (aim := aims.get(group.rows[0])) and group.nodes == (aim.node,)
            }
            if len(alone) == len(shared):
                break
            shared = {cut: aim for cut, aim in shared.items() if aim.node in alone}
        twins = self.spanning.twins
        stages = [
            aiming_stage(tree, [aims[group.rows[0]]], [rows[row] for row in group.surplus])
            if group.rows[0] in aims
            else stage_of(tree, rows, group, closed, twins)
            for group in found
        ]
        return Plan(stages, self.equations, closed)

    @cached_property
    def _aiming(self) -> Aiming:
        return Aiming(self.tree, list(self._private.values()))

    def needs_completing(self, *gauges: Gauges) -> bool:
        return any(aim.node in each.nodes for aim in self._private.values() for each in gauges)

    def complete(self, x: Array) -> Array:
        """Solved values, with the joints that were left out of the equations filled in, in place."""
        self._aiming.follow(x.reshape(-1, x.shape[-1]))
        return x

    def blank(self, shape: tuple[int, ...]) -> Array:
        """Values to fill in, as drawn."""
        x = np.empty((*shape, len(self.drawn)))
        x[...] = self.drawn
        return x

    def transfer(self, other: SpanningTree, nodes: Sequence[int]) -> Gauges:
        """What turns this problem's complete values into those of some nodes of another tree."""
        return self.spanning.measuring([gauge for node in nodes if (gauge := other.gauges[node])])

    @cached_property
    def _bodies(self) -> Equations:
        return Equations(self.tree, (), frames=list(self.spanning.frames.values()))

    def displacements(self, x: Array) -> dict[str, Frame]:
        """How each body has moved from where it is drawn, in the design's unit, for complete values."""
        shifts, rotations, _ = self._bodies.place(x)
        positions = self.structure.centre + self.structure.size * shifts - rotations @ self.structure.centre
        return {
            body: Frame(positions[..., k, :], rotations[..., k, :, :]) for k, body in enumerate(self.spanning.frames)
        }

    def scales(self, gauges: Sequence[Gauge]) -> Array:
        """What turns each one's reading into the design's unit."""
        lengths = Measure.SLIDE, Measure.STRETCH
        return np.array([self.structure.size if gauge.measure in lengths else 1.0 for gauge in gauges])


class OutputFrame:
    """The reported frame, and how some nodes move it."""

    def __init__(self, problem: PositionProblem, nodes: Sequence[int] = ()) -> None:
        self._structure, frame = problem.structure, problem.spanning.frames[problem.structure.output]
        self._placing = Equations(problem.tree, (), nodes, frames=[frame])
        self._moves = np.isin(self._placing.unknown.node_of_column, list(problem.tree.ancestors(frame)))[:, None]
        self._origin = reduced(self._structure, self._structure.frame.position)

    def __call__(self, x: Array) -> tuple[Points, Rotations]:
        """In the design's unit."""
        position, rotation, _ = self._placed(x)
        return self._structure.frame.position + self._structure.size * (position - self._origin), rotation

    def _placed(self, x: Array) -> tuple[Points, Rotations, Array]:
        shift, turn, screws = self._placing.place(x)
        turn = turn[..., 0, :, :]
        return shift[..., 0, :] + turn @ self._origin, turn @ self._structure.frame.rotation, screws

    def twists(self, x: Array) -> tuple[Array, Rotations]:
        """The origin's velocity in sizes and the angular velocity, shape (..., 6, columns), and the rotation."""
        position, rotation, screws = self._placed(x)
        spins = screws[..., :3]
        twists = np.concatenate([screws[..., 3:] + cross(spins, position[..., None, :]), spins], axis=-1)
        return (twists * self._moves).mT, rotation
