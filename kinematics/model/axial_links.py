"""The links of a drawn structure that are loaded along their length, and so can be given an axial stiffness."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Points, cross, norm, unit
from kinematics.model.links import Link, link_groups, links
from kinematics.model.structure import BASE, Joint, JointType, Structure, is_type, other_body
from kinematics.model.topology import COINCIDENT, pieces

_PIVOTS = JointType.SPHERICAL, JointType.UNIVERSAL, JointType.REVOLUTE
_IN_LINE = 0.01  # radians: a slide this near the line of its leg bears all its force, to one part in 10,000


class Bar(NamedTuple):
    """A rod, or a straight or telescopic link between two undriven pivots: ball joints, universal joints or pins."""

    name: str
    links: tuple[Link, ...]  # several make up a telescopic one
    bodies: tuple[str, str]  # those in which its `ends` are fixed
    ends: Points  # (2, 3), as drawn
    pivots: tuple[Joint, ...] = ()  # none for a rod, or for a telescopic link
    drive: Joint | None = None  # the sliding joint of a telescopic link
    anchor: float = 0.0  # the fraction of the way along it that moves with its body's frame as it stretches


def bars(structure: Structure) -> list[Bar]:
    own = links(structure)
    found = [
        Bar(rod.name, tuple(link for link in own.values() if link.rod == index), rod.bodies, np.array(rod.ends))
        for index, rod in enumerate(structure.rods)
    ]
    found = [bar._replace(name=bar.links[0].name) if len(bar.links) == 1 else bar for bar in found]
    return [*found, *_jointed(structure)]


def bar_groups(structure: Structure, found: list[Bar]) -> dict[str, list[list[Link]]]:
    """As `link_groups`, for the links of bars alone. A telescopic leg also goes by the name of its sliding joint."""
    stretching = {link for bar in found for link in bar.links}
    legs = {bar.name: [list(bar.links)] for bar in found}
    every: dict[str, list[list[Link]]] = {}
    for bar in found:
        if len(bar.links) > 1 and (stem := re.sub(r"\d+$", "", bar.name)):
            every.setdefault(stem, []).append(list(bar.links))
    groups = link_groups(structure)
    return every | legs | {name: each for name, each in groups.items() if all({*leg} <= stretching for leg in each)}


def _jointed(structure: Structure) -> Iterator[Bar]:
    simple = [body for body, held in structure.bodies.items() if len(held) == 2 and body != BASE]
    inner = [joint for joint in structure.joints if is_type(joint, JointType.PRISMATIC, JointType.FIXED)]
    for chain in pieces(simple, inner):
        held = [(body, each) for body in chain for each in structure.bodies[body]]
        outer = [(body, each) for body, each in held if other_body(each, body) not in chain]
        pivots = [each for _, each in outer if isinstance(each, Joint) and each.type in _PIVOTS and not each.drive]
        if len(outer) != 2 or len(pivots) != 2 or (line := _line(pivots, structure.size)) is None:
            continue
        start, bodies = pivots[0].at, (outer[0][0], outer[1][0])
        bar = Bar(chain[0], tuple(map(Link, chain)), bodies, np.array([start, start + line]))
        slides = [each for each in inner if each.type is JointType.PRISMATIC and each.bodies[0] in chain]
        if not slides:
            to_output = float(np.clip((structure.frame.position - start) @ line / (line @ line), 0, 1))
            yield bar._replace(pivots=tuple(pivots), anchor=to_output if structure.output in chain else 0.0)
        elif len(slides) == 1 and slides[0].drive and norm(cross(slides[0].axis, unit(line))) < _IN_LINE:
            yield bar._replace(name=slides[0].name, drive=slides[0])


def _line(pivots: list[Joint], size: float) -> Points | None:
    """From the first pivot to the second, square to any pin. Between pins that are not parallel, a link bends."""
    line = pivots[1].at - pivots[0].at
    axes = [each.axis for each in pivots if each.type is JointType.REVOLUTE]
    if axes:
        if norm(cross(axes[0], axes[-1])) > COINCIDENT:
            return None
        line = line - (line @ axes[0]) * axes[0]
    return line if norm(line) > COINCIDENT * size else None
