"""A design's limits as tables of numbers in its own units, valid or not, and the edits that change their cells.

Whatever has no limit is infinite.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.units import tidy, without_point
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.model.family import Changes, Key
from kinematics.model.limit_sets import DRIVES
from kinematics.model.limits import POSE
from kinematics.model.sections import BODY_GAP

RATINGS = "rate", "force", "acceleration"
_OF_POSE: dict[str, slice | int] = {POSE: slice(0, 2), "pose_rate": 2, "pose_acceleration": 3}  # each key's columns
Cells: TypeAlias = Mapping[tuple[int, int], float | None]
"""New values by row and column. None removes a limit."""


def joint_ranges(machine: Machine, design: Design) -> Array:
    """The least and the greatest of each drive and passive quantity, shape (n, 2)."""
    ranges = _own_ranges(machine)
    for key, members in _joint_groups(machine).items():
        _fill(ranges, members, design, ("limits", key))
    return ranges


def joint_range_changes(machine: Machine, design: Design, cells: Cells) -> Changes:
    """A key is left out where it would only repeat the ranges that the geometry gives."""
    ranges, own = _with_cells(joint_ranges(machine, design), cells, lower_column=0), _own_ranges(machine)
    changes: Changes = {}
    for key, members in _joint_groups(machine).items():
        if any(line in members for line, _ in cells):
            group = ranges[members].tolist()
            shared = key != DRIVES and all(each == group[0] for each in group)
            changes["limits", key] = None if group == own[members].tolist() else group[0] if shared else group
    return changes


def ratings(machine: Machine, design: Design) -> Array:
    """Each drive's `RATINGS`."""
    table = np.full((len(machine.family.drives), len(RATINGS)), np.inf)
    for column, key in enumerate(RATINGS):
        _fill(table, np.s_[:, column], design, ("limits", key))
    return table


def rating_changes(machine: Machine, design: Design, cells: Cells) -> Changes:
    table = _with_cells(ratings(machine, design), cells)
    return {("limits", RATINGS[column]): _unless_unlimited(table[:, column]) for _, column in cells}


def pose_limits(machine: Machine, design: Design) -> Array:
    """Each pose coordinate's least and greatest value, and its greatest rate and acceleration."""
    table = np.tile([-np.inf, np.inf, np.inf, np.inf], (len(machine.family.pose), 1))
    for line, coordinate in enumerate(machine.family.pose):
        for key, columns in _OF_POSE.items():
            _fill(table, (line, columns), design, ("limits", key, coordinate.name))
    return table


def pose_limit_changes(machine: Machine, design: Design, cells: Cells) -> Changes:
    before = pose_limits(machine, design)
    after = _with_cells(before, cells, lower_column=0)
    changes: Changes = {}
    for key, columns in _OF_POSE.items():
        if not np.array_equal(before[:, columns], after[:, columns]):
            lines = zip(machine.family.pose, after[:, columns], strict=True)
            limited = {each.name: values.tolist() for each, values in lines if np.isfinite(values).any()}
            changes["limits", key] = limited or None
    return changes


def body_gap(design: Design) -> Array:
    """As a table of one cell."""
    table = np.full((1, 1), -np.inf)
    _fill(table, (0, 0), design, ("limits", BODY_GAP))
    return table


def body_gap_changes(cells: Cells) -> Changes:
    gap = cells[0, 0]
    return {("limits", BODY_GAP): None if gap is None else without_point(tidy(gap))}


def _joint_groups(machine: Machine) -> dict[str, list[int]]:
    return {key: members for key, members in machine.limits.groups.items() if key not in (POSE, BODY_GAP)}


def _own_ranges(machine: Machine) -> Array:
    """Those that hold where [limits] gives none."""
    joints = machine.family.drives + machine.family.passive
    ranges = np.array([(each.least, each.most) for each in joints]) / machine.units.scales(joints)[:, None]
    tidied: Array = np.vectorize(tidy)(ranges)
    return tidied


def _fill(table: Array, place: Any, design: Design, key: Key) -> None:
    if (written := design.get(key)) is not None:
        with suppress(ValueError):  # a draft may have other joints than the machine on show
            table[place] = written


def _with_cells(table: Array, cells: Cells, lower_column: int | None = None) -> Array:
    table = table.copy()
    for (line, column), value in cells.items():
        unlimited = -math.inf if column == lower_column else math.inf
        table[line, column] = unlimited if value is None else tidy(value)
    return table


def _unless_unlimited(values: Array) -> Any:
    return values.tolist() if np.isfinite(values).any() else None
