import numpy as np
import pytest

import kinematics
from kinematics.analysis.workspace import scan_workspace
from kinematics.basics.units import figure


def test_rate_and_force_limits_are_apart_and_in_the_librarys_units():
    machine = kinematics.load("tripod-3prrs").edited(
        {("limits", "rate"): [5, 5, 5, 90, 90, 180], ("limits", "force"): [2] * 6}
    )
    assert machine.limits.rate.tolist() == [5, 5, 5, np.pi / 2, np.pi / 2, np.pi]
    assert machine.limits.force.tolist() == [2] * 6


def test_figures_keep_their_digits_when_rounding_carries():
    assert [figure(value) for value in (9.9999999, 0.012344, 72441.0, 0.0)] == ["10.00", "0.01234", "72\u202f440", "0"]


def test_limits_on_the_pose_count_and_stop_both_kinds_of_move():
    table = {"acceleration": 900, "pose": {"X": [-5, 8], "roll": [-2, 3]}, "pose_rate": {"yaw": 90}}
    machine = kinematics.load("stewart-6-6").edited({("limits",): table})
    assert machine.limits.acceleration.tolist() == [900] * 6
    assert machine.limits.pose_rate.tolist() == [np.inf] * 5 + [np.pi / 2]
    beyond = machine.follow_pose(machine.home, machine.home.pose + [9, 0, 0, 0, 0, 0])
    assert machine.home.within_limits
    assert not beyond.within_limits
    for move, target in ((machine.follow_pose, beyond.pose), (machine.follow, beyond.q)):
        with pytest.raises(kinematics.Blocked, match="along x is at its upper limit, 8") as blocked:
            move(machine.home, target, stop_at_limits=True)
        assert blocked.value.reached.pose[0] == pytest.approx(8, abs=1e-6)


def test_limits_on_the_pose_bound_a_workspace():
    z = kinematics.load("stewart-6-6").home.pose[2]
    box = {"x": [-5, 8], "y": [-4, 4], "z": [z - 3, z + 3]}
    machine = kinematics.load("stewart-6-6").edited({("limits", "pose"): box})
    assert scan_workspace(machine, 30).volume == pytest.approx(13 * 8 * 6, rel=0.03)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"pose": [0, 1]}, "limits.pose must be a table by pose coordinate"),
        ({"pose": {"rol": [0, 1]}}, "limits.pose.rol is not a pose coordinate. Did you mean 'roll'"),
        ({"pose": {"x": 3}}, r"limits.pose.x must be one \[min, max\] range"),
        ({"pose": {"x": [3, 1]}}, "limits.pose.x.* the minimum must be below the maximum"),
        ({"pose_rate": {"x": 0}}, "limits.pose_rate.x must be a positive number"),
        ({"acceleration": [1, 2]}, "limits.acceleration has 2 entries"),
    ],
)
def test_a_wrong_limit_is_named(table, message):
    with pytest.raises(kinematics.DesignError, match=message):
        kinematics.load("stewart-6-6").edited({("limits",): table})
