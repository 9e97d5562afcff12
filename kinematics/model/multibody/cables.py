"""Sharing a load among redundant drives so that every cable pulls."""

import numpy as np

from kinematics.basics.arrays import Array, norm
from kinematics.model.multibody.statics import Equilibrium
from kinematics.solvers.least_distance import least_distance


def taut(equilibrium: Equilibrium, least_tensions: Array) -> Equilibrium:
    """With the drive forces of least sum of squares that leave no cable below its least tension.

    `least_tensions` (drives,) is −inf for a drive that is no cable. Where no such forces exist, those of `equilibrium`
    stay as they are, so that some cable is below its least. Unlike theirs, these forces are not linear in the load.
    """
    model, cables = equilibrium.model, np.isfinite(least_tensions)
    lacking = (equilibrium.drive_forces + least_tensions)[..., cables]
    slack = (lacking > 0).any(axis=-1)
    if not (model.redundant and slack.any()):
        return equilibrium
    # These columns are at right angles to each other and to the forces, so each adds its own square to the sum.
    fighting = (equilibrium.stresses[0] * model.row_scales[:, None])[..., model.drive_rows, :]
    fighting = np.broadcast_to(fighting, (*slack.shape, *fighting.shape[-2:]))[slack]
    lengths = np.maximum(norm(fighting.mT), 1e-300)
    found = least_distance(-fighting[:, cables] / lengths[:, None], lacking[slack] * model.size)
    amounts = np.zeros((*slack.shape, model.redundant))
    amounts[slack] = np.nan_to_num(found) / lengths
    return equilibrium.preloaded(amounts)
