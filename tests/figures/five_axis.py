"""The figures of the slide machines, the cardan tripods and the hybrid chain."""

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, unit
from kinematics.basics.rotations import from_angles
from kinematics.model.structure import FIXED_FRAME, Frame

from .schematic import BASE_TINT, DRIVEN_TINT, PLATFORM_TINT
from .sheet import DRIVE, KEY, ORIGIN, WIDTH, Panel, Sheet, preset, written

_TOOL_TURNS = {"alpha": "x", "beta": "y"}

_HYBRID = """
[geometry]
before = [{ kind = "prismatic", axis = [1, 0, 0], offset = [0, 170, 90] }]
mount = { offset = [0, 240, 170], angles = [18, 0, 0] }
tripod = { a = 0, b = 0, c = 0, f = 125, g = 140, h = 100, s = 115 }
after = [{ kind = "revolute", axis = [1, 0, 0], offset = [0, 310, 150] }]
tool = { offset = [0, 190, -20], axis = [0, 0, 1] }

[home]
q = [150, -36, -36, -36, 45]
"""


def _slide(sheet: Sheet, slide: str, tool: str) -> tuple[Panel, Panel, Frame]:
    """The module's plane and the view from the side, each with the carriage and the tool; and the frame."""
    pivot, tip, carriage = sheet["q5"], sheet.output.position, sheet[slide].at
    up = np.cross(EX, pivot.axis)
    frame = Frame(pivot.at, np.column_stack([EX, pivot.axis, up]))
    feet, heads = (sheet.on(body) * [0, 1, 1] + carriage for body in ("carriage", "frame"))
    plane = sheet.panel("From +x", "Right", (280, 215), margin=30)
    side = sheet.panel("From −y", "Front", (160, 215), ORIGIN, pivot.at, tip, 1.45 * carriage, margin=30)
    plane.plate(heads)
    if len(heads) == 3:  # two pivots in line with the centre
        plane.link(*heads[heads[:, 1].argsort()], width=3.2)
    plane.plate(feet, BASE_TINT)
    side.link(-0.15 * carriage, 1.45 * carriage, width=1.6)
    side.guide(carriage, pivot.at)
    side.joints(sheet[slide])
    for view in plane, side:
        view.link(pivot.at, tip)
        view.frame(FIXED_FRAME, length=20)
    plane.frame(sheet.output, "′", 16, "y")
    side.frame(sheet.output, "′", 16, "x")
    side.arrow(pivot.at, pivot.at - tip, "z′", 20)
    plane.joints(pivot)
    side.hinge(pivot.at, EY, DRIVEN_TINT)
    plane.angle("alpha", pivot.at, EY, pivot.axis, 36, EX)
    side.travel(slide, ORIGIN, carriage, -14)
    side.crank("q5", -up, tip, 26)
    side.length(tool, tip, pivot.at, 12)
    sheet.pose("the tool’s tip", **_TOOL_TURNS)
    return plane, side, frame


def slide_revolute() -> Sheet:
    sheet = Sheet(preset("slide-revolute", [12, 32, 330, 0, 540], l1=400, l2=400, l3=400, b=900))
    plane, side, frame = _slide(sheet, "q1", "l1")
    legs = ("q2", "q3", "tilt"), ("q4", "q6", "head2")
    for leg, names in enumerate(legs, 1):
        foot, elbow, head = (sheet[name].at for name in names)
        plane.link(foot, elbow, head)
        plane.joints(*(sheet[name] for name in names))
        plane.number(foot, leg, (0, 14))
        plane.crank(names[0], EY, elbow, 17)
        plane.crank(names[1], EY, head, 15)
    plane.length("l2", sheet["q4"].at, sheet["q6"].at, 12)
    plane.length("l3", sheet["q6"].at, sheet["head2"].at, 12)
    plane.length("b", sheet["head2"].at, sheet["tilt"].at, 24)
    plane.vector("base.0", Frame(sheet["q1"].at, np.eye(3)), sheet["q2"].at, axes="yz")
    ends = frame.position + np.outer([-0.5, 0.5], EX) * sheet.geometry.a
    side.link(*ends, width=3.2)
    side.length("a", *ends, 32)
    sheet.note("Link angles are absolute, from +y towards +z. q5 equals beta.", DRIVE)
    return sheet


def slide_telescopic() -> Sheet:
    joints = {"base": [[11, 2], [6, 2], [-6, 2], [-11, 2]], "platform": [[7, 1], [4, 2.5], [-4, 2.5], [-7, 1]]}
    sheet = Sheet(preset("slide-telescopic", [14, 32, 5, 0, 7], l0=4, **joints))
    plane, _, frame = _slide(sheet, "q6", "l0")
    for leg in 1, 2, 3, 4:
        foot, head = sheet[f"foot{leg}"], sheet["tilt" if leg == 1 else f"head{leg}"]
        plane.cylinder(foot.at, head.at)
        plane.joints(foot, head)
        plane.number(foot.at + 0.64 * (head.at - foot.at), leg)
        if leg in (1, 4):
            fixed = foot.at + sheet.geometry.li * unit(head.at - foot.at)
            offset = -13 if leg == 1 else 13
            plane.length("li", foot.at, fixed, offset)
            plane.travel(f"q{leg}", fixed, head.at, offset)
    sheet.unmarked = dict.fromkeys(["q2", "q3"], "as q1 and q4")
    plane.vector("base.2", Frame(sheet["q6"].at, np.eye(3)), sheet["foot3"].at, axes="yz")
    plane.vector("platform.2", frame, sheet["head3"].at, axes="yz")
    sheet.note("base and platform each list four points [y, z]. One of each is shown.", KEY)
    return sheet


def cardan_xy() -> Sheet:
    sheet = Sheet(preset("cardan-xy", [0, 0, 0.24, 0.2, 0.5], a=0.5, b=0.45, c=0.78, d=0.75, l=0.42, l1=0.17))
    centre, tip, saddle = sheet["cardan"].at, sheet.output.position, sheet["q5"].at
    sliders, corners = (np.array([rod.ends[end] for rod in sheet.structure.rods]) for end in (0, 1))
    feet, outline = sliders * [1, 1, 0], np.vstack([corners, corners * [-0.66, 1, 1]])
    view = sheet.panel("From −y", "Front", (220, 185), sheet.points, feet, outline, margin=30)
    plan = sheet.panel("From above", "Top", (220, 185), sheet.points, outline, margin=30)
    view.link(feet[0], ORIGIN)
    view.link(feet[0], sliders[0] + 0.08 * EZ, width=1.6)
    view.link(corners[0], outline[2])
    view.link(saddle, tip)
    view.cylinder(ORIGIN, centre)
    view.joints(sheet["q2"], sheet["q5"])
    view.block(saddle, EX)
    plan.plate(outline)
    plan.joints(sheet["q2"], sheet["q3"])
    plan.block(saddle, EY)
    for leg, (slider, corner) in enumerate(zip(sliders, corners, strict=True), 2):
        plan.number((slider + corner) / 2, leg)
        for panel in view, plan:
            panel.link(slider, corner)
            panel.balls(slider, corner)
    for panel in view, plan:
        panel.joints(sheet["cardan"])
    view.number(0.72 * centre, 1)
    view.guide(centre + (tip - saddle), tip)
    view.frame(FIXED_FRAME, length=22, axes="x")
    view.frame(sheet.output, "′", 18)
    plan.frame(FIXED_FRAME, length=20)
    view.travel("q1", ORIGIN, centre + sheet.geometry.l1 * EZ, 16)
    view.length("l1", centre, centre + (tip - saddle), -13)
    view.travel("q2", feet[0], sliders[0], 16)
    view.length("l", sliders[0], corners[0], 12)
    plan.travel("q4", centre, saddle, -13)
    plan.travel("q5", saddle - (saddle - centre) @ EY * EY, saddle, -20)
    plan.length("a", corners[1], centre, -14, EX)
    plan.length("c", sliders[1], centre, -14, EX)
    plan.length("b", corners[1], corners[0], -14)
    plan.length("d", sliders[1], sliders[0], 16)
    sheet.note("q1 is the height of the tip when the frame is level. q3 is read as q2 is.", DRIVE)
    sheet.unmarked = {"q3": "as q2"}
    sheet.pose("the tool’s tip", **_TOOL_TURNS)
    return sheet


def cardan_tripod() -> Sheet:
    joints = {"base": [[0.7, 0.7, 0], [0.7, -0.7, 0]], "platform": [[0.55, 0.55, 0], [0.55, -0.55, 0]]}
    sheet = Sheet(preset("cardan-tripod", [0, 0, 0.85], **joints))
    centre = sheet["cardan"].at
    feet, heads = (np.array([sheet[f"{name}{leg}"].at for leg in (1, 2)]) for name in ("foot", "head"))
    view = sheet.panel("", (-160, 27), (WIDTH, 235), sheet.points, ORIGIN, margin=28)
    for points, tint in (feet, BASE_TINT), (heads, PLATFORM_TINT):
        view.plate([*points, *(points * [0, 0.3, 1] - 0.12 * EX)], tint)
    for leg, offset in (1, 16), (2, -16):
        foot, head = feet[leg - 1], heads[leg - 1]
        view.cylinder(foot, head)
        view.joints(sheet[f"foot{leg}"], sheet[f"head{leg}"])
        view.number(foot + 0.72 * (head - foot), leg)
        view.length(f"q{leg}", foot, head, offset)
    view.cylinder(ORIGIN, centre)
    view.joints(sheet["cardan"])
    view.number(0.72 * centre, 3)
    view.frame(FIXED_FRAME, length=34, axes="xy")
    view.frame(sheet.output, "′", 34)
    view.travel("q0", ORIGIN, centre, -16)
    view.vector("base.1", FIXED_FRAME, feet[1])
    view.vector("platform.1", sheet.output, heads[1])
    sheet.note("base and platform each list two points, in their own frames. Leg 2’s are shown.", KEY)
    sheet.pose("the cardan’s centre", beta="y", alpha="x")
    return sheet


def hybrid() -> Sheet:
    home = written("hybrid", _HYBRID)
    normal = from_angles(np.radians([18, 0, 0]), "zyx") @ EZ
    modes = [Sheet(mode) for mode in home.machine.forward(home.q)]
    sheet = max(modes, key=lambda mode: min(mode.on("platform", "ball1", "ball2", "ball3") @ normal))  # the highest
    slide, pivot, tip = sheet["j1"], sheet["j2"], sheet.output.position
    hips, balls = (np.array([sheet[f"{name}{leg}"].at for leg in (1, 2, 3)]) for name in ("theta", "ball"))
    mount, platform = hips.mean(axis=0), balls.mean(axis=0)
    normal = unit(np.cross(hips[1] - hips[0], hips[2] - hips[0]))
    zero = np.array(sheet.geometry.before[0].offset)
    view = sheet.panel(
        "A slide before the module, and a hinge after it", (-36, 14), (WIDTH, 300), sheet.points, ORIGIN, tip
    )
    view.plate(hips, BASE_TINT)
    view.plate(balls)
    view.link(zero - 20 * EX, slide.at + 45 * EX, width=1.6)
    for leg in 1, 2, 3:
        joints = [sheet[f"{name}{leg}"] for name in ("theta", "knee", "ball")]
        view.link(*(joint.at for joint in joints))
        view.joints(*joints)
    view.joints(slide, pivot)
    view.frame(FIXED_FRAME)
    stage = Frame(pivot.at, sheet.output.rotation)
    view.vector("before.0.offset", FIXED_FRAME, zero)
    view.vector("mount.offset", Frame(slide.at, np.eye(3)), mount)
    view.vector("after.0.offset", Frame(platform, np.eye(3)), pivot.at)
    view.vector("tool.offset", stage, tip)
    view.direction("before.0.axis", slide.at + 50 * EX, slide.axis)
    view.direction("after.0.axis", pivot.at, pivot.axis)
    view.direction("tool.axis", tip, sheet.output.rotation[:, 2], stage, "tool.axis, z′")
    view.angle("mount.angles.0", mount, EZ, normal, 40, EX)
    view.travel("j1", zero, slide.at, -14)
    view.crank("j2", np.array(sheet.geometry.tool.offset), tip, 34)
    view.balls(tip)
    view.sides = {"before.offset": (-1, -1), "mount.offset": (1, 0.4)}
    for origin in zero, mount, platform:
        view.frame(Frame(origin, np.eye(3)), axes="")
    sheet.note("Offsets and axes are in the base’s directions, with j1 and j2 at zero.", KEY)
    sheet.note("The module keeps the keys and the drives of its own family.")
    modules = "spherical_3rrr", "tripod", "planar_3rrr", "planar_3rpr", "delta", "theta1", "theta2", "theta3"
    sheet.unmarked = dict.fromkeys(modules, "in the module's own figure")
    sheet.unmarked |= dict.fromkeys(["before.kind", "after.kind"], "a choice, and no dimension")
    sheet.pose("the tool’s tip", **_TOOL_TURNS)
    return sheet
