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
from kinematics.model.multibody.batches import dot
from kinematics.model.multibody.statics import Equilibrium

_MOST_SAMPLES, _MOST_NUMBERS = 1024, 2_000_000  # that one core works on at once, which bounds the memory
# Where along a path to see what has to be assumed, which hardly changes. They are uneven, so as to fit no period.
_LOOKS = np.linspace(0, 1, 12) ** 1.3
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
    force, moment = (np.empty((count, len(parts.bearings)), order="F") for _ in range(2))
    tension = np.empty((count, len(parts.members)), order="F")
    base, shaking = np.empty((2, count, 6))
    kept = np.empty((len(motion.rows), len(parts.bearings), 6)) if components else None
    arms = np.repeat([1.0, model.size], 3)

    def reactions(some: slice | Indices) -> Reactions:
        moving = (each[:count][some] for each in (samples.state, samples.q, samples.q_rate, samples.q_acceleration))
        return Reactions(machine, parts, inverse_dynamics(machine, *moving))

    def fill(some: slice) -> None:
        found = reactions(some)
        forces, moments = (np.sqrt(dot(each, each)) for each in np.split(found.wrenches, 2, axis=-1))
        greatest = np.maximum(np.maximum(forces, moments / model.size).max(axis=1), norm(found.base[:, :3]))
        noise = _NOISE * greatest[:, None]
        force[some], moment[some] = without_noise(forces, noise), without_noise(moments, noise * model.size)
        tension[some] = without_noise(found.tensions, noise)
        base[some], shaking[some] = without_noise(found.base, noise * arms), without_noise(found.shaking, noise * arms)
        if kept is not None:
            rows = slice(*motion.rows.searchsorted([some.start, some.stop]))
            kept[rows] = without_noise(found.wrenches, noise[..., None] * arms)[motion.rows[rows] - some.start]

    looked_at = reactions(((count - 1) * _LOOKS).astype(int))
    in_pieces(fill, count, _piece(looked_at.dynamics.equilibrium), progress)
    what = assumed(looked_at, force_caveat(machine))
    kinds = {mark.kind for mark in motion.marks_and_stop}
    what = what._replace(notes=(*what.notes, *(note for kind, note in _REMARKS.items() if kind in kinds)))
    return PathLoads(
        machine, parts, what, samples.time[:count], motion.rows, force, moment, tension, base, shaking, kept
    )


def _piece(equilibrium: Equilibrium) -> int:
    """A sample needs a square matrix of the rows, and every joint's wrench in each self-stress."""
    numbers = len(equilibrium.model.row_scales) ** 2 + equilibrium.passive_stress[1][:, 0].size
    return int(np.clip(_MOST_NUMBERS // numbers, 1, _MOST_SAMPLES))
