"""A machine as the C solves it: one tree drawn at home, its equations, and which nodes each problem must find."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Points
from kinematics.exchange.c_code.bounds import Bound, fitted_bounds, joint_bounds
from kinematics.exchange.c_code.parallel_links import parallel_links
from kinematics.exchange.c_code.pose import PoseChain, pose_names
from kinematics.exchange.c_code.struts import with_rods_for_struts
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate
from kinematics.model.position.forward import in_lengths
from kinematics.model.position.freedoms import LOST, null_space
from kinematics.model.position.gauges import Gauge, Measure
from kinematics.model.position.problem import PositionProblem
from kinematics.model.position.spanning_tree import SpanningTree
from kinematics.model.structure import CARTESIAN, UNLIMITED, Range, Structure
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.groups import essential, scattered
from kinematics.solvers.loops.kernels.tables import BALL, COPLANAR, DISTANCE, SLIDE, TWIST
from kinematics.solvers.loops.tree import Equation, Term

VALUE, COSINE = COPLANAR + 1, COPLANAR + 2
"""The kinds of term that only the C has: the value of the node that moves frame b, and that of a rod's lean."""

_SHORT_LEVER = 0.1  # in sizes: a longer one leaves the Jacobian well enough in balance


class Leg(NamedTuple):
    """A rod from a foot that one drive moves, or a telescopic one, to a head on the output."""

    node: int
    length: float
    foot: Points
    head: Points


class ControllerModel:
    def __init__(self, machine: Machine, held: Sequence[int]) -> None:
        self.machine, self.held, family = machine, tuple(held), machine.family
        drawn, own_quantities = _drawn_at_home(machine)
        self.pose_names = pose_names(machine, drawn)
        structure, end_bounds = with_rods_for_struts(drawn, self.pose_names)
        drives = [drive.name for drive in family.drives]
        self.spanning = spanning = SpanningTree(structure, drives)
        for name in self.pose_names:
            if name not in CARTESIAN and name not in drives:
                spanning.lock_by_equation(name)
        self.structure, self.tree = spanning.structure, spanning.tree
        self.output = spanning.frames[structure.output]

        fitted = list(fitted_bounds(machine, structure, own_quantities))
        self.unchecked = [each for each in own_quantities if all(bound.coordinate != each for bound in fitted)]
        self.bounds = self._readable([*joint_bounds(self.structure), *end_bounds, *fitted])
        parallel = [pair for pair in parallel_links(machine) if spanning.frames.keys() >= set(pair)]
        watched = [*_gauges(self.bounds), *(Gauge(Measure.ROTATION, *pair) for pair in parallel)]
        problem = PositionProblem(spanning, watched)
        ties = [(Term(TWIST, spanning.frames[a], spanning.frames[b], way),) for a, b in parallel for way in np.eye(3)]
        self.rows = [self._in_lengths(row) for row in (*problem.rows, *(essential(self.tree, ties) if ties else ()))]

        self.body_nodes = sorted({*problem.unknown, *spanning.locks.values()})  # the others drop out of the equations
        self.levers = _levers(problem, self.body_nodes)
        self.chain = chain = PoseChain(machine, spanning)
        self.drive_nodes = [spanning.locks[name] for name in drives]
        self.pose_nodes = [(chain.nodes if name in CARTESIAN else spanning.locks)[name] for name in self.pose_names]
        given = {node for index, node in enumerate(self.drive_nodes) if index not in family.redundant}
        self.forward_unknown = [node for node in self.body_nodes if node not in given]
        given = {*self.pose_nodes, *(self.drive_nodes[index] for index in held)}
        self.inverse_unknown = [node for node in self.body_nodes if node not in given] + chain.parasitic

    def _readable(self, bounds: list[Bound]) -> list[Bound]:
        """Without those that depend on a link's idle spin, which nothing settles."""

        def idle_spins(watched: Sequence[Bound]) -> int:
            problem = PositionProblem(self.spanning, _gauges(watched))
            return len(null_space(problem.equations.linearised(problem.drawn)[1]).T)

        if not _gauges(bounds) or not (spins := idle_spins(bounds)) or spins == (usual := idle_spins([])):
            return bounds
        readable = [idle_spins([bound]) == usual for bound in bounds]
        self.unchecked += [bound.coordinate for bound, kept in zip(bounds, readable, strict=True) if not kept]
        return [bound for bound, kept in zip(bounds, readable, strict=True) if kept]

    def is_number(self, node: int) -> bool:
        """Whether it only holds a rod's stretch, and so needs no frame."""
        gauges = self.spanning.gauges
        gauge = gauges[node] if 0 <= node < len(gauges) else None
        return gauge is not None and gauge.measure is Measure.STRETCH

    def _in_lengths(self, row: Equation) -> Equation:
        terms = in_lengths(row)
        return tuple(Term(VALUE, 0, t.b, weight=t.weight) if self.is_number(t.b - 1) else t for t in terms)

    @cached_property
    def legs(self) -> list[Leg]:
        """One for each drive, if the pose is the whole frame of a platform that only such legs hold. Otherwise none."""
        floats = [node.kind for node in self.tree.nodes[:4]] == [SLIDE, SLIDE, SLIDE, BALL] and self.output == 4
        only_drives = self.body_nodes == sorted({0, 1, 2, 3, *self.drive_nodes})
        if not (floats and only_drives and sorted(self.pose_names) == sorted(CARTESIAN)) or self.held:
            return []
        legs = {leg.node: leg for row in self.rows if (leg := self._leg(row))}
        each_has_one = len(legs) == len(self.rows) == len(self.drive_nodes)
        return [legs[node] for node in self.drive_nodes] if each_has_one else []

    def _leg(self, row: Equation) -> Leg | None:
        rod, *stretch = row
        if rod.kind != DISTANCE or self.output not in (rod.a, rod.b):
            return None
        if rod.a == self.output:
            rod = rod._replace(a=rod.b, point_a=rod.point_b, point_b=rod.point_a)
        if stretch:
            node, plain = stretch[0].b - 1, rod.a == 0 and stretch[0].kind == VALUE
        else:
            node, plain = rod.a - 1, self.tree.nodes[rod.a - 1].parent == 0
        return Leg(node, rod.level, rod.point_a, rod.point_b) if plain and node in self.drive_nodes else None


def _levers(problem: PositionProblem, nodes: Sequence[int]) -> dict[int, float]:
    """For each turn or ball that moves the equations but little, about how far in sizes a radian of it does."""
    turning = [node for node in nodes if problem.tree.nodes[node].kind != SLIDE]
    equations = Equations(problem.tree, [in_lengths(row) for row in problem.rows], turning)
    columns = np.abs(equations.linearised(scattered(problem.tree))[1]).max(axis=(0, 1), initial=0)
    levers = {node: float(columns[equations.unknown.node_of_column == node].max()) for node in turning}
    return {node: lever for node, lever in levers.items() if LOST < lever < _SHORT_LEVER}


def _gauges(bounds: Sequence[Bound]) -> list[Gauge]:
    return [bound.gauge for bound in bounds if bound.gauge]


def _drawn_at_home(machine: Machine) -> tuple[Structure, list[Coordinate]]:
    """With the family's own limited quantities for which a structure has no place."""
    family, home, asked = machine.family, machine.home, set()

    def range_of(name: str) -> Range:
        asked.add(name)
        return machine.limits.range_of(name)

    structure = family.drawn_structure(home.state, home.q, range_of)
    limited = (each for each in family.passive if machine.limits.range_of(each.name) != UNLIMITED)
    return structure, [each for each in limited if each.name not in asked]
