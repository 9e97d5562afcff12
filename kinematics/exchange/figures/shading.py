"""Closed meshes as shaded and outlined pixels, by a depth buffer in numpy."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from kinematics.basics.arrays import Array, Indices, Mask, unit
from kinematics.exchange.figures.marks import Raster
from kinematics.exchange.figures.views import View
from kinematics.exchange.solid_meshes import Mesh
from kinematics.model.colours import rgb

DENSITY = 2.2  # pixels to a point, which is about 160 to an inch
_OVERSAMPLING = 2
_KEY, _FILL = unit(np.array([-0.45, 0.65, 0.62])), unit(np.array([0.7, -0.1, 0.5]))  # lights, in the view's axes
_GLINT = unit(_KEY + [0, 0, 1])
_CREASE = 0.8  # the cosine between neighbours' normals below which an edge is drawn
_STEP = 1.5  # in samples: the difference in depth at which two solids of one colour are told apart
_DEPTHS, _TRIANGLE_BITS = 2**30, 26  # a sample holds its depth above the number of its triangle
_LEAST_AREA = 1e-6  # of a triangle, in samples
_OUTLINE = np.array([0.13, 0.16, 0.21], dtype=np.float32)


def shaded(meshes: Sequence[Mesh], view: View, paleness: float = 0.0) -> Raster:
    """On white, and no larger than the meshes. `paleness` from 0 to 1 fades the faces, for lines to go over them."""
    vertices = np.concatenate([mesh.vertices for mesh in meshes])
    box = view.box(vertices) + [[-1], [1]]
    size = np.ceil((box[1] - box[0]) * DENSITY)
    width, height = (size * _OVERSAMPLING).astype(int).tolist()
    samples = DENSITY * _OVERSAMPLING
    places = np.column_stack([view.paper(vertices) - box[0], vertices @ view.axes[2] * view.scale]) * samples
    places[:, 2] -= places[:, 2].min()
    normals = np.concatenate([mesh.normals for mesh in meshes]) @ view.axes.T
    faces, owners = _front_faces(meshes, places)
    # Over a triangle, its depth and its normal are each linear in (x, y, 1).
    corners = np.concatenate([places[faces, :2], np.ones((len(faces), 3, 1))], axis=-1)
    planes = np.linalg.solve(corners, np.column_stack([places[:, 2], normals])[faces])
    seen = _nearest_triangles(places[faces], planes[..., 0], owners, width, height)
    covered = np.flatnonzero(seen >= 0)
    triangles, (y, x) = seen[covered], np.divmod(covered, width)
    own = planes.astype(np.float32)[triangles]
    values = own[:, 0] * (x + 0.5).astype(np.float32)[:, None] + own[:, 1] * (y + 0.5).astype(np.float32)[:, None]
    values += own[:, 2]
    depth, normal = values[:, 0], values[:, 1:] / np.sqrt(np.einsum("nk,nk->n", values[:, 1:], values[:, 1:]))[:, None]
    names, of_mesh = np.unique([mesh.colour for mesh in meshes], return_inverse=True)
    owner = owners[triangles]
    colours = _lit(np.array([rgb(name) for name in names], dtype=np.float32)[of_mesh[owner]], normal)
    colours += np.float32(paleness) * (1 - colours)
    edges = _edges(covered, (height, width), owner, of_mesh[owner], depth, normal)
    colours[edges] = 0.15 * colours[edges] + 0.85 * _OUTLINE
    pixels = np.full((height * width, 3), 255, dtype=np.uint8)
    pixels[covered] = 255 * colours
    image = Image.fromarray(pixels.reshape(height, width, 3)).reduce(_OVERSAMPLING)
    return Raster(np.array([box[0], box[0] + size / DENSITY]), np.asarray(image))


def _front_faces(meshes: Sequence[Mesh], places: Array) -> tuple[Indices, Indices]:
    """With the mesh of each. On paper y points down, so they run clockwise."""
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    faces = np.concatenate([mesh.faces + start for mesh, start in zip(meshes, starts, strict=True)])
    owners = np.repeat(np.arange(len(meshes)), [len(mesh.faces) for mesh in meshes])
    first, second = np.moveaxis(places[faces[:, 1:]] - places[faces[:, :1]], 1, 0)
    front = first[:, 1] * second[:, 0] - first[:, 0] * second[:, 1] > _LEAST_AREA
    return faces[front], owners[front]


def _spread(low: Array, high: Array) -> tuple[Indices, Indices]:
    """Each sample whose centre is within one of some intervals: which interval, and which sample."""
    first = np.ceil(low - 0.5).astype(int)
    counts = (np.ceil(high - 0.5).astype(int) - first).clip(0)
    interval = np.repeat(np.arange(len(first)), counts)
    return interval, np.arange(len(interval)) + np.repeat(first - counts.cumsum() + counts, counts)


def _nearest_triangles(corners: Array, depths: Array, owners: Indices, width: int, height: int) -> Indices:
    """For each sample, row by row, or −1. Of two faces in one plane, the later mesh's is seen."""
    triangle, row = _spread(corners[..., 1].min(axis=1), corners[..., 1].max(axis=1))
    start = corners[triangle, :, :2]
    side = np.roll(start, -1, axis=1) - start
    with np.errstate(divide="ignore", invalid="ignore"):  # a level side is crossed nowhere
        share = (row[:, None] + 0.5 - start[..., 1]) / side[..., 1]
        crossings = np.where((share >= 0) & (share <= 1), start[..., 0] + share * side[..., 0], np.nan)
    left, right = (np.nan_to_num(end.reduce(crossings, axis=1)) for end in (np.fmin, np.fmax))
    span, column = _spread(left, right)
    slope, rise, level = (depths[triangle] * (_DEPTHS / (corners[..., 2].max(initial=0) + 1))).T
    at_left = slope / 2 + rise * (row + 0.5) + level + 4 * owners[triangle]
    depth = (at_left[span] + slope[span] * column).clip(0, 2 * _DEPTHS).astype(np.int64)
    nearest = np.full(height * width, -1, dtype=np.int64)
    np.maximum.at(nearest, (row * width)[span] + column, depth << _TRIANGLE_BITS | triangle[span])
    return np.where(nearest < 0, -1, nearest & (2**_TRIANGLE_BITS - 1))


def _lit(colours: Array, normals: Array) -> Array:
    key, fill, glint = (normals @ np.array([_KEY, _FILL, _GLINT], dtype=np.float32).T).clip(0).T
    lit: Array = colours * (0.5 + 0.52 * key + 0.2 * fill)[:, None] + (0.22 * glint.clip(0.5) ** 40)[:, None]
    return lit.clip(0, 1)


def _edges(
    covered: Indices, shape: tuple[int, int], owner: Indices, colour: Indices, depth: Array, normal: Array
) -> Mask:
    """Which of the covered samples lie on a silhouette, a crease or the meeting of two solids."""
    numbers = np.full(shape[0] * shape[1], -1, dtype=np.int32)
    numbers[covered] = np.arange(len(covered))
    edges = np.zeros(len(covered), dtype=bool)
    for step in (1, shape[1]):
        other = numbers[covered + step]
        apart = (owner != owner[other]) & (np.abs(depth - depth[other]) > _STEP)
        creased = np.einsum("nk,nk->n", normal, normal[other]) < _CREASE
        edges |= (other < 0) | (numbers[covered - step] < 0) | (colour != colour[other]) | apart | creased
    return edges
