"""The links that meet at a joint, and the zone round it in which they may overlap."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, dot, norm, unit
from kinematics.model.links import links
from kinematics.model.structure import BASE, SLIDING, JointType, Structure
from kinematics.model.topology import COINCIDENT, pieces
from kinematics.solvers.distances.solids import Solid

_ZONE = 3.0  # a joint's zone, in half thicknesses of the thickest solid in it: two bars can fold to 39° outside that
_USUAL_THICKNESS = 0.02  # for a joint with nothing drawn in it


@dataclass(frozen=True, eq=False)
class Zone:
    """A ball round a point or, for a hinge or a slide, an endless cylinder round an axis through it."""

    point: Points
    axis: Points  # zero for a ball
    radius: float = 0.0

    def approach(self, ends: Points) -> tuple[Array, Array, Array]:
        """For lines (k, 2, 3): where the start and the run of each are, as seen along the axis, and the distance."""
        offsets = ends - self.point
        offsets = offsets - dot(offsets, self.axis)[..., None] * self.axis
        start, run = offsets[:, 0], offsets[:, 1] - offsets[:, 0]
        share = np.clip(-dot(start, run) / np.maximum(dot(run, run), 1e-300), 0, 1)
        return start, run, norm(start + share[:, None] * run)


class _Joint(NamedTuple):
    links: tuple[str, str]
    zone: Zone
    slides: bool = False


class Neighbours:
    """Two links meet if they share a joint, or if only a point lies between them, with a slide on either side or both.

    Such a point is the cross of a cardan joint, or a centre that two legs share. With a slide, a leg meets the rail of
    its carriage, and a piston whatever its barrel stands on.
    """

    def __init__(self, structure: Structure, solids: Mapping[str, Sequence[Solid]], size: float) -> None:
        welds = [joint for joint in structure.joints if joint.type is JointType.FIXED]
        self.whole = {name: name for name in links(structure)}  # the first of the links that are fixed to each
        self.whole |= {body: piece[0] for piece in pieces(structure.bodies, welds) for body in piece}
        self._hubs = self.whole[BASE], self.whole[structure.output]
        rows: dict[str, list[Array]] = defaultdict(list)
        for name, own in solids.items():
            rows[self.whole[name]] += (np.append(each.ends, each.half_sizes.min() + each.ball) for each in own)
        self._joints: dict[str, list[_Joint]] = defaultdict(list)
        for (first, second), zone, slides in _joints_of(structure, size):
            ends = self.whole[first], self.whole[second]
            joint = _Joint(ends, _sized(zone, np.reshape(rows[ends[0]] + rows[ends[1]], (-1, 7))), slides)
            for end in ends if ends[0] != ends[1] else ():
                self._joints[end].append(joint)
        self._sliding: set[tuple[str, str]] = set()
        self._zones: dict[tuple[str, str], list[Zone]] = defaultdict(list)
        for link, joints in self._joints.items():
            for joint in joints:
                self._add_meetings(link, joint)

    def slide(self, first: str, second: str) -> bool:
        """Whether one slides on the other."""
        return (self.whole[first], self.whole[second]) in self._sliding

    def zones(self, link: str, other: str) -> Sequence[Zone]:
        """The zones, fixed in `link`, in which it meets the other."""
        return self._zones.get((self.whole[link], self.whole[other]), ())

    def _add_meetings(self, link: str, joint: _Joint) -> None:
        beyond = _other(joint, link)
        if not joint.slides:
            for met in self._met_through(joint, beyond, joint.zone, {link}):
                self._zones[link, met].append(joint.zone)
            return
        self._sliding.add((link, beyond))
        for pivot in self._joints[beyond] if beyond not in self._hubs else ():
            swept = Zone(pivot.zone.point, joint.zone.axis, pivot.zone.radius)
            for met in () if pivot.slides else self._met_through(pivot, _other(pivot, beyond), swept, {link, beyond}):
                self._zones[link, met].append(swept)

    def _met_through(self, entry: _Joint, link: str, zone: Zone, passed: set[str]) -> Iterator[str]:
        """A link that is entered by a joint, and the others that meet there."""
        if link in passed:
            return
        passed.add(link)
        yield link
        joints = self._joints[link]
        near = zone.radius if len(joints) == 2 and link not in self._hubs else COINCIDENT
        for joint in (joint for joint in joints if joint is not entry):
            if joint.slides and link not in self._hubs:
                yield _other(joint, link)
            elif not joint.slides and norm(joint.zone.point - zone.point) <= near:
                yield from self._met_through(joint, _other(joint, link), zone, passed)


def _other(joint: _Joint, link: str) -> str:
    return joint.links[joint.links[0] == link]


def _joints_of(structure: Structure, size: float) -> Iterator[_Joint]:
    """Those of the structure, and those at the ends and in the middle of its rods."""
    no_axis = np.zeros(3)
    for joint in structure.joints:
        slides = joint.type in SLIDING
        axis = joint.axis if slides or joint.type is JointType.REVOLUTE else no_axis
        yield _Joint(joint.bodies, Zone(joint.at / size, axis), slides)
    names = {(link.rod, link.end): name for name, link in links(structure).items()}
    for index, rod in enumerate(structure.rods):
        halves = names[index, 0], names[index, int(rod.drive)]
        for body, half, point in zip(rod.bodies, halves, rod.ends, strict=True):
            yield _Joint((body, half), Zone(point / size, no_axis))
        if rod.drive:
            yield _Joint(halves, Zone(rod.ends[0] / size, unit(rod.ends[1] - rod.ends[0])), slides=True)


def _sized(zone: Zone, solids: Array) -> Zone:
    """Each solid is a row with the ends of its axis, and half its thickness."""
    thicknesses = solids[:, 6]
    within = zone.approach(solids[:, :6].reshape(-1, 2, 3))[2] <= thicknesses * (1 + COINCIDENT)
    return Zone(zone.point, zone.axis, _ZONE * float(thicknesses[within].max(initial=0) or _USUAL_THICKNESS))
