"""A structure's shapes, merged into one part for each shape and finish, and moved to where their bodies are."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, Rotations, cross, perpendicular, unit
from kinematics.model.drawing.shaping import shapes_of
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Part, Plate, Rods
from kinematics.model.structure import BASE, FIXED_FRAME, Frame, Structure, key_of


class _Item(NamedTuple):
    """One rod, bar, ball or label. A ball and a label start and end at one point."""

    owners: tuple[int, int]  # the bodies in which its start and its end are fixed
    start: Points
    end: Points
    across: Points
    width: float  # or its radius
    depth: float
    leg: int
    text: str


class _Batch:
    """Items that are drawn as one part."""

    def __init__(self, shape: type[Part], finish: Finish, items: list[_Item]) -> None:
        self._shape, self._finish = shape, finish
        owners, starts, ends, across, widths, depths, legs, self._text = zip(*items, strict=True)
        self._owners: Indices = np.array(owners).T
        self._ends, self._across = np.array([starts, ends]), np.array(across)
        self._widths, self._depths = np.array(widths)[:, None], np.array(depths)[:, None]
        self._legs = legs if finish is Finish.LEG else None

    def placed(self, positions: Points, rotations: Rotations) -> Part:
        """For the frames of all bodies, shapes (..., bodies, 3) and (..., bodies, 3, 3)."""
        turns = rotations[..., self._owners, :, :]
        ends = positions[..., self._owners, :] + np.matvec(turns, self._ends)
        start, end = ends[..., 0, :, :], ends[..., 1, :, :]
        if self._shape is Rods:
            return Rods(start, end, self._widths, self._finish, self._legs)
        if self._shape is Bars:
            across = np.matvec(turns[..., 0, :, :, :], self._across)
            return Bars(start, end, across, self._widths, self._depths, self._finish, self._legs)
        if self._shape is Balls:
            return Balls(start, self._widths, self._finish, self._legs)
        return Labels(start, self._text, self._legs)


class Drawing:
    """`stroke` (drives, 2) is a finite range of each drive, to size rails and barrels by."""

    def __init__(self, structure: Structure, stroke: Array) -> None:
        self.stroke, self.shapes = stroke, shapes_of(structure, stroke)
        self._bodies = list(structure.bodies)
        index = {name: k for k, name in enumerate([*self._bodies, *map(key_of, structure.rods)])}
        self._rod_owners = np.array([[index[body] for body in rod.bodies] for rod in structure.rods], dtype=int)
        self._rod_ends = np.array([rod.ends for rod in structure.rods])
        owned = [((body, body), part) for body, parts in self.shapes.of_body.items() for part in parts]
        self._plates: list[tuple[int, Plate]] = []
        groups: dict[tuple[type[Part], Finish], list[_Item]] = defaultdict(list)
        for (first, second), part in (*owned, *self.shapes.spans):
            if isinstance(part, Plate):
                self._plates.append((index[first], part))
            else:
                finish = Finish.LEG if isinstance(part, Labels) else part.finish
                groups[type(part), finish] += _items(part, (index[first], index[second]))
        self._batches = [_Batch(*key, items) for key, items in groups.items() if items]
        if structure.rods:
            self._drawn_rod_axes = _axes_along(self._rod_ends)

    def parts(self, frames: Mapping[str, Frame]) -> list[Part]:
        """`frames` say how each moving body has moved from where it is drawn, and may have leading axes."""
        shape = next(iter(frames.values())).position.shape[:-1] if frames else ()
        positions: Points = np.empty((*shape, len(self._bodies), 3))
        rotations: Rotations = np.empty((*shape, len(self._bodies), 3, 3))
        for k, body in enumerate(self._bodies):
            positions[..., k, :], rotations[..., k, :, :] = FIXED_FRAME if body == BASE else frames[body]
        if len(self._rod_ends):
            positions, rotations = self._with_rods(positions, rotations)
        parts = [batch.placed(positions, rotations) for batch in self._batches]
        for k, plate in self._plates:
            if self._bodies[k] != BASE:
                position, rotation = frames[self._bodies[k]].then(Frame(plate.position, plate.rotation))
                plate = replace(plate, position=position, rotation=rotation)
            parts.append(plate)
        return parts

    def _with_rods(self, positions: Points, rotations: Rotations) -> tuple[Points, Rotations]:
        """A rod moves with its first end and points at its second. Its spin does not show, as it is round."""
        owners = self._rod_owners
        ends = positions[..., owners, :] + np.matvec(rotations[..., owners, :, :], self._rod_ends)
        turns = _axes_along(ends) @ self._drawn_rod_axes.mT
        shifts = ends[..., 0, :] - np.matvec(turns, self._rod_ends[:, 0])
        return np.concatenate([positions, shifts], axis=-2), np.concatenate([rotations, turns], axis=-3)


def _axes_along(ends: Points) -> Rotations:
    along = unit(ends[..., 1, :] - ends[..., 0, :])
    across = perpendicular(along)
    return np.stack([across, cross(along, across), along], axis=-1)


def _items(part: Rods | Bars | Balls | Labels, owners: tuple[int, int]) -> Iterator[_Item]:
    """A part of a sketch has one size, and at most one leg and one text."""
    leg, text = part.legs[0] if part.legs else 0, ""
    none: Points = np.zeros(3)
    if isinstance(part, Rods):
        points, width, depth = (part.start, part.end, none), part.radius, part.radius
    elif isinstance(part, Bars):
        points, width, depth = (part.start, part.end, part.across), part.width, part.depth
    elif isinstance(part, Balls):
        points, width, depth = (part.centre, part.centre, none), part.radius, part.radius
    else:
        points, width, depth, text = (part.point, part.point, none), 0.0, 0.0, part.text[0]
    for start, end, across in np.stack(np.broadcast_arrays(*points), axis=-2).reshape(-1, 3, 3):
        yield _Item(owners, start, end, across, float(width), float(depth), leg, text)
