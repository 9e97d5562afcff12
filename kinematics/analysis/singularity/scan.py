"""Maps of the margins over pose coordinates, with the singular points, curves and surfaces."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.pooling import Workers
from kinematics.analysis.result import Progress, Record, Result, no_progress
from kinematics.analysis.singularity.contours import segments, triangles
from kinematics.analysis.singularity.free_range import tilt_axes
from kinematics.analysis.singularity.grid import SURVEY_WIDTH, Crossings, PoseGrid, survey
from kinematics.analysis.singularity.margins import LOSSES, Loss, Probe
from kinematics.basics.arrays import Array, Indices, Mask, Points
from kinematics.basics.digits import margin_text
from kinematics.basics.errors import NoAnswer, suggestion
from kinematics.basics.units import Kind
from kinematics.machine.machine import Configuration, Machine
from kinematics.machine.mechanism import unreached
from kinematics.model.schema import LARGEST

LEAST_GRID, MOST_GRID, MOST_SURFACE_GRID = 8, 1024, 384
_COARSE_GRID, _COARSE_SURFACE_GRID = 24, 14


class Locus(Record):
    """The singular poses of one kind. Every point is a root, and not an interpolation."""

    loss: Loss
    legs: tuple[int, ...]  # those that lose a freedom somewhere on it
    poses: Array  # (n, pose)
    positions: Points  # (n, 3), of the platform's origin
    within_limits: Mask  # (n,)
    cells: Indices  # into `poses`: (m, 2) for a curve, (m, 3) for a surface, and (n, 1) for lone points

    @model_validator(mode="after")
    def _cells_join_poses(self) -> Self:
        if (
            self.poses.ndim != 2
            or self.cells.shape[1:] not in ((1,), (2,), (3,))
            or not len(self.within_limits) == len(self.positions) == len(self.poses)
        ):
            raise ValueError("is not a set of poses")
        if self.cells.dtype.kind not in "iu" or not ((self.cells >= 0) & (self.cells < len(self.poses))).all():
            raise ValueError("has cells that name missing poses")
        return self

    @property
    def shape(self) -> str:
        return ("points", "curve", "surface")[self.cells.shape[1] - 1]


class SingularityMap(Result):
    """The map covers the first two axes, with a sample at the centre of each cell and NaN out of reach."""

    kind: ClassVar[str] = "singularity-map"

    axes: tuple[int, ...]  # indices into the pose
    lower: Array  # (axes,)
    upper: Array
    state: Array  # with the next three, the configuration that gave the branch and the other coordinates
    q: Array
    pose: Array
    held: tuple[int, ...]
    margins: Array  # (grid, grid, 3), in the order of LOSSES; (grid, 3) for one axis
    condition: Array  # (grid, grid)
    within_limits: Mask  # (grid, grid)
    limit_outline: Array  # (m, 2, 2): segments round the poses that are within limits
    curves: tuple[Locus, ...]
    surfaces: tuple[Locus, ...]  # only for three axes

    @model_validator(mode="after")
    def _arrays_agree(self) -> Self:
        if not (1 <= len(self.axes) <= 3 and self.lower.shape == self.upper.shape == (len(self.axes),)):
            raise ValueError("needs a range for each of one to three axes")
        if self.margins.shape != (*self.within_limits.shape, 3) or self.condition.ndim != len(self.axes[:2]):
            raise ValueError("has maps of different shapes")
        return self

    def start(self, machine: Machine) -> Configuration:
        return Configuration(machine, self.state, self.q, self.pose, self.held)

    def centres(self, axis: int) -> Array:
        """Where the map is sampled along its first or second axis."""
        count = len(self.margins)
        centres: Array = self.lower[axis] + (np.arange(count) + 0.5) * (self.upper - self.lower)[axis] / count
        return centres

    @property
    def summary(self) -> str:
        margins = self.margins[np.isfinite(self.margins[..., 0])]
        if (margins.min(axis=-1) < 1e-7).all():
            return "Every pose of the map is singular."
        loci = self.curves + self.surfaces
        inside = [loss.meaning for loss in LOSSES if any(one.loss is loss and one.within_limits.any() for one in loci)]
        if inside:
            return f"Singular poses lie within the limits: {'; '.join(inside)}."
        opening = "Every singular pose found is beyond the limits." if loci else "No singular pose was found."
        if not self.within_limits.any():
            return f"{opening} The whole map is beyond them."
        least, where = self.margins[self.within_limits, 0].min(), "on the map, " if len(self.axes) == 3 else ""
        return f"{opening} Least forward margin {where}within limits: {margin_text(least)}."


def default_axes(start: Configuration) -> tuple[int, ...]:
    """The two tilts, which is where most machines meet a singularity first, or else the first two coordinates."""
    tilts = tilt_axes(start)
    return tilts if len(tilts) == 2 else tuple(range(len(start.pose)))[:2]


def _widest_span(machine: Machine, axis: int) -> float:
    """The furthest that a scan goes each way along a pose coordinate, unless it is told."""
    family = machine.family
    if family.pose[axis].kind is Kind.LENGTH:
        return family.size
    return np.pi if len(family.pose) == 1 else 2 * np.pi / 3


def scan_singularities(
    start: Configuration,
    axes: Sequence[str] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    grid: int = 96,
    *,
    progress: Progress = no_progress,
    preview: Callable[[SingularityMap], None] | None = None,
) -> SingularityMap:
    """Scan one, two or three pose coordinates on the branch of `start`, with the others as they are there.

    The map has `grid` samples each way, and a surface a third as many. `preview` is given a coarse result first.
    """
    indices = default_axes(start) if axes is None else _indices(start.machine, axes)
    lower, upper = _bounds(start, indices, ranges or {})
    most = MOST_SURFACE_GRID if len(indices) == 3 else MOST_GRID
    samples = (grid // 3) ** 3 if len(indices) == 3 else grid ** len(indices)
    if not LEAST_GRID <= grid <= most:
        cost = f", which makes {samples:,} samples" if grid > most else ""
        raise ValueError(f"grid is {grid}{cost}; it must be from {LEAST_GRID} to {most}.")
    whole = PoseGrid(start, indices, lower, upper, grid, Workers(progress, samples + _COARSE_GRID**2))
    unset = [start.machine.family.pose[index].name not in (ranges or {}) for index in indices]
    if any(unset):
        whole = _narrowed(whole, np.array(unset))
    if preview and grid > _COARSE_GRID:
        coarse = _scanned(replace(whole, count=_COARSE_GRID))
        if np.isfinite(coarse.margins).any():
            preview(coarse)
    found = _scanned(whole)
    progress(1)
    if not np.isfinite(found.margins).any():
        verdict = unreached(start.machine.family)
        raise NoAnswer(f"Each pose of the map {verdict} on this branch. Narrow the ranges, or move the platform.")
    return found


def _indices(machine: Machine, axes: Sequence[str]) -> tuple[int, ...]:
    names = [coordinate.name for coordinate in machine.family.pose]
    for name in axes:
        if name not in names:
            raise ValueError(f"axes: {name!r} is not a pose coordinate. {suggestion(name, names)}")
    if not 1 <= len(set(axes)) == len(axes) <= 3:
        raise ValueError(f"axes: name one, two or three different coordinates out of {', '.join(names)}.")
    return tuple(names.index(name) for name in axes)


def _bounds(start: Configuration, axes: Sequence[int], ranges: Mapping[str, tuple[float, float]]) -> Array:
    machine = start.machine
    bounds = {machine.family.pose[i].name: start.pose[i] + _widest_span(machine, i) * np.array([-1, 1]) for i in axes}
    for name, (low, high) in ranges.items():
        if name not in bounds:
            raise ValueError(f"range: {name!r} is not one of the axes. {suggestion(name, bounds)}")
        if not -LARGEST <= low < high <= LARGEST:
            raise ValueError(f"range: {name} must go from a lower finite value to a higher one.")
        bounds[name] = np.array([low, high])
    return np.array(list(bounds.values()), dtype=float).T


def _narrowed(whole: PoseGrid, unset: Mask) -> PoseGrid:
    """With the ranges that nobody has set drawn in round what is in reach."""
    rough = replace(whole, count=_COARSE_GRID if len(unset) < 3 else _COARSE_SURFACE_GRID)
    nodes = np.argwhere(np.isfinite(rough.sample(lambda probe: probe.reach_margin[:, None], 1)[..., 0]))
    reached = np.vstack([rough.poses(nodes), whole.start.pose])[:, whole.axes]
    border = 1.5 * rough.cell
    lower = np.where(unset, np.maximum(reached.min(axis=0) - border, whole.lower), whole.lower)
    upper = np.where(unset, np.minimum(reached.max(axis=0) + border, whole.upper), whole.upper)
    return replace(whole, lower=lower, upper=upper)


def _scanned(whole: PoseGrid) -> SingularityMap:
    start, flat = whole.start, replace(whole, axes=whole.axes[:2], lower=whole.lower[:2], upper=whole.upper[:2])
    values = flat.sample(lambda probe: np.column_stack([survey(probe), probe.condition, probe.slack]), SURVEY_WIDTH + 2)
    surveyed, condition, within = values[..., :-2], values[..., -2], values[..., -1] >= 0
    curves = _loci(flat, surveyed)
    outline: Array = np.empty((0, 2, 2))
    if len(flat.axes) == 2:
        rim = flat.boundary(within, lambda probe: np.minimum(probe.reach_margin, probe.slack))
        outline = flat.poses(rim.places)[:, flat.axes][segments(rim.edges, rim.places)[0]]
    surfaces: tuple[Locus, ...] = ()
    if len(whole.axes) == 3:
        block = replace(whole, count=max(whole.count // 3, LEAST_GRID))
        surfaces = _loci(block, block.sample(survey, SURVEY_WIDTH))
    return SingularityMap(
        axes=tuple(whole.axes),
        lower=whole.lower,
        upper=whole.upper,
        state=start.state,
        q=start.q,
        pose=start.pose,
        held=start.held,
        margins=surveyed[..., : len(LOSSES)].copy(),
        condition=condition.copy(),
        within_limits=within,
        limit_outline=outline,
        curves=curves,
        surfaces=surfaces,
    )


def _loci(grid: PoseGrid, surveyed: Array) -> tuple[Locus, ...]:
    loci = []
    for loss, (crossings, lone) in grid.singular(surveyed).items():
        if len(crossings.edges):
            loci.append(_locus(grid.start, loss, grid.poses(crossings.places), _cells(crossings)))
        if len(lone):
            loci.append(_locus(grid.start, loss, lone, np.arange(len(lone))[:, None]))
    return tuple(loci)


def _cells(crossings: Crossings) -> Indices:
    count, dimensions = crossings.places.shape
    if dimensions == 3:
        return triangles(crossings.edges, crossings.places)
    return segments(crossings.edges, crossings.places)[0] if dimensions == 2 else np.arange(count)[:, None]


def _locus(start: Configuration, loss: Loss, poses: Array, cells: Indices) -> Locus:
    probe = Probe(start, poses)
    return Locus(
        loss=loss,
        legs=probe.lost_legs() if loss is Loss.LEG else (),
        poses=poses,
        positions=np.array(probe.family.frame(probe.jacobians.state)[0]),
        within_limits=probe.slack >= 0,
        cells=cells,
    )
