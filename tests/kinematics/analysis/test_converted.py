"""A preset that is written out as bodies and joints gives every study the answers of its own family."""

from functools import cache

import numpy as np
import pytest

import kinematics
from kinematics.analysis.dynamics import Experiment, simulate
from kinematics.analysis.jacobians import Jacobians
from kinematics.analysis.paths import run_path
from kinematics.analysis.paths.sources import key_poses
from kinematics.analysis.singularity import free_ranges, scan_singularities
from kinematics.analysis.velocity import holding_forces
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.machine.conversion import convert
from tests.support import near_home


@cache
def twins(preset):
    """One configuration away from home, in the preset's own family and in the general one."""
    own = near_home(kinematics.load(preset), 1)
    return own, convert(own.machine).machine.home.at_pose(own.pose)


def assert_alike(own, general, share):
    np.testing.assert_allclose(general, own, atol=share * np.abs(own).max())


def names(c):
    return tuple(each.name for each in c.machine.family.pose)


@pytest.mark.parametrize("preset", ["delta", "planar-3rrr", "slide-revolute", "spherical-3rrr", "tripod-3prrs"])
def test_jacobians_forces_and_paths(preset):
    pair = twins(preset)
    for name in ("twist_by_drive", "drive_by_pose", "twist_by_pose"):
        assert_alike(*(getattr(Jacobians.at(c), name) for c in pair), 1e-7)
    assert_alike(*(holding_forces(c, [1, 2, 3, 0.1, 0.2, 0.3], weight=True) for c in pair), 1e-9)
    motions = [run_path(c.machine, key_poses([0, 1], [c.machine.home.pose, c.pose])) for c in pair]
    for name in ("q", "q_rate", "q_acceleration", "force"):
        assert_alike(*(getattr(motion, name) for motion in motions), 1e-7)


@pytest.mark.parametrize("preset", ["delta", "tripod-3prrs"])
def test_workspaces(preset):
    scopes = {c: Scope(axes=names(c)[1:]) for c in twins(preset)}
    own, general = (scan_workspace(c.machine, 32, scope=scope, threads=1) for c, scope in scopes.items())
    assert general.volume == pytest.approx(own.volume, rel=5e-3)
    assert_alike(own.upper, general.upper, 5e-3)


def test_singular_curves():
    ranges = (-1.0, 1.0), (-1.0, 1.0)
    scans = (
        scan_singularities(c, names(c)[:2], dict(zip(names(c), ranges, strict=False)), 12)
        for c in twins("cardan-tripod")
    )
    (own,), (general,) = (scan.curves for scan in scans)
    assert general.loss is own.loss
    assert_alike(*(np.sort(curve.poses, axis=0) for curve in (own, general)), 1e-7)


@pytest.mark.parametrize("preset", ["planar-3rrr", "linkage-four-bar"])
def test_free_ranges(preset):
    own, general = ([stop for pair in free_ranges(c).coordinates for stop in pair] for c in twins(preset))
    assert [stop.cause for stop in general] == [stop.cause for stop in own]
    assert [stop.distance for stop in general] == pytest.approx([stop.distance for stop in own], rel=1e-5)


def test_a_free_fall():
    experiment = Experiment.of({"duration": 0.03, "forces": {"balanced": False}, "stop_at_limits": False})
    own, general = (simulate(experiment, c).pose - c.pose for c in twins("tripod-3prrs"))
    assert np.abs(own).max() > 1
    assert_alike(own, general, 1e-6)
