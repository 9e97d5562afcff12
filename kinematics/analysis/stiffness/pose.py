"""The stiffness of one configuration, its deflection under a load, and its mode shapes."""

import numpy as np
from numpy.typing import ArrayLike

from kinematics.analysis.singularity.diagnosis import diagnose
from kinematics.analysis.stiffness.batch import NOISE, StiffnessBatch
from kinematics.analysis.velocity import LOAD
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.machine.arguments import checked_vector
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.multibody.spatial import twist_at, velocity_at

_EQUAL = 1e-6  # frequencies this close, as a share, are one that is repeated
_LEAST_ARM = 0.2  # in sizes: the least at which a turn is measured, since all the joints may lie on its axis
_PREFERENCE = np.arange(6.0, 0, -1)  # unequal weights, which sort the shapes of one frequency into x, y, z and so on


def check_elastic(machine: Machine) -> None:
    if machine.bodies.springs.rigid:
        raise DesignError(
            f"{machine.design.origin} gives no stiffness, so it is rigid. Add a table [stiffness] with, for example, "
            "drives = 5e6 (N/m or N·m/rad) or rods = 2e7 (N/m)."
        )


class Stiffness:
    """Of one configuration, in SI units and along the base's axes. `StiffnessBatch` describes the figures."""

    def __init__(self, c: Configuration) -> None:
        check_elastic(c.machine)
        self.configuration = c
        self.batch = batch = StiffnessBatch(c.machine, c.state, c.q)
        if not np.isfinite(batch.compliance).all():
            raise NoAnswer(f"{diagnose(c).summary}. The compliance is unbounded here.")
        self.compliance, self.tool_compliance = batch.compliance, batch.tool_compliance
        self.least_stiffness = float(batch.least_stiffness)
        self.least_rotational_stiffness = float(batch.least_rotational_stiffness)
        self.frequencies = batch.frequencies[np.isfinite(batch.frequencies)]

    def deflection(self, load: ArrayLike, *, at_tool: bool = False, weight: bool = False) -> Array:
        """The displacement in the design's unit and the turn in radians, where a load `fx fy fz mx my mz` acts.

        That is the platform's origin, or else the tool's. `weight` adds gravity and the design's own loads.
        """
        motion = self.platform_motion(self.deflected(load, at_tool=at_tool, weight=weight), at_tool=at_tool)
        deflection: Array = motion / np.repeat([self.batch.at.model.metres, 1.0], 3)
        return deflection

    def deflected(self, load: ArrayLike, *, at_tool: bool = False, weight: bool = False) -> Array:
        """Every body's small motion (bodies, 6) under that load, as a twist of the multibody."""
        amounts = self.batch.amounts(checked_vector(load, LOAD, "load"), at_tool, weight)
        return np.tensordot(amounts, self.batch.deflections.shapes.twists, 1)

    def platform_motion(self, twists: Array, *, at_tool: bool = False) -> Array:
        """Its displacement and turn (..., 6) in small motions (..., bodies, 6), with zero for rounding noise."""
        at, sizes = self.batch.at, np.repeat([self.batch.at.model.size, 1.0], 3)
        motion = twist_at(twists[..., at.model.output, :], self.batch.load_point(at_tool))
        greatest = np.abs(twists / sizes).max(axis=(-2, -1))[..., None]
        return np.where(np.abs(motion) <= NOISE * greatest * sizes, 0.0, motion)

    def mode_shapes(self) -> Array:
        """Every body's small motion at each of the `frequencies`, shape (frequencies, bodies, 6), of any size."""
        count, twists = len(self.frequencies), self.batch.deflections.shapes.twists
        blends = np.linalg.eigh(self.batch.mass_matrix).eigenvectors[:, ::-1][:, :count]
        shapes = np.tensordot(blends.T, twists, 1)
        rises = np.diff(self.frequencies) > _EQUAL * self.frequencies[1:]
        for equal in np.split(np.arange(count), 1 + np.flatnonzero(rises)):
            motions = self.travels(shapes[equal])
            turn = np.linalg.eigh(motions * _PREFERENCE @ motions.T).eigenvectors[:, ::-1]
            shapes[equal] = np.tensordot(turn.T, shapes[equal], 1)
        motions = self.travels(shapes)
        leading = motions[np.arange(count), np.abs(motions).argmax(axis=-1)]
        return shapes * np.where(leading < 0, -1, 1)[:, None, None]

    def travels(self, twists: Array) -> Array:
        """The platform's motion as six lengths, in which a turn counts by how far it moves the platform's joints."""
        model = self.batch.at.model
        points = model.point(model.structure.points(model.structure.output))
        radius = max(float(norm(points - points.mean(axis=0)).max()), _LEAST_ARM * model.size)
        travels: Array = self.platform_motion(twists) * np.repeat([1.0, radius], 3)
        return travels

    def furthest(self, twists: Array) -> Array:
        """How far the joint that moves most goes in small motions (..., bodies, 6), or the platform if that is more."""
        at = self.batch.at
        bodies = np.concatenate([at.model.joint_bodies[:, 1], at.model.rod_bodies.ravel()])
        points = np.concatenate([at.joint_points, at.rod_ends.reshape(-1, 3)])
        of_joints = norm(velocity_at(twists[..., bodies, :], points)).max(axis=-1)
        of_turns = norm(twists[..., 3:]).max(axis=-1) * _LEAST_ARM * at.model.size
        furthest: Array = np.maximum(np.maximum(of_joints, of_turns), norm(self.travels(twists)))
        return furthest


def stiffness(c: Configuration, /) -> Stiffness:
    """Raises `DesignError` if the design gives no stiffness, and `NoAnswer` at a forward singularity."""
    return Stiffness(c)
