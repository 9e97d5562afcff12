"""Sampling a field finely only in the band where its sign is in doubt."""

from collections.abc import Callable

import numpy as np

from kinematics.analysis.workspace.runs import Lattice, Runs
from kinematics.analysis.workspace.sampler import Sampler
from kinematics.basics.arrays import Array, Indices, Mask

_DENSE = {2: 128, 3: 20}  # a grid up to this is sampled in full
_SPOT_CHECKS = 0.002  # of the nodes that are not in doubt
_SLAB = 2**20  # nodes handled between two chances to cancel


def sampled_runs(
    sampler: Sampler, lattice: Lattice, *, rough: bool = False, parted: Callable[[Array], Array] | None = None
) -> Runs:
    """The runs of nodes at which the field is positive, with their ends moved out to the boundary unless `rough`.

    `parted` tells which pairs of inner points (n, 2, axes) must not count as joined.
    """
    field = _sampled(sampler, lattice.origin, lattice.spacing, lattice.grid)
    if parted:
        _sever(field, lambda pairs: sampler.map(parted, lattice.points(pairs)), sampler.report)
    field = field.reshape(-1, lattice.grid)
    # Along a column the sign changes in pairs: where a run starts, and just after it ends.
    changes, rows = [], _SLAB // lattice.grid
    for first in range(0, len(field), rows):
        sampler.report()
        change = np.flatnonzero(np.diff(field[first : first + rows] >= 0, prepend=False, append=False))
        changes.append(change + first * (lattice.grid + 1))
    columns, after = np.divmod(np.concatenate(changes), lattice.grid + 1)
    outward = np.resize([-1, 1], len(after))
    inner = after - (outward > 0)
    runs = Runs(lattice=lattice, columns=columns[::2], ends=inner.reshape(-1, 2).astype(float))
    if rough:
        return runs
    closed = np.flatnonzero((after > 0) & (after < lattice.grid))
    columns, inner, outward = columns[closed], inner[closed], outward[closed]
    plan = np.unravel_index(columns, runs.plan)
    near, far = (lattice.points(np.column_stack([*plan, height])) for height in (inner, inner + outward))
    shares, _ = sampler.crossings(near, far, np.stack([field[columns, inner], field[columns, inner + outward]]))
    runs.ends.flat[closed] += outward * np.minimum(shares, 1 - 1e-6)
    return runs


def _sampled(sampler: Sampler, origin: Array, spacing: Array, grid: int) -> Array:
    """The field at every node: exact near the boundary, and elsewhere interpolated from a grid of twice the step.

    A node is in doubt if the steepest slope near it could bring the field to zero within a coarse cell. That
    finds a sheet or a gap thinner than any cell, since the field slopes towards it. Random nodes are checked as
    well, and wherever a sign is not as foretold, the neighbours are sampled in turn until it is.
    """
    shape = (grid,) * len(origin)

    def exact(nodes: Indices) -> Array:
        return sampler.values(origin + spacing * np.stack(np.unravel_index(nodes, shape), axis=-1))

    if grid <= _DENSE[len(origin)]:
        return exact(np.arange(np.prod(shape))).astype(np.float32).reshape(shape)
    coarse = _sampled(sampler, origin, 2 * spacing, grid // 2 + 1)
    field, doubtful = np.empty(shape, np.float32), np.empty(shape, bool)
    rows = max(2, _SLAB // field[0].size // 2 * 2)
    for first in range(0, grid, rows):
        sampler.report()
        begin = max(first // 2 - 2, 0)
        slab = coarse[begin : (first + rows) // 2 + 3]
        window = (slice(first - 2 * begin, min(first + rows, grid) - 2 * begin), *(slice(grid),) * (len(shape) - 1))
        field[first : first + rows] = guess = _doubled(slab)[window]
        doubtful[first : first + rows] = np.abs(guess) <= _doubled(_steepest(slab))[window]
    flat, known = field.ravel(), doubtful.ravel()
    known[np.random.default_rng(0).integers(flat.size, size=int(_SPOT_CHECKS * flat.size))] = True
    nodes = np.flatnonzero(known)
    steps = np.outer([-1, 1], grid ** np.arange(len(shape))).ravel()
    while len(nodes):
        foretold: Mask = flat[nodes] >= 0
        for first in range(0, len(nodes), _SLAB // 8):
            flat[nodes[first : first + _SLAB // 8]] = exact(nodes[first : first + _SLAB // 8])
        nodes = (nodes[foretold != (flat[nodes] >= 0), None] + steps).ravel() % flat.size
        nodes = np.unique(nodes[~known[nodes]])
        known[nodes] = True
    return field


def _sever(field: Array, parted: Callable[[Indices], Array], report: Callable[[], None]) -> None:
    """Wherever two neighbours near the boundary are parted, put the shallower one outside."""
    rows, near = max(1, _SLAB // field[0].size), np.empty(field.shape, bool)
    for first in range(0, len(field), rows):
        report()
        slab, skipped = field[max(first - 1, 0) : first + rows + 1], min(first, 1)
        near[first : first + rows] = ((slab >= 0) & (slab <= 2 * _steepest(slab)))[skipped : skipped + rows]
    nodes = np.column_stack(np.unravel_index(np.flatnonzero(near), near.shape))
    for step in np.eye(field.ndim, dtype=int):
        pairs = nodes[nodes @ step < len(field) - 1, None] + [0 * step, step]
        pairs = pairs[near[tuple(pairs[:, 1].T)]]
        if len(pairs) and len(pairs := pairs[parted(pairs) > 0]):
            shallower = pairs[np.arange(len(pairs)), field[tuple(pairs.T)].argmin(axis=0)]
            field[tuple(shallower.T)] = -1e-12


def _doubled(values: Array) -> Array:
    """The values with the mean of each two neighbours put between them, along every axis."""
    for axis in reversed(range(values.ndim)):
        shape = (*values.shape[:axis], 2 * values.shape[axis] - 1, *values.shape[axis + 1 :])
        coarse, values = values.swapaxes(0, axis), np.empty(shape, values.dtype)
        fine = values.swapaxes(0, axis)
        fine[::2], fine[1::2] = coarse, (coarse[:-1] + coarse[1:]) / 2
    return values


def _steepest(values: Array) -> Array:
    """At each node, the greatest change along any edge that meets it."""
    steepest = np.zeros_like(values)
    for axis in range(values.ndim):
        change, along = np.abs(np.diff(values.swapaxes(0, axis), axis=0)), steepest.swapaxes(0, axis)
        np.maximum(along[1:], change, out=along[1:])
        np.maximum(along[:-1], change, out=along[:-1])
    return steepest
