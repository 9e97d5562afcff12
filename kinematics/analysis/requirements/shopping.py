"""The shopping list: one rating for all like drives or joints, and one table of every part."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.analysis.requirements.result import Check, JointNeeds, Needs
from kinematics.analysis.requirements.wording import drive_columns, joint_columns
from kinematics.analysis.tables import TextColumn
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine

_LEG_NUMBER = re.compile(r"_?\d+")
_DRIVE_TYPES = {Kind.LENGTH: "linear drive", Kind.ANGLE: "rotary drive"}


class Ratings(NamedTuple):
    """A cell for each group of like parts, with the most that any of them needs."""

    names: list[str]
    columns: list[TextColumn]


def _like_parts(sorts: Sequence[tuple[str, str]]) -> list[list[int]]:
    """The places of those whose type is the same, and whose name is too but for its leg's number."""
    groups: dict[tuple[str, str], list[int]] = {}
    for index, (kind, name) in enumerate(sorts):
        groups.setdefault((kind, _LEG_NUMBER.sub("", name)), []).append(index)
    return list(groups.values())


def drive_ratings(machine: Machine, needs: Needs) -> Ratings:
    drives = machine.family.drives
    groups = _like_parts([(drive.kind, drive.name) for drive in drives])
    most = {name: values.copy() for name, values in needs if isinstance(values, np.ndarray)}
    for group in groups:
        for values in most.values():
            values[group] = values[group].max(axis=0)
        most["q"][group, 0] = needs.q[group, 0].min()
    columns = drive_columns(machine, needs.model_copy(update=most))
    names = ["–".join(dict.fromkeys(drives[group[end]].symbol for end in (0, -1))) for group in groups]
    return Ratings(names, [each._replace(cells=[each.cells[group[0]] for group in groups]) for each in columns])


def joint_ratings(machine: Machine, joints: Sequence[JointNeeds]) -> Ratings:
    names, rated = [], []
    for group in _like_parts([(joint.type, joint.body) for joint in joints]):
        alike = [joints[index] for index in group]
        first, most = alike[0], {"mounting": None, "type": "", "body": ""}
        for figure in ("swing", "slide", "force", "moment", "assumed"):
            if getattr(first, figure) is not None:
                most[figure] = np.max([getattr(joint, figure) for joint in alike]).item()
        body = first.body if len({joint.body for joint in alike}) == 1 else _LEG_NUMBER.sub("", first.body)
        names.append(f"{len(alike)} × {first.type} on {body}")
        rated.append(first.model_copy(update=most))
    return Ratings(names, joint_columns(machine, rated))


def motion_caveat(machine: Machine) -> str:
    """What the forces leave out because the sheet has travels without accelerations."""
    required = machine.requirements
    slow = (required.travel.any(axis=1) | required.together.any(axis=1)) & (required.acceleration == 0)
    symbols = [each.symbol for each, is_slow in zip(machine.family.pose, slow, strict=True) if is_slow]
    return f"no acceleration is required of {listed(symbols)}" if symbols and not required.paths else ""


def shopping_table(machine: Machine, found: Check) -> tuple[list[str], list[list[str | float]]]:
    """Headings and rows for a spreadsheet: the drives and then the joints, each with what its figures assume."""
    drives, needs, joints = machine.family.drives, found.needs, list(found.joints.values())
    of_drives = "; ".join(filter(None, [needs.caveat, motion_caveat(machine), f"the duty for RMS is {needs.duty}"]))
    of_joints = "; ".join(filter(None, [found.joint_caveat, motion_caveat(machine), "mounted for the least swing"]))
    rows = [{"Part": drive.symbol, "Type": _DRIVE_TYPES[drive.kind]} for drive in drives]
    rows += [{"Part": joint.name} for joint in joints]
    for part, columns in (
        (rows[: len(drives)], drive_columns(machine, needs)),
        (rows[len(drives) :], joint_columns(machine, joints)),
    ):
        for column in columns:
            for row, cell in zip(part, column.cells, strict=True):
                row.update(_spread(column.heading, cell))
    for index, row in enumerate(rows):
        row["Assumes"] = of_drives if index < len(drives) else of_joints
    headings = sorted({heading: None for row in rows for heading in row}, key=lambda heading: heading == "Assumes")
    return headings, [[_plain(row.get(heading, "")) for heading in headings] for row in rows]


def _spread(heading: str, cell: str) -> dict[str, str]:
    """A direction gets a column for each entry, and a swing has its ± in its heading."""
    if heading == "Mounting axis":
        return {f"{heading} {axis}": entry for axis, entry in zip("xyz", cell.split(", "), strict=False)}
    return {heading.replace("Swing (", "Swing each way ("): cell}


def _plain(cell: str) -> str | float:
    """A number where the cell is one."""
    text = cell.replace("\u202f", "").removeprefix("±")
    return float(text) if re.fullmatch(r"-?\d+\.?\d*(e[-+]?\d+)?", text) else text
