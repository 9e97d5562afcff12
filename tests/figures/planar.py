"""The figures of the planar modules and of linkages."""

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, unit
from kinematics.model.structure import BASE, FIXED_FRAME

from .sheet import DRIVE, KEY, ORIGIN, WIDTH, Panel, Sheet, preset, written

_BASE = [[110, 60], [520, 50], [330, 370]]
_PLATFORM = [[-85, -45], [75, -55], [-5, 80]]
_POSE = [320, 165, 20]

_PRESS = """
[geometry]
output = "ram"
joints = { A = [0, 0], B = [35, 55], C = [135, 85], D = [125, 0], P = [70, 125], E = [225, 40] }
links = { ground = ["A", "D"], crank = ["A", "B"], coupler = ["B", "C", "P"], rocker = ["C", "D"], rod = ["C", "E"] }
sliders.ram = { joint = "E", link = "ground", direction = [1, 0] }

[drive]
link = "crank"
"""

_ARM = """
[geometry]
joints = { O = [0, 0], T = [15, 125], G = [-70, 0], P = [85, 150] }
links = { ground = ["O", "G"], boom = ["O", "T"], arm = ["T", "P"] }

[[drive]]
cylinder = ["G", "T"]

[[drive]]
link = "arm"
relative_to = "boom"
"""


def _module(sheet: Sheet) -> Panel:
    """What the 3-RRR and the 3-RPR share."""
    feet, heads, centre = sheet.on(BASE), sheet.on("platform"), sheet.output.position
    view = sheet.panel("", "Top", (WIDTH, 290), margin=30)
    view.plate(heads)
    for foot in feet:
        view.ground(foot)
    view.joints(*(joint for joint in sheet.structure.joints if joint.type == "revolute"))
    view.frames(20)
    view.vector("base.0", FIXED_FRAME, feet[0], axes="xy")
    view.vector("platform.0", sheet.output, heads[0], axes="xy")
    view.length("x", ORIGIN, centre, -16, EX)
    view.length("y", ORIGIN, centre, 16, EY)
    view.angle("phi", centre, EX, sheet.output.rotation[:, 0], 70, EZ)
    sheet.note("base and platform each list three points, in their own frames. Leg 1’s are shown.", KEY)
    sheet.pose("the platform’s origin", phi="z")
    return view


def planar_3rrr() -> Sheet:
    sheet = Sheet(preset("planar-3rrr", _POSE, base=_BASE, platform=_PLATFORM, proximal=120, distal=110))
    view = _module(sheet)
    for leg in 1, 2, 3:
        foot, elbow, wrist = (sheet[f"{name}{leg}"].at for name in ("theta", "elbow", "wrist"))
        view.link(foot, elbow, wrist)
        view.number((elbow + wrist) / 2, leg)
        view.crank(f"theta{leg}", EX, elbow, 26)
    view.length("proximal", sheet["theta3"].at, sheet["elbow3"].at, -14)
    view.length("distal", sheet["elbow3"].at, sheet["wrist3"].at, -14)
    return sheet


def planar_3rpr() -> Sheet:
    sheet = Sheet(preset("planar-3rpr", _POSE, base=[[105, 62], [520, 50], [420, 370]], platform=_PLATFORM))
    view = _module(sheet)
    for leg, (foot, head) in enumerate(zip(sheet.on(BASE), sheet.on("platform"), strict=True), 1):
        view.cylinder(foot, head)
        view.number(foot + 0.72 * (head - foot), leg)
        view.length(f"l{leg}", foot, head, 15 if leg == 2 else -15)
    return sheet


def linkage() -> Sheet:
    sheet = Sheet(written("linkage", _PRESS))
    a, b, d, e = (sheet[name].at for name in ("phi", "B", "D", "E"))
    c = sheet.on("rod")[np.argmax(sheet.on("rod")[:, 1])]
    traced = np.append(sheet.geometry.joints["P"], 0)
    view = sheet.panel("One crank", "Top", (300, 215), sheet.points, traced, e + 32 * EX, margin=26)
    view.plate([b, c, traced])
    view.link(a, b)
    view.link(d, c, e)
    view.link(e - 30 * EX, e + 14 * EX, width=1.6)
    view.ground(a)
    view.ground(d)
    view.joints(sheet["ram"], *(joint for joint in sheet.structure.joints if joint.type == "revolute"))
    view.balls(traced)
    view.frame(FIXED_FRAME, length=48)
    view.crank("phi", EX, b, 26)
    view.vector("joints.C", FIXED_FRAME, c, "joints.C", "xy")
    view.direction("sliders.ram.direction", e, sheet["ram"].axis, text="direction")
    for name, point, way in ("A", a, -EX), ("B", b, -EX), ("C", c, EY), ("D", d, EX), ("E", e, EY), ("P", traced, EY):
        view.label(point + 3 * way, name, way)
    view.callout("links.coupler", (c + traced) / 2, "links.coupler = {}", EX + EY)
    view.callout("sliders.ram.joint", e - 14 * EY, "sliders.ram.joint = {}", -EY)
    view.callout("sliders.ram.link", e - 26 * EY, "sliders.ram.link = {}", -EY)
    view.callout("links.ground", (a + d) / 2 - 10 * EY, "links.ground = {}", -EY)

    arm = Sheet(written("linkage", _ARM))
    pivot, top, foot, tip = (np.append(arm.geometry.joints[name], 0) for name in "OTGP")
    other = arm.panel("A cylinder, and relative_to", "Top", (140, 215), pivot, foot, tip, margin=20)
    other.link(pivot, top, tip)
    other.cylinder(foot, top)
    for point in pivot, foot:
        other.ground(point)
        other.hinge(point, EZ)
    other.joints(arm["phi2"])
    other.length("l1", foot, top, 13)
    other.crank("phi2", unit(pivot - top), tip, 18)
    other.label(top + 0.55 * (tip - top), "arm", EY)
    other.label(0.4 * top, "boom", EX)
    sheet.panels.append(other)
    sheet.note("P lies on one link only, so it is a traced point.", KEY)
    sheet.note("A driven slider reads its travel along direction, from where it is drawn.", DRIVE)
    sheet.unmarked = {"output": "a choice, and no dimension"}
    return sheet
