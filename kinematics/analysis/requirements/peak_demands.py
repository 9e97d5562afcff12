"""The search over poses and motions together, for what the drives must give and the joints must bear."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from kinematics.analysis.requirements.motion_terms import MotionTerms
from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.result import Worst
from kinematics.analysis.requirements.search import COARSE, Search
from kinematics.basics.arrays import Array, Indices

Figures = Callable[[MotionTerms], Mapping[str, Array]]
"""By name, figures (cases, n, any number) of a motion's terms."""


class Greatest(NamedTuple):
    values: Array  # NaN where no pose gave one
    worst: list[Worst]


def peak_demands(search: Search, kinds: list[Figures], climbs: bool) -> dict[str, Greatest]:
    """One search serves all the kinds, since most of the cost is in the terms that they share."""
    start, required = search.start, search.machine.requirements
    moving = np.flatnonzero((required.speed > 0) | (required.acceleration > 0))
    coordinates = moving if len(moving) else np.zeros(1, dtype=int)
    counts: dict[str, int] = {}

    def measure(timed: bool, at: Batch, cases: Indices) -> Array:
        terms = MotionTerms.own(start, at) if timed else MotionTerms.along(start, at, coordinates[cases])
        figures = {name: values for kind in kinds for name, values in kind(terms).items()}
        counts.update({name: values.shape[-1] for name, values in figures.items()})
        return np.where(at.reached[:, None], np.concatenate(list(figures.values()), axis=-1), np.nan)

    peaks = None
    for regions in search.regions:
        cases = 1 if regions.timed else len(coordinates)
        peaks = search.raise_peaks(peaks, regions, partial(measure, regions.timed), cases, COARSE, climbs=climbs)
    assert peaks is not None
    motions = [f"moving in {search.machine.family.pose[index].symbol}" for index in moving] or ["at rest"]
    worst = [peaks.worst(figure, motions[case]) for figure, case in enumerate(peaks.cases.tolist())]
    values = np.where(peaks.values > -np.inf, peaks.values, np.nan)
    ends = np.cumsum(list(counts.values())).tolist()
    return {
        name: Greatest(values[end - count : end], worst[end - count : end])
        for (name, count), end in zip(counts.items(), ends, strict=True)
    }
