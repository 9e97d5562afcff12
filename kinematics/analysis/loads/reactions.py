"""Every load in a machine, from its inverse dynamics. All is in SI units, and arrays may have leading axes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics.analysis.inverse_dynamics import Dynamics
from kinematics.analysis.loads.parts import Parts
from kinematics.basics.arrays import Array, Mask, Points, norm
from kinematics.machine.machine import Machine
from kinematics.model.multibody.batches import dot, picked, scaled
from kinematics.model.multibody.spatial import wrench_at

_UNSTRESSED = 1e-7  # of the greatest load of a self-stress: less is rounding, in a part that it does not reach


class Undetermined(NamedTuple):
    """The loads that a stress built into the machine would change, so that statics cannot give them."""

    force: Mask  # (bearings,)
    moment: Mask
    tension: Mask  # (members,)


class Reactions:
    def __init__(self, machine: Machine, parts: Parts, dynamics: Dynamics) -> None:
        self.machine, self.parts, self.dynamics = machine, parts, dynamics
        self._held, self._at, self._model = dynamics.equilibrium, dynamics.equilibrium.at, machine.bodies.multibody

    @cached_property
    def wrenches(self) -> Array:
        """What each bearing's first body exerts on its second, about its centre, shape (..., bearings, 6)."""
        return self._in_bearings(self._held.rod_thrusts, self._held.joint_wrenches, self.dynamics.demand.rod_forces)

    @cached_property
    def tensions(self) -> Array:
        """The mean of those at each member's ends or, in a telescopic rod, what its drive bears."""
        tensions = self._in_members(self.wrenches)
        driven = [index for index, rod in enumerate(self._model.structure.rods) if rod.drive]
        tensions[..., driven] = -self._held.rod_thrusts[..., driven]
        return tensions

    @cached_property
    def points(self) -> Points:
        """Each bearing's centre, as the multibody holds points."""
        ends = self._at.rod_ends
        return np.concatenate([self._at.joint_points, ends.reshape(*ends.shape[:-3], -1, 3)], axis=-2)

    @cached_property
    def base(self) -> Array:
        """All that the machine exerts on its base, about the base frame's origin."""
        return wrench_at(-self.dynamics.demand.wrenches.sum(axis=-2), -self._model.origin)

    @property
    def shaking(self) -> Array:
        """The part of that which comes of inertia, for dynamics with the design's own payload and loads alone."""
        bodies = self.machine.bodies
        steady = bodies.inertias.weight(self._at, bodies.gravity)
        if bodies.loads:
            steady = steady + bodies.loads.wrenches(self._at).sum(axis=-2)
        return self.base - wrench_at(steady, -self._model.origin)

    @property
    def undetermined(self) -> Undetermined:
        """In any of the configurations."""
        stresses = self._in_bearings(*self._held.passive_stress, np.zeros((2, 3)))
        forces, moments = norm(stresses[..., :3]), norm(stresses[..., 3:]) / self._model.size
        least = _UNSTRESSED * np.maximum(forces, moments).max(axis=-1, keepdims=True)
        stressed = (each > least for each in (forces, moments, np.abs(self._in_members(stresses))))
        return Undetermined(*(np.asarray(each.any(axis=tuple(range(each.ndim - 1)))) for each in stressed))

    def _in_bearings(self, thrusts: Array, joints: Array, own: Points) -> Array:
        """`own` is what each end of each rod needs for its own mass."""
        count, pushes = joints.shape[-2], scaled(self._at.rod_axes, thrusts)
        wrenches = np.zeros((*thrusts.shape[:-1], len(self.parts.bearings), 6), order="F")
        wrenches[..., :count, :] = joints
        wrenches[..., count::2, :3] = pushes + own[..., 0, :]
        wrenches[..., count + 1 :: 2, :3] = pushes - own[..., 1, :]  # here the rod is the first body
        return wrenches

    def _in_members(self, wrenches: Array) -> Array:
        members = self.parts.members
        first, second = np.array([each.ends for each in members], dtype=int).reshape(-1, 2).T
        on_first, on_second = np.array([each.sides for each in members]).reshape(-1, 2).T[..., None]
        pull = on_second * picked(wrenches[..., :3], second) - on_first * picked(wrenches[..., :3], first)
        lines = picked(self.points, second) - picked(self.points, first)
        tensions: Array = dot(pull, lines) / (2 * np.sqrt(dot(lines, lines)))
        return tensions
