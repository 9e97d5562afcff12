"""The three ways in which a machine can be singular, measured for a batch of configurations."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cached_property
from typing import Self

import numpy as np

from kinematics.analysis.jacobians import Jacobians, twist_scales
from kinematics.basics.arrays import Array, Indices, Mask, norm
from kinematics.basics.rotations import skew
from kinematics.machine.machine import Configuration
from kinematics.model.family import Family, Reached
from kinematics.model.limits import scales

EDGE = 5e-3
"""A margin that counts as singular at the edge of reach, where margins fall only as the square root of the distance."""

_LOST_LEG = 1e-6  # below this, a leg's margin and the chain's are both mostly rounding

PIECE = 512
"""How many poses to probe at once: enough to be quick, and few enough to cancel between."""

WEIGHING = (
    "Margins have no unit: lengths are divided by the machine's size, and angles are in radians. "
    "The forward margin measures a rotation by its arc at the joints' mean radius."
)


class Loss(StrEnum):
    """What a singularity takes away. The last two are the inverse singularities."""

    CONTROL = "forward"
    LEG = "leg"
    CHAIN = "chain"

    @property
    def meaning(self) -> str:
        return _MEANINGS[self]


_MEANINGS = {
    Loss.CONTROL: "uncontrolled motion",
    Loss.LEG: "a freedom lost in a leg",
    Loss.CHAIN: "a freedom lost in the whole chain",
}
LOSSES = tuple(Loss)


def singular_values(matrices: Array) -> Array:
    """Greatest first. A matrix that is not finite counts as zero."""
    values: Array = np.linalg.svd(np.nan_to_num(matrices, posinf=0, neginf=0), compute_uv=False)
    return values


def legs_of(family: Family, drives: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted({leg for index in drives if (leg := family.drives[index].leg) is not None}))


class Margins:
    """Each margin is 0 at its own kind of singularity and at most 1, and is worked out when it is first read."""

    def __init__(self, jacobians: Jacobians) -> None:
        self.jacobians, self.family = jacobians, jacobians.family
        self.moving = np.delete(np.arange(len(self.family.drives)), jacobians.held)

    @classmethod
    def at(cls, configuration: Configuration) -> Self:
        return cls(Jacobians.at(configuration))

    def of(self, loss: Loss) -> Array:
        if loss is Loss.LEG:
            least: Array = self.drives.min(axis=-1)
            return least
        if loss is Loss.CONTROL:
            return self._control[..., -1]
        chain = self._chain[..., -1]
        if not self.family.steps_legs:
            return chain
        # Such a chain also fails with each of its legs, and at the same rate. That is no second singularity.
        leg = self.of(Loss.LEG)
        return np.where(leg < _LOST_LEG, 1.0, np.minimum(chain / np.maximum(leg, _LOST_LEG), 1.0))

    @property
    def every(self) -> Array:
        """Shape (..., 3), in the order of `LOSSES`."""
        return np.stack([self.of(loss) for loss in LOSSES], axis=-1)

    def volume(self, loss: Loss) -> Array:
        """A product of all the factors whose least is the margin.

        It has the same zeros, but falls steadily towards them where the margin may stay level until the last moment.
        """
        product: Array = self.drives if loss is Loss.LEG else self._control if loss is Loss.CONTROL else self._chain
        return np.asarray(product.prod(axis=-1))

    def matrix(self, loss: Loss) -> tuple[Array, int]:
        """The matrix that loses rank, with its usual rank. A leg's loss has none."""
        if loss is Loss.CONTROL:
            by_step = self.jacobians.closure_by_step
            return np.nan_to_num(by_step), by_step.shape[-1]
        return self.chain_twists, self.jacobians.freedoms

    @cached_property
    def drives(self) -> Array:
        """The margin of each of the `moving` drives, and 1 for those in series, which can fail only as a chain."""
        margins = np.nan_to_num(self.family.drive_margins(self.jacobians.state, self.jacobians.q))
        margins[..., list(self.family.serial)] = 1.0
        return margins[..., self.moving]

    @cached_property
    def condition(self) -> Array:
        """The condition number of the dimensionless map from the moving drives' rates to the twist."""
        family = self.family
        steps = (self.jacobians.step_by_drive * scales(family.drives, family.size))[..., self.moving]
        values = singular_values(self.twists @ steps)
        ratio: Array = values[..., 0] / np.maximum(values[..., self.jacobians.freedoms - 1], 1e-30)
        return np.where(values[..., 0] > 0, ratio, np.inf)

    @cached_property
    def twists(self) -> Array:
        """The dimensionless twist of each step, taken at the point of the platform that moves least.

        That point belongs to the mechanism, so where the design puts its origin or its tool changes nothing.
        On a five-axis machine, a spin of the tool about its own axis is no freedom, and is left out.
        """
        twists = np.nan_to_num(self.jacobians.twist_by_step) / twist_scales(self.family.size)[:, None]
        linear, spin = twists[..., :3, :], twists[..., 3:, :]
        if self.family.tool_axis is not None:
            tool = self.family.frame(self.jacobians.state)[1][..., self.family.tool_axis, None]
            spin -= tool @ (tool.mT @ spin)
        crossing = skew(spin.mT).reshape(*spin.shape[:-2], -1, 3)  # the point's offset → its extra velocities
        normal = crossing.mT @ crossing + 1e-9 * np.eye(3)
        offset = -np.linalg.solve(normal, crossing.mT @ linear.mT.reshape(*crossing.shape[:-1], 1))
        twists[..., :3, :] += (crossing @ offset).reshape(linear.mT.shape).mT
        return twists

    @cached_property
    def chain_twists(self) -> Array:
        """`twists` for the part of each step that the closure allows, however fast the drives must then move.

        A leg that stretches out only needs faster drives, so this keeps its rank, unlike a chain that locks.
        """
        freedoms = self.jacobians.freedoms
        lengths = np.maximum(norm(self.twists.mT), 1.0)  # so that how a family scales its steps does not count
        twists: Array = self.twists / lengths[..., None, :]
        if twists.shape[-1] == freedoms:
            return twists
        basis, values, _ = np.linalg.svd(lengths[..., None] * self.jacobians.allowed_steps, full_matrices=False)
        basis = basis * ((values > 1e-9) | (np.arange(values.shape[-1]) < freedoms))[..., None, :]
        allowed: Array = twists @ basis @ basis.mT
        return allowed

    @cached_property
    def _control(self) -> Array:
        values = singular_values(self.jacobians.closure_by_step)
        return values / np.maximum(values[..., :1], 1e-300)

    @cached_property
    def _chain(self) -> Array:
        """Measured against the greatest twist or else against 1, so that a single freedom can be seen to fail."""
        values = singular_values(self.chain_twists)[..., : self.jacobians.freedoms]
        return values / np.maximum(values[..., :1], 1.0)


class Probe(Margins):
    """The margins at poses (..., pose), on the branch of a configuration and with its drives held."""

    def __init__(self, start: Configuration, poses: Array, reached: Reached | None = None) -> None:
        self._start, self._poses = start, poses
        state, q, reach_margin = self._reached = reached or start.machine.reach(poses, start.inverse_hints)
        sound = np.asarray(np.isfinite(state).all(axis=-1) & np.isfinite(q).all(axis=-1))
        self.reach_margin: Array = np.where(
            sound, np.nan_to_num(reach_margin, nan=-1.0).min(axis=-1, initial=1.0), -1.0
        )
        state, q = np.where(sound[..., None], state, start.state), np.where(sound[..., None], q, start.q)
        super().__init__(Jacobians(start.machine.family, state, q, start.held))

    @property
    def reached(self) -> Mask:
        return self.reach_margin >= 0

    def among(self, chosen: Mask) -> "Probe":
        return Probe(self._start, self._poses[chosen], Reached(*(part[chosen] for part in self._reached)))

    @cached_property
    def slack(self) -> Array:
        """Positive within all the limits."""
        slack = self._start.machine.limits.slack(self.jacobians.state, self.jacobians.q, any_turn=True)
        least: Array = np.nan_to_num(slack).min(axis=-1, initial=1.0)
        return least

    def losses(self, tolerance: float) -> Indices:
        """The index in `LOSSES` of each pose's singularity, or else −1."""
        margins = self.every
        return np.where(margins.min(axis=-1) < tolerance, margins.argmin(axis=-1), -1)

    def lost_legs(self) -> tuple[int, ...]:
        """The legs that lose a freedom at any of the poses."""
        lost = self.moving[(self.drives < EDGE).reshape(-1, len(self.moving)).any(axis=0)]
        return legs_of(self.family, lost.tolist())
