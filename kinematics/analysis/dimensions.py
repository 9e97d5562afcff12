"""A design's geometry as single named numbers, for studies that vary them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from kinematics.basics.errors import suggestion
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.family import Key


@dataclass(frozen=True)
class Dimension:
    name: str  # such as "f" or "base.2.x": its keys below [geometry], counting from 1
    kind: Kind
    value: float  # in the library's units
    key: Key
    place: tuple[int, ...]  # within the parameter at `key`


def dimensions(machine: Machine) -> dict[str, Dimension]:
    found = {}
    for parameter in machine.parameters:
        if parameter.kind is None or parameter.key[0] != "geometry":
            continue
        values = np.array(parameter.value, dtype=float) * machine.units.scale(parameter.kind)
        path = [str(step + 1) if isinstance(step, int) else step for step in parameter.key[1:]]
        points = values.ndim > 0 and values.shape[-1] <= 3 and (values.ndim == 2 or parameter.kind is Kind.LENGTH)
        for place, value in np.ndenumerate(values):
            entries = [str(index + 1) for index in place]
            name = ".".join([*path, *entries[:-1], parameter.axes[place[-1]]] if points else [*path, *entries])
            found[name] = Dimension(name, parameter.kind, float(value), parameter.key, place)
    return found


def dimension(machine: Machine, name: str) -> Dimension:
    """The one of that name, in any letter case if none matches exactly."""
    known, bare = dimensions(machine), name.removeprefix("geometry.")
    if found := known.get(bare) or next((each for each in known.values() if each.name.lower() == bare.lower()), None):
        return found
    raise ValueError(f"{name!r} is not a dimension of {machine.name}. {suggestion(name, known)}")


def changes_to(machine: Machine, values: Mapping[Dimension, float]) -> dict[Key, Any]:
    """The edit that gives dimensions those values, which are in the library's units."""
    written = {p.key: np.array(p.value, dtype=float) for p in machine.parameters if any(d.key == p.key for d in values)}
    for each, value in values.items():
        written[each.key][each.place] = float(f"{value / machine.units.scale(each.kind):.15g}")
    return {key: array.tolist() for key, array in written.items()}
