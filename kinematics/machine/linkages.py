"""A machine's linkage, and reshaping it where it stands. That position is the home of the new machine."""

from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.redrawing import Span, joint_moved, length_changed
from kinematics.machine.machine import Configuration, Machine


def linkage_of(machine: Machine) -> Linkage:
    """The crank and dyads of a machine whose family has them, as its `linkage`."""
    linkage = getattr(machine.family, "linkage", None)
    if not isinstance(linkage, Linkage):
        raise ValueError(
            f"{machine.design.origin}: is not a linkage, so it has no crank to turn. "
            "Use a design of the family 'linkage', such as the preset linkage-four-bar."
        )
    return linkage


def with_joint_moved(c: Configuration, joint: str, place: complex) -> Configuration:
    return c.machine.edited(joint_moved(linkage_of(c.machine), c.state, joint, place)).home


def with_length(c: Configuration, span: Span) -> Configuration:
    return c.machine.edited(length_changed(linkage_of(c.machine), c.state, float(c.q[0]), span)).home
