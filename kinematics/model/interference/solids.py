"""The drawn parts as convex solids."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import cross, norm, perpendicular, unit
from kinematics.model.link_shapes import Span
from kinematics.model.shape_tables import FLOOR
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Part, Plate, Rods
from kinematics.model.topology import COINCIDENT
from kinematics.solvers.distances.solids import Solid, below, rectangle


class Scene(NamedTuple):
    """All that is tested, as it is drawn."""

    links: dict[str, list[Solid]]  # in the order of their frames
    spans: list[tuple[tuple[str, str], Solid]]  # bars that stretch from one link to another, and count as the second
    surroundings: dict[str, list[Solid]]  # the floor and the obstacles
    carried: dict[str, list[Solid]]  # the obstacles on each link, which are no part of its joints


def scene_of(
    links: Mapping[str, Sequence[Part]],
    spans: Iterable[Span],
    obstacles: Mapping[str, Iterable[Part]],
    floor: float | None,
    size: float,
) -> Scene:
    surroundings = {} if floor is None else {FLOOR: [below(floor / size)]}
    own, carried = (
        {link: solids_of((e for e in parts if _is_obstacle(e) is wanted), size) for link, parts in links.items()}
        for wanted in (False, True)
    )
    return Scene(
        own,
        [(span.links, solid) for span in spans if span.solid for solid in solids_of([span.rod], size)],
        surroundings | {name: solids_of(parts, size) for name, parts in obstacles.items()},
        carried,
    )


def _is_obstacle(part: Part) -> bool:
    return not isinstance(part, Labels) and part.finish is Finish.OBSTACLE


def solids_of(parts: Iterable[Part], size: float) -> list[Solid]:
    """In units of `size`. A bar of no length is not drawn, and is left out."""
    solids: list[Solid] = []
    for part in parts:
        if isinstance(part, Plate):
            solids.append(_plate(part, size))
        elif isinstance(part, Balls):
            rows = np.broadcast_arrays(np.reshape(part.centre, (-1, 3)) / size, np.divide(part.radius, size))
            solids += (Solid(centre, np.eye(3), ball=float(radius[0])) for centre, radius in zip(*rows, strict=True))
        elif isinstance(part, Rods | Bars):
            solids += _bars(part, size)
    return solids


def _plate(plate: Plate, size: float) -> Solid:
    middle = plate.corners.mean(axis=0)
    centre = plate.position + plate.rotation @ np.append(middle, (plate.bottom + plate.top) / 2)
    half = abs(plate.top - plate.bottom) / 2
    return Solid(centre / size, plate.rotation, half / size, plate.border / size, (plate.corners - middle) / size)


def _bars(part: Rods | Bars, size: float) -> Iterator[Solid]:
    starts, ends = (np.reshape(points, (-1, 3)) / size for points in np.broadcast_arrays(part.start, part.end))
    z = unit(ends - starts)
    y = perpendicular(z)
    if isinstance(part, Bars):
        square = cross(z, np.reshape(part.across, (-1, 3)))
        y = np.where(norm(square)[:, None] > COINCIDENT, unit(square), y)
    axes = np.stack([cross(y, z), y, z], axis=-1)
    sections = (part.radius, part.radius) if isinstance(part, Rods) else (part.width, part.depth)
    widths, depths = (np.broadcast_to(np.ravel(each) / size, len(axes)).tolist() for each in sections)
    centres, halves = (starts + ends) / 2, (norm(ends - starts) / 2).tolist()
    for centre, own, half, width, depth in zip(centres, axes, halves, widths, depths, strict=True):
        if half > COINCIDENT and isinstance(part, Rods):
            yield Solid(centre, own, half, border=width)
        elif half > COINCIDENT:
            yield Solid(centre, own, half, corners=rectangle(width, depth))
