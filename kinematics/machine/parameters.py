"""A family's parameters, listed from its declaration, for forms, sweeps and tolerances."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from kinematics.basics.units import Kind
from kinematics.machine.design import Design
from kinematics.model.family import Family, Key
from kinematics.model.fields import Evaluated, Role
from kinematics.model.schema import Axes, Table, Unit
from kinematics.model.sections import Common


@dataclass(frozen=True)
class Parameter:
    key: Key
    label: str
    meaning: str
    value: Any  # in the file's units, with expressions worked out: a number, a word, or lists of them
    kind: Kind | None  # None for a word, or a number with a fixed unit
    unit: str = ""  # that fixed unit
    choices: tuple[str, ...] = ()
    axes: Sequence[str] = "xyz"  # the names of a point's coordinates, or of a range's ends
    role: Role = Role.DIMENSION
    written: Any = None  # `value` with its expressions as text, where the design may have those
    waiting: Any = False  # whether it, or each of its entries, is entered but not applied


def _marks(annotation: Any) -> Iterator[Any]:
    """Everything attached to a type, at any depth."""
    yield annotation
    for inner in annotation.metadata if isinstance(annotation, FieldInfo) else get_args(annotation):
        yield from _marks(inner)


def _as_written(value: Any) -> Any:
    return [_as_written(item) for item in value] if isinstance(value, tuple | list) else value


def parameters(design: Design, spec: Table, family: Family) -> tuple[Parameter, ...]:
    """The fields of a family's own tables that have a value."""
    common, own = Common.model_fields, family.Spec.model_fields
    names = [name for name in own if name not in common or own[name].annotation != common[name].annotation]
    return tuple(_Listing(design, family.evaluated_fields()).of_table(spec, names, ()))


def frame_parameters(design: Design, spec: Common) -> tuple[Parameter, ...]:
    """The fields of the work frame. They are no dimensions of the machine, so the studies do not vary them."""
    return tuple(_Listing(design, {}).of_table(spec, ["frame"], ()))


@dataclass(frozen=True)
class _Listing:
    design: Design
    evaluated: Mapping[Key, Evaluated]

    def of_table(self, table: Table, names: Sequence[str], at: Key) -> Iterator[Parameter]:
        fields = type(table).model_fields
        for name in names:
            yield from self._of_value(fields[name], getattr(table, name), (*at, name))

    def _of_value(self, info: FieldInfo, value: Any, key: Key, label: str = "") -> Iterator[Parameter]:
        if isinstance(value, Table):
            yield from self.of_table(value, list(type(value).model_fields), key)
        elif isinstance(value, dict):
            for name, item in value.items():
                yield from self._of_value(info, item, (*key, name), name)
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            for index, item in enumerate(value):
                yield from self._of_value(info, item, (*key, index))
        elif key in self.evaluated or (value is not None and value != ()):
            yield self._parameter(info, value, key, label or info.title or str(key[-1]).replace("_", " ").capitalize())

    def _parameter(self, info: FieldInfo, value: Any, key: Key, label: str) -> Parameter:
        meaning = info.description or ""
        if field := self.evaluated.get(key):
            written = field.value if value is None else _as_written(value)
            return Parameter(
                key, label, meaning, field.value, field.kind, axes=field.axes, role=field.role, written=written
            )
        marks, written = [*_marks(info), *_marks(info.annotation)], self.design.get(key)
        return Parameter(
            key=key,
            label=label,
            meaning=meaning,
            value=_as_written(value if written is None or isinstance(value, str) else written),
            kind=next((mark for mark in marks if isinstance(mark, Kind)), None),
            unit=next((mark.symbol for mark in marks if isinstance(mark, Unit)), ""),
            choices=next((get_args(mark) for mark in marks if get_origin(mark) is Literal), ()),
            axes=next((mark.names for mark in marks if isinstance(mark, Axes)), "xyz"),
        )
