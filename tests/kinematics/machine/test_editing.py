import numpy as np
import pytest

import kinematics
from kinematics.machine.editing import edited
from tests.support import near_home


def test_a_new_dimension_keeps_the_pose_and_the_branch():
    c = kinematics.load("tripod-3prrs").inverse([110, 0.1, 0])[2]
    after, remark = edited(c, {("geometry", "g"): 75})
    assert (after.pose.tolist(), after.inverse_hints.branch.tolist(), remark) == ([110, 0.1, 0], [0, 0, 1, 0], "")


def test_a_new_tool_frame_renames_the_pose_and_moves_nothing():
    c = near_home(kinematics.load("stewart-6-3"), 0)
    after, _ = edited(c, {("tool", "position"): [0, 0, 50]})
    assert after.q.tolist() == c.q.tolist()
    assert after.pose[:3] == pytest.approx(c.position + 50 * c.rotation[:, 2])
    np.testing.assert_allclose(after.machine.home.q, c.machine.home.q)
