"""Whether a singularity lies between two poses, judged by their Jacobians A and B.

The matrix A + t·(B − A) loses rank at t = −1/μ, where μ is an eigenvalue of A⁺·(B − A). So a step crosses a
singularity if some μ is −1 or less. Unlike a determinant's sign, that also shows two singularities in one step, or
two freedoms that appear at once, and it exists for the tall Jacobians of redundant drives.

A tall matrix that only passes close to a loss of rank counts as crossing it. Shorter steps tell the two apart.
Jacobians have shape (..., equations, step). One that is not finite is not judged.
"""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from kinematics.basics.arrays import Array, Mask

_TINY = 1e-30  # stands in for a singular value of zero
_SLIGHT = 0.5  # a relative change of less than this norm is far from any crossing
_BENT = 0.5  # relative to A. A zero that is touched inside a step gives 0.7 or more, even a square root's
_STEADY = _BENT / 2  # two relative changes this small cannot make such a bend


def growth_rates(relative: Array, negligible: float = _SLIGHT) -> NDArray[np.complex128]:
    """The eigenvalues μ of each A⁺·(B − A). Its norm bounds them, and where that is `negligible` they are left at 0."""
    sizes = _norms(relative)
    sudden = (sizes > negligible) & (sizes < np.inf)
    rates = np.zeros(relative.shape[:-1], dtype=complex)
    if sudden.any():
        rates[sudden] = np.linalg.eigvals(relative[sudden])
    return rates


def clearance(first: Array, second: Array, rank: int | None = None) -> Array:
    """1 + μ for the least μ: 1 for equal Jacobians, 0 where the second is singular, and negative beyond that."""
    return _clearance(_left_inverses(first, rank) @ (second - first), 0.0)


def crosses(first: Array, second: Array, rank: int | None = None) -> Mask:
    """Whether a singularity lies between each two nearby Jacobians."""
    return _crosses(_left_inverses(first, rank) @ (second - first))


def doubtful_steps(places: Array, jacobians: Array, margins: Array, rank: int | None = None) -> Mask:
    """Which steps (..., n − 1) of each run of Jacobians, at rising places (..., n), may hold a singularity.

    Those are the steps that cross one, and those where the Jacobians bend too much for two of them to tell, as they
    do round a singularity that is only touched. Cut such a step up and ask again: doubt stays only at a singularity.
    `margins` (..., n) are the inverse condition numbers, or less. They clear most runs at once.
    """
    least_values = margins * _norms(jacobians) / jacobians.shape[-1] ** 0.5
    changes = _norms(jacobians[..., 1:, :, :] - jacobians[..., :-1, :, :])
    doubtful: Mask = changes > _STEADY * np.minimum(least_values[..., 1:], least_values[..., :-1])
    if doubtful.any():
        runs = doubtful.any(axis=-1)
        doubtful[runs] = _crossed_or_bent(np.broadcast_to(places, margins.shape)[runs], jacobians[runs], rank)
    return doubtful


def _crossed_or_bent(places: Array, jacobians: Array, rank: int | None) -> Mask:
    inverses, changes = _left_inverses(jacobians, rank), np.diff(jacobians, axis=-3)
    before, after = inverses[..., :-1, :, :], inverses[..., 1:, :, :]
    doubtful = _crosses(before @ changes)
    lengths = np.diff(places)
    lengths = np.where(lengths > 0, lengths, np.nan)
    bends = np.diff(changes / lengths[..., None, None], axis=-3)
    at_middle = _norms(inverses[..., 1:-1, :, :] @ bends)
    doubtful[..., :-1] |= np.maximum(at_middle, _norms(before[..., :-1, :, :] @ bends)) * lengths[..., :-1] > _BENT
    doubtful[..., 1:] |= np.maximum(at_middle, _norms(after[..., 1:, :, :] @ bends)) * lengths[..., 1:] > _BENT
    return doubtful


def _left_inverses(jacobians: Array, rank: int | None = None) -> Array:
    """A⁺ of each Jacobian. `rank` is its usual rank, if that is less than its number of columns."""
    rows, columns = jacobians.shape[-2:]
    finite = np.isfinite(jacobians).all(axis=(-2, -1), keepdims=True)
    if not finite.all():
        return np.where(finite, _left_inverses(np.where(finite, jacobians, np.eye(rows, columns)), rank), np.nan)
    if rows == columns == (rank or columns):
        with suppress(np.linalg.LinAlgError):
            return np.linalg.inv(jacobians)
    left, values, right = np.linalg.svd(jacobians, full_matrices=False)
    inverses: Array = (right[..., :rank, :].mT / np.maximum(values[..., None, :rank], _TINY)) @ left[..., :rank].mT
    return inverses


def _clearance(relative: Array, negligible: float) -> Array:
    least: Array = growth_rates(relative, negligible).real.min(axis=-1)
    return 1 + least


def _crosses(relative: Array) -> Mask:
    return np.asarray(_clearance(relative, _SLIGHT) <= 0)


def _norms(matrices: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("...ij,...ij->...", matrices, matrices)))
