"""Writing any design as a general one."""

from typing import Any, NamedTuple

import numpy as np

from kinematics.basics.errors import DesignError, listed
from kinematics.basics.rotations import to_angles
from kinematics.basics.units import Kind
from kinematics.families.general.writing import geometry_table
from kinematics.machine.arguments import spelt
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.machine.mass_edits import mass_tables_at_home
from kinematics.machine.requirement_edits import REQUIREMENTS, renamed_table
from kinematics.model.family import Family
from kinematics.model.limits import ON_LIMIT, scales
from kinematics.model.sections import BODY_GAP, DRIVE_RATINGS, POSE_TABLES
from kinematics.model.structure import Range
from kinematics.text.toml import rewritten

_KEPT = "name", "description", "length_unit", "angle_unit"
_KEPT_TABLES = "platform_mass", "motors", "shapes", "obstacles", "stiffness"
_OF_ANY_POSE = "least_margin", "clearance", "least_frequency", "tolerances"  # requirements


class Conversion(NamedTuple):
    machine: Machine
    left_out: tuple[str, ...]  # the keys of the design for which a general one has no place


def convert(machine: Machine) -> Conversion:
    """The machine as bodies and joints, drawn at home, with the same drives, limits and output frame."""
    design, family, home, limits = machine.design, machine.family, machine.home, machine.limits
    asked = set()

    def range_of(name: str) -> Range:
        asked.add(name)
        return limits.range_of(name)

    structure = family.drawn_structure(home.state, home.q, range_of)
    values: dict[str, Any] = {"format": 1, "family": "general", "name": machine.name}
    values |= {key: value for key in _KEPT if (value := design.get((key,)))}
    gravity = [*(machine.spec.gravity or family.gravity), 0.0][:3]
    if machine.spec.gravity or not np.array_equal(gravity, Family.gravity) or family.planar:
        values["gravity"] = gravity
    values |= {} if machine.spec.floor is None else {"floor": design.get(("floor",))}
    values["geometry"] = geometry_table(structure, machine.units.scale(Kind.ANGLE))
    magnitudes = {
        key: value for key in (*DRIVE_RATINGS, BODY_GAP) if (value := design.get(("limits", key))) is not None
    }
    values |= {"limits": magnitudes} if magnitudes else {}
    values |= {key: value for key in _KEPT_TABLES if (value := design.get((key,)))}
    values |= mass_tables_at_home(machine, structure)
    values |= _frame_table(machine, structure.order)
    try:
        converted = Machine(Design.parse(rewritten("", values), design.origin))
        pose_limits = {key: table for key in POSE_TABLES if (table := design.get(("limits", key)))}
        if pose_limits and _same_pose(machine, converted):
            values["limits"] = magnitudes | _renamed(pose_limits, family, converted.family)
            converted, pose_limits = Machine(Design.parse(rewritten("", values), design.origin)), {}
        required, unplaced = _requirements(machine, converted)
        if required is not None:
            converted = Machine(Design.parse(rewritten("", values | {"requirements": required}), design.origin))
    except DesignError as error:
        raise DesignError(f"{error} It cannot be converted as it stands at home.") from None

    unasked = (c.group for c in family.passive if c.name not in asked and design.get(("limits", c.group)))
    tables = [*(key for key in ("pins", "tool") if design.get((key,))), *unplaced]
    return Conversion(converted, (*(f"limits.{group}" for group in dict.fromkeys([*unasked, *pose_limits])), *tables))


def _requirements(machine: Machine, converted: Machine) -> tuple[dict[str, Any] | None, list[str]]:
    """Its `[requirements]`, and the keys that are left out because they would speak of another pose or point."""
    if (written := machine.design.get(REQUIREMENTS)) is None:
        return None, []
    if _same_pose(machine, converted) and not machine.family.has_tool:
        names = zip(machine.family.pose, converted.family.pose, strict=True)
        return renamed_table(written, {old.name: new.name for old, new in names}), []
    kept = {key: value for key, value in written.items() if key.lower() in _OF_ANY_POSE}
    return kept, [f"requirements.{key}" for key in written if key not in kept]


def _frame_table(machine: Machine, order: str) -> dict[str, Any]:
    """The work frame, with its angles in the general design's order of rotations."""
    table = {key: value for key in ("position", "angles") if (value := machine.design.get(("frame", key)))}
    if "angles" in table and order != machine.family.angle_order:
        rotation = machine.spec.frame.placed(machine.family.angle_order).rotation
        table["angles"] = (to_angles(rotation, order) / machine.units.scale(Kind.ANGLE)).tolist()
    return {"frame": table} if table else {}


def _same_pose(machine: Machine, converted: Machine) -> bool:
    """Whether the pose coordinates mean the same to both, which they do not where a tool frame is left out."""
    kinds = [[coordinate.kind for coordinate in each.family.pose] for each in (machine, converted)]
    if kinds[0] != kinds[1] or machine.family.pose_pivot.any():
        return False
    gaps = machine.wrap_pose(machine.home.pose - converted.home.pose)
    return bool((np.abs(gaps) <= ON_LIMIT * scales(machine.family.pose, machine.family.size)).all())


def _renamed(tables: dict[str, dict[str, Any]], old: Family, new: Family) -> dict[str, Any]:
    names = {before.name: after.name for before, after in zip(old.pose, new.pose, strict=True)}
    return {key: {names[spelt(name, names)]: value for name, value in table.items()} for key, table in tables.items()}


def left_out_text(conversion: Conversion) -> str:
    return f"A general design has no place for {listed(conversion.left_out)}." if conversion.left_out else ""
