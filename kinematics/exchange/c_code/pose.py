"""The pose as nodes of the tree, and the equations that tie the output to them."""

import numpy as np

from kinematics.basics.arrays import cross
from kinematics.machine.machine import Machine
from kinematics.model.position.cuts import ANGLE_WEIGHT
from kinematics.model.position.gauges import reduced
from kinematics.model.position.spanning_tree import SpanningTree
from kinematics.model.structure import CARTESIAN, Structure
from kinematics.model.topology import COINCIDENT
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.groups import scattered
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, PLANE, SLIDE, TURN
from kinematics.solvers.loops.tree import Equation, Node, Term, Tree


def pose_names(machine: Machine, structure: Structure) -> tuple[str, ...]:
    """What the structure calls each pose coordinate: one of `CARTESIAN`, or a joint's name."""
    return structure.pose or tuple(coordinate.name for coordinate in machine.family.pose)


class PoseChain:
    """A slide for each coordinate of position, which reads zero at home; and, if any angle is posed, three turns.

    The turns are about the columns of `work_axes`, which are the work frame's in the order of the Euler angles. To keep
    them right-handed the last may be reversed, and its node then holds the angle times a `sense` of −1.
    """

    def __init__(self, machine: Machine, spanning: SpanningTree) -> None:
        family, structure, tree = machine.family, spanning.structure, spanning.tree
        at_home = dict(zip(pose_names(machine, structure), machine.home.pose.tolist(), strict=True))
        tool, output = structure.frame.then(family.tool_mount), spanning.frames[structure.output]
        self.tool_point = point = reduced(structure, tool.at(family.pose_pivot))
        self.nodes: dict[str, int] = {}
        self.rows: list[Equation] = []
        for name, axis in zip(CARTESIAN, family.work.rotation.T, strict=False):
            if name in at_home:
                frame = tree.add(Node(SLIDE, 0, axis))
                self.nodes[name] = frame - 1
                self.rows.append((Term(PLANE, frame, output, axis, point_a=point, point_b=point),))

        order = ["xyz".index(axis) for axis in structure.order]
        first, second, last = np.eye(3)[order]
        reordering = np.column_stack([first, second, cross(first, second)])
        self.work_axes, self.tool_axes = family.work.rotation @ reordering, tool.rotation @ reordering
        names = [CARTESIAN[3 + axis] for axis in order]
        self.angles = [] if at_home.keys().isdisjoint(names) else names
        self.sense = dict(zip(names, (1.0, 1.0, float(last @ reordering[:, 2])), strict=True))
        fixed = dict(family.fixed_angles)
        if self.angles and not family.structure_is_drawn and self._last_angle_stays_zero(tree, output):
            fixed[names[2]] = 0.0
        self.fixed, known = [name for name in self.angles if name in fixed], fixed | at_home
        self.home_angles = [self.sense[name] * known.get(name, 0.0) for name in self.angles]  # the C finds the rest
        frame = 0
        for name, axis in zip(self.angles, self.work_axes.T, strict=False):
            frame = tree.add(Node(TURN, frame, axis))
            self.nodes[name] = frame - 1
        for k in range(len(self.angles)):
            ways = self.work_axes[:, k], self.tool_axes[:, (k + 1) % 3]
            self.rows.append((Term(ALIGNMENT, frame, output, *ways, weight=ANGLE_WEIGHT),))
        self.parasitic = [self.nodes[name] for name in self.angles if name not in known]

    def _last_angle_stays_zero(self, tree: Tree, output: int) -> bool:
        """As on a cardan, whose two angles can then both go all the way round."""
        rotations = Equations(tree, (), frames=[output]).place(scattered(tree))[1]
        return bool(np.abs(rotations @ self.tool_axes[:, 1] @ self.work_axes[:, 0]).max() < COINCIDENT)
