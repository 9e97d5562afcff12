"""The parts of a design file that are the same for every family."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import from_angles
from kinematics.basics.units import SPELLINGS, Kind
from kinematics.model.cone_axes import ConeAxes
from kinematics.model.motors import MotorTable
from kinematics.model.requirements import RequirementTable
from kinematics.model.schema import LARGEST, Angle, NotNegative, Number, Point, Positive, Table, Vector, counted
from kinematics.model.shape_tables import Floor, LinkShape, Obstacle
from kinematics.model.springs import StiffnessTable
from kinematics.model.structure import FIXED_FRAME, Frame

FORMAT = 1
DRIVE_RATINGS = ("rate", "acceleration", "force")  # keys of [limits] with a greatest magnitude for each drive
BODY_GAP = "body_gap"  # the key of [limits] with the least distance between bodies
POSE_TABLES = ("pose", "pose_rate", "pose_acceleration")  # keys of [limits] with a table by pose coordinate
_ROUNDED_BAR = 2e-3  # a slanting bar's inertia, typed to three digits, may have a principal value this share below zero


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
    """Every limit as a range. An entry of a table by pose coordinate gets a key of its own, such as `pose.x`."""
    if not isinstance(limits, dict):
        return limits
    ranges, names = dict(limits), [key.lower() for key in limits]
    for key in limits:
        if names.count(key.lower()) > 1:
            raise Fault(key, "is given twice, in different letter case")
    for key in (key for key in limits if key.lower() in DRIVE_RATINGS):
        most = limits[key] if isinstance(limits[key], list) else [limits[key]]
        if not all(map(_is_magnitude, most)):
            raise Fault(key, "must be a positive number, or a list with one for each drive")
        ranges[key] = [[-value, value] for value in most]
    for key in (key for key in limits if key.lower() in POSE_TABLES):
        ranges |= _by_coordinate(key, ranges.pop(key))
    for key in (key for key in limits if key.lower() == BODY_GAP):
        if type(limits[key]) not in (int, float) or not 0 <= limits[key] <= LARGEST:
            raise Fault(key, "must be one length of 0 or more: the least distance between two bodies")
        ranges[key] = [limits[key], math.inf]
    return ranges


def _is_magnitude(value: Any) -> bool:
    return type(value) in (int, float) and value > 0


def _by_coordinate(key: str, table: Any) -> dict[str, Any]:
    of_ranges = key.lower() == "pose"
    if not isinstance(table, dict):
        example = "{ z = [180, 220] }" if of_ranges else "{ z = 50 }"
        raise Fault(key, f"must be a table by pose coordinate, such as {example}")
    for name, value in table.items():
        if of_ranges and not (isinstance(value, list) and value and not isinstance(value[0], list)):
            raise Fault(f"{key}.{name}", "must be one [min, max] range")
        if not of_ranges and not _is_magnitude(value):
            raise Fault(f"{key}.{name}", "must be a positive number")
    return {f"{key}.{name}": value if of_ranges else [-value, value] for name, value in table.items()}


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


class WorkFrame(Table):
    position: Point = Field(
        default=(0.0, 0.0, 0.0),
        title="Work frame's origin",
        description="The point from which poses are measured, in the base frame",
    )
    angles: Annotated[tuple[Angle, ...], counted(3, "angles", "a frame"), Kind.ANGLE] = Field(
        default=(0.0, 0.0, 0.0),
        title="Work frame's angles",
        description="The roll, pitch and yaw of the frame in which poses are given",
    )

    def placed(self, order: str = "zyx") -> Frame:
        if not any(self.position + self.angles):
            return FIXED_FRAME
        return Frame(np.array(self.position), from_angles(np.array(self.angles), order))


def _check_inertia(inertia: tuple[tuple[float, ...], ...], rounding: float = 1e-9) -> None:
    matrix: Array = np.array(inertia)
    tolerance = 1e-9 * np.abs(matrix).max()
    if np.abs(matrix - matrix.T).max() > tolerance:
        raise Fault("inertia", "must be a symmetric matrix")
    if np.linalg.eigvalsh(matrix)[0] < -rounding * np.abs(matrix).max() or matrix.diagonal().min() < -tolerance:
        raise Fault("inertia", "has a negative principal value")


Inertia = Annotated[tuple[Vector, ...], counted(3, "entries", "an inertia"), BeforeValidator(_as_matrix)]


class PlatformMass(Table):
    mass: NotNegative
    inertia: Inertia = ((0.0, 0.0, 0.0),) * 3
    centre: Point = (0.0, 0.0, 0.0)

    @model_validator(mode="after")
    def _inertia_is_physical(self) -> Self:
        _check_inertia(self.inertia)
        return self


class BodyMass(Table):
    """As drawn, in the base frame. What is not given is that of a uniform slender bar between the joints."""

    mass: NotNegative
    centre: Point | None = None
    inertia: Inertia | None = None
    length: Positive | None = None  # of a barrel or a piston

    @property
    def given(self) -> list[str]:
        """Which of `centre` and `inertia` it states."""
        return [key for key in ("centre", "inertia") if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _inertia_is_possible(self) -> Self:
        if self.inertia is not None:
            _check_inertia(self.inertia, _ROUNDED_BAR)
        return self


class BodyLoad(Table):
    """In the base frame. The point, which is given as drawn, moves with its body; the directions do not."""

    link: str
    at: Point | None = None
    force: Vector = (0.0, 0.0, 0.0)
    torque: Vector = (0.0, 0.0, 0.0)

    @model_validator(mode="after")
    def _acts_somewhere(self) -> Self:
        check_point_of_action(self.at, self.force)
        return self


def check_point_of_action(at: tuple[float, ...] | None, force: tuple[float, ...]) -> None:
    if at is None and any(force):
        raise Fault("at", "is missing; a force needs a point to act at")


class Common(Heading):
    name: str = ""
    description: str = ""
    gravity: tuple[Number, ...] | None = None
    limits: Annotated[dict[str, Ranges], BeforeValidator(_magnitudes_as_ranges)] = Field(default_factory=dict)
    cone_axes: ConeAxes | None = None
    frame: WorkFrame = Field(default_factory=WorkFrame)
    home: Home = Field(default_factory=Home)
    platform_mass: PlatformMass | None = None
    mass: dict[str, BodyMass] = Field(default_factory=dict)
    load: tuple[BodyLoad, ...] = ()
    motors: MotorTable | None = None
    shapes: dict[str, LinkShape] = Field(default_factory=dict)
    obstacles: dict[str, Obstacle] = Field(default_factory=dict)
    floor: Floor = None
    stiffness: StiffnessTable | None = None
    requirements: RequirementTable | None = None
