"""Where along a run something is wrong, and how to say so."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.cables import slack_cause, tension_spare
from kinematics.analysis.forces import force_unit
from kinematics.analysis.inverse_dynamics import motor_forces
from kinematics.analysis.result import Record
from kinematics.basics.arrays import Array, Mask, wrapped
from kinematics.basics.digits import decimal, trimmed
from kinematics.basics.units import Kind, figure
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate
from kinematics.model.limits import ON_LIMIT, POSE

Rating = Literal["rate", "acceleration", "force", "pose_rate", "pose_acceleration"]
"""The keys of `[limits]` that give a greatest magnitude."""

MarkKind = Literal["position", "pose", "body_gap", "singularity", "reach", "tension", Rating]

MOST_MARKS = 1000
_INSTANT = 1e-7  # s: an earlier time is the start, but for the rounding of the search that found it
FORWARD_SINGULARITY = "a forward singularity, where the drives lose control of the platform"


def inverse_singularity(drive: Coordinate) -> str:
    return f"an inverse singularity, where {drive.meaning} no longer moves the platform"


class Mark(Record):
    """A stretch of time in which a limit is broken, or a moment at which the run meets a singularity or ends."""

    kind: MarkKind
    start: float
    end: float
    cause: str
    leg: int | None = None
    drive: int | None = None

    def __str__(self) -> str:
        start, end = seconds(self.start), seconds(self.end)
        return f"At {start} s: {self.cause}." if start == end else f"From {start} to {end} s: {self.cause}."


def earliest(marks: Iterable[Mark]) -> tuple[Mark, ...]:
    """The marks in order, or as many as are kept."""
    return tuple(sorted(marks, key=lambda mark: (round(mark.start, 9), mark.drive or 0))[:MOST_MARKS])


def seconds(time: float) -> str:
    return trimmed(decimal(time, 4, _INSTANT))


class Span(NamedTuple):
    start: float
    end: float
    column: int
    worst: int  # the sample at which the column is lowest


def spans(time: Array, spare: Array) -> list[Span]:
    """The earliest stretches in which a column of `spare` (n, columns) is negative, with their ends interpolated."""
    changes = np.diff((spare < 0).T.astype(np.int8), prepend=0, append=0)
    (columns, firsts), afters = np.nonzero(changes > 0), np.nonzero(changes < 0)[1]

    def crossing(inside: int, outside: int, column: int) -> float:
        if not 0 <= outside < len(time):
            return float(time[inside])
        share = np.nan_to_num(spare[inside, column] / (spare[inside, column] - spare[outside, column]))
        return float(time[inside] + share * (time[outside] - time[inside]))

    kept = np.argsort(firsts, kind="stable")[:MOST_MARKS]
    return [
        Span(crossing(first, first - 1, k), crossing(after - 1, after, k), k, first + spare[first:after, k].argmin())
        for k, first, after in np.column_stack([columns, firsts, afters])[kept].tolist()
    ]


def doubtful(time: Array, spare: Array) -> Mask:
    """Between which samples a column may change sign, for times (..., n) and `spare` (..., n, columns).

    A dip between two positive samples lies above the line through its neighbours on either side, so it is ruled
    out where those lines, drawn twice as steep, stay positive.
    """
    steps = np.diff(time)[..., None]
    slopes = np.diff(spare, axis=-2) / np.maximum(steps, 1e-200)
    left, right = spare[..., :-1, :], spare[..., 1:, :]
    dips = np.zeros(slopes.shape, dtype=bool)
    dips[..., 1:, :] = left[..., 1:, :] + 2 * slopes[..., :-1, :] * steps[..., 1:, :] < 0
    dips[..., :-1, :] |= right[..., :-1, :] - 2 * slopes[..., 1:, :] * steps[..., :-1, :] < 0
    found: Mask = np.asarray((((left < 0) != (right < 0)) | (dips & (left >= 0) & (right >= 0))).any(axis=-1))
    return found


def position_spare(machine: Machine, state: Array, q: Array) -> Array:
    """The slack of each coordinate that has a limit, shape (n, limited)."""
    return machine.limits.slack(state, q)[:, _limited(machine)] + ON_LIMIT


def _limited(machine: Machine) -> Mask:
    limited: Mask = np.isfinite(machine.limits.lower) | np.isfinite(machine.limits.upper)
    return limited


def position_marks(machine: Machine, time: Array, state: Array, q: Array) -> Iterator[Mark]:
    limits, indices = machine.limits, np.flatnonzero(_limited(machine)).tolist()
    for start, end, column, worst in spans(time, position_spare(machine, state, q)):
        index = indices[column]
        if index == limits.gap_index:
            yield Mark(kind="body_gap", start=start, end=end, cause=limits.describe(index, state[worst], q[worst]))
            continue
        coordinate, value = limits.coordinates[index], limits.values(state[worst], q[worst])[index]
        driven = index < len(machine.family.drives)
        if coordinate.kind is Kind.ANGLE and not driven:
            value = wrapped(value, np.clip(value, limits.lower[index], limits.upper[index]))
        reached = machine.digits(coordinate).quoted(value)
        cause = f"{limits.describe(index, state[worst], q[worst])}, and reaches {reached}"
        kind: MarkKind = "pose" if coordinate.group == POSE else "position"
        yield Mark(kind=kind, start=start, end=end, cause=cause, leg=coordinate.leg, drive=index if driven else None)


def magnitude_spare(values: Array, greatest: Array) -> Array:
    """The share of each finite limit that is left, shape (n, limited). A value that is unbounded leaves none."""
    limited = np.isfinite(greatest)
    used = np.abs(values[:, limited]) / np.maximum(greatest[limited], 1e-100)
    return np.nan_to_num(1 + 1e-7 - used, nan=-1e100)


def limit_marks(machine: Machine, time: Array, state: Array, q: Array, rated: Mapping[Rating, Array]) -> Iterator[Mark]:
    """Every stretch in which a range is left, or one of the `rated` values exceeds its limit."""
    yield from position_marks(machine, time, state, q)
    for kind, values in rated.items():
        yield from _magnitude_marks(machine, kind, time, values)
    if "force" in rated:
        yield from _slack_marks(machine, time, rated)


def cable_spare(machine: Machine, rated: Mapping[Rating, Array]) -> Array:
    """Negative where the cables cannot hold the load, shape (n, 1). It has no column if there are none."""
    if not machine.bodies.has_cables:
        return rated["force"][:, :0]
    spare: Array = np.nan_to_num(tension_spare(machine, _borne(machine, rated)).min(axis=1, keepdims=True), nan=1.0)
    return spare


def _borne(machine: Machine, rated: Mapping[Rating, Array]) -> Array:
    """The drives' forces, less what their own motors take."""
    rest = np.zeros_like(rated["force"])
    return rated["force"] - motor_forces(machine, rated.get("rate", rest), rated.get("acceleration", rest))


def _slack_marks(machine: Machine, time: Array, rated: Mapping[Rating, Array]) -> Iterator[Mark]:
    for start, end, _, worst in spans(time, cable_spare(machine, rated)):
        forces = _borne(machine, {key: values[worst] for key, values in rated.items()})
        drive = int(tension_spare(machine, forces).argmin())
        cause, leg = slack_cause(machine, forces), machine.family.drives[drive].leg
        yield Mark(kind="tension", start=start, end=end, cause=cause, leg=leg, drive=drive)


def _magnitude_marks(machine: Machine, kind: Rating, time: Array, values: Array) -> Iterator[Mark]:
    units, greatest = machine.units, getattr(machine.limits, kind)
    quantity = kind.removeprefix("pose_")
    of_drives = quantity == kind
    indices = np.flatnonzero(np.isfinite(greatest)).tolist()
    for start, end, column, worst in spans(time, magnitude_spare(values, greatest)):
        index = indices[column]
        coordinate = (machine.family.drives if of_drives else machine.family.pose)[index]
        if kind == "force":
            scale, unit = 1.0, f" {force_unit(coordinate)}"
        else:
            scale = units.scale(coordinate.kind)
            unit = units.suffix(coordinate.kind) + ("/s" if quantity == "rate" else "/s²")
        peak = abs(values[worst, index]) / scale
        reached = f"reaches {figure(peak)}{unit}" if np.isfinite(peak) else "is unbounded"
        limit = f"{figure(greatest[index] / scale)}{unit}"
        cause = f"{coordinate.symbol} is beyond its {quantity} limit, {limit}, and {reached}"
        if kind == "force":
            cause = with_caveat(cause, force_caveat(machine))
        yield Mark(kind=kind, start=start, end=end, cause=cause, leg=coordinate.leg, drive=index if of_drives else None)
