"""A design made ready to solve."""

from __future__ import annotations

import itertools
import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kinematics.basics.arrays import Array, Indices, frozen, norm, wrapped
from kinematics.basics.digits import Digits
from kinematics.basics.errors import DesignError, suggestion
from kinematics.basics.units import Kind, Labelled, Units
from kinematics.families import family_class
from kinematics.machine.configuration import Batch, Configuration, Modes
from kinematics.machine.design import Design, Key
from kinematics.machine.home import find_home
from kinematics.machine.moves.drives import move_drives
from kinematics.machine.moves.pose import move_pose
from kinematics.machine.parameters import Parameter, parameters
from kinematics.machine.travel import travels
from kinematics.machine.warnings import design_warnings
from kinematics.model.family import CLOSED, STATUSES, Coordinate, Family, InverseHints, Reached
from kinematics.model.limits import Limits, angular, scales
from kinematics.model.schema import LARGEST, Fault
from kinematics.solvers.newton import polished
from kinematics.text.disk import replacing

_OUT_OF_REACH = -1e-12  # rounding must not put a stretched leg out of reach
_SAME_BRANCH = 1e-6


def load(source: str | os.PathLike[str]) -> Machine:
    """The machine in a design file, or the preset of that name. Raises `DesignError`."""
    return Machine(Design.read(source))


class Machine:
    """Immutable, and safe to use from several threads. Lengths are in the design's unit, angles in radians."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.spec = design.validated()
        self.units = Units(self.spec.length_unit, self.spec.angle_unit)
        try:
            self.family = family_class(self.spec.family)(self.spec)
            self.limits = Limits(self.family, self.units, self.spec.limits)
            _check_gravity(self.spec.gravity, self.family)
        except Fault as fault:
            raise DesignError(f"{design.origin}: {fault.key} {fault}") from None
        self.name = self.spec.name or Path(design.origin).stem
        self.default_held = tuple(spares[0] for spares in self.family.spares)
        if self.spec.home.pose is not None or self.spec.home.q is not None:
            _ = self.home  # a home that cannot be reached is a fault of the file

    def __repr__(self) -> str:
        return f"<Machine {self.name!r} of family {self.spec.family!r}>"

    def __reduce__(self) -> tuple[type[Machine], tuple[Design]]:
        return Machine, (self.design,)

    @cached_property
    def home(self) -> Configuration:
        return find_home(self)

    def forward(self, q: ArrayLike) -> Modes:
        """Every real mode, within limits or not, highest first."""
        return self.forward_near(q, None)

    def forward_many(self, qs: ArrayLike) -> Batch:
        """`forward` for each row of `qs`, shape (n, drives)."""
        width = len(self.family.drives)
        try:
            rows = np.asarray(qs, dtype=float)
        except (TypeError, ValueError):
            raise ValueError(f"qs must be rows of {width} numbers each.") from None
        if rows.ndim != 2 or rows.shape[1] != width:
            raise ValueError(f"qs has shape {rows.shape}; this machine needs (n, {width}).")
        sound = (np.abs(rows) <= LARGEST).all(axis=1)
        if not sound.all():
            checked_vector(rows[sound.argmin()], self.family.drives, f"qs[{sound.argmin()}]")  # raises
        states, count, status = self.family.assemble(rows)
        position, rotation = self.family.frame(states)
        return Batch(count, position, rotation, status)

    def inverse(self, pose: ArrayLike, hold: Mapping[str, float] | None = None) -> Sequence[Configuration]:
        """Every real branch, within limits or not. `hold` names spare drives; the others stay as at home."""
        family = self.family
        held, q = self.holding({} if hold is None else hold)
        seed = self.home.state if family.iterates else None
        return self.branches_at(checked_vector(pose, family.pose, "pose"), InverseHints(self.branches, held, q, seed))

    def follow(self, start: Configuration, q: ArrayLike, *, stop_at_limits: bool = False) -> Configuration:
        """The same mode after a straight move of the drives. Raises `Blocked` where that mode ends."""
        return move_drives(self._own(start), checked_vector(q, self.family.drives, "q"), stop_at_limits)

    def follow_pose(self, start: Configuration, pose: ArrayLike, *, stop_at_limits: bool = False) -> Configuration:
        """The same branch and mode after a straight move of the pose coordinates, or else `Blocked`."""
        return move_pose(self._own(start), checked_vector(pose, self.family.pose, "pose"), stop_at_limits)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the design file, with the comments that it was read with."""
        with replacing(Path(path)) as file:
            file.write(self.design.toml().encode())

    # What follows serves the analyses and the window, and is not public.

    def forward_near(self, q: ArrayLike, near: Configuration | None) -> Modes:
        """`forward`, with the held drives of `near`. A search that cannot be complete also starts from there."""
        family = self.family
        given = self.limits.wrap(checked_vector(q, family.drives, "q"))
        found, count, status = family.assemble(given[None], None if near is None else near.state)
        states, closed = polished(family, found[0, : count[0]], given)
        states = _highest_first(family, states[closed])
        settled = self.limits.wrap(family.settle(states, np.broadcast_to(given, (len(states), len(given)))))
        held = self.default_held if near is None else near.held
        modes = (
            Configuration(self, state, drives, pose, held, self.misfit(drives, given))
            for state, drives, pose in zip(states, settled, family.pose_of(states), strict=True)
        )
        return Modes(modes, STATUSES[status[0]])

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a user should be warned of in a design that is valid."""
        return (*self.family.notes, *design_warnings(self.design, self.spec, self.family))

    def edited(self, changes: Mapping[Key, Any]) -> Machine:
        return Machine(self.design.edited(changes))

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(parameters(self.design, self.spec, list(self.family.Spec.model_fields)))

    @cached_property
    def branches(self) -> Indices:
        """Every choice of one option from each branch choice, shape (branches, branch choices), the usual one first."""
        return np.array(
            list(itertools.product(*(range(len(choice.options)) for choice in self.family.branch_choices))), dtype=int
        )

    @cached_property
    def stroke(self) -> Array:
        """A finite range for each drive, shape (drives, 2): its limits, or else a span round its home."""
        drives, limits = self.family.drives, self.limits.drive_ranges
        span = np.where(angular(drives), np.pi, 0.3 * self.family.size)[:, None] * [-1, 1]
        try:
            centre = np.where(angular(drives), 0.0, self.home.q)
        except DesignError:
            centre = np.zeros(len(drives))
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
        return travels(self)

    def reach(self, poses: Array, hints: InverseHints) -> Reached:
        """The family's inverse solution, with poses and branches broadcast against each other."""
        shape = np.broadcast_shapes(poses.shape[:-1], hints.branch.shape[:-1])
        return self.family.reach(np.broadcast_to(poses, (*shape, poses.shape[-1])), hints)

    def branches_at(self, pose: Array, hints: InverseHints) -> tuple[Configuration, ...]:
        """The distinct configurations that those branches (n, branch choices) give at one pose."""
        state, q, reach_margin = self.reach(pose, hints)
        real = (reach_margin >= _OUT_OF_REACH).all(axis=-1)
        real &= np.abs(self.family.closure(state, q).error).max(axis=-1) <= CLOSED
        state, q = state[real], self.limits.wrap(q[real])
        repeated = np.triu(self.distance(state[:, None], q[:, None], state, q) < _SAME_BRANCH, 1).any(axis=0)
        pose = np.where(angular(self.family.pose), wrapped(pose), pose)
        return tuple(Configuration(self, state[i], q[i], pose, hints.held) for i in np.flatnonzero(~repeated))

    def distance(self, state: Array, q: Array, other_state: Array, other_q: Array) -> Array:
        """How unlike two configurations are, without units and ignoring whole turns."""
        family = self.family
        position, rotation = family.frame(state)
        other_position, other_rotation = family.frame(other_state)
        total: Array = norm(position - other_position) / family.size + norm(rotation - other_rotation).sum(axis=-1)
        joints = family.passive_values(state, q) - family.passive_values(other_state, other_q)
        for gaps, coordinates in ((q - other_q, family.drives), (joints, family.passive)):
            total = total + norm(np.where(angular(coordinates), wrapped(gaps), gaps) / scales(coordinates, family.size))
        return total

    def misfit(self, q: Array, given: Array) -> float:
        """The largest difference between recomputed redundant drives and the values given for them."""
        redundant = list(self.family.redundant)
        if not redundant:
            return 0.0
        gaps = np.where(angular(self.family.drives), wrapped(q - given), q - given)
        return float(np.abs(gaps[redundant]).max())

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
        needs_home = len(hold) < len(held) or family.iterates
        q = self.home.q.copy() if needs_home else np.zeros(len(family.drives))
        given = [spare[name] for name in hold]
        q[given] = checked_vector(list(hold.values()), [family.drives[index] for index in given], "hold")
        return tuple(held), q


def _check_gravity(gravity: tuple[float, ...] | None, family: Family) -> None:
    if gravity is not None and len(gravity) != 3 and not (family.planar and len(gravity) == 2):
        raise Fault("gravity", f"has {len(gravity)} numbers; it needs 3, such as {list(family.gravity)}.")


def _highest_first(family: Family, states: Array) -> Array:
    """Ties go by the other coordinates, and then to the least turned. Rounding keeps noise out of the order."""
    position, rotation = family.frame(states)
    x, y, z = np.round(position / family.size, 9).T
    turn = np.round(-np.trace(rotation, axis1=1, axis2=2), 9)
    return states[np.lexsort((turn, x, -y) if family.planar else (turn, y, x, -z))]


def checked_vector(values: ArrayLike, coordinates: Sequence[Coordinate], what: str) -> Array:
    """One finite number for each coordinate, or a `ValueError` that calls the argument `what`."""
    try:
        vector = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be a list of {len(coordinates)} numbers, not {values!r}.") from None
    if vector.shape != (len(coordinates),):
        names = ", ".join(coordinate.name for coordinate in coordinates)
        given = f"{len(vector)} values" if vector.ndim == 1 else f"shape {vector.shape}"
        raise ValueError(f"{what} has {given}; this machine needs {len(coordinates)}: {names}.")
    for coordinate, value in zip(coordinates, vector.tolist(), strict=True):
        if not abs(value) <= LARGEST:
            raise ValueError(f"{what}: {coordinate.name} is {value:g}; it must be a finite number below {LARGEST:g}.")
    return vector
