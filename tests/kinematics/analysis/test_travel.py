"""Travel against closed forms and published singularities, the built mode, and the passive joints."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import kinematics
from app.main import main
from kinematics.analysis.built_mode import mode_as_built, mode_from_home
from kinematics.analysis.passive_joints import passive_joints
from kinematics.analysis.travel import travel
from kinematics.machine.conversion import convert

HEXAPOD = kinematics.load("stewart-6-6").edited({("limits",): {"q": [200, 270]}})


def spare_stroke(pose):
    family = HEXAPOD.family
    lengths = np.linalg.norm(pose[:3] + Rotation.from_euler("xyz", pose[3:]).apply(family.joints) - family.base, axis=1)
    return min(lengths.min() - 200, 270 - lengths.max())


@pytest.mark.parametrize("general", [False, True])
def test_a_hexapods_ends_are_where_a_leg_meets_its_stroke(general):
    machine = convert(HEXAPOD).machine if general else HEXAPOD
    pose = HEXAPOD.home.pose + [5, -3, 4, 0.02, 0.03, -0.05]
    found = travel(machine.follow_pose(machine.home, pose))
    for along, (name, ends) in zip(np.eye(6), found.ends.items(), strict=True):
        far = 150 if name in "xyz" else 1.5
        for sign, end in zip((-1, 1), ends, strict=True):
            distance = brentq(lambda d, way=sign * along: spare_stroke(pose + d * way), 0, far, xtol=1e-13)
            assert end.value == pytest.approx(pose @ along + sign * distance, abs=1e-9 * far)
            assert end.kind == "limit"


def test_a_singularity_ends_it_exactly_and_nothing_may_end_the_other_side():
    machine = HEXAPOD.edited({("limits",): None})
    found = travel(machine.home)
    assert found.ranges["z"] == pytest.approx((0, np.inf), abs=1e-9 * machine.family.size)
    assert found.ranges["yaw"] == pytest.approx((-np.pi / 2, np.pi / 2), abs=1e-9)  # Fichter's singularity
    assert [end.kind for end in found.ends["z"]] == ["singularity", "none"]


def test_reach_ends_a_deltas_drop():
    machine = kinematics.load("delta").edited({("limits",): None})
    geometry, lowest = machine.family.geometry, travel(machine.home).ends["z"][0]
    inset = geometry.base_radius - geometry.platform_radius
    assert lowest.kind == "reach"
    assert lowest.value == pytest.approx(-np.sqrt((geometry.proximal + geometry.distal) ** 2 - inset**2), abs=1e-7)


def test_a_machine_that_is_solved_by_continuation_goes_as_far_as_small_steps_take_it():
    machine = kinematics.load("four-leg-picker")
    here, end = machine.home, travel(machine.home).ends["x"][0]
    for x in np.linspace(0, end.value + 0.01, 20):
        here = machine.follow_pose(here, [x, *here.pose[1:]], stop_at_limits=True)
    with pytest.raises(kinematics.Blocked, match="limit"):
        machine.follow_pose(here, here.pose - [0.02, 0, 0, 0], stop_at_limits=True)


def test_a_crank_turns_right_round_unless_it_is_limited():
    machine = kinematics.load("linkage-four-bar")
    assert list(travel(machine.home).ranges.values()) == [(-np.inf, np.inf)]
    wound = machine.edited({("limits", "q"): [-500, 900]})
    assert np.degrees(*travel(wound.home).ranges.values()) == pytest.approx([-500, 900], abs=1e-7)


def test_the_command_gives_ranges_in_the_designs_units_and_frame(tmp_path, capsys):
    changes = {("frame", "position"): [0, 0, 200], ("home",): {"pose": [0] * 6}}
    HEXAPOD.edited(changes | {("limits", "pose"): {"z": [-4, 6], "yaw": [-1, 2]}}).save(path := tmp_path / "rig.toml")
    assert main(["travel", str(path), "--pose", "1,0,2,0,0,0", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["ranges"]["z"], data["ranges"]["yaw"]) == (pytest.approx([-4, 6]), pytest.approx([-1, 2]))
    assert "along z is at its upper limit" in data["stops"]["z"][1]["cause"]
    assert main(["travel", str(path), "--pose", "0,0,7,0,0,0", "--json"]) == 1
    assert "beyond its upper limit" in json.loads(capsys.readouterr().out)["error"]


def test_fk_marks_the_mode_of_a_pose_near_home(capsys):
    pose = HEXAPOD.home.pose + [9, -7, 5, 0.1, -0.1, 0.2]
    q = HEXAPOD.inverse(pose)[0].q
    main(["fk", "stewart-6-6", "--q", ",".join(map(repr, q.tolist())), "--json"])
    (built,) = (mode for mode in json.loads(capsys.readouterr().out)["modes"] if mode["from_home"])
    assert built["position"] == pytest.approx(pose[:3])


def test_the_built_mode_follows_home_and_is_absent_where_the_move_is_blocked():
    machine = kinematics.load("stewart-6-6").edited({("home",): {"pose": [0, 0, -200, 0, 0, 0]}})
    modes = machine.forward(machine.home.q + 3)
    assert mode_from_home(modes, machine.home.q + 3) == len(modes) - 1
    rocker = kinematics.load("linkage-four-bar").edited({("geometry", "joints", "B"): [0, 90]})
    least, greatest = next(iter(travel(rocker.home).ranges.values()))
    q = np.array([(least + greatest) / 2 + 2 * np.pi])
    assert mode_from_home(rocker.forward(q), q) is None
    assert mode_as_built(rocker.forward(q), q) is not None


def test_joints_without_a_zero_are_measured_from_home():
    machine = kinematics.load("planar-3rpr")
    turned = machine.follow_pose(machine.home, machine.home.pose + [2, 1, 0.1])
    read = {joint.coordinate.name: joint.value for joint in passive_joints(turned)}
    for leg in "123":  # the two hinges of a leg share the platform's turn
        assert read[f"foot{leg}"] != 0
        assert read[f"foot{leg}"] + read[f"head{leg}"] == pytest.approx(0.1)
    slider = kinematics.load("linkage-slider-crank")
    moved = slider.follow(slider.home, slider.home.q + 1)
    slid = next(joint.value for joint in passive_joints(moved) if joint.coordinate.name == "piston")
    assert abs(slid) == pytest.approx(np.linalg.norm(moved.position - slider.home.position))
