import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.machine.editing import edited
from tests.platforms import circle, general, lengths, multi_start
from tests.support import gap, machine_of, near_home, public, published

CASES = {case["name"]: case for case in published("stewart")["cases"]}


def stewart(base, platform, **tables):
    return machine_of("stewart", {"base": base, "platform": platform}, "m", **tables)


@pytest.mark.parametrize("name", CASES)
def test_published_legs_and_modes(name):
    case = CASES[name]
    machine = stewart(circle(0.15, case["base_angles_deg"]), circle(0.1, case["platform_angles_deg"]))
    angles = Rotation.from_euler("XYZ", case["angles_deg"], degrees=True).as_euler("xyz")
    (c,) = machine.inverse([*case["position"], *angles])
    np.testing.assert_allclose(c.q, case["computed_legs"], atol=1e-11)
    np.testing.assert_allclose(c.q, case["printed_legs"], atol=1.5e-4)
    positions = sorted(mode.position.round(7).tolist() for mode in machine.forward(c.q))
    np.testing.assert_allclose(positions, sorted(case["computed_mode_positions"]), atol=1e-7)


@pytest.mark.parametrize("layout", ["3-3", "6-3", "3-6"])
@pytest.mark.parametrize("seed", range(4))
def test_no_mode_is_missing_in_any_leg_order_on_plates_that_are_not_flat(layout, seed):
    random = np.random.default_rng(seed)
    base, platform = random.normal(size=(2, 6, 3))
    base = base[[2, 0, 0, 1, 1, 2]] if layout[0] == "3" else base
    platform = platform[[0, 0, 1, 1, 2, 2]] if layout[2] == "3" else platform
    order = random.permutation(6)
    base, platform = base[order], platform[order]
    legs = lengths(base, platform, random.normal(size=3), Rotation.random(rng=random).as_matrix())
    modes = stewart(base, platform).forward(legs)
    assert modes.status == "complete"
    assert max(gap(modes, *frame, 1) for frame in multi_start(base, platform, legs)) < 1e-7
    for c in modes:
        np.testing.assert_allclose(lengths(base, platform, c.position, c.rotation), legs, atol=1e-10)


@given(
    st.sampled_from(["3-3", "6-3", "3-6"]),
    st.lists(st.sampled_from([0, 0, 30, 60, 180, -90]), min_size=3, max_size=3),
    st.sampled_from([1, 200, 5000]),
)
def test_round_poses_are_found_again(layout, degrees, height):
    machine = kinematics.load(f"stewart-{layout}")
    (c,) = machine.inverse([0, 0, height, *np.radians(degrees)])
    assert gap(machine.forward(c.q), c.position, c.rotation, 300) < (1e-7 if c.forward_margin > 1e-4 else 1e-3)


@pytest.mark.parametrize("preset", ["stewart-3-3", "stewart-6-3", "stewart-6-6"])
def test_fichters_pose_is_singular(preset):
    (c,) = kinematics.load(preset).inverse([0, 0, 200, 0, 0, np.pi / 2])
    assert c.forward_margin < 1e-12


@pytest.mark.parametrize("preset", ["stewart-6-3", "stewart-6-6"])
@pytest.mark.parametrize("legs", [[10] * 6, [200, 200, 200, 200, 200, 900], [-200] * 6, [0] * 6, [1e12] + [200] * 5])
def test_lengths_that_cannot_be_assembled_give_no_mode(preset, legs):
    modes = kinematics.load(preset).forward(legs)
    assert (len(modes), modes.status) == (0, "complete")
    assert "cannot be assembled" in modes.summary


def test_radii_and_spacing_place_the_joints():
    c = kinematics.load("stewart-6-6").home
    legs = lengths(
        circle(150, [-10, 10, 110, 130, 230, 250]), circle(100, [-50, 50, 70, 170, 190, 290]), c.position, c.rotation
    )
    np.testing.assert_allclose(c.q, legs, rtol=1e-14)


def test_margins_do_not_depend_on_where_the_origins_are():
    base, platform = circle(0.15, CASES["6-6"]["base_angles_deg"]), circle(0.1, CASES["6-6"]["platform_angles_deg"])
    near, far = stewart(base, platform), stewart(base + 50, platform - 20)
    assert far.home.forward_margin == pytest.approx(near.home.forward_margin, rel=1e-9)


def test_dietmaiers_platform_has_forty_modes():
    machine = kinematics.load("stewart-dietmaier")
    modes = machine.forward(machine.home.q)
    assert (len(modes), modes.status) == (40, "complete")
    for pose in public("dietmaier")["poses"]:
        rotation = np.column_stack([pose["a1"], pose["a2"], np.cross(pose["a1"], pose["a2"])])
        assert gap(modes, pose["n"], rotation, 1) < 1e-5


@pytest.mark.parametrize("order", ["zyx", "xyz", "zxy", "yxz", "yzx", "xzy"])
def test_the_pose_is_the_tools_turned_about_the_pivot_in_the_order_named(order):
    def turn(angles):
        return Rotation.from_euler(order.upper(), [angles["xyz".index(axis)] for axis in order]).as_matrix()

    tool, angles, pivot = np.array([[5, -8, 40], [10, 20, -30], [3, 4, -60]])
    tables = {"position": tool.tolist(), "angles": angles.tolist(), "pivot": pivot.tolist()}
    machine = kinematics.load("stewart-6-6").edited({("tool",): tables, ("convention", "rotation"): order.upper()})
    pose = np.array([4, -6, 230, 0.1, 0.3, -0.4])
    (c,) = machine.inverse(pose)
    tool_axes = c.rotation @ turn(np.radians(angles))
    np.testing.assert_allclose(tool_axes, turn(pose[3:]), atol=1e-14)
    np.testing.assert_allclose(c.position + c.rotation @ tool + tool_axes @ pivot, pose[:3] + pivot, atol=1e-12)
    assert min(np.abs(mode.pose - pose).max() for mode in machine.forward(c.q)) < 1e-10
    (elsewhere,) = machine.family.poses_at(np.array([1.0, 2, 190]), c.pose, c.inverse_hints)
    np.testing.assert_allclose(machine.inverse(elsewhere)[0].position, [1, 2, 190], atol=1e-12)
    np.testing.assert_allclose(machine.edited({("home",): None}).home.rotation, np.eye(3), atol=1e-14)


def test_the_rubin_observatorys_vector():
    case = public("rubin-hexapods")["simulink_ik_vector"]
    machine = machine_of(
        "stewart",
        {"base": case["mirror"], "platform": case["base"]},
        "um",
        tool={"pivot": case["pivot"]},
        convention={"rotation": "xyz", "drives": "travel"},
        home={"pose": [0] * 6},
    )
    pose = np.array(case["pose_m_rad"]) * [1e6, 1e6, 1e6, 1, 1, 1]
    (c,) = machine.inverse(pose)
    np.testing.assert_allclose(c.q / 1e6, case["strut_delta_m"], atol=5e-6)
    assert machine.home.q.tolist() == [0] * 6
    np.testing.assert_allclose(machine.follow(machine.home, c.q).pose, pose, rtol=1e-9)
    modes = machine.forward(c.q)
    assert modes.status == "complete"
    assert gap(modes, c.position, c.rotation, 1e6) < 1e-10


def rewritten(machine, label):
    return machine.edited(machine.family.rewrites(machine.units)[label])


def test_travel_and_whole_lengths_describe_the_same_machine():
    whole = kinematics.load("stewart-6-6")
    travel = rewritten(whole, "Show travel from home")
    np.testing.assert_allclose(travel.home.q, 0, atol=1e-9)
    np.testing.assert_allclose(travel.stroke, whole.stroke - whole.home.q[:, None], atol=1e-8)
    c = near_home(whole, 0)
    assert gap(travel.forward(c.q - whole.home.q), c.position, c.rotation, 300) < 1e-10
    np.testing.assert_allclose(rewritten(travel, "Show whole lengths").stroke, whole.stroke, atol=1e-8)
    raised = rewritten(travel.edited({("home", "pose", 2): 210}), "Zero the travel at home")
    np.testing.assert_allclose(raised.home.q, 0, atol=1e-9)


@pytest.mark.parametrize("preset", ["stewart-6-6", "stewart-3-3", "rotary-stewart"])
def test_joints_go_from_radii_to_points_and_back(preset):
    machine = kinematics.load(preset)
    by_points = rewritten(machine, "Enter joints as points")
    np.testing.assert_allclose(by_points.design.get(("geometry", "platform")), machine.family.joints, atol=1e-9)
    assert rewritten(by_points, "Enter radii and spacing").design == machine.design
    moved = by_points.edited({("geometry", "base", 0, 2): 1})
    assert "Fit radii and spacing" in moved.family.rewrites(moved.units)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({("convention", "drives"): "travell"}, "convention.drives is 'travell'. Did you mean 'travel'"),
        ({("convention", "drives"): "travel", ("home",): None}, "Add home.pose, or zero_lengths"),
        ({("convention", "zero_lengths"): [200] * 6}, "no effect on whole lengths"),
        ({("convention", "rotation"): "zyz"}, "convention.rotation is 'zyz'"),
        ({("tool", "pivot"): [0, 0]}, "tool.pivot has 2 coordinates"),
    ],
)
def test_a_bad_convention_is_refused(changes, message):
    with pytest.raises(kinematics.DesignError, match=message):
        kinematics.load("stewart-6-6").edited(changes)


@pytest.mark.parametrize("seed", range(2))
def test_clearance_is_the_distance_to_the_nearest_leg_that_shares_no_joint(seed):
    p = general(np.random.default_rng(seed))
    p = p._replace(joints=p.joints[[0, 0, 2, 3, 4, 5]])
    family = p.machine().family

    def apart(i, j):
        def squared(s):
            return ((p.base[i] + s[0] * p.legs[i] - p.base[j] - s[1] * p.legs[j]) ** 2).sum()

        return np.sqrt(minimize(squared, [0.5, 0.5], bounds=[(0, 1)] * 2, tol=1e-14).fun)

    expected = [min(apart(i, j) for j in range(6) if j != i and {i, j} != {0, 1}) for i in range(6)]
    np.testing.assert_allclose(
        family.passive_values(*family.at_frame(p.position, p.rotation))[12:], expected, atol=1e-6
    )


def test_a_move_stops_where_two_legs_come_too_close():
    machine = kinematics.load("stewart-6-6").edited({("limits",): {"clearance": [30, np.inf]}})
    with pytest.raises(kinematics.Blocked, match=r"clearance is at its lower limit, 30\.00 mm"):
        machine.follow_pose(machine.home, [0, 0, 40, 0, 0, 1.2], stop_at_limits=True)


def test_editing_the_tool_moves_neither_the_machine_nor_its_home():
    c = near_home(kinematics.load("stewart-6-6"), 0)
    after, _ = edited(c, {("tool", "position"): [0, 0, 50]})
    np.testing.assert_allclose(after.q, c.q, rtol=1e-14)
    np.testing.assert_allclose(after.machine.home.pose, [0, 0, 250, 0, 0, 0], atol=1e-9)
