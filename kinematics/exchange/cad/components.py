"""Each link in a frame of its own, as a part of an assembly is."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.machine.machine import Machine
from kinematics.model.link_geometry import link_axes
from kinematics.model.link_shapes import Span, moved
from kinematics.model.links import links
from kinematics.model.shapes import Solid
from kinematics.model.structure import BASE, FIXED_FRAME, Frame

NEGLIGIBLE = 1e-6  # in sizes: a bar that is shorter has no shape, and two points that are nearer are one


class Component(NamedTuple):
    drawn: Frame  # where its own frame is as the machine is drawn
    solids: list[Solid]  # in its own frame


def components(machine: Machine) -> dict[str, Component]:
    """By link. The base and the output keep the design's frames, and the rest lie along x from their first joints."""
    bodies, structure = machine.bodies, machine.bodies.structure
    given = {structure.output: structure.frame, BASE: FIXED_FRAME}
    frames = {name: given.get(name) or link_axes(structure, link) for name, link in links(structure).items()}
    return {
        name: Component(frame, [moved(solid, frame.inverse) for solid in bodies.shapes[name]])
        for name, frame in frames.items()
    }


def span_ends(span: Span, displacements: dict[str, Frame]) -> tuple[Points, Points]:
    """In the base frame, with the displacements' leading axes."""
    first, second = (displacements[link] for link in span.links)
    return first.at(span.rod.start[0]), second.at(span.rod.end[0])


def displacements_along(machine: Machine, state: Array, q: Array) -> dict[str, Frame]:
    """Of every link, with one row for each of the states, even if the link never moves."""
    rows = len(state)
    return {
        link: Frame(np.broadcast_to(position, (rows, 3)), np.broadcast_to(rotation, (rows, 3, 3)))
        for link, (position, rotation) in machine.bodies.link_displacements(state, q).items()
    }


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    taken, name, number = set(taken), wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} {number}"
    return name
