"""The planar 3-RPR module: three telescopic legs, each driven by its whole length."""

import numpy as np

from kinematics.basics.arrays import EZ, Array, Indices, Points, norm, unit
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    each_leg,
    flat,
    hinge,
    link_frames,
    numbered,
    slide,
)
from kinematics.families._shared.module import LEGS, per_leg
from kinematics.families._shared.planar import Pivots, PlanarModule
from kinematics.model.drawing import hardware
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Table
from kinematics.model.shapes import Bars, Finish, Rods
from kinematics.model.structure import BASE, Frame, Ranges, Structure, unlimited


class TelescopicSpec(Table):
    geometry: Pivots


class PlanarTelescopic(PlanarModule):
    Spec = TelescopicSpec
    title = "Planar 3-RPR"
    drives = per_leg("l", "l", Kind.LENGTH, "length")

    def __init__(self, spec: TelescopicSpec) -> None:
        super().__init__(spec.geometry)

    def circles(self, q: Array) -> tuple[Points, Array]:
        return np.broadcast_to(self.base, (*q.shape, 3)), q

    def shortening(self, pull: Points, q: Array) -> Array:
        return np.ones_like(q)

    def legs(self, state: Array, branch: Indices, before: Array) -> tuple[Array, Array]:
        return norm(self.placed_joints(state) - self.base), np.empty((*state.shape[:-1], 0))

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A leg has no direction to push in at zero length."""
        return (q / self._radius).clip(0, 1)

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        joints = flat(
            (
                hinge(f"foot{n}", BASE, f"barrel{n}"),
                slide(f"l{n}", f"barrel{n}", f"piston{n}", drive=True),
                hinge(f"head{n}", f"piston{n}", "platform", at=self.joints[leg]),
            )
            for leg, n in numbered(3)
        )
        return Structure(joints, pose=("x", "y", "yaw"), stages=(counted_chain("Three planar RPR legs", joints, 3),))

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        heads = self.placed_joints(state)
        barrels, pistons = (link_frames(origins, heads - self.base, EZ) for origins in (self.base, heads))
        return each_leg(barrel=barrels, piston=pistons) | {"platform": Frame(*self.frame(state))}

    def body(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r, up, shapes = self.gauge, self.gauge * EZ, self.plates(state)
        start, end = self.base - 1.1 * up, self.placed_joints(state) - 1.1 * up
        shortest = hardware.retracted(start, end, stroke[:, 0])
        mouths = start + hardware.BARREL * shortest
        collars = mouths - 1.1 * r * unit(shortest)
        shapes.add_each(
            "barrel{}",
            Rods(start - 1.4 * up, start + 1.35 * up, 1.9 * r, Finish.LEG, LEGS),
            Rods(start, start + 1.5 * up, 0.7 * r, Finish.STEEL),
            Rods(start, collars, 1.3 * r, Finish.LEG, LEGS),
            Bars(collars, mouths, EZ, 2.8 * r, 3 * r, Finish.DARK),
        )
        hardware.add_pistons(shapes, start, end, shortest, 0.6 * r)
        shapes.add_each("piston{}", Rods(end - 0.9 * up, end + 1.4 * up, 1.4 * r, Finish.LEG, LEGS))
        shapes.span_each(BASE, "barrel{}", Rods(start - 2 * up, start, 0.8 * r, Finish.STEEL))
        shapes.span_each("piston{}", "platform", Rods(end, end + 2.2 * up, 0.65 * r, Finish.DARK))
        return shapes


FAMILY = PlanarTelescopic
