"""A machine's linkage, and reshaping it where it stands. That position is the home of the new machine."""

from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.family import LinkageFamily
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.redrawing import Span, joint_moved, length_changed
from kinematics.machine.machine import Configuration, Machine


def linkage_family(machine: Machine) -> LinkageFamily:
    if not isinstance(machine.family, LinkageFamily):
        raise ValueError(f"{machine.design.origin}: is not a design of the family 'linkage'.")
    return machine.family


def linkage_of(machine: Machine) -> Linkage:
    return linkage_family(machine).linkage


def placement_of(c: Configuration) -> Placement:
    return linkage_family(c.machine).placement(c.state, c.q)


def with_joint_moved(c: Configuration, joint: str, place: complex) -> Configuration:
    return c.machine.edited(joint_moved(linkage_of(c.machine), placement_of(c), joint, place)).home


def with_length(c: Configuration, span: Span) -> Configuration:
    return c.machine.edited(length_changed(linkage_of(c.machine), placement_of(c), c.q, span)).home
