"""The configurations from which a search starts: a lattice, made finer along the edges where the machine changes fast.

Most worst cases lie on an edge of a box. With five or six coordinates, the lattice has only three samples on each edge,
and a leg that swings past its base, or a singularity that passes close by, makes a peak that fits between them.
"""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.paths.sources import PoseMotion
from kinematics.analysis.requirements.regions import Batch, Density, Regions, reach_near
from kinematics.basics.arrays import Array, Indices
from kinematics.basics.margin_grades import AT
from kinematics.model.family import Family

_GENTLE = 0.3  # the `_changes` between two samples, over which a figure is about a parabola
_MOST_HALVINGS = 5


class Samples(NamedTuple):
    region: Indices
    points: Array
    neighbours: Indices  # as a `Lattice`'s
    spacing: Array
    batch: Batch
    density: Density

    def with_lone(self, region: Indices, points: Array, spacing: Array, at: Batch) -> "Samples":
        """With more samples at the end, which have no neighbours."""
        own = len(self.region) + np.indices((len(region), self.neighbours.shape[1]))[0]
        motion = PoseMotion(*map(np.concatenate, zip(self.batch.motion, at.motion, strict=True)))
        return Samples(
            np.concatenate([self.region, region]),
            np.concatenate([self.points, points]),
            np.concatenate([self.neighbours, own]),
            np.concatenate([self.spacing, spacing]),
            Batch(motion, *map(np.concatenate, zip(self.batch[1:], at[1:], strict=True))),
            self.density,
        )


def sampled(regions: Regions, density: Density) -> Samples:
    """Paths keep their even spacing. So do boxes that leave the reach, since no figure is then exact."""
    samples = _on_lattices(regions, density)
    most = len(samples.region) + density.extra
    for _ in range(0 if regions.timed else _MOST_HALVINGS):
        room = most - len(samples.region)
        if not room or not samples.batch.reached.all():
            break
        rows, axes = _steep_steps(regions.start.machine.family, samples)
        if not len(rows):
            break
        samples = _halved(regions, samples, rows[:room], axes[:room])
    return samples


def _on_lattices(regions: Regions, density: Density) -> Samples:
    lattices = regions.lattices(density)
    counts = [len(each.points) for each in lattices]
    region, firsts = np.repeat(np.arange(len(counts)), counts), np.cumsum([0, *counts[:-1]])
    points = np.concatenate([each.points for each in lattices])
    neighbours = np.concatenate([each.neighbours for each in lattices]) + firsts[region, None]
    motion = regions.motion(region, points)
    spacing = np.array([each.spacing for each in lattices])[region]
    return Samples(region, points, neighbours, spacing, Batch(motion, *regions.reach(region, motion.pose)), density)


def _steep_steps(family: Family, samples: Samples) -> tuple[Indices, Indices]:
    """The sample and the axis of each step up an edge that is not gentle, the steepest first."""
    inside = (samples.points > 0) & (samples.points < 1)
    above = samples.neighbours[:, : inside.shape[1]]
    is_on_edge = inside.sum(axis=1, keepdims=True) == inside
    rows, axes = (is_on_edge & (above != np.arange(len(above))[:, None])).nonzero()
    if not len(rows):
        return rows, axes
    used, ends = np.unique([rows, above[rows, axes]], return_inverse=True)
    changes = _changes(family, samples.batch.taken(used), ends.reshape(2, -1))
    steepest = np.argsort(-changes, kind="stable")[: np.count_nonzero(changes > _GENTLE)]
    return rows[steepest], axes[steepest]


def _changes(family: Family, at: Batch, ends: Indices) -> Array:
    """How much the closure's Jacobian, and the drives' margins, change between pairs (2, n), relative to themselves.

    It is about the angle by which the legs turn, and far more near a singularity of either kind.
    """
    jacobians = np.nan_to_num(family.closure(at.state, at.q).by_step)
    damped = jacobians.mT @ jacobians + AT**2 * np.eye(jacobians.shape[-1])
    inverses = np.linalg.solve(damped, jacobians.mT)
    forward = np.linalg.norm(inverses[ends] @ (jacobians[ends[1]] - jacobians[ends[0]]), axis=(-2, -1)).max(axis=0)
    margins = np.log(np.fmax(family.drive_margins(at.state, at.q), AT))
    changes: Array = np.maximum(forward, np.abs(margins[ends[1]] - margins[ends[0]]).max(axis=-1))
    return changes


def _halved(regions: Regions, samples: Samples, rows: Indices, axes: Indices) -> Samples:
    """With a sample in the middle of each of those steps."""
    above, region, known = samples.neighbours[rows, axes], samples.region[rows], samples.batch
    points = (samples.points[rows] + samples.points[above]) / 2
    motion = regions.motion(region, points)
    at = Batch(motion, *reach_near(regions.start, motion.pose, known.state[rows], known.q[rows]))
    finer = samples.with_lone(region, points, samples.spacing[rows], at)
    middles, backwards = len(samples.region) + np.arange(len(rows)), axes + points.shape[1]
    finer.neighbours[rows, axes] = finer.neighbours[above, backwards] = middles
    finer.neighbours[middles, axes], finer.neighbours[middles, backwards] = above, rows
    halves = finer.points[middles, axes] - finer.points[rows, axes]
    for each in (rows, middles, above):
        finer.spacing[each, axes] = np.minimum(finer.spacing[each, axes], halves)
    return finer
