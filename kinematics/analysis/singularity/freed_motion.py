"""The motion that a singularity frees, as configurations that can be played."""

import numpy as np

from kinematics.analysis.jacobians import twist_scales
from kinematics.analysis.singularity.diagnosis import Finding
from kinematics.basics.arrays import Array, norm, unit, wrapped
from kinematics.machine.machine import Configuration
from kinematics.model.limits import angular, scales
from kinematics.solvers.results import CLOSED

_FRAMES = 12  # each way
_PLATFORM_SWING, _DRIVE_SWING = 0.16, 0.3  # in radians or sizes


def freed_motion(start: Configuration, finding: Finding) -> list[Configuration]:
    """A swing from one side of `start` to the other, which passes through `start` itself.

    At most singularities the motion is free only to first order. Every frame still closes, so what should stand
    still gives way by the least amount, which grows as the square of the swing.
    """
    family = start.machine.family
    scale = np.delete(np.diag(scales(family.drives, family.size)), start.held, axis=1)
    direction = np.concatenate([finding.step, np.linalg.pinv(scale) @ finding.q_rate])
    pace = max(float(norm(finding.twist / twist_scales(family.size))) / _PLATFORM_SWING, 1 / _DRIVE_SWING)
    behind, ahead = (_swing(start, sign * direction / (pace * _FRAMES), scale) for sign in (-1, 1))
    return [*reversed(behind), start, *ahead]


def _swing(start: Configuration, stride: Array, scale: Array) -> list[Configuration]:
    """Repeat a stride of the step and the drives, drawing each result back onto the closure by the shortest way."""
    family, frames = start.machine.family, [start]
    steps = len(stride) - scale.shape[1]
    for _ in range(_FRAMES):
        state, q, change = frames[-1].state, frames[-1].q, stride
        for _ in range(20):
            state, q = family.advance(state, change[:steps]), q + scale @ change[steps:]
            error, by_step, by_drive = family.independent_closure(state, q)
            constraints = np.hstack([by_step, by_drive @ scale])
            inverse = np.linalg.pinv(constraints, rtol=1e-9)
            change = -inverse @ error
            if np.abs(error).max() < CLOSED / 100 or norm(change) > 3 * norm(stride):
                break
        if not np.abs(family.closure(state, q).error).max() < CLOSED / 2:
            break
        pose = family.pose_of(state)
        pose = np.where(angular(family.pose), wrapped(pose, frames[-1].pose), pose)
        frames.append(Configuration(start.machine, state, q, pose, start.held))
        stride = norm(stride) * unit(stride - inverse @ constraints @ stride)
    return frames[1:]
