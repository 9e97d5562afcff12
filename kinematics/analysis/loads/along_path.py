"""The loads in a machine along a path, and their peaks."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.cables import SLACK_REMARK
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.analysis.loads.assumed import assumed
from kinematics.analysis.loads.at_pose import Borne, without_noise
from kinematics.analysis.loads.parts import parts_of
from kinematics.analysis.loads.reactions import Reactions
from kinematics.analysis.paths.runs import Motion
from kinematics.analysis.pooling import in_pieces
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array, Indices, norm
from kinematics.basics.errors import NoAnswer
from kinematics.machine.machine import Machine
from kinematics.model.multibody.model import Multibody

_MOST_SAMPLES, _MOST_NUMBERS = 1024, 1_000_000  # that one core works on at once, so that they stay in its cache
_LOOKS = 7  # samples at which to see what was assumed, which hardly changes along a path
_NOISE = 1e-9  # of the greatest load: what differencing and solving leave in a part that bears nothing
_SAME_PEAK = 1e-9  # so that of equal peaks the first is given, and not the one that rounding favours
_REMARKS = {"tension": SLACK_REMARK, "singularity": "Near the singularity, the loads may grow without bound."}


class Peak(NamedTuple):
    value: float  # infinite if it is unbounded
    time: float


@dataclass(frozen=True, eq=False)
class PathLoads(Borne):
    """In N and N·m. All but `components` have an entry for each sample: at the path's rows, and between them."""

    time: Array
    rows: Indices  # which of the samples are rows
    force: Array  # (samples, joints): the magnitude
    moment: Array
    tension: Array  # (samples, rods), negative in compression
    base: Array  # (samples, 6): the force on the base, and its moment about the base frame's origin
    shaking: Array  # the part of that which comes of inertia
    components: Array | None  # (rows, joints, 6): each force and moment along the base's axes, if they were asked for

    @cached_property
    def peaks(self) -> dict[str, dict[str, Peak]]:
        """By quantity, and then by name. Those of "base" and "shaking" are named "force" and "moment"."""
        both = "force", "moment"
        series = {
            "force": (self.joints, self.force),
            "moment": (self.joints, self.moment),
            "tension": (self.rods, self.tension.clip(0)),
            "compression": (self.rods, (-self.tension).clip(0)),
            "base": (both, norm(self.base.reshape(-1, 2, 3))),
            "shaking": (both, norm(self.shaking.reshape(-1, 2, 3))),
        }
        return {key: dict(zip(names, self._peaks(values), strict=True)) for key, (names, values) in series.items()}

    def _peaks(self, values: Array) -> list[Peak]:
        values = np.where(np.isnan(values), np.inf, values)
        greatest = values.max(axis=0) + 0.0
        first = (values >= greatest * (1 - _SAME_PEAK)).argmax(axis=0)
        return list(map(Peak, greatest.tolist(), self.time[first].tolist()))


def loads_along(
    machine: Machine, motion: Motion, *, components: bool = False, progress: Progress = no_progress
) -> PathLoads:
    """For what `run_path` gave. `components` also keeps each joint's six numbers at each row.

    Raises `NoAnswer` if the run stopped before its first row.
    """
    if not len(motion.rows):
        raise NoAnswer(f"There are no loads to give. {motion.summary}")
    samples, model = motion.samples, machine.bodies.multibody
    count = len(samples.time)
    if motion.stop and count - 1 > motion.rows[-1] and np.isnan(samples.q_rate[-1]).all():
        count -= 1  # where it stopped, only the positions are known
    parts = parts_of(model.structure)
    magnitudes, tension = np.empty((count, len(parts.bearings), 2)), np.empty((count, len(parts.members)))
    base, shaking = np.empty((2, count, 6))
    kept = np.empty((len(motion.rows), len(parts.bearings), 6)) if components else None
    arms = np.repeat([1.0, model.size], 3)

    def reactions(some: slice | Indices) -> Reactions:
        moving = (each[:count][some] for each in (samples.state, samples.q, samples.q_rate, samples.q_acceleration))
        return Reactions(machine, parts, inverse_dynamics(machine, *moving))

    def fill(some: slice) -> None:
        found = reactions(some)
        sizes = norm(found.wrenches.reshape(*found.wrenches.shape[:2], 2, 3))
        noise = _NOISE * np.maximum((sizes / arms[::3]).max(axis=(1, 2)), norm(found.base[:, :3]))[:, None]
        magnitudes[some] = without_noise(sizes, noise[..., None] * arms[::3])
        tension[some] = without_noise(found.tensions, noise)
        base[some], shaking[some] = without_noise(found.base, noise * arms), without_noise(found.shaking, noise * arms)
        if kept is not None:
            rows = slice(*motion.rows.searchsorted([some.start, some.stop]))
            kept[rows] = without_noise(found.wrenches, noise[..., None] * arms)[motion.rows[rows] - some.start]

    in_pieces(fill, count, _piece(model), progress)
    force, moment = np.moveaxis(magnitudes, -1, 0)
    heaviest = np.nan_to_num(magnitudes).max(axis=1).argmax(axis=0)
    looks = np.union1d(np.linspace(0, count - 1, _LOOKS).astype(int), heaviest)
    regular = looks[np.isfinite(force[looks]).all(axis=1)]
    what = assumed(reactions(regular if len(regular) else looks), force_caveat(machine))
    kinds = {mark.kind for mark in motion.marks_and_stop}
    what = what._replace(notes=(*what.notes, *(note for kind, note in _REMARKS.items() if kind in kinds)))
    return PathLoads(
        machine, parts, what, samples.time[:count], motion.rows, force, moment, tension, base, shaking, kept
    )


def _piece(model: Multibody) -> int:
    """A sample needs a square matrix of the rows, and every joint's wrench in each self-stress."""
    rows = len(model.row_scales)
    stresses = rows - len(model.screws) + 6 * len(model.loops) - model.loop_rows
    numbers = rows**2 + 6 * len(model.joint_points) * max(stresses, 0)
    return int(np.clip(_MOST_NUMBERS // numbers, 1, _MOST_SAMPLES))
