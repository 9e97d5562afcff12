"""How close the legs come to one another."""

import numpy as np

from kinematics.basics.arrays import Array, Mask, Points

_FIRST, _SECOND = np.triu_indices(6, 1)
_OF_LEG = np.array([np.flatnonzero((leg == _FIRST) | (leg == _SECOND)) for leg in range(6)])


def joined_pairs(base: Points, platform: Points, tolerance: float) -> Mask:
    """Which of the fifteen pairs of legs share a joint."""
    gaps = [np.abs(joints[_FIRST] - joints[_SECOND]).max(axis=-1) for joints in (base, platform)]
    joined: Mask = np.minimum(*gaps) <= tolerance
    return joined


def clearances(feet: Points, legs: Points, joined: Mask, otherwise: float) -> Array:
    """The least distance from each leg's centre line to that of any leg not joined to it, shape (..., 6).

    Leg i runs from `feet` i along `legs` i, each (..., 6, 3). A leg joined to all the others gets `otherwise`.
    """
    # With the legs and coordinates first, every operation runs along the whole batch.
    feet, legs = (np.ascontiguousarray(points.T) for points in np.broadcast_arrays(feet, legs))
    u, v, w = legs[:, _FIRST], legs[:, _SECOND], feet[:, _FIRST] - feet[:, _SECOND]
    squares = _dot(legs, legs) + 1e-100
    uu, vv, uv, uw, vw = squares[_FIRST], squares[_SECOND], _dot(u, v), _dot(u, w), _dot(v, w)
    # The nearest points are w + s·u and t·v: first on the endless lines, then each held to its own leg in turn.
    s = _within((uv * vw - vv * uw) / np.maximum(uu * vv - uv * uv, 1e-16 * uu * vv))
    t = _within((vw + s * uv) / vv)
    w += _within((t * uv - uw) / uu) * u - t * v
    squared = _dot(w, w)
    squared[joined] = np.inf
    least = np.sqrt(squared[_OF_LEG].min(axis=1)).T
    return np.where(np.isinf(least), otherwise, least)


def _dot(a: Array, b: Array) -> Array:
    product: Array = np.einsum("i...,i...->...", a, b)
    return product


def _within(fractions: Array) -> Array:
    return np.minimum(np.maximum(fractions, 0.0), 1.0)
