"""What a force or an error budget leaves out, in the words that go with it wherever it is shown.

A caveat is a short phrase for the line or heading of a figure. It is empty where nothing is left out.
"""

from kinematics.analysis.dimensions import dimensions
from kinematics.machine.machine import Machine

SIMULATION_NOTE = "Legs are massless and joints frictionless."


def _links_have_mass(machine: Machine) -> bool:
    return machine.spec.family == "linkage"


def is_simulated(machine: Machine) -> bool:
    """A linkage on one drive is not: its links' masses, which a simulation leaves out, are all that it has."""
    return len(machine.family.pose) > 1 or not _links_have_mass(machine)


def force_caveat(machine: Machine) -> str:
    """For the forces of a motion."""
    return "" if _links_have_mass(machine) else "massless legs"


def holding_caveat(machine: Machine) -> str:
    """For the forces that hold a load on the platform, or simulate it. They count no other body, even one with mass."""
    return force_caveat(machine) or "links left out"


def budget_caveat(machine: Machine) -> str:
    """For an error budget. A dimension that is a single number, such as a radius, moves several joints as one."""
    shared = any(not dimension.place for dimension in dimensions(machine).values())
    return "single joints' errors left out" if shared or machine.family.drawn else ""


def with_caveat(text: str, caveat: str) -> str:
    """A line with its caveat, or a table with the caveat beside its headings."""
    if not caveat:
        return text
    headings, _, rows = text.partition("\n")
    return f"{headings}  (all: {caveat})\n{rows}" if rows else f"{text} ({caveat})"


def what_has_mass(machine: Machine) -> str:
    """A sentence on the forces along a path."""
    if _links_have_mass(machine):
        return "Forces include every link's mass and every load."
    if machine.spec.platform_mass is None:
        return "The design has no payload ([platform_mass]), so the forces are zero."
    return "Forces are for the payload alone; the legs have no mass."
