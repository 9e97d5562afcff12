"""Names, numbers and comments as C takes them."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from kinematics.basics.arrays import Points

_ROUNDING = 1e-15  # of a constant of order one


def identifier(stem: str) -> str:
    """Such as "my_rig_2" for "my rig (2)". It has no underscore at an end, nor two together, which C++ reserves."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", stem) if not unicodedata.combining(letter))
    name = "_".join(re.findall(r"[A-Za-z0-9]+", plain))
    return name if name[:1].isalpha() else f"machine_{name}".rstrip("_")


def commented(text: str) -> str:
    """On one line, unable to end a comment, start one, or splice lines by a backslash or a trigraph."""
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", line.replace("\\", "/"))


def number(value: float) -> str:
    """With every digit that a double needs."""
    if np.isinf(value):
        return "HUGE_VAL" if value > 0 else "-HUGE_VAL"
    return repr(float(value) + 0.0).removesuffix(".0")


def direction_or_point(vector: Points) -> list[str]:
    return [number(0.0 if abs(value) < _ROUNDING else value) for value in vector]


def braced(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"
