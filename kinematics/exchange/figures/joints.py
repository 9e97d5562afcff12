"""A machine's joints at home, by the names that its design gives them, and the lengths between them."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, norm
from kinematics.exchange.figures.annotations import Label
from kinematics.families.linkage.family import LinkageFamily
from kinematics.machine.linkages import placement_of
from kinematics.machine.machine import Machine
from kinematics.model.structure import SLIDING, Connection, Joint, JointType, Structure, is_type, point_on

OUTPUT = "output"  # what the output frame is called among the joints
SAME = 1e-6  # of the machine's size: places or lengths that a drawing does not tell apart
_MOST_JOINTS = 4  # of a body that is dimensioned


class Span(NamedTuple):
    """The distance between the centres of two joints of one link."""

    link: str
    names: tuple[str, str]
    ends: Points

    @property
    def length(self) -> float:
        return float(norm(self.ends[1] - self.ends[0]))


def joint_name(connection: Connection, body: str) -> str:
    """A rod's ends are named as in the loads and the limits."""
    return (
        connection.name
        if isinstance(connection, Joint)
        else f"{connection.name}_end{connection.bodies.index(body) + 1}"
    )


def merged(labels: Sequence[Label], axes: Array, size: float) -> list[Label]:
    """One label for all that are at one place along those axes."""
    kept: list[Label] = []
    for label in labels:
        same = [k for k, each in enumerate(kept) if norm(axes @ (each.point - label.point)) <= SAME * size]
        if same:
            kept[same[0]] = kept[same[0]]._replace(text=f"{kept[same[0]].text}, {label.text}")
        else:
            kept.append(label)
    return kept


def sketched_points(machine: Machine) -> dict[str, list[Label]]:
    """A linkage's joints by link. Its structure lacks the traced points, and calls a crank's pivot after its drive."""
    if not isinstance(family := machine.family, LinkageFamily):
        return {}
    graph, places = family.linkage.graph, family.linkage.points(placement_of(machine.home))
    points = {
        name: np.array([place.real, place.imag, 0.0]) for name, place in zip(family.linkage.joints, places, strict=True)
    }
    return {link: [Label(points[name], name) for name in names] for link, names in graph.links.items()}


def _pivots(structure: Structure) -> dict[str, list[Label]]:
    """By body, with the output frame on one that has few. A sliding joint has no one centre, and is left out."""
    pivots = {}
    for body, connections in structure.bodies.items():
        turning = [each for each in connections if not is_type(each, *SLIDING)]
        labels = merged(
            [Label(point_on(each, body), joint_name(each, body)) for each in turning], np.eye(3), structure.size
        )
        is_short = body == structure.output and len(labels) < _MOST_JOINTS - 1
        pivots[body] = _with_output(labels, structure) if is_short else labels
    return pivots


def _with_output(labels: list[Label], structure: Structure) -> list[Label]:
    output = structure.frame.position
    is_new = all(norm(label.point - output) > SAME * structure.size for label in labels)
    return [*labels, Label(output, OUTPUT)] if is_new else labels


def plane_labels(machine: Machine) -> list[Label]:
    """One for each place of a planar machine."""
    structure = machine.bodies.at_home
    sketched = {label.text: label for labels in sketched_points(machine).values() for label in labels}
    labels = [Label(joint.at, joint.name) for joint in structure.joints]
    labels += [Label(point_on(rod, body), joint_name(rod, body)) for rod in structure.rods for body in rod.bodies]
    return _with_output(merged(list(sketched.values()) or labels, np.eye(3)[:2], structure.size), structure)


def link_spans(machine: Machine) -> Iterator[Span]:
    """Of the rods, and of the bodies with few joints."""
    structure = machine.bodies.at_home
    hinges = {each.name: each.axis for each in structure.joints if each.type is JointType.REVOLUTE}
    for body, places in (sketched_points(machine) or _pivots(structure)).items():
        for first, second in _pairs(places):
            ends = _square_ends(np.array([first.point, second.point]), hinges.get(first.text), hinges.get(second.text))
            yield Span(body, (first.text, second.text), ends)
    for rod in structure.rods:
        yield Span(rod.name, (f"{rod.name}_end1", f"{rod.name}_end2"), np.array(rod.ends))


def _pairs(places: Sequence[Label]) -> Iterator[tuple[Label, Label]]:
    """Every pair of up to three, and of four the sides of their outline. Those of more are left to the coordinates."""
    if len(places) < _MOST_JOINTS:
        yield from itertools.combinations(places, 2)
    elif len(places) == _MOST_JOINTS:

        def perimeter(ring: Sequence[Label]) -> float:
            return float(f"{sum(norm(second.point - first.point) for first, second in itertools.pairwise(ring)):.9g}")

        rings = ([places[0], *others, places[0]] for others in itertools.permutations(places[1:]))
        yield from itertools.pairwise(min(rings, key=perimeter))


def _square_ends(ends: Points, first_axis: Points | None, second_axis: Points | None) -> Points:
    """A crank is as long as its far end is from its hinge's axis. Hinges that are not parallel keep their centres."""
    axis = second_axis if first_axis is None else first_axis
    if axis is None or (second_axis is not None and norm(cross(axis, second_axis)) > SAME):
        return ends
    along = (ends[1] - ends[0]) @ axis * axis
    square: Points = ends + np.outer([0, -1] if first_axis is None else [1, 0], along)
    return square if norm(square[1] - square[0]) > SAME * norm(along) else ends
