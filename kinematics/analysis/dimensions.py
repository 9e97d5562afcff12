"""A design's geometry as single named numbers, for studies that vary them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from kinematics.basics.errors import suggestion
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.machine.parameters import Parameter
from kinematics.model.family import Key
from kinematics.model.fields import Role


@dataclass(frozen=True)
class Dimension:
    name: str  # such as "f" or "base.2.x": its keys below [geometry] or [parameters], counting from 1
    kind: Kind | None  # None for a plain number
    value: float  # in the library's units
    key: Key
    place: tuple[int, ...]  # within the parameter at `key`
    role: Role = Role.DIMENSION


def dimensions(machine: Machine) -> dict[str, Dimension]:
    return {each.name: each for parameter in machine.parameters for each in _entries(parameter, machine)}


def _entries(parameter: Parameter, machine: Machine) -> Iterator[Dimension]:
    """An expression in the geometry is no dimension of its own: it follows the parameters."""
    named = parameter.key[0] == "parameters"
    if not named and (parameter.kind is None or parameter.key[0] != "geometry" or parameter.role is Role.OTHER):
        return
    values, written = np.array(parameter.value, dtype=float) * machine.units.scale(parameter.kind), _written(parameter)
    path = [str(step + 1) if isinstance(step, int) else step for step in parameter.key[1:]]
    points = values.ndim > 0 and values.shape[-1] <= 3 and (values.ndim == 2 or parameter.kind is Kind.LENGTH)
    for place, value in np.ndenumerate(values):
        if named or not isinstance(written[place], str):
            entries = [str(index + 1) for index in place]
            name = ".".join([*path, *entries[:-1], parameter.axes[place[-1]]] if points else [*path, *entries])
            yield Dimension(name, parameter.kind, float(value), parameter.key, place, parameter.role)


def _written(parameter: Parameter) -> np.ndarray[Any, Any]:
    return np.array(parameter.value if parameter.written is None else parameter.written, dtype=object)


def dimension(machine: Machine, name: str, among: Mapping[str, Dimension] | None = None) -> Dimension:
    """The one of that name, in any letter case if none matches exactly."""
    known, bare = among or dimensions(machine), name.removeprefix("geometry.").removeprefix("parameters.")
    if found := known.get(bare) or next((each for each in known.values() if each.name.lower() == bare.lower()), None):
        return found
    raise ValueError(f"{name!r} is not a dimension of {machine.name}. {suggestion(name, known)}")


def changes_to(machine: Machine, values: Mapping[Dimension, float]) -> dict[Key, Any]:
    """The edit that gives dimensions those values, which are in the library's units. Expressions beside them stay."""
    keys = {each.key for each in values}
    written = {parameter.key: _written(parameter) for parameter in machine.parameters if parameter.key in keys}
    for each, value in values.items():
        written[each.key][each.place] = float(f"{value / machine.units.scale(each.kind):.15g}")
    return {key: array.tolist() for key, array in written.items()}
