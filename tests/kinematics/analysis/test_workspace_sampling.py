"""The sampling, the surface and the fits, on shapes whose measures are known."""

import numpy as np
import pytest

from kinematics.analysis.pooling import Workers
from kinematics.analysis.result import no_progress
from kinematics.analysis.workspace.band import sampled_runs
from kinematics.analysis.workspace.boundary import boundary_of
from kinematics.analysis.workspace.fits import largest_fits
from kinematics.analysis.workspace.runs import Lattice
from kinematics.analysis.workspace.sampler import Sampler
from kinematics.analysis.workspace.tips import furthest_points
from kinematics.basics.arrays import norm
from kinematics.basics.rotations import from_vector
from tests.meshes import enclosed_volume, is_watertight

TURN = from_vector(np.array([0.3, 0.5, 0.2]))


def ball(p):
    return (1 - norm(p))[:, None]


def brick(p):
    return np.hstack([[0.7, 0.5, 0.4] - p, [0.7, 0.5, 0.4] + p])


SHAPES = {
    "ball": (ball, 4 * np.pi / 3),
    "brick": (brick, 1.12),
    "turned brick": (lambda p: brick(p @ TURN), 1.12),
    "can": (lambda p: np.column_stack([0.9 - norm(p[:, :2]), 0.5 - p[:, 2], 0.5 + p[:, 2]]), 0.81 * np.pi),
    "torus": (lambda p: (0.3 - np.hypot(norm(p[:, :2]) - 0.7, p[:, 2]))[:, None], 2 * np.pi**2 * 0.7 * 0.09),
    "thin shell": (lambda p: np.hstack([ball(p), 0.06 - ball(p)]), 4 * np.pi / 3 * (1 - 0.94**3)),
    "lens": (
        lambda p: np.hstack([ball(p @ TURN + [0, 0, 0.8]), ball(p @ TURN - [0, 0, 0.8])]),
        2 * np.pi * 0.04 * 2.8 / 3,
    ),
}


def sampled(slacks, grid, dimensions=3, seed=0):
    shift = np.random.default_rng(seed).uniform(-0.03, 0.03, dimensions)
    lattice = Lattice.filling(np.outer([-1.15, 1.15], np.ones(dimensions)) + shift, grid)
    sampler = Sampler(slacks, Workers(no_progress, 1, threads=1))
    return sampled_runs(sampler, lattice), sampler


@pytest.mark.parametrize("name", SHAPES)
def test_the_error_estimate_holds(name):
    slacks, exact = SHAPES[name]
    for seed, grid in enumerate((12, 17, 24, 33, 64)):
        volume, error = sampled(slacks, grid, seed=seed)[0].volume()
        assert abs(volume - exact) <= error
    assert error < 0.15 * exact


@pytest.mark.parametrize("name", SHAPES)
def test_the_surface_is_watertight_and_faces_outwards(name):
    slacks, exact = SHAPES[name]
    for grid in (14, 56):
        boundary, _ = boundary_of(*sampled(slacks, grid))
        assert is_watertight(boundary.vertices.astype(np.float32)[boundary.faces])
    assert enclosed_volume(boundary.vertices[boundary.faces]) == pytest.approx(exact, rel=0.05)


def test_edges_are_sharp_and_each_face_names_its_limit():
    slacks = SHAPES["turned brick"][0]
    boundary, outline = boundary_of(*sampled(slacks, 32))
    at_faces = slacks(boundary.vertices[boundary.faces].mean(axis=1))
    assert np.abs(at_faces[np.arange(len(at_faces)), boundary.causes]).max() < 0.01
    np.testing.assert_allclose(outline.max(axis=0), np.abs(TURN) @ [0.7, 0.5, 0.4], atol=0.02)


@pytest.mark.parametrize(
    "slacks",
    [
        lambda p: np.column_stack([ball(p), np.abs(p @ TURN[0] - 0.1) - 0.006]),
        lambda p: np.column_stack([ball(p), 0.006 - np.abs(p @ TURN[0] - 0.1)]),
        lambda p: np.column_stack([ball(p), norm((p @ TURN)[:, :2] - 0.2) - 0.02]),
        lambda p: np.column_stack([ball(p), norm(p - 0.31) - 0.03]),
        lambda p: np.where(np.abs(p @ TURN[:, :1] - 0.1) < 0.02, -1.0, ball(p)),
    ],
    ids=["slit", "sheet", "pinhole", "bubble", "slit that no slope leads to"],
)
def test_the_band_misses_nothing_that_sampling_every_node_finds(slacks):
    runs, _ = sampled(slacks, 72)
    everywhere = slacks(runs.lattice.points(runs.lattice.nodes())).min(axis=1) >= 0
    np.testing.assert_array_equal(runs.mask(np.arange(72)).ravel(), everywhere)


@pytest.mark.parametrize("grid", [14, 40])
def test_the_furthest_points_are_found_on_corners_curves_and_horns(grid):
    def crescent(p):
        return np.column_stack([ball(p), norm(p - [0.3, 0]) - 1])

    corner = np.abs(TURN) @ [0.7, 0.5, 0.4]
    for slacks, extent in (
        (ball, [[-1] * 3, [1] * 3]),
        (SHAPES["turned brick"][0], [-corner, corner]),
        (crescent, [[-1, -1], [0.15, 1]]),
    ):
        runs, sampler = sampled(slacks, grid, len(extent[0]))
        tips = furthest_points(runs, sampler)
        assert slacks(tips).min() >= 0
        np.testing.assert_allclose([tips.min(axis=0), tips.max(axis=0)], extent, atol=2e-3)


def test_only_the_nearest_piece_is_kept():
    runs, _ = sampled(lambda p: np.maximum(0.5 - norm(p - 0.4), 0.3 - norm(p + 0.6))[:, None], 48)
    for point, radius in ((0.3, 0.5), (-1.0, 0.3)):
        volume, error = runs.piece_nearest(np.full(3, point), np.ones(3)).volume()
        assert volume == pytest.approx(4 * np.pi / 3 * radius**3, abs=error)


@pytest.mark.parametrize(("dimensions", "box", "cylinder"), [(3, 8 / 27**0.5, 4 * np.pi / 27**0.5), (2, 2, np.pi)])
def test_the_largest_shapes_in_a_ball(dimensions, box, cylinder):
    runs, sampler = sampled(ball, 80, dimensions)
    fits = largest_fits(runs, boundary_of(runs, sampler)[1], sampler, round_base=True)
    for fit, exact in zip(fits, (box, cylinder), strict=True):
        assert 0.96 * exact < fit.volume <= exact


def test_the_largest_shapes_keep_clear_of_a_hole():
    runs, sampler = sampled(lambda p: np.column_stack([brick(p), norm(p[:, :2] - [0.3, 0]) - 0.1]), 80)
    box, cylinder = largest_fits(runs, boundary_of(runs, sampler)[1], sampler, round_base=True)
    np.testing.assert_allclose(box.size, [0.9, 1.0, 0.8], atol=0.06)
    np.testing.assert_allclose(cylinder.size, [0.9, 0.9, 0.8], atol=0.06)
