"""Whether each parameter is a length, an angle or a plain number, by dimensional analysis of where it is used.

A quantity's powers of length and of angle are the two parts of a complex number, so that they add in a product.
"""

import ast
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from kinematics.basics.units import Kind
from kinematics.families.general.expressions import OF_ANGLES, TO_ANGLES, parsed

_POWERS: dict[Kind | None, complex] = {Kind.LENGTH: 1, Kind.ANGLE: 1j}
_LARGEST_RATIO = 12  # a greater bare factor has the unit itself, as in "200 * share" and "360 / count"


class Use(NamedTuple):
    """Expressions that are all of one kind. That is None if it is not known, as for a direction's entries."""

    expressions: Sequence[str]
    kind: Kind | None


def parameter_kinds(values: Mapping[str, float], uses: Iterable[Use]) -> dict[str, Kind | None]:
    """What is certain comes first. Then a small bare factor counts as plain, and the lesser of two unknown ones."""
    analysis = _Analysis(values)
    groups = [([parsed(text) for text in use.expressions], _POWERS.get(use.kind)) for use in uses]
    while analysis.boldness <= _GUESSING and len(analysis.powers) < len(values):
        known = len(analysis.powers)
        for trees, powers in groups:
            analysis.equate(trees, powers)
            if analysis.boldness and len(analysis.powers) > known:
                break
        analysis.boldness = _CERTAIN if len(analysis.powers) > known else analysis.boldness + 1
    return {name: _kind(analysis.powers.get(name, 0)) for name in values}


def _kind(powers: complex) -> Kind | None:
    """A length per turn, as a screw's lead, is written as a length."""
    if powers.real == 1:
        return Kind.LENGTH
    return Kind.ANGLE if powers == _POWERS[Kind.ANGLE] else None


_CERTAIN, _PLAIN_FACTORS, _GUESSING = range(3)


class _Analysis:
    def __init__(self, values: Mapping[str, float]) -> None:
        self._values, self.powers, self.boldness = values, dict[str, complex](), _CERTAIN

    def equate(self, nodes: Sequence[ast.expr], wanted: complex | None) -> complex | None:
        """Give all those the same powers: the wanted ones, or else any that one of them is known to have."""
        if wanted is None:
            wanted = next((powers for node in nodes if (powers := self._visit(node, None)) is not None), None)
        if wanted is not None:
            for node in nodes:
                self._visit(node, wanted)
        return wanted

    def _visit(self, node: ast.expr, wanted: complex | None) -> complex | None:
        """The node's powers, if they are known. Its parameters learn what follows from the wanted ones."""
        match node:
            case ast.Name(id=name) if name in self._values:
                return self.powers.get(name) if wanted is None else self.powers.setdefault(name, wanted)
            case ast.UnaryOp(operand=operand):
                return self._visit(operand, wanted)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self.equate([node.left, node.right], wanted)
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return self._product(node.left, node.right, 1 if isinstance(node.op, ast.Mult) else -1, wanted)
            case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=int() | float() as exponent)) if exponent:
                return self._power(node.left, exponent, wanted)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments, wanted)
        return None

    def _power(self, base: ast.expr, exponent: float, wanted: complex | None) -> complex | None:
        powers = self._visit(base, None if wanted is None else wanted / exponent)
        return None if powers is None else powers * exponent

    def _call(self, name: str, arguments: Sequence[ast.expr], wanted: complex | None) -> complex | None:
        if name in OF_ANGLES:
            self.equate(arguments, _POWERS[Kind.ANGLE])
            return 0
        if name in TO_ANGLES:
            self.equate(arguments, 0 if len(arguments) == 1 else None)
            return _POWERS[Kind.ANGLE]
        return self._power(arguments[0], 0.5, wanted) if name == "sqrt" else self.equate(arguments, wanted)

    def _product(self, left: ast.expr, right: ast.expr, sign: int, wanted: complex | None) -> complex | None:
        first, second = self._factor(left), self._factor(right)
        if wanted is None:
            return None if first is None or second is None else first + sign * second
        if self.boldness and self._is_large(left):
            first = wanted
        elif self.boldness and sign > 0 and self._is_large(right):
            second = wanted
        elif first is None and second is None and self.boldness == _GUESSING:
            if sign > 0 and self._magnitude(left) < self._magnitude(right):
                first = self._visit(left, 0) or 0
            else:
                second = self._visit(right, 0) or 0
        if second is not None:
            self._visit(left, wanted - sign * second)
        if first is not None:
            self._visit(right, sign * (wanted - first))
        return wanted

    def _factor(self, node: ast.expr) -> complex | None:
        if self._parameters_in(node):
            return self._visit(node, None)
        return 0 if self.boldness >= _PLAIN_FACTORS else None

    def _is_large(self, node: ast.expr) -> bool:
        numbers = (each.value for each in ast.walk(node) if isinstance(each, ast.Constant))
        return not self._parameters_in(node) and any(isinstance(n, int | float) and n > _LARGEST_RATIO for n in numbers)

    def _parameters_in(self, node: ast.expr) -> list[str]:
        return [each.id for each in ast.walk(node) if isinstance(each, ast.Name) and each.id in self._values]

    def _magnitude(self, node: ast.expr) -> float:
        return max((abs(self._values[name]) for name in self._parameters_in(node)), default=0.0)
