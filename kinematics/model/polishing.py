"""Newton's method on a family's closure equations, for many starts at once."""

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask
from kinematics.model.family import Family
from kinematics.solvers.newton import descended
from kinematics.solvers.results import CLOSED


def polished(family: Family, states: Array, q: Array, iterations: int = 30) -> tuple[Array, Mask]:
    """States (n, state) drawn onto the closure for `q` (n, drives) or (drives,), and which of them close.

    Redundant drives are ignored.
    """
    q = np.broadcast_to(q, (len(states), q.shape[-1]))

    def linearised(some: Array, indices: Indices) -> tuple[Array, Array]:
        error, by_step, _ = family.closure(some, q[indices])
        rows = error.shape[-1] - len(family.redundant)
        return error[:, :rows], by_step[:, :rows]

    states, errors = descended(linearised, family.advance, states, iterations)
    return states, errors < CLOSED / 2
