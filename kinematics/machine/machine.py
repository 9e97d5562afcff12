"""A design made ready to solve, and the answers that it gives."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kinematics.basics.arrays import Array, frozen, inverse_condition
from kinematics.basics.digits import Digits
from kinematics.basics.errors import DesignError, Fault, NoAnswer, suggestion
from kinematics.basics.units import Kind, Labelled, Units
from kinematics.families import build_family
from kinematics.machine.arguments import checked_rows, checked_vector
from kinematics.machine.assembly import Assembly
from kinematics.machine.batch import Batch
from kinematics.machine.bodies import Bodies
from kinematics.machine.design import Design
from kinematics.machine.home import before_home, find_home, mounted
from kinematics.machine.mechanism import Mechanism
from kinematics.machine.moves.drives import move_drives
from kinematics.machine.moves.pose import move_pose
from kinematics.machine.moves.stops import SINGULARITY, Stop
from kinematics.machine.parameters import Parameter, parameters
from kinematics.machine.requirements import Requirements
from kinematics.machine.travel import travels
from kinematics.machine.warnings import design_warnings
from kinematics.model.family import OUT_OF_REACH, Family, InverseHints, Key
from kinematics.model.limits import ON_LIMIT, Limits, angular, scales
from kinematics.model.requirements import RequirementTable
from kinematics.solvers.results import SINGULAR, Status


@dataclass(frozen=True, eq=False, repr=False)
class Configuration(Assembly):
    """A machine assembled in one way. Its arrays are read-only."""

    machine: Machine

    @cached_property
    def interference(self) -> tuple[tuple[str, str], ...]:
        """The pairs of bodies that overlap, by name. The floor and the obstacles count as bodies."""
        gap = self.machine.limits.gap_index
        if gap is not None and self.slack[gap] >= 0:  # a move has worked that out already
            return ()
        return self.machine.bodies.gaps.overlaps(self.state, self.q)[0]

    def at_pose(self, pose: Array) -> Configuration | None:
        """The same branch at another pose, if that is in reach, whatever lies between."""
        hints = self.inverse_hints._replace(branch=self.inverse_hints.branch[None])
        return next(iter(self.machine.branches_at(pose, hints)), None)


def load(source: str | os.PathLike[str]) -> Machine:
    """The machine in a design file, or the preset of that name. Raises `DesignError`."""
    return Machine(Design.read(source))


class Machine(Mechanism):
    """Immutable, and safe to use from several threads. Lengths are in the design's unit, angles in radians."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.spec = design.validated()
        units = Units(self.spec.length_unit, self.spec.angle_unit)
        try:
            family = mounted(build_family(self.spec), units, self.spec, design.origin)
            super().__init__(family, units, Limits(family, units, self.spec.limits, lambda: self.bodies.gaps))
            _check_gravity(self.spec.gravity, family)
            self.bodies.check_tables()
            if self.spec.requirements:
                _ = self.requirements
        except Fault as fault:
            raise DesignError(f"{design.origin}: {fault.key} {fault}") from None
        self.name = self.spec.name or Path(design.origin).stem
        if self.spec.home.pose is not None or self.spec.home.q is not None:
            _ = self.home  # a home that cannot be reached is a fault of the file

    def __repr__(self) -> str:
        return f"<Machine {self.name!r} of family {self.spec.family!r}>"

    def __reduce__(self) -> tuple[type[Machine], tuple[Design]]:
        return Machine, (self.design,)

    @cached_property
    def home(self) -> Configuration:
        home = find_home(self._before_home, self.spec.home, self.design.origin)
        return Configuration(self, home.state, home.q, home.pose, home.held, home.misfit)

    def forward(self, q: ArrayLike) -> Modes:
        """Every real mode, within limits or not, highest first."""
        return self.forward_near(q, None)

    def forward_many(self, qs: ArrayLike) -> Batch:
        """`forward` for each row of `qs`, shape (n, drives)."""
        states, count, status = self.family.assemble(checked_rows(qs, self.family.drives, "qs"))
        position, rotation = self.family.frame(states)
        return Batch(count, position, rotation, status)

    def inverse(self, pose: ArrayLike, hold: Mapping[str, float] | None = None) -> Branches:
        """Every real branch, within limits or not. `hold` names spare drives; the others stay as at home."""
        family = self.family
        held, q = self.holding({} if hold is None else hold)
        seed = self.home.state if family.iterates or family.drawn else None
        pose = checked_vector(pose, family.pose, "pose")
        states, drives, status = family.every_branch(pose, InverseHints(self.branches[0], held, q, seed))
        found = zip(*self.distinct(states, drives), strict=True)
        return Branches((Configuration(self, state, q, self.wrap_pose(pose), held) for state, q in found), status)

    def inverse_many(self, poses: ArrayLike) -> Array:
        """The drives on home's branch for each row of `poses`, shape (n, drives), with NaN where it is out of reach."""
        _, q, reach_margin = self.reach(checked_rows(poses, self.family.pose, "poses"), self.home.inverse_hints)
        return np.where((reach_margin >= OUT_OF_REACH).all(axis=-1, keepdims=True), self.limits.wrap(q), np.nan)

    def follow(self, start: Configuration, q: ArrayLike, *, stop_at_limits: bool = False) -> Configuration:
        """The same mode after a straight move of the drives. Raises `Blocked` where that mode ends."""
        start, target = self._own(start), checked_vector(q, self.family.drives, "q")
        end, stop = move_drives(start, target, stop_at_limits, self.home_margin)
        return self._arrived(end, stop, target - start.q, by_pose=False)

    def follow_pose(self, start: Configuration, pose: ArrayLike, *, stop_at_limits: bool = False) -> Configuration:
        """The same branch and mode after a straight move of the pose coordinates, or else `Blocked`."""
        start, target = self._own(start), checked_vector(pose, self.family.pose, "pose")
        end, stop = move_pose(start, target, stop_at_limits, self.home_margin)
        return self._arrived(end, stop, target - start.pose, by_pose=True)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the design file, with the comments that it was read with."""
        self.design.save(Path(path))

    # What follows serves the analyses and the window, and is not public.

    def forward_near(self, q: ArrayLike, near: Configuration | None) -> Modes:
        """`forward`, with the held drives of `near`. A search that cannot be complete also starts from there."""
        family = self.family
        given = self.limits.wrap(checked_vector(q, family.drives, "q"))
        states, settled, status = self.solve_forward(given, None if near is None else near.state)
        held = self.default_held if near is None else near.held
        modes = (
            Configuration(self, state, drives, pose, held, self.misfit(drives, given))
            for state, drives, pose in zip(states, settled, family.pose_of(states), strict=True)
        )
        return Modes(modes, status)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a user should be warned of in a design that is valid."""
        of_shapes = self.bodies.sizer.notes if self.spec.shapes else ()
        return (*self.family.notes, *design_warnings(self.design, self.spec, self.family), *of_shapes)

    @cached_property
    def bodies(self) -> Bodies:
        return Bodies(self, self.spec, lambda: self.home, lambda: self.stroke)

    @cached_property
    def requirements(self) -> Requirements:
        return Requirements(self.spec.requirements or RequirementTable(), self.family, self.units)

    def edited(self, changes: Mapping[Key, Any]) -> Machine:
        return Machine(self.design.edited(changes))

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return parameters(self.design, self.spec, self.family)

    @cached_property
    def stroke(self) -> Array:
        """A finite range for each drive, shape (drives, 2): its limits, or else a span round its home."""
        drives, limits = self.family.drives, self.limits.drive_ranges
        span = np.where(angular(drives), np.pi, 0.3 * self.family.size)[:, None] * [-1, 1]
        centre = np.where(angular(drives), 0.0, self._home_if_any.q if self._home_if_any else 0.0)
        return frozen(np.where(np.isfinite(limits), limits, np.clip(centre, *limits.T)[:, None] + span))

    def travel(self, quantity: Labelled | Kind) -> float:
        """Roughly how far a coordinate can go. Any other length or angle goes by the shortest of the pose's."""
        if not isinstance(quantity, Kind) and quantity.name in self._travels:
            return self._travels[quantity.name]
        kind = quantity if isinstance(quantity, Kind) else quantity.kind
        whole = self.family.size if kind is Kind.LENGTH else 1.0
        return min((self._travels[each.name] for each in self.family.pose if each.kind is kind), default=whole)

    def digits(self, quantity: Labelled | Kind) -> Digits:
        """How to write a coordinate, or any other length or angle of this machine."""
        kind = quantity if isinstance(quantity, Kind) else quantity.kind
        return Digits.of(self.units, kind, self.travel(quantity), self.family.size)

    def written(self, coordinates: Sequence[Labelled], values: Array) -> Array:
        """Values (..., coordinates) in the design's units, with zero for rounding noise."""
        noise = np.array([self.digits(each).noise for each in coordinates])
        return np.where(np.abs(values) <= noise, 0.0, values) / self.units.scales(coordinates)

    @cached_property
    def _travels(self) -> dict[str, float]:
        return travels(self._before_home, self._home_if_any)

    def branches_at(self, pose: Array, hints: InverseHints) -> tuple[Configuration, ...]:
        """The distinct configurations that those branches (n, branch choices) give at one pose."""
        found = zip(*self.solve_inverse(pose, hints), strict=True)
        return tuple(Configuration(self, state, q, self.wrap_pose(pose), hints.held) for state, q in found)

    @cached_property
    def home_margin(self) -> float:
        return self._home_if_any.forward_margin if self._home_if_any else SINGULAR

    @cached_property
    def _before_home(self) -> Mechanism:
        """Without the limits that depend on where home is."""
        return (
            self
            if self.limits.body_gap is None and not self.spec.cone_axes
            else before_home(self.family, self.units, self.spec)
        )

    @cached_property
    def _home_if_any(self) -> Configuration | None:
        try:
            return self.home
        except DesignError:
            return None

    def _arrived(self, end: Configuration, stop: Stop | None, move: Array, *, by_pose: bool) -> Configuration:
        """The end of a move, or else `Blocked`, told by the coordinate that was moving most."""
        if stop is None:
            return end
        cause = stop.cause
        if stop is SINGULARITY and max(end.forward_margin, self.home_margin) < SINGULAR / 100:
            cause = "the drives do not fix the platform, here or at home. Change the geometry or the home"
        coordinates, values = (self.family.pose, end.pose) if by_pose else (self.family.drives, end.q)
        index = int(np.abs(move / scales(coordinates, self.family.size)).argmax())
        where = self.digits(coordinates[index]).known_to(ON_LIMIT).quoted(values[index])
        legs = () if stop.leg is None else (stop.leg,)
        raise Blocked(f"Stopped at {coordinates[index].symbol} {where}: {cause}.", end, legs)

    def _own(self, configuration: Configuration) -> Configuration:
        if not isinstance(configuration, Configuration):
            raise TypeError(f"A move starts from one Configuration, not from {type(configuration).__name__}.")
        if configuration.machine is not self and configuration.machine.design != self.design:
            raise ValueError(f"That configuration belongs to another machine, {configuration.machine.name!r}.")
        return configuration

    def holding(self, hold: Mapping[str, float]) -> tuple[tuple[int, ...], Array]:
        """Which spare drives are held, and drive values that include theirs."""
        if not isinstance(hold, Mapping):
            raise TypeError(f"hold must map the names of spare drives to their values; it is {hold!r}.")
        family = self.family
        spare = {family.drives[index].name: index for spares in family.spares for index in spares}
        for name in hold:
            if name not in spare:
                advice = suggestion(str(name), spare) if spare else "This machine has none."
                raise ValueError(f"hold: {name!r} is not a spare drive. {advice}")
        held = []
        for spares in family.spares:
            named = [name for name in hold if spare[name] in spares]
            if len(named) > 1:
                raise ValueError(f"hold: only one of {' and '.join(named)} can be held; the other follows the pose.")
            held.append(spare[named[0]] if named else spares[0])
        needs_home = len(hold) < len(held) or family.iterates or family.drawn
        q = self.home.q.copy() if needs_home else np.zeros(len(family.drives))
        given = [spare[name] for name in hold]
        q[given] = checked_vector(list(hold.values()), [family.drives[index] for index in given], "hold")
        return tuple(held), q


def _check_gravity(gravity: tuple[float, ...] | None, family: Family) -> None:
    if gravity is not None and len(gravity) != 3 and not (family.planar and len(gravity) == 2):
        raise Fault("gravity", f"has {len(gravity)} numbers; it needs 3, such as {list(family.gravity)}.")


class _Solutions(tuple[Configuration, ...]):
    status: Status

    def __new__(cls, found: Iterable[Configuration], status: Status = Status.PARTIAL) -> Self:
        self = super().__new__(cls, found)
        self.status = status
        return self


class Branches(_Solutions):
    """The inverse solutions for one pose, the usual one first."""


class Modes(_Solutions):
    """The forward solutions for one set of drive values, highest first."""

    def measure(self) -> None:
        """Work out every mode's margin and slack in one batch, which is far quicker."""
        if self:
            machine, (states, q) = self[0].machine, self.stacked()
            margins = inverse_condition(machine.family.closure(states, q).by_step).tolist()
            for mode, margin, slack in zip(self, margins, machine.limits.slack(states, q), strict=True):
                mode.knowing(forward_margin=margin, slack=slack)

    def find_interference(self) -> None:
        """Likewise. The first time for a machine, this lists its pairs of solids, which takes far longer."""
        if self:
            with suppress(DesignError):  # a machine with no home has no shapes, which `interference` will say
                for mode, overlaps in zip(self, self[0].machine.bodies.gaps.overlaps(*self.stacked()), strict=True):
                    mode.knowing(interference=overlaps)

    def stacked(self) -> tuple[Array, Array]:
        """The states and the drives, with a row for each mode."""
        return np.array([mode.state for mode in self]), np.array([mode.q for mode in self])

    @property
    def summary(self) -> str:
        """What is known, in words."""
        count = f"{len(self)} real mode{'s' * (len(self) != 1)}"
        if self.status is Status.CONTINUUM:
            return "A continuum of modes: the platform can move with its drives locked. These are samples."
        if self.status is Status.PARTIAL:
            return f"{count} found; there may be more."
        return f"{count}, all found." if self else "No mode: these drive values cannot be assembled."


class Blocked(NoAnswer):
    """A move ended early. `reached` is the last configuration, and `legs` are those that stopped it."""

    def __init__(self, message: str, reached: Configuration, legs: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.reached = reached
        self.legs = legs

    def __reduce__(self) -> tuple[type[Blocked], tuple[object, ...]]:
        return type(self), (str(self), self.reached, self.legs)
