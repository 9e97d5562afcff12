"""Check a design against its requirements, and size its drives and joints."""

import argparse
from typing import Any

from app import arguments
from app.commands._tables import table_text
from app.report import Report, table, unit_fields
from kinematics import Machine
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.requirements import Check, JointNeeds, Line, Needs, Worst, check
from kinematics.analysis.requirements.wording import (
    LINE_HEADINGS,
    drive_columns,
    joint_columns,
    line_cells,
    line_remark,
    summary,
)
from kinematics.analysis.tables import by_columns
from kinematics.basics.units import Kind


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument("--all", action="store_true", help="list every leg's lines, not only the tightest of each kind")


def run(options: argparse.Namespace) -> Report:
    machine = arguments.machine_of(options.design)
    found = check(machine)
    data = {
        "passed": found.passed,
        "lines": [_line_fields(machine, line) for line in found.lines.values()],
        "needs": _needs_fields(machine, found.needs),
        "joints": [_joint_fields(machine, joint) for joint in found.joints.values()],
        "joint_caveat": found.joint_caveat,
        "notes": [*machine.notes, *found.notes],
        **unit_fields(machine),
    }
    return Report(data, _text(machine, found, options.all), answered=found.passed)


def _text(machine: Machine, found: Check, every_line: bool) -> str:
    lines = list((found.lines if every_line else found.tightest).values())
    remarks = [line_remark(machine, line) for line in lines]
    cells = table(LINE_HEADINGS, map(line_cells, lines), text_columns=2).split("\n")
    needs, joints = found.needs, list(found.joints.values())
    parts = [
        "\n".join([summary(found), *machine.notes, *found.notes]),
        "\n".join(
            f"{row:{len(cells[0])}}  {remark}".rstrip() for row, remark in zip(cells, ["", *remarks], strict=True)
        ),
        f"{with_caveat('Drives', needs.caveat)}. The duty for RMS is {needs.duty}.\n"
        + table_text(
            by_columns("Drive", [drive.name for drive in machine.family.drives], drive_columns(machine, needs))
        ),
    ]
    if joints:
        parts.append(
            f"{with_caveat('Joints', found.joint_caveat)}.\n"
            + table_text(by_columns("Joint", list(found.joints), joint_columns(machine, joints), 3))
        )
    return "\n\n".join(parts)


def _worst_fields(machine: Machine, worst: Worst) -> dict[str, Any]:
    family, units = machine.family, machine.units
    return {
        "pose": worst.pose / units.scales(family.pose),
        "q": worst.q / units.scales(family.drives),
        "when": worst.when,
    }


def _line_fields(machine: Machine, line: Line) -> dict[str, Any]:
    plain = line.model_dump(include={"name", "group", "title", "passed", "margin", "unit", "remark"})
    values = {key: getattr(line, key) / line.scale for key in ("needed", "available", "spare")}
    return plain | values | {"worst": _worst_fields(machine, line.worst)}


def _needs_fields(machine: Machine, needs: Needs) -> dict[str, Any]:
    scales = machine.units.scales(machine.family.drives)
    moves = {"q": needs.q / scales[:, None], "rate": needs.rate / scales, "acceleration": needs.acceleration / scales}
    worst = {name: _worst_fields(machine, each) for name, each in needs.worst.items()}
    return dict(needs) | moves | {"worst": worst}


def _joint_fields(machine: Machine, joint: JointNeeds) -> dict[str, Any]:
    swing = None if joint.swing is None else joint.swing / machine.units.scale(Kind.ANGLE)
    worst = {name: _worst_fields(machine, each) for name, each in joint.worst.items()}
    return dict(joint) | {"swing": swing, "worst": worst}
