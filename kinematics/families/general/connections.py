"""Joints and rods from their tables in a design file."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import EZ, cross, norm, unit
from kinematics.basics.errors import Fault
from kinematics.families.general.numbers import Numbers, Written
from kinematics.families.general.spec import JointTable, RodTable
from kinematics.model.structure import SLIDING, Cone, Joint, JointType, Rod

_NEEDS = {
    JointType.REVOLUTE: ("at", "axis"),
    JointType.PRISMATIC: ("axis",),
    JointType.CYLINDRICAL: ("at", "axis"),
    JointType.UNIVERSAL: ("at", "axis", "axis2"),
    JointType.SPHERICAL: ("at",),
    JointType.FIXED: (),
}
_READ = "value", "range"
_MAY_HAVE = {
    JointType.REVOLUTE: (*_READ, "relative_to"),
    JointType.PRISMATIC: (*_READ, "relative_to"),
    JointType.CYLINDRICAL: (*_READ, "value2", "range2"),
    JointType.UNIVERSAL: (*_READ, "value2", "range2"),
    JointType.SPHERICAL: ("axis2", "cone"),
    JointType.FIXED: (),
}
_PARALLEL = 1e-6


class Keys(NamedTuple):
    needed: tuple[str, ...]
    optional: tuple[str, ...]


def keys_of(kind: JointType) -> Keys:
    """What a joint's table has besides its type, bodies and drive."""
    return Keys(_NEEDS[kind], _MAY_HAVE[kind])


def _bodies(names: Sequence[str], key: str) -> tuple[str, str]:
    first, second = names
    if not (first.strip() and second.strip()):
        raise Fault(f"{key}.bodies", "has a body with no name. Give it one.")
    if first == second:
        raise Fault(f"{key}.bodies", f"names {first!r} twice. A connection joins two different bodies.")
    return first, second


def _check_keys(table: JointTable, kind: JointType, key: str) -> None:
    for name in _NEEDS[kind]:
        if getattr(table, name) is None:
            raise Fault(f"{key}.{name}", f"is missing; a {kind} joint needs it.")
    for name in (*_READ, "axis2", "value2", "range2", "cone", "relative_to"):
        if getattr(table, name) is not None and name not in (*_NEEDS[kind], *_MAY_HAVE[kind]):
            instead = " Its limit is a cone about its axis." if kind is JointType.SPHERICAL and name == "range" else ""
            raise Fault(f"{key}.{name}", f"has no meaning for a {kind} joint. Remove it.{instead}")
    if table.drive and kind.freedoms != 1:
        advice = "Write it as revolute and prismatic joints in a row, and drive one of those."
        raise Fault(f"{key}.drive", f"is true, but a {kind} joint has {kind.freedoms or 'no'} freedoms. {advice}")
    if table.axis is None and (table.cone or table.axis2):
        raise Fault(f"{key}.axis", "is missing; a cone is measured from it.")


def joint_of(name: str, table: JointTable, numbers: Numbers, key: str) -> Joint:
    """A joint without `at` gets NaN there, for the caller to put somewhere."""
    kind = JointType(table.type)
    _check_keys(table, kind, key)
    axis = EZ if table.axis is None else numbers.direction(table.axis, f"{key}.axis")
    axis2 = None if table.axis2 is None else numbers.direction(table.axis2, f"{key}.axis2")
    if kind is JointType.UNIVERSAL and axis2 is not None and norm(cross(axis, axis2)) < _PARALLEL:
        raise Fault(f"{key}.axis2", "is parallel to axis, so the joint has only one freedom. Turn one of them.")
    scale = 1.0 if kind in SLIDING else numbers.radians
    limits = numbers.range(table.range, f"{key}.range", scale)
    second = numbers.range(table.range2, f"{key}.range2", numbers.radians)
    if kind is JointType.SPHERICAL and table.axis is not None:
        axis2 = axis if axis2 is None else axis2
        limits = limits if table.cone is None else numbers.cone(table.cone, f"{key}.cone")
    return Joint(
        name,
        kind,
        _bodies(table.bodies, key),
        at=np.full(3, np.nan) if table.at is None else numbers.vector(table.at, f"{key}.at"),
        axis=axis,
        axis2=axis2,
        drive=table.drive,
        value=scale * numbers.number(table.value or 0.0, f"{key}.value"),
        range=limits,
        value2=numbers.radians * numbers.number(table.value2 or 0.0, f"{key}.value2"),
        range2=limits if kind is JointType.UNIVERSAL and table.range2 is None else second,
        relative_to=table.relative_to,
    )


def rod_of(name: str, table: RodTable, numbers: Numbers, key: str) -> tuple[Rod, float | None]:
    """The rod as it is drawn, and the length that is stated for it."""
    first, second = (numbers.vector(end, f"{key}.ends") for end in table.ends)
    if not (drawn := float(norm(second - first))) > 1e-12 * np.abs([first, second]).max():
        raise Fault(f"{key}.ends", "are at one point, so the rod has no direction. Draw them apart.")
    for unused in _READ:
        if getattr(table, unused) is not None and not table.drive:
            raise Fault(f"{key}.{unused}", "has no meaning for a rod of fixed length. Remove it, or add drive = true.")
    if table.cable and not table.drive:
        raise Fault(f"{key}.cable", "is true, but the rod is not driven. Add drive = true for its winch.")
    if table.least_tension is not None and not table.cable:
        raise Fault(f"{key}.least_tension", "has no meaning for a rod that can push. Remove it, or add cable = true.")
    if (least_tension := numbers.number(table.least_tension or 0.0, f"{key}.least_tension")) < 0:
        raise Fault(f"{key}.least_tension", f"is {least_tension:g}; it must not be negative, since a cable only pulls.")

    def cone(axis: Sequence[Written] | None, limits: Sequence[Written] | None, end: str) -> Cone | None:
        if limits is None and axis is not None:
            raise Fault(f"{key}.cone{end}", f"is missing; axis{end} is the axis of that cone.")
        along = unit(second - first) if axis is None else numbers.direction(axis, f"{key}.axis{end}")
        return None if limits is None else Cone(along, numbers.cone(limits, f"{key}.cone{end}"))

    length = None if table.length is None else numbers.positive(table.length, f"{key}.length")
    rod = Rod(
        name,
        _bodies(table.bodies, key),
        (first, second),
        table.drive,
        zero=0.0 if table.value is None else (length or drawn) - numbers.number(table.value, f"{key}.value"),
        range=numbers.range(table.range, f"{key}.range", 1.0),
        cones=(cone(table.axis, table.cone, ""), cone(table.axis2, table.cone2, "2")),
        cable=table.cable,
        least_tension=least_tension,
    )
    return rod, length
