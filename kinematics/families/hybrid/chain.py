"""The inverse problem of a hybrid's chain, set up for `solvers/loops`.

The legs play no part, and are solved afterwards in closed form. The joints before the module hang from the base, and
those after it from the tool, whose tip and axis are given. That leaves three unknowns: the two joints and the tool's
roll. The module closes the loop with its three `restraints`.
"""

from functools import cached_property

import numpy as np

from kinematics.basics.arrays import EZ, Array, Mask, norm, perpendicular, wrapped
from kinematics.basics.rotations import from_vector, to_quaternion
from kinematics.families._shared.stack import SerialJoint, Stack
from kinematics.families._shared.tool_pose import tool_axis, tool_rotation
from kinematics.model.position.problem import Inputs
from kinematics.model.structure import Frame
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, BALL, PLANE, SLIDE, TURN
from kinematics.solvers.loops.stages import Coupled
from kinematics.solvers.loops.tree import Equation, Node, Term, Tree
from kinematics.solvers.portable import may_wait
from kinematics.solvers.results import Status

_TIP, _TURN = slice(0, 3), slice(3, 7)  # where the tool's position and quaternion are in the tree's values
_SINGULAR = 1e-13  # a determinant that counts as zero
_SAME_TURN = 0.5  # a platform that is half a turn from where its module can hold it is off by more than 2
_ROLLS = np.linspace(-np.pi, np.pi, 36, endpoint=False)
_LEGS_WEIGHT = 0.2  # of the legs' misfit in choosing a roll: enough to settle a near tie


class SerialChain:
    def __init__(self, stack: Stack, usual: Array) -> None:
        """`usual` is a state near which the machine works."""
        self._stack, self._usual, self._tree = stack, usual, Tree()
        self._scales = np.array([1.0 if joint.turns else stack.size for joint in stack.joints])
        self._turning = np.array([joint.turns for joint in stack.joints])
        tree, place = self._tree, stack.place
        bodies, self._mount, tool = stack.placed(stack.joined(np.zeros(2), usual[2:]))

        # What hangs from the tool is drawn in the tool's frame, with the joints at zero.
        in_tool = Frame(-tool.position @ tool.rotation, tool.rotation.T)
        self._platform = in_tool.then(bodies[place + 1]).then(Frame(np.zeros(3), stack.mount.turn))
        outer = inner = 0
        for axis in np.eye(3):
            outer = tree.add(Node(SLIDE, outer, axis))
        outer = tree.add(Node(BALL, outer))
        outer = tree.add(Node(TURN, outer, EZ))
        roll, nodes = outer - 1, [0, 0]
        for index in reversed(range(place, 2)):
            outer = self._hang(stack.joints[index], outer, in_tool.then(bodies[index + 2]), -1)
            nodes[index] = outer - 1
        for index in range(place):
            inner = self._hang(stack.joints[index], inner, bodies[index + 1], 1)
            nodes[index] = inner - 1
        self._sides, self._joints = (inner, outer), Inputs(tree, nodes)

        self._equations = Equations(tree, list(map(self._mounted, stack.module.restraints)), [roll, *nodes])
        position = [Term(PLANE, 0, 1, axis) for axis in np.eye(3)]
        rotation = [Term(ALIGNMENT, 0, 1, row, column) for row in np.eye(3) for column in np.eye(3)]
        self._module_frame = Equations(tree, list(map(self._mounted, position + rotation)))

    def _hang(self, joint: SerialJoint, parent: int, drawn: Frame, sense: int) -> int:
        axis, anchor = sense * drawn.rotation @ joint.axis, drawn.position / self._stack.size
        return self._tree.add(Node(TURN if joint.turns else SLIDE, parent, axis, anchor))

    def _mounted(self, term: Term) -> Equation:
        """A term between the module's base and its platform, as an equation of the tree."""
        size, base, platform = self._stack.size, self._mount, self._platform
        directions = base.rotation @ term.direction_a, platform.rotation @ term.direction_b
        points = base.at(term.point_a) / size, platform.at(term.point_b) / size
        return (Term(term.kind, *self._sides, *directions, *points),)

    @cached_property
    def _solver(self) -> Coupled:
        return Coupled(self._equations, self._values(self._usual[:2], self._stack.placed(self._usual).tool))

    def _values(self, joints: Array, tool: Frame) -> Array:
        """The tree's values, with no roll."""
        x = np.tile(self._tree.drawn(), (*joints.shape[:-1], 1))
        x[..., _TIP], x[..., _TURN] = tool.position / self._stack.size, to_quaternion(tool.rotation)
        self._joints.write(x, joints / self._scales)
        return x

    def _states(self, x: Array, near: Array) -> tuple[Array, Array]:
        """The states, with their joints within half a turn of the states `near`, and the platform's rotations."""
        stack, frames = self._stack, self._module_frame.errors(x)
        position, rotation = stack.size * frames[:, :3], frames[:, 3:].reshape(-1, 3, 3)
        joints = self._joints.read(x) * self._scales
        joints -= 2 * np.pi * self._turning * np.round((joints - near[..., :2]) / (2 * np.pi))
        return stack.joined(joints, stack.module.state_near(position, rotation)), rotation

    def follow(self, poses: Array, seeds: Array, *, rough: bool = False) -> tuple[Array, Array]:
        """The states at poses (n, 5) and their reach margins, by continuation from one state or from one each.

        A seed that is `rough` or singular has no posture to keep, so where continuation fails any posture will do.
        """
        tool = self._stack.placed(seeds).tool
        before = self._values(seeds[:, :2], tool)
        x = np.array(np.broadcast_to(before, (len(poses), before.shape[1])))
        x[:, _TIP] = poses[:, 2:] / self._stack.size
        x[:, _TURN] = _tilted(before[:, _TURN], np.vecmat(tool_axis(poses), tool.rotation))
        with np.errstate(invalid="ignore"):
            reach_margin = self._solver.follow(x, before, np.ones(1))
            if (stuck := reach_margin < 0).any() and (stuck := stuck & (rough | self._singular(before))).any():
                x[stuck], closed = self._equations.closed(x[stuck])
                reach_margin[stuck] = np.where(closed, 1.0, reach_margin[stuck])
            return self._states(x, seeds)[0], reach_margin

    def _singular(self, x: Array) -> Mask:
        singular: Mask = np.abs(np.linalg.det(self._equations.linearised(x)[1])) < _SINGULAR
        return singular

    def postures(self, pose: Array, near: Array) -> tuple[Array, Status]:
        """The states of all the real postures at one pose, those nearest to a state first."""
        may_wait()
        found = self._solver.solve(self._values(near[:2], Frame(pose[2:], tool_rotation(pose)))[None])
        states, rotations = self._states(found.x, near)
        # A direction that is held parallel to a plane may point either way in it, and a platform may not.
        upright = norm((self._stack.module.frame(states[:, 2:])[1] - rotations).reshape(-1, 9)) < _SAME_TURN
        states = states[upright]
        status = Status.PARTIAL if found.unsure[0] else Status.COMPLETE
        if found.sampled[upright].any():
            status = Status.CONTINUUM
        return states[np.argsort(self._distances(states, near).round(9), kind="stable")], status

    def _distances(self, states: Array, near: Array) -> Array:
        """By the two joints and the tool's rotation, which tell the postures of one pose apart."""
        gaps = (states[:, :2] - near[:2]) / self._scales
        turns = self._stack.frame(states)[1] - self._stack.frame(near)[1]
        return norm(np.where(self._turning, wrapped(gaps), gaps)) + norm(turns.reshape(-1, 9))

    def seeds(self, poses: Array, q: Array) -> Array:
        """States (n, state) near poses (n, 5), when only drives (n, 5) near them are known. No kernel is run.

        The serial joints and the pose fix the platform but for the tool's roll, so each of several rolls is tried.
        """
        stack = self._stack
        joints, tips, axes = q[:, None, list(stack.serial)], poses[:, None, 2:], tool_axis(poses)[:, None]
        bodies, mount, tool = stack.placed(stack.joined(joints, self._usual[2:]))
        platform, across = bodies[stack.place + 1], perpendicular(axes)
        upright = np.stack([across, np.cross(axes, across), axes], axis=-1)
        # The platform and the tool are one rigid body while the joints stay put.
        turns = from_vector(_ROLLS[:, None] * axes) @ upright @ tool.rotation.mT
        origins = tips + np.matvec(turns, platform.position - tool.position)
        positions = np.vecmat(origins - mount.position, mount.rotation)
        rotations = mount.rotation.mT @ turns @ platform.rotation @ stack.mount.turn
        states = stack.joined(joints, stack.module.state_near(positions, rotations))

        tip, rotation = stack.frame(states)
        tilts = np.arctan2(norm(np.cross(rotation[..., 2], axes)), np.vecdot(rotation[..., 2], axes))
        errors = (tips - tip) / stack.size, tilts[..., None], stack.module.constraints(states[..., 2:])[0]
        misses = norm(np.concatenate(errors, axis=-1)) + _LEGS_WEIGHT * norm(stack.closure(states, q[:, None]).error)
        best: Array = states[np.arange(len(states)), misses.argmin(axis=-1)]
        return best


def _tilted(quaternions: Array, axes: Array) -> Array:
    """Quaternions of any length, after the least turns that take their z to axes which are given in their frames."""
    (w, i, j, k), (x, y, z) = quaternions.T, axes.T
    y = y + 1e-100  # picks an axis for a half turn
    along = np.where(z > 0, 1 + z, (x * x + y * y) / (1 + np.abs(z)))  # 1 + z, without cancellation
    product = w * along + i * y - j * x, i * along - w * y - k * x, j * along + w * x - k * y, k * along + i * x + j * y
    return np.column_stack(product)
