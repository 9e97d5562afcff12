"""A figure as plain data. Lengths are in points, from the top left corner, with y downwards."""

import io
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from kinematics.basics.arrays import Array

INK, MUTED, RULE, TINT, WHITE = "#1c2430", "#5b6675", "#cfd5dd", "#f2f4f7", "#ffffff"
ACCENT, GOOD, BAD, CAUTION = "#1f5fb8", "#16794c", "#c4281c", "#9a6200"
SMALL = 7.5  # the size of a figure's text
_EM = 0.55  # the mean width of a character, in sizes, of the faces that may set a figure

Anchor: TypeAlias = Literal["start", "middle", "end"]
Face: TypeAlias = Literal["plain", "bold", "mono"]
Pixels: TypeAlias = NDArray[np.uint8]


class Stroke(NamedTuple):
    points: Array  # (n, 2); a row of NaN lifts the pen
    colour: str = INK
    width: float = 0.5
    dashes: tuple[float, ...] = ()

    def runs(self) -> list[Array]:
        pieces = np.split(self.points, np.flatnonzero(~np.isfinite(self.points).all(axis=1)))
        drawn = (piece[np.isfinite(piece).all(axis=1)] for piece in pieces)
        return [piece for piece in drawn if len(piece) > 1]


class Patch(NamedTuple):
    points: Array
    colour: str


class Dots(NamedTuple):
    points: Array
    radius: float
    colour: str


class Text(NamedTuple):
    points: Array  # (2,): on its baseline
    text: str
    size: float = SMALL
    colour: str = INK
    anchor: Anchor = "start"
    face: Face = "plain"
    angle: float = 0.0  # in degrees, clockwise


class Raster(NamedTuple):
    points: Array  # (2, 2): its top left and bottom right corners
    pixels: Pixels  # (rows, columns, 3)

    def png(self) -> bytes:
        Image.fromarray(self.pixels).save(file := io.BytesIO(), "PNG", compress_level=4)
        return file.getvalue()


Mark: TypeAlias = Stroke | Patch | Dots | Text | Raster


@dataclass
class Figure:
    """Later marks cover earlier ones."""

    width: float
    height: float
    marks: list[Mark] = field(default_factory=list)

    def add(self, *marks: Mark) -> None:
        self.marks += marks

    def place(self, other: "Figure", x: float, y: float) -> None:
        self.marks += [mark._replace(points=mark.points + [x, y]) for mark in other.marks]

    def line(self, *points: ArrayLike, colour: str = INK, width: float = 0.5, dashes: tuple[float, ...] = ()) -> None:
        self.add(Stroke(np.array(points, dtype=float), colour, width, dashes))

    def fill(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self.add(Patch(rectangle(x, y, width, height)[:4], colour))

    def write(
        self,
        x: float,
        y: float,
        text: str,
        size: float = SMALL,
        colour: str = INK,
        anchor: Anchor = "start",
        face: Face = "plain",
        angle: float = 0.0,
    ) -> None:
        self.add(Text(np.array([x, y], dtype=float), printable(text), size, colour, anchor, face, angle))


def rectangle(x: float, y: float, width: float, height: float) -> Array:
    """Its corners, with the first again at the end."""
    return np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)], dtype=float)


def grid(figures: Sequence[Figure], columns: int = 2, gap: float = 10.0) -> Figure:
    whole, top = Figure(0.0, 0.0), 0.0
    for start in range(0, len(figures), columns):
        left = 0.0
        for figure in figures[start : start + columns]:
            whole.place(figure, left, top)
            whole.width, whole.height = max(whole.width, left + figure.width), max(whole.height, top + figure.height)
            left += figure.width + gap
        top = whole.height + gap
    return whole


def printable(text: str) -> str:
    """With � for the control codes and stray surrogates that no file of text may hold."""
    if text.isprintable():
        return text
    return "".join("\ufffd" if _is_refused(each) else each for each in text.replace("\r\n", "\n"))


def _is_refused(character: str) -> bool:
    is_code = unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff"
    return is_code and character not in "\n\t"


def rough_width(text: str, size: float = SMALL) -> float:
    """Enough to keep labels apart. The reader's own fonts set an SVG, so its text has no exact width."""
    return size * sum(1.0 if unicodedata.east_asian_width(each) in "WF" else _EM for each in text)


def shortened(text: str, width: float, size: float = SMALL) -> str:
    """For a label whose full text is in a table too."""
    text = " ".join(text.split())
    if rough_width(text, size) <= width:
        return text
    widths = np.cumsum([rough_width(each, size) for each in text])
    return text[: int(widths.searchsorted(width - size))] + "…"
