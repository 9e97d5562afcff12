"""What each key of a general design means, against values that are worked out by hand, and what bad input is told."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics import DesignError, Machine
from kinematics.machine.design import Design
from tests import mechanisms
from tests.support import ROOT, gap, machine_of

ANKLE = (ROOT / "tests/data/general/ankle.toml").read_text(encoding="utf-8")
X, Y, Z = np.eye(3)
degrees = np.radians


def ankle(*replacements, more=""):
    text = ANKLE
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    return Machine(Design.parse(f"{text}\n{more}", "ankle.toml"))


def joint(type, bodies, at=(0, 0, 0), axis=Z, **more):
    return {"type": type, "bodies": bodies.split(), "at": at, "axis": axis, **more}


def hinge(bodies, x, y, **more):
    return joint("revolute", bodies, [x, y, 0], **more)


def rod(bodies, start, end, **more):
    return {"bodies": bodies.split(), "ends": [start, end], **more}


def general(joints=None, tables=None, **geometry):
    return machine_of("general", {"joints": joints or {}, **geometry}, **(tables or {}))


def only_mode(machine, q):
    (mode,) = machine.forward(q)
    return mode


def names(coordinates):
    return [coordinate.name for coordinate in coordinates]


FOUR_BAR = {
    "a": hinge("base crank", 0, 0, drive=True),
    "b": hinge("crank platform", 0, 30),
    "c": hinge("platform rocker", 100, 60),
    "d": hinge("rocker base", 100, 0),
}


def test_the_ankle_is_at_home_as_drawn_and_pitches_with_both_horns():
    machine = ankle()
    assert names(machine.family.drives) == ["left", "right"]
    assert np.abs([machine.home.q, machine.home.pose]).max() < 1e-12
    assert machine.follow(machine.home, degrees([20, 20])).pose == pytest.approx(degrees([0, 20]))  # parallelograms


def test_every_branch_of_the_ankle_keeps_its_rods_lengths():
    branches = ankle().inverse(degrees([10, -15]))
    assert (len(branches), branches.status) == (4, "complete")
    for branch in branches:
        assert branch.rotation == pytest.approx(Rotation.from_euler("xyz", [10, -15, 0], degrees=True).as_matrix())
        for angle, y, height in zip(branch.q, (40, -40), (200, 140), strict=True):
            tip = [-60 * np.cos(angle), y, height + 60 * np.sin(angle)]
            assert np.linalg.norm(tip - branch.rotation @ [-60, y, 0]) == pytest.approx(height)


@pytest.mark.parametrize(
    ("bodies", "axis", "sign"), [("base platform", 7 * Z, 1), ("platform base", Z, -1), ("base platform", -Z, -1)]
)
def test_a_reading_is_its_value_and_the_second_bodys_motion(bodies, axis, sign):
    turning = general({"j": joint("revolute", bodies, axis=axis, drive=True, value=30)}, origin=[10, 0, 0])
    assert turning.home.q == pytest.approx(degrees([30]))
    assert only_mode(turning, degrees([120])).position == pytest.approx([0, 10 * sign, 0])
    sliding = general({"j": joint("prismatic", bodies, axis=axis, drive=True, value=30)}, origin=[10, 0, 0])
    assert only_mode(sliding, [35]).position == pytest.approx([10, 0, 5 * sign])


@pytest.mark.parametrize(("reference", "tip"), [({}, [-50, 100, 0]), ({"relative_to": "base"}, [0, 150, 0])])
def test_a_belt_driven_link_is_read_from_the_base(reference, tip):
    joints = {
        "hip": hinge("base arm", 0, 0, drive=True),
        "knee": hinge("arm platform", 100, 0, drive=True, **reference),
    }
    machine = general(joints, origin=[150, 0, 0])
    assert only_mode(machine, degrees([90, 90])).position == pytest.approx(tip)
    assert machine.inverse_many([only_mode(machine, [0.3, 0.9]).pose]).shape == (1, 2)
    assert min(np.abs(b.q - [0.3, 0.9]).max() for b in machine.inverse(only_mode(machine, [0.3, 0.9]).pose)) < 1e-9


def test_the_output_frame_is_on_the_named_body_and_turned_by_its_angles():
    machine = general(FOUR_BAR, output="crank", origin=[0, 30, 5], angles=[10, 20, 30])
    turned = machine.follow(machine.home, degrees([15]))
    assert turned.position == pytest.approx([-30 * np.sin(degrees(15)), 30 * np.cos(degrees(15)), 5])
    assert turned.rotation == pytest.approx(Rotation.from_euler("xyz", [10, 20, 45], degrees=True).as_matrix())


def test_a_fixed_joint_makes_one_body_of_two():
    joints = {"turn": hinge("base arm", 0, 0, drive=True), "weld": {"type": "fixed", "bodies": ["arm", "platform"]}}
    assert only_mode(general(joints, origin=[10, 0, 0]), degrees([90])).position == pytest.approx([0, 10, 0])


def test_a_knot_of_three_cables_is_a_point_with_two_modes():
    rods = {
        name: rod("base platform", 100 * at, [0, 0, 0], drive=True) for name, at in zip("abc", (X, Y, Z), strict=True)
    }
    machine = general(rods=rods)
    modes = machine.forward([100, 100, 100])
    assert (names(machine.family.pose), modes.status) == (["x", "y", "z"], "complete")
    assert np.array([mode.position for mode in modes]) == pytest.approx(np.outer([200 / 3, 0], [1, 1, 1]))
    assert machine.inverse([0, 0, 50])[0].q == pytest.approx([np.hypot(100, 50), np.hypot(100, 50), 50])


def test_a_point_between_rods_has_no_spin():
    rods = {name: rod("base knot", 100 * at, [0, 0, 0], drive=True) for name, at in zip("abc", (X, Y, Z), strict=True)}
    rods["tie"] = rod("knot platform", [0, 0, 0], [-50, 0, 0])
    machine = general({"slide": joint("prismatic", "base platform", [-50, 0, 0], X)}, rods=rods, origin=[-50, 0, 0])
    assert sorted(mode.position[0] for mode in machine.forward([100, 100, 100])) == pytest.approx([-50, 50])


def test_the_drives_are_the_joints_in_order_and_then_the_rods():
    joints = {"swing": hinge("turret platform", 0, 0, axis=Y), "slew": hinge("cart turret", 0, 0, drive=True)}
    joints["along"] = joint("prismatic", "base cart", axis=X, drive=True, value=7)
    machine = machine_of(
        "general", {"rods": {"a": rod("turret platform", [0, 0, -30], [40, 0, 0], drive=True)}, "joints": joints}
    )
    assert names(machine.family.drives) == ["slew", "along", "a"]
    assert machine.home.q == pytest.approx([0, 7, 50])


@pytest.mark.parametrize(
    ("replacement", "more", "inside", "outside"),
    [
        (("", ""), "", [59, 59], [61, 61]),
        (("axis2 = [1, 0, 0]", "axis2 = [1, 0, 0]\nrange = [-10, 25]"), "", [24, 24], [-11, -11]),
        (("length = 140", "cone2 = 15"), "", [14, 14], [16, 16]),
        (("", ""), "[limits]\nq = [-20, 20]", [19, 19], [21, 21]),
    ],
)
def test_ranges_and_cones_are_limits(replacement, more, inside, outside):
    machine = ankle(replacement, more=more)
    assert [machine.follow(machine.home, degrees(q)).within_limits for q in (inside, outside)] == [True, False]
    with pytest.raises(kinematics.Blocked):
        machine.follow(machine.home, degrees(outside), stop_at_limits=True)


def test_a_ball_joints_cone_is_about_its_axis():
    geometry = mechanisms.geometry("wrist", 1)
    geometry["joints"]["j1"] |= {"axis": Z, "cone": 20}
    machine = machine_of("general", geometry | {"pose": ["roll", "pitch", "yaw"]})
    poses = degrees([[19, 0, 0], [0, -19, 50], [21, 0, 0], [15, 15, 0]])
    assert [machine.inverse(pose)[0].within_limits for pose in poses] == [True, True, False, False]


def test_home_and_the_platforms_mass_are_as_for_any_family():
    assert ankle(more="[home]\npose = [0, 12]").home.q == pytest.approx(degrees([12, 12]))
    assert ankle(more="[home]\nq = [12, 12]").home.pose == pytest.approx(degrees([0, 12]))
    assert ankle(more="[platform_mass]\nmass = 2").spec.platform_mass.mass == 2


def test_a_rod_of_another_length_gives_the_nearest_assembly():
    machine = ankle(("length = 140", "length = 145"))
    home, others = machine.home, machine.forward(machine.home.q)
    tip = [-60 * np.cos(home.q[1]), -40, 140 + 60 * np.sin(home.q[1])]
    assert np.linalg.norm(tip - home.rotation @ [-60, -40, 0]) == pytest.approx(145)
    assert np.trace(home.rotation) == pytest.approx(max(np.trace(mode.rotation) for mode in others))


def test_a_links_stated_length_spares_intersecting_circles():
    links = {"platform": {"joints": ["b", "c"], "length": 100}, "rocker": {"joints": ["c", "d"], "length": 30}}
    machine = general(FOUR_BAR, links=links, output="rocker", origin=[100, 0, 0], pose=["yaw"])
    assert machine.follow(machine.home, degrees([25])).pose - machine.home.pose == pytest.approx(degrees([25]))


def test_a_pose_may_name_joints_and_leaves_the_rest_parasitic():
    machine = general(FOUR_BAR, pose=["d"])
    assert set(names(machine.family.parasitic)) == {"x", "y", "yaw"}
    for branch in machine.inverse(degrees([-10])):  # the base turns back, so the rocker turns on
        b = 30 * np.array([-np.sin(branch.q[0]), np.cos(branch.q[0])])
        c = [100 - 60 * np.sin(degrees(10)), 60 * np.cos(degrees(10))]
        assert np.linalg.norm(c - b) == pytest.approx(np.hypot(100, 30))


@pytest.mark.parametrize(
    ("kind", "pose"),
    [("five-bar", "x y"), ("planar-3rrr", "x y yaw"), ("tripod-rps", "z roll pitch"), ("delta", "x y z")],
)
def test_the_default_pose_is_the_usual_one(kind, pose):
    assert names(machine_of("general", mechanisms.geometry(kind, 0)).family.pose) == pose.split()


def test_joints_may_have_the_names_of_pose_coordinates():
    joints = {
        "x": joint("prismatic", "base cart", axis=X, drive=True),
        "yaw": hinge("cart arm", 0, 0, drive=True),
        "elbow": hinge("arm platform", 100, 0, drive=True),
    }
    machine = general(joints, origin=[100, 50, 0], pose=["x", "yaw", "elbow"])
    mode = only_mode(machine, [5, 0.2, 0.3])
    assert mode.pose == pytest.approx([mode.position[0], 0.5, 0.3])
    assert machine.inverse(mode.pose)[0].q == pytest.approx(mode.q)


def test_a_spare_drive_is_held():
    joints = {
        "rail": joint("prismatic", "base cart", axis=X, drive=True),
        "ram": joint("prismatic", "cart platform", X, X, drive=True),
    }
    machine = general(joints)
    assert machine.inverse([30])[0].q == pytest.approx([0, 30])
    assert machine.inverse([30], hold={"rail": 12})[0].q == pytest.approx([12, 18])


def test_a_redundant_drive_is_worked_out_from_the_others():
    machine = general(
        FOUR_BAR | {"c": hinge("platform rocker", 100, 30), "d": hinge("base rocker", 100, 0, drive=True)}
    )
    moved = machine.follow(machine.home, [0.3, 0.25])
    assert moved.q == pytest.approx([0.3, 0.3])
    assert moved.misfit > 0


def test_a_leg_turned_half_round_between_universal_joints_is_no_other_mode():
    geometry = mechanisms.geometry("tripod-upu", 1)
    modes = machine_of("general", geometry).forward([0.02, -0.03, 0.01])
    assert min(gap(modes[:k], modes[k].position, modes[k].rotation, 1) for k in range(1, len(modes))) > 1e-3


@pytest.mark.parametrize(
    ("written", "unit", "value"),
    [
        ("2 + 3 * (r - 1) / 4", "deg", 8),
        ("2 × r ÷ 3 − 1", "deg", 5),
        ("-r^2 + 2**3^2", "deg", 431),
        ("sqrt(r) + twice", "deg", 21),
        ("r * sin(30) + cos(60) + tan(45)", "deg", 6),
        ("atan2(r, r) + asin(1)", "deg", 135),
        ("r * sin(pi / 6) + acos(1)", "rad", 4.5),
    ],
)
def test_expressions(written, unit, value):
    tables = {"parameters": {"twice": "2 * r", "r": 9}, "angle_unit": unit}
    machine = general({"j": hinge("base platform", 0, 0, drive=True)}, tables, origin=[written, 0, 0])
    assert machine.home.position[0] == pytest.approx(value)


def test_a_repeated_leg_is_the_same_as_its_copies_written_out():
    foot, head = np.array([100, 15, 0]), np.array([40, 45, 120])
    leg = {"count": 3, "mirror": Y, "rods": {"strut": rod("base platform", foot, head, drive=True)}}
    places = [Rotation.from_euler("z", a, degrees=True).as_matrix() * [1, s, 1] for a in (0, 120, 240) for s in (1, -1)]
    rods = {f"strut{k}": rod("base platform", m @ foot, m @ head, drive=True) for k, m in enumerate(places, 1)}
    repeated, written = general(legs={"leg": leg}), general(rods=rods)
    assert names(repeated.family.drives) == list(rods)
    pose = [5, -8, 11, 0.1, -0.2, 0.15]
    assert repeated.inverse(pose)[0].q == pytest.approx(written.inverse(pose)[0].q)


def test_mirrored_cranks_move_alike_for_equal_readings():
    leg = {
        "count": 3,
        "mirror": Y,
        "joints": {"servo": joint("revolute", "base horn", [100, 15, 0], X, drive=True)},
        "rods": {"link": rod("horn platform", [100, 40, 0], [80, 10, 120])},
    }
    machine = general(legs={"leg": leg})
    raised = machine.follow(machine.home, np.full(6, 0.3))
    rise = 25 * np.sin(0.3) + np.sqrt(120**2 + 30**2 - (5 + 25 * np.cos(0.3)) ** 2) - 120
    assert raised.pose == pytest.approx([0, 0, rise, 0, 0, 0])


LEFT_ROD = '[["-reach", 40, 200], ["-reach", 40, 0]]'
TIE = '[geometry.rods.tie]\nbodies = ["base", "left_horn"]\nends = [[-50, 40, 100], [-50, 40, 200]]'
LOOSE = 'type = "revolute"\nbodies = ["{}", "{}"]\nat = [9, 0, 0]\naxis = [0, 1, 0]'


@pytest.mark.parametrize(
    ("replacements", "more", "message"),
    [
        ([('["left_horn", "p', '["left_hron", "p')], "", "left_rod .* left_hron, which hangs on nothing.*'left_horn'"),
        ([], "[geometry.joints.pin]\n" + LOOSE.format("a", "b"), "joints.pin .* a and b hang on nothing"),
        ([('["base", "left_horn"]', '["ground", "left_horn"]')], "", "'ground' is a moving body"),
        ([('["base", "left_horn"]', '["Base", "left_horn"]')], "", "'Base' is a moving body"),
        ([("drive = true\n", "")], "", r"too few drives.* platform can turn about \(0.83, 0.55, 0\).* ankle and left"),
        ([('"universal"', '"fixed"'), ("axis2 = [1, 0, 0]", "")], "", "locked structure.* left_rod and right_rod"),
        ([], TIE, "joints.left is driven but cannot move"),
        ([(LEFT_ROD, "[[-60, 40, 200], [-30, 20, 100]]")], "", "drawn at a singularity.* platform can turn.* ankle"),
        ([("length = 140", "length = 1400")], "", "right_rod.length is 1400.* cannot close"),
        ([("axis = [0, 1, 0]", 'axis = [0, "reach - 60", 0]')], "", "ankle.axis is zero"),
        ([("axis2 = [1, 0, 0]", "axis2 = [0, -2, 0]")], "", "ankle.axis2 is parallel"),
        ([('"-reach"', '"-raech"')], "", "left_rod.ends .* not a parameter. Did you mean 'reach'"),
        ([('"-reach"', '"reach +"')], "", "left_rod.ends .* not an expression"),
        ([('"-reach"', '"reach.real"')], "", "left_rod.ends .* not an expression"),
        ([('"-reach"', '"exit(1)"')], "", "left_rod.ends .* 'exit', which is not a function"),
        ([('"-reach"', '"1 / (reach - 60)"')], "", "left_rod.ends .* divides by zero"),
        ([('"-reach"', '"sqrt(-reach)"')], "", "left_rod.ends .* no real value"),
        ([('"-reach"', '"sqrt(reach^2 - 50^2 - 120^2)"')], "", "reach is 60, too short to span 130\\."),
        ([('"-reach"', '"9^9^9"')], "", "left_rod.ends .* not a finite number"),
        ([("reach = 60", 'reach = "2 * reach"')], "", "parameters.reach depends on itself"),
        ([('"pitch"]', '"x"]')], "", "pose has x, which never changes"),
        ([("joints.left]", 'joints.""]')], "", "geometry.joints has one with no name"),
        ([("joints.left]", "joints.ankle_2]")], "", "ankle_2 has the name of ankle's second reading"),
        (
            [],
            "[geometry.legs.toe]\ncount = 3\n[geometry.legs.toe.joints.pin]\n" + LOOSE.format("base", "claw"),
            r"legs.toe.joints.pin \(as pin1\) is all that holds claw1.* Join it",
        ),
    ],
)
def test_bad_input_names_the_part_and_the_cause(replacements, more, message):
    with pytest.raises(DesignError, match=message):
        ankle(*replacements, more=more)


def test_a_machine_of_a_hundred_bodies_moves_and_lists_some_modes():
    machine = machine_of("general", mechanisms.scissor_lift(48), "m")
    raised = machine.follow(machine.home, [-0.1])
    assert raised.position == pytest.approx([0, 48 * np.sqrt(1 + 0.6**2 - 0.9**2), 0])
    modes = machine.forward(raised.q)
    assert modes.status == "partial"
    assert gap(modes, raised.position, raised.rotation, machine.family.size) < 1e-9


def test_the_limit_on_bodies_is_stated():
    with pytest.raises(DesignError, match="has 102 bodies; the limit is 100"):
        machine_of("general", mechanisms.scissor_lift(49), "m")
