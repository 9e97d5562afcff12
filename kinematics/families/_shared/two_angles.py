"""What families share whose forward problem comes down to two unknown angles."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kinematics.basics.arrays import Array
from kinematics.model.family import Family
from kinematics.model.polishing import polished
from kinematics.solvers.results import STATUSES, Assembled, Status
from kinematics.solvers.three_circles.two_angles import angle_pairs

Plane: TypeAlias = NDArray[np.complexfloating[Any, Any]]  # points of a plane, as complex numbers


class TwoAngleFamily(Family):
    """The state is the tilts α and β followed by lengths, and a step adds to it."""

    levers: tuple[float, float]  # a step measures each tilt as the arc that it sweeps at this radius

    @abstractmethod
    def loop_equations(self, q: Array) -> Array:
        """The two equations in the unknown angles, shape (n, 2, 3, 3), as `angle_pairs` takes them."""

    @abstractmethod
    def state_at(self, angles: Array, q: Array) -> Array:
        """The state for solutions (m, 2) of those equations, each with its own drives."""

    @cached_property
    def step_scales(self) -> Array:
        """How much each entry of the state changes in a unit step."""
        scales = np.full(len(self.pose), self.size)
        scales[:2] /= self.levers
        return scales

    def advance(self, state: Array, step: Array) -> Array:
        return state + step * self.step_scales

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        pairs, counts, status = angle_pairs(self.loop_equations(q))
        rows, places = np.nonzero(np.arange(pairs.shape[1]) < counts[:, None])
        angles = np.arctan2(pairs[rows, places, 1::2], pairs[rows, places, ::2])
        found, closed = polished(self, self.state_at(angles, q[rows]), q[rows])
        status[rows[~closed]] = STATUSES.index(Status.PARTIAL)
        counts = np.bincount(rows[closed], minlength=len(q))
        states = np.full((len(q), counts.max(initial=0), len(self.pose)), np.nan)
        states[np.arange(states.shape[1]) < counts[:, None]] = found[closed]
        return Assembled(states, counts, status)


def planar_leg_equations(gap: Plane, crank: Array, side: Plane, lengths: Array) -> Array:
    """|gap + crank·exp(ia) + side·exp(ib)|² − length² for two legs, shape (n, 2, 3, 3), as `angle_pairs` takes them.

    A third leg, of length `crank` (n, 1) and at the angle a, holds a platform that is turned by b. `gap` (n, 2) runs
    from each leg's foot to that one's, and `side` from that one's head to its own. A negative length gives NaN.
    """
    by_a = np.stack(np.broadcast_arrays(gap, crank, 1j * crank), axis=-1)
    by_b = np.stack([gap, side, 1j * side], axis=-1)
    equations: Array = 2 * (by_a[..., :, None] * by_b[..., None, :].conj()).real
    equations[..., 0, 0] = np.abs(gap) ** 2 + crank**2 + np.abs(side) ** 2 - lengths**2
    equations[lengths < 0] = np.nan
    return equations


def heights_to_try(best: float, lower: Array, upper: Array, size: float) -> Array:
    """Heights for a home, nearest to `best` first, that span the machine's size and the given limits."""
    limits = np.concatenate([lower, upper])
    reach = 1.5 * max(np.abs(limits[np.isfinite(limits)]).max(initial=0), size)
    offsets = np.linspace(-reach, reach, 801)
    heights: Array = best + offsets[np.argsort(np.abs(offsets), kind="stable")]
    return heights


def middles(lower: Array, upper: Array) -> Array:
    """The middle of each range or, where it is open, the value in it that is nearest to zero."""
    values: Array = np.clip(0.0, lower, upper)
    closed = np.isfinite(lower) & np.isfinite(upper)
    values[closed] = (lower[closed] + upper[closed]) / 2
    return values
