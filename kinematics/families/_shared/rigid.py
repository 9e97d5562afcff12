"""What families share whose state is the frame of one rigid platform."""

from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, cross, norm
from kinematics.basics.rotations import from_vector, orthonormal, rigid_state, rotated, skew
from kinematics.model.family import Family


def spread(points: Points) -> float:
    """The root mean square distance of points from their centroid."""
    return float(np.sqrt(np.mean(norm(points - points.mean(axis=0)) ** 2)))


class RigidPlatform(Family):
    """A step moves the centroid of the platform's joints, and turns the platform about it.

    The turn is measured as the arc that it sweeps at the joints' mean radius. That weighs angles against
    lengths in a way that depends on neither the unit nor the place of the platform's origin.
    """

    joints: Points  # (legs, 3), in the platform's frame

    @cached_property
    def centroid(self) -> Points:
        centroid: Points = self.joints.mean(axis=0)
        return centroid

    @cached_property
    def radius(self) -> float:
        return spread(self.joints)

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        return state[..., :3], state[..., 3:].reshape(*state.shape[:-1], 3, 3)

    def placed_joints(self, state: Array) -> Points:
        """The platform's joints in the base frame, shape (..., legs, 3)."""
        position, rotation = self.frame(state)
        return position[..., None, :] + rotated(rotation, self.joints)

    def force_rows(self, joints: Points, directions: Points) -> Array:
        """How fast each placed joint moves along its direction for a unit step, shape (..., legs, 6)."""
        arms = (joints - joints.sum(axis=-2, keepdims=True) / len(self.joints)) / self.radius
        moments = cross(arms, directions)
        rows = np.empty((*moments.shape[:-1], 6))
        rows[..., :3], rows[..., 3:] = directions, moments
        return rows

    def advance(self, state: Array, step: Array) -> Array:
        position, rotation = self.frame(state)
        turned = orthonormal(from_vector(step[..., 3:] * (self.size / self.radius)) @ rotation)
        return rigid_state(position + self.size * step[..., :3] + (rotation - turned) @ self.centroid, turned)

    def twist(self, state: Array) -> Array:
        turn = self.size / self.radius
        twist = np.zeros((*state.shape[:-1], 6, 6))
        twist[..., :3, :3] = self.size * np.eye(3)
        twist[..., :3, 3:] = turn * skew(self.frame(state)[1] @ self.centroid)
        twist[..., 3:, 3:] = turn * np.eye(3)
        return twist
