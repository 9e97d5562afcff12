"""The Stewart platform's equations: leg i has length |position + rotation · platformᵢ − baseᵢ|."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from kinematics.basics.arrays import EZ, Array, Mask, Points, Rotations, angle_between, norm, unit
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import rigid_state
from kinematics.basics.units import Kind, Units
from kinematics.families._shared.bodies import (
    cone,
    numbered,
)
from kinematics.families.stewart.hexapod import ALWAYS_SINGULAR, LEGS, Hexapod, facing, is_flat, spider
from kinematics.families.stewart.spec import StewartSpec, written
from kinematics.model.drawing import hardware
from kinematics.model.family import Changes, Closure, Coordinate, InverseHints, Reached
from kinematics.model.link_shapes import Shapes
from kinematics.model.shapes import Balls, Finish, Labels, Part, Plate, Rods
from kinematics.model.structure import BASE, Frame, Ranges, Structure, unlimited
from kinematics.model.work_frame import reframed
from kinematics.solvers.six_legs.pairs import leg_pairs

_NEARLY_SINGULAR = 1e-3
_REMEDY = "Move a joint, or change the spacing on one plate."


def _drives(quantity: str) -> tuple[Coordinate, ...]:
    symbol = "Δl" if quantity == "travel" else "l"
    return tuple(Coordinate(f"l{i + 1}", f"{symbol}{i + 1}", Kind.LENGTH, f"leg {i + 1}'s {quantity}", i) for i in LEGS)


def _zeroed_at(lengths: Array) -> Changes:
    """The edit that makes the drives read zero at those lengths of the legs."""
    return {
        ("convention", "drives"): "travel" if lengths.any() else None,
        ("convention", "zero_lengths"): written(lengths) if lengths.any() else None,
    }


class Stewart(Hexapod):
    Spec = StewartSpec
    title = "Stewart platform"
    drives = _drives("length")

    def __init__(self, spec: StewartSpec) -> None:
        super().__init__(spec.geometry, spec.tool, spec.convention)
        self._design: Any = spec  # the whole design file, since travel is tied to its home and limits
        self._zero = np.zeros(6)  # each leg's length when its drive reads zero
        if spec.convention.drives == "travel":
            zero = spec.convention.zero_lengths or self._lengths_at_home()
            if zero is None:
                raise Fault("convention.drives", "is 'travel', which needs a start. Add home.pose, or zero_lengths.")
            self._zero, self.drives = np.array(zero), _drives("travel")

    def _lengths_at_home(self) -> Array | None:
        """The legs' whole lengths at `home.pose`, if the design gives one."""
        design = self._design
        if len(design.home.pose or ()) != 6:
            return None
        pose = design.home.pose * Units(design.length_unit, design.angle_unit).scales(self.pose)
        in_base = reframed(pose, design.frame.placed(self.angle_order), self.angle_order, self.pose_pivot)
        return norm(self._legs(self.state_of(in_base)))

    @cached_property
    def _margin_of_design(self) -> Array:
        return self._best_margin(self.base)

    def _always_singular(self, feet: Points) -> Mask:
        return self._margin_of_design < ALWAYS_SINGULAR

    @cached_property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        if self._always_singular(self.base):
            return (f"These joints are singular at every pose: the platform moves with its legs locked. {_REMEDY}",)
        if self._margin_of_design < _NEARLY_SINGULAR:
            return (
                f"These joints are nearly singular at every pose: the legs will barely hold the platform. {_REMEDY}",
            )
        return ()

    def struts(self, q: Array) -> tuple[Points, Array]:
        return self.base, q + self._zero

    def _legs(self, state: Array) -> Points:
        return self.placed_joints(state) - self.base

    def closure(self, state: Array, q: Array) -> Closure:
        joints = self.placed_joints(state)
        legs = joints - self.base
        error = (norm(legs) - self._zero - q) / self.size
        shape = (*error.shape, 6)
        by_step = np.broadcast_to(self.force_rows(joints, unit(legs)), shape)
        return Closure(error, by_step, np.broadcast_to(np.eye(6) / -self.size, shape))

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        state = self.state_of(pose)
        return Reached(state, norm(self._legs(state)) - self._zero, np.empty((*state.shape[:-1], 0)))

    def at_frame(self, position: Points, rotation: Rotations) -> tuple[Array, Array]:
        """The state and the drives with the platform in that frame."""
        state = rigid_state(position, rotation)
        return state, norm(self._legs(state)) - self._zero

    def frames_on(self, base: Points, joints: Points, lengths: Array) -> tuple[Points, Rotations]:
        """The frames in which six other lines, which meet in pairs, have those lengths."""
        pairs = leg_pairs(base, joints, self.size)
        return self.frame(pairs.assemble(lengths[None]).states[0] if pairs else np.empty((0, 12)))

    def passive_values(self, state: Array, q: Array) -> Array:
        legs = self._legs(state)
        return self._passive(state, self.base, legs, angle_between(legs, self.cone_axes["base_joint"]))

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A telescopic leg loses its direction only as its length goes to zero."""
        return (norm(self._legs(state)) / self.radius).clip(max=1.0)

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        limits = np.array([lower, upper]) + self._zero
        tallest = max(limits[np.isfinite(limits)].max(initial=0), self.size) * 1.5
        heights = np.linspace(0, tallest, 601)[1:]
        # A short stroke can fall between those heights, so add the one at which each leg is at the middle of its own.
        legs = self._legs(self.state_of(self._level_poses(np.zeros(1))[0]))
        rise = legs @ self._base_axes[:, 2]
        squares = limits.clip(0, tallest).mean(axis=0) ** 2 - norm(legs) ** 2 + rise**2
        middling = np.isfinite(upper) & (squares > 0)
        heights = np.append(heights, (np.sqrt(squares[middling]) - rise[middling]).clip(heights[0]))
        return self._level_poses(heights[np.argsort(np.abs(heights - 0.7 * self.size))]), np.zeros(6)

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        rods = []
        for leg, n in numbered(6):
            foot = BASE, self.base[leg], cone(self.cone_axes["base_joint"][leg], ranges(f"base_joint{n}"))
            rods.append(replace(self._strut(leg, foot, ranges, f"l{n}"), drive=True, zero=float(self._zero[leg])))
        return self._structure("Six SPS legs", (), tuple(rods))

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        return {"platform": Frame(*self.frame(state))}

    def entailed(self, changes: Changes, home_is: Callable[[Array, Array], bool]) -> Changes:
        """A travel that counts from home keeps its zero when home is moved, or the legs' strokes would move too."""
        from_home = self._zero.any() and not self._design.convention.zero_lengths
        if from_home and ("home", "pose") in changes:
            return {("convention", "zero_lengths"): written(self._zero)}
        return {}

    def with_zeros(self, zeros: Array, units: Units) -> Changes:
        return _zeroed_at(self._zero + zeros)

    def redrawn_as(self, structure: Structure) -> Changes:
        feet, heads = np.array([rod.ends for rod in structure.rods]).swapaxes(0, 1)
        geometry = {"base": written(feet), "platform": written(structure.frame.local(heads))}
        changes: Changes = {("geometry", key): geometry.get(key) for key in type(self._design.geometry).model_fields}
        return changes | _zeroed_at(np.array([rod.zero for rod in structure.rods]))

    def rewrites(self, units: Units) -> dict[str, Changes]:
        rewrites: dict[str, Changes] = self._design.geometry.rewrites(units)
        travel, at_home = self._zero.any(), self._lengths_at_home()
        if at_home is not None and np.abs(at_home - self._zero).max() > 1e-9 * self.size:
            rewrites["Zero the travel at home" if travel else "Show travel from home"] = self._zeroed(at_home)
        if travel:
            rewrites["Show whole lengths"] = self._zeroed(np.zeros(6))
        return rewrites

    def _zeroed(self, zero: Array) -> Changes:
        """The edit that makes the drives read zero at those lengths, and leaves the machine and its stroke alone."""
        design, zero = self._design, np.array(written(zero))
        changes = _zeroed_at(zero)

        def shifted(values: Array) -> Any:
            """Drive values (..., 6) from the new zero, leg by leg, to twelve digits of the machine's size."""
            return np.round(values + (self._zero - zero), 11 - int(np.log10(self.size))).T.tolist()

        if ranges := next((ranges for key, ranges in design.limits.items() if key.lower() == "q"), None):
            changes["limits", "q"] = shifted(np.array(ranges).T)
        if design.home.q is not None:
            changes["home", "q"] = shifted(np.array(design.home.q))
        return changes

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r = min(self.size / 46, self.radius / 8)
        base, joints, shapes = self.base, self.placed_joints(state), Shapes()
        shortest = hardware.retracted(base, joints, stroke[:, 0] + self._zero)
        barrels = hardware.BARREL * shortest
        collars = base + barrels - 0.9 * r * unit(barrels)
        shapes.add(BASE, *self._base_parts(joints - base, r), Balls(base, 1.35 * r, Finish.STEEL))
        shapes.add_each(
            "barrel{}",
            Rods(base, base + 0.12 * barrels, 0.6 * r, Finish.STEEL),
            Rods(base + 0.12 * barrels, base + 0.3 * barrels, 1.4 * r, Finish.DARK),
            Rods(base + 0.3 * barrels, collars, 1.15 * r, Finish.LEG, LEGS),
            Rods(collars, base + barrels, 1.3 * r, Finish.DARK),
            Labels(base + 0.65 * barrels, [str(leg + 1) for leg in LEGS], LEGS),
        )
        hardware.add_pistons(shapes, base, joints, shortest, 0.6 * r)
        shapes.add("platform", *self._platform_parts(state, base, r))
        return shapes

    def _base_parts(self, legs: Points, r: float) -> list[Part]:
        """A plate with a footing under each joint or, for joints far from any plane, a spider on a stand."""
        base, axes = self.base, facing(self._base_axes, legs)
        if not is_flat(base, axes):
            hub, floor = base.mean(axis=0, keepdims=True), base[:, 2].min() - 0.4 * self.size
            return [
                Plate(hub[:, :2], 0.25 * self.size, floor - 1.6 * r, floor, Finish.FRAME),
                Rods(hub * [1, 1, 0] + floor * EZ, hub, 1.5 * r, Finish.FRAME),
                *spider(hub, base, r, Finish.DARK),
            ]
        low = base @ axes
        floor = low[:, 2].min() - 1.6 * r
        footings = (low + (floor - low[:, 2:]) * EZ) @ axes.T
        return [
            Plate(low[:, :2], 4 * r, floor - 1.6 * r, floor, Finish.FRAME, rotation=axes),
            Rods(footings, base + 0.3 * (footings - base), 1.8 * r, Finish.DARK),
        ]
