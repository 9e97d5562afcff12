"""The greatest value of each of many figures over all the required poses.

Every region is sampled. For each figure, a local search then starts from its highest few peaks among the samples.
"""

from collections.abc import Callable

import numpy as np

from kinematics.analysis.requirements.local_search import climb
from kinematics.analysis.requirements.regions import Batch, Boxes, Density, Paths, Regions, reach_near
from kinematics.analysis.requirements.result import Worst
from kinematics.analysis.requirements.samples import Samples, sampled
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array, Indices
from kinematics.machine.machine import Configuration

FINE = Density(0.02, 1000, climbs=10, extra=500)  # for a figure that is cheap to work out
COARSE = Density(0.04, 280, climbs=5, twins=False, extra=300)
_ROUGH = Density(0.08, 100)
_CONTENDING = 0.2  # of a figure's spread: a peak that is further below the highest sample is not climbed
_SUSPECT_SPACING = 0.05  # of a region: a peak at a pose that is nearly singular may be narrow
_TOLERANCE = 2e-6  # of its spread
_LEAST_SPREAD = 0.01  # of its size, so that the rounding in a constant figure is not searched
_TWINS = 1e-8  # of its spread: peaks whose heights agree so well are twins
# Configurations at once: few enough to cancel between, and for their matrices to hold about so many numbers.
_MOST_AT_ONCE, _MOST_NUMBERS = 1024, 4_000_000

Measure = Callable[[Batch], Array]
"""Figures (n, figures) of some configurations. NaN is passed over."""

CaseMeasure = Callable[[Batch, Indices], Array]
"""Figures (cases, n, figures) in some cases, given in shape (cases, 1) or (1, n): the coordinates that move."""


class Peaks:
    """The greatest value so far of each figure, and where it is. It is −inf for a figure that has none."""

    def __init__(self, start: Configuration, figures: int) -> None:
        self._start = start
        self.values = np.full(figures, -np.inf)
        self._places: list[tuple[Regions, Indices, Array, Batch, int] | None] = [None] * figures
        self.cases = np.zeros(figures, dtype=int)

    def note(self, values: Array, cases: Indices, regions: Regions, region: Indices, points: Array, at: Batch) -> None:
        """Keep any of the values (n, figures) that is higher. `cases` broadcasts against them."""
        rows, figures = values.argmax(axis=0), np.arange(values.shape[1])
        higher = np.flatnonzero(values[rows, figures] > self.values)
        self.values[higher] = values[rows[higher], higher]
        self.cases[higher] = np.broadcast_to(cases, values.shape)[rows[higher], higher]
        for figure, row in zip(higher.tolist(), rows[higher].tolist(), strict=True):
            self._places[figure] = regions, region, points, at, row

    def place(self, figure: int) -> tuple[Regions, int, Array, Batch]:
        """The regions, which of them, the point in it, and a batch of that one configuration."""
        found = self._places[figure]
        assert found is not None
        regions, region, points, at, row = found
        return regions, int(region[row]), points[row], at.taken(slice(row, row + 1))

    def worst(self, figure: int, when: str = "") -> Worst:
        """On a path, the time takes the place of `when`."""
        start, found = self._start, self._places[figure]
        if found is None:
            return Worst.at(start)
        regions, region, points, at, row = found
        when = regions.when(int(region[row]), points[row]) or when
        return Worst(pose=at.pose[row], q=at.q[row], state=at.state[row], held=start.held, when=when)


class Search:
    """Over the required poses, on the branch of `start`. A `rough` one takes fewer samples, and does not climb."""

    def __init__(self, start: Configuration, rough: bool, progress: Progress) -> None:
        self.start, self.machine, self.rough = start, start.machine, rough
        self.boxes = Boxes(start)
        self.paths = Paths(start) if start.machine.requirements.paths else None
        self.regions: list[Regions] = [self.boxes, *([self.paths] if self.paths else [])]
        self.done, self._progress = 0.0, progress  # the caller says how much is done; the search only repeats it
        rows = 3 * len(self.machine.bodies.structure.connections)  # about as many as its loop equations have
        self.at_once = int(np.clip(_MOST_NUMBERS // rows**2, 1, _MOST_AT_ONCE))
        self._samples: dict[tuple[Regions, Density], Samples] = {}
        self._suspects: list[tuple[Regions, int, Array, Batch]] = []

    def suspect(self, peaks: Peaks, figure: int) -> None:
        """Let later searches start from where that figure is greatest too, as from a sample with no neighbours."""
        if not self.rough and np.isfinite(peaks.values[figure]):
            self._suspects.append(peaks.place(figure))

    def greatest(self, measure: Measure, density: Density = FINE, *, to_zero: bool = False) -> Peaks:
        """Over the poses that are in reach. `to_zero` is as in `climb`."""

        def where_reached(at: Batch) -> Array:
            return np.where(at.reached[:, None], measure(at), np.nan)

        return self.greatest_anywhere(where_reached, density, to_zero=to_zero)

    def greatest_anywhere(self, measure: Measure, density: Density = FINE, *, to_zero: bool = False) -> Peaks:
        peaks = None
        for regions in self.regions:
            peaks = self.raise_peaks(peaks, regions, lambda at, _: measure(at)[None], 1, density, to_zero=to_zero)
        assert peaks is not None
        return peaks

    def raise_peaks(
        self,
        peaks: Peaks | None,
        regions: Regions,
        measure: CaseMeasure,
        cases: int,
        density: Density,
        *,
        to_zero: bool = False,
        climbs: bool = True,
    ) -> Peaks:
        """The peaks so far, if there are any, raised to those of every case in these regions."""
        samples = self._with_suspects(regions, self.samples(regions, density))
        values = self._measured(measure, samples.batch, np.arange(cases)[:, None])
        peaks = peaks or Peaks(self.start, values.shape[-1])
        peaks.note(values.max(axis=0), values.argmax(axis=0), regions, samples.region, samples.points, samples.batch)
        if climbs and samples.density.climbs and values.size:
            self._climb(peaks, regions, measure, samples, values, to_zero)
        return peaks

    def samples(self, regions: Regions, density: Density) -> Samples:
        key = regions, _ROUGH if self.rough else density
        if key not in self._samples:
            self._samples[key] = sampled(*key)
        return self._samples[key]

    def _with_suspects(self, regions: Regions, samples: Samples) -> Samples:
        for among, region, point, at in self._suspects:
            if among is regions:
                spacing = np.minimum(samples.spacing[samples.region == region][:1], _SUSPECT_SPACING)
                samples = samples.with_lone(np.array([region]), point[None], spacing, at)
        return samples

    def _measured(self, measure: CaseMeasure, at: Batch, cases: Indices) -> Array:
        pieces, piece = [], max(self.at_once // min(len(cases), 3), 1)
        for first in range(0, len(at.q), piece):
            self._progress(self.done)
            rows = slice(first, first + piece)
            pieces.append(measure(at.taken(rows), cases[:, rows] if cases.shape[1] > 1 else cases))
        values = np.concatenate(pieces, axis=1)
        return np.where(np.isnan(values), -np.inf, values)

    def _climb(
        self, peaks: Peaks, regions: Regions, measure: CaseMeasure, samples: Samples, values: Array, to_zero: bool
    ) -> None:
        spreads = _spreads(values)
        cases, seeds, figures = _highest_peaks(values, samples, peaks.values, spreads, to_zero)
        mixing = np.cos(np.arange(1.0, 1 + samples.points.shape[1]))

        def heights(climbers: Indices, points: Array) -> Array:
            """Climbers that set out from the same sample try the same points, which are worked out once."""
            keys = points @ mixing + 1j * (samples.region[seeds[climbers]] * len(values) + cases[climbers])
            _, distinct, which = np.unique(keys, return_index=True, return_inverse=True)
            near, case, points = seeds[climbers[distinct]], cases[climbers[distinct]], points[distinct]
            region, known = samples.region[near], samples.batch
            motion = regions.motion(region, points)
            at = Batch(motion, *reach_near(self.start, motion.pose, known.state[near], known.q[near]))
            found = self._measured(measure, at, case[None])[0]
            peaks.note(found, case[:, None], regions, region, points, at)
            own: Array = found[which, figures[climbers]]
            return own

        steps = samples.spacing[seeds] / 2 * regions.free[samples.region[seeds]]
        tolerances = _TOLERANCE * spreads[figures]
        climb(heights, samples.points[seeds], steps, tolerances, lambda: peaks.values[figures], to_zero=to_zero)


def _spreads(values: Array) -> Array:
    """How much each figure varies, from values (cases, n, figures)."""
    finite = np.isfinite(values)
    most = values.max(axis=(0, 1), where=finite, initial=-np.inf)
    least = values.min(axis=(0, 1), where=finite, initial=np.inf)
    return np.where(finite.any(axis=(0, 1)), np.maximum(most - least, _LEAST_SPREAD * np.abs(most)), 0.0)


def _highest_peaks(
    values: Array, samples: Samples, highest: Array, spreads: Array, to_zero: bool
) -> tuple[Indices, Indices, Indices]:
    """The case, the sample and the figure of each climb. A peak is a sample that none of its neighbours is above."""
    contending = np.isfinite(values) & (spreads > 0)
    if not to_zero:
        contending &= values >= highest - _CONTENDING * spreads
    cases, rows, figures = contending.nonzero()
    heights = values[cases, rows, figures]
    is_peak = (values[cases[:, None], samples.neighbours[rows], figures[:, None]] <= heights[:, None]).all(axis=1)
    peaks = np.flatnonzero(is_peak)
    peaks = peaks[np.lexsort((-heights[peaks], figures[peaks]))]
    if not samples.density.twins:
        is_first = np.diff(figures[peaks], prepend=-1) > 0
        peaks = peaks[is_first | (-np.diff(heights[peaks], prepend=0.0) > _TWINS * spreads[figures[peaks]])]
    rank = np.arange(len(peaks)) - np.searchsorted(figures[peaks], figures[peaks])
    is_chosen = rank < samples.density.climbs
    _, best_of_case = np.unique(figures[peaks] * len(values) + cases[peaks], return_index=True)
    is_chosen[best_of_case] = True  # a case that is all but level has many peaks, which would take every climb
    chosen = peaks[is_chosen]
    return cases[chosen], rows[chosen], figures[chosen]
