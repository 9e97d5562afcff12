"""The same machine, so many times as large."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from kinematics.basics.errors import DesignError
from kinematics.basics.units import Kind
from kinematics.families.general.scaling import Scaling, times
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.machine.shape_edits import shape_lengths
from kinematics.model.family import Changes, Coordinate, Key
from kinematics.model.limits import POSE

_POINTS: tuple[Key, ...] = ("platform_mass", "centre"), ("frame", "position")  # in the tables that every design has
_PARAMETERS = ("parameters",)


def scaled(machine: Machine, factor: float) -> Design:
    """Its design with every length multiplied. Masses, loads, ratings and entries stay."""
    if not 0 < factor < math.inf:
        raise DesignError(f"The scale factor is {factor:g}; it must be greater than 0.")
    design, larger = machine.design, partial(times, factor=factor)
    changes, of_links = _dimensions(machine, factor), [*_of_masses(machine), *shape_lengths(machine.spec)]
    changes |= {key: _each(larger, point) for key in _POINTS if (point := design.get(key))}
    changes |= {key: _each(larger, value) for key in of_links if (value := design.get(key))}
    for key, coordinates in _by_coordinate(machine):
        if (values := design.get(key)) is not None:
            changes[key] = _lengths_among(values, coordinates, larger)
    return design.edited(changes)


def _of_masses(machine: Machine) -> list[Key]:
    """The lengths among its masses and loads."""
    keys: list[Key] = [("mass", name, key) for name in machine.spec.mass for key in ("centre", "length")]
    return [*keys, *(("load", index, "at") for index in range(len(machine.spec.load)))]


def _each(change: Callable[[Any], Any], values: Any) -> Any:
    return [_each(change, each) for each in values] if isinstance(values, list | tuple) else change(values)


def _dimensions(machine: Machine, factor: float) -> Changes:
    """Of the family's own tables. A default of zero, or a length that follows from a drawing, stays unwritten."""
    named = {str(each.key[-1]): each for each in machine.parameters if each.key[:-1] == _PARAMETERS}
    scaling = Scaling(
        {name: machine.design.get(each.key) for name, each in named.items()},
        {name: each.kind for name, each in named.items()},
        machine.units.scale(Kind.ANGLE),
        factor,
    )
    changes: Changes = {(*_PARAMETERS, name): written for name, written in scaling.parameters.items()}
    for each in machine.parameters:
        written, kind = machine.design.get(each.key), each.kind
        if each.written is None:
            if kind is Kind.LENGTH and np.any(each.value):
                changes[each.key] = _each(partial(times, factor=factor), each.value)
        elif written is not None and each.key not in changes:
            if kind is None and np.any(_each(scaling.follows, written)):  # a direction given by lengths
                kind = Kind.LENGTH
            changes[each.key] = _each(partial(scaling.written, kind=kind), written)
    return changes


def _by_coordinate(machine: Machine) -> Iterator[tuple[Key, Sequence[Coordinate]]]:
    """The keys that have an entry for each of some coordinates, or one for all of them."""
    family, limits = machine.family, machine.limits
    yield ("home", "pose"), family.pose
    yield ("home", "q"), family.drives
    for group, members in limits.groups.items():
        if group != POSE:
            yield ("limits", group), [limits.coordinates[member] for member in members]
    for coordinate in family.pose:
        yield ("limits", POSE, coordinate.name), [coordinate]


def _lengths_among(values: list[Any], coordinates: Sequence[Coordinate], larger: Callable[[float], float]) -> Any:
    lengths = [each.kind is Kind.LENGTH for each in coordinates]
    if len(set(lengths)) == 1:
        return _each(larger, values) if lengths[0] else values
    return [_each(larger, value) if length else value for value, length in zip(values, lengths, strict=True)]
