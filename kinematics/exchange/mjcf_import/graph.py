"""A drawn mechanism while it is being rewritten: joints, rods and masses that can be merged and replaced."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, cross, norm
from kinematics.exchange.mjcf_import.wording import Notes
from kinematics.model.sections import BODY_GAP, DRIVE_RATINGS
from kinematics.model.structure import BASE, CARTESIAN, FIXED_FRAME, Connection, Joint, Rod, Structure, other_body

ROUNDING = 1e-4
"""In sizes or radians: points or directions this close are one, since models are written to five or six digits."""

SLOPPY = 5e-3
"""The same, where a loop could not move otherwise. A right angle is often typed as 1.57."""

_LIGHT = 1e-4  # of the machine's moments of mass
_RESERVED = *CARTESIAN, *DRIVE_RATINGS, BODY_GAP, "q", "t", "pose"  # these name other things in limits and tables


@dataclass(frozen=True)
class Traits:
    """What the model says of a joint, besides its geometry."""

    actuator: str = ""
    order: float = np.inf  # among the drives
    force: float = np.inf
    pulls_only: bool = False
    geared: bool = False  # moved, with others, by an actuator that is left out
    stiffness: float = 0.0
    armature: float = 0.0
    damping: float = 0.0
    friction: float = 0.0
    turned: Rotations | None = None  # a limited ball's rotation from where its limit is measured


class Lean(NamedTuple):
    """A limit on the distance between two points, which may be that of a ball between their bodies."""

    name: str
    bodies: tuple[str, str]
    ends: tuple[Points, Points]
    range: tuple[float, float]


class Graph:
    def __init__(self, size: float) -> None:
        self.size = size
        self.joints: dict[str, Joint] = {}
        self.rods: dict[str, Rod] = {}
        self.traits: dict[str, Traits] = defaultdict(Traits)  # by the name of a joint or a driven rod
        self.leans: list[Lean] = []
        # Each body's ∫ (x, y, z, 1)ᵀ (x, y, z, 1) dm. In this form, masses that are merged simply add.
        self.moments: dict[str, Array] = defaultdict(lambda: np.zeros((4, 4)))
        self.rod_moments: dict[str, list[Array]] = {}  # of a rod, or of its barrel and its piston
        self.output, self.frame = "", FIXED_FRAME
        self.over_constrained = False  # if so, no joint may be moved, however little
        self.notes, self.left_out = Notes(), Notes()
        self._merged: dict[str, str] = {}
        self._bodies = {BASE}

    def new_body(self, wanted: str) -> str:
        name = next(name for name in _variants(wanted, "link") if name not in self._bodies)
        self._bodies.add(name)
        return name

    def new_name(self, wanted: str, kind: str = "joint") -> str:
        """For a joint or a rod."""
        taken = {name.lower() for name in (*self.joints, *self.rods, *_RESERVED)}
        return next(name for name in _variants(wanted, kind) if name.lower() not in taken)

    def add(self, joint: Joint, traits: Traits | None = None) -> None:
        name = self.new_name(joint.name)
        self.joints[name], self.traits[name] = replace(joint, name=name), traits or Traits()

    def update(self, joint: Joint) -> None:
        self.joints[joint.name] = joint

    def remove(self, *joints: Joint) -> None:
        for joint in joints:
            del self.joints[joint.name]

    @property
    def connections(self) -> list[Connection]:
        return [*self.joints.values(), *self.rods.values()]

    @property
    def bodies(self) -> list[str]:
        return list(dict.fromkeys([BASE, *(body for each in self.connections for body in each.bodies)]))

    def on(self, body: str) -> list[Connection]:
        return [each for each in self.connections if body in each.bodies]

    def link_joints(self, body: str) -> tuple[Joint, Joint] | None:
        """Those of a body that only lies between two joints, and so may be done away with."""
        references = (joint.relative_to for joint in self.joints.values())
        if body in (BASE, self.output, *references) or len(held := self.on(body)) != 2:
            return None
        first, second = held
        if not (isinstance(first, Joint) and isinstance(second, Joint)):
            return None
        if other_body(first, body) == other_body(second, body):
            return None
        return (second, first) if second.bodies[1] == body != first.bodies[1] else (first, second)

    def now(self, body: str) -> str:
        """The body that it has become a part of."""
        while body in self._merged:
            body = self._merged[body]
        return body

    def merge(self, kept: str, gone: str) -> None:
        """Fix two bodies together, with the joints between them. The base and the output keep their names."""
        kept, gone = self.now(kept), self.now(gone)
        if kept == gone:
            return
        if gone == BASE or (gone == self.output and kept != BASE):
            kept, gone = gone, kept
        self._merged[gone] = kept
        self.moments[kept] = self.moments[kept] + self.moments.pop(gone, 0.0)
        self.output = self.now(self.output)

        for joint in [joint for joint in self.joints.values() if joint.relative_to == gone]:
            self.update(replace(joint, relative_to=kept))

        def renamed(each: Connection) -> tuple[str, str]:
            return self.now(each.bodies[0]), self.now(each.bodies[1])

        for each in self.on(gone):
            if len(set(renamed(each))) == 1:
                (self.joints if isinstance(each, Joint) else self.rods).pop(each.name)
                if each.drive:
                    self.left_out.add("Actuators that do not move the output: {}.", self.traits[each.name].actuator)
            elif isinstance(each, Joint):
                self.joints[each.name] = replace(each, bodies=renamed(each))
            else:
                self.rods[each.name] = replace(each, bodies=renamed(each))

    def is_light(self, body: str, at: Points) -> bool:
        """Whether it hardly matters how the body turns about that point."""
        total = sum(moments[3, 3] for name, moments in self.moments.items() if name != BASE)
        shift = np.eye(4)
        shift[:3, 3] = -at
        about = shift @ self.moments[body] @ shift.T
        return bool(max(norm(about[:3, 3]) * self.size, about[:3, :3].trace()) <= _LIGHT * total * self.size**2)

    def passes_through(self, joint: Joint, point: Points) -> bool:
        return bool(norm(cross(joint.axis, point - joint.at)) < ROUNDING * self.size)

    def structure(self) -> Structure:
        """With the drives in their order, and each where the model has it otherwise."""
        driven = iter(sorted((each for each in self.joints.values() if each.drive), key=self._order))
        joints = (next(driven) if joint.drive else joint for joint in self.joints.values())
        return Structure(tuple(joints), tuple(sorted(self.rods.values(), key=self._order)), self.output, self.frame)

    def _order(self, connection: Connection) -> float:
        return self.traits[connection.name].order if connection.drive else np.inf


def _variants(wanted: str, kind: str) -> Iterator[str]:
    yield wanted
    yield f"{wanted}_{kind}"
    yield from (f"{wanted}_{kind}{number}" for number in range(2, 10**6))


def from_body(joint: Joint, body: str) -> Joint:
    """A hinge or a slide with that body first, and the same reading."""
    return joint if joint.bodies[0] == body else replace(joint, bodies=(body, joint.bodies[0]), axis=-joint.axis)


def shared_name(joints: Iterable[Joint]) -> str:
    """Such as "hip" for hip_x and hip_y; otherwise the first one's name."""
    first, *others = (joint.name for joint in joints)
    stems = (first[:end] for end in range(len(first), 1, -1) if first[end : end + 1] in "_-. ")
    return next((stem for stem in stems if all(name.startswith(stem) for name in others)), first)


def moments_of(mass: float, centre: Points, inertia: Array) -> Array:
    point = np.append(centre, 1.0)
    moments: Array = mass * np.outer(point, point)
    moments[:3, :3] += inertia.trace() / 2 * np.eye(3) - inertia
    return moments


def mass_properties(moments: Array) -> tuple[float, Points, Array]:
    """The mass, its centre, and the inertia about that."""
    mass, centre = float(moments[3, 3]), moments[:3, 3] / moments[3, 3]
    values, axes = np.linalg.eigh(moments[:3, :3] - mass * np.outer(centre, centre))
    spread = axes * np.maximum(values, 0.0) @ axes.T  # rounding may leave a point mass with a negative one
    return mass, centre, spread.trace() * np.eye(3) - (spread + spread.T) / 2
