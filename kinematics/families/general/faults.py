"""A structure's faults, in the terms of the design file that describes it."""

import re

from kinematics.basics.errors import Fault
from kinematics.families.general.spec import Geometry
from kinematics.model.structure import BASE

_OF_A_COPY = re.compile(r"geometry\.(joints|rods|links)\.(.+?)(\.\w+)?")
_MEANT_AS_BASE = BASE, "ground", "world", "frame", "fixed", "floor"


def as_written(fault: Fault, geometry: Geometry) -> Fault:
    """A copy of a leg's part is blamed where the leg is written, and another name for the base is pointed out."""
    if fault.key == "geometry" and (namesake := _namesake_of_base(geometry)):
        return Fault(fault.key, f"{fault} Note that {namesake!r} is a moving body; the fixed one is called 'base'.")
    if not (match := _OF_A_COPY.fullmatch(fault.key)) or match[2] in getattr(geometry, match[1]):
        return fault
    group, copy, entry = match.groups("")
    for name, leg in geometry.legs.items():
        for part in getattr(leg, group):
            if re.fullmatch(re.escape(part) + "_" * part[-1:].isdigit() + r"\d+", copy):
                return Fault(f"geometry.legs.{name}.{group}.{part}{entry}", f"(as {copy}) {fault}")
    return fault


def _namesake_of_base(geometry: Geometry) -> str | None:
    """Only where some joints are on the base; with none, that is the fault itself."""
    bodies = geometry.named_bodies() + [body for leg in geometry.legs.values() for body in leg.named_bodies()]
    others = (body for body in bodies if body not in (BASE, geometry.output) and body.strip().lower() in _MEANT_AS_BASE)
    return next(others, None) if BASE in bodies else None
