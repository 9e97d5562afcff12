"""From a design's `[mass]` to the mass, centre and inertia of each link, and from its `[[load]]`s to the bodies'."""

from collections.abc import Mapping, Sequence

import numpy as np

from kinematics.basics.arrays import Array, Points, unit
from kinematics.basics.errors import Fault
from kinematics.model.link_geometry import bar_points, leg_map, spokes_inertia, telescopic_half
from kinematics.model.links import Link, link_groups, named_links
from kinematics.model.multibody.applied import AppliedLoad
from kinematics.model.multibody.inertia import LinkMass, transverse_inertia
from kinematics.model.sections import BodyLoad, BodyMass, PlatformMass
from kinematics.model.structure import BASE, Structure
from kinematics.model.topology import is_planar

_ROUNDED = 0.02  # a flat plate's moments, typed to two or three digits, may break the triangle inequality by this share

Legs = list[list[Link]]


def legs_by_table(structure: Structure, tables: Mapping[str, object]) -> dict[str, Legs]:
    """The links that each name stands for. The names for many come first, since those for fewer override them."""
    groups = link_groups(structure)
    named = {name: named_links(groups, name, f"mass.{name}") for name in tables}
    return dict(sorted(named.items(), key=lambda item: -sum(map(len, item[1]))))


def link_masses(structure: Structure, tables: Mapping[str, BodyMass], metres: float) -> list[LinkMass]:
    """Of the moving links that have any, in a drawn structure."""
    masses = dict[str, LinkMass]()
    for name, legs in legs_by_table(structure, tables).items():
        _check(structure, legs, tables[name], f"mass.{name}")
        masses |= {each.link.name: each for each in group_masses(structure, legs, tables[name], metres)}
    return [each for each in masses.values() if each.link.name != BASE and (each.mass or each.inertia.any())]


def payload_mass(structure: Structure, payload: PlatformMass, metres: float) -> LinkMass:
    """A payload is given in the output's own frame."""
    centre, rotation = structure.frame.at(np.array(payload.centre)), structure.frame.rotation
    return LinkMass(Link(structure.output), payload.mass, metres * centre, rotation @ payload.inertia @ rotation.T)


def applied_loads(structure: Structure, tables: Sequence[BodyLoad], metres: float) -> list[AppliedLoad]:
    """Those that load a moving body."""
    loads = []
    for number, table in enumerate(tables, 1):
        body = loaded_body(structure, table, number)
        if body != BASE and any(table.force + table.torque):
            point = metres * np.array(table.at or (0.0, 0.0, 0.0))
            loads.append(AppliedLoad(body, point, np.array(table.force), np.array(table.torque)))
    return loads


def loaded_body(structure: Structure, load: BodyLoad, number: int) -> str:
    bodies = {name: [[Link(name)]] for name in structure.bodies}
    return named_links(bodies, load.link, f"load.link (entry {number})", "body")[0][0].name


def _check(structure: Structure, legs: Legs, table: BodyMass, key: str) -> None:
    if table.length is not None and any(telescopic_half(structure, link) is None for leg in legs for link in leg):
        raise Fault(f"{key}.length", "is only for a barrel or a piston. Any other link runs between its joints.")
    if table.inertia is not None and not is_planar(structure):  # in a plane, only the value about z counts
        least, middle, most = np.linalg.eigvalsh(table.inertia)
        if most > (least + middle) * (1 + _ROUNDED):
            values = f"{least:g}, {middle:g} and {most:g}"
            raise Fault(
                f"{key}.inertia", f"is impossible: of its principal values {values}, one exceeds the other two."
            )


def group_masses(structure: Structure, legs: Legs, table: BodyMass, metres: float) -> list[LinkMass]:
    """The links of one leg share the mass. A centre and an inertia are the first leg's, and are carried to the rest."""
    masses = []
    for leg in legs:
        for place, link in enumerate(leg):
            points = bar_points(structure, link, table.length)
            centre, inertia = points.mean(axis=0), table.mass * spokes_inertia(metres * points)
            if table.given:
                like = legs[0][min(place, len(legs[0]) - 1)]
                carry = leg_map(structure, like, link)
                if table.centre is not None:
                    centre = carry.at(table.centre + _offset_in_pair(structure, legs[0], like))
                if table.inertia is not None:
                    inertia = carry.rotation @ table.inertia @ carry.rotation.T
            if link.rod is not None:
                centre, inertia = _along_rod(points, centre, inertia)
            masses.append(LinkMass(link, table.mass / len(leg), metres * centre, inertia / len(leg)))
    return masses


def _offset_in_pair(structure: Structure, leg: list[Link], link: Link) -> Points:
    """From the middle of a leg's rods to one of them. The halves of a telescopic rod have none."""
    if link.rod is None:
        return np.zeros(3)
    middles = [np.mean(structure.rods[each.rod].ends, axis=0) for each in leg if each.rod is not None]
    offset: Points = np.mean(structure.rods[link.rod].ends, axis=0) - np.mean(middles, axis=0)
    return offset


def _along_rod(ends: Points, centre: Points, inertia: Array) -> tuple[Points, Array]:
    """A rod's spin is no freedom. So its centre counts as on its line, and only its mean inertia across that counts."""
    axis = unit(ends[1] - ends[0])
    across = transverse_inertia(inertia, axis)
    return ends[0] + (centre - ends[0]) @ axis * axis, across * (np.eye(3) - np.outer(axis, axis))
