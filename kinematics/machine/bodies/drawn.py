"""The one drawing against which masses, shapes and errors are given, and how each body has moved from it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.machine.assembly import Assembly
from kinematics.machine.mechanism import Mechanism
from kinematics.model.drawing.placing import LinkMotion
from kinematics.model.sections import Common
from kinematics.model.structure import Frame, Structure


class DrawnBodies:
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
    def gravity(self) -> Points:
        """In m/s², in the base frame."""
        return np.array([*(self._spec.gravity or self._family.gravity), 0.0][:3])
