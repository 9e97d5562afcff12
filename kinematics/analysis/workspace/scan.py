"""Scanning a workspace: find it, sample it coarsely and then finely, and measure it."""

import itertools
from collections.abc import Callable

import numpy as np

from kinematics.analysis.pooling import Workers
from kinematics.analysis.result import Named, Progress, no_progress
from kinematics.analysis.workspace.boundary import boundary_of
from kinematics.analysis.workspace.field import Field
from kinematics.analysis.workspace.fits import largest_fits
from kinematics.analysis.workspace.result import Kept, Start, Workspace
from kinematics.analysis.workspace.runs import MOST_GRID, Runs
from kinematics.analysis.workspace.sampler import CLOSE, Sampler
from kinematics.analysis.workspace.scope import Scope, kept_coordinates
from kinematics.analysis.workspace.search import Search, box_round
from kinematics.analysis.workspace.tips import furthest_points
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import NoAnswer
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.limits import ON_LIMIT, angular

LEAST_GRID = 8
_FIRST_GRID, _SECOND_GRID = 16, 40
_SKETCH_GRID = {2: 40, 3: 14}
_WELL_FILLED = 0.5  # of a sketch's grid; a workspace that spans less is sampled again, in a closer box
_COARSE_POINTS = 3e4
_MOST_SHIFTS = 6  # of the angles' seams; each halves the gap that is left
_BYTES_PER_SAMPLE = 8
_MARGIN_SAMPLES = 200
_RANGE_SAMPLES, _RANGE_BATCH = 4000, 32


def scan_workspace(
    machine: Machine,
    grid: int = 64,
    *,
    scope: Scope | None = None,
    start: Configuration | None = None,
    threads: int | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Workspace], None] | None = None,
) -> Workspace:
    """The workspace connected to `start`, by default home, on `grid` samples along each axis.

    By default it is that of the position, with the start's orientation, branch and held drives. A platform that
    cannot then move in three directions takes every tilt. `threads` defaults to all cores, and `preview` is given
    coarse results first. Raises `NoAnswer` if the workspace is empty or unbounded.
    """
    check_grid(grid)
    if threads is not None and threads < 1:
        raise ValueError(f"threads is {threads}; it must be at least 1.")
    field = Field(start or machine.home, scope or Scope())
    expected = _COARSE_POINTS + 16 * grid ** (len(field.axes) - 1)  # and a band round the boundary
    workers = Workers(progress, expected, threads)
    field, sampler, search, rough = _find_workspace(field, workers)
    if preview and len(field.axes) == 3 and grid > _FIRST_GRID and not field.shells:  # the others are quick anyway
        half_a_cell_more = rough.model_copy(update={"ends": rough.ends + [-0.5, 0.5]})
        preview(_outline_workspace(field, half_a_cell_more, sampler, rough=True)[0])
    box, grids = box_round(rough), [min(_FIRST_GRID, grid), grid]
    if grid > 2 * _SECOND_GRID and not field.shells:
        grids.insert(1, _SECOND_GRID)
    for coarse_grid, next_grid in itertools.pairwise(grids):
        coarse, _ = _outline_workspace(field, search.enclosed(box, coarse_grid), sampler)
        if preview and coarse_grid < grid:
            preview(coarse)
        box = search.fitted_box(coarse.lower, coarse.upper, next_grid)
    workspace = _measure_workspace(field, search.enclosed(box, grid), sampler)
    progress(1)
    return workspace


def sketch_workspace(
    start: Configuration, scope: Scope, near: Workspace | None = None, progress: Progress = no_progress
) -> Workspace:
    """A coarse workspace with no fits and no worst margin, quick enough to follow a drag.

    `near` is a like one, such as that of the step before, and spares the search for its place. Edges are left blunt
    unless the limits are in closed form, since sharpening them would double the time.
    """
    field, workers = Field(start, scope), Workers(progress, _COARSE_POINTS, 1)
    if near and near.scope.axes == field.scope.axes and not angular(field.axes).any():  # an angle's seam may move
        _check_held_drives(field)
        sampler = Sampler(field.slacks, workers, field.alternatives)
        search, rough = Search(field, sampler), near.runs
    else:
        field, sampler, search, rough = _find_workspace(field, workers)
    grid = _SKETCH_GRID[len(field.axes)]
    runs = search.enclosed(box_round(rough), grid)
    if np.ptp(runs.extent(), axis=0).min() < _WELL_FILLED * grid:  # after a long step
        runs = search.enclosed(box_round(runs), grid)
    return _outline_workspace(field, runs, sampler, blunt=not field.shells)[0]


def _find_workspace(field: Field, workers: Workers) -> tuple[Field, Sampler, Search, Runs]:
    """Its rough place, and a field whose angles have their seams outside it."""
    _check_held_drives(field)
    for attempt in range(_MOST_SHIFTS):
        sampler = Sampler(field.slacks, workers, field.alternatives)
        search = Search(field, sampler)
        rough = search.roughly()
        shift = search.shift_of_seams(rough)
        if not shift.any() or attempt == _MOST_SHIFTS - 1:
            break
        field = Field(field.start, field.scope, middle=field.middle + shift)
    return field, sampler, search, rough


def check_grid(grid: int) -> None:
    if grid < LEAST_GRID:
        raise ValueError(f"grid is {grid}; it must be from {LEAST_GRID} to {MOST_GRID}.")
    if grid > MOST_GRID:
        samples = float(min(grid, 10**100)) ** 3
        raise ValueError(
            f"grid is {grid}: in three dimensions that is {samples:.3g} samples and about "
            f"{samples * _BYTES_PER_SAMPLE / 1e9:,.4g} GB of memory. The limit is {MOST_GRID}."
        )


def _check_held_drives(field: Field) -> None:
    start, limits = field.start, field.machine.limits
    if field.scope.free_spares or "q" in field.scope.ignore:
        return
    slack = limits.slack(start.state, field.inverse_hints.q, any_turn=True)
    for index in start.held:
        if slack[index] < -ON_LIMIT:
            cause = limits.describe(index, start.state, field.inverse_hints.q)
            raise NoAnswer(f"The workspace is empty because {cause}. Hold it within its range.")


def _list_kept_coordinates(field: Field) -> tuple[Kept, ...]:
    family, scope = field.machine.family, field.scope
    kept = ((family.pose[index], float(field.start.pose[index])) for index in kept_coordinates(family, scope))
    return tuple(Kept(name=c.name, symbol=c.symbol, kind=c.kind, value=scope.fixed.get(c.name, v)) for c, v in kept)


def _outline_workspace(
    field: Field, runs: Runs, sampler: Sampler, *, rough: bool = False, blunt: bool = False
) -> tuple[Workspace, Array]:
    """What a preview holds, and points (n, axes) on its boundary. Runs are `rough` if they end at nodes."""
    lattice = runs.lattice
    boundary, outline = boundary_of(runs, sampler, rough=rough or blunt)
    volume, error = runs.volume()
    misplaced_ends = 2 * len(runs) * (0.5 if rough else CLOSE) * float(lattice.spacing.prod())
    furthest = np.concatenate([lattice.points(runs.extent()), outline]).T.copy()
    workspace = Workspace(
        title=field.machine.name,
        length_unit=field.machine.units.length,
        scope=field.scope,
        start=Start.at(field.start),
        axes=tuple(map(Named.of, field.axes)),
        kept=_list_kept_coordinates(field),
        grid=lattice.grid,
        volume=volume,
        volume_error=error + misplaced_ends,
        lower=furthest.min(axis=1),
        upper=furthest.max(axis=1),
        box=None,
        cylinder=None,
        causes=field.causes,
        boundary=boundary,
        runs=runs,
    )
    return workspace, outline


def _measure_workspace(field: Field, runs: Runs, sampler: Sampler) -> Workspace:
    """The whole result, with the figures that a preview lacks."""
    scope, (workspace, outline) = field.scope, _outline_workspace(field, runs, sampler)
    tips = furthest_points(runs, sampler, field.parted if scope.singularity_free else None)
    furthest = np.concatenate([runs.lattice.points(runs.extent()), tips])
    box, cylinder = largest_fits(runs, outline, sampler, round_base=field.axes[0].kind is field.axes[1].kind)
    searched = _range_error(field, runs, sampler) if scope.ranges or scope.free_spares else 0.0
    figures = {
        "volume_error": workspace.volume_error + searched,
        "lower": furthest.min(axis=0),
        "upper": furthest.max(axis=0),
        "worst_margin": _worst_margin(field, runs, outline, sampler),
        "box": box,
        "cylinder": cylinder,
    }
    return workspace.model_copy(update=figures)


def _worst_margin(field: Field, runs: Runs, outline: Array, sampler: Sampler) -> float:
    """The least forward margin at points spread through the workspace and over its boundary, and then round those."""
    random = np.random.default_rng(0)
    count = max(_MARGIN_SAMPLES // field.alternatives, 40)
    chosen = random.integers(len(runs), size=count)
    places = runs.places(runs.ends[:, 0])[chosen]
    places[:, -1] = random.uniform(*runs.ends[chosen].T)
    tips = [*outline.argmin(axis=0), *outline.argmax(axis=0), *random.integers(len(outline), size=count)]
    points = np.concatenate([runs.lattice.points(places), outline[tips]])
    margins = sampler.map(field.margins, points)
    if np.isnan(margins).all():
        return 0.0
    worst = points[np.nanargmin(np.abs(margins[:, 0]))]
    nearest = np.argpartition(norm((outline - worst) / runs.lattice.spacing), min(count, len(outline) - 1))[:count]
    margins = np.concatenate([margins, sampler.map(field.margins, outline[nearest])])
    return 0.0 if np.nanmin(margins) < 0 < np.nanmax(margins) else float(np.nanmin(np.abs(margins)))


def _range_error(field: Field, runs: Runs, sampler: Sampler) -> float:
    """How much volume the search through ranges and spare drives may have cost, or for a total workspace added.

    Random points are tried again with steps half as long, those nearest the boundary first, until no more change
    sides. That finds at least half of the error, since it falls at least in proportion to the step.
    """
    lattice = runs.lattice
    places = np.random.default_rng(0).uniform(0, lattice.grid - 1, (_RANGE_SAMPLES, lattice.dimensions))
    points = lattice.points(places)
    side = 1 if field.scope.total else -1
    depths = side * sampler.values(points)
    doubtful = points[depths > 0][depths[depths > 0].argsort()]
    closer, changed = Field(field.start, field.scope, middle=field.middle, closer=True), 0
    for first in range(0, len(doubtful), _RANGE_BATCH):
        batch = doubtful[first : first + _RANGE_BATCH]
        values = sampler.map(closer.slacks, batch).min(axis=1)
        if not (more := int((side * values < 0).sum())):
            break
        changed += more
    whole = float((lattice.spacing * (lattice.grid - 1)).prod())
    return float(2 * (changed + 2 * np.sqrt(changed + 1)) * whole / _RANGE_SAMPLES)
