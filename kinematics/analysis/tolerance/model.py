"""The sources of error, the measures that they disturb, and the two ways from one to the other."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from kinematics.analysis.dimensions import changes_to
from kinematics.analysis.tolerance.sources import Source, built_dimensions, why_no_source
from kinematics.basics.arrays import Array, Mask, solved, wrapped
from kinematics.basics.errors import DesignError, Fault, suggestion
from kinematics.basics.rotations import to_angles
from kinematics.basics.units import Kind
from kinematics.machine.editing import translated_state
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate, Family
from kinematics.model.limits import angular, scales
from kinematics.model.polishing import polished
from kinematics.model.schema import LARGEST
from kinematics.model.structure import Frame

_NUDGE = 1e-6
_TRIAL = 1e-3  # an error that an over-constrained machine cannot take for rounding, in sizes or radians
_NOISE = 1e-7  # of a sensitivity, in sizes and radians
_ANGLES = "roll", "pitch", "yaw"


class _Side(NamedTuple):
    """The machine with one source a little off."""

    family: Family
    offsets: Array  # of the drives
    nudge: float
    same_layout: bool  # whether the nominal machine's states mean the same to it


class ErrorModel:
    """Errors are vectors over `sources`: the design's dimensions, and then the drives that are not redundant.

    Their effects are vectors over `measures`: the pose, and then whatever of the platform's place it leaves out.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine, family = machine, machine.family
        self._dimensions = built_dimensions(machine)
        self._drives = [index for index in range(len(family.drives)) if index not in family.redundant]
        self.sources = (
            *(Source(name=each.name, symbol=each.name, kind=each.kind) for each in self._dimensions),
            *(Source(name=d.name, symbol=d.symbol, kind=d.kind) for d in (family.drives[k] for k in self._drives)),
        )
        named = {coordinate.name for coordinate in family.pose}
        self._axes = [axis for axis in range(2 if family.planar else 3) if "xyz"[axis] not in named]
        self._turns = int(family.planar and len(family.pose) < 3 and "yaw" not in named)  # 1 if it leaves that out
        tilts = [each for each in family.parasitic if each.name in _ANGLES and family.drawn and not family.planar]
        self._tilts = [_ANGLES.index(each.name) for each in tilts]
        self._order = family.structure().order if tilts else "zyx"
        self.measures = (
            *family.pose,
            *(Coordinate("xyz"[a], "xyz"[a], Kind.LENGTH, f"the position along {'xyz'[a]}") for a in self._axes),
            *[Coordinate("turn", "turn", Kind.ANGLE, "the output's rotation")] * self._turns,
            *tilts,
        )

    def vector(self, values: Mapping[str, float], others: Array | float = 0.0) -> Array:
        """A vector over the sources. A name also stands for all that lie below it, as "base" does for "base.2.x"."""
        vector = np.zeros(len(self.sources)) + others
        for name, value in values.items():
            vector[self.named(name)] = value
        if not (np.abs(vector) <= LARGEST).all():
            raise ValueError(f"An error or a tolerance must be a finite number below {LARGEST:g}.")
        return vector

    def named(self, name: str) -> list[int]:
        names = [source.name for source in self.sources]
        for spelt, wanted in ((names, name), ([each.lower() for each in names], name.lower())):
            if found := [index for index, each in enumerate(spelt) if f"{each}.".startswith(f"{wanted}.")]:
                return found
        unknown = f"{name!r} is neither a dimension nor a drive of {self.machine.name}. {suggestion(name, names)}"
        raise ValueError(why_no_source(self.machine, name) or unknown)

    @cached_property
    def buildable(self) -> Mask:
        """For each source, whether a machine with an error in it alone can be built and still moves."""
        return np.array([bool(sides) for sides in self._nudged])

    def redrawing(self) -> list[str]:
        """The dimensions that only redraw the machine, so that they do nothing at the drives' drawn readings."""
        family = self.machine.family
        if family.drawn is None:
            return []
        sizes = scales(self.sources, family.size) / scales(self.measures, family.size)[:, None]
        still = (np.abs(self.sensitivity(*family.drawn) * sizes) < _NOISE).all(axis=0) & self.buildable
        return [each.name for each, idle in zip(self._dimensions, still, strict=False) if idle]

    def sensitivity(self, state: Array, q: Array) -> Array:
        """The change of each measure for a unit error in each source, shape (..., measures, sources).

        With F the closure and k a source, the state moves by −A⁻¹·∂F/∂k while the drives' readings stay.
        """
        family = self.machine.family
        nominal = self._measure_pose(family, state)
        moved = _own_step(family, state, q) if family.drawn else _nominal_step(family, state, q)
        columns = []
        for sides in self._nudged:
            shifts = [self._shift(side.family, moved(side), nominal) / side.nudge for side in sides]
            columns.append(np.mean(shifts, axis=0) if shifts else np.zeros_like(nominal))
        return np.stack(columns, axis=-1)

    def exact(self, state: Array, q: Array, errors: Array) -> Array:
        """The change of each measure, by solving the machine as built. NaN if it cannot be built or does not close."""
        family = self.machine.family
        if built := self._built(errors):
            states, closed = polished(built[0], translated_state(family, built[0], state, q)[None], q + built[1])
            if closed[0]:
                return self._shift(built[0], states[0], self._measure_pose(family, state))
        return np.full(len(self.measures), np.nan)

    @cached_property
    def _nudged(self) -> list[list[_Side]]:
        """For each source, the machine with it a little larger and a little smaller, where that is a valid design."""
        family, sides = self.machine.family, []
        for unit in np.diag(scales(self.sources, family.size)):
            signs = [sign for sign in (1, -1) if not family.surplus or self._built(sign * _TRIAL * unit)]
            nudged = ((nudge, self._built(nudge)) for nudge in np.outer(signs, _NUDGE * unit))
            sides.append([_Side(*b, float(nudge.sum()), _same_layout(family, b[0])) for nudge, b in nudged if b])
        return sides

    def _built(self, errors: Array) -> tuple[Family, Array] | None:
        """The family with those errors in its dimensions, and the errors of its drives."""
        machine, count = self.machine, len(self._dimensions)
        offsets = np.zeros(len(machine.family.drives))
        offsets[self._drives] = errors[count:]
        values = {d: d.value + error for d, error in zip(self._dimensions, errors[:count], strict=True) if error}
        if not values:
            return machine.family, offsets
        design = machine.design.edited(machine.family.keeping_pose() | changes_to(machine, values))
        try:
            built = design.family()
        except (DesignError, Fault):
            return None
        return (built, offsets) if built.redundant == machine.family.redundant else None

    def _measure_pose(self, family: Family, state: Array) -> Array:
        position, rotation = family.work.inverse.then(Frame(*family.frame(state)))
        turn = np.arctan2(rotation[..., 1, :1], rotation[..., 0, :1])[..., : self._turns]
        tilts = [to_angles(rotation, self._order)[..., self._tilts]] if self._tilts else []
        return np.concatenate([family.pose_of(state), position[..., self._axes], turn, *tilts], axis=-1)

    def _shift(self, family: Family, state: Array, nominal: Array) -> Array:
        shift = self._measure_pose(family, state) - nominal
        return np.where(angular(self.measures), wrapped(shift), shift)


def _nominal_step(family: Family, state: Array, q: Array) -> Callable[[_Side], Array]:
    """One step of Newton's method on a nudged machine. All of a family share their equations, and so one inverse."""
    error, by_step, _ = family.closure(state, q)
    steps = by_step.shape[-1]
    inverse = solved(by_step[..., :steps, :], np.eye(steps))

    def moved(side: _Side) -> Array:
        misclosure = (side.family.closure(state, q + side.offsets).error - error)[..., :steps]
        return family.advance(state, -np.matvec(inverse, misclosure))

    return moved


def _own_step(family: Family, state: Array, q: Array) -> Callable[[_Side], Array]:
    """The same for a drawn machine, which chooses its equations anew and may have more of them than unknowns."""

    def moved(side: _Side) -> Array:
        built, start = side.family, state
        if not side.same_layout:
            start = np.vectorize(partial(translated_state, family, built), signature="(n),(m)->(k)")(state, q)
        error, by_step, _ = built.closure(start, q + side.offsets)
        rows = error.shape[-1] - len(built.redundant)
        error, by_step = error[..., :rows, None], by_step[..., :rows, :]
        return built.advance(start, -solved(by_step.mT @ by_step, by_step.mT @ error)[..., 0])

    return moved


def _same_layout(family: Family, built: Family) -> bool:
    """Tried on a state in which every joint has moved."""
    if family.drawn is None or built is family:
        return True
    state, q = family.drawn
    step = np.linspace(0.01, 0.03, family.twist(state).shape[-1])
    probe = family.advance(state, step)
    own, other = (translated_state(family, each, probe, q) for each in (family, built))
    return own.shape == other.shape and np.allclose(own, other, rtol=0, atol=100 * _NUDGE)
