"""The numbers that a table of a general design may have, written or not, for a form."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from kinematics.basics.units import Kind
from kinematics.families.general.connections import keys_of
from kinematics.families.general.spec import Geometry, JointTable, LegTable, LinkTable, RodTable
from kinematics.machine.building.placing import written_ends
from kinematics.machine.building.sketch import GEOMETRY, Sketch, table_at
from kinematics.machine.design import Design
from kinematics.model.family import Changes, Key
from kinematics.model.schema import Table
from kinematics.model.structure import SLIDING, Connection, JointType, Rod

PARAMETERS: Key = ("parameters",)
EMPTY = ""


class Shape(Enum):
    NUMBER = auto()
    VECTOR = auto()
    DIRECTION = auto()
    RANGE = auto()
    CONE = auto()


_SHAPES = {
    **dict.fromkeys(("at", "ends", "origin", "through", "angles"), Shape.VECTOR),
    **dict.fromkeys(("axis", "axis2", "mirror"), Shape.DIRECTION),
    **dict.fromkeys(("range", "range2"), Shape.RANGE),
    **dict.fromkeys(("cone", "cone2"), Shape.CONE),
}
_LENGTHS = "at", "ends", "origin", "through", "length", "size"
_LABELS = {"at": "Place", "count": "Copies", "mirror": "Mirror normal"}


@dataclass(frozen=True)
class Field:
    key: Key
    label: str
    meaning: str
    shape: Shape
    kind: Kind | None
    names: tuple[str, ...]  # of its entries; one empty name for a number
    entries: tuple[float | str, ...]  # as written, or EMPTY

    def entered(self, sketch: Sketch, design: Design, entries: dict[int, float | str | None]) -> Changes:
        """The changes to `design` when those entries are typed. None empties one."""
        typed = [entries.get(index, entry) for index, entry in enumerate(self.entries)]
        value = self._written(sketch, [None if entry == EMPTY else entry for entry in typed])
        if isinstance(end := self.key[-1], int):
            ends = written_ends(design, self.key[:-2])
            ends[end] = value or [0, 0, 0]
            return {self.key[:-1]: ends}
        changes, axis = {self.key: value}, (*self.key[:-1], "axis")
        if self.shape is Shape.CONE and self.key[-3] == "joints" and value and not design.get(axis):
            changes[axis] = [0, 0, 1]  # a ball's cone needs one
        return changes

    def _written(self, sketch: Sketch, entries: list[float | str | None]) -> Any:
        if self.shape is Shape.NUMBER or all(entry is None for entry in entries):
            return entries[0]
        if self.shape in (Shape.VECTOR, Shape.DIRECTION):
            return [entry or 0 for entry in entries]
        least, most = entries
        if self.shape is Shape.RANGE:
            return [-math.inf if least is None else least, math.inf if most is None else most]
        most = round(math.pi / sketch.numbers.radians, 12) if most is None else most
        return [least, most] if least else most


def _shown(entry: Any) -> float | str:
    if isinstance(entry, int | float):
        return entry if math.isfinite(entry) else EMPTY
    return EMPTY if entry is None else str(entry)


def _field(model: type[Table], key: Key, written: Any, kind: Kind | None = None, label: str = "") -> Field:
    """`kind` is that of a reading."""
    name = next(step for step in reversed(key) if isinstance(step, str))
    info, shape = model.model_fields[name], _SHAPES.get(name, Shape.NUMBER)
    if name in _LENGTHS:
        kind = Kind.LENGTH
    elif shape is Shape.CONE or name in ("angles", "value2", "range2"):
        kind = Kind.ANGLE
    elif name not in ("value", "range"):
        kind = None
    given = written if isinstance(written, list) else [None, written] if shape is Shape.CONE else [written]
    names = {Shape.NUMBER: ("",), Shape.RANGE: ("min", "max"), Shape.CONE: ("min", "max")}.get(shape, ("x", "y", "z"))
    if (model, name) == (LegTable, "angles"):
        names = tuple(str(number) for number in range(1, len(given) + 1))
    elif name == "angles":
        names = "roll", "pitch", "yaw"
    entries = tuple(_shown(given[index] if index < len(given) else None) for index in range(len(names)))
    label = label or _LABELS.get(name) or info.title or name.capitalize()
    return Field(key, label, info.description or "", shape, kind, names, entries)


def _fields(model: type[Table], design: Design, key: Key, names: list[str], kind: Kind | None = None) -> list[Field]:
    table = table_at(design, key)
    return [_field(model, (*key, name), design.get((*key, name)) if table else None, kind) for name in names]


def connection_fields(design: Design, key: Key, connection: Connection) -> list[Field]:
    if isinstance(connection, Rod):
        ends = [
            _field(RodTable, (*key, "ends", end), written, label=("First end", "Second end")[end])
            for end, written in enumerate(written_ends(design, key))
        ]
        names = ["length", *(("value", "range") if connection.drive else ())]
        names += ["least_tension"] if connection.cable else []
        for cone, axis in (("cone", "axis"), ("cone2", "axis2")):
            names += [cone, axis] if design.get((*key, cone)) or design.get((*key, axis)) else [cone]
        return ends + _fields(RodTable, design, key, names, Kind.LENGTH)
    needed, optional = keys_of(connection.type)
    allowed = {"at", *needed, *optional, *(("axis",) if connection.type is JointType.SPHERICAL else ())}
    names = [name for name in JointTable.model_fields if name in allowed and name != "relative_to"]
    slides = connection.type in SLIDING
    return _fields(JointTable, design, key, names, Kind.LENGTH if slides else Kind.ANGLE)


def table_fields(design: Design, key: Key) -> list[Field]:
    """Of the parameters, the output frame, a repeated leg or a stated length."""
    if key == PARAMETERS:
        meaning = "A number or an expression. Empty it to remove it"
        given = table_at(design, key).items()
        return [Field((*key, name), name, meaning, Shape.NUMBER, None, ("",), (_shown(each),)) for name, each in given]
    if key == GEOMETRY:
        return _fields(Geometry, design, key, ["origin", "angles"])
    if key[-2] == "links":
        return _fields(LinkTable, design, key, ["length"])
    return _fields(
        LegTable, design, key, ["angles" if design.get((*key, "angles")) else "count", "axis", "through", "mirror"]
    )
