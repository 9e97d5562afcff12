"""What the three-freedom parallel modules share, so that each stands alone and also fits into a serial chain."""

from abc import abstractmethod

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, Rotations
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import ORIGIN
from kinematics.model.family import BranchChoice, Coordinate, Family, InverseHints, Reached
from kinematics.model.link_shapes import Shapes
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, PLANE
from kinematics.solvers.loops.tree import Term

LEGS = (0, 1, 2)
NUMBERS = ("1", "2", "3")
EACH = np.arange(3)
THIRDS = EACH * (2 * np.pi / 3)


def per_leg(name: str, symbol: str, kind: Kind, thing: str, *, passive: bool = False) -> tuple[Coordinate, ...]:
    """One coordinate for each leg. Passive ones are limited together, under `name`."""
    group = name if passive else ""
    return tuple(
        Coordinate(f"{name}{i + 1}", f"{symbol}{i + 1}", kind, f"leg {i + 1}'s {thing}", i, group) for i in LEGS
    )


def leg_choices(*options: str) -> tuple[BranchChoice, ...]:
    """The same branch choice for each leg."""
    return tuple(BranchChoice(f"Leg {i + 1}", options, f"leg {i + 1} is at the end of its reach", i) for i in LEGS)


def diagonal(values: Array) -> Array:
    """A diagonal matrix of each vector."""
    matrices: Array = values[..., None] * np.eye(values.shape[-1])
    return matrices


def in_plane(normal: Points, point: Points = ORIGIN, level: float = 0.0) -> Term:
    """The restraint that keeps a point of the platform in the plane normal·p = level of the base."""
    return Term(PLANE, 0, 1, normal, point_a=level * normal, point_b=point)


def square_to(normal: Points, direction: Points) -> Term:
    """The restraint that keeps a direction of the platform at right angles to one of the base."""
    return Term(ALIGNMENT, 0, 1, normal, direction)


class Module(Family):
    """Three drives move the platform in three freedoms, and each leg's inverse depends on the state alone."""

    foot: Points  # where whatever carries the module holds it, in the base frame
    flange: Points  # where whatever it carries is fixed, in the platform's frame
    restraints: tuple[Term, ...]  # the three that its legs put on the platform, whatever the drives do

    @abstractmethod
    def state_at(self, pose: Array) -> Array:
        """The state at a pose of the module's own."""

    @abstractmethod
    def state_near(self, position: Points, rotation: Rotations) -> Array:
        """The state with this frame, or one close to it if the module cannot move that way."""

    @abstractmethod
    def legs(self, state: Array, branch: Indices, before: Array) -> tuple[Array, Array]:
        """The drives on a branch, and the reach margins. `before` are the drives of a nearby configuration."""

    @abstractmethod
    def body(self, state: Array, q: Array, stroke: Array) -> Shapes:
        """Its `shapes`, without any stand that the module needs on its own."""

    def constraints(self, state: Array) -> tuple[Array, Array]:
        """The closure equations that no drive enters, and their derivatives: one for each step entry past three."""
        return np.empty((*state.shape[:-1], 0)), np.empty((*state.shape[:-1], 0, 3))

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        state = self.state_at(pose)
        return Reached(state, *self.legs(state, hints.branch, hints.q))

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        return self.body(state, q, stroke)
