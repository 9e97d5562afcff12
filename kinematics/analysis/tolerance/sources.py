"""What can be in error: a design's dimensions, and the drives that are not redundant."""

from kinematics.analysis.dimensions import Dimension, dimensions
from kinematics.analysis.result import Record
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.fields import Role


class Source(Record):
    name: str
    symbol: str
    kind: Kind | None  # None for a plain number, which has no usual tolerance


def built_dimensions(machine: Machine) -> list[Dimension]:
    """The sizes to which the machine is built. Where a joint is drawn is none: that moves it on both bodies alike."""
    return [each for each in dimensions(machine).values() if each.role is Role.DIMENSION]


def why_no_source(machine: Machine, name: str) -> str:
    """Of a dimension that can be swept but has no error, or a group of them. Empty for any other name."""
    for each in dimensions(machine).values():
        if f"{each.name}.".lower().startswith(f"{name}.".lower()):
            if each.key[0] == "parameters":
                cause = "follows from other parameters or shapes no body"
            else:
                cause = "only says how the machine is drawn, and a drawing always fits together"
            return f"{name!r} {cause}, so it has no error of its own. Name a stated length, a drive or a parameter."
    return ""
