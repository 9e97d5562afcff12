"""The field types from which a family declares its part of a design file.

One declaration gives the validation, the error messages and the form in the window: a field's `title` is its
label, its `description` its tooltip, and its `Kind` its unit.
"""

from collections.abc import Sequence, Sized
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault, suggestion
from kinematics.basics.units import Kind

LARGEST = 1e15  # far above any real machine, and far below where products of lengths overflow


class Table(BaseModel):
    """A TOML table with a fixed set of keys."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_in_any_case(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        values = {}
        for key, value in data.items():
            name = key if key in cls.model_fields else key.lower()
            if name not in cls.model_fields:
                raise Fault(key, f"is not a known key. {suggestion(key, cls.model_fields)}")
            if name in values:
                raise Fault(key, "is given twice, in different letter case")
            values[name] = value
        return values


@dataclass(frozen=True)
class Unit:
    """Marks a field whose unit does not depend on the design, such as `Unit("kg")`."""

    symbol: str


@dataclass(frozen=True)
class Axes:
    """Marks points whose coordinates do not start at x, such as `Axes("yz")`."""

    names: str


def counted(count: int, things: str, owner: str) -> BeforeValidator:
    """A check that a list has `count` entries, worded as "has 5 points; a Stewart platform needs 6"."""

    def check(value: Any) -> Any:
        if isinstance(value, Sized) and not isinstance(value, str | dict) and len(value) != count:
            raise ValueError(f"has {len(value)} {things}; {owner} needs {count}")
        return value

    return BeforeValidator(check)


ONE_OR_A_LIST = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
"""Lets one value stand for a list of one. `for_each_drive` spreads it."""


def for_each_drive(values: Sequence[float], drives: int, key: str) -> Array:
    """From one value for all, or a list."""
    if len(values) not in (1, drives):
        raise Fault(key, f"has {len(values)} entries; give one for all the drives, or {drives}.")
    return np.zeros(drives) + values


def _radians(value: float, info: ValidationInfo) -> float:
    return value * float(info.context.scale(Kind.ANGLE)) if info.context else value


Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST, le=LARGEST)]
NotNegative = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
Switch = Annotated[bool, Field(strict=True)]
Offset = Annotated[Number, Kind.LENGTH]
Length = Annotated[Offset, Field(gt=0)]
Angle = Annotated[Number, Kind.ANGLE, AfterValidator(_radians)]
Vector = Annotated[tuple[Number, ...], counted(3, "numbers", "a vector")]
Point = Annotated[tuple[Number, ...], counted(3, "coordinates", "a point"), Kind.LENGTH]
