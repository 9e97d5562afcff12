"""A design's `[mass]` as a form lists it: a row for each link or group of links, with what holds for it."""

import math
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, norm
from kinematics.machine.machine import Machine
from kinematics.machine.mass_edits import written_drawing
from kinematics.model.link_geometry import telescopic_half
from kinematics.model.links import links, uniform_groups
from kinematics.model.masses import Legs, group_masses, legs_by_table
from kinematics.model.redrawn_masses import link_table
from kinematics.model.sections import BodyMass
from kinematics.model.structure import BASE, Structure


class MassEntry(NamedTuple):
    name: str
    legs: Legs
    table: BodyMass | None  # its own, or else what it takes from that of a group
    is_own: bool

    @property
    def link_names(self) -> set[str]:
        return _link_names(self.legs)


class MassProperties(NamedTuple):
    """Of an entry's first leg, with the defaults filled in. Lengths are in the design's unit."""

    centre: Array
    inertia: Array
    length: float | None  # of a barrel or a piston


def _link_names(legs: Legs) -> set[str]:
    return {link.name for leg in legs for link in leg}


def mass_entries(machine: Machine, *, each_leg: bool) -> list[MassEntry]:
    """The fewest names that cover the moving links, or those of each leg's, and any others that the design uses."""
    structure, tables = written_drawing(machine), machine.spec.mass
    given = legs_by_table(structure, tables)
    listed, covered = dict(given), {BASE}
    for name, legs in sorted(uniform_groups(structure).items(), key=lambda item: -len(_link_names(item[1]))):
        if not (each_leg and len(legs) > 1) and not _link_names(legs) & covered:
            covered |= _link_names(legs)
            listed |= {} if legs in given.values() else {name: legs}
    entries = [
        MassEntry(name, legs, tables[name] if name in given else _inherited(machine, structure, legs), name in given)
        for name, legs in listed.items()
    ]
    place: dict[str, float] = {name: index for index, name in enumerate(links(structure))}
    place[structure.output] = math.inf
    return sorted(entries, key=lambda entry: (place[entry.legs[0][0].name], -len(entry.link_names)))


def _inherited(machine: Machine, structure: Structure, legs: Legs) -> BodyMass | None:
    """From the narrowest of the design's groups that holds these links."""
    metres = machine.units.metres
    for name, group in reversed(legs_by_table(structure, machine.spec.mass).items()):
        if _link_names(legs) <= _link_names(group):
            table = machine.spec.mass[name]
            own = [each for each in group_masses(structure, group, table, metres) if each.link in legs[0]]
            return link_table(table, own, table.given, metres, structure.size)
    return None


def mass_properties(machine: Machine, entry: MassEntry) -> MassProperties:
    structure, metres, table = written_drawing(machine), machine.units.metres, entry.table or BodyMass(mass=0)
    masses = group_masses(structure, entry.legs[:1], table, metres)
    whole = link_table(table, masses, ("centre", "inertia"), metres, structure.size)
    half = telescopic_half(structure, entry.legs[0][0])
    length = None if half is None else table.length or float(norm(half[1] - half[0]))
    return MassProperties(np.array(table.centre or whole.centre), np.array(table.inertia or whole.inertia), length)
