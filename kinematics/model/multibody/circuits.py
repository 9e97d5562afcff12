"""A spanning forest of a structure's joints, and the loops that the other joints close."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.model.structure import Joint, Structure, other_body


class Circuits(NamedTuple):
    """The columns are the joints, and then a free joint to the base for each of the `floating` bodies.

    An entry is 1 where the way crosses a joint from its first body to its second, and −1 the other way.
    """

    paths: Array  # (bodies, joints): from the base to each body
    loops: Array  # (loops, joints)
    floating: tuple[str, ...]  # the root of each piece that only rods join to the base


def circuits(structure: Structure) -> Circuits:
    column = {joint.name: index for index, joint in enumerate(structure.joints)}
    crossing = np.eye(len(column) + len(structure.bodies))
    paths: dict[str, Array] = {}
    floating: list[str] = []
    for root in structure.bodies:
        if root in paths:
            continue
        floating += [root] if paths else []
        paths[root] = crossing[len(column) + len(floating) - 1] if paths else np.zeros(len(crossing))
        for body in (reached := [root]):
            for joint in structure.bodies[body]:
                if isinstance(joint, Joint) and (other := other_body(joint, body)) not in paths:
                    sign = 1 if other == joint.bodies[1] else -1
                    paths[other] = paths[body] + sign * crossing[column[joint.name]]
                    reached.append(other)
    rounds = (paths[j.bodies[0]] + crossing[column[j.name]] - paths[j.bodies[1]] for j in structure.joints)
    loops = np.array([each for each in rounds if each.any()]).reshape(-1, len(crossing))
    used = len(column) + len(floating)
    return Circuits(np.array([paths[body] for body in structure.bodies])[:, :used], loops[:, :used], tuple(floating))
