"""What the two cardan tripods share: a body that tilts on a cardan joint, held by two struts."""

import numpy as np

from kinematics.basics.arrays import Array, Points, dot, wrapped
from kinematics.basics.rotations import skew
from kinematics.basics.units import Kind
from kinematics.families._shared.two_angles import TwoAngleFamily
from kinematics.model.family import Coordinate


class CardanMachine(TwoAngleFamily):
    """The state starts with the cardan's two angles, which a design may limit."""

    passive = tuple(
        Coordinate(
            f"cardan_{axis}", f"cardan {axis}", Kind.ANGLE, f"the cardan joint's turn about {axis}", group="cardan"
        )
        for axis in "xy"
    )

    def passive_values(self, state: Array, q: Array) -> Array:
        return wrapped(state[..., :2])


def _rotation_terms(axis: Points) -> Array:
    """The matrices that multiply 1, cos and sin in a rotation about a unit axis, shape (3, 3, 3)."""
    along = np.outer(axis, axis)
    return np.array([along, np.eye(3) - along, skew(axis)])


def strut_equations(axes: tuple[Points, Points], joints: Points, anchors: Points, lengths: Array) -> Array:
    """|R·joint − anchor|² = length² for two struts, in the angles of R = Rot(axes[0])·Rot(axes[1]).

    `joints` (2, 3) are on the body and `anchors` (n, 2, 3) fixed, both measured from the cardan's centre.
    A negative length gives NaN.
    """
    outer, inner = map(_rotation_terms, axes)
    turned = np.einsum("jab,kbc,sc->sjka", outer, inner, joints)  # strut s, outer term j, inner term k
    equations: Array = -2 * np.einsum("nsa,sjka->nsjk", anchors, turned)
    squares = dot(joints, joints) + dot(anchors, anchors)
    equations[..., 0, 0] += squares - lengths**2
    return equations / np.where(lengths < 0, np.nan, squares + lengths**2)[..., None, None]
