"""The hybrid family: building the chain from its design, checking its freedoms, and its inverse problem."""

from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import EZ, Array, Rotations, cross, norm, unit
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import from_angles, from_vector
from kinematics.basics.units import Kind
from kinematics.families._shared.stack import Fixture, SerialJoint, Stack
from kinematics.families.hybrid.chain import SerialChain
from kinematics.families.hybrid.drawing import serial_parts
from kinematics.families.hybrid.spec import HybridSpec, JointTable
from kinematics.model.family import OUT_OF_REACH, POSTURE, Coordinate, InverseHints, Reached
from kinematics.model.limits import scales
from kinematics.model.link_shapes import Shapes
from kinematics.solvers.results import Status

_LOST = 1e-7  # a singular value that counts as zero
_INVOLVED = 1e-5  # the least share in a motion that counts
# Shifts of the two joints and the module's pose, in radians or sizes, that have nothing special about them.
_ODD_VALUES = np.array([[0.31, -0.47, 0.11, 0.17, -0.13], [-0.53, 0.29, -0.07, 0.19, 0.23]])


def _joint(index: int, table: JointTable) -> SerialJoint:
    """Serial joints take the colours that follow the three legs'."""
    kind, name = Kind.ANGLE if table.kind == "revolute" else Kind.LENGTH, f"j{index + 1}"
    drive = Coordinate(name, name, kind, f"{table.kind} joint {name}", 3 + index)
    return SerialJoint(drive, unit(np.array(table.axis)), np.array(table.offset))


def _pointing(axis: Sequence[float]) -> Rotations:
    """The least turn that takes z to the axis."""
    direction = unit(np.array(axis))
    normal = cross(EZ, direction)
    pivot = unit(normal) if normal.any() else np.array([1.0, 0.0, 0.0])
    return from_vector(pivot * np.arctan2(norm(normal), direction[2]))


class Hybrid(Stack):
    Spec = HybridSpec
    iterates = True
    guesses_shapes = True

    def __init__(self, spec: HybridSpec) -> None:
        geometry = spec.geometry
        module = geometry.module()
        joints = [_joint(index, table) for index, table in enumerate(geometry.before + geometry.after)]
        mount = Fixture(np.array(geometry.mount.offset), from_angles(np.array(geometry.mount.angles), "zyx"))
        tool = Fixture(np.array(geometry.tool.offset), _pointing(geometry.tool.axis))
        offsets = np.array([mount.offset, tool.offset, *(joint.offset for joint in joints)])
        size = max(module.size, float(norm(offsets).sum()))
        self.title = f"Hybrid with a {module.title} module"
        super().__init__(module, joints, len(geometry.before), mount, tool, size)
        self.drawn_only = module.drawn_only
        self.branch_choices = (*module.branch_choices, POSTURE)
        unlimited = np.full(3, np.inf)
        centre = module.home_candidates(-unlimited, unlimited)[0][0]
        self.notes = self._freedom_warnings(centre)
        self._chain = SerialChain(self, self.joined(np.zeros(2), module.state_at(centre)))

    def _freedom_warnings(self, centre: Array) -> tuple[str, ...]:
        """Refuse axes that never give five freedoms, and warn of those that lose one with the joints at zero."""
        module = self.module
        coordinates = (*(joint.drive for joint in self.joints), *module.pose)
        shifts = np.vstack([np.zeros(5), _ODD_VALUES]) * scales(coordinates, module.size)
        at_zero, *elsewhere = map(self._loss, self.joined(shifts[:, :2], module.state_at(centre + shifts[:, 2:])))
        if all(elsewhere):
            raise Fault("geometry", f"has {elsewhere[0]}. Turn an axis or change an offset.")
        return (f"With the serial joints at zero, the machine has {at_zero}.",) if at_zero else ()

    def _loss(self, state: Array) -> str:
        """How many freedoms the tool has and which joints are to blame, or nothing if it has all five."""
        steps = self.free_motions(state)
        _, values, motions = np.linalg.svd(self.task_jacobian(state, self.placed(state)) @ steps)
        idle = motions[values <= _LOST * values[0]]
        if not len(idle):
            return ""
        shares = norm(idle.T)  # of the two joints, and then of the module's three freedoms
        names = [joint.drive.meaning for joint, share in zip(self.joints, shares, strict=False) if share > _INVOLVED]
        if shares[2:].max() > _INVOLVED:
            names.insert(int((shares[: self.place] > _INVOLVED).sum()), f"the {self.module.title} module")
        spins = np.abs(self.twist(state)[3:] @ steps @ idle.T).max() > _INVOLVED
        who = f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]
        effect = "and only spin the tool about its own axis" if spins else "while the tool stays still"
        return f"only {5 - len(idle)} of its 5 freedoms: {who} can move {effect}"

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        asked = pose.shape[:-1]
        known = hints.q if hints.state is None else hints.state
        # Branches of the legs share one posture, so axes along which the pose is only broadcast are left out.
        pose = pose[tuple(slice(None) if stride else slice(1) for stride in pose.strides[:-1])]
        shape = np.broadcast_shapes(pose.shape[:-1], known.shape[:-1])
        poses, seeds = (np.broadcast_to(a, (*shape, a.shape[-1])).reshape(-1, a.shape[-1]) for a in (pose, known))
        if hints.state is None:
            seeds = self._chain.seeds(poses, seeds)
        elif known.ndim == 1:
            seeds = known[None]
        states, chain_reach = self._chain.follow(poses, seeds, rough=hints.state is None)
        state = states.reshape(*shape, states.shape[-1])
        q, leg_reach = self.with_drives(state, hints.branch[..., :-1], hints.q)
        whole = np.broadcast_shapes(asked, q.shape[:-1], hints.branch.shape[:-1])
        reach_margin = np.empty((*whole, len(self.branch_choices)))
        reach_margin[..., :-1], reach_margin[..., -1] = leg_reach, chain_reach.reshape(shape)
        return Reached(np.broadcast_to(state, (*whole, state.shape[-1])), np.broadcast_to(q, (*whole, 5)), reach_margin)

    def every_branch(self, pose: Array, hints: InverseHints) -> tuple[Array, Array, Status]:
        """Each posture of the chain with each branch of the legs. The posture that the hints lead to is first."""
        followed, _, reach_margin = self.reach(pose, hints)
        arrived = reach_margin[-1] >= OUT_OF_REACH
        postures, status = self._chain.postures(pose, followed if arrived or hints.state is None else hints.state)
        if arrived and status is not Status.COMPLETE:
            postures = np.vstack([followed, postures])
        q, leg_reach = self.with_drives(postures[:, None], self.branches[:, :-1], hints.q)
        real = (leg_reach >= OUT_OF_REACH).all(axis=-1)
        posture, branch = np.nonzero(np.broadcast_to(real, q.shape[:-1]))
        return postures[posture], q[posture, branch], status

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        """With the serial joints at zero, unless a freedom is lost there."""
        values = self._scales * _ODD_VALUES[0, :2] if self.notes else np.zeros(2)
        return self._homes(values, lower, upper)

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        return self.shapes_with(serial_parts(self, stroke[list(self.serial)]), state, q, stroke)
