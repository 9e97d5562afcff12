import numpy as np
import pytest

import kinematics
from kinematics.analysis.pooling import Workers
from kinematics.analysis.result import no_progress
from kinematics.analysis.singularity import free_ranges, scan_singularities
from kinematics.analysis.singularity.rays import EXACT, first_stops
from tests.support import ROOT, machine_of, published


def test_the_tripods_published_singular_pose_lies_inside_the_range_that_the_thesis_calls_free():
    case = published("tripod")["forward_singularity"]
    machine = machine_of("tripod", case["geometry"])
    start = machine.inverse([case["z"], 0, 0], hold=dict(zip(("s1", "s2", "s3"), case["s"], strict=True)))[0]
    (fraction,) = first_stops(start, np.array([[0, 1.0, -1.0]]), 40, EXACT, Workers(no_progress, 1))
    assert fraction == pytest.approx(case["computed_psi_equals_minus_theta"], abs=1e-9)
    assert fraction < np.pi / 7

    free = free_ranges(start)
    psi, theta = np.meshgrid(*[np.linspace(-0.6, 0.6, 121)] * 2)
    state, q, _ = machine.reach(np.stack([np.full_like(psi, 90), psi, theta], axis=-1), start.inverse_hints)
    signs = np.sign(np.linalg.det(machine.family.closure(state, q).by_step))
    nearest = np.arccos(np.cos(psi) * np.cos(theta))[signs != signs[60, 60]].min()
    assert nearest - 0.003 < free.tilt.distance <= nearest
    assert start.at_pose(free.tilt.pose).forward_margin < 1e-8
    top = free.coordinates[0][1]
    assert (top.pose[0], top.cause, top.legs) == (pytest.approx(22 + 120), "leg", (0, 1, 2))


def test_a_level_hexapod_is_free_down_to_its_base_and_round_to_fichters_pose():
    free = free_ranges(kinematics.load("stewart-6-3").home)
    assert (free.position.distance, free.position.cause) == (pytest.approx(200), "forward")
    assert [stop.pose[5] for stop in free.coordinates[5]] == pytest.approx([-np.pi / 2, np.pi / 2], abs=1e-9)
    assert free.coordinates[4][0].pose[4] == pytest.approx(-np.arctan2(200, 150 * np.cos(np.radians(50))))  # Hunt's
    assert [stop.cause for stop in free.coordinates[0]] == ["", ""]


def test_a_wrists_singular_point_and_line_are_found_between_the_rays():
    start = kinematics.load("circular-guide").home.at_pose(np.array([0.2, 0.07, 3, 5, -135]))
    free, tool = free_ranges(start), start.rotation[:, 2]
    off_line = np.linalg.norm(np.cross(start.position, tool))
    assert (free.position.distance, free.position.cause) == (pytest.approx(off_line, rel=1e-3), "chain")
    assert free.tilt.distance == pytest.approx(np.arcsin(off_line / np.linalg.norm(start.position)), abs=1e-6)


def test_a_planar_machine_has_no_tilt():
    free = free_ranges(kinematics.load("planar-3rrr").home)
    assert free.tilt is None
    assert free.position.distance <= min(stop.distance for pair in free.coordinates[:2] for stop in pair) + 1e-6


def test_no_range_is_free_round_a_singular_pose():
    with pytest.raises(kinematics.NoAnswer, match="move the platform first"):
        free_ranges(kinematics.load("stewart-6-3").inverse([0, 0, 200, 0, 0, np.pi / 2])[0])


def test_a_tilted_hexapod_is_not_free_through_its_base():
    down, _ = free_ranges(kinematics.load(ROOT / "tests/data/cases/tilted-simulator.toml").home).coordinates[2]
    assert (down.pose[2], down.cause) == (pytest.approx(27.3, abs=0.05), "forward")


def test_a_free_ball_is_no_larger_than_the_range_of_a_coordinate():
    free = free_ranges(kinematics.load("stewart-6-6").inverse([0, 0, 200, *np.radians([5, 5, 0])])[0])
    assert free.position.distance < free.coordinates[2][0].distance == pytest.approx(188.5, abs=0.05)


def test_a_singularity_just_short_of_the_end_of_reach_is_found():
    home = kinematics.load("delta").home
    _, up = free_ranges(home).coordinates[0]
    assert (up.distance, up.cause) == (pytest.approx(218.4, abs=0.05), "forward")
    forward = next(curve for curve in scan_singularities(home, ["x"], grid=24).curves if curve.loss == "forward")
    assert forward.poses[:, 0] == pytest.approx([up.distance])
