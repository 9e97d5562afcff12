"""Arithmetic on batches of small vectors that are stored in Fortran's order, with the configurations side by side.

numpy then runs each step over one component of a whole batch at once, several times as fast as over three numbers at
a time. Shapes are as usual, and arrays in any other order give the same results.
"""

import math

import numpy as np

from kinematics.basics import arrays
from kinematics.basics.arrays import Array, Indices, Points, Rotations

_FEW = 200  # numbers, up to which the cost of a call outweighs its arithmetic


def cross(a: Points, b: Points) -> Points:
    return arrays.cross(a, b, "F")


def dot(a: Array, b: Array) -> Array:
    product: Array = np.vecdot(a, b) if a.size < _FEW else np.einsum("...i,...i->...", a, b, order="F")
    return product


def turned(rotations: Rotations, vectors: Points) -> Points:
    if rotations.size < _FEW and vectors.size < _FEW:
        return np.asarray(np.matvec(rotations, vectors))
    return np.asarray(np.einsum("...ij,...j->...i", rotations, vectors, order="F"))


def joined(first: Points, second: Points) -> Array:
    """Both vectors end to end, shape (..., 6)."""
    both = np.empty((*np.broadcast(first, second).shape[:-1], 6), order="F")
    both[..., :3], both[..., 3:] = first, second
    return both


def picked(values: Array, indices: Indices, axis: int = -2) -> Array:
    """Those entries along an axis, which is counted from the last."""
    return values.T.take(indices.T, -1 - axis).T


def combined(weights: Array, vectors: Array) -> Array:
    """`weights @ vectors`, for one matrix (m, k) and a batch (..., k, n)."""
    if vectors.size < _FEW:
        return weights @ vectors
    width, count, *batch = vectors.T.shape
    return (weights @ vectors.T.reshape(width, count, math.prod(batch))).reshape(width, len(weights), *batch).T


def scaled(vectors: Array, factors: Array) -> Array:
    """Each vector times its own factor."""
    return np.multiply(vectors, np.asfortranarray(factors)[..., None], order="F")
