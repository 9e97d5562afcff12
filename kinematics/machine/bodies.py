"""A machine as its bodies: the one drawing against which masses, shapes and errors are given, and moves from it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.machine.assembly import Assembly
from kinematics.machine.mechanism import Mechanism
from kinematics.model.drawing.layers import stack_layers
from kinematics.model.drawing.placing import Drawing, LinkMotion
from kinematics.model.drawing.sizing import Sizer
from kinematics.model.drawing.surroundings import placed_obstacles, underside
from kinematics.model.interference.gaps import Gaps, Pair
from kinematics.model.interference.guesses import cores, is_guess, on_guessed_rails, without
from kinematics.model.interference.pairs import Pairs, tested_pairs
from kinematics.model.interference.solids import scene_of
from kinematics.model.limits import angular
from kinematics.model.link_shapes import Shapes, Span
from kinematics.model.masses import applied_loads, link_masses, payload_mass
from kinematics.model.motors import Motors, MotorTable, motors_of
from kinematics.model.multibody.applied import AppliedLoad, AppliedLoads
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.elasticity import Elastic
from kinematics.model.multibody.inertia import Inertias, LinkMass
from kinematics.model.multibody.model import Multibody
from kinematics.model.sections import Common, PlatformMass
from kinematics.model.shapes import Part, Solid
from kinematics.model.springs import Springs, StiffnessTable, springs_of
from kinematics.model.structure import BASE, Frame, Structure


class Bodies:
    """`structure` is drawn as the design draws it or, for a family that is given by dimensions, at home."""

    def __init__(
        self, machine: Mechanism, spec: Common, home: Callable[[], Assembly], stroke: Callable[[], Array]
    ) -> None:
        self._family, self._spec, self._metres = machine.family, spec, machine.units.metres
        self._machine = machine
        self._ranges, self._home, self._stroke = machine.limits.range_of, home, stroke

    @cached_property
    def structure(self) -> Structure:
        family, ranges = self._family, self._ranges
        if family.structure_is_drawn:
            return family.structure(ranges).limited(ranges)
        return family.drawn_structure(self._home().state, self._home().q, ranges)

    @cached_property
    def _from_drawing(self) -> dict[str, Frame]:
        if self._family.structure_is_drawn:
            return {}
        frames = self._family.body_frames(self._home().state, self._home().q)
        return {body: frame.inverse for body, frame in frames.items()}

    def displacements(self, state: Array, q: Array) -> dict[str, Frame]:
        """How each moving body has moved from the drawing, in the design's unit."""
        frames = self._family.body_frames(state, q)
        return {body: frames[body].then(back) for body, back in self._from_drawing.items()} or frames

    @cached_property
    def at_home(self) -> Structure:
        """`structure` with every body moved to where it is at home. Its joints keep the readings of the drawing."""
        return self.structure.placed(self.displacements(self._home().state, self._home().q), {})

    @cached_property
    def _link_motion(self) -> LinkMotion:
        return LinkMotion(self.structure)

    def link_frames(self, state: Array, q: Array) -> Frame:
        """How every link has moved from the drawing, with the links of `shapes` along the last leading axis."""
        return self._link_motion.frames(self.displacements(state, q))

    def link_displacements(self, state: Array, q: Array) -> dict[str, Frame]:
        """`link_frames`, by name."""
        position, rotation = self.link_frames(state, q)
        return {link: Frame(position[..., k, :], rotation[..., k, :, :]) for link, k in self._link_motion.index.items()}

    @cached_property
    def sizer(self) -> Sizer:
        """The family's shapes at the design's sizes, with the obstacles that the links carry."""
        family = self._family
        state, q = family.drawn or (self._home().state, self._home().q)
        sizer = Sizer(family.shapes(state, q, self._stroke()), self.structure, family.planar)
        sizer.apply(self._spec.shapes)
        for _, link, solid in (each for each in self._obstacles if each[1] != BASE):
            sizer.shapes.add(link, solid)
        return sizer

    @cached_property
    def _stacked(self) -> tuple[Shapes, dict[str, int]]:
        sizer = self.sizer
        return stack_layers(sizer.shapes, self.structure, sizer.layers) if self._family.planar else (sizer.shapes, {})

    @property
    def layers(self) -> dict[str, int]:
        """Of each link of a planar machine, with the base's 0. It is empty for any other."""
        return self._stacked[1]

    @cached_property
    def _obstacles(self) -> list[tuple[str, str, Solid]]:
        return placed_obstacles(self.structure, self._spec.obstacles)

    @cached_property
    def shapes(self) -> dict[str, list[Solid]]:
        """Every link's solids as drawn, the base's first, with the obstacles that it carries. Each has one item."""
        return {link: self._stacked[0].solids.get(link, []) for link in self._link_motion.index}

    @property
    def spans(self) -> list[Span]:
        """What stretches between two links: cables, the inner stages of legs, and pins through layers."""
        return self._stacked[0].spans

    @cached_property
    def obstacles(self) -> dict[str, list[Solid]]:
        """Those that are fixed in the base frame."""
        return {name: [solid] for name, carrier, solid in self._obstacles if carrier == BASE}

    @cached_property
    def floor(self) -> float | None:
        """The height below which no moving link may go."""
        given = self._spec.floor
        return self.usual_floor if given is None else None if given is False else float(given)

    @property
    def usual_floor(self) -> float | None:
        """The underside of the base, if the machine stands on it."""
        family = self._family
        stands = family.stands and not family.planar and self.gravity[2] <= 0
        return underside(self._stacked[0].solids, family.size) if stands else None

    @cached_property
    def _pairs(self) -> Pairs:
        family = self._family
        scene = scene_of(self.shapes, self.spans, self.obstacles, self.floor, family.size)
        return tested_pairs(self.structure, scene, family.size, family.planar)

    def _core_pairs(self) -> Pairs:
        family, shapes = self._family, cores(self.structure, self.shapes, self.sizer.sized)
        spans = [span for span in self.spans if span.links[1] not in self.structure.bodies]
        return tested_pairs(self.structure, scene_of(shapes, spans, {}, None, family.size), family.size, family.planar)

    def _overlaps_at_home(self, pairs: Pairs) -> tuple[Pair, ...]:
        home = self._home()
        return Gaps(pairs, self.link_frames, self._family.size).overlaps(home.state, home.q)[0]

    @cached_property
    def untested(self) -> list[Pair]:
        """The links that overlap only because their shapes are guesses, until the design says how they are built."""
        if not self._family.guesses_shapes:
            return []
        overlaps = self._overlaps_at_home(self._pairs)
        faults = self._overlaps_at_home(self._core_pairs()) if overlaps else ()
        guesses = [pair for pair in overlaps if pair not in faults and is_guess(self.structure, pair)]
        if guesses and (self._spec.shapes or self._spec.obstacles):
            unsized = self._spec.model_copy(update={"shapes": {}, "obstacles": {}})
            by_default = self._overlaps_at_home(Bodies(self._machine, unsized, self._home, self._stroke)._pairs)
            guesses = [pair for pair in guesses if pair in by_default]
        railed = (pair for pair in on_guessed_rails(self.structure) if pair not in faults)
        return list(dict.fromkeys([*guesses, *railed]))

    @cached_property
    def gaps(self) -> Gaps:
        """Between the links, and from them to the floor and the obstacles."""
        return Gaps(without(self._pairs, self.untested), self.link_frames, self._family.size)

    @cached_property
    def _drawing(self) -> Drawing:
        return Drawing(self._stacked[0], self._link_motion.index)

    def parts(self, state: Array, q: Array, marked: frozenset[str] = frozenset()) -> list[Part]:
        """What to draw. The `marked` links have the finish of danger."""
        return self._drawing.parts(self.link_frames(state, q), marked)

    @cached_property
    def multibody(self) -> Multibody:
        family = self._family
        drives = [drive.name for drive in family.drives]
        return Multibody(self.structure, drives, len(family.redundant), family.size, self._metres)

    def constraints(self, state: Array, q: Array) -> Constraints:
        return Constraints(self.multibody, self.multibody.frames(self.displacements(state, q)))

    @cached_property
    def gravity(self) -> Points:
        """In m/s², in the base frame."""
        return np.array([*(self._spec.gravity or self._family.gravity), 0.0][:3])

    @cached_property
    def masses(self) -> list[LinkMass]:
        """The links' own, without the payload."""
        tables = self._family.mass_tables(self._spec)
        return link_masses(self.structure, tables, self._metres) if tables else []

    @cached_property
    def moving_mass(self) -> float:
        """In kg, with the payload."""
        payload = self._spec.platform_mass
        return sum((each.mass for each in self.masses), payload.mass if payload else 0.0)

    @cached_property
    def applied_loads(self) -> list[AppliedLoad]:
        tables = self._family.load_tables(self._spec)
        return applied_loads(self.structure, tables, self._metres) if tables else []

    @cached_property
    def loads(self) -> AppliedLoads:
        """The design's `[[load]]`s. It is false if there are none."""
        return AppliedLoads(self.multibody, self.applied_loads)

    @cached_property
    def least_tensions(self) -> Array:
        """In N, for each drive, and −inf for one that is no cable. Only a design that draws its rods can have one."""
        rods = self.structure.rods if self._family.structure_is_drawn else ()
        least = {rod.name: rod.least_tension for rod in rods if rod.cable}
        return np.array([least.get(drive.name, -np.inf) for drive in self._family.drives])

    @cached_property
    def has_cables(self) -> bool:
        return bool(np.isfinite(self.least_tensions).any())

    @cached_property
    def motors(self) -> Motors:
        return motors_of(self._spec.motors or MotorTable(), angular(self._family.drives), self._metres)

    @cached_property
    def springs(self) -> Springs:
        return springs_of(self._spec.stiffness or StiffnessTable(), self.structure, len(self._family.drives))

    @cached_property
    def elastic(self) -> Elastic:
        return Elastic(self.multibody, self.springs, self.masses)

    @cached_property
    def inertias(self) -> Inertias:
        """With the design's payload."""
        return self.carrying(None)

    def carrying(self, payload: PlatformMass | None) -> Inertias:
        """With the design's payload, and another."""
        payloads = (each for each in (self._spec.platform_mass, payload) if each is not None)
        loaded = [*self.masses, *(payload_mass(self.structure, each, self._metres) for each in payloads)]
        return Inertias(self.multibody, loaded)
