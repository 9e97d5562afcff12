"""How far the platform can go from a pose before it meets a singularity. Limits play no part in this."""

import itertools
from collections.abc import Callable, Sequence
from typing import ClassVar, TypeAlias

import numpy as np

from kinematics.analysis.jacobians import Jacobians
from kinematics.analysis.pooling import Workers
from kinematics.analysis.result import Progress, Record, Result, no_progress
from kinematics.analysis.singularity.diagnosis import diagnose, named_legs
from kinematics.analysis.singularity.grid import PoseGrid
from kinematics.analysis.singularity.margins import EDGE, LOSSES, Loss, Margins, Probe
from kinematics.analysis.singularity.rays import EXACT, FINE, ROUGH, first_stops, spread_directions
from kinematics.analysis.singularity.roots import descended
from kinematics.basics.arrays import Array, angle_between, cross, norm, unit
from kinematics.basics.errors import NoAnswer
from kinematics.basics.margin_grades import AT
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.limits import angular, scales

_FURTHEST = 2.0  # sizes
_BEYOND = 1.2  # rays go this far past a known stop, so that its neighbours stop too
_SEEDS = 3  # the nearest stops, round which the search goes on
_SLIDES = 8
_STRIDES = 0.15 / 2.0 ** np.arange(7)  # in radians, of the pattern search among directions
_GRIDS = {2: 32, 3: 12}  # samples each way, in the search for lone points
_USUAL_SAMPLES = 25_000  # to pace the progress by
_Measure: TypeAlias = Callable[[Array], Array]


class Stop(Record):
    """Where a search from the start ended."""

    distance: float  # a length, or an angle in radians
    pose: Array
    cause: str  # a Loss; "reach" where the poses end without a singularity; or "" where the search gave up
    legs: tuple[int, ...]
    within_limits: bool
    certain: bool = True  # False if the poses were found by continuation, so that their end proves nothing

    @property
    def text(self) -> str:
        if self.cause == Loss.LEG and self.legs:
            return named_legs(self.legs)
        return {"reach": "end of reach" if self.certain else "not found", "": "none"}.get(self.cause, self.cause)


class FreeRanges(Result):
    kind: ClassVar[str] = "singularity-free"

    state: Array  # with the next three, the configuration from which they are measured
    q: Array
    pose: Array
    held: tuple[int, ...]
    tilt: Stop | None  # the widest cone for the platform's z axis; None if it cannot tilt
    position: Stop | None  # the largest ball for its position coordinates; None if it has none
    coordinates: tuple[tuple[Stop, Stop], ...]  # each pose coordinate by itself, down and up

    def start(self, machine: Machine) -> Configuration:
        return Configuration(machine, self.state, self.q, self.pose, self.held)


def tilt_axes(start: Configuration) -> tuple[int, ...]:
    """The two angles of the pose that tilt the platform's z axis most independently, or else one that tilts it."""
    spins = np.nan_to_num(Jacobians.at(start).twist_by_pose[3:].T)
    leans = cross(spins, start.rotation[:, 2]) * angular(start.machine.family.pose)[:, None]
    for strengths in (np.triu(norm(cross(leans[:, None], leans))), norm(leans)):
        if strengths.max() > 0.1:
            return tuple(int(index) for index in np.unravel_index(strengths.round(6).argmax(), strengths.shape))
    return ()


def free_ranges(start: Configuration, *, progress: Progress = no_progress) -> FreeRanges:
    """The search goes up to a quarter turn of tilt, half a turn of any one angle, and twice the machine's size."""
    family = start.machine.family
    if Margins.at(start).every.min() < AT:
        raise NoAnswer(f"{diagnose(start).summary}. There is no singularity-free range here; move the platform first.")
    turning, tilts = angular(family.pose), tilt_axes(start)
    lengths = np.flatnonzero(~turning).tolist()

    def lean(poses: Array) -> Array:
        return angle_between(family.frame(Probe(start, poses).jacobians.state)[1][..., 2], start.rotation[:, 2])

    def shift(poses: Array) -> Array:
        return norm((poses - start.pose)[..., lengths])

    furthest = np.diag(np.where(turning, np.pi, _FURTHEST * family.size))
    rays = np.stack([-furthest, furthest], axis=1).reshape(-1, len(turning))
    workers = Workers(progress, _USUAL_SAMPLES)
    fractions = first_stops(start, rays, 96, EXACT, workers)
    stops = [
        _stop(start, ray, fraction, lambda pose: norm(pose - start.pose))
        for ray, fraction in zip(rays, fractions, strict=True)
    ]
    tilt = _nearest(start, tilts, np.pi / 2, lean, workers) if tilts else None
    position = None
    if lengths:  # the ball reaches no further than any one of its coordinates
        bound = min((stops[2 * axis + side] for axis in lengths for side in (0, 1)), key=lambda stop: stop.distance)
        position = _nearest(start, lengths, min(_BEYOND * bound.distance, _FURTHEST * family.size), shift, workers)
        position = bound if bound.cause and bound.distance < position.distance else position
    progress(1)
    return FreeRanges(
        state=start.state,
        q=start.q,
        pose=start.pose,
        held=start.held,
        tilt=tilt,
        position=position,
        coordinates=tuple(zip(stops[::2], stops[1::2], strict=True)),
    )


def _nearest(start: Configuration, axes: Sequence[int], furthest: float, measure: _Measure, workers: Workers) -> Stop:
    """Rays find curves and surfaces but pass between lone points and lines, so the range is then searched for those."""
    stop = _nearest_on_rays(start, axes, furthest, measure, workers)
    if len(axes) not in _GRIDS:
        return stop
    family, centre = start.machine.family, start.pose[list(axes)]
    radius = min(furthest, 1.2 * float(norm(stop.pose - start.pose)))
    grid = PoseGrid(start, axes, centre - radius, centre + radius, _GRIDS[len(axes)], workers)
    margins = grid.sample(lambda probe: probe.every, len(LOSSES))
    nodes = grid.poses(np.argwhere(np.ones(grid.shape)))
    margins[(measure(nodes) > stop.distance).reshape(grid.shape)] = np.nan
    stride = radius / scales(family.pose, family.size)[axes[0]]
    for index, loss in enumerate(LOSSES):
        poses = grid.lone_points(loss, margins[..., index])
        if not (len(poses) and measure(poses).min() < 0.999 * stop.distance):
            continue
        poses = poses[np.argsort(measure(poses))[:_SEEDS]]
        for _ in range(_SLIDES if len(axes) == 3 else 0):  # along a singular line, towards the start
            workers.report()
            moved, singular = descended(start, axes, poses + 0.4 * (start.pose - poses), loss, stride)
            poses = np.where((singular & (measure(moved) < measure(poses)))[:, None], moved, poses)
        stop = _stop(start, poses[measure(poses).argmin()] - start.pose, 1.0, measure)
    return stop


def _nearest_on_rays(
    start: Configuration, axes: Sequence[int], furthest: float, measure: _Measure, workers: Workers
) -> Stop:
    """The stop that is nearest by a measure: rays in every direction, then a pattern search round the best few."""
    embed = np.eye(len(start.pose))[list(axes)]

    def rays_along(directions: Array) -> Array:
        rays: Array = furthest * directions / np.abs(directions).max(axis=-1, keepdims=True) @ embed
        return rays

    def tried(directions: Array, share: float, samples: int, rounds: int) -> tuple[Array, Array]:
        """Each ray's stop within that share of its length: its distance, and its fraction of the whole ray."""
        rays = rays_along(directions)
        fractions = share * first_stops(start, share * rays, samples, rounds, workers)
        distances = measure(start.pose + np.minimum(fractions, 1)[:, None] * rays)
        return np.where(np.isfinite(fractions), distances, np.inf), fractions

    directions = spread_directions(len(axes))
    distances, fractions = tried(directions, 1.0, 24, ROUGH)
    if np.isfinite(distances).any():
        best = np.argsort(distances)[: min(_SEEDS, np.isfinite(distances).sum())]
        seeds, share = directions[best], min(1.0, 1.5 * fractions[best].max() + 1e-3)
        pattern = np.array(list(itertools.product((0, -1, 1), repeat=len(axes) - 1)))
        for stride in _STRIDES if len(axes) > 1 else ():
            around = unit(seeds[:, None] + stride * pattern @ np.linalg.svd(seeds[:, None])[2][:, 1:])
            distances = tried(around.reshape(-1, len(axes)), share, 8, FINE)[0].reshape(around.shape[:2])
            seeds = around[np.arange(len(seeds)), distances.argmin(axis=1)]
        distances, fractions = tried(seeds, share, 24, EXACT)
        if not np.isfinite(distances).any():  # the best few were near misses
            seeds, (distances, fractions) = directions, tried(directions, 1.0, 40, EXACT)
        if np.isfinite(distances).any():
            return _stop(start, rays_along(seeds)[distances.argmin()], fractions[distances.argmin()], measure)
    rays = rays_along(directions)
    return _stop(start, rays[measure(start.pose + rays).argmin()], np.inf, measure)


def _stop(start: Configuration, ray: Array, fraction: float, measure: _Measure) -> Stop:
    pose = start.pose + min(fraction, 1.0) * ray
    probe = Probe(start, pose)
    loss = int(probe.losses(EDGE))
    cause = "" if np.isinf(fraction) else "reach" if loss < 0 else LOSSES[loss].value
    legs = probe.lost_legs() if cause == Loss.LEG else ()
    return Stop(
        distance=float(measure(pose)),
        pose=pose,
        cause=cause,
        legs=legs,
        within_limits=bool(probe.slack >= 0),
        certain=not start.machine.family.iterates,
    )
