"""Small vibrations of a machine that has a spring in each drive."""

import numpy as np

from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.analysis.result import Record
from kinematics.basics.arrays import Array, wrapped
from kinematics.machine.machine import Configuration
from kinematics.model.limits import ON_LIMIT, angular

_NUDGE = 1e-4
_ROUNDING = 1e-12
_EQUAL = 1e-6
_FRAMES = 48


class Vibration(Record):
    frequencies: Array  # undamped, in rad/s, rising; a negative one is the rate at which an unstable shape grows
    shapes: Array  # (frequencies, pose): the largest entry of each is one radian, or the machine's size


def natural_vibration(plant: Plant, rest: Moving, stiffness: Array, preload: Array) -> Vibration:
    """The solutions of K·shape = frequency²·M·shape.

    K is Jᵀ·diag(stiffness)·J, plus the way in which the preload and the weight shift as the platform moves. That
    part is what makes a pendulum swing and a tall load topple.
    """
    from scipy.linalg import eigh, qr

    size, drives = rest.x.shape[-1], rest.drive_by_x[0]
    springs = drives.T @ (stiffness[:, None] * drives)
    squares, shapes = eigh(springs + preload_stiffness(plant, rest, preload), plant.mass_matrix(rest)[0])
    squares[np.abs(squares) < _ROUNDING * np.abs(squares).max()] = 0
    # Any blend of the shapes of one frequency is a shape too; choose those that are nearest to single coordinates.
    for equal in np.split(np.arange(size), 1 + np.flatnonzero(np.diff(squares) > _EQUAL * np.abs(squares[1:]))):
        leading = np.sort(qr(shapes[:, equal].T, pivoting=True)[-1][: len(equal)])
        shapes[:, equal] = shapes[:, equal] @ np.linalg.inv(shapes[np.ix_(leading, equal)])
    shapes = shapes.T / shapes[np.abs(shapes).argmax(axis=0), np.arange(size)][:, None]
    return Vibration(frequencies=np.sign(squares) * np.sqrt(np.abs(squares)), shapes=shapes * plant.scales)


def preload_stiffness(plant: Plant, rest: Moving, preload: Array) -> Array:
    """The stiffness of x under steady drive forces that balance the weight and the loads."""
    size = rest.x.shape[-1]
    nudges = _NUDGE * np.eye(size)
    pushes = plant.imbalance(plant.still(rest.x + np.concatenate([nudges, -nudges])), preload)
    shifting = (pushes[size:] - pushes[:size]) / (2 * _NUDGE)
    return (shifting + shifting.T) / 2


def swinging(rest: Configuration, shape: Array) -> list[Configuration]:
    """One cycle of a mode shape, as large as is plain to see while it stays in reach and within the limits."""
    machine, swing = rest.machine, np.sin(np.linspace(0, 2 * np.pi, _FRAMES, endpoint=False))[:, None] * shape
    for amplitude in 0.12 * 0.7 ** np.arange(16):
        poses = rest.pose + amplitude * swing
        state, q, reach_margin = machine.reach(poses, rest.inverse_hints)
        q = np.where(angular(machine.family.drives), wrapped(q, rest.q), q)
        slack = machine.limits.slack(state, q)
        if (reach_margin > 0).all() and (amplitude < 0.02 or (slack >= np.minimum(rest.slack, 0) - ON_LIMIT).all()):
            return [Configuration(machine, *frame, rest.held) for frame in zip(state, q, poses, strict=True)]
    return [rest]
