"""A design's fields as they were entered, with those marked that wait in a draft."""

from dataclasses import replace
from typing import Any

import numpy as np

from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.machine.parameters import Parameter, frame_parameters
from kinematics.model.family import Key


def entered_parameters(machine: Machine, design: Design) -> list[Parameter]:
    """The parameters of the last valid machine, with the values of `design`. Those of a deleted table are left out."""
    if design is machine.design:
        return list(machine.parameters)
    deleted = {
        table
        for table in {parameter.key[:-1] for parameter in machine.parameters}
        if _value_at(design, table) is None and _value_at(machine.design, table) is not None
    }
    return [_entered(each, machine.design, design) for each in machine.parameters if each.key[:-1] not in deleted]


def entered_frame(machine: Machine, design: Design) -> list[Parameter]:
    """Likewise for the work frame."""
    return [_entered(each, machine.design, design) for each in frame_parameters(machine.design, machine.spec)]


def _value_at(design: Design, key: Key) -> Any:
    """None also where a draft has another layout."""
    try:
        return design.get(key)
    except (LookupError, TypeError, AttributeError):
        return None


def _entered(parameter: Parameter, applied: Design, design: Design) -> Parameter:
    value = _value_at(design, parameter.key)
    if value == _value_at(applied, parameter.key):
        return parameter
    takes_expressions = parameter.written is not None
    value = "" if value is None and takes_expressions else value
    old = np.array(parameter.written if takes_expressions else parameter.value, dtype=object)
    new = np.array(value, dtype=object)
    if value is None or new.shape != old.shape:  # its editor cannot show that
        return replace(parameter, waiting=True)
    waiting = np.asarray(new != old).tolist()
    if not takes_expressions:
        return replace(parameter, value=value, waiting=waiting)
    return replace(parameter, written=value, waiting=waiting)
