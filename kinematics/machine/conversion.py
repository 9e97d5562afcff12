"""Writing any design as a general one."""

from typing import Any, NamedTuple

import numpy as np

from kinematics.basics.errors import DesignError, listed
from kinematics.basics.units import Kind
from kinematics.families.general.writing import geometry_table
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.model.family import Family
from kinematics.model.structure import UNLIMITED, Range
from kinematics.text.toml import rewritten

_KEPT = "name", "description", "length_unit", "angle_unit"
_KEPT_TABLES = ("platform_mass",)


class Conversion(NamedTuple):
    machine: Machine
    left_out: tuple[str, ...]  # the keys of the design for which a general one has no place


def convert(machine: Machine) -> Conversion:
    """The machine as bodies and joints, drawn at home, with the same drives, limits and output frame."""
    design, family, home, limits = machine.design, machine.family, machine.home, machine.limits
    ranges = {
        c.name: (float(a), float(b)) for c, a, b in zip(limits.coordinates, limits.lower, limits.upper, strict=True)
    }
    asked = set()

    def range_of(name: str) -> Range:
        asked.add(name)
        return ranges.get(name, UNLIMITED)

    structure = family.drawn_structure(home.state, home.q, range_of)
    values: dict[str, Any] = {"format": 1, "family": "general", "name": machine.name}
    values |= {key: value for key in _KEPT if (value := design.get((key,)))}
    gravity = [*(machine.spec.gravity or family.gravity), 0.0][:3]
    if machine.spec.gravity or not np.array_equal(gravity, Family.gravity) or family.planar:
        values["gravity"] = gravity
    values["geometry"] = geometry_table(structure, machine.units.scale(Kind.ANGLE))
    magnitudes = {key: value for key in ("rate", "force") if (value := design.get(("limits", key)))}
    values |= {"limits": magnitudes} if magnitudes else {}
    values |= {key: value for key in _KEPT_TABLES if (value := design.get((key,)))}
    try:
        converted = Machine(Design.parse(rewritten("", values), design.origin))
    except DesignError as error:
        raise DesignError(f"{error} It cannot be converted as it stands at home.") from None

    unasked = (c.group for c in family.passive if c.name not in asked and design.get(("limits", c.group)))
    tables = (key for key in ("mass", "load", "pins", "tool") if design.get((key,)))
    return Conversion(converted, (*(f"limits.{group}" for group in dict.fromkeys(unasked)), *tables))


def left_out_text(conversion: Conversion) -> str:
    return f"A general design has no place for {listed(conversion.left_out)}." if conversion.left_out else ""
