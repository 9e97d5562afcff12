"""How far each pose coordinate can move by itself."""

import numpy as np

from kinematics.basics.arrays import Array, Mask
from kinematics.machine.machine import Configuration
from kinematics.model.limits import ON_LIMIT, angular
from kinematics.solvers.crossings import crosses

_COARSE = np.linspace(0, 1, 49) ** 1.5  # closer together near the start, where most ranges end
_FINE = np.linspace(0, 1, 13)
_LEAST_REFINEMENTS, _MOST_REFINEMENTS = 2, 9
_WIDEST_GAP = 0.005  # of a travel, between the last free sample and the next: under a pixel of a slider


def pose_ranges(start: Configuration) -> Array:
    """For each pose coordinate, where a limit, the end of reach or a singularity stops it, shape (pose, 2).

    The search goes half a turn or twice the machine's size each way, and is good to about 1e-4 of that. It
    goes on where that is coarse beside the coordinate's travel.
    """
    family = start.machine.family
    furthest = np.diag(np.where(angular(family.pose), np.pi, 2 * family.size))
    rays = np.concatenate([-furthest, furthest])
    each = np.arange(len(rays))
    low, high = np.zeros(len(rays)), np.ones(len(rays))
    travels = np.array([start.machine.travel(coordinate) for coordinate in family.pose])
    widest_gaps = np.tile(_WIDEST_GAP * travels / furthest.diagonal(), 2)
    for done, spread in enumerate([_COARSE, *[_FINE] * _MOST_REFINEMENTS]):
        if done > _LEAST_REFINEMENTS and (high - low <= widest_gaps).all():
            break
        fractions = low[:, None] + (high - low)[:, None] * spread
        free = _free(start, start.pose + fractions[..., None] * rays[:, None])
        last = np.logical_and.accumulate(free[:, 1:], axis=1).sum(axis=1)
        low, high = fractions[each, last], fractions[each, np.minimum(last + 1, len(spread) - 1)]
    ends: Array = start.pose + (low * rays.sum(axis=1)).reshape(2, -1)
    return ends.T


def _free(start: Configuration, poses: Array) -> Mask:
    """Which of the poses (rays, samples, pose) are in reach, in limits, and not across a singularity from the last."""
    machine = start.machine
    state, q, reach_margin = machine.reach(poses, start.inverse_hints)
    slack = machine.limits.slack(state, q, any_turn=True)
    free: Mask = np.asarray(
        (reach_margin >= 0).all(axis=-1) & (slack >= np.minimum(start.slack, 0) - ON_LIMIT).all(axis=-1)
    )
    if start.forward_margin > ON_LIMIT:
        jacobians = machine.family.closure(state, q).by_step
        free[:, 1:] &= ~crosses(jacobians[:, :-1], jacobians[:, 1:])
    return free
