"""The presets that have no family of their own, against closed forms and their sources' figures."""

import itertools
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.basics.arrays import norm
from tests.support import gap, published

load = cache(kinematics.load)
X, Y, Z = np.eye(3)


def turn(axis, angle):
    return Rotation.from_rotvec(angle * axis).as_matrix()


def ring(radius, *degrees):
    angles = np.radians(degrees or (0, 120, 240))
    return radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])


def mirrored_pairs(point):
    return np.array([turn(Z, k * 2 * np.pi / 3) @ (point * [1, side, 1]) for k in range(3) for side in (1, -1)])


def moved(name, pose):
    """From home to a pose in the design's units, which must be within the limits."""
    machine = load(name)
    c = machine.follow_pose(machine.home, machine.units.scales(machine.family.pose) * pose)
    assert c.within_limits
    return c


def joint_at(c, name):
    family = c.machine.family
    joint = family.structure().connections[name]
    return family.body_frames(c.state, c.q)[joint.bodies[1]].at(joint.at)


def crank_angle(shaft, axis, arm, head, rod, within=1.2):
    """The turn near home that puts the arm's tip a rod's length from the head."""
    return brentq(lambda angle: norm(shaft + turn(axis, angle) @ arm - head) - rod, -within, within, xtol=1e-14)


@pytest.mark.parametrize("name", kinematics.presets())
def test_a_general_preset_lists_all_its_modes_at_home_and_is_clear_of_singularities(name):
    machine = load(name)
    if machine.spec.family == "general":
        assert machine.forward(machine.home.q).status == "complete"
        assert min(machine.home.forward_margin, machine.home.inverse_margin) > 0.05
        assert machine.spec.platform_mass.mass > 0


def test_linear_delta():
    assert moved("linear-delta", [50, -30, 10]).q == pytest.approx([181.1584, 223.8706, 180.1881], abs=5e-5)


def test_five_bar():
    pens = sorted(mode.pose.tolist() for mode in load("five-bar").forward(np.radians([120, 50])))
    np.testing.assert_allclose(pens, [[57.7767, 43.4079], [85.0596, 446.2131]], atol=5e-5)


@pytest.mark.parametrize(("length", "angle"), [(3, 70.5288), (4.2, 112.7472)])
def test_boom(length, angle):
    machine = load("boom")
    assert np.degrees(machine.follow(machine.home, [length]).pose) == pytest.approx([angle], abs=5e-5)
    assert sorted(np.degrees(m.pose[0]) for m in machine.forward([length])) == pytest.approx([-angle, angle], abs=5e-5)


def test_four_cables():
    c = moved("four-cables", [200, -100, 500])
    assert c.q == pytest.approx([2002.498, 2193.171, 2531.798, 2509.980], abs=5e-4)
    assert min(c.machine.forward(c.q), key=lambda mode: mode.misfit).pose == pytest.approx([200, -100, 500])


@pytest.mark.parametrize("angle", [0.3, 2.5, 4.0])
def test_coupled_wheels_carry_their_rod_level(angle):
    (mode,) = load("coupled-wheels").forward([angle])
    assert mode.position == pytest.approx([100 + 30 * np.cos(angle), 30 * np.sin(angle), 0])
    np.testing.assert_allclose(mode.rotation, np.eye(3), atol=1e-9)


def test_rail_hexapod():
    c = moved("rail-hexapod", [20, -30, 430, 5, -4, 8])
    feet, rails = mirrored_pairs(np.array([330, 45, 100])), mirrored_pairs((Z - X) / np.sqrt(2))
    spans = c.position + mirrored_pairs(ring(130, 48)[0]) @ c.rotation.T - feet
    along = np.vecdot(spans, rails)
    assert c.q == pytest.approx(along - np.sqrt(along**2 - norm(spans) ** 2 + 400**2))


def test_tilted_servos():
    c = moved("tilted-servos", [5, -4, 122, 3, -4, 5])
    shafts, arms = mirrored_pairs(np.array([85, 20, 0])), mirrored_pairs(25 * Y)
    axes = mirrored_pairs(turn(Y, np.radians(-20)) @ X) * np.resize([1, -1], 6)[:, None]
    heads = c.position + mirrored_pairs(ring(60, 10)[0]) @ c.rotation.T
    assert c.q == pytest.approx([crank_angle(*leg, 125) for leg in zip(shafts, axes, arms, heads, strict=True)])


def test_ankle():
    c = moved("ankle", [15, -25])
    foot = turn(Y, np.radians(-25)) @ turn(X, np.radians(15))
    horns = [crank_angle(y * Y + rod * Z, Y, -60 * X, foot @ [-60, y, 0], rod) for y, rod in ((40, 200), (-40, 140))]
    assert c.q == pytest.approx(horns)


def test_corner_rig():
    corners = np.array([[500, 300, 0], [500, -300, 0], [-500, -300, 0], [-500, 300, 0]])
    heads = 460 * Z + corners @ (turn(Y, np.radians(-3)) @ turn(X, np.radians(4))).T
    c = moved("corner-rig", [460, 4, -3])
    assert c.q == pytest.approx(norm(heads - corners))
    assert len(c.machine.family.redundant) == 1


def test_delta_with_unequal_arms():
    c = moved("delta-unequal", [40, -60, -350])
    legs = zip(ring(1), (170, 130, 130), strict=True)
    angles = [
        crank_angle(100 * out, np.cross(Z, out), arm * out, c.pose + 40 * out, np.hypot(60 + arm, 320))
        for out, arm in legs
    ]
    assert c.q == pytest.approx(angles)


def test_the_picker_turns_its_tool_by_sliding_half_its_platform():
    c, yaw = moved("four-leg-picker", [60, -40, -520, 35]), np.radians(35)
    slide = 70 + 40 * np.sin(yaw) - np.sqrt(70**2 - (40 - 40 * np.cos(yaw)) ** 2)
    legs = zip(ring(1, 45, 135, 225, 315), (0, 0, slide, slide), strict=True)
    angles = [
        crank_angle(200 * out, np.cross(Z, out), 250 * out, c.position + shift * X + 90 * out, 600)
        for out, shift in legs
    ]
    assert c.q == pytest.approx(angles)


def test_the_3_rps_keeps_each_ball_in_its_hinges_plane():
    c = moved("3-rps", [290, 12, -8])
    for mode in c.machine.forward(c.q):
        heads = mode.position + ring(120) @ mode.rotation.T
        assert norm(heads - ring(200)) == pytest.approx(c.q)
        assert np.vecdot(heads, ring(1, 90, 210, 330)) == pytest.approx([0, 0, 0], abs=1e-8)
    assert c.position[1] == pytest.approx(-120 * c.rotation[0, 1])  # its parasitic shift


def test_the_3_upu_translates_and_has_the_two_level_modes_of_three_spheres():
    c = moved("3-upu", [30, -40, 300])
    assert c.q == pytest.approx(norm(c.pose - ring(170)))
    level = [mode.position for mode in c.machine.forward(c.q) if np.allclose(mode.rotation, np.eye(3), atol=1e-8)]
    np.testing.assert_allclose(sorted(level, key=lambda p: p[2]), [[30, -40, -300], [30, -40, 300]])


def test_tricept():
    tip = np.array([200, -150, -950])
    x, y, z = up = -tip / norm(tip)
    rotation = turn(Y, np.arctan2(x, z)) @ turn(X, -np.arcsin(y))
    c = moved("tricept", tip)
    assert c.q == pytest.approx(norm(tip + 200 * up + ring(140) @ rotation.T - ring(350)))


@pytest.mark.parametrize("angle", [0.4, 2.0, -2.5])
def test_bennetts_follower_keeps_his_ratio_of_half_angle_tangents(angle):
    (mode,) = load("bennett").forward([angle])
    alpha, beta = np.radians([50, 25])
    follower = 2 * np.arctan(np.tan(angle / 2) * np.cos((alpha - beta) / 2) / np.cos((alpha + beta) / 2))
    arm = 200 * np.sin(beta) / np.sin(alpha) * turn(X, alpha) @ turn(Z, follower) @ X
    assert joint_at(mode, "C") == pytest.approx(200 * X + arm)


def six_bar_assemblies(c, swung, followed, closing):
    """Counted by sweeping one body's angle. At each angle, a dyad gives a second body two places.

    `swung` is that body's pivot and its other pins. `followed` is the second's pin on it, the pin that a link holds,
    and that link's far pin. `closing` is the last link's two pins, of which the first is on the second body.
    """
    at = {name: complex(*joint_at(c, name)[:2]) for name in "ABCDEFG"}
    pivot, *pins = swung
    spin = np.exp(1j * np.linspace(0, 2 * np.pi, 40_001))
    now = at | {pin: at[pivot] + spin * (at[pin] - at[pivot]) for pin in pins}
    root, held, anchor = followed
    span, near, far = now[anchor] - now[root], abs(at[held] - at[root]), abs(at[held] - at[anchor])
    cosine = (abs(span) ** 2 + near**2 - far**2) / (2 * near * abs(span))
    count = 0
    for side in (1, -1):
        bend = np.exp(1j * side * np.arccos(cosine.clip(-1, 1)))
        rotation = near * span / abs(span) * bend / (at[held] - at[root])
        end = now[root] + rotation * (at[closing[0]] - at[root])
        error = np.where(abs(cosine) <= 1, abs(end - now[closing[1]]) - abs(at[closing[0]] - at[closing[1]]), np.nan)
        error[[0, -1]] = np.nan if abs(error[0]) < 1e-9 else error[0]  # the assembly that it is in is counted apart
        count += int((error[1:] * error[:-1] < 0).sum())
    return count + 1


@pytest.mark.parametrize(
    ("name", "sweep", "lengths"),
    [
        ("triad", ("BC", "CDE", "FG"), {"AB": 20, "BC": 110, "DE": 90, "FG": 90}),
        ("stephenson-2", ("BCE", "GDC", "FE"), {"AB": 20, "CD": 100, "EF": 90, "AG": 150}),
    ],
)
def test_a_six_bar_turns_fully_and_has_the_assemblies_that_a_sweep_finds(name, sweep, lengths):
    machine = load(name)
    c = machine.home
    for q in c.q + np.linspace(0, 2 * np.pi, 5)[1:, None]:
        c = machine.follow(c, q)
        assert len(machine.forward(q)) == six_bar_assemblies(c, *sweep)
        assert {pair: norm(joint_at(c, pair[0]) - joint_at(c, pair[1])) for pair in lengths} == pytest.approx(lengths)
    assert gap([c], machine.home.position, machine.home.rotation, machine.family.size) < 1e-9


@pytest.mark.parametrize("name", ["spinal-cranks", "spinal-telescopic"])
def test_a_spinal_robot_has_a_planar_module_with_one_redundant_drive(name):
    c = moved(name, [100, 30, 290, 6, 20])
    roll, pitch = np.radians([6, 20])
    centre = c.position + 150 * turn(X, roll) @ turn(Y, pitch) @ Z
    heads = [(centre * [0, 1, 1] + turn(X, roll) @ (180 * side * Y)) * [1, side, 1] for side in (1, -1)]

    def cranks(degrees):
        arm = 280 * turn(X, np.radians(degrees)) @ Y
        link = norm(460 * Y + arm - [0, 180, 420])
        return [np.radians(degrees) + crank_angle(460 * Y, X, arm, head, link, 0.6) for head in heads]

    rear = cranks(165) if name == "spinal-cranks" else [norm(head - 260 * Y) for head in heads]
    assert c.q == pytest.approx([centre[0], pitch, *cranks(70), *rear])
    assert len(c.machine.family.redundant) == 1


def test_portal():
    c = moved("portal", [40, 100, 500, 8, -20])
    roll, pitch = np.radians([8, -20])
    x, y, z = c.position + 150 * turn(X, roll) @ turn(Y, pitch) @ Z
    left = z - (y + 450) * np.tan(roll)
    right = left + 810 * np.sin(roll) + np.sqrt(90**2 + 200**2 - (900 - 810 * np.cos(roll)) ** 2)
    assert c.q == pytest.approx([left - 600, right - 800, (y + 450) / np.cos(roll) - 450, x, pitch])


# The thesis's counts of links, one-freedom joints and balls. It counts the planar modules without their tools.
@pytest.mark.parametrize(
    ("name", "links", "single", "balls"),
    [
        ("spinal-cranks", 10 + 2, 12 + 2, 0),
        ("spinal-telescopic", 10 + 2, 12 + 2, 0),
        ("portal", 5 + 3, 5 + 3, 0),
        ("lifted-guide", 10, 8, 3),
        ("surgical-robot", 11, 9, 3),
    ],
)
def test_filippovs_counts(name, links, single, balls):
    structure = load(name).family.structure()
    assert len(structure.bodies) == links
    assert sum(stage.mobility for stage in structure.stages) == len(load(name).family.pose)
    assert sorted(joint.type.freedoms for joint in structure.joints) == [1] * single + [3] * balls


@pytest.mark.parametrize("name", ["lifted-guide", "surgical-robot"])
def test_the_rod_passes_through_the_point_of_entry_however_the_drives_move(name):
    machine, random = load(name), np.random.default_rng(0)
    family, c, leans = machine.family, machine.home, []
    names = [drive.name for drive in family.drives]
    upright = np.array([drive.value for drive in family.structure().drives])
    spread = np.array([60 if each in ("lift", "insertion") else 0.3 for each in names])
    for _ in range(8):
        c = machine.follow(c, upright + spread * random.uniform(-1, 1, len(names)))
        drives, rod = dict(zip(names, c.q, strict=True)), family.body_frames(c.state, c.q)["rod"]
        end = rod.at(-upright[names.index("insertion")] * Z)
        assert end + drives["insertion"] * rod.rotation @ Z == pytest.approx(drives.get("lift", 0) * Z, abs=1e-9)
        leans.append(np.arccos(rod.rotation[2, 2]))
    assert max(leans) > 0.2


def test_the_surgical_robot_covers_a_cube_of_150_mm_with_its_tool_upright():
    for corner in itertools.product((-75, 75), (-75, 75), (-365, -215)):
        assert moved("surgical-robot", [*corner, 0, 0, 0]).forward_margin > 0.05


def test_the_prototype_has_all_its_travels_and_speeds_at_once():
    machine = load("slide-prototype")
    travels = [np.radians(30), np.radians(20), 400 / 2, 500 / 2, 300 / 2]
    poses = machine.home.pose + np.array(list(itertools.product((-1, 0, 1), repeat=5))) * travels * (1 - 1e-12)
    for pose in poses:
        c = machine.home.at_pose(pose)
        assert c.within_limits
        assert c.forward_margin > 0.1
    nudges = 1e-6 * np.eye(5)
    slopes = np.stack([machine.inverse_many(poses + e) - machine.inverse_many(poses - e) for e in nudges], -1) / 2e-6
    fastest = 500 * norm(slopes[..., 2:]) + 2 * np.abs(slopes[..., :2]).sum(axis=-1)
    rates = machine.units.scales(machine.family.drives) * machine.design.get(("limits", "rate"))
    assert (fastest <= rates).all()


def test_unsals_preset_gives_his_printed_legs_from_his_own_angles():
    case = next(case for case in published("stewart")["cases"] if case["name"] == "6-6")
    c = moved("stewart-unsal", [*np.multiply(1000, case["position"]), *case["angles_deg"]])
    np.testing.assert_allclose(c.q / 1000, case["printed_legs"], atol=1.5e-4)
    positions = sorted((mode.position / 1000).round(7).tolist() for mode in c.machine.forward(c.q))
    np.testing.assert_allclose(positions, sorted(case["computed_mode_positions"]), atol=1e-7)


@pytest.mark.parametrize(
    ("name", "signs"), [("linkage-needle-ov7", [-1, -1, -1]), ("linkage-needle-drive", [1, -1, -1])]
)
def test_the_needle_drives_dyads_keep_their_assembly_through_a_turn(name, signs):
    """Each sign is the sense of the turn, about the rocker's pivot, from the rocker to the coupler's far pin."""
    machine = load(name)
    c = machine.home
    for q in c.q - np.linspace(0, 2 * np.pi, 7)[:, None]:
        c = machine.follow(c, q)
        pins = {joint.name[0]: joint_at(c, joint.name) for joint in machine.family.structure().joints}
        turns = [
            np.cross(pins[middle] - pins[pivot], pins[far] - pins[pivot])[2]
            for far, middle, pivot in ("234", "356", "578")
        ]
        assert np.sign(turns).tolist() == signs
        assert c.within_limits


def test_a_tilted_linear_delta_rises_with_its_carriages_until_one_meets_its_limit():
    machine = kinematics.load("linear-delta")
    tilted = next(mode for mode in machine.forward([201.58, 120, 261.88]) if mode.rotation[2, 2] < 0.9)
    with pytest.raises(kinematics.Blocked) as stop:
        machine.follow_pose(tilted, tilted.pose + np.array([0, 0, 1e4]), stop_at_limits=True)
    assert stop.value.reached.q == pytest.approx([339.70, 258.12, 400])
    assert stop.value.reached.pose[2] - tilted.pose[2] == pytest.approx(400 - 261.88)
