"""Which poses to measure: those that tell most about the values to fit."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinematics.analysis.calibration.columns import Column, Sort, measurable, named_column, whole_pose
from kinematics.analysis.calibration.continuation import random_drives, track_within_limits
from kinematics.analysis.calibration.measurement_model import SETUP, setup_places
from kinematics.analysis.calibration.measurements import FAR_END, Measurements
from kinematics.analysis.calibration.model import Model, Stations
from kinematics.analysis.calibration.problem import Problem
from kinematics.analysis.calibration.unknowns import unknowns_of
from kinematics.analysis.result import Progress, no_progress, stage
from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer
from kinematics.machine.machine import Machine
from kinematics.text.tables import write_table

MOST_POSES = 500
_FEWEST_CANDIDATES, _CANDIDATES_FOR_EACH = 300, 4
_INSIDE = 0.95  # of the way from home to a limit, since the real machine's limits are not quite the design's
_CONTRAST = 1e3  # a machine's errors over the noise, as assumed. It only has to be large
_DISTINCT = 1e-6  # a singular value, beside the greatest
_RANDOM_SETS = 9


@dataclass(frozen=True)
class Suggestion:
    machine: Machine
    columns: tuple[Column, ...]  # to be measured
    ends: Array  # the readings (poses, ends, drives). A distance has two ends
    index: float  # of observability: the geometric mean of the singular values, over the root of the poses' number
    random_index: float  # the same for as many poses picked at random
    determined: int  # how many of the values such measurements can tell apart
    unknowns: int

    @property
    def q(self) -> Array:
        return self.ends[:, 0]

    def save(self, path: str | os.PathLike[str]) -> None:
        """As a table of measurements, with empty columns to fill in."""
        drives, units = self.machine.family.drives, self.machine.units
        read = [(each.name + suffix, each.kind) for suffix in ("", FAR_END)[: self.ends.shape[1]] for each in drives]
        measured = [(each.name, each.kind) for each in self.columns]
        headings = [f"{name} ({getattr(units, kind)})" for name, kind in (*read, *measured)]
        readings = (self.ends / units.scales(drives)).reshape(len(self.ends), -1)
        tidy = np.vectorize(lambda value: float(f"{value:.9g}"))(readings)
        write_table(path, headings, np.pad(tidy, [(0, 0), (0, len(self.columns))], constant_values=np.nan))


def suggest_poses(
    machine: Machine,
    count: int,
    measure: Sequence[str] | None = None,
    fit: Sequence[str] | None = None,
    *,
    instrument: bool = False,
    target: bool = False,
    progress: Progress = no_progress,
) -> Suggestion:
    """Drive readings at which to `measure` those columns, by default the whole pose, for a calibration of `fit`.

    A straight move from home reaches each within the limits. They are picked one by one from seeded candidates, each to
    add most to the determinant of the information matrix.
    """
    if not 1 <= count <= MOST_POSES:
        raise ValueError(f"The number of poses to suggest is {count}; it must be from 1 to {MOST_POSES}.")
    possible = [each for each in measurable(machine) if each.sort is not Sort.DRIVE]
    named = {named_column(possible, name, "a coordinate that can be measured") for name in measure or ()}
    columns = tuple(each for each in possible if each in (named or whole_pose(machine)))
    model = Model(machine, unknowns_of(machine, fit))
    states, q = _candidates(machine, max(_FEWEST_CANDIDATES, _CANDIDATES_FOR_EACH * count))
    if len(q) < max(count, 2):
        raise NoAnswer(f"Only {len(q)} different poses were found within the limits. Widen them, or ask for fewer.")
    progress(0.4)
    shifts = (0, 1) if columns[-1].sort is Sort.DISTANCE else (0,)
    states, q = (np.stack([np.roll(each, shift, axis=0) for shift in shifts], axis=1) for each in (states, q))
    blank = np.zeros((len(q), len(columns)))
    table = Measurements("", columns, np.arange(len(q)), q, blank, blank, np.ones(len(q)))
    places = setup_places(machine, table, instrument=instrument, target=target)
    problem = Problem(model, table, Stations(machine, states, q), np.zeros(SETUP), places)
    rates = np.nan_to_num(problem.at(np.zeros(problem.count)).rates)
    values = np.linalg.svd(rates.reshape(len(rates) * rates.shape[1], rates.shape[2]), compute_uv=False)
    if not (rank := int((values > _DISTINCT * max(values.max(initial=0), 1.0)).sum())):
        raise NoAnswer("Those measurements say nothing of the values to fit. Choose others.")
    chosen = _most_telling(rates, count, stage(progress, 0.6, 1.0))
    random = np.random.default_rng(0)
    others = [_index(rates[random.choice(len(q), count, replace=False)], rank) for _ in range(_RANDOM_SETS)]
    index = _index(rates[chosen], rank)
    return Suggestion(machine, columns, q[chosen], index, float(np.median(others)), rank, problem.count)


def _candidates(machine: Machine, count: int) -> tuple[Array, Array]:
    """States and readings that are round numbers, each once, and with no bodies overlapping that do not at home."""
    home, drives = machine.home, machine.family.drives
    inside = home.q + _INSIDE * (track_within_limits(machine, random_drives(machine, count)).q - home.q)
    steps = np.array([machine.digits(each).resolution for each in drives]) * machine.units.scales(drives)
    targets = np.unique(np.clip(np.round(inside / steps) * steps, *machine.limits.drive_ranges.T), axis=0)
    states, q, sound = track_within_limits(machine, np.random.default_rng(0).permutation(targets))
    states, q = states[sound], q[sound]
    overlaps = machine.bodies.gaps.overlaps(states, q) if len(q) else []
    clear = np.array([set(pairs) <= set(home.interference) for pairs in overlaps], dtype=bool)
    return states[clear], q[clear]


def _most_telling(rates: Array, count: int, progress: Progress) -> list[int]:
    """`rates` is kept in units of the values' present uncertainty, which each choice shrinks."""
    rates, chosen = _CONTRAST * rates, list[int]()
    for done in range(count):
        progress(done / count)
        gains = np.linalg.slogdet(np.eye(rates.shape[1]) + rates @ rates.mT).logabsdet
        gains[chosen] = -np.inf
        chosen.append(int(gains.argmax()))
        _, values, right = np.linalg.svd(rates[chosen[-1]], full_matrices=False)
        rates = rates - (rates @ right.T * (1 - 1 / np.sqrt(1 + values**2))) @ right
    return chosen


def _index(rates: Array, rank: int) -> float:
    """Zero if the poses are too few to tell all that could be told."""
    values = np.linalg.svd(rates.reshape(len(rates) * rates.shape[1], rates.shape[2]), compute_uv=False)[:rank]
    return float(np.exp(np.log(values + 1e-300).mean()) / np.sqrt(len(rates))) if len(values) == rank else 0.0
