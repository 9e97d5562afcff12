"""The boundary of a workspace as a watertight mesh, with sharp edges where two limits meet."""

import numpy as np

from kinematics.analysis.surface import Net, without_pinches
from kinematics.analysis.workspace.result import Boundary
from kinematics.analysis.workspace.runs import Runs
from kinematics.analysis.workspace.sampler import Sampler
from kinematics.basics.arrays import Array, Indices, Mask, norm

_FULL_DETAIL = 72  # a finer scan's surface has a third of its grid; vertices on the true boundary need no more
_FURTHEST = 3.0  # cells that a vertex may move to reach an edge
_NUDGE = 1e-3
_NEARLY = 0.99  # stopping just short keeps vertices that seek the same corner distinct, as STL needs them to be


def boundary_of(runs: Runs, sampler: Sampler, *, rough: bool = False) -> tuple[Boundary, Array]:
    """The mesh, and points (n, axes) on the true boundary. If `rough`, they are only near it, and edges are blunt."""
    lattice = runs.lattice
    count = lattice.grid if lattice.dimensions == 2 else min(lattice.grid, max(_FULL_DETAIL, lattice.grid // 3))
    ticks = np.linspace(0, lattice.grid - 1, count).round().astype(int)
    if not (truly := runs.mask(ticks)).any():
        truly = runs.mask(ticks := np.arange(lattice.grid))
    sampler.report()
    inside = truly
    if lattice.dimensions == 3:
        inside = without_pinches(truly, lambda nodes: sampler.values(lattice.points(ticks[nodes])))
    net = Net.round(inside)
    sampler.report()
    inner, outer = lattice.points(ticks[net.inner]), lattice.points(ticks[net.outer])
    shares, causes = sampler.crossings(inner, outer, attempts=1) if rough else sampler.crossings(inner, outer)
    vertices = net.vertices(inner + np.clip(shares, _NUDGE, 1 - _NUDGE)[:, None] * (outer - inner))

    meeting = np.zeros((len(vertices), causes.max() + 1), dtype=bool)
    meeting[net.facets, causes[:, None]] = True
    edges = np.flatnonzero((np.count_nonzero(meeting, axis=1) > 1) & (not rough))
    cell, sound = lattice.spacing * ticks[1:2].clip(1), truly[tuple(net.inner.T)]
    moved, arrived = _onto_edges(vertices[edges], meeting[edges], cell, sampler)
    vertices[edges[arrived]] += _NEARLY * (moved - vertices[edges])[arrived]
    if not rough:
        burrs = np.setdiff1d(net.facets[~sound], edges[arrived])
        vertices[burrs] += _NEARLY * (_drawn_in(vertices[burrs], cell, sampler) - vertices[burrs])

    faces: Indices = net.faces
    causes = causes.repeat(len(faces) // len(causes)).astype(np.int16)
    crossings = (inner + shares[:, None] * (outer - inner))[sound]
    return Boundary(vertices=vertices, faces=faces, causes=causes), np.concatenate([crossings, moved[arrived]])


def _drawn_in(points: Array, cell: Array, sampler: Sampler) -> Array:
    """Points beyond the boundary, moved onto it where it is near. The nodes that undo a pinch leave such burrs."""
    result, active = points.copy(), np.arange(len(points))
    if not len(points):
        return result
    broken = sampler.slacks(points) < 0
    for _ in range(3):  # a corner has three limits, and meeting one can break the next
        moved, arrived = _onto_edges(points[active], broken, cell, sampler)
        result[active[arrived]] = moved[arrived]
        if arrived.all():
            break
        active, broken = active[~arrived], broken[~arrived] | (sampler.slacks(moved[~arrived]) < 0)
    return result


def _onto_edges(points: Array, meeting: Mask, cell: Array, sampler: Sampler) -> tuple[Array, Mask]:
    """The nearest points at which all the causes in `meeting` bind together, and which were found (Gauss–Newton)."""
    if not len(points):
        return points, np.zeros(0, dtype=bool)
    count, dimensions = points.shape
    nudges = np.vstack([np.zeros(dimensions), _NUDGE * np.eye(dimensions)])
    moves = np.zeros_like(points)
    for _ in range(2):
        trials = points[:, None] + cell * (moves[:, None] + nudges)
        slacks = sampler.slacks(trials.reshape(-1, dimensions)).reshape(count, len(nudges), -1)
        slopes = (slacks[:, 1:] - slacks[:, :1]) / _NUDGE
        steepness = np.maximum(norm(slopes.mT), 1e-12)
        weights = meeting / steepness[:, : meeting.shape[1]]
        normals = slopes[..., : meeting.shape[1]] * weights[:, None]
        gaps = (slacks[:, 0, : meeting.shape[1]] * weights)[..., None]
        moves -= np.linalg.solve(normals @ normals.mT + 1e-4 * np.eye(dimensions), normals @ gaps)[..., 0]
        moves = moves.clip(-_FURTHEST, _FURTHEST)
    moved = points + cell * moves
    depth = (sampler.slacks(moved) / steepness).min(axis=1)
    return moved, (norm(moves) < _FURTHEST) & (np.abs(depth) < 0.02)
