"""Keeping a design's masses and loads on their links when the drawing changes, and writing them down."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kinematics.basics.units import without_point
from kinematics.machine.machine import Machine
from kinematics.model.family import Changes
from kinematics.model.motors import MotorTable
from kinematics.model.redrawn_masses import Redrawing, has_same_links
from kinematics.model.schema import Table
from kinematics.model.sections import BodyLoad, BodyMass
from kinematics.model.structure import Frame, Structure


def as_written(table: Table) -> dict[str, Any]:
    """A mass or a load as a design holds it. An inertia along the axes is three numbers."""
    values = table.model_dump(exclude_defaults=True)
    if "inertia" in values and not np.triu(values["inertia"], 1).any():
        values["inertia"] = np.diag(values["inertia"]).tolist()
    return {key: _listed(value) for key, value in values.items()}


def _listed(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_listed(each) for each in value]
    return without_point(value) if isinstance(value, float) else value


def written_drawing(machine: Machine) -> Structure:
    """The drawing in which its design gives centres and points of action."""
    return machine.family.written_drawing or machine.bodies.structure


def masses_carried(old: Machine, new: Machine, *, rigid: bool) -> Changes:
    """What keeps the masses and loads of an edited machine where they were on their links, unless the edit set them.

    It is `rigid` if no dimension has changed. A family with tables of its own carries them in `entailed`.
    """
    spec = old.spec
    changes: Changes = {}
    masses = {name: each for name, each in spec.mass.items() if isinstance(each, BodyMass)}
    loads = [each for each in spec.load if isinstance(each, BodyLoad)]
    if not (masses or loads) or not has_same_links(before := written_drawing(old), after := written_drawing(new)):
        return changes
    redrawing = Redrawing(before, after, old.units.metres, _moves_of_home(old, new))
    if new.spec.mass == masses:
        restated = redrawing.masses(masses, rigid=rigid)
        changes |= {("mass", name): None for name in masses.keys() - restated.keys()}
        changes |= {("mass", name): as_written(each) for name, each in restated.items() if each != masses.get(name)}
    if list(new.spec.load) == loads:
        moved = enumerate(redrawing.loads(loads))
        changes |= {("load", index, "at"): _listed(each.at) for index, each in moved if each != loads[index]}
    return changes


def _moves_of_home(old: Machine, new: Machine) -> Mapping[str, Frame] | None:
    """For a family that is drawn at home, how each body has moved with that."""
    if old.family.structure_is_drawn:
        return None
    before, after = (each.family.body_frames(each.home.state, each.home.q) for each in (old, new))
    return {body: after[body].then(frame.inverse) for body, frame in before.items()}


def mass_tables_at_home(machine: Machine, drawing: Structure) -> dict[str, Any]:
    """Its `mass` and `load`, if it has any, for a general design that is that drawing of it at home."""
    family, spec, bodies = machine.family, machine.spec, machine.bodies
    if not (spec.mass or spec.load):
        return {}
    moves = bodies.displacements(machine.home.state, machine.home.q)
    redrawing = Redrawing(bodies.structure, drawing, machine.units.metres, moves)
    masses, loads = redrawing.masses(family.mass_tables(spec), rigid=True), redrawing.loads(family.load_tables(spec))
    tables = {"mass": {name: as_written(each) for name, each in masses.items()}, "load": [*map(as_written, loads)]}
    return {key: table for key, table in tables.items() if table}


def refitted_motors(table: Mapping[str, Any], old: Sequence[object], new: Sequence[object]) -> Changes:
    """For `[motors]` with other drives. In a list each keeps its entry, and a new one has the default."""
    changes: Changes = {}
    for key, values in table.items():
        field = MotorTable.model_fields.get(key.lower())
        if field and old != new and isinstance(values, list) and len(values) == len(old):
            kept = (values[old.index(drive)] if drive in old else _listed(field.default[0]) for drive in new)
            changes["motors", key] = list(kept) or None
    return changes
