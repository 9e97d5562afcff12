"""What a drawn structure's graph shows: its legs, its struts, and the bodies whose spin is no freedom."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import cross, norm
from kinematics.model.structure import BASE, Connection, Joint, JointType, Rod, Structure, is_type, other_body

COINCIDENT = 1e-9
"""Points this close, in sizes, are one; and so are directions this close in radians."""

_SWIVELS = JointType.SPHERICAL, JointType.UNIVERSAL


def pieces(bodies: Iterable[str], connections: Iterable[Connection]) -> list[list[str]]:
    """The bodies in the sets that those connections join. A connection to any other body is passed over."""
    piece_of = {body: [body] for body in bodies}
    for each in connections:
        first, second = (piece_of.get(body) for body in each.bodies)
        if first and second and first is not second:
            first += second
            piece_of |= dict.fromkeys(second, first)
    return list({id(piece): piece for piece in piece_of.values()}.values())


def in_no_loop(structure: Structure, connection: Connection) -> bool:
    others = (each for each in structure.connections.values() if each.name != connection.name)
    return len(pieces(structure.bodies, others)) > 1


class Legs(NamedTuple):
    """Each one's leg, counted from 0 in the order of the drives. The base and the platforms have none."""

    of_connection: dict[str, int]
    of_body: dict[str, int]


def legs(structure: Structure) -> Legs:
    """A leg is a chain between two hubs: the base, the output, or a body on which more than two legs meet.

    It may have a loop of its own, such as a parallelogram. Each drive of a serial stage starts a leg. A hub that a
    drive moves belongs to that drive's leg, and in a linkage with one drive, any other hub to the leg that leads to it.
    """
    depth, connections = depths(structure), structure.connections.values()
    serial = [drive for drive in structure.drives if _is_in_no_loop(structure, drive)]
    joined = pieces(_links(structure), (each for each in connections if each not in serial))
    chain_of = {body: tuple(chain) for chain in joined for body in chain}
    chains: dict[Connection, tuple[str, ...]] = {}
    for each in connections:
        inner, outer = sorted(each.bodies, key=depth.__getitem__)
        chains[each] = chain_of.get(outer) or (() if each in serial else chain_of.get(inner, ()))
    found, numbers = Legs({}, {}), dict[object, int]()
    passive = [each for each in connections if not each.drive]
    passive.sort(key=lambda each: isinstance(each, Joint) and not chains[each])  # a bare joint has nothing to colour
    for each in (*structure.drives, *passive):
        leg = found.of_connection[each.name] = numbers.setdefault(chains[each] or each, len(numbers))
        found.of_body.update(dict.fromkeys(chains[each], leg))
        if each.drive and isinstance(each, Joint) and each.bodies[1] not in (BASE, structure.output):
            found.of_body.setdefault(each.bodies[1], leg)
    if len(structure.drives) == 1:
        for body in depth.keys() - {BASE, structure.output, *found.of_body}:
            leading = min(structure.bodies[body], key=lambda each: depth[other_body(each, body)])
            found.of_body[body] = found.of_connection[leading.name]
    return found


def _is_in_no_loop(structure: Structure, connection: Connection) -> bool:
    others = (each for each in structure.connections.values() if each is not connection)
    return len(pieces(structure.bodies, others)) > 1


class _Path(NamedTuple):
    ends: frozenset[str]
    driven: bool
    rod: bool = False


def _links(structure: Structure) -> list[str]:
    """The bodies that are no hubs. Each one found is taken out, and the paths that met on it are joined end to end."""
    paths = [
        _Path(frozenset(each.bodies), each.drive, isinstance(each, Rod)) for each in structure.connections.values()
    ]
    links: list[str] = []
    waiting = [body for body in structure.bodies if body not in (BASE, structure.output)]
    for body in waiting:
        own = [path for path in paths if body in path.ends]
        neighbours = frozenset(end for path in own for end in path.ends) - {body}
        if body in links or len(neighbours) > 2 or not _is_one_leg(structure, own):
            continue
        links.append(body)
        paths = [path for path in paths if body not in path.ends]
        if len(neighbours) == 2:
            paths.append(_Path(neighbours, any(path.driven for path in own)))
        waiting += sorted(neighbours - {BASE, structure.output})  # they may have become links now
    return links


def _is_one_leg(structure: Structure, paths: list[_Path]) -> bool:
    """Whether the paths on one body are. If some run side by side, one drive at most is among them all."""
    side_by_side = [path for path in paths if sum(other.ends == path.ends for other in paths) > 1]
    if len(structure.drives) == 1:  # a whole linkage is not one leg
        return all(path.rod for path in side_by_side)
    return not side_by_side or sum(path.driven for path in paths) < 2


def depths(structure: Structure) -> dict[str, int]:
    """How many connections lie between each body and the base, the nearest bodies first."""
    depth, reached = {BASE: 0}, [BASE]
    for body in reached:
        for each in structure.bodies[body]:
            if (other := other_body(each, body)) not in depth:
                depth[other] = depth[body] + 1
                reached.append(other)
    return depth


class Strut(NamedTuple):
    """A straight or telescopic leg between two ball or universal joints. A turn about its own line changes nothing."""

    bodies: tuple[str, ...]
    ends: tuple[Joint, ...]


def struts(structure: Structure) -> list[Strut]:
    links = [body for body, held in structure.bodies.items() if len(held) == 2 and body not in (BASE, structure.output)]
    sliding = [joint for joint in structure.joints if is_type(joint, JointType.PRISMATIC, JointType.FIXED)]
    found = []
    for chain in pieces(links, sliding):
        ends = [each for body in chain for each in structure.bodies[body] if other_body(each, body) not in chain]
        swivels = tuple(end for end in ends if isinstance(end, Joint) and end.type in _SWIVELS)
        if len(swivels) == 2:
            found.append(Strut(tuple(chain), swivels))
    return found


def is_point(structure: Structure, body: str) -> bool:
    """Whether all its joints are at one point, and leave it free to spin there."""
    held, points = structure.bodies[body], structure.points(body)
    if body == BASE or len(held) < 2 or norm(points - points[0]).max() > COINCIDENT * structure.size:
        return False
    others = [each for each in held if isinstance(each, Joint) and each.type is not JointType.SPHERICAL]
    if all(joint.type is JointType.REVOLUTE and not joint.drive for joint in others):
        return all(norm(cross(joint.axis, others[0].axis)) < COINCIDENT for joint in others)
    return len(others) == 1 and others[0].type is JointType.UNIVERSAL


def without_idle_spins(structure: Structure) -> tuple[Structure, frozenset[str]]:
    """The structure with each point fixed to a neighbour, and the points that are to keep their orientation instead."""
    knots = set()
    for body in list(structure.bodies):
        if is_point(structure, body):
            joints = [each for each in structure.bodies[body] if not isinstance(each, Rod)]
            joints.sort(key=lambda joint: joint.type is JointType.SPHERICAL)
            if not joints or (joints[0].type is JointType.SPHERICAL and body == structure.output):
                knots.add(body)
                continue
            fixed = replace(joints[0], type=JointType.FIXED)
            structure = replace(structure, joints=tuple(fixed if j is joints[0] else j for j in structure.joints))
    return structure, frozenset(knots)


def is_planar(structure: Structure) -> bool:
    """Whether it is drawn in the xy plane, or in layers along z, and its joints keep it there."""

    def keeps(joint: Joint) -> bool:
        if joint.type is JointType.PRISMATIC:
            return bool(abs(joint.axis[2]) < COINCIDENT)
        upright = joint.type is JointType.REVOLUTE and np.hypot(*joint.axis[:2]) < COINCIDENT
        return bool(upright or joint.type is JointType.FIXED)

    level = all(abs(rod.ends[1][2] - rod.ends[0][2]) < COINCIDENT * structure.size for rod in structure.rods)
    return level and all(map(keeps, structure.joints)) and len(pieces(structure.bodies, structure.joints)) == 1


def is_spherical(structure: Structure) -> bool:
    """Whether it has only revolute joints, whose axes all meet in one point."""
    if structure.rods or any(joint.type is not JointType.REVOLUTE for joint in structure.joints):
        return False
    across = np.array([np.eye(3) - np.outer(joint.axis, joint.axis) for joint in structure.joints])
    levels = (across @ np.array([joint.at - structure.centre for joint in structure.joints])[..., None]).ravel()
    centre = np.linalg.lstsq(across.reshape(-1, 3), levels)[0]
    return bool(np.abs(across.reshape(-1, 3) @ centre - levels).max() < COINCIDENT * structure.size)
