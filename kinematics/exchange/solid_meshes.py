"""A machine's solids as coloured triangles, for files and for pictures that need no display."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Indices, Points, dot, norm, unit
from kinematics.machine.machine import Configuration
from kinematics.model.colours import part_colour
from kinematics.model.link_shapes import items
from kinematics.model.shape_meshes import placed_shape
from kinematics.model.shapes import Labels, Part, Plate, Solid


class Mesh(NamedTuple):
    """In the design's unit. Faces are counter-clockwise seen from outside."""

    colour: str  # as "#rrggbb"
    vertices: Points
    normals: Points  # of unit length, one for each vertex
    faces: Indices


def colour_of(solid: Solid) -> str:
    """Of a solid of one item, as the viewport's light theme paints it."""
    if isinstance(solid, Plate):
        return part_colour(solid.finish, solid.leg)
    return part_colour(solid.finish, solid.legs[0] if solid.legs else None)


def solid_meshes(parts: Iterable[Part]) -> list[Mesh]:
    """One convex mesh for each item of the parts of one configuration. Labels and bars of no length have none."""
    meshes = []
    for solid in (item for part in parts if not isinstance(part, Labels) for item in items(part)):
        shape, frames = placed_shape(solid)
        axes, origin = frames[0, :3], frames[0, 3]
        if (norm(axes) > 0).all():
            normals = unit(shape.normals @ (axes / dot(axes, axes)[:, None]))
            meshes.append(Mesh(colour_of(solid), shape.vertices @ axes + origin, normals, shape.faces))
    return meshes


def machine_meshes(c: Configuration) -> list[Mesh]:
    """All that the viewport shows of the machine, in the base frame. Fixed obstacles are in `bodies.obstacles`."""
    return solid_meshes(c.machine.bodies.parts(c.state, c.q))


def joined_by_colour(meshes: Iterable[Mesh]) -> list[Mesh]:
    groups: dict[str, list[Mesh]] = defaultdict(list)
    for mesh in meshes:
        groups[mesh.colour].append(mesh)
    joined = []
    for colour, group in groups.items():
        starts = np.cumsum([0, *(len(mesh.vertices) for mesh in group[:-1])])
        vertices = np.concatenate([mesh.vertices for mesh in group])
        normals = np.concatenate([mesh.normals for mesh in group])
        faces = np.concatenate([mesh.faces + start for mesh, start in zip(group, starts, strict=True)])
        joined.append(Mesh(colour, vertices, normals, faces))
    return joined
