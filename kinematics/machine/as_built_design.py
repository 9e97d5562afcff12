"""A machine as it was built, written as a design. It keeps its family wherever that has a place for the errors."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.basics.rotations import from_angles, to_angles
from kinematics.basics.units import Kind, Units
from kinematics.families.general.writing import geometry_table
from kinematics.machine.building.placing import written_out
from kinematics.machine.building.sketch import read_sketch
from kinematics.machine.conversion import Conversion, convert
from kinematics.machine.design import Design
from kinematics.machine.editing import home_at
from kinematics.machine.machine import Machine
from kinematics.machine.mass_edits import as_written, masses_carried
from kinematics.model.family import Changes
from kinematics.model.redrawn_masses import written
from kinematics.model.sections import POSE_TABLES
from kinematics.model.structure import Frame, Joint, Structure


@runtime_checkable
class HoldsZeros(Protocol):
    """A family whose design has a place for its drives' zeros."""

    def with_zeros(self, zeros: Array, units: Units) -> Changes:
        """The edit that puts each drive so far beyond its reading."""


@runtime_checkable
class HoldsAnyJoints(Protocol):
    """A family whose design has a place for every error of its structure."""

    def redrawn_as(self, structure: Structure) -> Changes:
        """The edit that gives it the joints, rods and zeros of another drawing."""


def with_changes(machine: Machine, changes: Changes) -> Machine:
    """Edited, with its masses and loads still in their places on the links."""
    return _with_masses_of(machine, machine.edited(changes))


def with_zeros(machine: Machine, zeros: Array) -> Machine | None:
    """With each drive so far beyond its reading, if its family has a place for that."""
    if not zeros.any():
        return machine
    if isinstance(machine.family, HoldsZeros):
        return with_changes(machine, machine.family.with_zeros(zeros, machine.units))
    if not machine.design.is_of("general"):
        return None
    design = machine.design.edited(written_out(read_sketch(machine.design)))
    changes: Changes = {}
    for drive, zero in zip(machine.family.drives, zeros.tolist(), strict=True):
        part = machine.bodies.structure.connections[drive.name]
        key = ("geometry", "joints" if isinstance(part, Joint) else "rods", drive.name, "value")
        scale, value = machine.units.scale(drive.kind), design.get(key)
        if zero and isinstance(value, str):
            changes[key] = f"{value} {'-' if zero > 0 else '+'} {abs(zero) / scale:.12g}"
        elif zero:
            changes[key] = float(f"{(part.value / scale if value is None else value) - zero / scale:.14g}")
    return Machine(design.edited(changes))


def with_structure(machine: Machine, structure: Structure) -> Conversion:
    """With those joints and rods in place of its own drawing's. Its drives and its pose mean what they did."""
    family = machine.family
    if isinstance(family, HoldsAnyJoints):
        return Conversion(with_changes(machine, family.redrawn_as(structure)), ())
    general, left_out = (machine, ()) if machine.design.is_of("general") else _as_general(machine)
    pose = tuple(coordinate.name for coordinate in general.family.pose)
    structure = replace(structure, pose=pose, frame=structure.frame.then(family.posed_frame))
    rest = general.design.edited({("geometry",): None, ("parameters",): None})
    geometry = geometry_table(structure, machine.units.scale(Kind.ANGLE))
    design = Design.parse(rest.toml(), rest.origin).edited({("geometry",): geometry})
    homing: Changes = {("home",): {"q": home_at(machine.home)["home", "q"]}}
    if general is not machine and family.structure_is_drawn and machine.design.get(("home",)):
        design = design.edited(homing)
    with suppress(DesignError):
        return Conversion(_with_masses_of(general, Machine(design)), left_out)
    return Conversion(_with_masses_of(general, Machine(design.edited(homing))), left_out)


def _with_masses_of(old: Machine, new: Machine) -> Machine:
    changes = masses_carried(old, new, rigid=False)
    return new.edited(changes) if changes else new


def _as_general(machine: Machine) -> Conversion:
    """A general design has no tool, so its output frame is put where the pose is taken."""
    family, (general, left_out) = machine.family, convert(machine)
    if not (family.has_tool or family.pose_pivot.any()):
        return Conversion(general, left_out)
    mount, radians = family.posed_frame, machine.units.scale(Kind.ANGLE)
    drawn = general.bodies.structure
    changes: Changes = {
        ("geometry",): geometry_table(replace(drawn, frame=drawn.frame.then(mount)), radians),
        **{key: machine.design.get(key) for key in (("requirements",), *(("limits", key) for key in POSE_TABLES))},
    }
    if family.pose_pivot.any():
        changes["frame", "position"] = list(written(family.work.at(family.pose_pivot), family.size))
    if payload := machine.spec.platform_mass:
        inertia = mount.rotation.T @ np.array(payload.inertia) @ mount.rotation
        centre = written(mount.local(np.array(payload.centre)), family.size)
        moved = payload.model_copy(update={"centre": centre, "inertia": written((inertia + inertia.T) / 2)})
        changes["platform_mass",] = as_written(moved)
    for name, obstacle in machine.spec.obstacles.items():
        if str(obstacle.on).lower() == drawn.output:
            own = mount.inverse.then(Frame(np.array(obstacle.centre), from_angles(np.array(obstacle.angles), "zyx")))
            changes["obstacles", name, "centre"] = list(written(own.position, family.size))
            changes["obstacles", name, "angles"] = list(written(to_angles(own.rotation, "zyx") / radians, 1.0))
    placed = ("tool", "requirements", "limits.pose")
    return Conversion(general.edited(_given(changes)), tuple(key for key in left_out if not key.startswith(placed)))


def _given(changes: Mapping[Any, Any]) -> Changes:
    return {key: value for key, value in changes.items() if value is not None}
