"""A design's requirements, by the machine's own coordinates and in the library's units."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault, suggestion
from kinematics.basics.units import Kind, Units
from kinematics.machine.arguments import spelt
from kinematics.model.family import Family
from kinematics.model.limits import angular
from kinematics.model.requirements import (
    LOAD_COMPONENTS,
    OF_THE_TOOL,
    STANDARD_GRAVITY,
    WEAKEST,
    InG,
    PathTable,
    RequirementTable,
)
from kinematics.model.structure import CARTESIAN

T = TypeVar("T")
STIFFNESSES = (*CARTESIAN, WEAKEST)
DIRECTIONS = tuple(f"{way} {axis}" for way in ("along", "about") for axis in "xyz")  # the first six, in words
TURNS = range(3, 6)  # the places of the angles among those
_MOST_TURNS = 10  # of a required angle; more is a mistake of units
_MOST_PERIODS = 200  # of a path's quickest sinusoid, so that the search can look at every one


class Waves(NamedTuple):
    """A path from home, as `sinusoids` takes it."""

    centre: Array
    amplitude: Array
    frequency: Array
    phase: Array
    duration: float


class KeyPoses(NamedTuple):
    """A path from home, as `key_poses` takes it."""

    time: Array
    poses: Array
    stop: bool
    rest: bool  # at its ends


class Requirements:
    """What is not required is zero. Raises `Fault` for a name that the machine lacks."""

    def __init__(self, table: RequirementTable, family: Family, units: Units) -> None:
        self.table, self._units = table, units
        self._names, self._turning = [each.name for each in family.pose], angular(family.pose)
        self._scales = units.scales(family.pose)
        self.travel = self._spans(table.travel, "travel")  # (pose, 2), from home
        self.together = self._spans(table.together, "together")
        self.speed = self._by_pose(table.speed, "speed") * self._scales
        self.acceleration = self._by_pose(self._without_g(table.acceleration), "acceleration") * self._scales
        self.load = np.zeros((6, 2))  # the least and greatest of each component, in N and N·m
        for index, span in _placed(table.load, LOAD_COMPONENTS, "load", "a component of a load").items():
            self.load[index] = span
        self.paths = {name: self._path(path, f"paths.{name}") for name, path in table.paths.items()}
        # By each direction's place among `STIFFNESSES`.
        self.least_stiffness = _placed(table.least_stiffness, STIFFNESSES, "least_stiffness", "a direction")
        # By each one's place among the pose coordinates and then `OF_THE_TOOL`.
        scales = [*self._scales.tolist(), *map(units.scale, OF_THE_TOOL.values())]
        errors = _placed(table.accuracy, [*self._names, *OF_THE_TOOL], "accuracy", "a pose coordinate of this machine")
        self.accuracy = {index: value * scales[index] for index, value in errors.items()}

    def _places(self, table: Mapping[str, T], key: str) -> dict[int, T]:
        return _placed(table, self._names, key, "a pose coordinate of this machine")

    def _by_pose(self, table: Mapping[str, Any], key: str, *shape: int) -> Array:
        """As written, shape (pose, *shape)."""
        values = np.zeros((len(self._names), *shape))
        for index, value in self._places(table, key).items():
            values[index] = value
        return values

    def _spans(self, table: Mapping[str, Any], key: str, count: int = 2) -> Array:
        """Places from home, shape (pose, count)."""
        spans = self._by_pose(table, key, count) * self._scales[:, None]
        for index in np.flatnonzero(self._turning & (np.abs(spans).max(axis=1) > 2 * np.pi * _MOST_TURNS)):
            cause = f"goes beyond {_MOST_TURNS} turns. This design's angles are in {self._units.angle}."
            raise Fault(f"requirements.{key}.{self._names[index]}", cause)
        return spans

    def _without_g(self, table: Mapping[str, float]) -> dict[str, float]:
        for index, value in self._places(table, "acceleration").items():
            if isinstance(value, InG) and self._turning[index]:
                cause = f"is in g, but it is an angle. Give it in {self._units.angle}/s²."
                raise Fault(f"requirements.acceleration.{self._names[index]}", cause)
        one_g = STANDARD_GRAVITY / self._units.metres
        return {name: value * one_g if isinstance(value, InG) else value for name, value in table.items()}

    def _path(self, path: PathTable, key: str) -> Waves | KeyPoses:
        centre = self._spans(path.centre, f"{key}.centre", 1)[:, 0]
        if path.time:
            poses = centre + self._spans(path.through, f"{key}.through", len(path.time)).T
            return KeyPoses(np.array(path.time), poses, path.stop, path.rest)
        amplitude = self._spans(path.amplitude, f"{key}.amplitude", 1)[:, 0]
        frequency = self._by_pose(path.frequency, f"{key}.frequency")
        phase = self._by_pose(path.phase, f"{key}.phase") * self._units.scale(Kind.ANGLE)
        duration = path.duration or 1 / min(path.frequency.values())
        if (periods := duration * frequency.max()) > _MOST_PERIODS:
            cause = f"covers {periods:g} periods of its quickest sinusoid. Give a duration of {_MOST_PERIODS} at most."
            raise Fault(f"requirements.{key}", cause)
        return Waves(centre, amplitude, frequency, phase, duration)


def _placed(table: Mapping[str, T], names: Sequence[str], key: str, what: str) -> dict[int, T]:
    """A table's values, by the places of their keys among the names."""
    placed: dict[int, T] = {}
    for typed, value in table.items():
        if (name := spelt(typed, names)) not in names:
            raise Fault(f"requirements.{key}.{typed}", f"is not {what}. {suggestion(typed, names)}")
        if names.index(name) in placed:
            raise Fault(f"requirements.{key}.{typed}", "is given twice, in different letter case.")
        placed[names.index(name)] = value
    return placed
