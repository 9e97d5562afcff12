"""Each moving link's mass at home, made fit for MuJoCo, which cannot move a body that has no mass or no inertia."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.machine.machine import Machine
from kinematics.model.bars import bar_points, spokes_inertia
from kinematics.model.links import links
from kinematics.model.multibody.inertia import LinkMass
from kinematics.model.structure import BASE, Frame

_ADDED = 0.005  # of the moving mass, shared among the links that have none: too little to change the forces much
_NOMINAL = 1.0  # kg, shared among the links of a machine that has no mass at all
_LEAST_GYRATION = 0.01  # in sizes: the radius of gyration of a point mass, or of a slender bar about its own line
_LEAST_INERTIA = 1e-13  # kg·m². MuJoCo refuses less than 1e-15, and twins share it


class Inertial(NamedTuple):
    """In SI units, along the base's axes. The inertia is about the centre."""

    mass: float
    centre: Points
    inertia: Array


class Inertials(NamedTuple):
    of_link: dict[str, Inertial]
    massless: list[str]  # the links that were given a mass
    added: float  # to each of those
    thickened: list[str]  # those of the others whose inertia was raised


def inertials(machine: Machine, frames: Mapping[str, Frame]) -> Inertials:
    """`frames` are the links' displacements from the drawing."""
    bodies, metres = machine.bodies, machine.units.metres
    moving = {name: link for name, link in links(bodies.structure).items() if name != BASE}
    given = {name: [each for each in bodies.inertias.masses if each.link.name == name] for name in moving}
    massless = [name for name, own in given.items() if not any(each.mass for each in own)]
    added = float(f"{(_ADDED * bodies.moving_mass or _NOMINAL) / max(len(massless), 1):.1g}")
    for name in massless:
        points = metres * bar_points(bodies.structure, moving[name])
        given[name].append(LinkMass(moving[name], added, points.mean(axis=0), added * spokes_inertia(points)))
    found = Inertials({}, massless, added, [])
    for name, own in given.items():
        mass, centre, inertia = _combined(own)
        least = max(mass * (_LEAST_GYRATION * bodies.multibody.size) ** 2, _LEAST_INERTIA)
        if (possible := _made_possible(inertia, least)) is not inertia and name not in massless:
            found.thickened.append(name)
        position, rotation = frames[name]
        found.of_link[name] = Inertial(mass, metres * position + rotation @ centre, rotation @ possible @ rotation.T)
    return found


def _combined(masses: Sequence[LinkMass]) -> Inertial:
    """By the parallel-axis theorem."""
    total = sum(each.mass for each in masses)
    centre = np.average([each.centre for each in masses], axis=0, weights=[each.mass for each in masses])
    inertia = np.zeros((3, 3))
    for each in masses:
        arm = each.centre - centre
        inertia += each.inertia + each.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    return Inertial(total, centre, inertia)


def _made_possible(inertia: Array, least: float) -> Array:
    """The same array if a solid can have it. Otherwise the two lesser principal values are raised until one can."""
    (small, middle, large), axes = np.linalg.eigh(inertia)
    spare = 1e-6 * large  # so that a flat plate's still add up once they are rounded
    if small >= _LEAST_INERTIA and small > spare and small + middle >= large + spare:
        return inertia
    if small <= max(spare, _LEAST_INERTIA):
        small, middle, large = np.maximum([small, middle, large], least)
    lacking = max(large + spare - small - middle, 0.0) / 2
    possible: Array = axes * [small + lacking, middle + lacking, large] @ axes.T
    return possible
