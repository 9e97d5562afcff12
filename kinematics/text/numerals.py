"""Numbers as they are written in tables, with either decimal mark and perhaps with their thousands grouped."""

import math
import re
from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array

_SIGNS = str.maketrans("−–‒－＋．，", "----+.,")
_GAPS = re.compile(r"[ \u00a0\u2009\u202f'’]")
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_OTHER = {".": ",", ",": "."}
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?:\{other}|{_GAPS.pattern})\d{{3}})+)(?:\{mark}\d*)?|\{mark}\d+){_EXPONENT}"
    )
    for mark, other in _OTHER.items()
}


def readings(text: str) -> dict[str, float]:
    """The value of a cell for each decimal mark with which it is a number: "1,250" has two, and "1,25" one."""
    text = text.translate(_SIGNS)
    return {
        mark: float(_GAPS.sub("", text).replace(_OTHER[mark], "").replace(mark, "."))
        for mark, pattern in _WRITTEN.items()
        if pattern.fullmatch(text)
    }


def decimal_mark(columns: Sequence[str], delimiter: str) -> str:
    """The mark by which to read a cell such as "1,250", or "" if the table does not show which it uses.

    Each of `columns` has NUL between its cells.
    """
    present = [mark for mark in _OTHER if any(mark in text for text in columns)]
    proven = [mark for mark in present if any(_proves(text, mark) for text in columns if mark in text)]
    if proven:
        return proven[0] if len(proven) == 1 else ""
    # A spreadsheet writes semicolons because its decimal mark is the comma.
    usual = "," if delimiter == ";" else "."
    return "" if _OTHER[usual] in present else usual


def _proves(text: str, mark: str) -> bool:
    """Whether some cell of the text is a number only if `mark` marks its decimals."""
    return any(readings(cell).keys() == {mark} for cell in text.split("\0") if mark in cell and ":" not in cell)


def number(text: str, decimal: str) -> float:
    """Raises `ValueError` with the cause, worded to follow the cell's name."""
    found = readings(text)
    values = {found[decimal]} if decimal in found else set(found.values())
    if len(values) > 1:
        mark = "comma" if "," in text else "point"
        raise ValueError(
            f"holds '{text}', and the table does not show whether its {mark} marks decimals or thousands. "
            f"Write {text}0 or {max(values, key=abs):.0f}, and use one decimal mark throughout"
        )
    if not values or not math.isfinite(value := values.pop()):
        raise ValueError(f"holds '{text[:40]}', which is not a finite number" if text else "is empty")
    return value


def plain_numbers(cells: Sequence[str], decimal: str) -> Array | None:
    """A whole column at once, or None if any cell needs `number` to look at it."""
    text = "\0".join(cells)
    if "_" in text or any(mark in text for mark in _OTHER if mark != decimal):
        return None
    try:
        values = np.fromiter(map(float, text.replace(",", ".").split("\0") if decimal == "," else cells), float)
    except ValueError:
        return None
    return values if len(values) == len(cells) and np.isfinite(values).all() else None
