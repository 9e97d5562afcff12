"""Errors in a design's own dimensions, such as a radius that several joints share. Each gives another design."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from kinematics.analysis.dimensions import Dimension, changes_to
from kinematics.analysis.tolerance.measures import turn_between
from kinematics.basics.arrays import Array, Mask, solved
from kinematics.basics.errors import DesignError, Fault
from kinematics.machine.editing import translated_state
from kinematics.machine.machine import Machine
from kinematics.model.family import Family
from kinematics.model.limits import scales
from kinematics.model.polishing import polished
from kinematics.model.structure import Frame

_NUDGE = 1e-6
_TRIAL = 1e-3  # an error that an over-constrained machine cannot take for rounding, in sizes or radians
_NOISE = 1e-7  # of a sensitivity, in sizes and radians


class _Side(NamedTuple):
    """The machine with one dimension a little off."""

    family: Family
    nudge: float
    same_layout: bool  # whether the nominal machine's states mean the same to it


class SharedDimensions:
    def __init__(self, machine: Machine, dimensions: Sequence[Dimension]) -> None:
        self.machine, self.dimensions = machine, dimensions

    @cached_property
    def buildable(self) -> Mask:
        """For each dimension, whether a machine with an error in it alone can be built and still moves."""
        return np.array([bool(sides) for sides in self._nudged], dtype=bool)

    def redrawing(self) -> list[str]:
        """The dimensions that only redraw the machine, so that they do nothing at the drives' drawn readings."""
        family = self.machine.family
        if family.drawn is None or not self.dimensions:
            return []
        of_rows = np.concatenate([np.repeat([family.size, 1.0], 3), scales(family.pose, family.size)])
        sizes = scales(self.dimensions, family.size) / of_rows[:, None]
        still = (np.abs(self.sensitivity(*family.drawn) * sizes) < _NOISE).all(axis=0) & self.buildable
        return [each.name for each, idle in zip(self.dimensions, still, strict=True) if idle]

    def sensitivity(self, state: Array, q: Array) -> Array:
        """The output's twist and then the pose's change for a unit error in each, shape (..., 6 + pose, dimensions).

        With F the closure and k a dimension, the state moves by −A⁻¹·∂F/∂k while the drives' readings stay.
        """
        family = self.machine.family
        columns = np.zeros((*state.shape[:-1], 6 + len(family.pose), len(self.dimensions)))
        if not self.dimensions:
            return columns
        nominal, pose = Frame(*family.frame(state)), family.pose_of(state)
        moved = _own_step(family, state, q) if family.drawn else _nominal_step(family, state, q)
        for index, sides in enumerate(self._nudged):
            for side in sides:
                position, rotation = side.family.frame(there := moved(side))
                twist = position - nominal.position, turn_between(nominal.rotation, rotation)
                shift = self.machine.wrap_pose(side.family.pose_of(there) - pose)
                columns[..., index] += np.concatenate([*twist, shift], axis=-1) / (side.nudge * len(sides))
        return columns

    def exact(self, state: Array, q: Array, errors: Array) -> tuple[Frame, Array] | None:
        """The output's frame and the pose of the design with those errors, if it is valid and closes near `state`."""
        if built := self._built(errors):
            states, closed = polished(built, translated_state(self.machine.family, built, state, q)[None], q)
            if closed[0]:
                return Frame(*built.frame(states[0])), built.pose_of(states[0])
        return None

    @cached_property
    def _nudged(self) -> list[list[_Side]]:
        """For each, the machine with it a little larger and a little smaller, where that is a valid design."""
        family, sides = self.machine.family, []
        for unit in np.diag(scales(self.dimensions, family.size)):
            signs = [sign for sign in (1, -1) if not family.surplus or self._built(sign * _TRIAL * unit)]
            nudged = ((nudge, self._built(nudge)) for nudge in np.outer(signs, _NUDGE * unit))
            sides.append([_Side(b, float(nudge.sum()), _same_layout(family, b)) for nudge, b in nudged if b])
        return sides

    def _built(self, errors: Array) -> Family | None:
        machine = self.machine
        values = {each: each.value + error for each, error in zip(self.dimensions, errors, strict=True) if error}
        design = machine.design.edited(machine.family.keeping_pose() | changes_to(machine, values))
        try:
            built = design.family()
        except (DesignError, Fault):
            return None
        return built if built.redundant == machine.family.redundant else None


def _nominal_step(family: Family, state: Array, q: Array) -> Callable[[_Side], Array]:
    """One step of Newton's method on a nudged machine. All of a family share their equations, and so one inverse."""
    error, by_step, _ = family.closure(state, q)
    steps = by_step.shape[-1]
    inverse = solved(by_step[..., :steps, :], np.eye(steps))

    def moved(side: _Side) -> Array:
        misclosure = (side.family.closure(state, q).error - error)[..., :steps]
        return family.advance(state, -np.matvec(inverse, misclosure))

    return moved


def _own_step(family: Family, state: Array, q: Array) -> Callable[[_Side], Array]:
    """The same for a drawn machine, which chooses its equations anew and may have more of them than unknowns."""

    def moved(side: _Side) -> Array:
        built, start = side.family, state
        if not side.same_layout:
            start = np.vectorize(partial(translated_state, family, built), signature="(n),(m)->(k)")(state, q)
        error, by_step, _ = built.closure(start, q)
        rows = error.shape[-1] - len(built.redundant)
        error, by_step = error[..., :rows, None], by_step[..., :rows, :]
        return built.advance(start, -solved(by_step.mT @ by_step, by_step.mT @ error)[..., 0])

    return moved


def _same_layout(family: Family, built: Family) -> bool:
    """Tried on a state in which every joint has moved."""
    if family.drawn is None:
        return True
    state, q = family.drawn
    step = np.linspace(0.01, 0.03, family.twist(state).shape[-1])
    probe = family.advance(state, step)
    own, other = (translated_state(family, each, probe, q) for each in (family, built))
    return own.shape == other.shape and np.allclose(own, other, rtol=0, atol=100 * _NUDGE)
