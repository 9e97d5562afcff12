"""The linear maps between drive rates, pose rates and the platform's twist.

A **twist** is the velocity of the platform's origin and then its angular velocity, both in the base frame.
Lengths are in the design's unit and angles in radians. Wherever a norm mixes the two, one size of the machine
weighs as much as one radian.
"""

from functools import cached_property
from typing import Self

import numpy as np

from kinematics.basics.arrays import Array, solved, wrapped
from kinematics.machine.machine import Configuration
from kinematics.model.family import Closure, Family
from kinematics.model.limits import angular, scales

_NUDGE = 2.0**-12


def twist_scales(size: float) -> Array:
    """What makes each entry of a twist dimensionless."""
    return np.repeat([size, 1.0], 3)


def pose_by_step(family: Family, state: Array) -> Array:
    """The change of pose for a unit step, shape (..., pose, step).

    The contract has no derivative of `pose_of`, so this is a difference of fourth order, good to about 1e-11.
    """
    nudges = _NUDGE * np.array([1, 2, -1, -2])[:, None, None] * np.eye(family.twist(state).shape[-1])
    poses = family.pose_of(family.advance(state[..., None, None, :], nudges))
    gaps = poses[..., :2, :, :] - poses[..., 2:, :, :]
    gaps = np.where(angular(family.pose), wrapped(gaps), gaps)
    slopes: Array = (8 * gaps[..., 0, :, :] - gaps[..., 1, :, :]).mT / (12 * _NUDGE)
    return slopes


def _nearest(equations: Array, right: Array, steps: int, wanted: Array | None = None) -> Array:
    """The x with equations · x = right whose entries after the first `steps` are nearest to `wanted`, or to zero."""
    rows, columns = equations.shape[-2:]
    if rows == columns:
        return solved(equations, right)
    system = np.zeros((*equations.shape[:-2], columns + rows, columns + rows))
    system[..., columns:, :columns], system[..., :columns, columns:] = equations, equations.mT
    system[..., steps:columns, steps:columns] = np.eye(columns - steps)
    known = np.zeros((columns + rows, right.shape[-1]))
    known[columns:] = right
    if wanted is not None:
        known[steps:columns] = wanted
    return solved(system, known)[..., :columns, :]


class Jacobians:
    """The maps at states (..., state) and drives (..., drives), each worked out when it is first read.

    `a_by_b` is the rate of a for a unit rate of b, shape (..., a, b). A map grows without bound towards the
    singularity that destroys it, and is huge or NaN there.

    The maps `by_drive` take a rate for every drive, held or not. Rates of redundant drives that disagree are first
    changed as little as possible to agree, so the transpose of `twist_by_drive` shares a load by least norm.

    In the maps `by_pose` and `by_twist`, the drives in `held` stand still. Spare drives that are not held share
    the motion by least norm.
    """

    def __init__(self, family: Family, state: Array, q: Array, held: tuple[int, ...] = ()) -> None:
        self.family, self.state, self.q, self.held = family, state, q, held
        self._scales = scales(family.drives, family.size)

    @classmethod
    def at(cls, c: Configuration, /, held: tuple[int, ...] | None = None) -> Self:
        """With the configuration's own held drives, unless others are given."""
        held = c.held if held is None else held
        return cls(c.machine.family, c.state, c.q, held)

    @cached_property
    def closure(self) -> Closure:
        """Without surplus equations, so those of two configurations cannot be compared."""
        return self.family.independent_closure(self.state, self.q)

    @cached_property
    def closure_by_step(self) -> Array:
        """With all its equations, so that it changes smoothly from one configuration to the next."""
        return (self.family.closure(self.state, self.q) if self.family.surplus else self.closure).by_step

    @cached_property
    def freedoms(self) -> int:
        """In how many independent ways the drives that are not held move the platform."""
        family = self.family
        return min(family.platform_freedoms, len(family.drives) - len(family.redundant) - len(self.held))

    @cached_property
    def twist_by_step(self) -> Array:
        return self.family.twist(self.state)

    @cached_property
    def pose_by_step(self) -> Array:
        return pose_by_step(self.family, self.state)

    @cached_property
    def _by_drive(self) -> tuple[Array, Array]:
        _, by_step, by_drive = self.closure
        (equations, steps), same = by_step.shape[-2:], np.eye(len(self._scales))
        if equations == steps:
            return -solved(by_step, by_drive), np.broadcast_to(same, (*by_step.shape[:-2], *same.shape))
        motions = _nearest(self._constraints(self._scales * same), np.zeros((equations, len(same))), steps, same)
        motions = motions / self._scales
        return motions[..., :steps, :], self._scales[:, None] * motions[..., steps:, :]

    @property
    def step_by_drive(self) -> Array:
        return self._by_drive[0]

    @property
    def agreed_by_drive(self) -> Array:
        """The nearest drive rates that agree with each other; the identity unless some drives are redundant."""
        return self._by_drive[1]

    @cached_property
    def twist_by_drive(self) -> Array:
        return self.twist_by_step @ self.step_by_drive

    @cached_property
    def pose_by_drive(self) -> Array:
        return self.pose_by_step @ self.step_by_drive

    @cached_property
    def _by_pose(self) -> tuple[Array, Array]:
        weights = 1 / scales(self.family.pose, self.family.size)
        step, drives = self.motions(weights[:, None] * self.pose_by_step)
        return step * weights, drives * weights

    @property
    def step_by_pose(self) -> Array:
        return self._by_pose[0]

    @property
    def drive_by_pose(self) -> Array:
        return self._by_pose[1]

    @cached_property
    def twist_by_pose(self) -> Array:
        return self.twist_by_step @ self.step_by_pose

    @cached_property
    def drive_by_twist(self) -> Array:
        """A platform with fewer than six freedoms makes the nearest twist that it can. No gimbal lock affects this."""
        weights = 1 / twist_scales(self.family.size)
        twists, freedoms = weights[:, None] * self.twist_by_step, self.freedoms
        if freedoms == 6:
            return self.motions(twists)[1] * weights
        basis = np.linalg.svd(np.nan_to_num(twists @ self.allowed_steps))[0][..., :freedoms].mT
        rates: Array = self.motions(basis @ twists)[1] @ basis * weights
        return rates

    @cached_property
    def allowed_steps(self) -> Array:
        """Steps that span what the closure allows with every drive free, shape (..., step, mobility).

        Held drives stay still if they would give the platform more freedoms. With the drives' dimensionless rates,
        the steps would be orthonormal.
        """
        equations, steps = self.closure.by_step.shape[-2:]
        still = self.held if self.freedoms < self.family.platform_freedoms else ()
        moving = np.delete(np.diag(self._scales), still, axis=1)
        motions: Array = np.linalg.svd(np.nan_to_num(self._constraints(moving)))[2]
        return motions[..., equations:, :steps].mT

    def motions(self, rates_by_step: Array) -> tuple[Array, Array]:
        """The step and the drive rates that give a unit rate of each of some measures of the platform's motion.

        `rates_by_step` (..., freedoms, step) defines the measures, and its entries should be of order one.
        """
        moving = np.delete(np.diag(self._scales), self.held, axis=1)
        constraints = self._constraints(moving)
        (equations, unknowns), (freedoms, steps) = constraints.shape[-2:], rates_by_step.shape[-2:]
        system = np.zeros((*constraints.shape[:-2], equations + freedoms, unknowns))
        system[..., :equations, :], system[..., equations:, :steps] = constraints, rates_by_step
        motions = _nearest(system, np.eye(equations + freedoms)[:, equations:], steps)
        return motions[..., :steps, :], moving @ motions[..., steps:, :]

    def _constraints(self, moving: Array) -> Array:
        """The closure's derivative by the step and then by each of the drive motions (drives, k)."""
        return np.concatenate([self.closure.by_step, self.closure.by_drive @ moving], axis=-1)
