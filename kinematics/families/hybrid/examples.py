"""A working machine for each class of hybrid structure.

A class word has five letters from the base to the tool: r and p are serial joints, and three capitals in a row are
the module. A class fixes neither axes nor legs, so the choice here is ours. The stages are stacked upwards, and
each serial joint supplies a motion that the module lacks. RRR and PPP are modules of the `hybrid` family, and the
others are written out as `general` designs. Lengths are in millimetres and angles in degrees.
"""

import itertools
import json
import re
from typing import Any, NamedTuple

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, Points
from kinematics.basics.rotations import from_angles
from kinematics.basics.units import Units
from kinematics.families._shared.module import Module
from kinematics.families.hybrid.example_modules import (
    HEIGHT,
    KINDS,
    LAYERS,
    Tables,
    joint_table,
    module_tables,
    module_title,
    whole,
)
from kinematics.families.hybrid.spec import MODULES
from kinematics.model.structure import BASE

_AXES = {"x": EX, "y": EY, "z": EZ}
# By the number of a module's slides: for each pair of serial joints, the axes that complete it.
_COMPLETING = (
    {"rr": "yy", "rp": "yz", "pr": "zy", "pp": "xz"},
    {"rr": "yx", "rp": "yy", "pr": "xx", "pp": "xy"},
    {"rr": "xx", "rp": "xz", "pr": "zx"},
    {"rr": "xy"},
)
_MASS = {"mass": 0.5, "inertia": [0.0004, 0.0004, 0.0002], "centre": [0, 0, -50]}


class _Choice(NamedTuple):
    key: str
    geometry: dict[str, Any]
    limits: list[list[int]]
    height: int  # of its platform at home, in its own frame
    angles: list[int]  # how it is mounted


_SPHERICAL = _Choice(
    "spherical_3rrr",
    {
        "radius": 100,
        "base_angle": 50,
        "proximal_arc": 75,
        "distal_arc": 80,
        "platform_angle": 55,
        "platform_twist": -40,
    },
    [[-165, -60], [-45, 60], [75, 180]],
    0,
    [0, 0, 0],
)
_DELTA = _Choice(
    "delta",
    {"base_radius": 80, "platform_radius": 35, "proximal": 120, "distal": 270},
    [[-35, 85]] * 3,
    -270,
    [180, 0, 0],
)

# The clearance that each kind of stage needs ahead of it, and behind it. A lift is a slide along z.
_AHEAD = {"ground": 0 * EZ, "r": 85 * EZ, "p": 25 * EZ, "lift": 180 * EX, "module": 10 * EZ}
_BEHIND = {"r": 105 * EZ, "p": 35 * EZ, "lift": 150 * EZ, "module": 0 * EZ, "tool": 90 * EZ}
_LEAN = 45  # of the tool on a planar module, whose turn would only spin an upright one
_LEANING_LIFT = 3 * EZ - EY  # on such a module, where an upright lift would do the same as one beneath it


class _Serial(NamedTuple):
    letter: str
    axis: str
    stage: int  # its place among the three, of which the module is one
    limits: list[int]


def _offsets(joints: list[_Serial], foot: Points, flange: Points) -> Points:
    """From each stage's origin to the next one's, for the three stages and then the tool, shape (4, 3)."""
    stages = ["module"] * 3
    for joint in joints:
        stages[joint.stage] = "lift" if joint.axis == "z" else joint.letter
    path, place = ["ground", *stages, "tool"], stages.index("module")
    offsets = np.array([_AHEAD[a] + _BEHIND[b] for a, b in itertools.pairwise(path)])
    offsets[place] -= foot
    offsets[place + 1] += flange
    return offsets.round()


def _hybrid_tables(choice: _Choice, joints: list[_Serial], place: int) -> tuple[str, list[tuple[str, dict[str, Any]]]]:
    """The module's title, and the tables with their headings."""
    family = MODULES[choice.key]
    module: Module = family(family.Spec.model_validate({"geometry": choice.geometry}, context=Units("mm")))
    turn = from_angles(np.radians(choice.angles), "zyx")
    offsets = _offsets(joints, turn @ module.foot, turn @ module.flange)
    if choice is _SPHERICAL:
        if all(joint.letter == "r" for joint in joints):  # three parallel axes in one plane would give no height
            offsets[1 if place == 2 else 2, 0] += 130
        if not offsets[place + 1 :, 0].any():  # its turn about z must carry the tip round
            offsets[-1, 0] += 100

    tables = [
        (
            f"[geometry.{'before' if joint.stage < place else 'after'}]",
            {"kind": KINDS[joint.letter], "axis": whole(_AXES[joint.axis]), "offset": whole(offsets[joint.stage])},
        )
        for joint in joints
    ]
    mount = {"offset": whole(offsets[place]), "angles": choice.angles}
    limits, tip = [joint.limits for joint in joints], offsets.sum(axis=0) + choice.height * turn[:, 2]
    return module.title, [
        *tables[:place],
        ("geometry.mount", mount),
        (f"geometry.{choice.key}", choice.geometry),
        *tables[place:],
        ("geometry.tool", {"offset": whole(offsets[-1]), "axis": [0, 0, 1]}),
        ("limits", {"q": limits[:place] + choice.limits + limits[place:]}),
        ("home", {"pose": [0, 0, *whole(tip)]}),
    ]


def _general_tables(capitals: str, joints: list[_Serial], place: int) -> Tables:
    planar = capitals.count("P") == 2
    offsets = _offsets(joints, -40 * EZ, (LAYERS if planar else HEIGHT) * EZ)
    if planar:
        offsets += np.outer(offsets[:, 0], 0.6 * EZ - EX)  # a lift is a ram here, which carries what is above it
        offsets[-1] -= 100 * EY
        if all(joint.letter == "r" for joint in joints):  # one above the other, they would give no height
            offsets[joints[1].stage] -= 130 * EY
    origins = offsets.cumsum(axis=0)
    bodies = [BASE, "stage1", "stage2"]
    bodies.insert(place + 1, "platform")

    pose = ["roll", "pitch", "x", "y", "z"]
    tables: Tables = {"geometry": {"output": bodies[-1], "origin": whole(origins[-1]), "pose": pose, "rotation": "xyz"}}
    if planar:
        tables["geometry"]["angles"] = [_LEAN, 0, 0]
    for number, (letter, axis, stage, limits) in enumerate(joints, 1):
        direction = _LEANING_LIFT if axis == "z" and stage > place else _AXES[axis]
        table = joint_table(letter, bodies[stage : stage + 2], direction, origins[stage])
        tables[f"geometry.joints.j{number}"] = table | {"drive": True, "range": limits}
    return tables | module_tables(capitals, bodies[place], origins[place])


def _lines(values: dict[str, Any]) -> str:
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in values.items())


def example_design(word: str) -> str:
    """The design file of a five-freedom machine, with limits and a home, for a class word such as "pPRPr"."""
    before, capitals, after = re.split("([RP]{3})", word)
    place, letters = len(before), before + after
    joints = []
    for index, (letter, axis) in enumerate(zip(letters, _COMPLETING[capitals.count("P")][letters], strict=True)):
        carries = index < place
        travel = 80 if letter == "p" else 35 if carries else 60
        joints.append(_Serial(letter, axis, index + (not carries), [-travel, travel]))

    if choice := {"RRR": _SPHERICAL, "PPP": _DELTA}.get(capitals):
        title, tables = _hybrid_tables(choice, joints, place)
    else:
        title, tables = module_title(capitals), list(_general_tables(capitals, joints, place).items())
    words = [f"a {KINDS[letter]} joint" for letter in letters]
    words.insert(place, f"the {title} module")
    heading = {
        "format": 1,
        "family": "hybrid" if choice else "general",
        "name": f"Hybrid {word}",
        "description": f"From the base to the tool: {words[0]}, {words[1]} and {words[2]}.",
        "length_unit": "mm",
    }
    sections = (f"[{name}]\n{_lines(values)}" for name, values in [*tables, ("platform_mass", _MASS)])
    return "\n".join([_lines(heading), *sections])
