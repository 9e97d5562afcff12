"""A family with its limits and units, solved on plain arrays. Homes, moves and `Machine` are built on it."""

import numpy as np

from kinematics.basics.arrays import Array, Indices, norm, wrapped
from kinematics.basics.units import Units
from kinematics.model.family import OUT_OF_REACH, Family, InverseHints, Reached
from kinematics.model.limits import Limits, angular, scales
from kinematics.model.polishing import polished
from kinematics.solvers.results import CLOSED, STATUSES, Status

_SAME_BRANCH = 1e-6


class Mechanism:
    def __init__(self, family: Family, units: Units, limits: Limits) -> None:
        self.family, self.units, self.limits = family, units, limits
        self.default_held = tuple(spares[0] for spares in family.spares)

    @property
    def branches(self) -> Indices:
        return self.family.branches

    def reach(self, poses: Array, hints: InverseHints) -> Reached:
        """The family's inverse solution, with poses and branches broadcast against each other."""
        shape = np.broadcast_shapes(poses.shape[:-1], hints.branch.shape[:-1])
        return self.family.reach(np.broadcast_to(poses, (*shape, poses.shape[-1])), hints)

    def solve_forward(self, q: Array, near: Array | None = None) -> tuple[Array, Array, Status]:
        """The states of the real modes, highest first, and their drives with the redundant ones recomputed."""
        family = self.family
        found, count, status = family.assemble(q[None], near)
        states, closed = polished(family, found[0, : count[0]], q)
        states = _highest_first(family, states[closed])
        settled = family.settle(states, np.broadcast_to(q, (len(states), len(q))))
        return states, self.limits.wrap(settled), STATUSES[status[0]]

    def solve_inverse(self, pose: Array, hints: InverseHints) -> tuple[Array, Array]:
        """The distinct states and drives that those branches (n, branch choices) give at one pose."""
        state, q, reach_margin = self.reach(pose, hints)
        real = (reach_margin >= OUT_OF_REACH).all(axis=-1)
        return self.distinct(state[real], q[real])

    def distinct(self, state: Array, q: Array) -> tuple[Array, Array]:
        """Those that close, each once."""
        closes = np.abs(self.family.closure(state, q).error).max(axis=-1) <= CLOSED
        state, q = state[closes], self.limits.wrap(q[closes])
        features = self._features(state, q)
        keys = features @ np.cos(np.arange(features.shape[1]))  # only pairs that agree in this need a closer look
        first, second = np.nonzero(np.triu(np.abs(keys[:, None] - keys) < _SAME_BRANCH * features.shape[1], 1))
        repeated = np.zeros(len(q), dtype=bool)
        repeated[second[norm(features[first] - features[second]) < _SAME_BRANCH]] = True
        return state[~repeated], q[~repeated]

    def _features(self, state: Array, q: Array) -> Array:
        """All that `distance` compares, as points (n, k) that are about as far apart."""
        family = self.family
        position, rotation = family.frame(state)
        coordinates, values = family.drives + family.passive, np.hstack([q, family.passive_values(state, q)])
        turning = angular(coordinates)
        angles, lengths = values[:, turning], values[:, ~turning] / family.size
        return np.hstack([position / family.size, rotation.reshape(-1, 9), np.cos(angles), np.sin(angles), lengths])

    def wrap_pose(self, pose: Array) -> Array:
        return np.where(angular(self.family.pose), wrapped(pose), pose)

    def distance(self, state: Array, q: Array, other_state: Array, other_q: Array) -> Array:
        """How unlike two configurations are, without units and ignoring whole turns."""
        family = self.family
        position, rotation = family.frame(state)
        other_position, other_rotation = family.frame(other_state)
        total: Array = norm(position - other_position) / family.size + norm(rotation - other_rotation).sum(axis=-1)
        joints = family.passive_values(state, q) - family.passive_values(other_state, other_q)
        for gaps, coordinates in ((q - other_q, family.drives), (joints, family.passive)):
            total = total + norm(np.where(angular(coordinates), wrapped(gaps), gaps) / scales(coordinates, family.size))
        return total

    def misfit(self, q: Array, given: Array) -> float:
        """The largest difference between recomputed redundant drives and the values given for them."""
        redundant = list(self.family.redundant)
        if not redundant:
            return 0.0
        gaps = np.where(angular(self.family.drives), wrapped(q - given), q - given)
        return float(np.abs(gaps[redundant]).max())


def unreached(family: Family, if_certain: str = "is out of reach") -> str:
    """What is known of a pose for which the inverse gave nothing, worded to follow "This pose"."""
    return "was not found by the local search" if family.iterates else if_certain


def _highest_first(family: Family, states: Array) -> Array:
    """Ties go by the other coordinates, and then to the least turned. Rounding keeps noise out of the order."""
    position, rotation = family.frame(states)
    x, y, z = np.round(position / family.size, 9).T
    turn = np.round(-np.trace(rotation, axis1=1, axis2=2), 9)
    return states[np.lexsort((turn, x, -y) if family.planar else (turn, y, x, -z))]
