"""Compliance and natural frequencies in many configurations at once. Everything is in SI units."""

from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points, dot
from kinematics.machine.machine import Machine
from kinematics.model.multibody.elasticity import Deflections
from kinematics.model.multibody.spatial import twist_at

NOISE = 1e-8
"""A motion this small beside the springs' own is only the error to which a pose closes, so its direction is rigid."""

_ROUNDING = 1e-13  # of the greatest eigenvalue


class StiffnessBatch:
    """`state` and `q` may have leading axes, which every figure then has too.

    What is rigid has a stiffness of inf, and so has the frequency of what is rigid or massless. At a forward
    singularity a compliance is NaN, and the least stiffness and the lowest frequency are 0.
    """

    def __init__(self, machine: Machine, state: Array, q: Array) -> None:
        self.machine, self._state = machine, state
        self.at = machine.bodies.constraints(state, q)
        self.deflections = Deflections(machine.bodies.elastic, self.at)

    @cached_property
    def tool_point(self) -> Points:
        return self.at.model.point(self.machine.family.tool_frame(self._state).position)

    @cached_property
    def compliance(self) -> Array:
        """From a load at the platform's origin to its small displacement and turn, shape (..., 6, 6)."""
        return self._compliance_at(self.at.output_point)

    @cached_property
    def tool_compliance(self) -> Array:
        """The same at the tool's origin, and along the base's axes too."""
        return self._compliance_at(self.tool_point) if self.machine.family.has_tool else self.compliance

    @property
    def least_stiffness(self) -> Array:
        """In N/m: a force at the tool over the displacement that it gives, in the direction where that is least."""
        return _least_stiffness(self.tool_compliance[..., :3, :3])

    @property
    def least_rotational_stiffness(self) -> Array:
        """In N·m/rad: a moment over the turn that it gives, about the axis where that is least."""
        return _least_stiffness(self.tool_compliance[..., 3:, 3:])

    @property
    def lowest_frequency(self) -> Array:
        """In Hz."""
        return self.frequencies[..., 0]

    @cached_property
    def frequencies(self) -> Array:
        """In Hz and rising, with one entry for each spring."""
        masses = self.mass_matrix
        periods = np.linalg.eigvalsh(np.nan_to_num(masses))[..., ::-1]  # squared, and in seconds to the radian
        least = np.maximum(_ROUNDING * periods[..., :1], self._noise**2 * self._whole_inertia)
        real = periods > least
        hertz = np.where(real, 1 / (2 * np.pi * np.sqrt(np.where(real, periods, 1.0))), np.inf)
        return np.where(np.expand_dims(np.isfinite(masses).all(axis=(-2, -1)), -1), hertz, 0.0)

    @cached_property
    def mass_matrix(self) -> Array:
        """Among the shapes of `deflections`, whose stiffness matrix is the identity."""
        bodies = self.machine.bodies
        return self.deflections.mass_matrix(bodies.inertias, bodies.motors.inertia)

    def load_point(self, at_tool: bool) -> Points:
        return self.tool_point if at_tool else self.at.output_point

    def amounts(self, load: Array, at_tool: bool, weight: bool) -> Array:
        """How much of each shape a load gives, (shapes, ...). `weight` adds gravity and the design's own loads."""
        amounts, bodies = self.motions_at(self.load_point(at_tool)) @ load, self.machine.bodies
        if weight:
            amounts = amounts + self.deflections.weight(bodies.inertias, bodies.gravity)
            amounts = amounts + dot(self.deflections.shapes.twists, bodies.loads.wrenches(self.at)).sum(axis=-1)
        return amounts

    def motions_at(self, point: Points) -> Array:
        """The platform's displacement there and its turn in each shape, (shapes, ..., 6)."""
        motions = twist_at(self.deflections.shapes.twists[..., self.at.model.output, :], point)
        sizes = np.abs(motions) / np.repeat([self.at.model.size, 1.0], 3)
        return np.where(sizes.max(axis=0) < NOISE * sizes.max(axis=(0, -1))[..., None] + self._noise, 0.0, motions)

    def _compliance_at(self, point: Points) -> Array:
        motions = np.moveaxis(self.motions_at(point), 0, -1)
        compliance = motions @ motions.mT
        roots = np.sqrt(compliance.diagonal(axis1=-2, axis2=-1))
        return np.where(np.abs(compliance) <= _ROUNDING * roots[..., None] * roots[..., None, :], 0.0, compliance)

    @cached_property
    def _noise(self) -> float:
        """In radians or sizes. It goes by the stiffest spring, which may be the only one that can stretch."""
        elastic = self.deflections.elastic
        stretches = (np.sqrt(elastic.compliances) / elastic.scales)[elastic.compliances > 0]
        return NOISE * float(stretches.min()) if len(stretches) else 0.0

    @property
    def _whole_inertia(self) -> float:
        """As if all the mass were one size from an axis."""
        bodies, elastic = self.machine.bodies, self.deflections.elastic
        of_links = sum(each.mass * self.at.model.size**2 + np.trace(each.inertia) for each in bodies.inertias.masses)
        return float(of_links + bodies.motors.inertia @ elastic.scales[: elastic.drives] ** 2)


def _least_stiffness(compliance: Array) -> Array:
    greatest = np.linalg.eigvalsh(np.nan_to_num(compliance))[..., -1]
    with np.errstate(divide="ignore"):
        return np.where(np.isfinite(compliance).all(axis=(-2, -1)), 1 / np.abs(greatest), 0.0)
