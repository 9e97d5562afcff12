"""A family's parameters, listed from its declaration, for forms, sweeps and tolerances."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from kinematics.basics.units import Kind
from kinematics.machine.design import Design
from kinematics.model.family import Key
from kinematics.model.schema import Axes, Table, Unit


@dataclass(frozen=True)
class Parameter:
    key: Key
    label: str
    meaning: str
    value: Any  # as written in the file: a number, a word, or lists of them
    kind: Kind | None  # None for a word, or a number with a fixed unit
    unit: str = ""  # that fixed unit
    choices: tuple[str, ...] = ()
    axes: str = "xyz"  # the names of a point's coordinates


def _marks(annotation: Any) -> Iterator[Any]:
    """Everything attached to a type, at any depth."""
    yield annotation
    for inner in annotation.metadata if isinstance(annotation, FieldInfo) else get_args(annotation):
        yield from _marks(inner)


def _as_written(value: Any) -> Any:
    return [_as_written(item) for item in value] if isinstance(value, tuple | list) else value


def parameters(design: Design, table: Table, names: list[str], at: Key = ()) -> Iterator[Parameter]:
    """The fields `names` of a validated table that have a value, and those of the tables inside them."""
    for name in names:
        yield from _of_value(design, type(table).model_fields[name], getattr(table, name), (*at, name))


def _of_value(design: Design, info: FieldInfo, value: Any, key: Key, label: str = "") -> Iterator[Parameter]:
    if isinstance(value, Table):
        yield from parameters(design, value, list(type(value).model_fields), key)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _of_value(design, info, item, (*key, name), name)
    elif isinstance(value, tuple) and value and isinstance(value[0], Table):
        for index, item in enumerate(value):
            yield from _of_value(design, info, item, (*key, index))
    elif value is not None and value != ():
        marks = [*_marks(info), *_marks(info.annotation)]
        written = design.get(key)
        yield Parameter(
            key=key,
            label=label or info.title or str(key[-1]).replace("_", " ").capitalize(),
            meaning=info.description or "",
            value=_as_written(value if written is None or isinstance(value, str) else written),
            kind=next((mark for mark in marks if isinstance(mark, Kind)), None),
            unit=next((mark.symbol for mark in marks if isinstance(mark, Unit)), ""),
            choices=next((get_args(mark) for mark in marks if get_origin(mark) is Literal), ()),
            axes=next((mark.names for mark in marks if isinstance(mark, Axes)), "xyz"),
        )
