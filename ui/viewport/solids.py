"""A family's parts as placed and coloured copies of a few shapes, for drawing and for picking."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, Points, cross, dot, norm, unit
from kinematics.model.shape_meshes import CONE, CYLINDER, Shape, placed_shape, rod_frames
from kinematics.model.shapes import Finish, Labels, Part, Plate

Paint: TypeAlias = Callable[[Finish, int | None], Sequence[float]]
"""The red, green, blue and opacity of a finish on a leg."""


@dataclass(frozen=True)
class Solids:
    """Copies of one shape."""

    shape: Shape
    frames: Array  # (n, 4, 3): where the shape's x, y and z axes go, scaled, and then its origin
    colours: Array  # (n, 4)
    owners: Indices  # (n,): which configuration each belongs to

    def where(self, chosen: Mask) -> "Solids":
        return Solids(self.shape, self.frames[chosen], self.colours[chosen], self.owners[chosen])

    @property
    def opaque(self) -> bool:
        return bool((self.colours[:, 3] == 1).all())

    def wires(self) -> Points:
        """Shape (n, 2, 3)."""
        return (self.shape.wires.reshape(-1, 3) @ self.frames[:, :3] + self.frames[:, 3:]).reshape(-1, 2, 3)

    def corners(self) -> Points:
        """Points that outline the copies."""
        outline = self.shape.vertices[:: max(1, len(self.shape.vertices) // 97)]
        return (outline @ self.frames[:, :3] + self.frames[:, 3:]).reshape(-1, 3)


def solids(parts: Iterable[Part], count: int, paint: Paint, *, only_moved: bool = False) -> list[Solids]:
    """The parts of `count` configurations.

    With `only_moved`, the first configuration is the real machine: it is left out, with every part of the others that
    coincides with it.
    """
    groups: dict[Shape, list[tuple[Array, Array, Indices]]] = {}
    for part in parts:
        if isinstance(part, Labels):
            continue
        shape, frames = placed_shape(part)
        frames = np.broadcast_to(frames, (count, *frames.shape[-3:]))
        legs = [part.leg] if isinstance(part, Plate) else part.legs or (None,) * frames.shape[1]
        shown = norm(frames[:, :, 2]) > 0
        if only_moved:
            shown &= np.abs(frames - frames[0]).max(axis=(2, 3)) > 1e-6 * np.abs(frames[0, :, :3]).max()
        owners, items = np.nonzero(shown)
        of_leg = {leg: paint(part.finish, leg) for leg in set(legs)}
        colours = np.array([of_leg[leg] for leg in legs])
        groups.setdefault(shape, []).append((frames[shown], colours[items], owners))
    joined = (Solids(shape, *map(np.concatenate, zip(*group, strict=True))) for shape, group in groups.items())
    return [each for each in joined if len(each.owners)]


def arrows(start: Points, end: Points, radius: float, colour: Sequence[float]) -> list[Solids]:
    drawn = norm(end - start) > radius / 10
    start, end = start[drawn], end[drawn]
    head = np.minimum(8 * radius, 0.6 * norm(end - start))[:, None]
    neck = end - head * unit(end - start)
    colours, owners = np.tile(colour, (len(start), 1)), np.zeros(len(start), dtype=int)
    return [
        Solids(CYLINDER, rod_frames(start, neck, np.minimum(radius, head / 5)), colours, owners),
        Solids(CONE, rod_frames(neck, end, head / 3), colours, owners),
    ]


def ray_distance(triangles: Points, origin: Points, direction: Points) -> Array:
    """How many `direction`s from `origin` a ray meets each triangle (..., 3, 3); infinite if it misses."""
    u, v = triangles[..., 1, :] - triangles[..., 0, :], triangles[..., 2, :] - triangles[..., 0, :]
    offset, normal = origin - triangles[..., 0, :], cross(u, v)
    swept = cross(offset, direction)
    with np.errstate(divide="ignore", invalid="ignore"):
        a, b, distance = np.array([dot(v, swept), -dot(u, swept), dot(offset, normal)]) / -dot(direction, normal)
        return np.where((a >= 0) & (b >= 0) & (a + b <= 1) & (distance > 0), distance, np.inf)


def first_hit(group: Iterable[Solids], origin: Points, direction: Points) -> tuple[float, int]:
    """The distance along a ray to the nearest copy that it meets, and that copy's owner; or infinity and −1."""
    nearest = (np.inf, -1)
    for each in group:
        axes, vertices = each.frames[:, :3], each.shape.vertices
        inverse = axes / dot(axes, axes)[..., None]
        starts, headings = dot(inverse, (origin - each.frames[:, 3])[:, None]), dot(inverse, direction)
        with np.errstate(divide="ignore", invalid="ignore"):
            ends = (np.array([vertices.min(axis=0), vertices.max(axis=0)])[:, None] - starts) / headings
        near = np.flatnonzero(ends.min(axis=0).max(axis=1) <= ends.max(axis=0).min(axis=1))
        if len(near):
            distances = ray_distance(vertices[each.shape.faces], starts[near, None], headings[near, None]).min(axis=1)
            if distances.min() < nearest[0]:
                nearest = float(distances.min()), int(each.owners[near[distances.argmin()]])
    return nearest
