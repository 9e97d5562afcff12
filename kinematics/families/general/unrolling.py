"""A repeated leg's tables, written out for one copy. Numbers that are expressions stay expressions."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.units import without_point
from kinematics.families.general.expressions import is_name
from kinematics.families.general.numbers import Written
from kinematics.families.general.repeats import Copy

_DIGITS = 15  # an over-constrained machine needs nearly all of them
_NOISE = 1e-14  # of an entry of a rotation matrix
_ROOTS = {"sqrt(3) / 2": math.sqrt(3) / 2, "sqrt(2) / 2": math.sqrt(2) / 2}


def _number(value: float) -> float:
    return without_point(float(f"{value:z.{_DIGITS}g}"))


def _term(factor: float, expression: str) -> str:
    """With its sign in front, as in "- 0.5 * radius"."""
    size = abs(factor)
    text = next((root for root, value in _ROOTS.items() if abs(size - value) < _NOISE), str(_number(size)))
    product = "" if abs(size - 1) < _NOISE else f"{text} * "
    return f"{'-' if factor < 0 else '+'} {product}{expression if is_name(expression) else f'({expression})'}"


def _combined(factors: Sequence[float], entries: Sequence[Written], constant: float = 0.0) -> Written:
    """The sum of the products and the constant."""
    used = [(factor, entry) for factor, entry in zip(factors, entries, strict=True) if abs(factor) > _NOISE]
    numbers = [constant, *(factor * entry for factor, entry in used if not isinstance(entry, str))]
    total = sum(numbers)
    total = 0 if abs(total) < _NOISE * max(map(abs, numbers)) else _number(total)
    expressions = [(factor, entry) for factor, entry in used if isinstance(entry, str)]
    if not expressions:
        return total
    if len(expressions) == 1 and not total and abs(expressions[0][0] - 1) < _NOISE:
        return expressions[0][1]
    terms = [_term(*each) for each in expressions]
    if total:
        terms.append(f"{'-' if total < 0 else '+'} {abs(total)}")
    text = " ".join(terms)
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def _mapped(matrix: Array, vector: Sequence[Written], shift: Sequence[float] = (0, 0, 0)) -> list[Written]:
    return [_combined(row, vector, constant) for row, constant in zip(matrix.tolist(), shift, strict=True)]


def copied_table(table: Mapping[str, Any], copy: Copy, own_joints: Sequence[str]) -> dict[str, Any]:
    """A valid joint's, rod's or link's table as `Copy.joint` and `Copy.rod` place it."""
    written = {key.lower(): value for key, value in table.items()}
    kind = str(written.get("type")).lower()
    matrix = np.eye(3) if copy.matrix is None else copy.matrix
    mirrored, shift = np.linalg.det(matrix) < 0, copy.point(np.zeros(3)).tolist()
    sign = -1 if mirrored and kind in ("revolute", "universal") else 1

    def copied(key: str, value: Any) -> Any:
        match key:
            case "bodies":
                return [copy.body(body) for body in value]
            case "relative_to":
                return copy.body(value)
            case "joints":
                return [copy.name(joint) if joint in own_joints else joint for joint in value]
            case "at":
                return _mapped(matrix, value, shift)
            case "ends":
                return [_mapped(matrix, end, shift) for end in value]
            case "axis" | "axis2":
                return _mapped(sign * matrix, value)
            case "value2" if mirrored and kind == "cylindrical":
                return _combined([-1], [value])
            case "range2" if mirrored and kind == "cylindrical":
                return [_combined([-1], [end]) for end in reversed(value)]
        return list(value) if isinstance(value, list) else value

    return {key: copied(key, value) for key, value in written.items()}
