"""Telling which side of the forward singularities a configuration is on."""

import numpy as np

from kinematics.analysis.jacobians import Jacobians
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Configuration


def signed_margin(start: Configuration, state: Array, q: Array) -> Array:
    """The forward margin, negative across a singularity from the start.

    With a redundant drive, singular poses do not part the workspace, and the margin has no sign.
    """
    family = start.machine.family
    jacobians = np.nan_to_num(family.closure(state, q).by_step)
    squares = np.linalg.eigvalsh(jacobians.mT @ jacobians)
    margin: Array = np.sqrt(np.maximum(squares[..., 0], 0) / np.maximum(squares[..., -1], 1e-300))
    if family.redundant:
        return margin
    if family.surplus:
        here, at_start = _drives_by_pose(start, state, q), _drives_by_pose(start, start.state, start.q)
    else:
        here, at_start = jacobians, start.closure.by_step
    return np.where((np.linalg.det(here) < 0) == (np.linalg.det(at_start) < 0), margin, -margin)


def _drives_by_pose(start: Configuration, state: Array, q: Array) -> Array:
    """An over-constrained closure has no determinant. On one branch this matrix is square, and singular with it."""
    rates = Jacobians(start.machine.family, state, q, start.held).drive_by_pose
    return np.nan_to_num(np.delete(rates, start.held, axis=-2))
