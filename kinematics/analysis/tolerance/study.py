"""Worst case, root sum of squares, and a Monte Carlo check of both."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.pooling import in_pieces
from kinematics.analysis.result import Named, Progress, Result, no_progress, stage
from kinematics.analysis.slices import map_axes
from kinematics.analysis.tolerance.budget import Budget
from kinematics.analysis.tolerance.mapping import ErrorMap, error_map
from kinematics.analysis.tolerance.model import ErrorModel
from kinematics.analysis.tolerance.sources import USUAL_ANGLE, Catalogue, Defaults, Source, spreads
from kinematics.basics.arrays import Array, Indices, norm
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.machine.machine import Configuration
from kinematics.model.limits import scales
from kinematics.solvers.results import SINGULAR

MOST_SAMPLES = 100_000
_SEATS_AT_ONCE = 20_000  # in a batch of random builds, which keeps its arrays small and lets it be cancelled


class Tolerances(Result):
    kind: ClassVar[str] = "tolerance"

    pose: Array
    size: float
    sources: tuple[Source, ...]
    measures: tuple[Named, ...]
    tolerances: Array  # (sources,): each ± and taken as three standard deviations, or else a clearance or a backlash
    sensitivity: Array  # (measures, sources); for play, in its worst direction
    samples: Array  # (n, measures): the exact errors of random builds; NaN where one did not assemble
    map: ErrorMap
    unbuildable: tuple[str, ...] = ()  # sources that are left out, since an error in one alone gives no machine
    redrawing: tuple[str, ...] = ()  # sources that only redraw the machine, and so do nothing where it is drawn
    replaced: tuple[str, ...] = ()  # the machine's own errors that are counted under a dimension's name
    strained: bool = False  # the machine is over-constrained, and its joints and rods give

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        measures, sources = len(self.measures), len(self.sources)
        shapes = self.tolerances.shape, self.sensitivity.shape, self.samples.shape[1:], self.map.rss.shape[-1:]
        if shapes != ((sources,), (measures, sources), (measures,), (measures,)):
            raise ValueError("does not have one value for each source and measure")
        return self

    @property
    def untoleranced(self) -> tuple[str, ...]:
        """The plain numbers that were given no tolerance."""
        sources = zip(self.sources, self.tolerances, strict=True)
        return tuple(each.name for each, own in sources if not (each.kind or own or each.name in self.unbuildable))

    @property
    def left_out(self) -> tuple[str, ...]:
        return *self.unbuildable, *self.untoleranced

    @property
    def effects(self) -> Array:
        """What each source does at its tolerance, shape (measures, sources)."""
        return self.sensitivity * self.tolerances

    @property
    def worst_case(self) -> Array:
        total: Array = np.abs(self.effects).sum(axis=1)
        return total

    @property
    def rss(self) -> Array:
        return norm(self._three_sigmas)

    @property
    def _three_sigmas(self) -> Array:
        return self.effects * spreads(self.sources)

    @property
    def of_play(self) -> Array:
        """The part of the worst case that is due to clearances and backlash."""
        total: Array = np.abs(self.effects[:, [source.is_play for source in self.sources]]).sum(axis=1)
        return total

    @property
    def assembled(self) -> Array:
        """The samples whose builds did assemble."""
        rows: Array = self.samples[np.isfinite(self.samples).all(axis=1)]
        return rows

    @property
    def monte_carlo(self) -> Array:
        """Three times the root mean square of the samples, which `rss` predicts."""
        rows = self.assembled
        return 3 * norm(rows.T) / math.sqrt(len(rows)) if len(rows) else np.full(len(self.measures), np.nan)

    def shares(self, measure: int | None = None) -> Array:
        """Each source's share of the variance: of one measure, or of all with one size counted as one radian."""
        weights = 1 / scales(self.measures, self.size)
        variances = (self._three_sigmas * weights[:, None]) ** 2
        chosen: Array = variances.sum(axis=0) if measure is None else variances[measure]
        return chosen / max(float(chosen.sum()), 1e-300)

    def ranking(self, measure: int | None = None) -> Indices:
        return np.argsort(-self.shares(measure).round(9), kind="stable")


def study_tolerances(
    c: Configuration,
    /,
    tolerances: Mapping[str, float] | None = None,
    *,
    length: float | None = None,
    angle: float = USUAL_ANGLE,
    samples: int = 500,
    axes: Sequence[str] = (),
    progress: Progress = no_progress,
    play: float = 0.0,
    backlash: float = 0.0,
    backlash_angle: float = 0.0,
) -> Tolerances:
    """`tolerances` names sources; the machine's other errors have `length` or `angle`. `axes` are the map's.

    `play` is every joint's radial clearance. `backlash` is the whole lost motion of each linear drive, and
    `backlash_angle` that of each rotary one.
    """
    c = _checked(c)
    if not 0 <= samples <= MOST_SAMPLES:
        raise ValueError(f"samples is {samples}; it must be from 0 to {MOST_SAMPLES:,}.")
    budget = Budget(c.machine, tolerances, Defaults(length, angle, play, backlash, backlash_angle))
    model, family = budget.model, c.machine.family
    mapped = error_map(model, c, budget.three_sigmas, map_axes(family, axes), stage(progress, 0, 0.3))
    return Tolerances(
        pose=c.pose,
        size=family.size,
        sources=model.sources,
        measures=tuple(map(Named.of, model.measures)),
        tolerances=budget.tolerances,
        sensitivity=model.sensitivity(c.state, c.q),
        samples=_sampled(c, budget, samples, stage(progress, 0.3, 1)),
        map=mapped,
        unbuildable=tuple(each.name for each, sound in zip(model.sources, model.buildable, strict=True) if not sound),
        redrawing=tuple(model.shared.redrawing()),
        replaced=budget.replaced,
        strained=model.strains(c.state, c.q),
    )


def _sampled(c: Configuration, budget: Budget, count: int, progress: Progress) -> Array:
    model, random = budget.model, np.random.default_rng(0)
    seats = 2 * len(c.machine.bodies.structure.connections)
    piece = 10 if model.shared.dimensions else max(_SEATS_AT_ONCE // seats, 1)  # a new design is made for each build

    def solve(rows: slice) -> Array:
        return model.exact(c.state, c.q, model.random_builds(budget.tolerances, len(range(count)[rows]), random))

    return np.concatenate([np.empty((0, len(model.measures))), *in_pieces(solve, count, piece, progress, threads=1)])


def pose_error(c: Configuration, /, errors: Mapping[str, float]) -> tuple[Array, Array]:
    """The change of pose that those signed errors cause: to first order, and exactly (NaN if it does not assemble)."""
    c = _checked(c)
    catalogue, count = Catalogue(c.machine), len(c.pose)
    given = catalogue.given(errors)
    if loose := [catalogue.sources[index].name for index in given if catalogue.sources[index].is_play]:
        raise ValueError(f"{loose[0]} is play, which has no one direction. Give it as a tolerance.")
    model = ErrorModel(catalogue, given)
    vector = np.array([given[index] for index in model.indices])
    linear = model.linear(c.state, c.q).measures @ np.where((vector == 0) | model.buildable, vector, np.nan)
    return linear[:count], model.exact(c.state, c.q, vector[None])[0, :count]


def _checked(c: Configuration) -> Configuration:
    """A machine's errors are listed at home, so one that has none is given this pose for it."""
    if c.forward_margin < SINGULAR:
        raise NoAnswer("This pose is singular, so the smallest error moves the platform without bound. Choose another.")
    try:
        _ = c.machine.home
    except DesignError:
        written = c.pose / c.machine.units.scales(c.machine.family.pose)
        return replace(c, machine=c.machine.edited({("home", "pose"): written.tolist()}))
    return c
