"""Each moving link's mass, made fit for MuJoCo, which cannot move a body that has no mass or no inertia."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.machine.bodies import Bodies
from kinematics.model.link_geometry import bar_points, spokes_inertia
from kinematics.model.links import links
from kinematics.model.multibody.inertia import LinkMass
from kinematics.model.structure import BASE

_ADDED = 0.005  # of the moving mass, shared among the links that have none: too little to change the forces much
_NOMINAL = 1.0  # kg, shared among the links of a machine that has no mass at all
_LEAST_GYRATION = 0.01  # in sizes: the radius of gyration of a point mass, or of a slender bar about its own line
_LEAST_INERTIA = 1e-13  # kg·m². MuJoCo refuses less than 1e-15, and twins share it
_LEAST_MASS = 1e-13  # kg, likewise
_ROUNDING = 1e-6  # of the greatest principal inertia


class Inertials(NamedTuple):
    of_link: dict[str, LinkMass]  # as drawn, with the payload
    massless: list[str]  # the links that were given a mass
    added: float  # to each of those
    thickened: list[str]  # those of the others whose inertia was raised


def inertials(bodies: Bodies) -> Inertials:
    model = bodies.multibody
    moving = {name: link for name, link in links(bodies.structure).items() if name != BASE}
    given = {name: [each for each in bodies.inertias.masses if each.link.name == name] for name in moving}
    massless = [name for name, own in given.items() if sum(each.mass for each in own) < _LEAST_MASS]
    share = (_ADDED * bodies.moving_mass or _NOMINAL) / max(len(massless), 1)
    added = max(float(f"{share:.1g}"), _LEAST_MASS)
    for name in massless:
        points = model.metres * bar_points(bodies.structure, moving[name])
        given[name].append(LinkMass(moving[name], added, points.mean(axis=0), added * spokes_inertia(points)))
    found = Inertials({}, massless, added, [])
    for name, own in given.items():
        whole = _combined(own)
        least = max(whole.mass * (_LEAST_GYRATION * model.size) ** 2, _LEAST_INERTIA)
        possible = _made_possible(whole.inertia, least)
        found.of_link[name] = whole._replace(inertia=possible)
        if name not in massless and np.trace(possible - whole.inertia) > 2 * _ROUNDING * np.trace(possible):
            found.thickened.append(name)
    return found


def _combined(masses: Sequence[LinkMass]) -> LinkMass:
    """Those of one link, by the parallel-axis theorem."""
    centre = np.average([each.centre for each in masses], axis=0, weights=[each.mass for each in masses])
    inertia = np.zeros((3, 3))
    for each in masses:
        arm = each.centre - centre
        inertia += each.inertia + each.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    return LinkMass(masses[0].link, sum(each.mass for each in masses), centre, inertia)


def _made_possible(inertia: Array, least: float) -> Array:
    """A solid's principal values are positive, and none exceeds the other two, even once they are rounded."""
    (small, middle, large), axes = np.linalg.eigh(inertia)
    if small <= max(_ROUNDING * large, _LEAST_INERTIA):
        small, middle, large = np.maximum([small, middle, large], least)
    lacking = max((1 + _ROUNDING) * large - small - middle, 0.0) / 2
    possible: Array = axes * [small + lacking, middle + lacking, large] @ axes.T
    return possible
