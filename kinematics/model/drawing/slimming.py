"""Rods and telescopic legs made thinner where they pass close to each other, as they do on joints in close pairs."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Points, norm
from kinematics.model.link_shapes import Shapes, items
from kinematics.model.links import links
from kinematics.model.shapes import Rods, Solid
from kinematics.model.structure import Structure
from kinematics.model.topology import COINCIDENT
from kinematics.solvers.distances.segments import segment_distances

_SHARE = 0.36  # of the distance between two centre lines, which either rod may fill; the rest is room to move
_THINNEST = 0.08  # a share of the usual radius. Rods that would need to be thinner do cross
_STEPS = np.array([0.0, 0.06, 0.2, 0.5, 0.8, 0.94, 1.0])[:, None]  # where a bar that tapers changes its radius


def slim_rods(shapes: Shapes, structure: Structure, sized: Collection[str]) -> None:
    """Change the shapes of a spatial machine, but for those of links whose radius is `sized` by its design."""
    if not structure.rods:
        return
    lines = np.array([rod.ends for rod in structure.rods])
    joined = np.asarray(
        (norm(lines[:, None, :, None] - lines[:, None, :]) < COINCIDENT * structure.size).any(axis=(2, 3))
    )
    apart = np.where(joined, np.inf, segment_distances(lines[:, None], lines)).min(axis=1)
    for name, link in links(structure).items():
        if link.rod is None or name in sized:
            continue
        room, others = _SHARE * float(apart[link.rod]), lines[~joined[link.rod]]
        own = shapes.solids.get(name, [])
        own[:] = [piece for solid in own for piece in _tapered(solid, others, room)]
        for index, span in enumerate(shapes.spans):
            if span.links[1] == name and span.rod.radius > 0.9 * room:  # an inner stage stays within its piston
                radius = max(0.9 * room, _THINNEST * float(span.rod.radius))
                shapes.spans[index] = span._replace(rod=replace(span.rod, radius=radius))


def _tapered(solid: Solid, others: Points, least_room: float) -> list[Solid]:
    if not isinstance(solid, Rods) or solid.radius <= least_room:
        return [solid]
    points = solid.start + _STEPS * (solid.end - solid.start)
    pieces = np.stack([points[:-1], points[1:]], axis=1)
    room = _SHARE * segment_distances(pieces[:, None], others).min(axis=1)
    radii = np.clip(room, _THINNEST * solid.radius, solid.radius)
    changes = np.flatnonzero(np.diff(radii, prepend=-1.0))
    ends = points[[*changes[1:], -1]]
    return list(items(replace(solid, start=points[changes], end=ends, radius=radii[changes, None])))
