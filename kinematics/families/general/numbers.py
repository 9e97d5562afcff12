"""A general design's numbers, worked out. Each fault names the key at which it is written."""

import math
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from kinematics.basics.arrays import Points, unit
from kinematics.basics.errors import Fault
from kinematics.families.general.expressions import FUNCTIONS, evaluated, is_name, names_in
from kinematics.model.structure import UNLIMITED, Range

Written = float | str


class Numbers:
    def __init__(self, parameters: Mapping[str, Written], radians: float) -> None:
        """Parameters may be expressions in each other, in any order. `radians` is the design's unit of angle."""
        self.radians, self.parameters = radians, dict[str, float]()
        for name in parameters:
            if not is_name(name) or name in FUNCTIONS:
                cause = (
                    "is a function's name" if name in FUNCTIONS else "must be letters, digits and _, from a letter on"
                )
                raise Fault(f"parameters.{name}", f"{cause}. Rename it.")
        uses = {name: set(names_in(str(value))) & set(parameters) for name, value in parameters.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            loop = error.args[1]
            raise Fault(f"parameters.{loop[0]}", f"depends on itself: {' → '.join(reversed(loop))}.") from None
        self.parameters = dict.fromkeys(parameters, math.nan)  # so that a misspelt name gets a suggestion
        for name in order:
            self.parameters[name] = self.number(parameters[name], f"parameters.{name}")

    def number(self, written: Written, key: str) -> float:
        if not isinstance(written, str):
            return written
        try:
            return evaluated(written, self.parameters, self.radians)
        except ValueError as error:
            raise Fault(key, f"has {written[:60]!r}, which {error}") from None

    def positive(self, written: Written, key: str) -> float:
        if not (value := self.number(written, key)) > 0:
            raise Fault(key, f"is {value:g}; it must be greater than 0.")
        return value

    def vector(self, written: Sequence[Written], key: str) -> Points:
        return np.array([self.number(each, key) for each in written], dtype=float)

    def direction(self, written: Sequence[Written], key: str) -> Points:
        vector = self.vector(written, key)
        if not vector.any():
            raise Fault(key, "is zero, so it has no direction. Give one such as [0, 0, 1].")
        return unit(vector / np.abs(vector).max())

    def range(self, written: Sequence[Written] | None, key: str, scale: float) -> Range:
        if written is None:
            return UNLIMITED
        lower, upper = self.vector(written, key).tolist()
        if not lower <= upper or lower == math.inf or upper == -math.inf:
            raise Fault(key, f"is [{lower:g}, {upper:g}]; the minimum must be below the maximum.")
        return lower * scale, upper * scale

    def cone(self, written: Sequence[Written], key: str) -> Range:
        """A lower end of zero is no limit, since nothing can go past it."""
        lower, upper = self.range(written, key, self.radians)
        if lower < 0 or upper <= 0:
            raise Fault(key, "must be a positive angle, or a range of such angles.")
        return lower or -math.inf, upper
