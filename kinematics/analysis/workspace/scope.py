"""Which workspace is asked for."""

from collections.abc import Iterable, Sequence

import numpy as np
from pydantic import ConfigDict, Field

from kinematics.analysis.result import Record
from kinematics.basics.arrays import norm
from kinematics.basics.errors import suggestion
from kinematics.basics.units import METRES, Kind
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.family import Coordinate, Family
from kinematics.model.schema import LARGEST

POSITION = ("x", "y", "z")


class Scope(Record):
    """A pose coordinate that is not named here stays as it is at the start of the scan. Angles are in radians."""

    model_config = ConfigDict(extra="forbid")

    axes: tuple[str, ...] = ()  # two or three pose coordinates; by default the position
    fixed: dict[str, float] = Field(default_factory=dict)  # other pose coordinates, or held drives
    ranges: dict[str, tuple[float, float]] = Field(default_factory=dict)  # some pose in these must reach a point
    total: bool = False  # or every one must
    least_margin: float = 0.0
    singularity_free: bool = False
    free_spares: bool = False  # spare drives take whichever value suits each pose
    ignore: tuple[str, ...] = ()  # keys of the design's [limits]
    holding: bool = False  # keep only where it holds its weight, with taut cables and within its force limits

    def completed(self, start: Configuration) -> "Scope":
        """The scope checked against a machine, with its axes chosen and the one of another kind put last."""
        family = start.machine.family
        axes = self.axes or default_axes(start)
        offered = axis_choices(start)
        _check_names("axes", axes, offered)
        if not 2 <= len(set(axes)) == len(axes) <= 3:
            raise ValueError(f"axes are {', '.join(axes)}; a workspace needs two or three different coordinates.")
        others = [c.name for c in family.pose if c.name not in axes]
        if tilts_to_reach(family, axes):
            if not set(axes) <= set(POSITION):
                raise ValueError(f"axes: {', '.join(axes)} cannot be set together; the position follows from the tilt.")
            others = [name for name in others if name in POSITION]
        _check_names("ranges", self.ranges, [] if tilts_to_reach(family, axes) else others)
        held = [] if self.free_spares else [family.drives[index].name for index in start.held]
        _check_names("fixed", self.fixed, [name for name in others if name not in self.ranges] + held)
        _check_names("ignore", self.ignore, start.machine.limits.groups)
        self._check_values(family)
        if self.holding and not may_fail_to_hold(start.machine):
            raise ValueError("This machine has no cables and no force limits, so it holds its weight anywhere.")
        kinds = [offered[name].kind for name in axes]
        if len(axes) == 3:
            axes = tuple(sorted(axes, key=lambda name: -kinds.count(offered[name].kind)))
        return self.model_copy(update={"axes": axes})

    def for_other(self, length_unit: str, machine: Machine) -> "Scope":
        """The same question for another machine, from lengths in that unit to its own."""
        family, ratio = machine.family, METRES[length_unit] / machine.units.metres
        scale = {c.name: ratio for c in family.pose + family.drives if c.kind is Kind.LENGTH}
        changes = {
            "fixed": {name: value * scale.get(name, 1) for name, value in self.fixed.items()},
            "ranges": {name: tuple(end * scale.get(name, 1) for end in ends) for name, ends in self.ranges.items()},
            "ignore": tuple(key for key in self.ignore if key in machine.limits.groups),
            "holding": self.holding and may_fail_to_hold(machine),
        }
        return self.model_copy(update=changes)

    def _check_values(self, family: Family) -> None:
        for name, (low, high) in (self.ranges | {name: (v, v) for name, v in self.fixed.items()}).items():
            if not (abs(low) <= LARGEST and abs(high) <= LARGEST):
                raise ValueError(f"{name} must be a finite number below {LARGEST:g}.")
            if low > high:
                raise ValueError(f"The range of {name} ends before it starts. Put the lower value first.")
        if not 0 <= self.least_margin < 1:
            raise ValueError(f"The least margin is {self.least_margin:g}; it must be at least 0 and below 1.")
        if self.total and not self.ranges:
            raise ValueError("A total workspace needs a range of at least one other pose coordinate.")
        if self.free_spares and not family.spares:
            raise ValueError("This machine has no spare drives to set free.")


def _check_names(what: str, names: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            advice = suggestion(name, known) if known else "With these axes there is nothing left to name."
            raise ValueError(f"{what}: {name!r} cannot be named here. {advice}")


def may_fail_to_hold(machine: Machine) -> bool:
    return machine.bodies.has_cables or bool(np.isfinite(machine.limits.force).any())


def has_workspace(machine: Machine) -> bool:
    return len(machine.family.pose) >= 2


def tilts_to_reach(family: Family, axes: Sequence[str]) -> bool:
    """Whether the axes are positions that are not pose coordinates, so that the platform must turn to get there."""
    return not set(axes) <= {coordinate.name for coordinate in family.pose}


def kept_coordinates(family: Family, scope: Scope) -> list[int]:
    """The places in the pose of the coordinates that stay at one value throughout a scan."""
    tilting = tilts_to_reach(family, scope.axes)
    return [
        index
        for index, c in enumerate(family.pose)
        if c.name not in (*scope.axes, *scope.ranges) and (c.name in POSITION or not tilting)
    ]


def axis_choices(start: Configuration) -> dict[str, Coordinate]:
    """The pose coordinates by name, after x, y and z if the platform can be put at a point by turning it."""
    machine, family = start.machine, start.machine.family
    choices = {coordinate.name: coordinate for coordinate in family.pose}
    if set(POSITION) <= set(choices):
        return choices
    points = start.position + 1e-3 * family.size * np.array([[1, 2, 3], [-2, -1, -1]])
    reached = family.frame(
        machine.reach(family.poses_at(points, start.pose, start.inverse_hints), start.inverse_hints).state
    )[0]
    if not (norm(reached - points[:, None]) < 1e-6 * family.size).any():
        return choices
    return {x: Coordinate(x, x, Kind.LENGTH, f"the platform's position along {x}") for x in POSITION} | choices


def default_axes(start: Configuration) -> tuple[str, ...]:
    """The position if it has two or three freedoms of its own, and otherwise the first pose coordinates."""
    if not has_workspace(start.machine):
        raise ValueError(f"{start.machine.name} has one freedom, so it has a path and no workspace.")
    names = list(axis_choices(start))
    position = tuple(name for name in POSITION if name in names)
    return position if len(position) >= 2 else tuple(names[:3])
