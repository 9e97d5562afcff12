"""The varied dimensions and their ranges. A search sees them as a box from 0 to 1."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from kinematics.analysis.optimisation.result import Varied
from kinematics.analysis.variables import distinct_variables, varied
from kinematics.basics.arrays import Array
from kinematics.basics.digits import entry
from kinematics.basics.units import tidy
from kinematics.machine.machine import Machine

Vary: TypeAlias = Mapping[str, Sequence[float] | Array]
"""The least and the greatest value of each dimension, in the library's units."""

MOST_VARIED = 40
_STEPS = 1000  # a range has at least so many rounded values


class Ranges:
    """Its arrays, and the `values` that its methods take and give, are as the design writes them."""

    def __init__(self, machine: Machine, vary: Vary) -> None:
        if not 1 <= len(vary) <= MOST_VARIED:
            raise ValueError(f"The optimiser varies from 1 to {MOST_VARIED} dimensions, not {len(vary)}.")
        self.dimensions = distinct_variables(machine, list(vary))
        self._scales = machine.units.scales(self.dimensions)
        ends = [_ends(name, vary[name], scale) for name, scale in zip(vary, self._scales.tolist(), strict=True)]
        self.lower, self.upper = np.array(ends).T
        self.before = np.array([tidy(each) for each in [each.value for each in self.dimensions] / self._scales])

    def __len__(self) -> int:
        return len(self.dimensions)

    def values(self, points: Array) -> Array:
        values: Array = self.lower + np.clip(points, 0, 1) * (self.upper - self.lower)
        return values

    def points(self, values: Array) -> Array:
        """Beyond 0 to 1 for values out of range."""
        points: Array = (values - self.lower) / (self.upper - self.lower)
        return points

    def rounded(self, values: Array, finer: int = 0, nudges: Array | float = 0.0) -> Array:
        """To a power of ten, or to so many places more. A nudge of ±0.5 rounds up or down."""
        steps = 10.0 ** (np.floor(np.log10((self.upper - self.lower) / _STEPS)) - finer)
        rounded = np.clip(np.round(values / steps + nudges) * steps, self.lower, self.upper)
        return np.array([tidy(each) + 0.0 for each in rounded.tolist()])

    def applied(self, machine: Machine, values: Array) -> Machine:
        """Raises `DesignError`."""
        return varied(machine, dict(zip(self.dimensions, (values * self._scales).tolist(), strict=True)))

    def named(self, values: Array) -> dict[str, float]:
        """In the library's units."""
        return {each.name: value for each, value in zip(self.dimensions, (values * self._scales).tolist(), strict=True)}

    def records(self) -> tuple[Varied, ...]:
        rows = zip(self.dimensions, self.lower * self._scales, self.upper * self._scales, strict=True)
        return tuple(Varied(name=d.name, kind=d.kind, least=low, greatest=up, before=d.value) for d, low, up in rows)


def _ends(name: str, given: Sequence[float] | Array, scale: float) -> tuple[float, float]:
    ends = np.array(given, dtype=float)
    if ends.shape != (2,) or not np.isfinite(np.ptp(ends)):
        raise ValueError(f"The range of {name} must be two finite numbers, its least and its greatest value.")
    least, greatest = (tidy(each) for each in (ends / scale).tolist())
    if least == greatest:
        raise ValueError(f"The range of {name} is empty: both ends are {entry(least)}. Widen it, or leave it out.")
    if least > greatest:
        raise ValueError(f"The range of {name} is {entry(least)} to {entry(greatest)}; the least must come first.")
    return least, greatest
