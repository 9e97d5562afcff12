"""Runs of matrices whose singular values are set, so that their losses of rank are known."""

import numpy as np
import pytest

from kinematics.basics.arrays import inverse_condition
from kinematics.solvers.crossings import clearance, crosses, doubtful_steps

PLACES = np.linspace(0, 1, 21)
pytestmark = pytest.mark.parametrize("rows", [4, 6], ids=["square", "tall"])


def matrices(rows, *values):
    """With those singular values at each place, and others of 1."""
    random = np.random.default_rng(0)
    left, right = np.linalg.qr(random.normal(size=(rows, 4))).Q, np.linalg.qr(random.normal(size=(4, 4))).Q
    diagonals = np.ones((len(values[0]), 4))
    diagonals[:, : len(values)] = np.column_stack(values)
    return left * diagonals[:, None] @ right


def doubted(run, places=PLACES):
    return np.flatnonzero(doubtful_steps(places, run, inverse_condition(np.nan_to_num(run)))).tolist()


@pytest.mark.parametrize("roots", [[0.52], [0.52, 0.52], [0.51, 0.54], [0.52] * 3])
def test_any_number_of_singularities_in_one_step_show(rows, roots):
    run = matrices(rows, *(PLACES - root for root in roots))
    assert np.flatnonzero(crosses(run[:-1], run[1:])).tolist() == doubted(run) == [10]
    assert clearance(run[10], run[11]) == pytest.approx((0.55 - roots[0]) / (0.5 - roots[0]))


@pytest.mark.parametrize("power", [0.5, 1, 2])
@pytest.mark.parametrize("root", [0.001, 0.025, 0.51, 0.525, 0.549, 0.98])
def test_a_singularity_that_is_only_touched_is_doubted(rows, power, root):
    run = matrices(rows, np.abs(PLACES - root) ** power)
    assert int(root * 20) in doubted(run)


def test_a_near_miss_is_cleared_by_shorter_steps(rows):
    def run(places):
        return matrices(rows, np.hypot(places - 0.525, 0.01))

    assert 10 in doubted(run(PLACES))
    finer = np.linspace(0.5, 0.55, 21)
    assert not doubted(run(finer), finer)


def test_matrices_that_are_missing_or_exactly_singular_spare_the_rest(rows):
    run = matrices(rows, PLACES - 0.52)
    run[3], run[20] = np.nan, 0
    assert [step for step in doubted(run) if step < 18] == [10]
