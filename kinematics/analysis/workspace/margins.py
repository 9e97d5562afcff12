"""Telling which side of the forward singularities a configuration is on."""

import numpy as np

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
    if jacobians.shape[-1] != jacobians.shape[-2]:
        return margin
    at_start = np.linalg.det(family.closure(start.state, start.q).by_step)
    return np.where((np.linalg.det(jacobians) < 0) == (at_start < 0), margin, -margin)
