"""Distances between convex solids, against python-fcl and closed forms."""

import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinematics.solvers.distances.solids import Solid, below, rectangle
from tests.solids import KINDS, RIM_ERROR, distances, fcl_distance, fcl_object, for_fcl, random_solid

FCL_ON_ROUND = 3e-4  # its own search stops this far above the least distance on a round surface
ORIGIN, UPRIGHT = np.zeros(3), np.eye(3)


def placings(random, count=120):
    return random.uniform(-0.35, 0.35, (count, 3)), Rotation.random(count, random_state=random).as_matrix()


def shifted(first, second, shifts):
    return distances(first, second, np.array(shifts, dtype=float), np.tile(UPRIGHT, (len(shifts), 1, 1)))


@pytest.mark.parametrize("kinds", list(itertools.combinations_with_replacement(KINDS, 2)), ids="-".join)
def test_distances_and_overlaps_are_those_of_fcl(kinds):
    random = np.random.default_rng(0)
    first, second = (random_solid(kind, random) for kind in kinds)
    positions, rotations = placings(random)
    found = distances(first, second, positions, rotations)
    moving, still = for_fcl(first), fcl_object(for_fcl(second), second)
    peer = np.array(
        [fcl_distance(fcl_object(moving, first, *at), still) for at in zip(positions, rotations, strict=True)]
    )
    assert np.array_equal(found < 0, peer < 0)
    assert (peer < 0).any()
    rims = sum(RIM_ERROR * each.border for each, kind in zip((first, second), kinds, strict=True) if kind == "plate")
    excess = (peer - found)[peer > 0]
    assert excess.min() >= -1e-9
    assert excess.max() <= 1e-9 + rims + FCL_ON_ROUND * bool({"cylinder", "plate"} & set(kinds))
    assert np.abs(distances(first, second, positions + 1e-7, rotations) - found).max() < 1e-6


def test_a_tilted_rod_over_a_plate_and_over_a_floor_is_exact_on_both_sides_of_touching():
    tilt, half, radius = 0.4, 0.3, 0.02
    rod = Solid(ORIGIN, Rotation.from_euler("y", tilt).as_matrix(), half, radius)
    plate = Solid(np.array([0, 0, -0.05]), UPRIGHT, 0.05, 0.1, rectangle(1, 1))
    gaps = np.array([0.2, 1e-3, 1e-8, -1e-8, -1e-3])
    shifts = np.outer(gaps + half * np.cos(tilt) + radius * np.sin(tilt), [0, 0, 1])
    np.testing.assert_allclose(shifted(rod, below(0.0), shifts), gaps, atol=1e-12)
    found = shifted(rod, plate, shifts)
    np.testing.assert_allclose(found[:3], gaps[:3], atol=1e-11)
    np.testing.assert_allclose(found[3:], gaps[3:], rtol=0.1)  # a rim sinks in a little further than a face


def test_parallel_and_coaxial_rods_and_flush_boxes():
    rod = Solid(ORIGIN, UPRIGHT, 0.3, 0.02)
    found = shifted(rod, rod, [[0.1, 0, 0], [0, 0, 0.7], [0.07, 0, 0.64], [0.03, 0, 0.1], [0, 0, 0]])
    np.testing.assert_allclose(found, [0.06, 0.1, 0.05, -0.01, -0.04], atol=1e-9)
    box = Solid(ORIGIN, UPRIGHT, 0.1, corners=rectangle(0.2, 0.4))
    found = shifted(box, box, [[0.2, 0, 0], [0.23, 0.44, 0], [0.19, 0.1, 0], [np.nan, 0, 0], [0, 0, 0.3]])
    np.testing.assert_allclose(found, [0, 0.05, -0.01, np.nan, 0.1], atol=1e-9)
