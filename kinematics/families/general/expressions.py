"""Arithmetic in a design's parameters. Python's parser reads it, and only these operators are carried out."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from kinematics.basics.errors import suggestion
from kinematics.model.schema import LARGEST

_LONGEST = 500
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "^": "**", "²": "**2", "³": "**3", "\n": " "})
_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
OF_ANGLES: dict[str, Callable[..., float]] = {"sin": math.sin, "cos": math.cos, "tan": math.tan}
TO_ANGLES: dict[str, Callable[..., float]] = {
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "atan2": math.atan2,
}
_PLAIN: dict[str, Callable[..., float]] = {"sqrt": math.sqrt, "abs": math.fabs, "hypot": math.hypot}
FUNCTIONS = OF_ANGLES | TO_ANGLES | _PLAIN
_CONSTANTS = {"pi": math.pi, "π": math.pi}
_ALLOWED = f"Use numbers, parameters, + - * / ^, brackets, and {', '.join(FUNCTIONS)}."


def is_name(word: str) -> bool:
    return bool(_WORD.fullmatch(word))


def names_in(text: str) -> list[str]:
    return _WORD.findall(text.translate(_SIGNS))


@lru_cache(maxsize=4096)  # each edit of a design reads all its expressions again
def parsed(text: str) -> ast.expr:
    """Its tree, which is shared and must not be changed. Names are masked for the parser: one may be `lambda`."""
    if len(text) > _LONGEST:
        raise ValueError(f"is longer than {_LONGEST} characters. Put parts of it under [parameters].")
    masks = {word: f"n{index}" for index, word in enumerate(names_in(text))}
    source = _WORD.sub(lambda word: masks[word[0]], text.translate(_SIGNS)).strip()
    try:
        tree = None if "#" in source else ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        tree = None
    if tree is None:
        raise ValueError(f"is not an expression. {_ALLOWED}")
    words = {mask: word for word, mask in masks.items()}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = words.get(node.id, node.id)
    return tree


def evaluated(text: str, parameters: Mapping[str, float], radians: float) -> float:
    """`radians` is the design's unit of angle. A `ValueError` says what is wrong, worded to follow the text."""
    tree = parsed(text)

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name):
                return _named(name, parameters)
            case ast.UnaryOp(op=sign) if type(sign) in _OPERATORS:
                return _carried_out(_OPERATORS[type(sign)], "a sign", value(node.operand))
            case ast.BinOp(op=sign) if type(sign) in _OPERATORS:
                return _carried_out(_OPERATORS[type(sign)], "a power", value(node.left), value(node.right))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                arguments = [value(argument) for argument in node.args]
                if name == "sqrt" and len(arguments) == 1 and arguments[0] < 0:
                    _check_reach(node.args[0], arguments[0], value)
                return _called(name, arguments, radians)
        raise ValueError(f"is not an expression. {_ALLOWED}")

    try:
        result = value(tree)
    except (OverflowError, RecursionError):
        result = math.inf
    if not abs(result) <= LARGEST:
        raise ValueError(f"is not a finite number below {LARGEST:g}.")
    return result


def _check_reach(radicand: ast.expr, negative: float, value: Callable[[ast.expr], float]) -> None:
    """A leg's height is written as sqrt(length^2 - ...). If that has no value, say that the length is too short."""
    first = radicand
    while isinstance(first, ast.BinOp) and isinstance(first.op, ast.Sub):
        first = first.left
    match first:
        case ast.BinOp(left=length, op=ast.Pow(), right=ast.Constant(value=2)):
            given = value(length)
            least = math.sqrt(given**2 - negative)
            raise ValueError(
                f"has no real value: {ast.unparse(length)} is {given:g}, too short to span {least:g}. "
                "Lengthen it, or bring its ends closer."
            )


def _named(word: str, parameters: Mapping[str, float]) -> float:
    known = {**_CONSTANTS, **parameters}
    if word not in known:
        advice = suggestion(word, parameters) if parameters else "Give it a value under [parameters]."
        raise ValueError(f"uses {word!r}, which is not a parameter. {advice}")
    return known[word]


def _called(word: str, arguments: list[float], radians: float) -> float:
    if word not in FUNCTIONS:
        raise ValueError(f"calls {word!r}, which is not a function. {suggestion(word, FUNCTIONS)}")
    scaled = [argument * radians for argument in arguments] if word in OF_ANGLES else arguments
    result = _carried_out(FUNCTIONS[word], word, *scaled)
    return result / radians if word in TO_ANGLES else result


def _carried_out(function: Callable[..., float], name: str, *arguments: float) -> float:
    try:
        return function(*arguments)
    except ZeroDivisionError:
        raise ValueError("divides by zero.") from None
    except TypeError:
        raise ValueError(f"gives {name} {len(arguments)} argument{'s' * (len(arguments) != 1)}.") from None
    except ValueError:
        raise ValueError(f"takes {name} of {arguments[0]:g}, which has no real value.") from None
