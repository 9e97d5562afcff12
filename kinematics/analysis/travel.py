"""The exact travel of each pose coordinate by itself, and what ends it."""

from typing import Literal, NamedTuple

import numpy as np

from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer
from kinematics.basics.units import Kind
from kinematics.machine.machine import Configuration
from kinematics.machine.moves.pose import move_to_end
from kinematics.machine.moves.stops import SINGULARITY
from kinematics.model.limits import angular, scales
from kinematics.solvers.results import SINGULAR

_FURTHEST = 32  # sizes. A machine that goes so far beyond all its finite limits is taken to go on for ever
_STRIDE = 2  # sizes for the first move; each later one doubles the distance gone, with as many samples
_STEPS = 200  # of one such move
_STEPS_PER_TURN = 640  # about a hundredth of a radian each
_MOST_TURNS = 100
_REPEATS = 1e-6  # a drive that a whole turn of the pose moves by less, in radians or sizes, has come back
_APPROACHES = 40  # secant steps towards a singularity: one that is only touched needs about thirty
_SHORT = 0.9  # the share of a secant step that is taken, so as to stay on this side
_FINEST = 1e-11  # in radians or sizes


class End(NamedTuple):
    """Where a coordinate's travel ends. `value` is infinite, and `kind` is "none", if nothing stops it."""

    value: float
    kind: Literal["limit", "reach", "singularity", "none"]
    cause: str
    label: str  # the cause in a word or two, for a table
    leg: int | None = None


class Travel(NamedTuple):
    """By the name of each pose coordinate, the least end and then the greatest."""

    ends: dict[str, tuple[End, End]]

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        return {name: (least.value, greatest.value) for name, (least, greatest) in self.ends.items()}


def travel(start: Configuration, *, progress: Progress = no_progress) -> Travel:
    """How far each pose coordinate goes within all limits, on this branch, with the others and the held drives kept.

    Raises `NoAnswer` if `start` is itself beyond a limit.
    """
    machine = start.machine
    if not start.within_limits:
        cause = machine.limits.describe(int(start.slack.argmin()), start.state, start.q)
        raise NoAnswer(f"There is no travel from here: {cause}. Start within the limits.")
    ends = {}
    for index, coordinate in enumerate(machine.family.pose):
        progress(index / len(start.pose))
        along = _turned if coordinate.kind is Kind.ANGLE else _slid
        ends[coordinate.name] = along(start, index, -1), along(start, index, 1)
    return Travel(ends)


def _slid(start: Configuration, index: int, sign: int) -> End:
    size, limits = start.machine.family.size, start.machine.limits
    bounds = np.abs(np.concatenate([limits.lower, limits.upper]))
    furthest = _FURTHEST * (size + bounds[np.isfinite(bounds)].max(initial=0))
    here, gone = start, 0.0
    while gone < furthest:
        stride = max(_STRIDE * size, gone)
        here, end = _moved(here, index, sign * stride, _STEPS)
        if end and end.kind == "singularity" and gone > _FURTHEST * size:
            break  # so far away, the margin only fades
        if end:
            return end
        gone += stride
    return End(sign * np.inf, "none", "nothing stops it", "no end")


def _turned(start: Configuration, index: int, sign: int) -> End:
    """A whole turn repeats, unless it winds up a drive that has a limit."""
    machine, here = start.machine, start
    drives = machine.family.drives
    limited = np.isfinite(machine.limits.drive_ranges).any(axis=1) & angular(drives)
    for _ in range(_MOST_TURNS):
        before = here
        here, end = _moved(before, index, sign * 2 * np.pi, _STEPS_PER_TURN)
        if end:
            return end
        if (np.abs(here.q - before.q)[limited] < _REPEATS).all():
            break
    return End(sign * np.inf, "none", "it turns right round", "full turns")


def _moved(start: Configuration, index: int, distance: float, steps: int) -> tuple[Configuration, End | None]:
    limits = start.machine.limits
    target = start.pose.copy()
    target[index] += distance
    here, stop = move_to_end(start, target, steps)
    if stop is None:
        return here, None
    if stop is SINGULARITY:
        value = _singular_value(here, index, float(np.sign(distance)))
        return here, End(value, "singularity", "a forward singularity, where the drives lose control", "singular")
    if stop.limit is None:
        return here, End(float(here.pose[index]), "reach", stop.cause, "reach", stop.leg)
    side = "min" if limits.nearer_lower(stop.limit, here.state, here.q) else "max"
    label = f"{limits.coordinates[stop.limit].symbol} {side}"
    return here, End(float(here.pose[index]), "limit", stop.cause, label, stop.leg)


def _singular_value(near: Configuration, index: int, sign: float) -> float:
    """A move stops a little short of a singularity. This closes in on the root of the margin from that side."""
    family = near.machine.family
    scale = float(scales(family.pose, family.size)[index])
    along: Array = np.eye(len(near.pose))[index]

    def margin_at(value: float) -> float:
        there = near.at_pose(near.pose + (value - near.pose[index]) * along)
        return np.nan if there is None else there.forward_margin

    value, margin = float(near.pose[index]), near.forward_margin
    before = value - sign * SINGULAR * scale
    margin_before = margin_at(before)
    for _ in range(_APPROACHES):
        if not margin < margin_before or abs(value - before) < _FINEST * scale:
            break
        ahead = value + _SHORT * (value - before) * margin / (margin_before - margin)
        margin_ahead = margin_at(ahead)
        if not margin_ahead < margin:
            break
        before, margin_before = value, margin
        value, margin = ahead, margin_ahead
    return value
