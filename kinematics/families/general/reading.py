"""The structure that a general design describes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from string import digits

import numpy as np

from kinematics.basics.arrays import norm
from kinematics.basics.errors import Fault, listed, suggestion
from kinematics.basics.rotations import from_angles
from kinematics.basics.units import Kind, Units
from kinematics.families.general.connections import joint_of, rod_of
from kinematics.families.general.numbers import Numbers
from kinematics.families.general.repeats import Copy, copies
from kinematics.families.general.spec import Connections, GeneralSpec, Geometry
from kinematics.model.position.lengths import Link, redrawn
from kinematics.model.structure import (
    BASE,
    CARTESIAN,
    Connection,
    Frame,
    Joint,
    JointType,
    Rod,
    Structure,
    is_type,
    key_of,
    point_on,
)
from kinematics.model.topology import pieces

MOST_BODIES, MOST_CONNECTIONS = 100, 200
_POINT_SIZE = 0.2  # in metres: how large a machine is drawn whose joints are all at one point


def read_structure(spec: GeneralSpec, units: Units) -> Structure:
    """Drawn with the lengths that the design states. Raises `Fault`."""
    return redrawn(*read_drawing(spec, units))


def read_drawing(spec: GeneralSpec, units: Units) -> tuple[Structure, dict[str, float], list[Link]]:
    """As the design draws it, with the lengths that it states for rods and links."""
    geometry, numbers = spec.geometry, Numbers(spec.parameters, units.scale(Kind.ANGLE))
    found: list[Connection] = []
    rod_lengths: dict[str, float] = {}
    links: list[tuple[str, Sequence[str], float]] = []
    for key, table, places in _tables(geometry, numbers):
        joints = [joint_of(name, each, numbers, f"{key}.joints.{name}") for name, each in table.joints.items()]
        rods = [rod_of(name, each, numbers, f"{key}.rods.{name}") for name, each in table.rods.items()]
        for copy in places:
            found += [*map(copy.joint, joints), *(copy.rod(rod) for rod, _ in rods)]
            rod_lengths |= {copy.name(rod.name): length for rod, length in rods if length}
            for name, link in table.links.items():
                ends = [copy.name(joint) if joint in table.joints else joint for joint in link.joints]
                links.append((copy.name(name), ends, numbers.positive(link.length, f"{key}.links.{name}.length")))
    _check_counts(found)
    _check_names(found)
    origin = numbers.vector(geometry.origin, "geometry.origin")
    angles = numbers.radians * numbers.vector(geometry.angles or (0.0, 0.0, 0.0), "geometry.angles")
    structure = Structure(
        tuple(placed(each, found) for each in found if isinstance(each, Joint)),
        tuple(each for each in found if isinstance(each, Rod)),
        geometry.output,
        Frame(origin, from_angles(angles, geometry.rotation)),
        order=geometry.rotation,
        least_size=0.0 if geometry.size is None else numbers.positive(geometry.size, "geometry.size"),
    )
    _check_bodies(structure)
    if structure.size <= 1e-12 * np.abs(structure.centre).max():
        structure = replace(
            structure, least_size=2 * float(norm(origin - structure.centre)) or _POINT_SIZE / units.metres
        )
    structure = replace(structure, pose=_pose(geometry.pose, structure))
    return structure, rod_lengths, [_link(structure, *link) for link in links]


def _tables(geometry: Geometry, numbers: Numbers) -> Iterator[tuple[str, Connections, list[Copy]]]:
    """Each table of joints and rods with its key, and the places where it goes."""
    yield "geometry", geometry, [Copy()]
    for name, leg in geometry.legs.items():
        key = f"geometry.legs.{name}"
        yield key, leg, copies(leg, numbers, key, {BASE, geometry.output, *geometry.named_bodies()})


def _check_counts(found: Sequence[Connection]) -> None:
    if not found:
        raise Fault("geometry.joints", "is missing. A machine needs joints or rods.")
    bodies = {body for each in found for body in each.bodies}
    for things, count, most in (
        ("bodies", len(bodies), MOST_BODIES),
        ("joints and rods", len(found), MOST_CONNECTIONS),
    ):
        if count > most:
            raise Fault("geometry", f"has {count} {things}; the limit is {most}.")


def _check_names(found: Sequence[Connection]) -> None:
    two_readings = (each for each in found if is_type(each, JointType.UNIVERSAL, JointType.CYLINDRICAL))
    seen, seconds = set(), {f"{each.name}_2": each.name for each in two_readings}
    for each in found:
        if not each.name.strip():
            raise Fault(key_of(each).rpartition(".")[0], "has one with no name. Give it one.")
        if each.name in seconds:
            raise Fault(key_of(each), f"has the name of {seconds[each.name]}'s second reading. Rename one of them.")
        if each.name in seen:
            raise Fault(key_of(each), "has the name of another joint or rod. Rename one of them.")
        seen.add(each.name)


def placed(joint: Joint, others: Sequence[Connection]) -> Joint:
    """A slide or a weld needs no place of its own, and by default is drawn amid what its second body carries."""
    if np.isfinite(joint.at).all():
        return joint
    for body in reversed(joint.bodies):
        points = np.array([point_on(each, body) for each in others if body in each.bodies])
        if (known := np.isfinite(points).all(axis=1)).any():
            return replace(joint, at=points[known].mean(axis=0))
    return replace(joint, at=np.zeros(3))


def _check_bodies(structure: Structure) -> None:
    bodies = structure.bodies
    moving = [body for body in bodies if body != BASE]
    if not bodies[BASE]:
        raise Fault(
            "geometry", f"has nothing on the fixed body, which is called 'base'. Its bodies are {listed(moving)}."
        )
    if structure.output not in moving:
        advice = suggestion(structure.output, moving)
        raise Fault("geometry.output", f"is {structure.output!r}, which is not one of the moving bodies. {advice}")
    for piece in pieces(bodies, structure.connections.values()):
        if BASE not in piece:
            hangs = f"{listed(piece)} hang{'s' * (len(piece) == 1)} on nothing"
            raise Fault(key_of(bodies[piece[0]][0]), f"is not connected to the base: {hangs}. Check the bodies' names.")
    for body in moving:
        only, *more = bodies[body]
        if not (more or only.drive or is_type(only, JointType.FIXED)) and body != structure.output:
            advice = suggestion(body, (other for other in bodies if other.rstrip(digits) != body.rstrip(digits)))
            advice = advice if advice.startswith("Did") else "Join it to another body, or drive it."
            raise Fault(
                key_of(only), f"is all that holds {body}, which hangs on nothing else and is not driven. {advice}"
            )
    for joint in structure.joints:
        others = [body for body in bodies if body != joint.bodies[1]]
        if joint.relative_to not in (None, *others):
            advice = suggestion(joint.relative_to or "", others)
            raise Fault(
                f"{key_of(joint)}.relative_to", f"is {joint.relative_to!r}, which is not another body. {advice}"
            )


def _pose(names: Sequence[str], structure: Structure) -> tuple[str, ...]:
    readable = [joint.name for joint in structure.joints if joint.type.freedoms == 1]
    pose = tuple(name if name in readable or name.lower() not in CARTESIAN else name.lower() for name in names)
    for name in pose:
        if name not in (*CARTESIAN, *readable):
            advice = suggestion(name, (*CARTESIAN, *readable))
            raise Fault(
                "geometry.pose", f"has {name!r}, which is no coordinate and no revolute or prismatic joint. {advice}"
            )
        if pose.count(name) > 1:
            raise Fault("geometry.pose", f"has {name!r} twice.")
    return pose


def _link(structure: Structure, name: str, joints: Sequence[str], length: float) -> Link:
    known, key = {joint.name: joint for joint in structure.joints}, f"geometry.links.{name}.joints"
    for joint in joints:
        if joint not in known:
            raise Fault(key, f"has {joint!r}, which is not a joint. {suggestion(joint, known)}")
    first, second = (known[joint] for joint in joints)
    bodies = [body for body in first.bodies if body in second.bodies]
    if not bodies or first is second:
        raise Fault(key, f"has {listed(joints)}, which are not two joints of one body.")
    if norm(first.at - second.at) <= 1e-12 * structure.size:
        raise Fault(key, f"has {listed(joints)}, which are drawn at one point. Draw them apart.")
    return Link(name, name if name in bodies else bodies[0], (first.name, second.name), length)
