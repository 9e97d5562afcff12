"""The solids of a machine's links, what stands round them, and the gaps between them."""

from functools import cached_property

from kinematics.basics.arrays import Array
from kinematics.machine.bodies.drawn import DrawnBodies
from kinematics.model.drawing.layers import stack_layers
from kinematics.model.drawing.placing import Drawing
from kinematics.model.drawing.sizing import Sizer
from kinematics.model.drawing.surroundings import placed_obstacles, underside
from kinematics.model.interference.gaps import Gaps, Pair
from kinematics.model.interference.pairs import Pairs, tested_pairs
from kinematics.model.interference.solids import scene_of
from kinematics.model.interference.spurious_overlaps import cores, is_guess, on_guessed_rails, without
from kinematics.model.link_shapes import Shapes, Span
from kinematics.model.shapes import Part, Solid
from kinematics.model.structure import BASE


class BodyShapes(DrawnBodies):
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
            by_default = self._overlaps_at_home(BodyShapes(self._machine, unsized, self._home, self._stroke)._pairs)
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
