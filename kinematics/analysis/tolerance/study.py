"""Worst case, root sum of squares, and a Monte Carlo check of both."""

import math
from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.result import Named, Progress, Result, no_progress, stage
from kinematics.analysis.slices import map_axes
from kinematics.analysis.tolerance.mapping import ErrorMap, error_map
from kinematics.analysis.tolerance.model import ErrorModel
from kinematics.analysis.tolerance.sources import Source
from kinematics.basics.arrays import Array, Indices, norm
from kinematics.basics.errors import NoAnswer
from kinematics.basics.units import Kind
from kinematics.machine.machine import Configuration
from kinematics.model.limits import scales
from kinematics.solvers.results import SINGULAR

MOST_SAMPLES = 100_000
USUAL_ANGLE = math.radians(0.02)


def usual_length(size: float) -> float:
    """The power of ten nearest to a five-thousandth of the machine's size."""
    return 10.0 ** round(math.log10(size / 5000))


class Tolerances(Result):
    kind: ClassVar[str] = "tolerance"

    pose: Array
    size: float
    sources: tuple[Source, ...]
    measures: tuple[Named, ...]
    tolerances: Array  # (sources,), each ± and taken as three standard deviations
    sensitivity: Array  # (measures, sources)
    samples: Array  # (n, measures): the exact errors of random builds; NaN where one did not assemble
    map: ErrorMap
    unbuildable: tuple[str, ...] = ()  # sources that are left out, since an error in one alone gives no machine
    redrawing: tuple[str, ...] = ()  # sources that only redraw the machine, and so do nothing where it is drawn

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
        return norm(self.effects)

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
        variances = (self.effects * weights[:, None]) ** 2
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
) -> Tolerances:
    """`tolerances` names dimensions and drives; the rest have `length` or `angle`. `axes` are the map's."""
    model, family = _model_at(c), c.machine.family
    if not 0 <= samples <= MOST_SAMPLES:
        raise ValueError(f"samples is {samples}; it must be from 0 to {MOST_SAMPLES:,}.")
    usual = {Kind.LENGTH: usual_length(family.size) if length is None else length, Kind.ANGLE: angle, None: 0.0}
    limits = model.vector(tolerances or {}, np.array([usual[source.kind] for source in model.sources]))
    if limits.min() < 0:
        raise ValueError(f"The tolerance of {model.sources[limits.argmin()].name} is negative; give its magnitude.")
    mapped = error_map(model, c, limits, map_axes(family, axes), stage(progress, 0, 0.3))
    builds = np.random.default_rng(0).normal(size=(samples, len(limits))) * limits * model.buildable / 3
    errors = np.empty((samples, len(model.measures)))
    for index, build in enumerate(builds):
        progress(0.3 + 0.7 * index / samples)
        errors[index] = model.exact(c.state, c.q, build)
    return Tolerances(
        pose=c.pose,
        size=family.size,
        sources=model.sources,
        measures=tuple(map(Named.of, model.measures)),
        tolerances=limits,
        sensitivity=model.sensitivity(c.state, c.q),
        samples=errors,
        map=mapped,
        unbuildable=tuple(each.name for each, sound in zip(model.sources, model.buildable, strict=True) if not sound),
        redrawing=tuple(model.redrawing()),
    )


def pose_error(c: Configuration, /, errors: Mapping[str, float]) -> tuple[Array, Array]:
    """The change of pose that those signed errors cause: to first order, and exactly (NaN if it does not assemble)."""
    model = _model_at(c)
    vector, count = model.vector(errors), len(c.pose)
    linear = model.sensitivity(c.state, c.q) @ np.where((vector == 0) | model.buildable, vector, np.nan)
    return linear[:count], model.exact(c.state, c.q, vector)[:count]


def _model_at(c: Configuration) -> ErrorModel:
    if c.forward_margin < SINGULAR:
        raise NoAnswer("This pose is singular, so the smallest error moves the platform without bound. Choose another.")
    return ErrorModel(c.machine)
