"""Forward and inverse velocity, and the drive forces that hold a load, at one configuration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.analysis.forces import forces_for_wrench
from kinematics.analysis.inverse_dynamics import inverse_dynamics, motion_forces
from kinematics.analysis.jacobians import Jacobians, twist_scales
from kinematics.analysis.singularity.diagnosis import diagnose
from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer, listed, suggestion
from kinematics.basics.units import Kind
from kinematics.machine.arguments import checked_vector
from kinematics.machine.machine import Configuration
from kinematics.model.family import Coordinate
from kinematics.model.limits import scales
from kinematics.solvers.results import SINGULAR

TWIST = (
    *(Coordinate(f"v{a}", f"v{a}", Kind.LENGTH, f"the velocity of the platform's origin along {a}") for a in "xyz"),
    *(Coordinate(f"w{a}", f"ω{a}", Kind.ANGLE, f"the platform's angular velocity about {a}") for a in "xyz"),
)
LOAD = (
    *(Coordinate(f"f{a}", f"F{a}", Kind.LENGTH, f"the force on the platform along {a}") for a in "xyz"),
    *(Coordinate(f"m{a}", f"M{a}", Kind.ANGLE, f"the moment about {a} at the platform's origin") for a in "xyz"),
)
JACOBIANS = {
    "drive_by_twist": "Drive rates by twist",
    "twist_by_drive": "Twist by drive rates",
    "drive_by_pose": "Drive rates by pose rates",
    "pose_by_drive": "Pose rates by drive rates",
    "twist_by_pose": "Twist by pose rates",
}


@dataclass(frozen=True, eq=False)
class Velocity:
    """One motion in three forms, each per second."""

    q_rate: Array
    pose_rate: Array
    twist: Array
    misfit: Array  # (drives,): by how much rates given for redundant drives had to change to agree


@dataclass(frozen=True, eq=False)
class Matrix:
    """A Jacobian in the units that the design is written in, with NaN throughout where it is unbounded."""

    name: str
    title: str
    rows: Sequence[Coordinate]
    columns: Sequence[Coordinate]
    values: Array


def written_jacobians(c: Configuration, held: tuple[int, ...]) -> list[Matrix]:
    family, units, maps = c.machine.family, c.machine.units, Jacobians.at(c, held)
    coordinates = {"drive": family.drives, "pose": family.pose, "twist": TWIST}
    matrices = []
    for name, title in JACOBIANS.items():
        effect, cause = name.split("_by_")
        rows, columns, values = coordinates[effect], coordinates[cause], getattr(maps, name)
        plain = np.abs(values * scales(columns, family.size) / scales(rows, family.size)[:, None])
        values = np.where(plain < 1e-10, 0.0, values) if _bounded(plain) else np.full_like(values, np.nan)
        written = values * units.scales(columns) / units.scales(rows)[:, None]
        matrices.append(Matrix(name, title, rows, columns, written))
    return matrices


def _bounded(gains: Array) -> bool:
    return bool(np.abs(gains).max() < 0.1 / SINGULAR)


def _tidied(values: Array, scale: Array, greatest: float) -> Array:
    """With rounding noise, as against the greatest dimensionless value, made the zero that it stands for."""
    return np.where(np.abs(values / scale) < 1e-10 * greatest, 0.0, values)


def _velocity(maps: Jacobians, step: Array, q_rate: Array, misfit: Array) -> Velocity:
    family = maps.family
    drives = scales(family.drives, family.size)
    greatest = float(np.abs((q_rate - misfit) / drives).max())
    return Velocity(
        _tidied(q_rate, drives, greatest),
        _tidied(maps.pose_by_step @ step, scales(family.pose, family.size), greatest),
        _tidied(maps.twist_by_step @ step, twist_scales(family.size), greatest),
        _tidied(misfit, drives, 1e4 * greatest),
    )


def forward_velocity(c: Configuration, /, q_rate: ArrayLike) -> Velocity:
    """The motion that a rate of every drive gives. Raises `NoAnswer` at a forward singularity."""
    given, maps = checked_vector(q_rate, c.machine.family.drives, "q_rate"), Jacobians.at(c)
    if c.forward_margin < SINGULAR:
        raise NoAnswer(f"{diagnose(c).summary}. The drives' rates do not determine the platform's motion here.")
    agreed = maps.agreed_by_drive @ given
    return _velocity(maps, maps.step_by_drive @ given, agreed, agreed - given)


def inverse_velocity(c: Configuration, /, rates: Mapping[str, float], hold: Sequence[str] | None = None) -> Velocity:
    """The motion with given rates of pose coordinates, or else given entries of the twist (vx … wz).

    What is not named stays still, as far as the machine's freedoms allow. The spare drives in `hold`, by default
    those that `c` holds, stay still too, and the others share the motion by least norm.
    """
    family, maps = c.machine.family, Jacobians.at(c, held_drives(c, hold))
    poses, twists = ([each.name for each in coordinates] for coordinates in (family.pose, TWIST))
    for name in rates:
        if name not in poses + twists:
            raise ValueError(
                f"rates: {name!r} is not a pose coordinate or in the twist. {suggestion(name, poses + twists)}"
            )
    if set(rates) <= set(poses):
        coordinates, by_step = family.pose, maps.pose_by_step
    elif set(rates) <= set(twists):
        chosen = free_twist(c, [twists.index(name) for name in rates], maps.held)
        coordinates, by_step = tuple(TWIST[index] for index in chosen), maps.twist_by_step[chosen]
    else:
        raise ValueError("rates: give either rates of pose coordinates or entries of the twist, and not both.")
    scale = scales(coordinates, family.size)
    wanted = checked_vector([rates.get(each.name, 0.0) for each in coordinates], coordinates, "rates") / scale
    steps, drives = maps.motions(by_step / scale[:, None])
    if not _bounded(drives / scales(family.drives, family.size)[:, None]):
        diagnosis = diagnose(c)
        cause = "The drives that are not held are singular" if diagnosis.kind == "regular" else diagnosis.summary
        raise NoAnswer(f"{cause}. Some motions need infinite drive rates here.")
    return _velocity(maps, steps @ wanted, drives @ wanted, np.zeros(len(c.q)))


def holding_forces(c: Configuration, /, load: ArrayLike, *, weight: bool = False) -> Array:
    """What each drive exerts towards increasing q, in N or N·m, to keep the platform still under a load.

    `load` is a force in N and a moment in N·m at the platform's origin, along the base's axes. `weight` adds the weight
    of the payload and of every link, and the design's own loads. Redundant drives share by least norm. Coulomb friction
    is left out: a drive stays still at any force within that much of this one. Raises `NoAnswer` at a forward
    singularity.
    """
    wrench, rest = checked_vector(load, LOAD, "load"), np.zeros(len(c.q))
    if weight:
        forces = motion_forces(c.machine, c.state, c.q, rest, rest, load=wrench)
    elif c.machine.bodies.has_cables:
        forces = inverse_dynamics(c.machine, c.state, c.q, rest, rest, load=wrench, weight=False).drive_forces
    else:
        forces = forces_for_wrench(c.machine, c.state, c.q, -wrench)
    if not np.isfinite(forces).all():
        raise NoAnswer(f"{diagnose(c).summary}. The forces are unbounded here.")
    bodies = c.machine.bodies
    greatest = np.abs([*forces, *wrench, *(weight * bodies.moving_mass * bodies.gravity)]).max()
    return _tidied(forces, np.ones(len(forces)), float(greatest) / 100)


def held_drives(c: Configuration, hold: Sequence[str] | None) -> tuple[int, ...]:
    if hold is None:
        return c.held
    held, _ = c.machine.holding(dict.fromkeys(hold, 0.0))
    return tuple(index for index in held if c.machine.family.drives[index].name in hold)


def free_twist(c: Configuration, given: Sequence[int] = (), held: tuple[int, ...] | None = None) -> list[int]:
    """Entries of the twist, one for each freedom, that settle the rest: those given, then the most independent."""
    family, maps = c.machine.family, Jacobians.at(c, held)
    if maps.freedoms == 6:
        return list(range(6))
    twists = maps.twist_by_step @ maps.allowed_steps / twist_scales(family.size)[:, None]
    rows, chosen = np.linalg.svd(twists)[0][:, : maps.freedoms], []
    for place in range(max(maps.freedoms, len(given))):
        strengths = np.linalg.norm(rows, axis=1)
        chosen.append(index := given[place] if place < len(given) else int(strengths.round(6).argmax()))
        if strengths[index] < 1e-6:
            free = listed(TWIST[each].name for each in free_twist(c, held=held))
            raise NoAnswer(f"The platform cannot choose {TWIST[index].name} freely here. Give {free}; the rest follow.")
        rows = rows - np.outer(rows @ rows[index], rows[index]) / strengths[index] ** 2
    return sorted(chosen)
