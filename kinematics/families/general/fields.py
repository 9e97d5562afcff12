"""The value, kind and role of each number in a general design, for forms, sweeps and tolerances."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind
from kinematics.families.general.expressions import names_in
from kinematics.families.general.kinds import Use, parameter_kinds
from kinematics.families.general.numbers import Numbers, Written
from kinematics.families.general.spec import Connections, GeneralSpec, JointTable, RodTable
from kinematics.model.family import Key
from kinematics.model.fields import Evaluated, Role
from kinematics.model.schema import Table

_ENDS = "min", "max"
_FIELDS = {
    "length": Evaluated(None, Kind.LENGTH, Role.DIMENSION),
    **dict.fromkeys(("at", "ends", "origin", "through", "value"), Evaluated(None, Kind.LENGTH, Role.DRAWING)),
    **dict.fromkeys(("angles", "value2"), Evaluated(None, Kind.ANGLE, Role.DRAWING, ())),
    **dict.fromkeys(("axis", "axis2", "mirror", "least_tension"), Evaluated(None, None, Role.OTHER)),
    **dict.fromkeys(("range2", "cone", "cone2"), Evaluated(None, Kind.ANGLE, Role.OTHER, _ENDS)),
    **dict.fromkeys(("range", "size"), Evaluated(None, Kind.LENGTH, Role.OTHER, _ENDS)),
}
_NUDGE = 1e-6  # of each parameter: far above rounding, and too little to make an expression invalid


def evaluated_fields(spec: GeneralSpec, radians: float) -> dict[Key, Evaluated]:
    """Of a valid design. They include the length of each rod that takes it from its drawn ends alone."""
    numbers = Numbers(spec.parameters, radians)
    nudged = _nudged(spec, numbers)
    found: dict[Key, Evaluated] = {}
    uses, shaping = [], set[str]()
    for key, table in _tables(spec.geometry, ("geometry",)):
        for name, written in table:
            if name in _FIELDS and written is not None:
                field = _field(table, name)
                found[*key, name] = field._replace(value=_worked_out(written, numbers))
                if expressions := list(_expressions(written)):
                    uses.append(Use(expressions, field.kind))
                    limit = field.role is Role.OTHER and field.kind
                    shaping.update(() if limit else names_in(" ".join(expressions)))
        if isinstance(table, RodTable) and table.length is None and not table.drive:
            length = math.dist(*found[*key, "ends"].value)
            if _keeps_length(table, length, nudged):
                found[*key, "length"] = _FIELDS["length"]._replace(value=length)
    given: Mapping[str, Written] = spec.parameters
    formulas = {name: written for name, written in given.items() if isinstance(written, str)}
    kinds = parameter_kinds(numbers.parameters, [*uses, *(Use(pair, None) for pair in formulas.items())])
    for _ in formulas:
        shaping.update(*(names_in(formulas[name]) for name in shaping & set(formulas)))
    for name, value in numbers.parameters.items():
        built = name in shaping and _is_independent(name, spec)
        found["parameters", name] = Evaluated(value, kinds[name], Role.DIMENSION if built else Role.DRAWING)
    return found


def _tables(table: Table, key: Key) -> Iterator[tuple[Key, Table]]:
    yield key, table
    for group, inner in table if isinstance(table, Connections) else ():
        for name, each in inner.items() if isinstance(inner, dict) else ():
            yield from _tables(each, (*key, group, name))


def _field(table: Table, name: str) -> Evaluated:
    field = _FIELDS[name]
    if isinstance(table, JointTable) and name in ("value", "range") and table.type in ("revolute", "universal"):
        return field._replace(kind=Kind.ANGLE)
    if isinstance(table, RodTable) and name == "length" and table.drive:  # this only says where home is
        return field._replace(role=Role.DRAWING)
    return field


def _worked_out(written: Any, numbers: Numbers) -> Any:
    if isinstance(written, tuple):
        return [_worked_out(each, numbers) for each in written]
    return numbers.number(written, "")


def _expressions(written: Any) -> Iterator[str]:
    if isinstance(written, str):
        yield written
    for each in written if isinstance(written, tuple) else ():
        yield from _expressions(each)


def _is_independent(name: str, spec: GeneralSpec) -> bool:
    written = spec.parameters[name]
    return not isinstance(written, str) or spec.parameters.keys().isdisjoint(names_in(written))


def _nudged(spec: GeneralSpec, numbers: Numbers) -> Numbers:
    """With every independent parameter changed a little, each by another share, if that is valid."""
    values, random = numbers.parameters, np.random.default_rng(0)
    free = [name for name in values if _is_independent(name, spec)]
    changed = {name: values[name] + _NUDGE * random.uniform(1, 2) * (values[name] or 1) for name in free}
    try:
        return Numbers(spec.parameters | changed, numbers.radians)
    except Fault:
        return numbers


def _keeps_length(rod: RodTable, length: float, nudged: Numbers) -> bool:
    """Whether no parameter sets its drawn length."""
    try:
        return math.isclose(length, math.dist(*_worked_out(rod.ends, nudged)), rel_tol=_NUDGE**2)
    except Fault:
        return False
