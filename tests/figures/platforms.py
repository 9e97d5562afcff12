"""The figures of the hexapods, the tripods and the Delta."""

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, Points, cross, unit
from kinematics.model.structure import BASE, FIXED_FRAME

from .schematic import BASE_TINT
from .sheet import DRIVE, KEY, ORIGIN, Panel, Sheet, preset

_HEXAPOD_TURNS = {"yaw": "z", "pitch": "y", "roll": "x"}


def _around(degrees: float) -> Points:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0.0])


def _hexapod_plan(sheet: Sheet, feet: Points, heads: Points, width: float) -> Panel:
    radius, small, centre = sheet.geometry.base_radius, sheet.geometry.platform_radius, sheet.output.position
    plan = sheet.panel("From above", "Top", (width, 262), radius * np.array([EX, -EX, EY, -EY]), margin=30)
    plan.plate(feet, BASE_TINT)
    plan.plate(heads)
    plan.circle(ORIGIN, radius)
    plan.circle(centre, small)
    plan.balls(*heads)
    plan.frame(FIXED_FRAME, length=20)
    plan.length("base_radius", ORIGIN, radius * _around(-62), 0)
    plan.length("platform_radius", centre, centre + small * _around(180), 0)
    plan.angle("base_spacing", ORIGIN, feet[2], feet[3], radius * plan.view.scale + 9, EZ)
    plan.angle("platform_spacing", centre, heads[1], heads[2], radius * plan.view.scale + 9, EZ)
    return plan


def stewart() -> Sheet:
    sheet = Sheet(
        preset("stewart-6-6", [0, 0, 290, 0, 0, 0], base_spacing=26, platform_spacing=30, platform_radius=120)
    )
    feet, heads = sheet.on(BASE), sheet.on("platform")
    view = sheet.panel("", (-62, 27), (190, 262), margin=26)
    plan = _hexapod_plan(sheet, feet, heads, 250)
    view.plate(feet, BASE_TINT)
    view.plate(heads)
    for leg, (foot, head) in enumerate(zip(feet, heads, strict=True), 1):
        view.cylinder(foot, head)
        view.number(foot + 0.6 * (head - foot), leg)
        plan.link(foot, head)
        plan.number((foot + head) / 2, leg)
    view.balls(*feet, *heads)
    plan.balls(*feet)
    view.frames(20)
    view.length("l2", feet[1], heads[1], -17)
    view.sides = {"platform": (-0.2, -1), "y": (1, -0.2)}
    view.vector("base", FIXED_FRAME, feet[5], "base", value=sheet.geometry.joints("base")[5])
    view.vector("platform", sheet.output, heads[4], "platform", value=sheet.geometry.joints("platform")[4])
    sheet.note("Give a radius and a spacing, or all six points as base or platform.", KEY)
    sheet.note("By default, l1 to l6 are whole lengths, between the joints’ centres.", DRIVE)
    sheet.unmarked = dict.fromkeys(["l1", "l3", "l4", "l5", "l6"], "as l2")
    sheet.pose("the platform’s origin", **_HEXAPOD_TURNS)
    return sheet


def rotary_stewart() -> Sheet:
    sheet = Sheet(
        preset("rotary-stewart", [0, 0, 122, 0, 0, 0], horn=38, rod=110, platform_spacing=24, platform_radius=73)
    )
    shafts, heads = sheet.on(BASE), sheet.on("platform")
    tips = np.array([rod.ends[0] for rod in sheet.structure.rods])
    view = sheet.panel("Legs 1 and 2, from +x", "Right", (176, 262), shafts[:2], tips[:2], heads, margin=32)
    plan = _hexapod_plan(sheet, shafts, heads, 264)
    view.link(*shafts[:2])
    view.link(*heads[[0, 1]])
    for leg, (shaft, tip, head) in enumerate(zip(shafts, tips, heads, strict=True), 1):
        for panel in (plan, view) if leg <= 2 else (plan,):
            panel.link(shaft, tip, head)
            panel.joints(sheet[f"theta{leg}"])
            panel.balls(tip, head)
        plan.number((tip + head) / 2, leg)
    for leg, level in (1, -EY), (2, EY):
        view.number((tips[leg - 1] + heads[leg - 1]) / 2, leg)
        view.crank(f"theta{leg}", level, tips[leg - 1], 30)
    view.frames(16)
    view.length("horn.0", shafts[0], tips[0], -12)
    view.length("rod.0", tips[0], heads[0], 15)
    plan.angle("heading.5", shafts[5], EX, tips[5] - shafts[5], 26, EZ)
    sheet.note("In place of radii and spacings, base and platform may list the six points.", KEY)
    sheet.note("A horn’s angle above level is servos.zero + servos.direction · theta.", DRIVE)
    sheet.note("Here the zeros are 0, and the directions of servos 1 and 2 are 1 and −1.", DRIVE)
    sheet.unmarked = dict.fromkeys(["base", "platform"], "as in the Stewart platform's figure, on the same page")
    sheet.unmarked |= dict.fromkeys(["theta3", "theta4", "theta5", "theta6"], "as theta1 and theta2")
    sheet.pose("the platform’s origin", **_HEXAPOD_TURNS)
    return sheet


def tripod() -> Sheet:
    home = preset("tripod-3prrs", [140, 0, 0], a=22, b=18, c=20, h=50)
    sheet = Sheet(home.machine.inverse(home.pose, {"s1": 62, "s2": 62, "s3": 62})[0])
    geometry, centre = sheet.geometry, sheet.output.position
    out = sheet["s1"].axis
    hip, knee, ball = (sheet[name].at for name in ("theta1", "knee1", "ball1"))
    slider = hip - geometry.c * EZ
    zero = slider - (slider @ out) * out
    azimuth = float(np.degrees(np.arctan2(out[1], out[0]))) - 90
    view = sheet.panel("Leg 1, in its plane", (azimuth, 0), (215, 245), ORIGIN, knee, centre - 20 * out, margin=32)
    view.link(-15 * out, 105 * out, tint=BASE_TINT)
    view.link(zero + 15 * out, zero + 105 * out, width=1.6)
    view.link(slider, hip, knee, ball, centre - 20 * out)
    view.guide(ORIGIN, centre)
    view.block(slider, out)
    view.joints(sheet["theta1"], sheet["knee1"], sheet["ball1"])
    view.frame(FIXED_FRAME, axes="z", length=18)
    view.frame(sheet.output, "′", 18, "z")
    view.length("a", 105 * out, zero + 105 * out, -12, EZ)
    view.length("c", zero + 105 * out, hip, -12, EZ)
    view.length("f", hip, knee, -12)
    view.length("g", knee, ball, 14)
    view.travel("s1", zero, slider, 13)
    view.crank("theta1", EZ, knee, 38)
    view.crank("knee1", knee - hip, ball, 20)
    view.length("z", ORIGIN, centre, 34, EZ)
    plan = sheet.panel("From above", "Top", (225, 245), margin=20)
    plan.plate(sheet.on("platform"))
    plan.circle(centre, geometry.h)
    for leg in 1, 2, 3:
        joints = [sheet[f"{name}{leg}"] for name in ("knee", "ball")]
        plan.link(*(joint.at for joint in joints))
        plan.joints(*joints)
        plan.number((joints[0].at + joints[1].at) / 2, leg)
    plan.guide(zero - 60 * out, ball)
    plan.guide(-60 * out, 70 * out)
    plan.length("b", zero - 60 * out, -60 * out, 7, cross(EZ, out))
    plan.length("h", centre, sheet["ball2"].at, 0)
    plan.frame(FIXED_FRAME, length=26)
    sheet.note("A crank is upright at 0, and leans outwards when negative.", DRIVE)
    sheet.unmarked = dict.fromkeys(["s2", "s3", "theta2", "theta3"], "as in leg 1")
    sheet.pose("the platform’s centre", theta="y", psi="x")
    return sheet


def delta() -> Sheet:
    sheet = Sheet(preset("delta", [0, 0, -270], base_radius=115, platform_radius=60, rod_spacing=55))
    centre, hips = sheet.output.position, sheet.on(BASE)
    pairs = np.reshape([rod.ends for rod in sheet.structure.rods], (3, 2, 2, 3))  # leg, rod, end
    view = sheet.panel("", (4, 22), (235, 245), margin=22)
    view.plate(hips, BASE_TINT)
    view.plate(sheet.on("platform"))
    for leg, (hip, rods) in enumerate(zip(hips, pairs, strict=True), 1):
        view.link(hip, rods[:, 0].mean(axis=0))
        view.link(*rods[:, 0])
        for rod in rods:
            view.link(*rod, width=1.8)
            view.balls(*rod)
        view.joints(sheet[f"theta{leg}"])
        view.number((hip + rods[:, 0].mean(axis=0)) / 2, leg)
    view.frames()
    view.length("rod_spacing", *pairs[0, :, 0] + 0.35 * (pairs[0, :, 1] - pairs[0, :, 0]), 0)
    elbow, wrist = pairs[0].mean(axis=0)
    side = sheet.panel("Leg 1, from −y", "Front", (205, 245), ORIGIN, elbow, centre, margin=36)
    side.link(ORIGIN, hips[0], tint=BASE_TINT)
    side.link(hips[0], elbow, wrist, centre)
    side.guide(ORIGIN, centre)
    side.joints(sheet["theta1"])
    side.balls(elbow, wrist)
    side.frame(FIXED_FRAME, length=22, axes="z")
    side.frame(sheet.output, "′", 22, "z")
    side.length("base_radius", ORIGIN, hips[0], 12)
    side.length("platform_radius", centre, wrist, -13)
    side.length("proximal", hips[0], elbow, -12)
    side.length("distal", elbow, wrist, 12)
    side.crank("theta1", unit(hips[0]), elbow, 42)
    side.length("z", ORIGIN, centre, -18, EZ)
    sheet.note("A crank is level at 0, and positive downwards.", DRIVE)
    sheet.unmarked = dict.fromkeys(["theta2", "theta3"], "as theta1")
    sheet.pose("the platform’s centre")
    return sheet
