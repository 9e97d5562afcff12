"""What can be measured on a machine, and the names that a table may give it."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from kinematics.basics.errors import suggestion
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.structure import CARTESIAN
from kinematics.model.topology import is_point
from kinematics.text.headings import name_key

DISTANCE = "distance"
# What the built-in families call the angles. A table that was made for one still serves its fitted, general design.
_OTHER_NAMES = {"roll": ("alpha", "psi"), "pitch": ("beta", "theta"), "yaw": ("gamma", "phi", "turn")}


class Sort(Enum):
    """Columns of one sort are taken to be about equally accurate."""

    POSITION = auto()
    ORIENTATION = auto()
    JOINT = auto()  # a passive joint of the pose
    DRIVE = auto()  # a redundant drive, whose reading the others fix
    DISTANCE = auto()


class Column(NamedTuple):
    name: str
    kind: Kind
    sort: Sort
    place: int  # among the output's six coordinates, then the `passive_pose`, and then the redundant drives
    aliases: tuple[str, ...] = ()


def pose_names(machine: Machine) -> Sequence[str]:
    """The pose as the structure names it."""
    return machine.bodies.structure.pose or [coordinate.name for coordinate in machine.family.pose]


def passive_pose(machine: Machine) -> dict[int, str]:
    """The undriven joints among the pose coordinates, by their places."""
    parts = machine.bodies.structure.connections
    return {k: name for k, name in enumerate(pose_names(machine)) if name not in CARTESIAN and not parts[name].drive}


def measurable(machine: Machine) -> list[Column]:
    family, structure = machine.family, machine.bodies.structure
    posed = dict(zip(pose_names(machine), family.pose, strict=True))
    joints = passive_pose(machine)
    taken = {name_key(name) for drive in family.drives for name in (drive.name, drive.symbol)}
    taken |= set(map(name_key, joints.values()))

    def column(names: Sequence[str], kind: Kind, sort: Sort, place: int) -> Column:
        """A name that a drive has too is written as `pose_x`."""
        own = f"pose_{names[0]}" if name_key(names[0]) in taken else names[0]
        others = (name for name in (*names[1:], f"pose_{names[0]}") if name_key(name) not in taken)
        return Column(own, kind, sort, place, tuple(others))

    columns = []
    for place in (0, 1, 5) if family.planar else range(6):
        name = CARTESIAN[place]
        names = [posed[name].name, posed[name].symbol] if name in posed else []
        names += [name, *_OTHER_NAMES.get(name, ())]
        if place < 3:
            columns.append(column(names, Kind.LENGTH, Sort.POSITION, place))
        elif not is_point(structure, structure.output):
            columns.append(column(names, Kind.ANGLE, Sort.ORIENTATION, place))
    columns += [Column(name, family.pose[k].kind, Sort.JOINT, 6 + n) for n, (k, name) in enumerate(joints.items())]
    for place, drive in enumerate((family.drives[k] for k in family.redundant), 6 + len(joints)):
        columns.append(Column(drive.name, drive.kind, Sort.DRIVE, place, (drive.symbol,)))
    return [*columns, column([DISTANCE], Kind.LENGTH, Sort.DISTANCE, -1)]


def whole_pose(machine: Machine) -> list[Column]:
    """All that says where the output is. A five-axis machine's spin about its tool is no part of that."""
    spin = None if machine.family.tool_axis is None else 3 + machine.family.tool_axis
    return [each for each in measurable(machine) if 0 <= each.place < 6 and each.place != spin]


def named_column(columns: Sequence[Column], name: str, what: str) -> Column:
    for each in columns:
        if name_key(name) in map(name_key, (each.name, *each.aliases)):
            return each
    raise ValueError(f"{name!r} is not {what}. {suggestion(name, [each.name for each in columns])}")
