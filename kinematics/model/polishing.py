"""Newton's method on a family's closure equations, for many starts at once."""

import numpy as np

from kinematics.basics.arrays import Array, Mask, norm
from kinematics.model.family import Family
from kinematics.solvers.results import CLOSED

_EXACT = 1e-14
_LONGEST_STEP = 0.5


def polished(family: Family, states: Array, q: Array, iterations: int = 30) -> tuple[Array, Mask]:
    """States (n, state) drawn onto the closure for `q` (n, drives) or (drives,), and which of them close.

    Steps are damped by the error itself (Levenberg–Marquardt), so they also converge at a singularity.
    Redundant drives are ignored.
    """
    states = states.copy()
    q = np.broadcast_to(q, (len(states), q.shape[-1]))
    errors = np.full(len(states), np.inf)
    active = np.arange(len(states))
    for remaining in range(iterations, -1, -1):
        error, by_step, _ = family.closure(states[active], q[active])
        size = by_step.shape[-1]
        error, by_step = error[:, :size], by_step[:, :size]
        before, errors[active] = errors[active], norm(error)
        stalled = (errors[active] < CLOSED / 100) & (errors[active] > before / 2)
        going = (errors[active] > _EXACT) & ~stalled
        if not (remaining and going.any()):
            break
        active, error, by_step = active[going], error[going], by_step[going]
        damping = (0.1 * errors[active] ** 2 + 1e-15)[:, None, None] * np.eye(size)
        step = -np.linalg.solve(by_step.mT @ by_step + damping, by_step.mT @ error[..., None])[..., 0]
        step /= np.maximum(1, norm(step) / _LONGEST_STEP)[:, None]
        states[active] = family.advance(states[active], step)
    return states, errors < CLOSED / 2
