"""The parts of a design file that are the same for every family."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault
from kinematics.basics.units import SPELLINGS
from kinematics.model.schema import LARGEST, Number, Point, Table, Vector, counted

FORMAT = 1


def _word(value: Any) -> Any:
    word = value.strip().lower() if isinstance(value, str) else None
    return value if word is None else SPELLINGS.get(word, word)


def _ordered(bounds: tuple[float, ...]) -> tuple[float, ...]:
    if any(math.isnan(bound) for bound in bounds):
        raise ValueError("holds NaN; use -inf or inf for a side with no limit")
    if any(LARGEST < abs(bound) < math.inf for bound in bounds):
        raise ValueError(f"holds a number beyond {LARGEST:g}; use -inf or inf for a side with no limit")
    if bounds[0] > bounds[1] or bounds[0] == math.inf or bounds[1] == -math.inf:
        raise ValueError(f"is [{bounds[0]:g}, {bounds[1]:g}]; the minimum must be below the maximum")
    return bounds


def _one_or_more(ranges: Any) -> Any:
    return [ranges] if isinstance(ranges, list) and ranges and not isinstance(ranges[0], list) else ranges


def _magnitudes_as_ranges(limits: Any) -> Any:
    """`rate` and `force` give the greatest magnitude: one for all drives, or one for each."""
    if not isinstance(limits, dict):
        return limits
    ranges, names = dict(limits), [key.lower() for key in limits]
    for key in limits:
        if names.count(key.lower()) > 1:
            raise Fault(key, "is given twice, in different letter case")
    for key in (key for key in limits if key.lower() in ("rate", "force")):
        most = limits[key] if isinstance(limits[key], list) else [limits[key]]
        if not all(type(value) in (int, float) and value > 0 for value in most):
            raise Fault(key, "must be a positive number, or a list with one for each drive")
        ranges[key] = [[-value, value] for value in most]
    return ranges


def _as_matrix(inertia: Any) -> Any:
    if isinstance(inertia, list) and len(inertia) == 3 and not any(isinstance(row, list) for row in inertia):
        return [[value if i == j else 0 for j in range(3)] for i, value in enumerate(inertia)]
    return inertia


Format = Annotated[int, Field(strict=True, ge=1)]
Range = Annotated[
    tuple[Annotated[float, Field(strict=True)], ...],
    counted(2, "values", "a [min, max] range"),
    AfterValidator(_ordered),
]
Ranges = Annotated[tuple[Range, ...], BeforeValidator(_one_or_more)]


class Heading(Table):
    """What must be known before the rest can be read."""

    format: Format
    family: Annotated[str, BeforeValidator(_word)]
    length_unit: Annotated[Literal["m", "cm", "mm", "um", "in"], BeforeValidator(_word)]
    angle_unit: Annotated[Literal["deg", "rad"], BeforeValidator(_word)] = "deg"


class Home(Table):
    """In the file's units, because which entries are angles depends on the family."""

    pose: tuple[Number, ...] | None = None
    q: tuple[Number, ...] | None = None


class PlatformMass(Table):
    mass: Annotated[Number, Field(ge=0)]
    inertia: Annotated[tuple[Vector, ...], counted(3, "entries", "an inertia"), BeforeValidator(_as_matrix)] = (
        (0.0, 0.0, 0.0),
    ) * 3
    centre: Point = (0.0, 0.0, 0.0)

    @model_validator(mode="after")
    def _inertia_is_physical(self) -> Self:
        matrix: Array = np.array(self.inertia)
        tolerance = 1e-9 * np.abs(matrix).max()
        if np.abs(matrix - matrix.T).max() > tolerance:
            raise Fault("inertia", "must be a symmetric matrix")
        if np.linalg.eigvalsh(matrix)[0] < -tolerance:
            raise Fault("inertia", "has a negative principal value")
        return self


class Common(Heading):
    name: str = ""
    description: str = ""
    gravity: tuple[Number, ...] | None = None
    limits: Annotated[dict[str, Ranges], BeforeValidator(_magnitudes_as_ranges)] = Field(default_factory=dict)
    home: Home = Field(default_factory=Home)
    platform_mass: PlatformMass | None = None
