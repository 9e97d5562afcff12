"""The forces in drives, rods and joints that exert given wrenches (..., bodies, 6) on the bodies.

To hold a load that acts on a body, exert its negative. Where statics leaves the forces undetermined, the drives take
the least sum of squares, and then the joints and rods do, as if all were equally stiff and none were preloaded. In
both sums a moment counts as a force at an arm of the machine's size.
"""

from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, solved
from kinematics.model.multibody.batches import combined, dot, scaled
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.spatial import wrench_at

_IN_PLANE = 1e-12  # of the greatest load in a planar machine's joints: less than this out of the plane is rounding


class Equilibrium:
    """The wrenches may have more leading axes than `at`, for several loads in each configuration."""

    def __init__(self, at: Constraints, wrenches: Array) -> None:
        self.at, self.model, self.wrenches = at, at.model, wrenches

    @property
    def drive_forces(self) -> Array:
        """Towards increasing readings, in N or N·m."""
        return self._shared[..., self.model.drive_rows]

    @property
    def rod_thrusts(self) -> Array:
        """With which each rod pushes its ends apart, (..., rods)."""
        return self._relieved[0]

    @property
    def joint_wrenches(self) -> Array:
        """What each joint's first body exerts on its second, about its centre and without its drive's own force."""
        return self._relieved[1]

    @property
    def idle_moments(self) -> Array:
        """The moment in each of the model's `idle_ties`. No real part exerts it, so it should be zero."""
        return self._shared[..., len(self.model.row_scales) - len(self.model.idle_ties) :]

    @cached_property
    def stresses(self) -> tuple[Array, Array]:
        """Two sets of columns of self-stress: that in which redundant drives fight, and that which none feels."""
        model, stress = self.model, self.at.self_stress
        if model.redundant:
            in_drives = (stress * model.row_scales[:, None])[..., model.drive_rows, :]
            stress = stress @ np.linalg.svd(in_drives).Vh.mT
        return stress[..., : model.redundant], stress[..., model.redundant :]

    def preloaded(self, amounts: Array) -> "Equilibrium":
        """With those amounts (..., redundant) of the first of the `stresses` added, as keeps cables taut."""
        other = Equilibrium(self.at, self.wrenches)
        vars(other).update(stresses=self.stresses, _shared=self._shared + np.matvec(self.stresses[0], amounts))
        return other

    @cached_property
    def _shared(self) -> Array:
        """The force in each row."""
        model, at = self.model, self.at
        efforts = dot(at.screws, combined(model.body_freedoms.T, self.wrenches))
        forces = np.where(efforts.any(axis=-1, keepdims=True), np.vecmat(efforts, at.inverse), 0.0)  # singular or not
        if not model.redundant:
            return forces
        fighting, rows, scales = self.stresses[0], model.drive_rows, model.row_scales
        amounts = _least_squares((fighting * scales[:, None])[..., rows, :], (forces * scales)[..., rows])
        shared: Array = forces - np.matvec(fighting, amounts)
        return shared

    @cached_property
    def _balanced(self) -> tuple[Array, Array]:
        """Some rods' thrusts and joints' wrenches that go with the drives' forces."""
        return self._loads(self.at, self._shared, self.wrenches)

    @cached_property
    def _relieved(self) -> tuple[Array, Array]:
        (thrusts, joints), (stress_thrusts, stress_joints) = self._balanced, self.passive_stress
        if not len(stress_joints):
            return thrusts, joints
        columns = np.moveaxis(self._weighted(stress_thrusts, stress_joints), 0, -1)
        amounts = _least_squares(columns, self._weighted(thrusts, joints))
        return (
            thrusts - np.einsum("...s,s...r->...r", amounts, stress_thrusts),
            joints - np.einsum("...s,s...jk->...jk", amounts, stress_joints),
        )

    @cached_property
    def passive_stress(self) -> tuple[Array, Array]:
        """The rods' thrusts and the joints' wrenches in each self-stress that no drive feels, along a first axis.

        A planar machine also has three out of its plane in each loop. They matter only under loads out of the plane.
        """
        at, model = self.at, self.model
        thrusts, loads = self._loads(at, np.moveaxis(self.stresses[1], -1, 0), np.zeros((len(model.bodies), 6)))
        missing = np.delete(np.eye(6), model.loop_entries, axis=0)
        if not (len(missing) and len(model.loops)):
            return thrusts, loads
        joints = np.abs(np.nan_to_num(self._balanced[1])) / np.repeat([1.0, model.size], 3)
        if ((joints @ missing.T).max(axis=(-2, -1)) <= _IN_PLANE * joints.max(axis=(-2, -1))).all():
            return thrusts, loads
        shape = (-1, *[1] * (at.joint_points.ndim - 2), len(model.joint_points), 6)
        more = wrench_at((model.loops[:, None, :, None] * missing[:, None]).reshape(shape), at.joint_points)
        none = np.zeros((len(more), *thrusts.shape[1:]))
        return np.concatenate([thrusts, none]), np.concatenate([loads, more])

    @staticmethod
    def _loads(at: Constraints, forces: Array, wrenches: Array) -> tuple[Array, Array]:
        """Each rod's thrust and each joint's wrench, from the forces in the rows."""
        model = at.model
        of_loops = np.zeros((*forces.shape[:-1], len(model.loops), 6))
        of_loops[..., model.loop_entries] = forces[..., : model.loop_rows].reshape(
            *of_loops.shape[:-1], len(model.loop_entries)
        )
        left = wrenches - combined(model.sides.T, scaled(at.wrenches, forces[..., model.loop_rows :]))
        count = len(model.joint_points)
        joints = combined(model.paths.T[:count], left) - combined(model.loops.T[:count], of_loops)
        return forces[..., model.rod_rows], wrench_at(joints, at.joint_points)

    def _weighted(self, thrusts: Array, joints: Array) -> Array:
        weighted = joints / np.repeat([1.0, self.model.size], 3)
        return np.concatenate([thrusts, weighted.reshape(*joints.shape[:-2], 6 * joints.shape[-2])], axis=-1)


def _least_squares(columns: Array, wanted: Array) -> Array:
    """The amounts of some independent columns that come nearest to a vector."""
    return solved(columns.mT @ columns, np.vecmat(wanted, columns)[..., None])[..., 0]
