"""A working machine for each class of hybrid structure.

A class word has five letters from the base to the tool: r and p are serial joints, and three capitals in a row are
the module. A class fixes neither axes nor legs, so the choice here is ours. The stages are stacked upwards, and
each serial joint supplies a motion that the module lacks. Lengths are in millimetres and angles in degrees.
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
from kinematics.families.hybrid.spec import MODULES

_WORD = re.compile(r"([rp]*)([RP]{3})([rp]*)")
_KINDS = {"r": "revolute", "p": "prismatic"}
_TRIANGLE = [[-173.2, -100], [173.2, -100], [0, 200]]


class _Choice(NamedTuple):
    key: str
    geometry: dict[str, Any]
    limits: list[list[int]]
    height: int  # of its platform at home, in its own frame
    angles: list[int]  # how it is mounted
    axes: dict[str, str]  # for each pair of serial joints, the axes that complete it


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
    {"rr": "yy", "rp": "yz", "pr": "zy", "pp": "xz"},
)
_TRIPOD = _Choice(
    "tripod",
    {"a": 10, "b": 0, "c": 18, "f": 120, "g": 150, "h": 80, "s": 85},
    [[-75, -10]] * 3,
    235,
    [0, 0, 0],
    {"rr": "yx", "rp": "yy", "pr": "xx", "pp": "xy"},
)
_REVOLUTE = _Choice(
    "planar_3rrr",
    {"base": _TRIANGLE, "platform": [[-52, -30], [52, -30], [0, 60]], "proximal": 115, "distal": 105},
    [[-75, 40], [45, 160], [-195, -80]],
    0,
    [90, 0, 0],
    {"rr": "xx", "rp": "xy", "pr": "yx"},
)
_TELESCOPIC = _REVOLUTE._replace(
    key="planar_3rpr",
    geometry={"base": _TRIANGLE, "platform": [[16.8, -62.8], [46, 46], [-62.8, 16.8]]},
    limits=[[140, 255]] * 3,
)
_DELTA = _Choice(
    "delta",
    {"base_radius": 80, "platform_radius": 35, "proximal": 120, "distal": 270},
    [[-35, 85]] * 3,
    -270,
    [180, 0, 0],
    {"rr": "xy"},
)

# The clearance that each kind of stage needs ahead of it, and behind it. A lift is a slide along z, and a module lies
# flat or stands as a wall.
_AHEAD = {"ground": 0 * EZ, "r": 85 * EZ, "p": 25 * EZ, "lift": 180 * EX, "flat": 10 * EZ, "wall": -130 * EY}
_BEHIND = {"r": 105 * EZ, "p": 35 * EZ, "lift": 150 * EZ, "flat": 0 * EZ, "wall": 160 * EZ - 30 * EY, "tool": 90 * EZ}


def _offsets(stages: list[str], foot: Points, flange: Points, spherical: bool) -> Points:
    """From each stage's origin to the next one's, for the three stages and then the tool, shape (4, 3)."""
    path = ["ground", *stages, "tool"]
    offsets = np.array([_AHEAD[a] + _BEHIND[b] for a, b in itertools.pairwise(path)])
    place = next(index for index, stage in enumerate(stages) if stage in ("flat", "wall"))
    offsets[place] -= foot
    offsets[place + 1] += flange
    if spherical and stages.count("r") == 2:  # three parallel axes in one plane would give no height
        offsets[1 if place == 2 else 2, 0] += 130
    if spherical and not offsets[place + 1 :, 0].any():  # its turn about z must carry the tip round
        offsets[-1, 0] += 100
    return offsets.round()


def _table(heading: str, values: dict[str, Any]) -> str:
    return "\n".join([heading, *(f"{key} = {json.dumps(value)}" for key, value in values.items())]).lstrip()


def _whole(vector: Points) -> list[int]:
    return [round(value) for value in vector.tolist()]


def example_design(word: str) -> str:
    """The design file of a five-freedom machine, with limits and a home, for a class word such as "pPRPr"."""
    match = _WORD.fullmatch(word)
    if not match or len(word) != 5 or word.lower().count("p") > 3:
        raise ValueError(
            f"{word!r} is not a class word. It needs five letters r or p, at most three of them p, "
            "with three in a row in capitals, such as 'pPRPr'."
        )
    before, capitals, after = match.groups()
    choice = _TELESCOPIC if capitals == "PRP" else (_SPHERICAL, _TRIPOD, _REVOLUTE, _DELTA)[capitals.count("P")]
    family, place = MODULES[choice.key], len(before)
    module: Module = family(family.Spec.model_validate({"geometry": choice.geometry}, context=Units("mm")))
    turn = from_angles(np.radians(choice.angles), "zyx")

    joints = list(zip(before + after, choice.axes[before + after], strict=True))
    stages = ["lift" if axis == "z" else letter for letter, axis in joints]
    stages.insert(place, "wall" if module.planar else "flat")
    offsets = _offsets(stages, turn @ module.foot, turn @ module.flange, choice is _SPHERICAL)

    tables, limits = [], []
    for index, (letter, axis) in enumerate(joints):
        carries = index < place
        values = {
            "kind": _KINDS[letter],
            "axis": [int(axis == name) for name in "xyz"],
            "offset": _whole(offsets[index + (not carries)]),
        }
        tables.append(_table(f"[[geometry.{'before' if carries else 'after'}]]", values))
        travel = 80 if letter == "p" else 35 if carries else 60
        limits.append([-travel, travel])
    tables.insert(place, _table("[geometry.mount]", {"offset": _whole(offsets[place]), "angles": choice.angles}))
    tables.insert(place + 1, _table(f"[geometry.{choice.key}]", choice.geometry))

    words = [f"a {_KINDS[letter]} joint" for letter, _ in joints]
    words.insert(place, f"the {module.title} module")
    heading = {
        "format": 1,
        "family": "hybrid",
        "name": f"Hybrid {word}",
        "description": f"From the base to the tool: {words[0]}, {words[1]} and {words[2]}.",
        "length_unit": "mm",
    }
    tip = offsets.sum(axis=0) + choice.height * turn[:, 2]
    sections = [
        _table("", heading),
        *tables,
        _table("[geometry.tool]", {"offset": _whole(offsets[-1]), "axis": [0, 0, 1]}),
        _table("[limits]", {"q": limits[:place] + choice.limits + limits[place:]}),
        _table("[home]", {"pose": [0, 0, *_whole(tip)]}),
        _table("[platform_mass]", {"mass": 0.5, "inertia": [0.0004, 0.0004, 0.0002], "centre": [0, 0, -50]}),
    ]
    return "\n\n".join(sections) + "\n"
