"""The figures of the spherical module and the circular guide."""

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, Points, Rotations, cross, unit
from kinematics.basics.rotations import about_axis
from kinematics.exchange.figures.views import axes_of
from kinematics.model.structure import FIXED_FRAME

from .sheet import DRIVE, ORIGIN, Panel, Sheet, preset


def _leg(sheet: Sheet, leg: int) -> list[Points]:
    return [sheet[f"{name}{leg}"].at for name in ("q", "elbow", "wrist")]


def _platform(sheet: Sheet) -> Rotations:
    """The figures show it unturned."""
    rotation = sheet.family.body_frames(sheet.c.state, sheet.c.q)["platform"].rotation
    sheet.check("the platform's rotation", np.eye(3), rotation)
    return rotation


def _draw_leg(sheet: Sheet, view: Panel, leg: int) -> None:
    motor, elbow, wrist = _leg(sheet, leg)
    view.curved_link(motor, elbow)
    view.curved_link(elbow, wrist)
    view.joints(*(sheet[f"{name}{leg}"] for name in ("q", "elbow", "wrist")))


def _arcs(sheet: Sheet, direction: tuple[float, float], size: tuple[float, float]) -> Panel:
    """Leg 1 alone, with the angles between its axes."""
    motor, elbow, wrist = _leg(sheet, 1)
    radius, up = sheet.geometry.radius, _platform(sheet)[:, 2]
    room = 1.6 * radius * axes_of(direction)[0]  # for the labels
    view = sheet.panel("Leg 1", direction, size, room, radius * up, -radius * EZ, margin=12)
    _draw_leg(sheet, view, 1)
    for point in motor, elbow, wrist, -radius * EZ:
        view.guide(ORIGIN, 1.15 * point)
    reach = radius * view.view.scale
    view.arrow(ORIGIN, up, "z", 0.8 * reach)
    view.sides = {"distal_arc": (1, -0.2), "proximal_arc": (1, 0.6), "platform_angle": (0.6, -1)}
    view.angle("proximal_arc", ORIGIN, motor, elbow, 0.55 * reach)
    view.angle("distal_arc", ORIGIN, elbow, wrist, 0.55 * reach)
    view.angle("platform_angle", ORIGIN, up, wrist, 0.55 * reach)
    return view


def _plan(sheet: Sheet, size: tuple[float, float]) -> Panel:
    radius = sheet.geometry.radius
    plan = sheet.panel(
        "From above, with the platform unturned", "Top", size, radius * np.array([EX, -EX, EY, -EY]), margin=20
    )
    plan.plate([_leg(sheet, leg)[2] for leg in (1, 2, 3)])
    plan.circle(ORIGIN, radius)
    plan.arrow(ORIGIN, EX, "x", radius * plan.view.scale + 9)
    plan.arrow(ORIGIN, EY, "y", radius * plan.view.scale + 9)
    plan.sides = {"platform_twist": (-0.55, -1)}
    plan.angle("platform_twist", ORIGIN, _platform(sheet)[:, 0], _leg(sheet, 1)[2], 16, EZ)
    return plan


def spherical_3rrr() -> Sheet:
    arcs = {"base_angle": 40, "proximal_arc": 58, "distal_arc": 58, "platform_angle": 50, "platform_twist": 55}
    home = preset("spherical-3rrr", [0, 0, 0], **arcs)
    sheet = Sheet(home.machine.inverse(home.pose)[-1])  # every drive leads
    motor, elbow, _ = _leg(sheet, 1)
    view = _arcs(sheet, (-62, 4), (150, 215))
    view.angle("base_angle", ORIGIN, -EZ, motor, 0.55 * sheet.geometry.radius * view.view.scale)
    plan = _plan(sheet, (185, 215))
    for leg in 1, 2, 3:
        _draw_leg(sheet, plan, leg)
        plan.number(1.3 * _leg(sheet, leg)[1], leg)
    plan.length("radius", ORIGIN, -sheet.geometry.radius * unit(EX + 0.6 * EY), 0)
    axis = sheet["q1"].axis
    rising = cross(EY, axis)
    reach = motor + 85 * np.array([rising, -0.2 * rising])
    drive = sheet.panel("Motor 1, from the centre", (180, 90 - arcs["base_angle"]), (105, 215), reach, elbow, margin=16)
    drive.curved_link(motor, elbow)
    drive.joints(sheet["q1"], sheet["elbow1"])
    drive.crank("q1", rising, elbow, 34)
    sheet.note("q1 is 0 when its link rises in the vertical plane through its motor’s axis.", DRIVE)
    sheet.note("In the same position of their links, q2 reads 120° and q3 reads 240°.", DRIVE)
    sheet.unmarked = dict.fromkeys(["q2", "q3"], "as q1")
    sheet.pose("", gamma="z", beta="y", alpha="x")
    return sheet


def circular_guide() -> Sheet:
    alpha, rod_travel, tool = 125, 120, 60
    tip = rod_travel * EZ - tool * about_axis(0, np.radians(alpha)) @ EZ  # where it is with the platform level
    arcs = {"distal_arc": 70, "platform_angle": 48, "platform_twist": 95}
    sheet = Sheet(preset("circular-guide", [alpha, 0, *tip.tolist()], tool_length=tool, **arcs))
    plan = _plan(sheet, (185, 215))
    for leg in 1, 2, 3:
        _, elbow, wrist = _leg(sheet, leg)
        carriage = sheet.geometry.radius * unit(elbow)
        plan.curved_link(elbow, wrist)
        plan.link(elbow, carriage)
        plan.block(carriage, cross(EZ, carriage))
        plan.balls(wrist)
        plan.number(1.2 * carriage, leg)
    plan.angle("q1", ORIGIN, EX, _leg(sheet, 1)[1], 50, sheet["q1"].axis)
    plan.length("radius", ORIGIN, sheet.geometry.radius * unit(-EX - 0.5 * EY), 0)
    _arcs(sheet, (-28, 10), (145, 215))
    wrist, tip, rod = sheet["q5"], sheet.output.position, sheet["q4"].axis
    side = sheet.panel("The rod, from +x", "Right", (110, 215), ORIGIN, wrist.at, tip, margin=28)
    side.link(ORIGIN, wrist.at, tip)
    side.joints(wrist)
    side.frame(FIXED_FRAME, length=20, axes="y")
    side.arrow(tip + 12 * cross(EX, sheet.output.rotation[:, 2]) * -1, sheet.output.rotation[:, 2], "z′", 16)
    side.travel("q4", ORIGIN, wrist.at, 14)
    side.crank("q5", rod, tip, 22)
    side.length("tool_length", wrist.at, tip, -12)
    sheet.note("The rod slides along the platform’s z axis, and the wrist bends about its x axis.", DRIVE)
    sheet.note("q2 and q3 are measured from +x, as q1 is.", DRIVE)
    sheet.unmarked = dict.fromkeys(["q2", "q3"], "as q1")
    sheet.pose("the tool’s tip", alpha="x", beta="y")
    return sheet
