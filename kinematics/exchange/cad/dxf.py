"""Flat parts side by side in a DXF drawing, at full size and in the design's unit."""

import io
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind
from kinematics.exchange.cad.components import NEGLIGIBLE
from kinematics.exchange.cad.flat_parts import FlatPart, flat_parts, given_pins
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.machine import Machine

_UNITS = {"in": 1, "mm": 4, "cm": 5, "m": 6, "um": 13}  # the codes of $INSUNITS
_LAYERS = {"OUTLINES": 7, "HOLES": 1, "CENTRES": 3, "MARKS": 3, "GUIDES": 4, "ORIGINS": 5, "NAMES": 8}  # with colours
_TEXT = 0.012  # the height of a joint's name, in sizes. Everything that is no part is in proportion to it
_TITLE, _LINE, _MARK, _AXIS, _GAP = 1.5, 1.5, 0.6, 3.0, 5.0
_LETTER, _LETTER_HEIGHT = 0.85, 1.2  # the room that a letter needs, as shares of the text's height
_EYE = 1.8  # about half a flat link's width, in radii of its holes
_SHEET = 2.0  # the width of the whole, as a multiple of the side of a square of its area


class Label(NamedTuple):
    text: str
    at: Array  # its lower left corner
    height: float


class Figure:
    """A part with its lettering, in the part's own frame."""

    def __init__(self, part: FlatPart, machine: Machine) -> None:
        self.part, self._machine = part, machine
        self._text, self._near = _TEXT * machine.family.size, NEGLIGIBLE * machine.family.size
        heights = {self._length(centre.at[2]) for centre in part.centres}
        self.labels = list(self._joint_labels(with_heights=len(heights) > 1))
        title = [part.name, *["no plate"] * (not part.outline)]
        if part.thickness:
            title.append(f"{self._length(part.thickness)} thick")
        if len(heights) == 1 and abs(part.centres[0].at[2]) > self._near:
            title.append(f"joints at z = {heights.pop()}")
        low, _ = self.extent()
        self.labels.append(Label(", ".join(title), low - [0, 2 * _TITLE * self._text], _TITLE * self._text))

    def _length(self, value: float) -> str:
        return self._machine.digits(Kind.LENGTH).text(value)

    def _joint_labels(self, *, with_heights: bool) -> Iterator[Label]:
        """Each is above its joint and to the right, or as much higher as it must be to clear those before it."""
        mark = _MARK * self._text
        wanted = [(name, ends[1, :2] + mark) for name, ends in self.part.guides]
        for name, at, hole in self.part.centres:
            height = f" (z = {self._length(at[2])})" if with_heights else ""
            wanted.append((name + height, at[:2] + [mark, mark + _EYE * hole]))
        placed: list[Label] = []
        for text, corner in sorted(wanted, key=lambda each: each[1][1]):
            label = Label(text, corner, self._text)
            while any(_overlap(label, other) for other in placed):
                label = label._replace(at=label.at + [0, _LINE * self._text])
            placed.append(label)
            yield label

    def extent(self) -> tuple[Array, Array]:
        """The lower left and the upper right corner of all that is drawn."""
        part = self.part
        points = [centre.at[:2] + way * _MARK * self._text for centre in part.centres for way in (-1, 1)]
        points += [end[:2] for guide in part.guides for end in guide.ends]
        points += [corner for label in self.labels for corner in (label.at, _far_corner(label))]
        points += [np.zeros(2), np.full(2, _AXIS * self._text)] * part.has_origin
        for arc in part.outline:
            bulge = norm(arc.middle - (arc.start + arc.end) / 2)
            points += [arc.start, arc.end, arc.middle - bulge / 2, arc.middle + bulge / 2]
        return np.min(points, axis=0), np.max(points, axis=0)

    def draw(self, sheet: Modelspace, origin: Array) -> None:
        def line(start: Array, end: Array, layer: str) -> None:
            sheet.add_line(origin + start, origin + end, dxfattribs={"layer": layer})

        def mark(at: Array) -> None:
            sheet.add_point(origin + at, dxfattribs={"layer": "CENTRES"})
            for arm in _MARK * self._text * np.eye(2):
                line(at - arm, at + arm, "MARKS")

        part = self.part
        if part.outline:
            vertices = [(*origin + at, bulge) for at, bulge in self._bulged_vertices()]
            sheet.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs={"layer": "OUTLINES"})
        drawn: list[Array] = []
        for _, at, hole in sorted(part.centres, key=lambda centre: -centre.hole):
            if all(norm(at[:2] - other) > self._near for other in drawn):  # joints may share a pin
                drawn.append(at[:2])
                mark(at[:2])
                if hole:
                    sheet.add_circle(origin + at[:2], hole, dxfattribs={"layer": "HOLES"})
        for start, end in (guide.ends[:, :2] for guide in part.guides):
            if norm(end - start) > self._near:
                line(start, end, "GUIDES")
            else:
                mark(start)
        for axis in _AXIS * self._text * np.eye(2) if part.has_origin else ():
            line(np.zeros(2), axis, "ORIGINS")
        for text, at, height in self.labels:
            sheet.add_text(_literal(text), height=height, dxfattribs={"layer": "NAMES", "insert": origin + at})

    def _bulged_vertices(self) -> Iterator[tuple[Array, float]]:
        """A vertex's bulge is the tangent of a quarter of the arc that starts there."""
        arcs = self.part.outline
        for arc, following in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
            yield arc.start, math.tan(arc.sweep / 4)
            if norm(following.start - arc.end) > NEGLIGIBLE * self._near:
                yield arc.end, 0.0


def _far_corner(label: Label) -> Array:
    corner: Array = label.at + label.height * np.array([_LETTER * len(label.text), _LETTER_HEIGHT])
    return corner


def _overlap(first: Label, second: Label) -> bool:
    return bool((first.at < _far_corner(second)).all() and (second.at < _far_corner(first)).all())


def _literal(text: str) -> str:
    """With nothing that a CAD program would take for a code: %%d, ^J or \\U+00B0."""
    text = re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), " ".join(text.split()))
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return "".join(filter(str.isprintable, text.replace("^", "^ ")))


def write(work: Snapshot, stem: str, progress: Progress) -> tuple[bytes, list[str]]:
    machine = work.configuration.machine
    figures = [Figure(part, machine) for part in flat_parts(machine)]
    document = new("R2010", units=_UNITS[machine.units.length])
    for name, colour in _LAYERS.items():
        document.layers.add(name, color=colour)
    sheet, extents = document.modelspace(), np.array([figure.extent() for figure in figures])
    origins = _laid_out(extents, _GAP * _TEXT * machine.family.size)
    for figure, origin in zip(figures, origins, strict=True):
        figure.draw(sheet, origin)
    low, high = (extents[:, 0] + origins).min(axis=0), (extents[:, 1] + origins).max(axis=0)
    sheet.reset_extents((*low, 0), (*high, 0))
    document.set_modelspace_vport(1.1 * float((high - low).max()), (low + high) / 2)
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue()), _notes(machine, [figure.part for figure in figures])


def _laid_out(extents: Array, gap: float) -> Array:
    """Where each part's origin goes, in rows that read as text does. The first part keeps its own coordinates."""
    sizes = extents[:, 1] - extents[:, 0] + gap
    width = max(_SHEET * math.sqrt(sizes.prod(axis=1).sum()), sizes[:2, 0].sum())
    rows: list[list[int]] = [[]]
    for index, wide in enumerate(sizes[:, 0]):
        if sizes[rows[-1], 0].sum() + wide > width:
            rows.append([])
        rows[-1].append(index)
    corners, bottom = np.zeros_like(sizes), 0.0
    for row in rows:
        bottom -= sizes[row, 1].max()
        corners[row, 0], corners[row, 1] = sizes[row, 0].cumsum() - sizes[row, 0], bottom
    origins: Array = corners - corners[0] - extents[:, 0] + extents[0, 0]
    return origins


def _notes(machine: Machine, parts: list[FlatPart]) -> list[str]:
    if machine.family.planar:
        holes = "of [pins]" if given_pins(machine) else "of the pins as they are drawn"
        return [
            f"Each link is one convex piece, seen from +z. Its holes have the diameter {holes}, with no allowance for "
            "the fit or the cut."
        ]
    notes = [
        "Joint centres are projected onto each plate's upper face, and z is their height above it. No holes are cut."
    ]
    if bare := [part.name for part in parts if not part.outline]:
        notes.append(f"For want of a plate, only the joint centres are drawn of {listed(bare)}.")
    return notes
