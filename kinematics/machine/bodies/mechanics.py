"""A machine's loop equations, with its masses, loads, cables, motors and springs."""

from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.machine.bodies.drawn import DrawnBodies
from kinematics.model.limits import angular
from kinematics.model.masses import applied_loads, link_masses, payload_mass
from kinematics.model.motors import Motors, MotorTable, motors_of
from kinematics.model.multibody.applied import AppliedLoad, AppliedLoads
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.elasticity import Elastic
from kinematics.model.multibody.inertia import Inertias, LinkMass
from kinematics.model.multibody.model import Multibody
from kinematics.model.sections import PlatformMass
from kinematics.model.springs import Springs, StiffnessTable, springs_of


class BodyMechanics(DrawnBodies):
    @cached_property
    def multibody(self) -> Multibody:
        family = self._family
        drives = [drive.name for drive in family.drives]
        return Multibody(self.structure, drives, len(family.redundant), family.size, self._metres)

    def constraints(self, state: Array, q: Array) -> Constraints:
        return Constraints(self.multibody, self.multibody.frames(self.displacements(state, q)))

    @cached_property
    def masses(self) -> list[LinkMass]:
        """The links' own, without the payload."""
        tables = self._family.mass_tables(self._spec)
        return link_masses(self.structure, tables, self._metres) if tables else []

    @cached_property
    def moving_mass(self) -> float:
        """In kg, with the payload."""
        payload = self._spec.platform_mass
        return sum((each.mass for each in self.masses), payload.mass if payload else 0.0)

    @cached_property
    def applied_loads(self) -> list[AppliedLoad]:
        tables = self._family.load_tables(self._spec)
        return applied_loads(self.structure, tables, self._metres) if tables else []

    @cached_property
    def loads(self) -> AppliedLoads:
        """The design's `[[load]]`s. It is false if there are none."""
        return AppliedLoads(self.multibody, self.applied_loads)

    @cached_property
    def least_tensions(self) -> Array:
        """In N, for each drive, and −inf for one that is no cable. Only a design that draws its rods can have one."""
        rods = self.structure.rods if self._family.structure_is_drawn else ()
        least = {rod.name: rod.least_tension for rod in rods if rod.cable}
        return np.array([least.get(drive.name, -np.inf) for drive in self._family.drives])

    @cached_property
    def has_cables(self) -> bool:
        return bool(np.isfinite(self.least_tensions).any())

    @cached_property
    def motors(self) -> Motors:
        return motors_of(self._spec.motors or MotorTable(), angular(self._family.drives), self._metres)

    @cached_property
    def springs(self) -> Springs:
        return springs_of(self._spec.stiffness or StiffnessTable(), self.structure, len(self._family.drives))

    @cached_property
    def elastic(self) -> Elastic:
        return Elastic(self.multibody, self.springs, self.masses)

    @cached_property
    def inertias(self) -> Inertias:
        """With the design's payload."""
        return self.carrying(None)

    def carrying(self, payload: PlatformMass | None) -> Inertias:
        """With the design's payload, and another."""
        payloads = (each for each in (self._spec.platform_mass, payload) if each is not None)
        loaded = [*self.masses, *(payload_mass(self.structure, each, self._metres) for each in payloads)]
        return Inertias(self.multibody, loaded)
