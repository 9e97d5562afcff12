import numpy as np
import pytest

import kinematics
from kinematics.basics.margin_grades import AT, FAIR, GOOD, graded
from tests.support import ROOT


@pytest.mark.parametrize(
    ("margin", "text"),
    [(0.1, "0.100 (good)"), (0.099, "0.099 (fair)"), (0.029, "0.029 (poor)"), (0, "0.000 (singular)")],
)
def test_a_margin_is_graded(margin, text):
    assert graded(margin) == text


@pytest.mark.parametrize("yaw", [0, 1.2, 1.5])
def test_the_weakest_direction_needs_leg_forces_one_over_the_margin_times_those_of_the_strongest(yaw):
    """By plain statics, with moments about the joints' centroid divided by their radius."""
    c = kinematics.load("stewart-6-6").home.at_pose(np.array([10, -5, 200, 0, 0, yaw]))
    family = c.machine.family
    joints = c.position + family.joints @ c.rotation.T
    legs = joints - family.base
    legs /= np.linalg.norm(legs, axis=1, keepdims=True)
    arms = joints - joints.mean(axis=0)
    radius = np.sqrt((arms**2).sum(axis=1).mean())
    forces_by_load = np.linalg.inv(np.hstack([legs, np.cross(arms, legs) / radius]).T)
    assert np.linalg.cond(forces_by_load) == pytest.approx(1 / c.forward_margin)


def test_the_manual_gives_the_same_grades():
    page = (ROOT / "docs" / "singularities.md").read_text(encoding="utf-8")
    assert f"| {GOOD} or more | good |" in page
    assert f"| {FAIR} to {GOOD} | fair" in page
    assert f"| below 1e{np.log10(AT):.0f} | singular |" in page
