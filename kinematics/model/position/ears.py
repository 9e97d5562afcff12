"""The order in which a structure's loops are closed: each time, the ear with the fewest free joints.

An ear is a chain of joints from bodies that are already placed back to such bodies. Taking the shortest first finds a
linkage's dyads in the order in which they can be solved.
"""

import heapq
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from kinematics.model.structure import BASE, Connection, Joint, JointType, Rod, Structure, other_body

_ROD = 5  # its freedoms
# The more a cut leaves free, the fewer equations it has. A slide cannot be cut without a weld.
_BEST_TO_CUT = JointType.SPHERICAL, JointType.UNIVERSAL, JointType.REVOLUTE, JointType.CYLINDRICAL, JointType.PRISMATIC


class Ear(NamedTuple):
    joints: list[Joint]  # those that join the tree, in no particular order
    cut: Connection | None  # None for chains that close no loop


def next_ear(structure: Structure, placed: Collection[str], left: Sequence[Connection], locked: Collection[str]) -> Ear:
    """`left` are the connections that are neither in the tree nor cut."""

    def freedoms(each: Connection) -> int:
        return _ROD if isinstance(each, Rod) else 0 if each.name in locked else each.type.freedoms

    def merit(joint: Joint) -> tuple[int, ...]:
        """Beside a body with many joints, a cut leaves the simple links hanging on one joint each."""
        kind = -_BEST_TO_CUT.index(joint.type) if freedoms(joint) else -len(_BEST_TO_CUT)
        moving = [len(structure.bodies[body]) for body in joint.bodies if body != BASE]
        return kind, structure.output in joint.bodies, max(moving), len(moving)

    joints = [each for each in left if isinstance(each, Joint)]
    trails = _trails(placed, joints, {joint.name: freedoms(joint) for joint in joints})
    ears = []
    for each in left:
        first, second = (trails.get(body) for body in each.bodies)
        if first is not None and second is not None and each not in (*first, *second):
            chain = list(dict.fromkeys((*first, *second)))
            ears.append((freedoms(each) + sum(map(freedoms, chain)), chain, each, set(first) & set(second)))
    if not ears:
        return Ear(joints, None)
    _, chain, closing, stem = min(ears, key=lambda ear: ear[0])
    if isinstance(closing, Rod):
        return Ear(chain, closing)
    cut = max((joint for joint in (closing, *chain) if joint not in stem), key=merit)
    return Ear([joint for joint in (*chain, closing) if joint is not cut], cut)


def _trails(placed: Collection[str], joints: Sequence[Joint], costs: Mapping[str, int]) -> dict[str, tuple[Joint, ...]]:
    """The cheapest chain of joints from a placed body to each body, by Dijkstra's method."""
    attached: dict[str, list[Joint]] = {}
    for joint in joints:
        for body in joint.bodies:
            attached.setdefault(body, []).append(joint)
    trails: dict[str, tuple[Joint, ...]] = {}
    queue: list[tuple[int, int, str, tuple[Joint, ...]]] = [(0, k, body, ()) for k, body in enumerate(placed)]
    count = len(queue)
    while queue:
        cost, _, body, trail = heapq.heappop(queue)
        if body not in trails:
            trails[body] = trail
            for joint in attached.get(body, ()):
                count += 1
                heapq.heappush(queue, (cost + costs[joint.name], count, other_body(joint, body), (*trail, joint)))
    return trails
