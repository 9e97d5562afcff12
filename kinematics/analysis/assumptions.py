"""What a force leaves out, in the words that go with it wherever it is shown.

A caveat is a short phrase for the line or heading of a figure. It is empty where nothing is left out.
"""

import numpy as np

from kinematics.analysis.forces import force_unit
from kinematics.basics.arrays import norm
from kinematics.basics.digits import entry
from kinematics.basics.errors import listed
from kinematics.machine.machine import Machine
from kinematics.model.links import links, uniform_groups
from kinematics.model.structure import BASE, SLIDING, Structure, is_type
from kinematics.model.topology import COINCIDENT

_MASSLESS_LEGS = "massless legs"
_MOST_NAMED = 3  # links in a caveat, which has to fit a heading


def massless_links(machine: Machine) -> list[str]:
    """The moving links that have no mass, by one name for those of every leg. A payload serves as the output's."""
    structure, payload = machine.bodies.structure, machine.spec.platform_mass
    counted = {BASE, *(each.link.name for each in machine.bodies.masses)}
    counted |= {structure.output} if payload and payload.mass else set()
    left = {name for name, link in links(structure).items() if link.rod is not None or not _is_point(structure, name)}
    left -= counted
    groups = {name: {link.name for leg in legs for link in leg} for name, legs in uniform_groups(structure).items()}
    names = []
    for name in sorted(groups, key=lambda name: -len(groups[name])):
        if groups[name] <= left:
            names.append(name)
            left -= groups[name]
    return names


def _is_point(structure: Structure, body: str) -> bool:
    """Such as the cross of a universal joint, whose mass nobody misses. A slider is more than that."""
    points = structure.points(body)
    slides = any(is_type(each, *SLIDING) for each in structure.bodies[body])
    return not slides and bool(norm(points - points[0]).max() <= COINCIDENT * structure.size)


def _mass_caveat(machine: Machine) -> str:
    bodies = machine.bodies
    if not bodies.masses:
        return _MASSLESS_LEGS
    names = massless_links(machine)
    if names and [each.link.name for each in bodies.masses] == [bodies.structure.output]:
        return _MASSLESS_LEGS
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], "others"]
    return f"massless {listed(names)}" if names else ""


def _has_friction(machine: Machine) -> bool:
    motors = machine.bodies.motors
    return bool(motors.viscous.any() or motors.coulomb.any())


def force_caveat(machine: Machine) -> str:
    """For the forces of a motion. Beside massless legs, the lack of friction goes without saying."""
    masses = _mass_caveat(machine)
    friction = "" if _has_friction(machine) or masses == _MASSLESS_LEGS else "no friction"
    return ", ".join(filter(None, (masses, friction)))


def holding_caveat(machine: Machine, *, weight: bool = True) -> str:
    """For the forces that hold a load on the platform, with or without the machine's own weight and loads."""
    bodies = machine.bodies
    masses = _mass_caveat(machine) if weight or not (bodies.masses or bodies.applied_loads) else "weights left out"
    return ", ".join(filter(None, (masses, "friction left out" if bodies.motors.coulomb.any() else "")))


def holding_friction(machine: Machine) -> str:
    """A sentence on what Coulomb friction does to a holding force, if the design has any."""
    drives, coulomb = machine.family.drives, machine.bodies.motors.coulomb
    if not coulomb.any():
        return ""
    units = np.array([force_unit(drive) for drive in drives])
    amounts = []
    for unit in dict.fromkeys(units[coulomb > 0]):
        least, most = (entry(extreme(coulomb[units == unit])) for extreme in (min, max))
        amounts.append(f"{most} {unit}" if least == most else f"{least} to {most} {unit}")
    return f"Coulomb friction is {listed(amounts)}. A drive stays still within that of its force, and moves beyond it."


def with_caveat(text: str, caveat: str) -> str:
    """A line with its caveat, or a table with the caveat beside its headings."""
    if not caveat:
        return text
    headings, _, rows = text.partition("\n")
    return f"{headings}  (all: {caveat})\n{rows}" if rows else f"{text} ({caveat})"


def titled(title: str, unit: str, caveat: str) -> str:
    """For an axis or a column, such as "Peak force (N; massless legs)"."""
    within = "; ".join(filter(None, (unit, caveat)))
    return f"{title} ({within})" if within else title


def what_has_mass(machine: Machine) -> str:
    """A sentence or two on what the forces of a motion count."""
    bodies, payload = machine.bodies, machine.spec.platform_mass
    rotors, friction = bool(bodies.motors.inertia.any()), _has_friction(machine)
    if not (bodies.masses or bodies.applied_loads or rotors or friction):
        if payload is None:
            return "The design has no payload ([platform_mass]) and no [mass], so the forces are zero."
        return "Forces are for the payload alone; the legs have no mass, and there is no friction."
    massless = massless_links(machine) if bodies.masses else []
    of_links = "the other links' masses" if massless else "every link's mass"
    parts = {of_links: bool(bodies.masses), "the motors' inertia": rotors, "the drives' friction": friction}
    included = [*["the payload"] * bool(payload), *["every load"] * bool(bodies.applied_loads)]
    included = [*(part for part, counts in parts.items() if counts), *included]
    left_out = [*[f"the mass of {listed(massless)}"] * bool(massless), *(part for part in parts if not parts[part])]
    if massless:
        return f"Forces leave out {listed(left_out)}. They include {listed(included)}."
    return f"Forces include {listed(included)}." + f" They leave out {listed(left_out)}." * bool(left_out)


def simulation_note(machine: Machine) -> str:
    """A sentence or two on what a simulation counts."""
    bodies = machine.bodies
    if bodies.masses or bodies.applied_loads or bodies.motors.inertia.any() or _has_friction(machine):
        return what_has_mass(machine)
    return "Legs are massless and joints frictionless."
