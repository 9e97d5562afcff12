"""The inverse problem of a hybrid machine, by Newton's method from a nearby state.

The unknowns are the two serial joints and the module's platform. The legs play no part, and are solved afterwards
in closed form. Steps are short and may not change the sign of the Jacobian's determinant, so the search follows
the way to the pose and never passes a singularity of the chain to arrive in another posture.
"""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, norm, perpendicular, unit
from kinematics.basics.rotations import from_vector
from kinematics.families._shared.stack import Stack
from kinematics.families._shared.tool_pose import tool_axis

FOUND = 1e-12  # an error this small is the pose
LONGEST, SHORTEST = 0.5, 0.004  # bounds on the trusted step, in radians or sizes
LOCAL = 0.15  # a step this short tells of the chain where it is, and not of a far singularity
STEPS = 40
SINGULAR = 1e-13  # a determinant that counts as zero
_ROLLS = np.linspace(-np.pi, np.pi, 36, endpoint=False)


class _Linearised(NamedTuple):
    error: Array  # (n, equations): the step's effect that would reach the pose
    jacobian: Array  # (n, equations, step)
    miss: Array  # (n,): the error's length
    determinant: Array


def _linearised(stack: Stack, states: Array, tips: Points, axes: Points) -> _Linearised:
    placed = stack.placed(states)
    wanted = (axes[:, None] @ placed.tool.rotation)[:, 0]  # in the tool's frame
    # The turn about the tool's x and y that takes its z there. The tiny term picks an axis for a half turn.
    pivot = np.column_stack([1e-100 - wanted[:, 1], wanted[:, 0]])
    tilts = unit(pivot) * np.arctan2(norm(wanted[:, :2]), wanted[:, 2])[:, None]
    off, rows = stack.module.constraints(states[:, 2:])
    error = np.concatenate([(tips - placed.tool.position) / stack.size, tilts, -off], axis=-1)
    jacobian = np.zeros((*error.shape, error.shape[-1]))
    jacobian[:, :5], jacobian[:, 5:, 2:] = stack.task_jacobian(states, placed), rows
    return _Linearised(error, jacobian, norm(error), np.linalg.det(jacobian))


def _newton_steps(here: _Linearised) -> Array:
    """Damped if any Jacobian is singular."""
    if (np.abs(here.determinant) > SINGULAR).all():
        return np.linalg.solve(here.jacobian, here.error[..., None])[..., 0]
    damped = here.jacobian.mT @ here.jacobian + 1e-12 * np.eye(here.error.shape[-1])
    return np.linalg.solve(damped, here.jacobian.mT @ here.error[..., None])[..., 0]


def search(stack: Stack, poses: Array, seeds: Array) -> tuple[Array, Array]:
    """The states (n, state) at poses (n, 5), and the reach margin (n,).

    Where the pose is reached, reach margin is the square of the Jacobian's determinant over the seed's, and elsewhere
    it is minus the distance left. Both go to zero in proportion to the distance from the edge of reach.
    """
    states, reach_margin = seeds.copy(), np.full(len(poses), np.nan)
    rows = np.flatnonzero(np.isfinite(poses).all(axis=-1) & np.isfinite(seeds).all(axis=-1))
    tips, axes = poses[:, 2:], tool_axis(poses)
    here = _linearised(stack, states[rows], tips[rows], axes[rows])
    trust, first = np.full(len(rows), LONGEST), np.ones(len(poses))
    first[rows] = np.maximum(np.abs(here.determinant), SINGULAR)
    for remaining in range(STEPS, -1, -1):
        found = here.miss <= FOUND
        reach_margin[rows] = np.where(found, np.minimum((here.determinant / first[rows]) ** 2, 1), -here.miss)
        going = ~found & (trust > SHORTEST * np.minimum(1, here.miss) ** 0.5)
        if not (remaining and going.any()):
            break
        if not going.all():
            rows, trust, here = rows[going], trust[going], _Linearised(*(part[going] for part in here))
        steps = _newton_steps(here)
        lengths = np.maximum(norm(steps), 1e-300)
        taken = np.minimum(lengths, trust)
        tried = stack.advance(states[rows], steps * (taken / lengths)[:, None])
        there = _linearised(stack, tried, tips[rows], axes[rows])
        same_side = (there.determinant * here.determinant > 0) | (np.abs(here.determinant) <= SINGULAR)
        better = same_side & (there.miss < here.miss)
        trust = np.where(better, np.minimum(1.3 * trust, LONGEST), taken / 4)
        # Newton's step falls short of a fold that the pose lies before, so if a part of it crosses, the pose is beyond.
        trust[~same_side & (taken < np.minimum(LOCAL, lengths / 2))] = 0
        states[rows[better]] = tried[better]
        for old, new in zip(here, there, strict=True):
            old[better] = new[better]
    return states, reach_margin


def seeds_from_drives(stack: Stack, poses: Array, q: Array) -> Array:
    """States (n, state) from which to search for poses (n, 5), when only drives (n, 5) near them are known.

    The serial joints and the pose fix the platform but for the tool's roll, so each of several rolls is tried.
    """
    values, axes = q[:, None, list(stack.serial)], tool_axis(poses)[:, None]
    level = stack.placed(stack.joined(values, stack.module.state_at(np.zeros(3))))
    across = perpendicular(axes)
    upright = np.stack([across, np.cross(axes, across), axes], axis=-1)
    platform = level.bodies[stack.place + 1]
    # The platform and the tool are one rigid body while the joints stay put. Turn it from level to each roll.
    turns = from_vector(_ROLLS[:, None] * axes) @ upright @ level.tool.rotation.mT
    origins = poses[:, None, 2:] + (turns @ (platform.position - level.tool.position)[..., None])[..., 0]
    inward = level.mount.rotation.mT
    positions = (inward @ (origins - level.mount.position)[..., None])[..., 0]
    states = stack.joined(
        values, stack.module.state_near(positions, inward @ turns @ platform.rotation @ stack.mount.turn)
    )
    flat = (np.repeat(target, len(_ROLLS), axis=0) for target in (poses[:, 2:], axes[:, 0]))
    misses = _linearised(stack, states.reshape(-1, states.shape[-1]), *flat).miss.reshape(states.shape[:2])
    misses = misses + 0.2 * norm(stack.closure(states, q[:, None]).error)  # the legs' drives settle a near tie
    best: Array = states[np.arange(len(states)), misses.argmin(axis=-1)]
    return best
