"""The figure of a mechanism that is written as its joints."""

import numpy as np

from kinematics.basics.arrays import EY, EZ
from kinematics.model.structure import FIXED_FRAME

from .sheet import DRIVE, KEY, ORIGIN, Panel, Sheet, written

_TABLE = """
[geometry]
origin = [0, 170, 175]
pose = ["z", "roll", "pitch"]

[geometry.joints]
lift = { type = "prismatic", bodies = ["base", "mast"], at = [0, 170, 50], axis = [0, 0, 1], drive = true }
crank = { type = "revolute", bodies = ["base", "horn"], at = [40, 265, 0], axis = [1, 0, 0], drive = true }
neck = { type = "universal", bodies = ["mast", "platform"], at = [0, 170, 130], axis = [0, 1, 0], axis2 = [1, 0, 0] }

[geometry.rods]
link = { bodies = ["horn", "platform"], ends = [[40, 325, 0], [40, 275, 175]] }
strut = { bodies = ["base", "platform"], ends = [[90, 120, 0], [60, 100, 175]], drive = true }
"""


def _table(sheet: Sheet, title: str, points: np.ndarray) -> Panel:
    view = sheet.panel(title, (24, 18), (220, 205), points, margin=22)
    link, strut = sheet.structure.rods
    lift, neck = sheet["lift"], sheet["neck"]
    view.plate(sheet.output.in_base(np.array([[x, y, 0] for x in (-60, 60) for y in (-70, 105)])))
    view.link(lift.at * [1, 1, 0], lift.at, width=1.6)
    view.link(lift.at, neck.at, sheet.output.position)
    view.link(sheet["crank"].at, *link.ends)
    view.cylinder(*strut.ends)
    for point in lift.at * [1, 1, 0], sheet["crank"].at, strut.ends[0]:
        view.ground(point)
    view.joints(*sheet.structure.joints)
    view.balls(*link.ends, *strut.ends)
    view.frames(22)
    return view


def general() -> Sheet:
    sheet = Sheet(written("general", _TABLE))
    home = sheet.c
    moved = Sheet(home.machine.follow(home, home.q + [45, np.radians(50), 40]))
    points = np.vstack([sheet.points, moved.points, ORIGIN, moved.output.position + 25 * EZ])
    drawn, after = _table(sheet, "As drawn", points), _table(moved, "Moved, with each reading greater", points)
    crank, neck, (link, _) = sheet["crank"], sheet["neck"], sheet.structure.rods
    drawn.vector("joints.crank.at", FIXED_FRAME, crank.at, "at")
    drawn.vector("origin", FIXED_FRAME, sheet.output.position)
    drawn.direction("joints.crank.axis", crank.at, crank.axis, text="axis")
    drawn.direction("joints.lift.axis", sheet["lift"].at + 20 * EY - 20 * EZ, sheet["lift"].axis, text="axis")
    drawn.direction("joints.neck.axis", neck.at, neck.axis, text="axis")
    drawn.direction("joints.neck.axis2", neck.at, neck.axis2, text="axis2")
    drawn.sides = {"origin": (-1, -0.2)}
    for end, order in enumerate(("first", "second")):
        sheet.check("ends", link.ends[end], sheet.value(f"rods.link.ends.{end}")[0], sheet.family.size)
        drawn.label(link.ends[end], f"ends, {order}", EZ if end else -EZ, KEY)
    after.travel("lift", sheet["lift"].at, moved["lift"].at, -15)
    after.crank("crank", link.ends[0] - crank.at, moved.structure.rods[0].ends[0], 22)
    after.length("strut", *moved.structure.rods[1].ends, 13)
    sheet.panels.append(after)
    sheet.marked |= moved.marked
    sheet.note("Every point and direction is in the base frame, as drawn.", KEY)
    sheet.note("A joint reads its value as drawn, plus the second body’s slide along axis", DRIVE)
    sheet.note("or its right-handed turn about it. A driven rod reads its length.", DRIVE)
    sheet.unmarked = {
        **dict.fromkeys(["joints.type", "joints.bodies", "joints.drive", "joints.relative_to"], "no dimension"),
        **dict.fromkeys(["rods.bodies", "rods.drive", "rods.cable", "rods.least_tension"], "no dimension"),
        **dict.fromkeys(["output", "pose", "rotation", "size"], "no dimension"),
        **dict.fromkeys(["joints.range", "joints.range2", "joints.cone", "rods.range"], "a limit"),
        **dict.fromkeys(["rods.axis", "rods.axis2", "rods.cone", "rods.cone2"], "a limit"),
        **dict.fromkeys(["joints.value", "joints.value2", "rods.value"], "in the notes"),
        **dict.fromkeys(["rods.length", "links", "legs"], "another way to give the same points"),
        "angles": "as the pose's",
    }
    sheet.pose("the output’s origin", pitch="y", roll="x")
    return sheet
