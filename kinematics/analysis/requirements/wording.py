"""A check's tables in words, as the command, the window and the report show them."""

import math
from collections.abc import Sequence

import numpy as np

from kinematics.analysis.drive_summary import DriveSummary
from kinematics.analysis.loads.assumed import MARK
from kinematics.analysis.requirements.result import Check, JointNeeds, Line, Needs, Worst
from kinematics.analysis.tables import TextColumn
from kinematics.basics.arrays import Array
from kinematics.basics.digits import decimal
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind, figure, with_unit, with_units
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.limits import ON_LIMIT

LINE_HEADINGS = ("Line", "Result", "Needed", "Available", "To spare")
_NOISE = 1e-7  # of a column's greatest figure: what differencing leaves where there is nothing
_MOST_NAMED = 3


def summary(check: Check) -> str:
    """The verdict in a sentence."""
    count, failed = len(check.lines), check.failed
    if not failed:
        return f"Passed: all {count} lines."
    worst = sorted((line for line in check.tightest.values() if not line.passed), key=lambda line: line.margin)
    named = "; ".join(line.title for line in worst[:_MOST_NAMED])
    return f"Failed: {len(failed)} of {count} lines. Worst: {named}."


def line_cells(line: Line) -> list[str]:
    """Under `LINE_HEADINGS`."""
    verdict = "pass" if line.passed else "FAIL"
    if line.words:
        return [line.title, verdict, *line.words, ""]
    spare = _value(line, abs(line.spare))
    lacking = f"lacks {spare}" if math.isfinite(line.spare) else ""
    return [
        line.title,
        verdict,
        _value(line, line.needed),
        _value(line, line.available),
        spare if line.passed else lacking,
    ]


def _value(line: Line, value: float) -> str:
    shown = value / line.scale
    if line.places is None or not math.isfinite(shown):
        return with_unit(_figure(shown), line.unit)
    return with_unit(decimal(shown, line.places, 10.0 ** -(line.places + 4)), line.unit)


def _figure(value: float) -> str:
    return figure(value) if math.isfinite(value) else "unknown" if math.isnan(value) else "unbounded"


def pose_text(start: Configuration, pose: Array) -> str:
    """By the coordinates that differ from the start's, such as "x 150 mm and roll −20° from home"."""
    machine, moves = start.machine, []
    for coordinate, move in zip(machine.family.pose, (pose - start.pose).tolist(), strict=True):
        digits = machine.digits(coordinate).known_to(ON_LIMIT)
        if abs(move) > digits.resolution * digits.scale / 2:
            moves.append(f"{coordinate.symbol} {digits.brief(move)}{digits.suffix}")
    return f"{listed(moves)} from home" if moves else "home"


def worst_text(machine: Machine, worst: Worst) -> str:
    """Such as "x 150 mm from home, moving in z"."""
    return ", ".join(filter(None, [pose_text(machine.home, worst.pose), worst.when]))


def line_remark(machine: Machine, line: Line) -> str:
    """Where it fails, and what it assumes."""
    where = "" if line.passed or line.words else f"at {worst_text(machine, line.worst)}"
    return "; ".join(filter(None, [where, line.remark]))


def drive_columns(machine: Machine, needs: Needs) -> list[TextColumn]:
    """A cell for each drive: those of a run's summary, with the stroke, the acceleration and any motor's figures."""
    drives, units = machine.family.drives, machine.units
    least, greatest = needs.q.T
    run = DriveSummary(machine, least, greatest, needs.rate, needs.force, needs.rms_force, needs.power)
    first, last, speed, peak, rms, power = run.columns()
    symbols = [units.symbol(drive.kind) for drive in drives]
    strokes = [machine.digits(drive).number(each) for drive, each in zip(drives, greatest - least, strict=True)]
    accelerations = _figures(needs.acceleration / units.scales(drives))
    columns = [
        first,
        last,
        TextColumn(*with_units("Stroke", strokes, symbols), "From its least position to its greatest"),
        speed,
        TextColumn(
            *with_units("Acceleration", accelerations, [f"{each}/s²" for each in symbols]), "Its greatest, either way"
        ),
        peak,
        rms._replace(meaning=f"Compare it with a motor's continuous rating. The duty is {needs.duty}"),
        power,
    ]
    if not np.isnan(needs.motor_speed).all():
        lossless = "at the motor's shaft, through gears that lose nothing"
        columns += [
            TextColumn("Motor speed (rpm)", _figures(needs.motor_speed, ""), "Its greatest, either way"),
            TextColumn("Motor peak (N·m)", _figures(needs.motor_torque, ""), f"The greatest torque {lossless}"),
            TextColumn("Motor RMS (N·m)", _figures(needs.motor_rms_torque, ""), f"The RMS torque {lossless}"),
        ]
    return columns


def joint_columns(machine: Machine, joints: Sequence[JointNeeds]) -> list[TextColumn]:
    """A cell for each joint. A column that would be empty is left out."""
    angle, length = machine.digits(Kind.ANGLE), machine.digits(Kind.LENGTH)
    swings = ["" if each.swing is None else f"±{angle.plain().number(each.swing)}" for each in joints]
    slides = ["" if each.slide is None else length.number(each.slide) for each in joints]
    axes = [", ".join(f"{entry:z.3f}" for entry in each.mounting or ()) for each in joints]
    forces, moments = np.array([(each.force, each.moment) for each in joints]).reshape(-1, 2).T

    def marked(values: Array) -> list[str]:
        return [cell + MARK * each.assumed for cell, each in zip(_figures(values), joints, strict=True)]

    columns = [
        TextColumn("Type", [each.type for each in joints], "The kind of joint"),
        TextColumn("On", [each.body for each in joints], "The body on which it is mounted"),
        TextColumn(
            machine.units.titled("Swing", Kind.ANGLE),
            swings,
            "Either way from the middle, if it is mounted for the least",
        ),
        TextColumn(machine.units.titled("Slide", Kind.LENGTH), slides, "From end to end"),
        TextColumn("Mounting axis", axes, "The direction that makes the swing least, as its body is drawn"),
        TextColumn("Force (N)", marked(forces), "The greatest force that it passes on"),
        TextColumn("Moment (N·m)", marked(moments) if moments.any() else [], "The greatest, about its centre"),
    ]
    return [column for column in columns if any(column.cells)]


def _figures(values: Array, unknown: str = "unknown") -> list[str]:
    noise = _NOISE * values[np.isfinite(values)].max(initial=0)
    return [unknown if math.isnan(each) else _figure(0.0 if each <= noise else each) for each in values.tolist()]
