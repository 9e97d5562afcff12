"""The required poses, as regions in which a place has coordinates from 0 to 1: boxes of poses, and paths in time."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from kinematics.analysis.paths.marks import seconds
from kinematics.analysis.paths.sampling import hints_at, reach_along, unwound
from kinematics.analysis.paths.sources import PoseMotion, PosePath, key_poses, sampled_path, sinusoids
from kinematics.analysis.requirements.lattice import Lattice, lattice
from kinematics.basics.arrays import Array, Indices, Mask, wrapped
from kinematics.machine.machine import Configuration
from kinematics.machine.requirements import KeyPoses, Waves
from kinematics.model.family import OUT_OF_REACH, Reached
from kinematics.model.limits import angular, scales

# How far the pose moves at once on the way out from home, in radians or sizes.
_STRIDE = 0.12  # for a family that iterates
_UNWINDING_STRIDE = 0.4  # short enough for no drive to turn half round
_MOST_STRIDES = 200
_PER_SWING = 48  # samples to a sinusoid's period, or to the move between two key poses
_MOST_ON_A_PATH = 20_000


class Density(NamedTuple):
    spacing: float  # between samples, in radians or sizes
    most: int  # samples in a box
    climbs: int = 0  # for each figure
    twins: bool = True  # whether peaks of just the same height are all climbed, though most are mirror images
    extra: int = 0  # the most samples that are added, along the edges of boxes


class Batch(NamedTuple):
    """Configurations on the branch of the start. Where a pose is out of reach, they are those of a nearby one."""

    motion: PoseMotion  # with no rate or acceleration, except on a path
    state: Array
    q: Array
    reach_margin: Array  # (n, branch choices)

    @property
    def pose(self) -> Array:
        return self.motion.pose

    @property
    def least_reach_margin(self) -> Array:
        least: Array = self.reach_margin.min(axis=-1, initial=1.0)
        return least

    @property
    def reached(self) -> Mask:
        return self.least_reach_margin >= OUT_OF_REACH

    def taken(self, rows: Indices | slice) -> "Batch":
        motion = PoseMotion(*(part[rows] for part in self.motion))
        return Batch(motion, self.state[rows], self.q[rows], self.reach_margin[rows])


def reach_near(start: Configuration, poses: Array, state: Array, q: Array) -> Reached:
    """The inverse solution carried on from nearby configurations, which also stand in where it is out of reach."""
    family, hints = start.machine.family, start.inverse_hints
    found = start.machine.reach(poses, hints._replace(q=q, state=state) if family.iterates else hints)
    finite = np.isfinite(found.q).all(axis=-1, keepdims=True)
    reach_margin = np.where(finite & ~np.isnan(found.reach_margin), found.reach_margin, -1.0)
    turning = angular(family.drives)
    drives = np.where(turning, wrapped(found.q, q), found.q) if turning.any() else found.q
    reached = (reach_margin >= OUT_OF_REACH).all(axis=-1, keepdims=True)
    return Reached(np.where(reached, found.state, state), np.where(reached, drives, q), reach_margin)


def reach_from_start(start: Configuration, poses: Array) -> Reached:
    """The inverse solution for poses (n, pose), each carried straight out from the start."""
    family, moves = start.machine.family, poses - start.pose
    stride = _STRIDE if family.iterates else _UNWINDING_STRIDE if angular(family.drives).any() else np.inf
    furthest = np.abs(moves / scales(family.pose, family.size)).max()
    strides = int(np.clip(np.ceil(furthest / stride), 1, _MOST_STRIDES))
    state, q = start.state, start.q
    for step in range(1, strides):
        state, q, _ = reach_near(start, start.pose + moves * (step / strides), state, q)
    return reach_near(start, poses, state, q)


class Regions(ABC):
    """Several regions of one sort. A place is a region's number, and a point (axes,) within it."""

    start: Configuration
    free: Mask  # (regions, axes): along which each has any extent
    timed: bool  # whether a place also fixes the speed and acceleration

    @abstractmethod
    def lattices(self, density: Density) -> list[Lattice]:
        """One for each region."""

    @abstractmethod
    def motion(self, region: Indices, points: Array) -> PoseMotion: ...

    @abstractmethod
    def reach(self, region: Indices, poses: Array) -> Reached:
        """For the poses of the `lattices`, in their order."""

    @abstractmethod
    def way_to(self, region: int, point: Array, fractions: Array) -> Array:
        """Poses at those fractions of the way to a place, from where the machine sets out."""

    def when(self, region: int, point: Array) -> str:
        return ""


class Boxes(Regions):
    """A line for each coordinate of `travel`, and the box of `together`. With neither, the start alone."""

    timed = False

    def __init__(self, start: Configuration) -> None:
        self.start, required = start, start.machine.requirements
        alone = np.eye(len(start.pose))[..., None] * required.travel
        spans = np.concatenate([alone, required.together[None]])
        spans = spans[spans.any(axis=(1, 2))] if spans.any() else spans[:1]
        self.lower, self.upper = start.pose + spans[..., 0], start.pose + spans[..., 1]
        self.free = self.upper > self.lower

    def lattices(self, density: Density) -> list[Lattice]:
        family = self.start.machine.family
        extents = (self.upper - self.lower) / scales(family.pose, family.size)
        return [lattice(each, density.spacing, density.most) for each in extents]

    def motion(self, region: Indices, points: Array) -> PoseMotion:
        poses = self.lower[region] * (1 - points) + self.upper[region] * points
        return PoseMotion(poses, np.zeros_like(poses), np.zeros_like(poses))

    def reach(self, region: Indices, poses: Array) -> Reached:
        return reach_from_start(self.start, poses)

    def way_to(self, region: int, point: Array, fractions: Array) -> Array:
        move = self.motion(np.array(region), point).pose - self.start.pose
        return self.start.pose + fractions[:, None] * move


class Paths(Regions):
    """The required paths. The one coordinate of a place is the share of the time that has passed."""

    timed = True

    def __init__(self, start: Configuration) -> None:
        self.start, required = start, start.machine.requirements.paths
        self.names = list(required)
        self._paths, self._swings = zip(*(_path(start.pose, each) for each in required.values()), strict=True)
        self.durations = np.array([path.time[-1] - path.time[0] for path in self._paths])
        self.free = np.ones((len(required), 1), dtype=bool)

    def lattices(self, density: Density) -> list[Lattice]:
        family, found = self.start.machine.family, []
        for path, swings, duration in zip(self._paths, self._swings, self.durations, strict=True):
            count = int(min(_PER_SWING * max(swings, 1), _MOST_ON_A_PATH))
            rates = path.after(np.linspace(0, duration, count)).rate / scales(family.pose, family.size)
            needed = max(count, np.abs(rates).max() * duration / density.spacing)
            found.append(lattice(np.ones(1), 1 / needed, _MOST_ON_A_PATH))
        return found

    def motion(self, region: Indices, points: Array) -> PoseMotion:
        parts = np.empty((3, len(region), len(self.start.pose)))
        for index, path in enumerate(self._paths):
            parts[:, region == index] = path.after(points[region == index, 0] * self.durations[index])
        return PoseMotion(*parts)

    def reach(self, region: Indices, poses: Array) -> Reached:
        machine, runs = self.start.machine, []
        for index in range(len(self._paths)):
            along = poses[region == index]
            hints = hints_at(self.start, along[0])
            state, q, reach_margin = reach_along(machine, along, hints)
            reached = (reach_margin >= OUT_OF_REACH).all(axis=-1, keepdims=True)
            q = np.where(reached, unwound(machine, q, hints.q), self.start.q)
            runs.append((np.where(reached, state, self.start.state), q, np.nan_to_num(reach_margin, nan=-1.0)))
        return Reached(*map(np.concatenate, zip(*runs, strict=True)))

    def way_to(self, region: int, point: Array, fractions: Array) -> Array:
        return self.motion(np.full(len(fractions), region), fractions[:, None] * point).pose

    def when(self, region: int, point: Array) -> str:
        time = self._paths[region].time[0] + point[0] * self.durations[region]
        return f"on path {self.names[region]} at {seconds(float(f'{time:.4g}'))} s"


def _path(home: Array, required: Waves | KeyPoses) -> tuple[PosePath, float]:
    """With how many of its quickest swings would fill its time."""
    if isinstance(required, Waves):
        centre, amplitude, frequency, phase, duration = required
        path = sinusoids(home + centre, amplitude, frequency, phase, duration=duration, step=duration)
        return path, duration * frequency.max()
    time, poses, stop, rest = required
    duration = time[-1] - time[0]
    path = key_poses(time, home + poses, stop=stop, step=duration) if rest else sampled_path(time, home + poses)
    return path, duration / np.diff(time).min()
