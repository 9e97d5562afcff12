from functools import cache

import numpy as np
import pytest

import kinematics
from kinematics.analysis.singularity import scan_singularities
from kinematics.analysis.singularity.contours import grid_edges, segments, triangles
from kinematics.analysis.singularity.margins import EDGE, Loss, Probe
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from tests.support import ONE_OF_EACH_SORT, machine_of


@cache
def home(name):
    return kinematics.load(name).home


@pytest.mark.parametrize("name", [*ONE_OF_EACH_SORT, "3-rps", "linkage-jansen", "spherical-coaxial", "triad"])
def test_every_pose_found_is_singular_in_the_way_that_is_said(name):
    scan = scan_singularities(home(name), grid=12)
    assert scan.summary
    for locus in scan.curves:
        assert Probe(home(name), locus.poses).of(locus.loss).max() < EDGE


def test_the_cardan_tripods_curve_is_the_zero_of_its_determinant():
    def determinant(alpha, beta, z):
        u, w = z * np.cos(beta) - 0.5 * np.sin(beta), 0.5 * np.cos(beta) + z * np.sin(beta)
        return w * np.sin(alpha) ** 2 - 2 * u**2 * np.cos(alpha)

    scan = scan_singularities(home("cardan-tripod"), grid=40)
    (curve,) = scan.curves
    assert (curve.loss, curve.shape) == (Loss.CONTROL, "curve")
    assert np.abs(determinant(*curve.poses.T)).max() < 1e-10
    signs = determinant(scan.centres(0)[:, None], scan.centres(1), 0.85) > 0
    places = (curve.poses[:, :2] - scan.lower) / (scan.upper - scan.lower) * 40 - 0.5
    low, high = np.floor(places + 1e-4).astype(int), np.ceil(places - 1e-4).astype(int)
    between_unlike_signs = signs[*low.T] != signs[*high.T]
    assert between_unlike_signs.sum() == sum(np.diff(signs, axis=axis).sum() for axis in (0, 1))
    assert not between_unlike_signs.all()  # two branches of the curve share a step


def test_two_singular_poses_within_one_step_of_the_grid_do_not_cancel():
    start = home("cardan-tripod").at_pose(np.array([0.02, 0.03, 0.85]))
    (curve,) = scan_singularities(start, ["z"], {"z": (-0.2, 0.6)}, grid=8).curves
    assert len(curve.poses) == 1
    assert start.at_pose(curve.poses[0]).forward_margin < 1e-9


def test_fichters_poses_are_a_plane_and_fill_a_map_of_positions():
    start = home("stewart-6-6")
    scan = scan_singularities(start, ["x", "y", "yaw"], {"yaw": (0, 2)}, 24)
    (surface,) = scan.surfaces
    np.testing.assert_allclose(surface.poses[:, 5], np.pi / 2, atol=1e-10)
    assert (len(surface.poses), len(surface.cells)) == (8 * 8, 2 * 7 * 7)
    turned = start.machine.inverse(surface.poses[0] * [0, 0, 1, 0, 0, 0] + [0, 0, 0, 0, 0, np.pi / 2])[0]
    flat = scan_singularities(turned, ["x", "y"], grid=12)
    assert (flat.summary, flat.curves) == ("Every pose of the map is singular.", ())


def test_a_planar_leg_is_singular_on_circles_round_its_base():
    start = home("planar-3rrr")
    geometry = start.machine.spec.geometry
    locus = next(each for each in scan_singularities(start, grid=32).curves if each.loss is Loss.LEG)
    cos, sin = np.cos(start.pose[2]), np.sin(start.pose[2])
    joints = locus.poses[:, None, :2] + np.array(geometry.platform) @ [[cos, sin], [-sin, cos]]
    spans = np.linalg.norm(joints - geometry.base, axis=-1)[..., None]
    ends = [geometry.proximal + geometry.distal, abs(geometry.proximal - geometry.distal)]
    assert np.abs(spans - ends).min(axis=(1, 2)).max() < 1e-7
    assert locus.legs == (0, 1, 2)


def test_a_wrists_lone_singular_pose_is_found():
    start = home("circular-guide")
    (locus,) = [each for each in scan_singularities(start, grid=32).curves if each.loss is Loss.CHAIN]
    tool = Probe(start, locus.poses).family.frame(Probe(start, locus.poses).jacobians.state)[1][..., 2]
    assert locus.shape == "points"
    np.testing.assert_allclose(np.cross(tool, start.position), 0, atol=1e-6)


def test_a_legs_lone_singular_poses_are_found_once_even_on_a_forward_curve():
    """Each is where one leg's platform axis lines up with the common axis of the drives."""
    start = home("spherical-coaxial")
    (locus,) = [each for each in scan_singularities(start, grid=48).curves if each.loss is Loss.LEG]
    assert (locus.shape, locus.legs) == ("points", (0, 1, 2))
    assert np.isclose(locus.poses, [np.pi / 4, 0, 0], atol=1e-5).all(axis=1).sum() == 1


def test_a_crank_that_cannot_turn_fully_has_two_dead_points():
    joints = {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 1]}
    links = {"ground": ["A", "D"], "crank": ["A", "B"], "coupler": ["B", "C"], "rocker": ["C", "D"]}
    machine = machine_of("linkage", {"joints": joints, "links": links}, drive={"link": "crank", "rpm": 1})
    locus = next(each for each in scan_singularities(machine.home).curves if each.loss is Loss.CONTROL)
    spans = np.abs(3 * np.exp(1j * locus.poses[:, 0]) - (4 + 1j))
    np.testing.assert_allclose(np.unique(spans.round(8)), [2, 6])


@pytest.mark.parametrize("dimensions", [2, 3])
def test_points_on_a_sphere_are_joined_into_one_closed_shape(dimensions):
    field = np.linalg.norm(np.indices((14,) * dimensions).T - 6.4, axis=-1) - 5
    edges = grid_edges([np.diff(field > 0, axis=axis) for axis in range(dimensions)])
    steps = np.eye(dimensions, dtype=int)[edges[:, -1]]
    low, high = field[tuple(edges[:, :-1].T)], field[tuple((edges[:, :-1] + steps).T)]
    places = edges[:, :-1] + steps * (low / (low - high))[:, None]
    if dimensions == 2:
        assert np.bincount(segments(edges, places)[0].ravel()).tolist() == [2] * len(edges)
    else:
        faces = triangles(edges, places)
        assert len(faces) == 2 * len(edges) - 4
        assert abs(np.linalg.det(places[faces]).sum() / 6) == pytest.approx(4 / 3 * np.pi * 125, rel=0.04)


def test_a_coarse_map_comes_first_and_progress_can_cancel():
    previews, fractions = [], []
    scan = scan_singularities(home("delta"), grid=32, progress=fractions.append, preview=previews.append)
    assert [len(each.margins) for each in (*previews, scan)] == [24, 32]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1

    def cancel(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        scan_singularities(home("delta"), grid=1024, progress=cancel)


def test_a_scan_comes_back_from_a_snapshot(tmp_path):
    scan = scan_singularities(home("tripod-3prrs"), ["psi", "theta", "z"], grid=16)
    save_snapshot(Snapshot(home("tripod-3prrs"), results={"singular": scan}), tmp_path / "scan.strut")
    np.testing.assert_equal(load_snapshot(tmp_path / "scan.strut").results["singular"].model_dump(), scan.model_dump())


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"axes": ["pitch"]}, ValueError, "not a pose coordinate"),
        ({"axes": ["z", "z"]}, ValueError, "different coordinates"),
        ({"ranges": {"z": (0, 1)}}, ValueError, "not one of the axes"),
        ({"ranges": {"psi": (1, 1)}}, ValueError, "lower finite value"),
        ({"axes": ["z", "psi", "theta"], "grid": 3000}, ValueError, "1,000,000,000 samples"),
        ({"axes": ["z"], "ranges": {"z": (500, 600)}}, kinematics.NoAnswer, "out of reach"),
    ],
)
def test_scans_that_cannot_be_made_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        scan_singularities(home("tripod-3prrs"), **options)
