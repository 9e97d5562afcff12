"""The pose of a hexapod from twelve lengths: its legs, and a sensor from each platform joint to a second base joint.

The method is Ünsal's (2007). A joint's leg and sensor hold it on a circle, so alternate joints make two 6-3
platforms. The halves' modes start a least-squares fit to all twelve lengths, which two modes pass only if they
form one rigid platform. The fit also starts from all around, since measuring errors can leave a half with no mode.
"""

from typing import ClassVar, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from kinematics.analysis.result import Result
from kinematics.analysis.tables import TextTable, cells, headings
from kinematics.basics.arrays import Array, Indices, Points, Rotations, norm
from kinematics.basics.units import Kind, figure
from kinematics.machine.arguments import checked_vector
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.family import Coordinate
from kinematics.solvers.results import CLOSED
from kinematics.solvers.six_legs.descent import Frames, Legs

SENSORS = tuple(Coordinate(f"d{i + 1}", f"d{i + 1}", Kind.LENGTH, f"sensor {i + 1}'s length", i) for i in range(6))
_AS_GOOD = 1.5  # a fit whose errors are within this factor of the least cannot be ruled out


@runtime_checkable
class Telescopic(Protocol):
    """A family whose six drives are the distances between fixed base joints and platform joints."""

    base: Points
    joints: Points

    def struts(self, q: Array) -> tuple[Points, Array]: ...

    def at_frame(self, position: Points, rotation: Rotations) -> tuple[Array, Array]: ...

    def frames_on(self, base: Points, joints: Points, lengths: Array) -> tuple[Points, Rotations]: ...


class SensorFit(Result):
    """The poses that fit twelve lengths equally well, highest first."""

    kind: ClassVar[str] = "sensor-fit"

    states: np.ndarray
    q: np.ndarray  # (poses, 6): the drives that each pose implies
    residuals: np.ndarray  # (poses, 12): fitted less measured, for the legs and then the sensors

    def configurations(self, machine: Machine) -> tuple[Configuration, ...]:
        rows = zip(self.states, self.q, machine.family.pose_of(self.states), self.residuals, strict=True)
        return tuple(Configuration(machine, state, q, pose, (), float(np.abs(r).max())) for state, q, pose, r in rows)


def takes_sensors(machine: Machine) -> bool:
    return isinstance(machine.family, Telescopic)


def _hexapod(machine: Machine) -> Telescopic:
    if not isinstance(machine.family, Telescopic):
        raise ValueError(
            f"{machine.name} is of the family {machine.spec.family!r}. The twelve-length method needs a Stewart "
            "platform with six telescopic legs, of the family 'stewart'."
        )
    return machine.family


def usual_anchors(machine: Machine) -> Indices:
    """For each platform joint, the base joint of its nearest neighbour's leg, unless a leg already runs there.

    Among equally near neighbours, the one whose base joint is nearest to the joint's own wins.
    """
    hexapod = _hexapod(machine)
    below, above = (norm(points[:, None] - points) / machine.family.size for points in (hexapod.base, hexapod.joints))
    is_leg = (above < CLOSED) @ (below < CLOSED)
    anchors: Indices = np.where(is_leg, np.inf, above.round(6) + 1e-7 * below).argmin(axis=1)
    return anchors


def residual_text(machine: Machine, residual: float) -> str:
    """By how much a length is off, without its unit. Lengths that agree but for rounding are off by 0."""
    return figure(residual if abs(residual) > machine.digits(Kind.LENGTH).noise else 0.0, 2)


def misfit_line(machine: Machine, misfit: float) -> str:
    amount = f"{residual_text(machine, misfit)} {machine.units.symbol(Kind.LENGTH)}"
    return f"Misfit {amount}: the most that a fitted length is off the measured one."


def fit_table(machine: Machine, fit: SensorFit) -> TextTable:
    pose, modes = machine.family.pose, enumerate(fit.configurations(machine), 1)
    rows = [[str(number), *cells(machine, pose, c.pose), residual_text(machine, c.misfit)] for number, c in modes]
    return TextTable(["mode", *headings(machine, pose), f"misfit ({machine.units.length})"], rows)


def checked_anchors(machine: Machine, anchors: ArrayLike | None) -> Indices:
    if anchors is None:
        return usual_anchors(machine)
    values = checked_vector(anchors, SENSORS, "anchors")
    for sensor, anchor in enumerate(values):
        if anchor not in range(6):
            raise ValueError(f"Sensor {sensor + 1} ends at no base joint. Name one of the six.")
        if anchor == sensor:
            raise ValueError(f"Sensor {sensor + 1} would lie along leg {sensor + 1}. Anchor it at another base joint.")
    return values.astype(int)


def sensor_lines(c: Configuration, anchors: Indices) -> Points:
    """Each sensor's two ends in the base frame, shape (6, 2, 3)."""
    hexapod = _hexapod(c.machine)
    return np.stack([hexapod.base[anchors], c.position + hexapod.joints @ c.rotation.T], axis=1)


def sensor_lengths(c: Configuration, /, anchors: ArrayLike | None = None) -> Array:
    """What exact sensors would read."""
    lines = sensor_lines(c, checked_anchors(c.machine, anchors))
    return norm(lines[:, 1] - lines[:, 0])


def fit_lengths(machine: Machine, q: ArrayLike, lengths: ArrayLike, anchors: ArrayLike | None = None) -> SensorFit:
    """Fit the pose to the drives `q` and the sensors' `lengths`. Sensor i ends at base joint `anchors[i]`, from 0."""
    hexapod, size = _hexapod(machine), machine.family.size
    base = np.vstack([hexapod.base, hexapod.base[checked_anchors(machine, anchors)]])
    joints = np.vstack([hexapod.joints, hexapod.joints])
    leg_lengths = hexapod.struts(checked_vector(q, machine.family.drives, "q"))[1]
    measured = np.concatenate([leg_lengths, checked_vector(lengths, SENSORS, "lengths")])
    for index in np.flatnonzero(measured < 0)[:1]:
        name = f"{'Leg' if index < 6 else 'Sensor'} {index % 6 + 1}"
        raise ValueError(f"{name} is {measured[index]:g} long; a length cannot be negative.")

    origin, centroid = base.mean(axis=0), joints.mean(axis=0)
    legs = Legs((base - origin) / size, (joints - centroid) / size, measured / size)
    starts = legs.scattered(48)
    for half in (slice(0, None, 2), slice(1, None, 2)):
        position, rotation = hexapod.frames_on(base[half], joints[half], measured[half])
        starts = Frames((position + rotation @ centroid - origin) / size, rotation).joined(starts)
    found = _best(legs, starts)
    states, drives = hexapod.at_frame(origin + size * found.position - found.rotation @ centroid, found.rotation)
    return SensorFit(states=states, q=drives, residuals=size * legs.linearised(found)[0])


def _best(legs: Legs, starts: Frames) -> Frames:
    """The distinct least-squares fits that are about as good as the best, highest first."""
    frames, errors = legs.descend(starts, 25)
    frames, errors = legs.descend(frames.at(errors <= 2 * _AS_GOOD * errors.min() + 1e-6), 40)
    order = errors.argsort()
    frames = frames.at(order[errors[order] <= _AS_GOOD * errors.min() + CLOSED])
    frames = frames.at(~np.triu(frames.gaps() < 1e-4 + errors.min(), 1).any(axis=0))
    return frames.at(np.argsort(-frames.position[:, 2].round(9), kind="stable"))
