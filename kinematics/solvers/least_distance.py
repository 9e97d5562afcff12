"""The shortest vector that meets some linear inequalities, for a batch of small problems.

The method is that of Lawson and Hanson, *Solving Least Squares Problems*, chapter 23: its dual is a least-squares
problem with no negative unknown, which an active set solves in a few steps.
"""

import numpy as np

from kinematics.basics.arrays import Array, solved

_DOWNHILL = 1e-13  # a gentler slope of the dual, whose columns are of order one, is rounding
_LONGEST = 1e5  # of a solution, as against the greatest bound; rounding cannot tell a longer one from none
_MISSED = 1e-8  # of its length: by how much a solution may miss a bound
_STEPS = 4  # for each unknown of the dual. Two are seldom needed


def least_distance(matrices: Array, bounds: Array) -> Array:
    """The shortest x (n, k) with `matrices` @ x ≥ `bounds`, or NaN where there is none.

    The matrices (n, m, k) have entries of order one, and the bounds (n, m) are not all zero.
    """
    scale = np.abs(bounds).max(axis=1, keepdims=True)
    bounds = bounds / scale
    columns = np.concatenate([matrices.mT, bounds[:, None]], axis=1)
    fitted = np.matvec(columns, _nonnegative_fit(columns.mT @ columns, bounds))
    left = 1 - fitted[:, -1:]  # this is 1 / (1 + x·x)
    found = fitted[:, :-1] / np.where(left > _LONGEST**-2, left, np.nan)
    allowed = _MISSED * (1 + np.linalg.norm(found, axis=1, keepdims=True))
    meets = (np.matvec(matrices, found) >= bounds - allowed).all(axis=1, keepdims=True)
    return np.where(meets, found * scale, np.nan)


def _nonnegative_fit(normal: Array, target: Array) -> Array:
    """The least-squares unknowns with none below zero, from the normal equations (n, m, m) and (n, m)."""
    count, size = target.shape
    found, free = np.zeros((count, size)), np.zeros((count, size), dtype=bool)
    settled = np.ones(count, dtype=bool)  # whether they are the best of all that use only the free ones
    for _ in range(_STEPS * size):
        slopes = np.where(free, 0.0, target - np.matvec(normal, found))
        grows = settled & (slopes.max(axis=1) > _DOWNHILL)
        free[grows, slopes[grows].argmax(axis=1)] = True
        if not len(going := np.flatnonzero(grows | ~settled)):
            break
        now, used = found[going], free[going]
        system = np.where(used[:, None] & used[..., None], normal[going], np.eye(size))
        trial = solved(system, (target[going] * used)[..., None])[..., 0]
        blocked = used & (trial <= 0)
        shares = np.where(blocked, now / np.maximum(now - trial, 1e-300), 1.0)
        share = shares.min(axis=1, keepdims=True)
        free[going] = used & ~(blocked & (shares == share))
        found[going] = (now + share * (trial - now)) * free[going]
        settled[going] = ~blocked.any(axis=1)
    return found
