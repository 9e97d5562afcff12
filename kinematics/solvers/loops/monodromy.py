"""Every complex solution of a group for one choice of its parameters, found once by monodromy.

The equations F(x, p) = c are widened by constants c. Any x is then a solution for c = F(x, p), so starts are free, and
the solutions form one irreducible set: loops in p and c permute them transitively, even across a mechanism's separate
operation modes. Known solutions are carried round random loops until there are as many as there can be, or no new
one has appeared for long enough.
"""

import itertools
import math
import threading
from collections import deque
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.solvers.loops.bezout import bezout_number
from kinematics.solvers.loops.kernels.tables import Numbers
from kinematics.solvers.loops.tracker import TOLERANCE, Tracker, matches

MOST_SOLUTIONS = 1000  # of one group. With more, its modes are "partial"
MOST_UNKNOWNS = 24  # and with more of these, it is not searched at all
CHANCE_OF_A_MISS = 1e-6

_QUIET_LOOPS = 20, 80  # the least and the most that must find nothing new
_QUIET_LOOPS_AGAIN = 3  # for a machine that is a little changed, if it has as many solutions as before
_LITTLE_CHANGED = 0.03  # in sizes
_FREE_STARTS = 6
_ROUGHLY = 4 * TOLERANCE  # a path that jumps in a loop still ends at a solution
_MOST_WORK = 4e9  # in multiplications, roughly: three or four seconds
_REACH = (0.1, 1.5), (0.1, 500)  # the least and greatest size of a loop: in the parameters, and in the constants
_FAR = 1e4  # a path that is given up this far out is taken to end at infinity


class Starts(NamedTuple):
    """Solutions (paths, values) of F = `constants`, all for the same parameters."""

    x: Numbers
    constants: Numbers


class StartSystem(NamedTuple):
    widened: Starts  # for random constants
    own: Starts | None  # for the group's own equations; None if those have multiple or non-isolated solutions
    proven: bool  # the search ended by its evidence, and not by its limits


class _Remembered(NamedTuple):
    topology: bytes
    dimensions: Array
    system: StartSystem


_remembered: deque[_Remembered] = deque(maxlen=64)
_remembering = threading.Lock()


def start_system(tracker: Tracker, closed: Array) -> StartSystem:
    """`closed` are values of the whole tree near which the group will be solved."""
    tables = tracker.equations.compact
    topology = b"".join(table.tobytes() for table in (tables.nodes, tables.terms, tables.entries))
    topology += bytes(str(tracker.columns), "ascii")
    dimensions = np.concatenate([tables.lines.ravel(), tables.numbers.ravel()])
    with _remembering:
        alike = [(np.abs(old.dimensions - dimensions).max(), old) for old in _remembered if old.topology == topology]
    change, nearest = min(alike, key=lambda pair: pair[0], default=(np.inf, None))
    if nearest and change == 0:
        return nearest.system
    with np.errstate(all="ignore"):
        search = _Search(tracker, closed)
        if nearest and change < _LITTLE_CHANGED and nearest.system.proven:
            search.resume(nearest.system.widened)
        proven = search.run()
        widened = Starts(search.x, search.constants)
        system = StartSystem(widened, search.narrowed() if proven else None, proven)
    with _remembering:
        _remembered.append(_Remembered(topology, dimensions, system))
    return system


class _Search:
    def __init__(self, tracker: Tracker, closed: Array) -> None:
        self._tracker, self._closed, self._random = tracker, closed, np.random.default_rng(0)
        values = tracker.equations.every.values
        self._base = closed[values] + 0.15 * self._noise(len(values))
        self.constants = 0.1 * self._noise(tracker.columns)
        self.x = np.empty((0, len(values)), dtype=complex)
        self._keys = np.empty((0, 2), dtype=complex)
        self._loops, self._moved = np.empty((2, 0))  # for each solution: the loops that it has run, and changed in
        self._expected, self._mirrored = 0, False
        tables = tracker.equations.compact
        each_solve = tracker.columns**3 / 3 + 70 * len(tables.nodes) + 30 * len(tables.terms) + 6 * len(tables.entries)
        self._last_step = tracker.steps + _MOST_WORK / (5 * each_solve)

    def _noise(self, count: int) -> Numbers:
        return self._random.normal(size=count) + 1j * self._random.normal(size=count)

    def resume(self, before: Starts) -> None:
        """Start from the solutions of a machine that differs a little."""
        self._base, self.constants, self._expected = before.x[0], before.constants, len(before.x)
        self._add(self._carried(before.x, (self._base, self.constants), (self._base, self.constants)))

    def run(self) -> bool:
        """Search until the evidence is enough, which gives True, or until the limits are reached."""
        if self._tracker.columns > MOST_UNKNOWNS:
            return False
        quiet, bound = 0, bezout_number(self._tracker.equations)
        while len(self.x) != bound and quiet < self._quiet_loops_needed():
            if self._tracker.steps > self._last_step or len(self.x) > MOST_SOLUTIONS:
                return False
            known = len(self.x)
            if not known or (quiet == 0 and not self._expected):
                self._start_afresh()
            returned = self._loop() if len(self.x) else 0.0
            quiet = 0 if len(self.x) > known else quiet + (returned > 0.75)
        return True

    def _quiet_loops_needed(self) -> float:
        """A missed solution is found by any loop that moves it. Assume that it moves as rarely as the rarest known."""
        if len(self.x) == self._expected > 0:
            return _QUIET_LOOPS_AGAIN
        rarest = float(((self._moved + 1) / (self._loops + 4)).min(initial=0.99))
        return float(np.clip(math.log(CHANCE_OF_A_MISS) / math.log(1 - rarest), *_QUIET_LOOPS))

    def _start_afresh(self) -> None:
        """Carry random real points to the base, each from the constants for which it is a solution."""
        every = self._tracker.equations.every
        points = every.advanced(self._closed, self._random.uniform(-1.5, 1.5, (_FREE_STARTS, every.columns)))
        for point, constants in zip(points[:, every.values], self._tracker.constants_at(points), strict=True):
            self._add(self._carried(point[None], (point, constants), (self._base, self.constants)))

    def _corner(self) -> tuple[Numbers, Numbers]:
        moved, changed = np.exp(self._random.uniform(*np.log(_REACH).T))
        return self._base + moved * self._noise(len(self._base)), changed * self._noise(len(self.constants))

    def _loop(self) -> float:
        """Carry the known solutions round a random loop, and return the share of them that came back.

        The equations are real, so the conjugates solve them for conjugate parameters. Every other loop starts there.
        """
        base, before = (self._base, self.constants), self._keys
        self._mirrored = not self._mirrored
        if self._mirrored:
            ends = self._carried(self.x.conj(), (self._base.conj(), self.constants.conj()), self._corner(), base)
        else:
            ends = self._carried(self.x, base, self._corner(), self._corner(), base)
        back = np.isfinite(ends[:, 0])
        self._loops += back
        self._moved += back & ~matches(self._tracker.keys(ends)[:, None], before[:, None])[:, 0, 0]
        self._add(ends)
        return float(back.mean())

    def _carried(self, x: Numbers, *corners: tuple[Numbers, Numbers], tolerance: float = _ROUGHLY) -> Numbers:
        """The solutions after straight moves from corner to corner, with NaN for those that were lost."""
        x, going = x.astype(complex), np.arange(len(x))
        for (_, constants), (parameters, wanted) in itertools.pairwise(corners):
            ends = self._tracker.track(x[going], constants, parameters[None], wanted, tolerance).row(0)
            x[going] = np.where(ends.simple[:, None], ends.x, np.nan)
            x[going, : self._tracker.unknown] = self._tracker.normalised(x[going])
            going = going[ends.simple]
        return x

    def _add(self, x: Numbers) -> None:
        x = x[np.isfinite(x[:, 0])]
        keys = self._tracker.keys(x)
        new = ~matches(keys, self._keys, 1e-5).any(axis=1) & ~np.tril(matches(keys, keys, 1e-5), -1).any(axis=1)
        self.x, self._keys = np.concatenate([self.x, x[new]]), np.concatenate([self._keys, keys[new]])
        self._loops, self._moved = (np.append(counts, np.zeros(new.sum())) for counts in (self._loops, self._moved))

    def narrowed(self) -> Starts | None:
        """The solutions with the constants at zero, if two ways there agree and every other path goes to infinity."""
        tracker, zero, found = self._tracker, np.zeros(len(self.constants)), list[Numbers]()
        for attempt in range(5):
            corner = (self._base, 0.1 * self._noise(len(zero))) if attempt else (self._base, self.constants)
            starts = self._carried(self.x, (self._base, self.constants), corner, tolerance=TOLERANCE / 4)
            ends = tracker.track(starts, corner[1], self._base[None], zero, TOLERANCE / 4).row(0)
            remoteness, growth = tracker.remoteness(ends.x), tracker.growth(tracker.remoteness, ends)
            leaving = (remoteness > _FAR) | ((ends.left < 1e-4) & (remoteness > 30) & (growth > 0.1))
            kept = ends.x[ends.simple]
            keys = tracker.keys(kept)
            if (ends.simple | leaving).all() and matches(keys, keys).sum() == len(kept) > 0:
                if any(len(other) == len(keys) and matches(keys, other, 1e-5).any(axis=1).all() for other in found):
                    kept[:, : tracker.unknown] = tracker.normalised(kept)
                    return Starts(kept, zero)
                found.append(keys)
        return None
