"""The errors with which a machine can be built."""

from kinematics.machine.machine import Machine
from kinematics.model.building_errors.as_built import AsBuilt
from kinematics.model.building_errors.effects import BuildingErrors
from kinematics.model.building_errors.sources import ErrorSource, error_sources, play_sources


def sources_of(machine: Machine) -> list[ErrorSource]:
    bodies, home = machine.bodies, machine.home
    return error_sources(bodies.structure, bodies.displacements(home.state, home.q))


def play_of(machine: Machine) -> list[ErrorSource]:
    bodies, home = machine.bodies, machine.home
    return play_sources(bodies.structure, bodies.displacements(home.state, home.q))


def as_built(machine: Machine, sources: list[ErrorSource] | None = None) -> AsBuilt:
    """For errors in those sources, or by default in all of `sources_of`."""
    return AsBuilt(BuildingErrors(machine.bodies.multibody, sources_of(machine) if sources is None else sources))
