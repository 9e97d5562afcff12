"""The poses that a log of the drives gives, in one mode throughout."""

import numpy as np
from numpy.typing import ArrayLike

from kinematics.analysis.paths.marks import Mark, position_marks
from kinematics.analysis.paths.runs import Replay, Track
from kinematics.analysis.paths.sampling import margins, subdivision, unwound
from kinematics.analysis.paths.sources import timed_rows
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array, norm, solved, wrapped
from kinematics.machine.machine import Blocked, Configuration, Machine
from kinematics.model.family import Closure
from kinematics.model.limits import angular, scales
from kinematics.model.polishing import polished
from kinematics.solvers.results import SINGULAR

_SPACING = 0.02  # between the points that are solved, in radians or sizes of drive travel
_FEWEST, _MOST = 8, 2048  # points solved at once
_TRUSTED = 0.5
_ITERATIONS = 9


def replay_log(
    machine: Machine,
    time: ArrayLike,
    q: ArrayLike,
    *,
    start: Configuration | None = None,
    progress: Progress = no_progress,
) -> Replay:
    """Carry the mode of `start`, by default home, to the first row of `q` (n, drives) and straight from row to row.

    A redundant drive that was not logged may be NaN.
    """
    start, family = start or machine.home, machine.family
    given = np.array(q, dtype=float)
    if given.ndim != 2 or given.shape[1] != len(family.drives):
        raise ValueError(f"q has shape {given.shape}; this machine needs (n, {len(family.drives)}).")
    redundant = list(family.redundant)
    logged = given.copy()
    logged[:, redundant] = start.q[redundant]
    times, logged = timed_rows(time, logged)
    logged += machine.limits.wrap(logged[0]) - logged[0]
    steps = np.abs(np.diff(logged, axis=0) / scales(family.drives, family.size)).max(axis=1)
    places, rows = subdivision(times, steps / _SPACING)
    points = np.column_stack([np.interp(places, np.arange(len(times)), column) for column in logged.T])
    moments = np.interp(places, np.arange(len(times)), times)

    first = _first_mode(start, points[0])
    states: Array
    stop: Mark | None
    if first is None:
        cause = "the drive values in the first row cannot be assembled"
        states, stop = np.empty((0, len(start.state))), Mark(kind="reach", start=times[0], end=times[0], cause=cause)
    else:
        states, stop = _followed(first, moments, points, progress)
    count, rows = len(states), rows[rows < len(states)]
    drives = unwound(machine, family.settle(states, points[:count]), points[0])
    poses = family.pose_of(states)
    poses = np.where(angular(family.pose), np.unwrap(poses, axis=0), poses)
    gaps = drives[rows] - given[: len(rows)]
    misfit = np.abs(np.nan_to_num(np.where(angular(family.drives), wrapped(gaps), gaps)[:, redundant]))
    forward, inverse = margins(family, states, drives, family.closure(states, drives), start.held)
    return Replay(
        samples=Track(
            time=moments[:count], pose=poses, state=states, q=drives, forward_margin=forward, inverse_margin=inverse
        ),
        rows=rows,
        misfit=misfit.max(axis=1, initial=0),
        held=start.held,
        marks=tuple(position_marks(machine, moments[:count], states, drives)),
        stop=stop,
    )


def _first_mode(start: Configuration, q: Array) -> Configuration | None:
    """The mode of `start` at these drives or, if it ends on the way there, the mode most like it."""
    machine = start.machine
    try:
        return machine.follow(start, np.where(angular(machine.family.drives), wrapped(q, start.q), q))
    except Blocked:
        modes = machine.forward_near(q, start)
        return min(modes, key=lambda c: float(machine.distance(c.state, q, start.state, q)), default=None)


def _followed(first: Configuration, time: Array, points: Array, progress: Progress) -> tuple[Array, Mark | None]:
    """The state at each point that the mode reaches.

    Many points are solved at once from the last one known, and kept as far as each provably follows from the one
    before. Where that fails, one step is taken by continuation, which also finds where the mode ends.
    """
    machine, family = first.machine, first.machine.family
    states = np.empty((len(points), len(first.state)))
    states[0], done, size = first.state, 1, 16 * _FEWEST
    while done < len(points):
        progress(done / len(points))
        ahead = points[done - 1 : done + size]
        found = _trusted_run(machine, states[done - 1], ahead)
        states[done : done + len(found)] = found
        done, size = done + len(found), min(max(2 * len(found), _FEWEST), _MOST)
        if len(found):
            continue
        state = states[done - 1]
        here = Configuration(machine, state, family.settle(state, ahead[0]), family.pose_of(state), first.held)
        try:
            states[done] = machine.follow(here, ahead[1]).state
        except Blocked as blocked:
            move = ahead[1] - ahead[0]
            share = np.clip((blocked.reached.q - ahead[0]) @ move / (move @ move), 0, 1)
            moment = time[done - 1] + share * (time[done] - time[done - 1])
            cause = "the mode ends at a forward singularity, where it merges with another"
            return states[:done], Mark(kind="singularity", start=moment, end=moment, cause=cause)
        done += 1
    return states, None


def _trusted_run(machine: Machine, state: Array, points: Array) -> Array:
    """The states at the points after the first, which is `state`'s, for as long as they are surely its mode.

    A step is sure if the Jacobian changes by less than would let it turn singular, and if the step's own linear
    prediction lands near to the state found, so that this is no other mode with a like Jacobian.
    """
    family = machine.family
    states, closed = polished(family, np.tile(state, (len(points), 1)), points, _ITERATIONS)
    count = int(np.logical_and.accumulate(closed).sum())
    states, points = states[:count], points[:count]
    if count < 2:
        return states[:0]
    closure = family.closure(states, points)
    size = closure.by_step.shape[-1]
    _, by_step, by_drive = Closure(*(part[:, : size + family.surplus] for part in closure))
    inverse = solved(by_step.mT @ by_step, by_step.mT) if family.surplus else solved(by_step, np.eye(size))
    change = np.linalg.norm(inverse[:-1] @ np.diff(by_step, axis=0), axis=(1, 2))  # bounds the `growth_rates`
    regular = np.linalg.norm(inverse, axis=(1, 2)) * np.linalg.norm(by_step, axis=(1, 2)) < 1 / SINGULAR
    step = -np.matvec(inverse[:-1], np.matvec(by_drive[:-1], np.diff(points, axis=0)))
    predicted = family.advance(states[:-1], np.nan_to_num(step).clip(-1, 1))
    sure = norm(predicted - states[1:]) <= _TRUSTED * norm(np.diff(states, axis=0)) + 1e-12 * norm(states[1:])
    sure &= (change < _TRUSTED) & regular[1:]
    return states[1 : 1 + int(np.logical_and.accumulate(sure).sum())]
