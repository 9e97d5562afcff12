"""XML as MuJoCo reads it: elements, numbers, names and comments."""

import re
import textwrap
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from numpy.typing import ArrayLike

EXACT = 11  # digits, with which an over-constrained loop still closes far better than any solver holds it
ROUGH = 5  # digits, for what is only looked at
_NOT_XML = re.compile("[^\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_WIDTH = 116


def numbers(values: ArrayLike, digits: int = EXACT, scale: float | None = None) -> str:
    """With a `scale`, what is negligible beside it is written as 0."""
    flat = np.ravel(np.asarray(values, dtype=float))
    if scale is not None:
        flat = np.round(flat, digits - int(np.ceil(np.log10(scale))))
    return " ".join(f"{value + 0.0:.{digits}g}" for value in flat)


def add(parent: Element, tag: str, /, **attributes: str | None) -> Element:
    """Attributes that are None are left out, and `class_` is written as `class`."""
    given = {key.rstrip("_"): printable(value) for key, value in attributes.items() if value is not None}
    return SubElement(parent, tag, given)


def printable(text: str) -> str:
    return _NOT_XML.sub("_", text)


class Names:
    """MuJoCo wants the things of one kind to have different names."""

    def __init__(self, *reserved: str) -> None:
        self._taken = set(reserved)

    def new(self, wanted: str) -> str:
        name = printable(wanted)
        while not name or name in self._taken:
            name += "_"
        self._taken.add(name)
        return name


def document(root: Element, heading: str, notes: Iterable[str]) -> bytes:
    """With the heading and the notes in a comment at the top, and without empty sections."""
    root[:] = [section for section in root if len(section) or section.attrib]
    indent(root)
    lines = textwrap.wrap(printable(heading), _WIDTH, initial_indent="  ", subsequent_indent="  ")
    for note in notes:
        lines += textwrap.wrap(printable(note), _WIDTH, initial_indent="  * ", subsequent_indent="    ")
    comment = re.sub("-(?=-)", "- ", "\n".join(lines))  # two hyphens would end it
    return f'<?xml version="1.0" encoding="utf-8"?>\n<!--\n{comment}\n-->\n{tostring(root, "unicode")}\n'.encode()
