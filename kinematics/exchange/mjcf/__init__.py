"""A machine as an MJCF model for MuJoCo. Writing one needs no MuJoCo.

| Module | Holds |
|---|---|
| `home` | the structure drawn at home, with its ranges as changes from there |
| `tree` | its tree of bodies, and the constraints that close the loops |
| `inertials` | the links' masses, made fit for MuJoCo |
| `tuning` | the servos' gains, the force limits that can be kept, and the time step |
| `geoms`, `model` | the elements of the file |
| `markup` | numbers, names and comments |
"""

from collections.abc import Iterator, Sequence

import numpy as np

from kinematics.analysis.result import Progress
from kinematics.basics.errors import listed, listed_briefly
from kinematics.basics.units import figure
from kinematics.exchange.mjcf.markup import document
from kinematics.exchange.mjcf.model import Model
from kinematics.exchange.mjcf.tuning import LAG
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.machine import Machine
from kinematics.model.limits import angular
from kinematics.model.structure import UNLIMITED, Range
from kinematics.solvers.results import SINGULAR

_NOTICEABLE = 1e-3  # in sizes or radians


def write(work: Snapshot, stem: str, progress: Progress) -> tuple[bytes, Sequence[str]]:
    machine = work.configuration.machine
    model = Model(machine)
    notes = [*_general_notes(machine, model), *_mass_notes(machine, model), *_limit_notes(machine, model)]
    heading = (
        f"{machine.name}, written by Strutwork. Units are SI, and angles are in radians. The site named platform is "
        "the output frame. Every joint reads 0 at home, and each control is its drive's change from there. "
        f"The drives' readings at home are {_home_readings(machine)}."
    )
    return document(model.root, heading, notes), notes


def _home_readings(machine: Machine) -> str:
    drives = machine.family.drives
    readings = zip(drives, machine.home.q, angular(drives), strict=True)
    return listed(
        f"{drive.name} = {q:z.9g} rad" if turns else f"{drive.name} = {q * machine.units.metres:z.9g} m"
        for drive, q, turns in readings
    )


def _general_notes(machine: Machine, model: Model) -> Iterator[str]:
    yield "The model starts at home. It needs MuJoCo 3.13 or later, for the discrete integrator."
    yield (
        "The drives are ideal servos, made stiff enough to hide the weight. Each follows its control through lags of "
        f"{LAG:g} s (timeconst) and {model.tuning.damping_time:g} s (kv / kp). "
        "With such gains, actuator_force is the true force only at rest."
    )
    yield "The links are rigid. They touch what you add to the model, but not each other, the floor or the obstacles."
    if machine.home.forward_margin < SINGULAR:
        yield "Home is singular, so the drives may not hold the platform there."
    elif model.tree.closures and model.tuning.give > _NOTICEABLE:
        yield "The loops may give by over 0.1% under this load. A shorter timestep and solref make them harder."
    if machine.bodies.has_cables:
        yield "Each cable is a telescopic rod that only pulls, with no preload. It goes slack where it would push."
    if machine.bodies.applied_loads:
        yield "The design's loads are left out. Apply them through xfrc_applied."


def _mass_notes(machine: Machine, model: Model) -> Iterator[str]:
    masses = model.masses
    if masses.massless:
        yield f"Links with no mass are given {figure(masses.added, 1)} kg each: {listed_briefly(masses.massless)}."
    if masses.thickened:
        thickened = listed_briefly(masses.thickened)
        yield f"MuJoCo takes no point, line or impossible solid, so inertia is added to {thickened}."
    if twins := [body.name for body in model.tree.bodies if body is not model.tree.of_link[body.link]]:
        yield f"A twin carries a joint of its link, is welded to it and shares its mass: {listed_briefly(twins)}."


def _limit_notes(machine: Machine, model: Model) -> Iterator[str]:
    limits, tuned, drives = machine.limits, model.tuning, machine.family.drives
    if model.unkept:
        yield f"The limits of {listed_briefly(model.unkept)} are left out, because home is beyond them."
    dropped = np.isfinite(limits.force) & np.isinf(tuned.force)
    weak, units = limits.force < tuned.needed, np.where(angular(drives), "N·m", "N")
    for index in np.flatnonzero(weak):
        given, needed = (f"{figure(each[index], 3)} {units[index]}" for each in (limits.force, tuned.needed))
        name = drives[index].name
        yield f"The force limit of {name}, {given}, is left out: it takes about {needed} to hold and move the load."
    if chattering := [drives[index].name for index in np.flatnonzero(dropped & ~weak)]:
        named = listed_briefly(chattering)
        yield f"The force limits of {named} are left out: such stiff servos would chatter against them."
    held = _held_by_joints(machine)
    others = [name for name in _limited(machine) if name not in held]
    rates = limits.rate, limits.acceleration, limits.pose_rate, limits.pose_acceleration
    others += ["speed and acceleration"] * any(np.isfinite(each).any() for each in rates)
    if others:
        yield f"The limits on {listed_briefly(others)} are left out, since they are not the ranges of joints."


def _limited(machine: Machine) -> list[str]:
    limits = machine.limits
    bounded = np.isfinite(limits.lower) | np.isfinite(limits.upper)
    return [limits.coordinates[index].name for index in np.flatnonzero(bounded)]


def _held_by_joints(machine: Machine) -> set[str]:
    """The names of the limits that the structure's joints and rods ask for."""
    asked = {drive.name for drive in machine.family.drives}

    def range_of(name: str) -> Range:
        asked.add(name)
        return UNLIMITED

    machine.family.structure(range_of).limited(range_of)
    return asked
