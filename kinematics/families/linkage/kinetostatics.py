"""A linkage's motion and forces at given angles of its crank."""

import cmath
import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.families.linkage.assur_groups import Pair
from kinematics.families.linkage.crank_travel import Travel
from kinematics.families.linkage.forces import DyadMotion, Motion, add_to, moment
from kinematics.families.linkage.model import GRAVITY, Linkage


class JointMotion(NamedTuple):
    """Each array has shape (n, 2)."""

    position: Array
    velocity: Array
    acceleration: Array
    reaction: Mapping[str, Array]  # the force that the pin applies to each of its links

    @property
    def load(self) -> Array:
        """The greatest of the reactions, shape (n,)."""
        forces = list(self.reaction.values())
        if len(forces) == 2:  # they are opposite, so one will do
            forces.pop(0)
        squares = [x * x + y * y for x, y in (force.T for force in forces)]
        greatest: Array = np.sqrt(np.max(squares, axis=0))
        return greatest

    @property
    def most_loaded(self) -> str:
        """The link that takes the greatest force; of equals, the last."""
        return max(
            reversed(list(self.reaction)), key=lambda link: np.nan_to_num(np.hypot(*self.reaction[link].T)).max()
        )


class LinkMotion(NamedTuple):
    angle: Array  # from the link's first joint to its next, from +x
    velocity: Array
    acceleration: Array


class SliderMotion(NamedTuple):
    travel: Array  # along the guide, from where it is drawn
    force: Array  # (n, 2): of the guide on the block
    moment: Array  # of the guide on the block, about the slider's joint


class SplitReaction(NamedTuple):
    """A pin's force on a link, resolved on the line to that pin from another of the link's."""

    along: Array  # away from the other pin, so that tension is positive
    across: Array  # a right angle counter-clockwise from that


class Kinetostatics:
    """A linkage at n angles of its travel, with the crank at full speed in the given directions, each 1 or −1.

    Lengths are in the design's unit, the rest is SI, and NaN means unbounded.
    """

    def __init__(self, linkage: Linkage, travel: Travel, angles: Array, directions: Array) -> None:
        self.linkage, self.travel, self.angle = linkage, travel, angles
        drive = linkage.crank
        speed = directions * (abs(drive.rpm) * math.tau / 60)
        motion = travel.motion(travel.clear_of_spins(angles), speed, drive.acceleration)
        torque, self._forces, self._couples, on_frame = motion.reactions(link_loads(motion))
        self._motion = motion
        self.torque = torque * linkage.metres
        self.joints = {name: self._joint(name) for name in linkage.joints}
        self.shaking_force = on_frame.T

    def _rows(self, vectors: Array) -> Array:
        """Vectors (2, n), or (2, 1) if they never change, as shape (n, 2)."""
        return vectors.T if vectors.shape[1] == len(self.angle) else np.broadcast_to(vectors.T, (len(self.angle), 2))

    def _joint(self, name: str) -> JointMotion:
        graph, position, origin = self.linkage.graph, self._motion.joints[name], self.linkage.origin
        velocity, acceleration = self._motion.derivatives(graph.owner(name), position)
        pin, none = Pair(name, False), np.zeros((2, 1))
        reaction = {link: self._rows(self._forces.get((pin, link), none)) for link in graph.carriers[name]}
        position = position + [[origin.real], [origin.imag]]
        return JointMotion(self._rows(position), self._rows(velocity), self._rows(acceleration), reaction)

    @cached_property
    def transmission(self) -> Array:
        """Shape (n, dyads), from 0 to π."""
        return np.abs(self.linkage.transmissions(self._motion.placed))

    @cached_property
    def links(self) -> dict[str, LinkMotion]:
        motion, links = self._motion, {}
        for name in self.linkage.moving:
            turned: Array = np.broadcast_to(np.angle(motion.placed[name].turn), motion.count)
            turned = turned - math.tau * np.round(np.diff(turned, prepend=0) / math.tau).cumsum()  # unwrapped from 0
            links[name] = LinkMotion(self.linkage.axes(name)[1] + turned, motion.twists[name][0], motion.rates[name][0])
        return links

    @cached_property
    def split(self) -> dict[str, dict[str, SplitReaction]]:
        """By pin, and then by each of its moving links."""
        graph = self.linkage.graph
        moving = {pin: [link for link in graph.carriers[pin] if link != graph.ground] for pin in graph.pins}
        return {pin: {link: self._split(pin, link) for link in links} for pin, links in moving.items()}

    def _split(self, pin: str, link: str) -> SplitReaction:
        line = self._motion.placed[link].turn * _line_to(self.linkage, pin, link)
        force = self.joints[pin].reaction[link] @ np.array([1, 1j]) * line.conj()
        return SplitReaction(force.real, force.imag)

    @cached_property
    def sliders(self) -> dict[str, SliderMotion]:
        return {
            name: SliderMotion(
                np.broadcast_to(self.linkage.slide(name, self._motion.placed), len(self.angle)),
                self._forces[Pair(name, True), block].T,
                self._couples[name] * self.linkage.metres,
            )
            for name, (_, block) in self.linkage.graph.sliders.items()
        }


def _line_to(linkage: Linkage, pin: str, link: str) -> complex:
    """A direction as drawn: from the pin on which the link hangs or, to that one, from its dyad's middle pin.

    Outside dyads it is from the link's first other pin. A block with one pin has its guide's direction.
    """
    graph, at = linkage.graph, linkage.joints[pin]
    own = [drive.pair for drive in graph.drives if drive.link == link and not drive.slides]
    for dyad in (dyad for dyad in linkage.dyads if link in dyad.links):
        own = [pair.name for pair in (dyad.pairs[2 * dyad.links.index(link)], dyad.pairs[1]) if not pair.slides]
    others = [*own, *(joint for joint in graph.links[link] if len(graph.carriers[joint]) > 1)]
    ways = [at - linkage.joints[other] for other in others]
    ways += [linkage.dimensions.directions[name] for name, links in graph.sliders.items() if link in links]
    way = next((way for way in ways if way), -cmath.rect(1, linkage.axes(link)[1]))
    return way / abs(way)


def crank_torque(linkage: Linkage, state: Array, angle: Array, speed: Array, acceleration: Array) -> Array:
    """In N·m, for any motion of the crank. Each argument has one entry for each of n instants."""
    motion = DyadMotion(
        linkage, *linkage.place(angle, linkage.signs_of(linkage.placement_of(state))), speed, acceleration
    )
    return motion.reactions(link_loads(motion)).torque * linkage.metres


def _bodies(linkage: Linkage) -> Iterator[tuple[str, float, float, complex]]:
    """The link, mass, inertia and drawn centre of every mass. The platform's is a payload on the output link."""
    for link, body in linkage.spec.mass.items():
        yield link, body.mass, body.inertia, linkage.local(body.centre) if body.centre else linkage.centres[link]
    if payload := linkage.spec.platform_mass:
        origin, heading = linkage.output_axes
        centre = origin + cmath.rect(1, heading) * complex(*payload.centre[:2])
        yield linkage.output, payload.mass, payload.inertia[2][2], centre


def link_loads(motion: Motion) -> dict[str, Array]:
    """The wrench of weight, inertia and loads on each link, with moments in newtons times the design's unit."""
    linkage, metres, gravity = (
        motion.linkage,
        motion.linkage.metres,
        np.array((motion.linkage.spec.gravity or GRAVITY)[:2])[:, None],
    )
    totals: dict[str, Array] = {}

    def apply(link: str, force: Array, at: Array, couple: Array | float) -> None:
        wrench = np.empty((3, motion.count))
        wrench[0], wrench[1:] = couple + moment(force, at), force
        add_to(totals, link, wrench)

    for link, mass, inertia, centre in _bodies(linkage):
        at = motion.position(link, centre)
        # What is zero is left out, since zero times the unbounded acceleration at a dead point would be NaN.
        force = mass * (gravity - metres * motion.derivatives(link, at)[1]) if mass else np.zeros((2, 1))
        apply(link, force, at, -inertia / metres * motion.rates[link][0] if inertia else 0.0)
    for load in linkage.spec.load:
        at = motion.position(load.link, linkage.local(load.at or (0, 0)))
        apply(load.link, np.array(load.force)[:, None], at, load.torque / metres)
    return totals
