"""The machine at moments along a path."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from kinematics.analysis.inverse_dynamics import PlatformMotion, motion_forces
from kinematics.analysis.paths.marks import cable_spare, magnitude_spare, position_spare
from kinematics.analysis.paths.runs import Samples
from kinematics.analysis.paths.sources import PoseMotion, PosePath
from kinematics.analysis.pooling import in_pieces
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array, Indices, Mask, wrapped
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.family import Closure, Family, InverseHints, Reached
from kinematics.model.limits import angular, scales
from kinematics.solvers.results import CLOSED, SINGULAR

_FEWEST = 400  # samples in all, so that a few rows still plot and play smoothly
_MOST_ADDED = 300_000  # samples between rows; a path that would need more gets them further apart
_THINNEST = 20  # but no more than this many times as far
_STRIDE = 0.12  # how far from its seed a family that iterates is asked to go, in radians or sizes
_PIECE = 1024  # samples that one core measures at once
_OUT_OF_REACH = 1e-12  # rounding must not put a stretched leg out of reach
_NUDGE = 2e-3
# Differences of fourth order: the steps at which they look, and their weights for a first and a second derivative.
STENCIL = np.array([1.0, -1.0, 2.0, -2.0])
SLOPE, BEND = np.array([8, -8, -1, 1]) / 12, np.array([16, 16, -1, -1]) / 12


def subdivision(time: Array, wanted: Array) -> tuple[Array, Indices]:
    """Cut each interval between rows into at least `wanted` (rows − 1,) equal pieces, as far as memory allows.

    Gives each cut's place as a fractional row number, and which of the cuts are the rows.
    """
    if wanted.sum() > _THINNEST * (_MOST_ADDED + len(time)):
        row = int(wanted.argmax()) + 1
        raise ValueError(
            f"The motion is too long to be checked between its rows, most of all from row {row} to {row + 1}. "
            "Look for a mistake in the values or times there, or split it."
        )
    wanted = np.maximum(wanted, _FEWEST * np.diff(time) / max(float(time[-1] - time[0]), 1e-300))
    added = np.maximum(np.ceil(wanted - 1e-9) - 1, 0)
    pieces = 1 + (added * min(1, _MOST_ADDED / max(added.sum(), 1))).astype(int)
    rows = np.append(0, pieces.cumsum())
    return np.interp(np.arange(rows[-1] + 1), rows, np.arange(len(rows))), rows


def unwound(machine: Machine, q: Array, before: Array) -> Array:
    """Drives (n, drives) with each angle carried on from the row before, and the first from `before`."""
    turning = angular(machine.family.drives)
    if not turning.any():
        return q
    turns = np.round(np.nan_to_num(np.diff(q, axis=0, prepend=before[None])) / (2 * np.pi)).cumsum(axis=0)
    continued: Array = q - 2 * np.pi * turning * turns
    return continued


def margins(family: Family, state: Array, q: Array, closure: Closure, held: tuple[int, ...]) -> tuple[Array, Array]:
    """The forward and inverse margins, each of shape (n,)."""
    by_step = np.nan_to_num(closure.by_step)
    values = np.sqrt(np.linalg.eigvalsh(by_step.mT @ by_step).clip(0))  # twice as quick as the SVD
    inverse = np.delete(family.drive_margins(state, q), held, axis=-1).min(axis=-1)
    return values[:, 0] / np.maximum(values[:, -1], 1e-300), inverse


def reach_along(machine: Machine, poses: Array, hints: InverseHints) -> Reached:
    """The inverse solution for poses (n, pose) that follow closely on one another, and on `posture`."""
    family = machine.family
    if not family.iterates:
        return machine.reach(poses, hints)
    travel = np.abs(np.diff(poses, axis=0) / scales(family.pose, family.size)).max(axis=1).cumsum()
    pieces = []
    for piece in np.split(poses, 1 + np.flatnonzero(np.diff(travel // _STRIDE, prepend=0))):
        pieces.append(reached := machine.reach(piece, hints))
        hints = hints._replace(q=reached.q[-1], state=reached.state[-1])
    return Reached(*map(np.concatenate, zip(*pieces, strict=True)))


def hints_at(start: Configuration, pose: Array) -> InverseHints:
    """The branch of `start`, carried straight to a pose."""
    machine = start.machine
    state, q, _ = reach_along(machine, np.linspace(start.pose, pose, 40), start.inverse_hints)
    return start.inverse_hints._replace(q=machine.limits.wrap(unwound(machine, q, start.q)[-1]), state=state[-1])


class Look(NamedTuple):
    """Samples, with columns that are negative where something is wrong."""

    samples: Samples
    reach_margin: Array  # at each branch choice, and then for closing at all
    margins: Array  # forward and inverse; NaN out of reach
    limits: Array  # of positions, and of all that is rated
    jacobians: Array  # of the closure; NaN out of reach and at a singularity

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        samples, *columns = zip(*parts, strict=True)
        return cls(Samples.joined(samples), *map(np.concatenate, columns))

    def ends_run(self, through_singularities: bool) -> Mask:
        ending = self.reach_margin if through_singularities else np.column_stack([self.reach_margin, self.margins])
        return np.asarray((ending < 0).any(axis=1))


class PathSampler:
    """Looks at one machine along one path. Its times are seconds since the path began."""

    def __init__(self, machine: Machine, path: PosePath, hints: InverseHints) -> None:
        self.machine, self.path, self.inverse_hints = machine, path, hints
        self._scales = scales(machine.family.pose, machine.family.size)

    def onwards(self, time: Array, progress: Progress) -> Look:
        """At close, rising times that carry on from the last call's."""
        moving = self.path.after(time)
        state, q, reach_margin = reach_along(self.machine, moving.pose, self.inverse_hints)
        q = unwound(self.machine, q, self.inverse_hints.q)
        self.inverse_hints = self.inverse_hints._replace(q=q[-1], state=state[-1])

        def measured(rows: slice) -> Look:
            some = PoseMotion(*(part[rows] for part in moving))
            return self._measure_samples(time[rows], some, Reached(state[rows], q[rows], reach_margin[rows]))

        return Look.joined(in_pieces(measured, len(time), _PIECE, progress))

    def between(self, time: Array, known: Samples) -> Look:
        """At any times within those that are known."""
        moving, near = self.path.after(time), np.searchsorted(known.time, time, side="right") - 1
        return self._measure_samples(time, moving, self._near(moving.pose, known.state[near], known.q[near]))

    def _near(self, poses: Array, state: Array, q: Array) -> Reached:
        reached = self.machine.reach(poses, self.inverse_hints._replace(q=q, state=state))
        turning = angular(self.machine.family.drives)
        return reached._replace(q=np.where(turning, wrapped(reached.q, q), reached.q)) if turning.any() else reached

    def _measure_samples(self, time: Array, moving: PoseMotion, reached: Reached) -> Look:
        family, (state, q, reach_margin) = self.machine.family, reached
        closure = family.closure(state, q)
        closes = np.where(np.abs(closure.error).max(axis=-1) <= CLOSED, 1.0, -1.0)
        forward_margin, inverse_margin = margins(family, state, q, closure, self.inverse_hints.held)
        clearance = np.minimum(inverse_margin, reach_margin.min(axis=-1, initial=np.inf))
        q_rate, q_acceleration, twist, twist_rate = self._derivatives(moving, reached, clearance)
        platform = PlatformMotion(twist, twist_rate, closure)
        samples = Samples(
            time=time,
            pose=moving.pose,
            state=state,
            q=q,
            q_rate=q_rate,
            q_acceleration=q_acceleration,
            force=motion_forces(self.machine, state, q, q_rate, q_acceleration, platform=platform),
            pose_rate=moving.rate,
            pose_acceleration=moving.acceleration,
            twist=twist,
            twist_rate=twist_rate,
            forward_margin=forward_margin,
            inverse_margin=inverse_margin,
        )
        reach_margin = np.column_stack([np.nan_to_num(reach_margin, nan=-1), closes]) + _OUT_OF_REACH
        warnings = np.column_stack([forward_margin - SINGULAR, inverse_margin - SINGULAR])
        warnings[(reach_margin < 0).any(axis=1)] = np.nan
        limits = [
            position_spare(self.machine, state, q),
            *(magnitude_spare(values, getattr(self.machine.limits, key)) for key, values in samples.rated.items()),
            cable_spare(self.machine, samples.rated),
        ]
        jacobians = np.where(warnings[:, :1, None] >= 0, closure.by_step, np.nan)
        return Look(samples, reach_margin, warnings, np.column_stack(limits), jacobians)

    def _derivatives(self, moving: PoseMotion, reached: Reached, clearance: Array) -> tuple[Array, Array, Array, Array]:
        """The drives' rates and accelerations, the platform's twist and its rate.

        The contract has no second derivatives, so these are differences of fourth order along the parabola that
        matches the path at each moment. Its steps are sized by the motion, not by the rows, and are good to 1e-9.
        """
        family = self.machine.family
        pace = np.maximum(np.abs(moving.rate / self._scales), np.sqrt(np.abs(moving.acceleration / self._scales)))
        nudge = np.nan_to_num(clearance / 100).clip(1e-6, _NUDGE)
        step = (nudge / np.maximum(pace.max(axis=-1), 1e-30))[:, None]
        lead = STENCIL[:, None, None] * step
        state, q, _ = self._near(moving.pose + lead * (moving.rate + lead / 2 * moving.acceleration), *reached[:2])
        (position, rotation), (origin, axes) = family.frame(state), family.frame(reached.state)
        turn = rotation @ axes.mT
        half_turn = np.stack([turn[..., j, i] - turn[..., i, j] for i, j in ((1, 2), (2, 0), (0, 1))], axis=-1) / 2
        changes = np.concatenate([q - reached.q, position - origin, half_turn], axis=-1)
        still = (pace == 0).all(axis=-1, keepdims=True)
        rates = np.where(still, 0.0, np.tensordot(SLOPE, changes, 1) / step)
        accelerations = np.where(still, 0.0, np.tensordot(BEND, changes, 1) / step**2)
        return rates[:, :-6], accelerations[:, :-6], rates[:, -6:], accelerations[:, -6:]
