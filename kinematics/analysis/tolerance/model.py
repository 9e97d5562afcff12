"""The sources of error, the measures that they disturb, and the two ways from one to the other."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from kinematics.analysis.dimensions import changes_to, dimensions
from kinematics.basics.arrays import Array, solved, wrapped
from kinematics.basics.errors import DesignError, Fault, suggestion
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate, Family
from kinematics.model.limits import angular, scales
from kinematics.model.polishing import polished
from kinematics.model.schema import LARGEST

_NUDGE = 1e-6


class ErrorModel:
    """Errors are vectors over `sources`: the design's dimensions, and then the drives that are not redundant.

    Their effects are vectors over `measures`: the pose, and then whatever of the platform's place it leaves out.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine, family = machine, machine.family
        self._dimensions = list(dimensions(machine).values())
        self._drives = [index for index in range(len(family.drives)) if index not in family.redundant]
        self.sources = (
            *(Coordinate(d.name, d.name, d.kind, f"the dimension {d.name}") for d in self._dimensions),
            *(family.drives[index] for index in self._drives),
        )
        named = {coordinate.name for coordinate in family.pose}
        self._axes = [axis for axis in range(2 if family.planar else 3) if "xyz"[axis] not in named]
        self._turns = int(family.planar and len(family.pose) < 3)  # 1 if the pose leaves out the turn about z
        self.measures = (
            *family.pose,
            *(Coordinate("xyz"[a], "xyz"[a], Kind.LENGTH, f"the position along {'xyz'[a]}") for a in self._axes),
            *[Coordinate("turn", "turn", Kind.ANGLE, "the output's rotation")] * self._turns,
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
        raise ValueError(
            f"{name!r} is neither a dimension nor a drive of {self.machine.name}. {suggestion(name, names)}"
        )

    def sensitivity(self, state: Array, q: Array) -> Array:
        """The change of each measure for a unit error in each source, shape (..., measures, sources).

        With F the closure and k a source, the state moves by −A⁻¹·∂F/∂k while the drives' readings stay.
        """
        family = self.machine.family
        error, by_step, _ = family.closure(state, q)
        steps = by_step.shape[-1]
        inverse, nominal = solved(by_step[..., :steps, :], np.eye(steps)), self._measure_pose(family, state)
        columns = []
        for sides in self._nudged:
            shifts = []
            for built, offsets, nudge in sides:
                misclosure = (built.closure(state, q + offsets).error - error)[..., :steps]
                moved = family.advance(state, -np.matvec(inverse, misclosure))
                shifts.append(self._shift(built, moved, nominal) / nudge)
            columns.append(np.mean(shifts, axis=0) if shifts else np.zeros_like(nominal))
        return np.stack(columns, axis=-1)

    def exact(self, state: Array, q: Array, errors: Array) -> Array:
        """The change of each measure, by solving the machine as built. NaN if it cannot be built or does not close."""
        if built := self._built(errors):
            states, closed = polished(built[0], state[None], q + built[1])
            if closed[0]:
                return self._shift(built[0], states[0], self._measure_pose(self.machine.family, state))
        return np.full(len(self.measures), np.nan)

    @cached_property
    def _nudged(self) -> list[list[tuple[Family, Array, float]]]:
        """For each source, the machine with it a little larger and a little smaller, where that is a valid design."""
        nudges = _NUDGE * np.diag(scales(self.sources, self.machine.family.size))
        return [
            [(*built, float(side.sum())) for side in (nudge, -nudge) if (built := self._built(side))]
            for nudge in nudges
        ]

    def _built(self, errors: Array) -> tuple[Family, Array] | None:
        """The family with those errors in its dimensions, and the errors of its drives."""
        machine, count = self.machine, len(self._dimensions)
        offsets = np.zeros(len(machine.family.drives))
        offsets[self._drives] = errors[count:]
        values = {d: d.value + error for d, error in zip(self._dimensions, errors[:count], strict=True) if error}
        if not values:
            return machine.family, offsets
        try:
            return type(machine.family)(machine.design.edited(changes_to(machine, values)).validated()), offsets
        except (DesignError, Fault):
            return None

    def _measure_pose(self, family: Family, state: Array) -> Array:
        position, rotation = family.frame(state)
        turn = np.arctan2(rotation[..., 1, :1], rotation[..., 0, :1])[..., : self._turns]
        return np.concatenate([family.pose_of(state), position[..., self._axes], turn], axis=-1)

    def _shift(self, family: Family, state: Array, nominal: Array) -> Array:
        shift = self._measure_pose(family, state) - nominal
        return np.where(angular(self.measures), wrapped(shift), shift)
