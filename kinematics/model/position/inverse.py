"""A structure with its pose and its held drives locked: one branch of the inverse problem, or all of them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import EX, Array, Mask
from kinematics.basics.errors import NoAnswer, listed
from kinematics.model.position.forward import ForwardProblem
from kinematics.model.position.freedoms import Freedoms
from kinematics.model.position.gauges import Gauge, Gauges, Measure, reading_gauge, reduced
from kinematics.model.position.pose import Pose
from kinematics.model.position.problem import Inputs, OutputFrame, PositionProblem
from kinematics.model.position.spanning_tree import SpanningTree
from kinematics.model.structure import BASE, Structure
from kinematics.solvers.loops.solutions import Solutions


def _hung_tree(
    structure: Structure, pose: Pose, locked: Sequence[str], constant: Mask
) -> tuple[SpanningTree, list[int | None], list[int]]:
    """The tree, which Cartesian coordinate each node of its carrier is, and the node of each one that is posed.

    A carrier parts the legs from each other, but costs unknowns. One coordinate of position at most is not worth it.
    """
    if len(pose.posed) < 2 and all(k < 3 for k in pose.posed):
        spanning, origin = SpanningTree(structure, locked), reduced(structure, structure.frame.position)
        for k in pose.posed:
            direction = structure.work.rotation[:, k].copy()
            spanning.lock_by_equation("", Gauge(Measure.SLIDE, BASE, structure.output, direction, EX, origin, origin))
        return spanning, [], [spanning.locks[""] for _ in pose.posed]
    carrier, coordinates = pose.carrier(constant)
    spanning = SpanningTree(structure, locked, carrier)
    if None in coordinates:
        spanning.gauges[len(carrier) - 1] = Gauge(Measure.ROTATION, BASE, structure.output)
    return spanning, coordinates, [coordinates.index(k) for k in pose.posed]


class InverseProblem(PositionProblem):
    """The output hangs on a chain of virtual joints, one for each Cartesian coordinate that is not `constant`."""

    def __init__(
        self, forward: ForwardProblem, freedoms: Freedoms, pose: Pose, held: Sequence[int], constant: Mask
    ) -> None:
        self._forward, self._pose, self._held = forward, pose, list(held)
        structure = forward.structure
        locked = [*pose.joints, *(structure.drives[index].name for index in held)]
        spanning, self._coordinates, given = _hung_tree(structure, pose, locked, constant)
        super().__init__(spanning, given=given)

        self._inputs = Inputs(self.tree, [*given, *(spanning.locks[name] for name in locked)])
        gauges = [reading_gauge(structure, structure.connections[name]) for name in locked]
        self._zeros = np.append(pose.drawn[pose.posed], [structure.connections[name].value for name in locked])
        self._scales = np.append(pose.scales[pose.posed], self.scales(gauges))
        self._order = np.argsort(pose.places)  # the Cartesian coordinates, and then the joints
        self._cartesian = Inputs(self.tree, [node for node, k in enumerate(self._coordinates) if k is not None])
        self._measured = [node for node, gauge in enumerate(spanning.gauges) if gauge]
        self._to_state = self.transfer(forward.spanning, forward.state.nodes)
        self._to_drives, self._drive_scales = (
            spanning.measuring(forward.drive_gauges),
            self.scales(forward.drive_gauges),
        )
        self._completes = self.needs_completing(self._to_state, self._to_drives)

        self.home, plan = self.drawn, self.plan(self.drawn)
        if plan is None:  # it is drawn at the end of its reach
            source = freedoms.problem
            self.home = self._seeds(freedoms.nearby.x, freedoms.output, source.transfer(spanning, self._measured))
            plan = self.plan(self.home)
        if plan is None:
            raise NoAnswer(f"The pose does not fix the machine while {listed(locked)} are held. Hold other drives.")
        self.stages, self._plan = plan.stages, plan
        self.usual_signs = plan.signs(self.home)

    def _seeds(self, x: Array, output: OutputFrame, transfer: Gauges) -> Array:
        seeds = self.blank(x.shape[:-1])
        self._cartesian.write(
            seeds, self._pose.changes(*output(x))[..., [k for k in self._coordinates if k is not None]]
        )
        seeds[..., self.tree.values(self._measured)] = transfer.values(x)
        return seeds

    @cached_property
    def _from_forward(self) -> tuple[OutputFrame, Gauges]:
        return OutputFrame(self._forward), self._forward.transfer(self.spanning, self._measured)

    def seeds(self, state: Array, q: Array) -> Array:
        """This problem's values for configurations of the forward one."""
        return self._seeds(self._forward.complete(self._forward.values(state, q)), *self._from_forward)

    def signs(self, seeds: Array) -> Array:
        return self._plan.signs(seeds)

    def _posed(self, pose: Array, q: Array) -> Array:
        x = self.blank(pose.shape[:-1])
        given = pose[:, self._order]
        if self._held:
            given = np.hstack([given, np.broadcast_to(q[:, self._held], (len(pose), len(self._held)))])
        self._inputs.write(x, (given - self._zeros) / self._scales)
        return x

    def _configurations(self, x: Array, q: Array) -> tuple[Array, Array]:
        x = self.complete(x) if self._completes else x
        drives = self._forward.drawn_q + self._to_drives.readings(x) * self._drive_scales
        drives[:, self._held] = q[:, self._held]
        return self._to_state.values(x), drives

    def follow(self, pose: Array, q: Array, seeds: Array, signs: Array) -> tuple[Array, Array, Array]:
        """The state, the drives and each stage's reach margin for poses (n, pose). The others have one row, or n."""
        x = self._posed(pose, q)
        reach_margin = self._plan.follow(x, seeds, signs)
        return *self._configurations(x, q), reach_margin

    def solve(self, pose: Array, q: Array) -> tuple[Array, Array, Solutions]:
        """The states and drives of every real branch at one pose."""
        found = self._plan.solve(self._posed(pose[None], q[None]))
        middle, moving = self._pose.middle, self._coordinates
        if middle in moving and middle not in self._pose.posed and not self._pose.goes_round:
            # With the middle angle beyond a right angle, the other two are half a turn from what the pose calls them.
            angles = self._cartesian.read(found.x)[:, moving.index(middle)] + self._pose.drawn[middle]
            found = found.chosen(np.cos(angles) > -1e-12)
        return *self._configurations(found.x, q[None]), found
