"""Sharing a load among redundant drives so that every cable pulls."""

import numpy as np

from kinematics.basics.arrays import Array, Mask, norm, unit
from kinematics.model.multibody.statics import Equilibrium
from kinematics.solvers.least_distance import least_distance

_NO_MARGIN = -0.02  # about as far below zero as a margin just inside the boundary is above it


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
    pulls, lengths = _pulls(equilibrium, cables)
    amounts = np.zeros((*slack.shape, model.redundant))
    amounts[slack] = np.nan_to_num(least_distance(pulls[slack], lacking[slack] * model.size))
    return equilibrium.preloaded(amounts / lengths)


def tension_margin(equilibrium: Equilibrium, least_tensions: Array) -> Array:
    """How well the cables can hold the load: at most 1, falling steadily to 0 where they cease to, and then negative.

    It is the greatest share of all the forces that every cable can have to spare.
    """
    plain, cables = Equilibrium(equilibrium.at, equilibrium.wrenches), np.isfinite(least_tensions)
    spare = -(plain.drive_forces + least_tensions)[..., cables]
    # The unknowns are the amounts of the self-stresses and then of the load, which has to be positive too.
    rows = np.concatenate([_pulls(plain, cables)[0], unit(spare)[..., None]], axis=-1)
    of_load = np.broadcast_to(np.eye(rows.shape[-1])[-1], rows[..., :1, :].shape)
    rows = np.concatenate([rows, of_load], axis=-2)
    batch = rows.reshape(-1, *rows.shape[-2:])
    margin = 1 / norm(least_distance(batch, np.ones(batch.shape[:2]))).reshape(spare.shape[:-1])
    return np.where(spare.any(axis=-1), np.nan_to_num(margin, nan=_NO_MARGIN), 1.0)


def _pulls(equilibrium: Equilibrium, cables: Mask) -> tuple[Array, Array]:
    """What each self-stress adds to the tensions (..., cables, redundant) at unit length, and the length that it had.

    They are at right angles to each other and to the least-squares forces, so each adds its own square to the sum.
    """
    model, shape = equilibrium.model, equilibrium.drive_forces.shape
    fighting = (equilibrium.stresses[0] * model.row_scales[:, None])[..., model.drive_rows, :]
    fighting = np.broadcast_to(fighting, (*shape, model.redundant))
    return -unit(fighting.mT).mT[..., cables, :], np.maximum(norm(fighting.mT), 1e-300)
