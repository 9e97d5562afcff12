"""Moving a machine's links from where they are drawn, and their shapes with them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from kinematics.basics.arrays import EZ, Array, Indices, Points, Rotations, cross, norm, perpendicular, unit
from kinematics.model.link_shapes import Shapes
from kinematics.model.links import links
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Part, Plate, Rods
from kinematics.model.structure import Frame, Structure

_REVERSED = 1e-7  # two unit vectors whose sum is shorter than this are opposite, and no shortest turn joins them
_IDENTITY = np.eye(3)


class LinkMotion:
    """How every link moves with the bodies. A rod turns with its first body, and then by as little as it must."""

    def __init__(self, structure: Structure) -> None:
        own = links(structure)
        self.index = {name: index for index, name in enumerate(own)}  # the bodies first, and the base before them all
        self._bodies = len(structure.bodies)
        rods, halves = structure.rods, [(link.rod, link.end) for link in own.values() if link.rod is not None]
        self._holders: Indices = np.array([[self.index[body] for body in rod.bodies] for rod in rods], dtype=int)
        self._ends = np.array([rod.ends for rod in rods]).reshape(-1, 2, 3)
        self._rods, self._own_ends = np.array(halves, dtype=int).reshape(-1, 2).T
        along = unit(self._ends[:, 1] - self._ends[:, 0])
        level = cross(EZ, along)  # so that a reversed rod of a planar machine stays the right way up
        sideways = np.where(norm(level)[:, None] > _REVERSED, unit(level), perpendicular(along))
        self._along, self._sideways, self._flipped = along, sideways, _half_turn(along)

    def frames(self, displacements: Mapping[str, Frame]) -> Frame:
        """From the moving bodies' displacements to all the links': shapes (..., links, 3) and (..., links, 3, 3)."""
        shape = max((frame.position.shape[:-1] for frame in displacements.values()), key=len, default=())
        count, rows = len(self.index), math.prod(shape)
        # With the configurations last, every operation runs along the whole batch.
        positions, rotations = np.zeros((count, 3, rows)), np.empty((count, 3, 3, rows))
        frames = Frame(
            positions.transpose(2, 0, 1).reshape(*shape, count, 3, copy=False),
            rotations.transpose(3, 0, 1, 2).reshape(*shape, count, 3, 3, copy=False),
        )
        rotations[0] = _IDENTITY[..., None]
        for body, frame in displacements.items():
            frames.position[..., self.index[body], :], frames.rotation[..., self.index[body], :, :] = frame
        if len(self._ends):
            self._fill_rods(positions, rotations)
        return frames

    def _fill_rods(self, positions: Array, rotations: Array) -> None:
        """Two half turns, about the rod as drawn and about the direction halfway to where it is, make the shortest."""
        turns = rotations[self._holders]
        ends = positions[self._holders] + np.einsum("reijn,rej->rein", turns, self._ends)
        first, run = turns[:, 0], ends[:, 1] - ends[:, 0]
        halfway = self._along[..., None] + np.einsum("rin,rijn->rjn", run / _lengths(run), first)
        lengths = _lengths(halfway)
        halfway = np.where(lengths > _REVERSED, halfway / lengths, self._sideways[..., None])
        turned = 2 * np.einsum("rijn,rjn->rin", first, halfway)[:, :, None] * halfway[:, None] - first
        rods = np.einsum("rijn,rjk->rikn", turned, self._flipped)
        shifts = ends - np.einsum("rijn,rej->rein", rods, self._ends)
        positions[self._bodies :], rotations[self._bodies :] = shifts[self._rods, self._own_ends], rods[self._rods]


def _lengths(vectors: Array) -> Array:
    """Of vectors (rods, 3, n), shape (rods, 1, n), and never zero."""
    lengths: Array = np.sqrt(np.einsum("rin,rin->rn", vectors, vectors)[:, None]) + 1e-300
    return lengths


def _half_turn(axes: Points) -> Rotations:
    turns: Rotations = np.einsum("...i,...j->...ij", 2 * axes, axes) - _IDENTITY
    return turns


class _Batch:
    """Items of one shape and finish, which are drawn as one part. Each has the links of its start and its end."""

    def __init__(self, owned: list[tuple[int, int, Part]]) -> None:
        self._like, own = owned[0][2], [vars(item) for _, _, item in owned]
        self._vectors: list[str] = [name for name in ("start", "centre", "point", "end", "across") if name in own[0]]
        self._owners: Indices = np.array([[each[name == "end"] for each in owned] for name in self._vectors])
        self._drawn = np.array([[each[name][0] for each in own] for name in self._vectors])
        self._shifts = np.array([name != "across" for name in self._vectors])[:, None, None]
        sizes = (name for name in ("radius", "width", "depth") if name in own[0])
        words = (name for name in ("legs", "text") if own[0].get(name) is not None)
        self._constant: dict[str, Any] = own[0] | {name: np.array([[each[name]] for each in own]) for name in sizes}
        self._constant |= {name: tuple(each[name][0] for each in own) for name in words}

    def placed(self, frames: Frame) -> Part:
        vectors = np.matvec(frames.rotation[..., self._owners, :, :], self._drawn)
        vectors += self._shifts * frames.position[..., self._owners, :]
        placed: dict[str, Any] = {name: vectors[..., index, :, :] for index, name in enumerate(self._vectors)}
        return type(self._like)(**self._constant | placed)


class Drawing:
    """All that there is to see of a machine, in as few parts as can be."""

    def __init__(self, shapes: Shapes, index: Mapping[str, int]) -> None:
        """`index` gives each link's place in the frames."""
        self._named: list[tuple[str, int, int, Part]] = [
            *((link, index[link], index[link], part) for link, part in shapes.parts()),
            *((second, index[first], index[second], rod) for (first, second), rod, _ in shapes.spans),
        ]
        self._sorted = lru_cache(maxsize=8)(self._sort)

    def _sort(self, marked: frozenset[str]) -> tuple[list[_Batch], list[tuple[int, Plate]]]:
        groups: dict[tuple[object, ...], list[tuple[int, int, Part]]] = defaultdict(list)
        plates = []
        for name, first, second, part in self._named:
            shown = replace(part, finish=Finish.DANGER) if name in marked and not isinstance(part, Labels) else part
            if isinstance(shown, Plate):
                plates.append((first, shown))
            else:
                finish = shown.finish if isinstance(shown, Rods | Bars | Balls) else None
                groups[type(shown), finish, shown.legs is None].append((first, second, shown))
        return [_Batch(owned) for owned in groups.values()], plates

    def parts(self, frames: Frame, marked: frozenset[str] = frozenset()) -> list[Part]:
        """`frames` are as `LinkMotion` gives them. The `marked` links have the finish of danger."""
        batches, plates = self._sorted(marked)
        parts = [batch.placed(frames) for batch in batches]
        for link, plate in plates:
            if link:
                frame = Frame(frames.position[..., link, :], frames.rotation[..., link, :, :])
                position, rotation = frame.then(Frame(plate.position, plate.rotation))
                parts.append(replace(plate, position=position, rotation=rotation))
            else:
                parts.append(plate)
        return parts
