"""The motions that a piece of work holds, and the few keys from which a player can interpolate them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.paths.runs import Run
from kinematics.analysis.result import Columns
from kinematics.basics.arrays import Array, Indices, Points, dot, norm, unit
from kinematics.basics.errors import NoAnswer
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.machine import Configuration

TOLERANCE = 1e-4  # in sizes: how far a part may stray between two keys
MOST_KEYS = 5000
_MOST_SAMPLES = 20_000  # of a long run, which are taken evenly before the keys are chosen
_CYCLE_STEPS = 360  # in each turn of a crank
_FITS = 1e-4  # the closure error above which a run is of another machine


class Movement(NamedTuple):
    name: str
    time: Array  # from 0, and rising even in single precision
    state: Array
    q: Array
    remark: str = ""


class Placements(Columns):
    """Of some nodes in time. Each array is (times, nodes, ...)."""

    position: Points
    quaternion: Array  # scalar last, and of the same sign from one time to the next
    stretch: Array  # along the node's z


def movements(work: Snapshot) -> Iterator[Movement]:
    """Each path, log and simulation among the results, and the cycle of a linkage on one crank."""
    family, present = work.configuration.machine.family, work.configuration
    for name, result in work.results.items():
        if isinstance(result, Run | Simulation):
            rows = result.samples if isinstance(result, Run) else result
            alike = rows.state.shape[1:] == present.state.shape and rows.q.shape[1:] == present.q.shape
            if len(rows.time) and not (alike and np.abs(family.closure(rows.state[0], rows.q[0]).error).max() < _FITS):
                raise ValueError(f"The result {name!r} is of another machine, so it cannot move this one.")
            time = (rows.time - rows.time[:1]).astype(np.float32)
            distinct = np.unique(time, return_index=True)[1]
            kept = distinct[np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_SAMPLES)).round().astype(int)]
            remark = result.summary if result.stop else ""
            yield Movement(name, time[kept].astype(float), rows.state[kept], rows.q[kept], remark)
    if family.planar and len(family.drives) == 1:
        yield from _cycle(present, work.settings.get("cycle", {}).get("rpm"))


def _cycle(start: Configuration, rpm: object) -> Iterator[Movement]:
    """It is no result, since the window works it out whenever it is shown."""
    from kinematics.analysis.cycle import cycle  # loads the compiler
    from kinematics.machine.cranks import USUAL_RPM

    try:
        found = cycle(start.machine, 1, start=start, rpm=rpm if isinstance(rpm, int | float) else None)
    except (NoAnswer, ValueError):  # it has no crank
        return
    turns = found.travel.length / math.tau
    duration = turns * 60 / (abs(found.linkage.crank.rpm) or USUAL_RPM)
    shares = np.linspace(0, 1, _CYCLE_STEPS * math.ceil(turns) + 1)
    angles, _ = found.travel.after(shares * found.travel.length, found.way)
    passed = [found.configuration(angle) for angle in angles]
    state, q = np.array([c.state for c in passed]), np.array([c.q for c in passed])
    yield Movement("cycle", shares * duration, state, q)


def continuous(quaternions: Array) -> Array:
    """With the signs that keep each near to the one before it, along the first axis."""
    flips = np.where(dot(quaternions[1:], quaternions[:-1]) < 0, -1.0, 1.0)
    return np.concatenate([quaternions[:1], quaternions[1:] * np.cumprod(flips, axis=0)[..., None]])


def choose_keys(time: Array, placements: Placements, reach: Array, size: float) -> tuple[Indices, float]:
    """The samples to keep, and how far any point then strays at the rest. No point of a node is beyond its `reach`.

    Each interval that strays by more than the tolerance is halved, the worst first, for as long as keys are left.
    """
    keys = np.array([0, len(time) - 1])
    while True:
        strays = np.maximum.reduceat(_interpolation_errors(time, placements, reach, keys), keys[:-1])
        worst = np.argsort(-strays)[: MOST_KEYS - len(keys)]
        worst = worst[strays[worst] > TOLERANCE * size]
        finer = np.union1d(keys, (keys[worst] + keys[worst + 1]) // 2)
        if len(finer) == len(keys):
            return keys, float(strays.max())
        keys = finer


def _interpolation_errors(time: Array, true: Placements, reach: Array, keys: Indices) -> Array:
    """At each sample. A player moves a node in a straight line, and turns it the shorter way at a steady rate."""
    interval = np.minimum(keys.searchsorted(np.arange(len(time)), side="right"), len(keys) - 1) - 1
    before, after = true.taken(keys[interval]), true.taken(keys[interval + 1])
    share = ((time - time[keys][interval]) / np.diff(time[keys])[interval])[:, None]
    shift = norm(before.position + share[..., None] * (after.position - before.position) - true.position)
    stretch = np.abs(before.stretch + share * (after.stretch - before.stretch) - true.stretch)
    turned = _slerp(before.quaternion, after.quaternion, share)
    turn = 2 * np.minimum(norm(turned - true.quaternion), norm(turned + true.quaternion))
    errors: Array = (shift + reach * (stretch + true.stretch * turn)).max(axis=1)
    return errors


def _slerp(first: Array, second: Array, share: Array) -> Array:
    cosine = dot(first, second)
    half_turns = np.arccos(np.minimum(np.abs(cosine), 1)) / np.pi
    back, forth = ((each * np.sinc(each * half_turns))[..., None] for each in (1 - share, share))
    return unit(back * first + np.copysign(forth, cosine[..., None]) * second)
