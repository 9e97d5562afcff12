"""Where a simulated motion must end, and why."""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.paths.marks import (
    FORWARD_SINGULARITY,
    Mark,
    MarkKind,
    doubtful,
    inverse_singularity,
    position_spare,
)
from kinematics.basics.arrays import Array, Mask, inverse_condition
from kinematics.machine.machine import Configuration
from kinematics.machine.moves.stops import least_margin
from kinematics.model.family import Reached
from kinematics.model.limits import ON_LIMIT
from kinematics.solvers.crossings import crosses

_LEAST_ROOM = 1e-5  # drive rates grow without bound at the end of reach, and differences need some space
_LEAST_DRIVE_MARGIN = 1e-3
_NEARLY = 30  # times each clearance: near enough to be the cause of a stall


class Stop(NamedTuple):
    sample: int  # the first that is not sound
    kind: MarkKind
    cause: str
    leg: int | None = None
    drive: int | None = None

    def at(self, time: float) -> Mark:
        return Mark(kind=self.kind, start=time, end=time, cause=self.cause, leg=self.leg, drive=self.drive)


class Watch:
    """Looks over the samples of a motion for limits, the end of reach and singularities."""

    def __init__(self, rest: Configuration, idle: tuple[int, ...], stop_at_limits: bool) -> None:
        self._machine, self._held, self._heeds_limits = rest.machine, list(rest.held), stop_at_limits
        redundant = rest.machine.family.redundant
        self._idle_equations = [redundant.index(drive) - len(redundant) for drive in idle]
        self._least_margin = least_margin(rest.machine.home_margin, stop_at_limits=True)

    def first(self, reached: Reached, caution: float = 1.0) -> Stop | None:
        """Samples (k, ...) must be in order, and close together. `caution` multiplies every clearance."""
        machine, family = self._machine, self._machine.family
        state, q, reach_margin = reached
        stops = []
        if found := _first(~(reach_margin >= caution * _LEAST_ROOM)):
            choice = family.branch_choices[found[1]]
            stops.append(Stop(found[0], "reach", choice.exhausted, choice.leg))
        if self._heeds_limits and (found := _first(machine.limits.slack(state, q) < -ON_LIMIT / 2)):
            cause = machine.limits.describe(found[1], state[found[0]], q[found[0]])
            at_fault = found[1] if found[1] < len(family.drives) else None
            stops.append(Stop(found[0], "position", cause, machine.limits.coordinates[found[1]].leg, at_fault))
        weak = family.drive_margins(state, q) < caution * _LEAST_DRIVE_MARGIN
        weak[:, self._held] = False
        if found := _first(weak):
            drive = family.drives[found[1]]
            cause = f"the machine is at {inverse_singularity(drive)}"
            stops.append(Stop(found[0], "singularity", cause, drive.leg, found[1]))
        jacobians = np.delete(np.nan_to_num(family.closure(state, q).by_step), self._idle_equations, axis=-2)
        if found := _first(_singular(jacobians, min(caution, 3) * self._least_margin)[:, None]):
            stops.append(Stop(found[0], "singularity", f"the machine is at {FORWARD_SINGULARITY}"))
        return min(stops, key=lambda stop: stop.sample, default=None)

    def grazes(self, times: Array, reached: Reached) -> Mask:
        """Which intervals between sound samples may yet hold a moment beyond a limit or out of reach."""
        spare = reached.reach_margin - _LEAST_ROOM
        if self._heeds_limits:
            spare = np.hstack([spare, position_spare(self._machine, reached.state, reached.q) - ON_LIMIT / 2])
        sound = np.logical_and.accumulate((spare >= 0).all(axis=1))
        found: Mask = doubtful(times, np.minimum(spare, 1e6)) & sound[1:]
        return found

    def stalled(self, reached: Reached, y_by_x: Array) -> Stop:
        """Why the equations of motion could not be carried on from one sample."""
        if stop := self.first(reached, _NEARLY):
            return stop
        metres = self._machine.family.size * self._machine.units.metres
        frame_by_x = np.nan_to_num(y_by_x[:12]) / np.repeat([metres, 1.0], [3, 9])[:, None]  # its origin and axes
        if inverse_condition(frame_by_x) < 1e-2:
            return Stop(0, "singularity", "the pose's angles are in gimbal lock, and cannot describe the motion")
        return Stop(
            0, "singularity", "the acceleration grows without bound. Check the inertia, the gains and the forces"
        )


def _first(flags: Mask) -> tuple[int, int] | None:
    """The first row with a flag, and its column."""
    if not flags.any():
        return None
    row, column = divmod(int(flags.argmax()), flags.shape[1])
    return row, column


def _singular(jacobians: Array, least: float) -> Mask:
    """Which Jacobians are nearly singular, or lie across a singularity from the one before."""
    values = np.linalg.eigvalsh(jacobians.mT @ jacobians)
    singular: Mask = values[:, 0] <= least**2 * values[:, -1]
    changes = (np.diff(jacobians, axis=0) ** 2).sum(axis=(1, 2))
    steps = np.flatnonzero((changes >= values[:-1, 0]) & ~singular[:-1])  # a smaller change cannot reach one
    if len(steps):
        singular[steps + 1] |= crosses(jacobians[steps], jacobians[steps + 1])
    return singular
