"""An even grid over some pose coordinates, and the singular poses on its edges."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from kinematics.analysis.pooling import Workers
from kinematics.analysis.singularity.contours import grid_edges
from kinematics.analysis.singularity.margins import EDGE, LOSSES, PIECE, Loss, Probe
from kinematics.analysis.singularity.roots import Gauge, clearance_gauge, descended, pits, rank_gauge, root_between
from kinematics.basics.arrays import Array, Indices, Mask
from kinematics.basics.margin_grades import AT
from kinematics.machine.machine import Configuration
from kinematics.model.limits import scales
from kinematics.solvers.crossings import crosses, doubtful_steps

_ASIDE = np.sqrt([2, 3, 5]) * 1e-5  # of a cell: symmetry puts singularities on round numbers, which nodes must miss
_CUTS = (2, 8, 8)  # the pieces into which a doubtful step is cut, round by round
_DESCENT_PIECE = 8
_SAME = 0.01  # cells

SURVEY_WIDTH = 2 * len(LOSSES)


def survey(probe: Probe) -> Array:
    """The three margins and then their volumes, shape (n, 6). The forward one has a sign, if it can have one."""
    volumes = [probe.volume(loss) for loss in LOSSES]
    if not (probe.family.redundant or probe.family.surplus):
        volumes[0] = volumes[0] * np.linalg.slogdet(probe.matrix(Loss.CONTROL)[0]).sign
    return np.column_stack([probe.every, *volumes])


@dataclass(frozen=True, eq=False)
class Crossings:
    """Points on the edges of a grid."""

    edges: Indices  # (n, axes + 1)
    places: Array  # (n, axes), in cells from the first node

    def __getitem__(self, chosen: Mask) -> "Crossings":
        return Crossings(self.edges[chosen], self.places[chosen])

    def __add__(self, other: "Crossings") -> "Crossings":
        return Crossings(np.concatenate([self.edges, other.edges]), np.concatenate([self.places, other.places]))


@dataclass(frozen=True, eq=False)
class PoseGrid:
    """Nodes at the centres of `count` cells along each axis. The other coordinates are those of `start`."""

    start: Configuration
    axes: Sequence[int]
    lower: Array
    upper: Array
    count: int
    workers: Workers

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.count,) * len(self.axes)

    @property
    def cell(self) -> Array:
        return (self.upper - self.lower) / self.count

    def poses(self, places: Array | Indices) -> Array:
        poses = np.tile(self.start.pose, (len(places), 1))
        poses[:, self.axes] = self.lower + (places + 0.5 + _ASIDE[: len(self.axes)]) * self.cell
        return poses

    def sample(self, measure: Callable[[Probe], Array], width: int) -> Array:
        """`width` measures (n, width) of every node in reach, shape (*shape, width), and NaN at the others."""

        def at_nodes(numbers: Indices) -> Array:
            poses = self.poses(np.stack(np.unravel_index(numbers, self.shape), axis=-1))
            probe, values = Probe(self.start, poses), np.full((len(poses), width), np.nan, dtype=np.float32)
            if (reached := probe.reached).any():
                values[reached] = np.minimum(measure(probe.among(reached)), 1e30)
            return values

        return self.workers.map(at_nodes, np.arange(np.prod(self.shape)), PIECE).reshape(*self.shape, width)

    def singular(self, surveyed: Array) -> dict[Loss, tuple[Crossings, Array]]:
        """For each kind of singularity, where it crosses edges and its lone poses, given the `survey` of every node."""
        margins, volumes = np.split(surveyed, 2, axis=-1)
        edge_of_reach = self.boundary(np.isfinite(margins[..., 0]), lambda probe: probe.reach_margin)
        blamed = self._measure_crossings(edge_of_reach, lambda probe: probe.losses(EDGE).astype(float))
        found = {}
        for index, loss in enumerate(LOSSES):
            crossings = edge_of_reach[blamed == index]
            if loss is not Loss.LEG:
                known = np.where(margins[..., index] > 1e-12, volumes[..., index], np.nan)
                crossings += self._rank_losses(loss, known, edge_of_reach[blamed != index])
            found[loss] = crossings, self.lone_points(loss, margins[..., index], (crossings + edge_of_reach).places)
        return found

    def lone_points(self, loss: Loss, margins: Array, known: Array | None = None) -> Array:
        """Singular poses (n, pose) at the bottom of pits in one margin, clear of the `known` places."""
        from scipy.spatial import KDTree

        family, nodes = self.start.machine.family, pits(margins)
        if known is not None and len(known):
            nodes = nodes[KDTree(known).query(nodes)[0] > 2]
        stride = float((self.cell / scales(family.pose, family.size)[list(self.axes)]).max())

        def bottoms(seeds: Array) -> Array:
            poses, singular = descended(self.start, self.axes, seeds, loss, stride)
            along = poses[:, self.axes]
            close = (np.abs(along - seeds[:, self.axes]) < 2 * self.cell) & (self.lower < along) & (along < self.upper)
            return poses[singular & close.all(axis=1)]

        poses = self.workers.map(bottoms, self.poses(nodes), _DESCENT_PIECE).reshape(-1, len(family.pose))
        repeats = KDTree(poses[:, self.axes] / self.cell).query_pairs(_SAME, output_type="ndarray")[:, 1]
        return np.delete(poses, repeats, axis=0)

    def boundary(self, inside: Mask, measure: Callable[[Probe], Array]) -> Crossings:
        """Where a measure is zero between the nodes that are `inside` and the others."""

        def gauge(poses: Array, pairs: Indices) -> Array:
            return measure(Probe(self.start, poses))

        edges = grid_edges([np.diff(inside, axis=axis) for axis in range(inside.ndim)])
        return self._roots(edges, _ends(edges), lambda _: gauge)[0]

    def _rank_losses(self, loss: Loss, volumes: Array, edge_of_reach: Crossings) -> Crossings:
        """The singular points between nodes, and between the outermost nodes and the edge of reach.

        A determinant places most of them, but keeps its sign on a step that holds two.
        """
        edges = np.unique(np.concatenate([_sign_changes(volumes), _valleys(np.abs(volumes))]), axis=0)
        rim = _ends(edge_of_reach.edges)
        lower_inside = np.isfinite(volumes[tuple(edge_of_reach.edges[:, :-1].T)])
        inner = np.where(lower_inside[:, None], rim[:, 0], rim[:, 1])
        ends = np.concatenate([_ends(edges), np.stack([inner, edge_of_reach.places], axis=1)])
        edges = np.concatenate([edges, edge_of_reach.edges])
        ends = self.workers.map(partial(self._narrowed, loss), ends, PIECE // 2).reshape(ends.shape)
        crossed = np.isfinite(ends[:, 0, 0])
        edges, ends = edges[crossed], ends[crossed]
        single, found = self._roots(edges, ends, partial(rank_gauge, self.start, loss))
        double, _ = self._roots(edges[~found], ends[~found], partial(clearance_gauge, self.start, loss))
        roots = single + double
        return roots[
            self._measure_crossings(roots, lambda probe: probe.of(loss)) < AT
        ]  # a sign may also change by a jump

    def _narrowed(self, loss: Loss, ends: Array) -> Array:
        """For each two places (n, 2, axes), two between them that a singularity parts, or else NaN."""
        narrowed, owners = np.full(ends.shape, np.nan), np.arange(len(ends))
        for cuts in _CUTS:
            shares = np.linspace(0, 1, cuts + 1)
            places = ends[:, :1] + shares[:, None] * (ends[:, 1:] - ends[:, :1])
            poses = self.poses(places.reshape(-1, len(self.axes))).reshape(len(ends), cuts + 1, -1)
            matrices, rank = Probe(self.start, poses).matrix(loss)
            rows, steps = np.nonzero(doubtful_steps(shares, matrices, np.zeros(poses.shape[:2]), rank))
            owners, ends = owners[rows], np.stack([places[rows, steps], places[rows, steps + 1]], axis=1)
            crossed = crosses(matrices[rows, steps], matrices[rows, steps + 1], rank)
            narrowed[owners[crossed]] = ends[crossed]
            unsettled = np.isnan(narrowed[owners, 0, 0])
            owners, ends = owners[unsettled], ends[unsettled]
            if not len(owners):
                break
        return narrowed

    def _roots(self, edges: Indices, ends: Array, gauge_from: Callable[[Array], Gauge]) -> tuple[Crossings, Mask]:
        """The zeros between two places (n, 2, axes) on each edge, and which edges have one.

        `gauge_from` is given the poses at the first places.
        """

        def along(some: Array) -> Array:
            first = self.poses(some[:, 0])
            return root_between(gauge_from(first), first, self.poses(some[:, 1]))

        fractions = self.workers.map(along, ends, PIECE // 2)
        places = ends[:, 0] + fractions[:, None] * (ends[:, 1] - ends[:, 0])
        found = np.isfinite(fractions)
        return Crossings(edges, places)[found], found

    def _measure_crossings(self, crossings: Crossings, measure: Callable[[Probe], Array]) -> Array:
        return self.workers.map(lambda poses: measure(Probe(self.start, poses)), self.poses(crossings.places), PIECE)


def _ends(edges: Indices) -> Array:
    """The two nodes of each edge, shape (n, 2, axes)."""
    nodes = edges[:, :-1]
    return np.stack([nodes, nodes + np.eye(nodes.shape[1])[edges[:, -1]]], axis=1)


def _sign_changes(values: Array) -> Indices:
    """The edges whose ends have opposite signs."""
    return grid_edges([np.abs(np.diff(np.sign(values), axis=axis)) == 2 for axis in range(values.ndim)])


def _valleys(volumes: Array) -> Indices:
    """The edges on which a volume may reach zero, going by its steepest slope close by.

    A single row has so few edges that all are worth testing.
    """
    from scipy.ndimage import maximum_filter

    if volumes.ndim == 1:
        return grid_edges([np.isfinite(np.diff(volumes))])
    marks = []
    for axis in range(volumes.ndim):
        low, high = np.delete(volumes, -1, axis), np.delete(volumes, 0, axis)
        marks.append(low + high < 3 * maximum_filter(np.nan_to_num(np.abs(high - low)), 3))
    return grid_edges(marks)
