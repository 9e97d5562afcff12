"""Moves, paths, workspaces, free ranges and singularity scans check one another on perturbed designs.

Set STRUTWORK_SEEDS to try that many designs round every preset.
"""

import itertools
import os

import numpy as np
import pytest

import kinematics
from kinematics.analysis.paths import run_path
from kinematics.analysis.paths.sources import key_poses
from kinematics.analysis.ranges import pose_ranges
from kinematics.analysis.singularity import free_ranges, scan_singularities
from kinematics.analysis.singularity.free_range import tilt_axes
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.analysis.workspace.scope import has_workspace
from kinematics.basics.arrays import angle_between, norm, unit, wrapped
from kinematics.model.limits import angular, scales
from tests.perturbed import perturbed
from tests.support import ONE_OF_EACH_SORT

SEEDS = range(int(os.environ.get("STRUTWORK_SEEDS", "1")))
PRESETS = kinematics.presets() if len(SEEDS) > 1 else ONE_OF_EACH_SORT
A_FEW = PRESETS if len(SEEDS) > 1 else ["delta", "five-bar", "rotary-stewart", "slide-revolute", "stewart-6-6"]
MIRRORED = {  # the pose coordinates that a preset's mirror turns round
    "cardan-tripod": ("alpha",),
    "delta": ("y",),
    "rotary-stewart": ("y", "roll", "yaw"),
    "slide-revolute": ("alpha", "y"),
    "slide-telescopic": ("alpha", "y"),
    "stewart-6-6": ("y", "roll", "yaw"),
    "tripod-3rrs": ("psi",),
}
SHORT = 0.995  # of what is called free; a move stops a little before the singularity itself

pytestmark = pytest.mark.parametrize("seed", SEEDS)


def moved(start, pose, *, stop_at_limits=False):
    """Where a move ends, and why if that is short of the pose."""
    try:
        return start.machine.follow_pose(start, pose, stop_at_limits=stop_at_limits), ""
    except kinematics.Blocked as blocked:
        return blocked.reached, str(blocked)


def random_moves(machine, axes, random, count):
    """Moves (count, pose) of those coordinates, each one radian or size long."""
    family = machine.family
    moves = np.zeros((count, len(family.pose)))
    moves[:, axes] = unit(random.normal(size=(count, len(axes))))
    return moves * scales(family.pose, family.size)


def scanned_axes(machine, random):
    """All the angles if there are several, and two coordinates at random."""
    angles = np.flatnonzero(angular(machine.family.pose)).tolist()
    pair = sorted(random.choice(len(machine.family.pose), 2, replace=False).tolist())
    return [angles, pair] if len(angles) > 1 and angles != pair else [pair]


def workspace_over(machine, axes, **options):
    """The scan, and the indices in the pose of its axes."""
    names = [coordinate.name for coordinate in machine.family.pose]
    scope = Scope(axes=tuple(names[axis] for axis in axes), **options)
    found = scan_workspace(machine, 16 if len(axes) == 3 else 32, scope=scope, threads=1)
    return found, [names.index(axis.name) for axis in found.axes]


def with_a_workspace(presets):
    return [name for name in presets if has_workspace(kinematics.load(name))]


@pytest.mark.parametrize("preset", with_a_workspace(PRESETS))
def test_whatever_a_move_reaches_within_limits_lies_in_the_workspace(preset, seed):
    machine, random = perturbed(preset, seed), np.random.default_rng(seed)
    for axes in scanned_axes(machine, random):
        found, order = workspace_over(machine, axes)
        inside, cell = found.points(), found.runs.lattice.spacing
        for move in 1.5 * random_moves(machine, axes, random, 8):
            end, _ = moved(machine.home, machine.home.pose + move, stop_at_limits=True)
            names = np.array([end.pose, machine.family.pose_of(end.state)])[:, None, order]
            gaps = np.where(angular(found.axes), wrapped(inside - names), inside - names)
            assert np.abs(gaps / cell).max(axis=-1).min() < 2.5, (found.scope.axes, end.pose)


@pytest.mark.parametrize("preset", PRESETS)
def test_no_free_range_stops_a_move(preset, seed):
    machine, random = perturbed(preset, seed), np.random.default_rng(seed)
    home, free = machine.home, free_ranges(machine.home)
    targets = [stop.pose for pair in free.coordinates for stop in pair]
    if free.position:
        lengths = np.flatnonzero(~angular(machine.family.pose))
        assert all(free.position.distance <= stop.distance * 1.00001 for k in lengths for stop in free.coordinates[k])
        towards = unit(free.position.pose - home.pose)
        directions = unit(random_moves(machine, lengths, random, 8))
        directions[::2] = unit(towards + 0.2 * directions[::2])
        targets += list(home.pose + free.position.distance * directions)
    for target in targets:
        assert not moved(home, home.pose + SHORT * (target - home.pose))[1]
    for move in random_moves(machine, list(tilt_axes(home)), random, 6) if free.tilt else ():
        end, cause = moved(home, home.pose + 1.2 * free.tilt.distance * move)
        assert not cause or angle_between(end.rotation[:, 2], home.rotation[:, 2]) > SHORT * free.tilt.distance


@pytest.mark.parametrize("preset", PRESETS)
def test_no_slider_range_stops_a_move(preset, seed):
    home = perturbed(preset, seed).home
    for axis, ends in enumerate(pose_ranges(home)):
        for end in ends:
            target = home.pose.copy()
            target[axis] += SHORT * (end - target[axis])
            assert not moved(home, target)[1]


@pytest.mark.parametrize("preset", with_a_workspace(A_FEW))
def test_no_move_across_the_box_in_a_singularity_free_workspace_is_stopped(preset, seed):
    machine, random = perturbed(preset, seed), np.random.default_rng(seed)
    axes = scanned_axes(machine, random)[-1]
    ignore = () if seed % 2 else tuple(key for key in machine.limits.groups if key != "q")
    found, order = workspace_over(machine, axes, singularity_free=True, ignore=ignore)
    corners = np.tile(machine.home.pose, (4, 1))
    corners[:, order] = found.box.centre + 0.48 * found.box.size * list(itertools.product((-1, 1), repeat=2))
    for first, second in ((0, 3), (1, 2)):
        start = machine.home.at_pose(corners[first])
        assert not moved(start, start.pose + corners[second] - corners[first])[1]


@pytest.mark.parametrize("preset", A_FEW)
def test_a_move_a_path_and_a_scan_meet_the_same_singularity(preset, seed):
    machine, random = perturbed(preset, seed), np.random.default_rng(seed)
    home, family = machine.home, machine.family
    axis = int(random.integers(len(home.pose)))
    for move in 2 * np.array([[-1], [1]]) * random_moves(machine, [axis], random, 1):
        end, cause = moved(home, home.pose + move)
        run = run_path(machine, key_poses([0, 1], [home.pose, home.pose + move]))
        if not run.stop or "inverse" not in run.stop.cause:  # a move goes through those
            assert bool(cause) == bool(run.stop)
            assert norm((run.samples.pose[-1] - end.pose) / scales(family.pose, family.size)) < 2e-3
        if "modes merge" in cause:
            name, span = family.pose[axis].name, sorted([home.pose[axis], home.pose[axis] + 1.1 * move[axis]])
            scan = scan_singularities(home, [name], {name: tuple(span)}, grid=48)
            points = np.concatenate([[np.inf], *(curve.poses[:, axis] for curve in scan.curves)])
            assert np.abs(points - end.pose[axis]).min() < np.ptp(span) / 48


@pytest.mark.parametrize("preset", [name for name in A_FEW if name in MIRRORED])
def test_a_symmetric_design_gives_symmetric_results(preset, seed):
    machine = perturbed(preset, seed, symmetric=True)
    names = [coordinate.name for coordinate in machine.family.pose]
    mirrored, free = [names.index(name) for name in MIRRORED[preset]], free_ranges(machine.home)
    for axis in mirrored:
        down, up = free.coordinates[axis]
        assert (down.distance, down.cause) == (pytest.approx(up.distance, rel=1e-6), up.cause)
    angles = np.flatnonzero(angular(machine.family.pose)).tolist()
    found, order = workspace_over(machine, angles or [0, 1, 2])
    for place in np.flatnonzero(np.isin(order, mirrored)):
        assert found.lower[place] == pytest.approx(-found.upper[place], rel=0.01)
