"""What all analyses have in common: results that a snapshot can hold, and a way to report progress."""

import importlib
import pkgutil
from collections.abc import Callable, Sequence
from typing import ClassVar, Self, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict

from kinematics.basics.arrays import Indices, Mask
from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate

Progress: TypeAlias = Callable[[float], None]
"""Called often with the fraction done. It cancels the work by raising an exception."""


def no_progress(fraction: float) -> None:
    """The `Progress` of someone who is not watching."""


def stage(progress: Progress, begins: float, ends: float) -> Progress:
    """The progress of a part of some work, which runs between those fractions of the whole."""
    return lambda done: progress(begins + (ends - begins) * done)


class Record(BaseModel):
    """Immutable data made of numbers, text, arrays, other records, and tuples and dictionaries of those."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, defer_build=True)


class Columns(Record):
    """A record of arrays that all have one entry for each row along their first axis."""

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in cls.model_fields})

    def taken(self, rows: Indices | Mask | slice) -> Self:
        return type(self)(**{name: values[rows] for name, values in self})


class Named(Record):
    """What a result keeps of a coordinate."""

    name: str
    symbol: str
    kind: Kind

    @classmethod
    def of(cls, coordinate: Coordinate) -> Self:
        return cls(name=coordinate.name, symbol=coordinate.symbol, kind=coordinate.kind)


class Result(Record):
    """The outcome of an analysis.

    `kind` and the fields' names are part of the snapshot format. A field added later needs a default.
    """

    kind: ClassVar[str]


def result_type(kind: str) -> type[Result] | None:
    def known() -> type[Result] | None:
        return next((cls for cls in Result.__subclasses__() if cls.kind == kind), None)

    if known() is None:
        package = importlib.import_module("kinematics.analysis")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    return known()
