"""From a system whose forty solutions are known to any other."""

from functools import cache
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Rotations
from kinematics.basics.rotations import from_vector
from kinematics.solvers.six_legs.paths import COLUMNS, FATE, REGULAR, track_all
from kinematics.solvers.six_legs.quadrics import PATHS, WEIGHTS, Complex, leg_rows, mirror, monomials


class Start(NamedTuple):
    """A system with its solutions. One for flat plates keeps one of each mirror pair, which halves the work."""

    rows: Complex  # (6, 17), as `orthonormal_rows` gives them
    points: Complex  # (paths, 8)
    turns: Rotations  # (2, 3, 3): how the base and the platform are turned from their principal axes
    mirrors: Array  # (1 or 2, 8, 8), the identity first

    def images(self, points: Complex) -> Complex:
        """Points (..., paths, 8) and then their mirror images."""
        return np.concatenate([points @ each for each in self.mirrors], axis=-2)


def orthonormal_rows(rows: Array | Complex) -> Complex:
    """Weighted rows that span the same equations, so that legs which nearly repeat one another do no harm."""
    return np.linalg.qr((rows * WEIGHTS).mT)[0].mT.astype(complex)


def follow(start: Start, targets: Complex, tolerance: float, depths: Array, detour: complex) -> tuple[Complex, Array]:
    """The start's points carried to each target (n, 6, 17), shape (n, paths, 8), and the paths' logs.

    Both systems are written in the bases that are nearest to each other, which makes the shortest way between
    them. A `detour` on the unit circle, other than 1, bends that way round whatever lay on it.
    """
    left, _, right = np.linalg.svd(targets @ start.rows.conj().T)
    goals = left.conj().mT @ targets / WEIGHTS
    drifts = right @ (detour * start.rows / WEIGHTS) - goals
    points = np.repeat(start.points[None], len(targets), axis=0)
    logs = np.zeros((*points.shape[:2], COLUMNS))
    track_all(goals, drifts, start.mirrors, tolerance, depths, points, logs)
    return points, logs


@cache
def start_system(seed: int, flat: bool) -> Start:
    """A random complex system with all its solutions, by monodromy, which takes about as long as ten solves.

    The system is drawn through one chosen point. Carrying the known solutions to another system and back by a
    different way exchanges them for others, until all forty are known.
    """
    random = np.random.default_rng(seed)

    def draw(*shape: int) -> Complex:
        return random.normal(size=shape) + 1j * random.normal(size=shape)

    turns = from_vector(2 * random.normal(size=(2, 3)))
    mirrors = np.array([np.eye(8), mirror(*turns[..., 2])][: 1 + flat])
    base, platform = random.normal(size=(2, 10 if flat else 17, 3)) * [1, 1, not flat] @ turns.mT
    span = orthonormal_rows(leg_rows(base, platform, random.normal(size=len(base)))) / WEIGHTS

    g, e = draw(2, 4)
    x = np.concatenate([g - e * (g @ e) / (e @ e), e])
    mixture, values = draw(6, len(span)), span @ monomials(x)
    mixture -= np.outer(mixture @ values, values.conj()) / np.vdot(values, values)
    start = Start(orthonormal_rows(mixture @ span), x[None] / np.linalg.norm(x), turns, mirrors)
    while len(start.points) * len(mirrors) < PATHS:
        loop = start
        for rows in (orthonormal_rows(draw(6, len(span)) @ span), start.rows):
            ends, logs = follow(loop, rows[None], 0.005, np.zeros(1), 1j)
            loop = start._replace(rows=rows, points=ends[logs[..., FATE] == REGULAR])
        points = np.concatenate([start.points, loop.points])
        likeness = np.abs(points @ mirrors @ points.conj().T).max(axis=0)
        start = start._replace(points=points[~np.triu(likeness > 1 - 1e-8, 1).any(axis=0)])
    return start
