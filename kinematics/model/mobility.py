"""The mobility formulas, and the counts of links and joints that go into them."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from kinematics.basics.arrays import cross, norm
from kinematics.model.structure import Chain, Connection, Joint, JointType, Rod, Structure, is_type
from kinematics.model.topology import COINCIDENT, in_no_loop, is_planar, is_point, is_spherical, pieces, struts

PAIRS = {
    "p5": "one freedom: revolute, prismatic or screw",
    "p4": "two freedoms: cardan or cylindrical; in a plane, a cam or gears",
    "p3": "three freedoms: ball or flat",
    "p2": "four freedoms: a ball in a groove",
    "p1": "five freedoms: a ball on a surface",
}
"""The kinds of joint in the mobility formulas, each named by how many freedoms it removes in space."""

MOST_COUNT = 9999


def counted_chain(name: str, connections: Collection[Connection], space: int = 6, idle: int = 0) -> Chain:
    """A rod is a link between two balls, or two links and a slide as well. Bodies that are fixed together are one.

    Where the connections fall into several pieces, those count as one after another.
    """
    rods = [each for each in connections if isinstance(each, Rod)]
    freedoms = Counter(each.type.freedoms for each in connections if isinstance(each, Joint))
    telescopic, bodies = sum(rod.drive for rod in rods), {body for each in connections for body in each.bodies}
    links = len(bodies) - len(pieces(bodies, connections)) + 1 - freedoms[0] + len(rods) + telescopic
    if space == 3:  # in a plane, a rod's ends are pins
        return Chain(name, links, (freedoms[1] + telescopic + 2 * len(rods), freedoms[2], 0), 0, space)
    return Chain(name, links, (freedoms[1] + telescopic, freedoms[2], freedoms[3] + 2 * len(rods)), idle + len(rods))


def stages_of(structure: Structure) -> tuple[Chain, ...]:
    """A drawn structure's count. Loops that are all in one plane are counted in it, apart from any serial joints."""
    connections = structure.connections.values()
    if is_planar(structure) or is_spherical(structure):
        return (counted_chain("Mechanism", connections, 3),)
    serial = [each for each in connections if in_no_loop(structure, each)]
    looped = [each for each in connections if each not in serial]
    if _keep_to_one_plane(looped):
        module = counted_chain("Planar module", looped, 3)
        return (module, counted_chain("Serial joints", serial)) if serial else (module,)
    spinning = sum(all(end.type is JointType.SPHERICAL for end in strut.ends) for strut in struts(structure))
    points = sum(
        3 * all(isinstance(each, Rod) for each in held)
        for body, held in structure.bodies.items()
        if is_point(structure, body)
    )
    return (counted_chain("Mechanism", connections, 6, spinning + points),)


def _keep_to_one_plane(connections: Sequence[Connection]) -> bool:
    """Whether they are parallel hinges, and slides square to those."""
    joints = [each for each in connections if isinstance(each, Joint)]
    hinges = [joint.axis for joint in joints if joint.type is JointType.REVOLUTE]
    slides = [joint.axis for joint in joints if joint.type is JointType.PRISMATIC]
    if not hinges or not all(
        is_type(each, JointType.REVOLUTE, JointType.PRISMATIC, JointType.FIXED) for each in connections
    ):
        return False
    parallel = all(norm(cross(axis, hinges[0])) < COINCIDENT for axis in hinges)
    return parallel and all(abs(axis @ hinges[0]) < COINCIDENT for axis in slides)


def counted_stages(
    links: int, pairs: Mapping[str, int], *, planar: bool = False, idle: int = 0, serial: int = 0
) -> tuple[Chain, ...]:
    """A mechanism as the mobility formulas see it, followed by `serial` one-freedom joints if there are any.

    `links` includes the ground, and `pairs` counts the joints of each kind in `PAIRS`.

        in space:                W = 6·(n − 1) − 5·p5 − 4·p4 − 3·p3 − 2·p2 − p1
        in a plane or a sphere:  W = 3·(n − 1) − 2·p5 − p4
    """
    for name, count in {"links": links, **pairs, "idle": idle, "serial": serial}.items():
        least = 2 if name == "links" else 0
        if not least <= count <= MOST_COUNT:
            raise ValueError(f"{name} is {count}; it must be from {least} to {MOST_COUNT}.")
    joints = tuple(pairs.get(name, 0) for name in PAIRS)
    for name, count in zip(PAIRS, joints, strict=True):
        if planar and count and name not in ("p5", "p4"):
            raise ValueError(f"{name} is {count}, but a planar chain has only p5 and p4. Use the spatial formula.")
    if sum(joints) < links - 1:
        raise ValueError(f"{links} links need at least {links - 1} joints to hang together; there are {sum(joints)}.")
    mechanism = Chain("Planar" if planar else "Spatial", links, joints, idle, 3 if planar else 6)
    return (mechanism, Chain("Serial joints", serial + 1, (serial,))) if serial else (mechanism,)


def mobility_verdict(stages: Sequence[Chain]) -> str:
    """What the count says of stages in series. One that is overconstrained takes nothing from the others."""
    if excess := -sum(min(stage.mobility, 0) for stage in stages):
        return f"Overconstrained by {excess}: its loops move only if their geometry is special."
    total = sum(stage.mobility for stage in stages)
    return f"{total} freedom{'s' * (total != 1)}." if total else "No freedom: a rigid structure."
