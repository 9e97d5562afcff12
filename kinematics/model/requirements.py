"""A design's `[requirements]`: what the machine must do. Values are as written, since a coordinate's kind is not known
here. `kinematics.machine.requirements` puts them in the library's units.
"""

import re
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind
from kinematics.model.schema import LARGEST, NotNegative, Number, Positive, Switch, Table

STANDARD_GRAVITY = 9.80665  # m/s² in one g
BY_POSE_COORDINATE = ("travel", "together", "speed", "acceleration", "accuracy")  # keys with a table by pose coordinate
PATH_TABLES = ("amplitude", "frequency", "phase", "centre", "through")  # and those of each path
LOAD_COMPONENTS = ("fx", "fy", "fz", "mx", "my", "mz")
WEAKEST, POSITION = "weakest", "position"  # what one number stands for, as a stiffness and as an accuracy
OF_THE_TOOL = {POSITION: Kind.LENGTH, "angle": Kind.ANGLE}  # its errors in any direction, which `accuracy` may name
_IN_G = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*g\s*", re.IGNORECASE)


class InG(float):
    """An acceleration that was typed as a multiple of gravity."""


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= LARGEST


def _span(value: Any) -> tuple[float, float]:
    if _is_number(value):
        if value < 0:
            raise ValueError(f"is {value:g}; one number means ±. For one side alone, write [{value:g}, 0]")
        return -float(value), float(value)
    if not (isinstance(value, list | tuple) and len(value) == 2 and all(map(_is_number, value))):
        raise ValueError(f"is {value!r}; it must be a finite number, which means ±, or [least, greatest]")
    if value[0] > value[1]:
        raise ValueError(f"is [{value[0]:g}, {value[1]:g}]; the least must come first")
    return float(value[0]), float(value[1])


def _acceleration(value: Any) -> float:
    if isinstance(value, str) and (typed := _IN_G.fullmatch(value)) and _is_number(float(typed[1])):
        return InG(typed[1])
    if not (_is_number(value) and value >= 0):
        raise ValueError(f'is {value!r}; it must be a number that is not negative, or text such as "0.7 g"')
    return float(value)


def _table_like(example: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, dict):
            raise ValueError(f"must be a table by name, such as {example}")
        return value

    return BeforeValidator(check)


def _one_number_for(name: str, example: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not (isinstance(value, dict) or _is_number(value)):
            raise ValueError(f"must be one number, or a table by direction such as {example}")
        return value if isinstance(value, dict) else {name: value}

    return BeforeValidator(check)


def _rising(times: tuple[float, ...]) -> tuple[float, ...]:
    if len(times) < 2 or any(after <= before for before, after in pairwise(times)):
        raise ValueError("must have two or more times, each later than the last")
    return times


Span = Annotated[tuple[float, float], PlainValidator(_span)]
Spans = Annotated[dict[str, Span], _table_like("{ x = 150, z = [-80, 100] }")]
Values = Annotated[dict[str, Number], _table_like("{ x = 50 }")]


class PathTable(Table):
    """From home: sinusoids, or else key poses. A coordinate that is not named stays at its `centre`."""

    centre: Values = Field(default_factory=dict)
    amplitude: Values = Field(default_factory=dict)
    frequency: Annotated[dict[str, Positive], _table_like("{ x = 2.5 }")] = Field(default_factory=dict)  # in Hz
    phase: Values = Field(default_factory=dict)
    duration: Positive | None = None  # by default, a period of the slowest
    time: Annotated[tuple[Number, ...], AfterValidator(_rising)] = ()
    through: Annotated[dict[str, tuple[Number, ...]], _table_like("{ x = [0, 100, 0] }")] = Field(default_factory=dict)
    stop: Switch = True  # at each key pose; or else it follows a spline
    rest: Switch = True  # at both ends; or else the poses are samples of a longer motion

    @model_validator(mode="after")
    def _is_of_one_sort(self) -> Self:
        waves = [key for key in ("amplitude", "frequency", "phase", "duration") if getattr(self, key)]
        if not (self.time or self.through):
            return self._with_whole_waves()
        if waves:
            raise Fault(waves[0], "is for sinusoids, but this path has key poses. Give one or the other")
        if not (self.time and self.through):
            raise Fault("through" if self.time else "time", "is missing; key poses need both time and through")
        if self.stop and not self.rest:
            raise Fault("rest", "is false, but the path stops at each key pose. Add stop = false")
        for name, values in self.through.items():
            if len(values) != len(self.time):
                raise Fault(f"through.{name}", f"has {len(values)} values, but time has {len(self.time)}")
        return self

    def _with_whole_waves(self) -> Self:
        if not self.amplitude:
            raise Fault("amplitude", "is missing. A path needs amplitude and frequency, or else time and through")
        for name in self.amplitude:
            if name.lower() not in map(str.lower, self.frequency):
                raise Fault(f"frequency.{name}", "is missing; each amplitude needs its frequency, in Hz")
        return self


class ToleranceTable(Table):
    """The errors that `accuracy` assumes, in the design's units."""

    length: NotNegative = 0.0  # of each joint's place, each link's length and each sliding drive's zero
    angle: NotNegative = 0.0  # of each joint's axis and each turning drive's zero
    play: NotNegative = 0.0  # the radial clearance of each joint
    backlash: NotNegative = 0.0  # the whole lost motion of each sliding drive
    backlash_angle: NotNegative = 0.0  # and of each turning one
    rss: Switch = False  # whether they add as independent 3σ, and not at their worst


class RequirementTable(Table):
    travel: Spans = Field(default_factory=dict)  # from home, one coordinate at a time
    together: Spans = Field(default_factory=dict)  # from home, every combination
    speed: Annotated[dict[str, NotNegative], _table_like("{ x = 500 }")] = Field(default_factory=dict)
    acceleration: Annotated[
        dict[str, Annotated[float, PlainValidator(_acceleration)]], _table_like('{ x = "0.7 g", roll = 300 }')
    ] = Field(default_factory=dict)
    load: Annotated[dict[str, Span], _table_like("{ fx = 200, fz = [-500, 0] }")] = Field(default_factory=dict)
    paths: dict[str, PathTable] = Field(default_factory=dict)
    least_margin: Annotated[NotNegative, Field(lt=1)] | None = None
    clearance: NotNegative | None = None
    least_stiffness: Annotated[dict[str, Positive], _one_number_for(WEAKEST, "{ z = 5e6 }")] = Field(
        default_factory=dict
    )
    least_frequency: Positive | None = None
    accuracy: Annotated[dict[str, Positive], _one_number_for(POSITION, "{ x = 0.1 }")] = Field(default_factory=dict)
    tolerances: ToleranceTable = Field(default_factory=ToleranceTable)

    @model_validator(mode="after")
    def _accuracy_has_errors(self) -> Self:
        if self.accuracy and not any(value for key, value in self.tolerances if key != "rss"):
            raise Fault(
                "tolerances", "is missing; accuracy needs the errors that it assumes, such as { length = 0.05 }"
            )
        return self
