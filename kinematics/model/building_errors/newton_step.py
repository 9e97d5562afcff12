"""The small moves of the bodies that close given gaps in the joints: a step of Newton's method.

Where a machine is over-constrained, not all gaps can close. What is left is shared out as `multibody.statics` shares
forces, so the two agree: among equally stiff joints and rods, and what redundant drives disagree by among the drives.
"""

from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, dot, solved
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.motion import body_twists
from kinematics.model.multibody.spatial import twist_at, wrench_at
from kinematics.model.multibody.statics import Equilibrium


class NewtonStep:
    def __init__(self, at: Constraints) -> None:
        self.at, self.model = at, at.model
        joints = len(at.model.joint_points)
        self._paths, self._loops = at.model.paths[:, :joints], at.model.loops[:, :joints]
        self._spans = at.model.sides @ self._paths
        self._fighting, self._passive = Equilibrium(at, np.zeros((len(at.model.bodies), 6))).stresses

    def twists(self, gaps: Array, excess: Array) -> Array:
        """Of the bodies. `gaps` (..., joints, 6) are twists, and `excess` is by how much each rod and tie is over."""
        if self._passive.shape[-1]:
            gaps, excess = self._less_give(gaps, excess)
        rows = self._rows(gaps, excess)
        if self._fighting.shape[-1]:
            drives, scales = self.model.drive_rows, self.model.row_scales[self.model.drive_rows]
            columns = self._fighting[..., drives, :] * scales[:, None]
            rows[..., drives] -= scales * _least_norm(columns, np.vecmat(rows, self._fighting))
        twists: Array = -body_twists(self.at, rows) - self._paths @ gaps
        return twists

    @cached_property
    def self_stress(self) -> tuple[Array, Array]:
        """The joints' wrenches, and the rods' and ties' forces, in each self-stress that no drive feels.

        The stresses lie along a first axis.
        """
        at, model = self.at, self.model
        forces = np.moveaxis(self._passive, -1, 0)
        of_loops = np.zeros((*forces.shape[:-1], len(self._loops), 6))
        shape = (*of_loops.shape[:-1], len(model.loop_entries))
        of_loops[..., model.loop_entries] = forces[..., : model.loop_rows].reshape(shape)
        forces = forces[..., model.loop_rows :]
        joints = self._loops.T @ of_loops + self._spans.T @ (forces[..., None] * at.wrenches)
        return wrench_at(-joints, at.joint_points), forces

    def strains(self, gaps: Array, excess: Array) -> Array:
        """What cannot close, as the work of each of those self-stresses, shape (..., stresses)."""
        strains: Array = np.vecmat(self._rows(gaps, excess), self._passive)
        return strains

    def _rows(self, gaps: Array, excess: Array) -> Array:
        """The error of each row once the gaps in the spanning tree have been closed."""
        of_loops = -(self._loops @ gaps)[..., self.model.loop_entries].reshape(*gaps.shape[:-2], self.model.loop_rows)
        return np.concatenate([of_loops, excess - dot(self.at.wrenches, self._spans @ gaps)], axis=-1)

    def _less_give(self, gaps: Array, excess: Array) -> tuple[Array, Array]:
        """Without the part that cannot close."""
        rods, arms = len(self.model.rod_ends), np.repeat([1.0, self.model.size], 3)
        joints, forces = self.self_stress
        weighted = (joints / arms).reshape(*forces.shape[:-1], joints.shape[-2] * 6)
        columns = np.moveaxis(np.concatenate([forces[..., :rods], weighted], axis=-1), 0, -1)
        give = _least_norm(columns, self.strains(gaps, excess))
        excess = excess.copy()
        excess[..., :rods] -= give[..., :rods]
        return gaps - twist_at(give[..., rods:].reshape(gaps.shape) / arms, -self.at.joint_points), excess


def _least_norm(columns: Array, products: Array) -> Array:
    """The shortest vector that has those dot products with some independent columns."""
    vector: Array = (columns @ solved(columns.mT @ columns, products[..., None]))[..., 0]
    return vector
