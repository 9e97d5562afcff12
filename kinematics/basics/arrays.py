"""Array types, and vector helpers that broadcast over leading axes."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Indices: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Points: TypeAlias = Array  # (..., 3)
Rotations: TypeAlias = Array  # (..., 3, 3)

EX, EY, EZ = np.eye(3)
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])
_MANY = 3000  # numbers, from which a cross product is quicker one component at a time


def frozen(values: ArrayLike) -> Array:
    """A read-only copy."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def dot(a: Array, b: Array) -> Array:
    product: Array = np.vecdot(a, b)
    return product


def norm(vectors: Array) -> Array:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Array) -> Array:
    """Each vector scaled to length 1. A zero vector stays zero."""
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def cross(a: Points, b: Points, order: Literal["C", "F"] = "C") -> Points:
    """`numpy.cross` without its set-up cost, which is most of the time for a few vectors. Many are kept in `order`."""
    if a.size < _MANY and b.size < _MANY:
        return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)
    product: Points = np.empty((*np.broadcast_shapes(a.shape[:-1], b.shape[:-1]), 3), np.result_type(a, b), order)
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        np.subtract(a[..., j] * b[..., k], a[..., k] * b[..., j], out=product[..., i])
    return product


def perpendicular(directions: Points) -> Points:
    """Some unit vector at right angles to each unit direction."""
    return unit(cross(directions, np.where(np.abs(directions[..., 2:]) < 0.9, EZ, EX)))


def angle_between(a: Points, b: Points) -> Array:
    """In [0, π], and as accurate at both ends as in the middle."""
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def wrapped(angles: Array, around: Array | float = 0.0) -> Array:
    """The angles moved by whole turns into (around − π, around + π]. Those already there keep every bit."""
    turns: Array = np.ceil((angles - around - np.pi) / (2 * np.pi))
    return np.minimum(angles - 2 * np.pi * turns, around + np.pi)  # rounding can overshoot


def inverse_condition(matrices: Array) -> Array:
    """The least singular value over the greatest: 0 where a matrix loses rank, and at most 1."""
    values = np.linalg.svd(matrices, compute_uv=False)
    ratio: Array = values[..., -1] / np.maximum(values[..., 0], 1e-300)
    return ratio


def solved(matrices: Array, right: Array) -> Array:
    """`numpy.linalg.solve` for matrices on the right, where a singular system gives NaN and spares the batch."""
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(matrices).sign == 0)[..., None, None]
        return np.where(singular, np.nan, np.linalg.solve(np.where(singular, np.eye(right.shape[-2]), matrices), right))


def inverted(matrices: Array, least: float) -> Array:
    """The inverses, with NaN for each matrix whose inverse condition number is below about `least`."""
    inverses = solved(matrices, np.eye(matrices.shape[-1]))
    condition = np.einsum("...ij,...ij->...", matrices, matrices) * np.einsum("...ij,...ij->...", inverses, inverses)
    return np.where((condition < matrices.shape[-1] / least**2)[..., None, None], inverses, np.nan)
