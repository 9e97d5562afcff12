"""Parallel modules that move in the order of their letters, as the tables of a `general` design.

A module of one translation and two tilts has a central leg with those three joints, and three telescopic rods that
drive it. In a plane every order gives the same motion, so there it is each of three legs that has the three joints.
Lengths are in millimetres.
"""

from typing import Any, TypeAlias

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, Points

Tables: TypeAlias = dict[str, dict[str, Any]]
"""By their headings."""

KINDS = {"r": "revolute", "p": "prismatic"}
HEIGHT = 240  # of a tripod's platform
LAYERS = 60  # the height of a planar module's

_ROD_ENDS = 150 * EX, 75 * EX + HEIGHT * EZ
_ROD_RANGE, _SLIDE_RANGE = [195, 310], [-45, 45]
_PASSIVE_RANGE = [-70, 70]  # of a slide that is not driven

# The axis and the place of each joint of the central leg, from the base on.
_CENTRAL_LEGS = {
    "PRR": ((EZ, 0 * EZ), (EX, (HEIGHT - 45) * EZ), (EY, HEIGHT * EZ)),
    "RPR": ((EX, 0 * EZ), (EZ, HEIGHT / 2 * EZ), (EY, HEIGHT * EZ)),
    "RRP": ((EX, 0 * EZ), (EY, 45 * EZ), (EZ, HEIGHT * EZ)),
}
# The same for the planar leg that lies along x. Its slide along y is driven.
_PLANAR_LEGS = {
    "PPR": ((EY, 190 * EX), (EX, 135 * EX + 30 * EZ), (EZ, 70 * EX + LAYERS * EZ)),
    "PRP": ((EY, 190 * EX), (EZ, 150 * EX + 30 * EZ), (EX, 70 * EX + LAYERS * EZ)),
    "RPP": ((EZ, 190 * EX), (EY, 135 * EX + 30 * EZ), (EX, 70 * EX + LAYERS * EZ)),
}


def whole(vector: Points) -> list[int]:
    return [round(value) for value in vector.tolist()]


def joint_table(letter: str, bodies: list[str], axis: Points, at: Points) -> dict[str, Any]:
    return {"type": KINDS[letter.lower()], "bodies": bodies, "at": whole(at), "axis": whole(axis)}


def module_title(capitals: str) -> str:
    return f"planar 3-{capitals}" if capitals in _PLANAR_LEGS else f"{capitals} tripod"


def module_tables(capitals: str, carrier: str, origin: Points) -> Tables:
    """The module between the body `carrier` and one named platform, with the middle of its base at `origin`."""
    planar = capitals in _PLANAR_LEGS
    repeat = {"count": 3, "through": whole(origin)}
    tables: Tables = {"geometry.legs.leg": repeat} if planar else {}
    bodies = [carrier, "lower", "upper", "platform"]
    for index, (letter, (axis, at)) in enumerate(zip(capitals, (_PLANAR_LEGS | _CENTRAL_LEGS)[capitals], strict=True)):
        table = joint_table(letter, bodies[index : index + 2], axis, origin + at)
        name = ("foot", "knee", "head")[index]
        if planar and np.array_equal(axis, EY):
            name, table = "s", table | {"drive": True, "range": _SLIDE_RANGE}
        elif letter == "P":
            table["range"] = _PASSIVE_RANGE
        tables[f"geometry.{'legs.leg.' * planar}joints.{name}"] = table
    if planar:
        return tables
    ends = [whole(origin + end) for end in _ROD_ENDS]
    rod = {"bodies": [carrier, "platform"], "ends": ends, "drive": True, "range": _ROD_RANGE}
    return tables | {"geometry.legs.leg": repeat, "geometry.legs.leg.rods.l": rod}
