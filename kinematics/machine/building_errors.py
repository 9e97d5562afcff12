"""The errors with which a machine can be built."""

from kinematics.machine.machine import Machine
from kinematics.model.building_errors.as_built import AsBuilt
from kinematics.model.building_errors.effects import BuildingErrors
from kinematics.model.building_errors.sources import ErrorSource, error_sources, play_sources
from kinematics.model.multibody.model import Multibody

_YIELDING = 1e5  # a drive on this many times the others' scale leaves them the inverse square of it to take up


def sources_of(machine: Machine) -> list[ErrorSource]:
    bodies, home = machine.bodies, machine.home
    return error_sources(bodies.structure, bodies.displacements(home.state, home.q))


def play_of(machine: Machine) -> list[ErrorSource]:
    bodies, home = machine.bodies, machine.home
    return play_sources(bodies.structure, bodies.displacements(home.state, home.q))


def as_built(machine: Machine, sources: list[ErrorSource] | None = None, *, sharing: bool = True) -> AsBuilt:
    """For errors in those sources, or by default in all of `sources_of`.

    Without `sharing`, the redundant drives take up all that the drives disagree by, as they do in `forward`.
    """
    model, family = machine.bodies.multibody, machine.family
    if len(model.row_scales) > len(model.screws):  # how an over-constrained machine gives goes by its size
        drives = [drive.name for drive in family.drives]
        model = Multibody(model.structure, drives, model.redundant, size_at_home(machine), model.metres)
        if not sharing:
            model.row_scales[model.drive_rows[list(family.redundant)]] *= _YIELDING
    return AsBuilt(BuildingErrors(model, sources_of(machine) if sources is None else sources))


def size_at_home(machine: Machine) -> float:
    """Unlike a family's own size, it is the same however the design was typed."""
    bodies, home = machine.bodies, machine.home
    return bodies.structure.placed(bodies.displacements(home.state, home.q), {}).size
