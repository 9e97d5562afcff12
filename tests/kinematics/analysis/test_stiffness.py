"""Compliance and frequencies, held to hand formulas, to trusses and to forward kinematics with stretched parts."""

import json

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

import kinematics
from app.main import main
from kinematics.analysis.forces import forces_for_wrench
from kinematics.analysis.stiffness import StiffnessBatch, stiffness, stiffness_map
from kinematics.analysis.stiffness.wording import caveat
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.machine.design import Design
from tests.support import ONE_OF_EACH_SORT, machine_of, near_home


def elastic(name, drives=None, rods=None, **tables):
    given = {key: value for key, value in (("drives", drives), ("rods", rods)) if value is not None}
    return kinematics.load(name).edited({("stiffness",): given} | {(key,): value for key, value in tables.items()})


def assert_same_compliance(found, wanted, share=1e-9):
    roots = np.sqrt(np.maximum(np.diag(wanted), 1e-9 * np.diag(wanted).max()))
    assert found / np.outer(roots, roots) == pytest.approx(wanted / np.outer(roots, roots), abs=share)


def leg_lines(c, point):
    """The rows (u, r × u) of a hexapod's inverse Jacobian about a point, in metres."""
    feet, heads = np.array([rod.ends for rod in c.machine.family.drawn_structure(c.state, c.q).rods]).swapaxes(0, 1)
    axes = (heads - feet) / np.linalg.norm(heads - feet, axis=1, keepdims=True)
    return np.hstack([axes, np.cross((heads - point) / 1000, axes)])


def test_a_hexapod_is_j_k_j_with_its_rods_in_series_and_its_rotors_reflected():
    drives, inertia = np.array([5, 4, 6, 5, 3, 7]) * 1e6, np.diag([0.1, 0.15, 0.2])
    tables = {"platform_mass": {"mass": 12, "inertia": inertia.tolist()}, "tool": {"position": [10, 0, 80]}}
    c = near_home(elastic("stewart-6-6", drives.tolist(), {"l": 2e7, "l2": 1e7, "barrel3": 1e7}, **tables), 1)
    legs = 1 / (1 / drives + [1 / 2e7, 1 / 1e7, 1 / 1e7 + 1 / 4e7, 1 / 2e7, 1 / 2e7, 1 / 2e7])
    found, lines = stiffness(c), leg_lines(c, c.position)
    at_tool = leg_lines(c, c.position + c.rotation @ [10, 0, 80])
    assert_same_compliance(found.compliance, np.linalg.inv(lines.T * legs @ lines))
    assert_same_compliance(found.tool_compliance, wanted := np.linalg.inv(at_tool.T * legs @ at_tool))
    assert found.least_stiffness == pytest.approx(1 / np.linalg.eigvalsh(wanted[:3, :3])[-1])
    load = np.array([100, -50, 20, 3, 2, 1])
    assert found.deflection(load, at_tool=True) == pytest.approx(wanted @ load * np.repeat([1000, 1], 3))
    assert found.deflection([0] * 6, weight=True) == pytest.approx(found.deflection([0, 0, -12 * 9.81, 0, 0, 0]))

    masses = np.diag([12.0] * 3 + [0] * 3)
    masses[3:, 3:] = c.rotation @ inertia @ c.rotation.T
    squares, shapes = eigh(lines.T * legs @ lines, masses)
    assert found.frequencies == pytest.approx(np.sqrt(squares) / (2 * np.pi))
    motions = found.platform_motion(found.mode_shapes())
    assert np.abs(motions / motions[:, :1]) == pytest.approx(np.abs(shapes / shapes[0]).T, rel=1e-6)

    geared = c.machine.edited({("motors",): {"inertia": 2e-5, "lead": 5}, ("stiffness", "rods"): None})
    masses += 2e-5 * (2 * np.pi / 0.005) ** 2 * lines.T @ lines
    wanted = np.sqrt(eigh(lines.T * drives @ lines, masses)[0]) / (2 * np.pi)
    assert stiffness(geared.home.at_pose(c.pose)).frequencies == pytest.approx(wanted)


@pytest.mark.parametrize("name", [*ONE_OF_EACH_SORT, "corner-rig", "four-leg-picker", "coupled-wheels", "portal"])
def test_equal_drives_store_the_energy_of_their_holding_forces(name):
    """Least norm shares a load as equal springs do. A held spare drive is a spring like any other."""
    machine = elastic(name, 3e5)
    c, moments = near_home(machine, 2, 0.02), name != "four-cables"
    forces = forces_for_wrench(machine, c.state, c.q, np.diag([1.0] * 3 + [1.0 * moments] * 3))
    assert_same_compliance(stiffness(c).compliance, forces @ forces.T / 3e5, 1e-6)


def test_redundant_cables_share_a_load_by_their_stiffness_and_a_point_has_three_frequencies():
    machine = elastic("four-cables", springs := [1e4, 5e4, 2e5, 3e4], platform_mass={"mass": 2})
    c = near_home(machine, 0)
    axes = leg_lines(c, c.position)[:, :3]
    found, wanted = stiffness(c), axes.T * springs @ axes
    assert_same_compliance(found.compliance[:3, :3], np.linalg.inv(wanted))
    assert not found.compliance[3:].any()
    assert found.frequencies == pytest.approx(np.sqrt(np.linalg.eigvalsh(wanted) / 2) / (2 * np.pi))

    one_soft = stiffness(machine.edited({("stiffness", "drives"): [1e4, np.inf, np.inf, np.inf]}).home)
    assert (one_soft.compliance.any(), one_soft.least_stiffness, len(one_soft.frequencies)) == (False, np.inf, 0)


def delta(**tables):
    geometry = {"base_radius": 0.2, "platform_radius": 0.045, "proximal": 0.35, "distal": 0.8}
    return machine_of("delta", geometry, "m", home={"pose": [0.1, -0.05, -0.7]}, **tables)


def test_a_delta_moves_as_its_forward_kinematics_do_with_turned_arms_and_stretched_rods():
    machine = delta(stiffness={"drives": [2e4, 3e4, 4e4], "rods": {"distal": 4e6, "distal2a": 1e6}})
    structure, origin = machine.bodies.structure, machine.home.position
    arms = {joint.bodies[1]: (index, joint) for index, joint in enumerate(structure.drives)}

    def gaps(motion, errors):
        for rod, stretch in zip(structure.rods, errors[3:], strict=True):
            index, joint = arms[rod.bodies[0]]
            elbow = joint.at + Rotation.from_rotvec(errors[index] * joint.axis).apply(rod.ends[0] - joint.at)
            wrist = origin + motion[:3] + Rotation.from_rotvec(motion[3:]).apply(rod.ends[1] - origin)
            yield np.linalg.norm(wrist - elbow) - rod.length - stretch

    def forward(errors):
        return least_squares(lambda motion: list(gaps(motion, errors)), np.zeros(6), method="lm", xtol=1e-14).x

    slopes = np.array([(forward(step) - forward(-step)) / 2e-6 for step in 1e-6 * np.eye(9)])
    springs = [2e4, 3e4, 4e4, 4e6, 4e6, 1e6, 4e6, 4e6, 4e6]
    assert_same_compliance(stiffness(machine.home).compliance, slopes.T / springs @ slopes, 1e-5)


def test_a_deltas_rods_resist_a_moment_by_the_square_of_their_spacing():
    drawn = delta(stiffness={"rods": 4e6}).edited({("home", "pose"): [0, 0, -0.7]})
    narrow, wide = (drawn.edited({("geometry", "rod_spacing"): spacing}) for spacing in (0.05, 0.1))
    assert stiffness(narrow.home).compliance[5, 5] / stiffness(wide.home).compliance[5, 5] == pytest.approx(4)
    assert (caveat(wide), "spacing as drawn" in caveat(drawn)) == ("bending left out, drives rigid", True)


def test_a_deltas_drives_give_three_frequencies_and_no_turn():
    machine = delta(stiffness={"drives": 2e4}, mass={"proximal": {"mass": 1.2}}, motors={"inertia": 0.01})
    found = stiffness(machine.home)
    assert found.frequencies == pytest.approx([np.sqrt(2e4 / (1.2 * 0.35**2 / 3 + 0.01)) / (2 * np.pi)] * 3)
    assert (found.compliance[3:].any(), found.least_rotational_stiffness) == (False, np.inf)
    assert not len(stiffness(delta(stiffness={"drives": 2e4}).home).frequencies)


def test_a_redundant_frame_settles_where_its_stretched_legs_store_least_energy():
    springs = np.array([1e6, 4e6, 2e6, 3e6])
    machine = elastic("slide-prototype", [*springs, np.inf, np.inf], {"q2": 4e6})
    springs[1] = 2e6
    c = machine.home.at_pose(np.array([0.2, 0, 0, 90, 900]))
    feet, heads = (np.array(machine.design.get(("geometry", key))) @ [1e-3, 1e-3j] for key in ("base", "platform"))

    def lengths(y, z, tilt):
        return np.abs(0.09 + y + (0.9 + z) * 1j + np.exp((0.2 + tilt) * 1j) * (heads + 0.1j) - feet)

    slopes = np.array([(lengths(*step) - lengths(*-step)) / 2e-6 for step in 1e-6 * np.eye(3)])
    assert_same_compliance(stiffness(c).compliance[1:4, 1:4], np.linalg.inv(slopes * springs @ slopes.T), 1e-7)


@pytest.mark.parametrize("kind", ["revolute", "rod"])
def test_a_five_bar_is_a_truss_of_two_bars_on_torsion_springs(kind):
    """The truss has the usual consistent masses. Its unknowns are each arm's turn and the tip's x and y."""
    feet, elbows, tip = np.array([[0, 0, 0], [0.3, 0, 0]]), np.array([[-0.1, 0.2, 0], [0.45, 0.15, 0]]), [0.1, 0.5, 0]
    joints, rods, upright = {}, {}, {"type": "revolute", "axis": [0, 0, 1]}
    for n, (foot, elbow) in enumerate(zip(feet, elbows, strict=True), 1):
        joints[f"q{n}"] = upright | {"bodies": ["base", f"arm{n}"], "at": foot, "drive": True}
        if kind == "rod" and n == 2:
            rods["bar2"] = {"bodies": ["bar1", "arm2"], "ends": [tip, elbow]}
        else:
            joints[f"elbow{n}"] = upright | {"bodies": [f"arm{n}", f"bar{n}"], "at": elbow}
    if kind == "revolute":
        joints["tip"] = upright | {"bodies": ["bar2", "bar1"], "at": tip}
    springs = {"drives": 5e3, "rods": {"bar2": 2e5} | ({"bar1": 3e5} if kind == "revolute" else {})}
    geometry = {"output": "bar1", "origin": tip, "pose": ["x", "y"], "joints": joints, "rods": rods}
    tables = {"mass": {"bar": {"mass": 0.6}}, "platform_mass": {"mass": 0.5}, "gravity": [0, -10, 0]}
    found = stiffness(machine_of("general", geometry, "m", stiffness=springs, **tables).home)

    rigidity, masses, weight = np.diag([5e3, 5e3, 0, 0]), np.diag([0, 0, 0.5, 0.5]), np.array([0, 0, 0, -5.0])
    for leg, axial in enumerate([3e5 if kind == "revolute" else 1e13, 2e5]):
        near, far = np.zeros((2, 4)), np.eye(4)[2:]
        near[:, leg] = np.cross([0, 0, 1], elbows[leg] - feet[leg])[:2]
        stretch = (tip - elbows[leg])[:2] @ (far - near) / np.linalg.norm(tip - elbows[leg])
        rigidity += axial * np.outer(stretch, stretch)
        masses += 0.6 / 6 * (2 * near.T @ near + 2 * far.T @ far + near.T @ far + far.T @ near)
        weight -= 3 * (near + far)[1]
    assert_same_compliance(found.compliance[:2, :2], np.linalg.inv(rigidity)[2:, 2:], 1e-6)
    wanted = np.sqrt(eigh(rigidity, masses)[0]) / (2 * np.pi)
    assert found.frequencies == pytest.approx(wanted[: 4 if kind == "revolute" else 3], rel=1e-6)
    assert found.deflection([0] * 6, weight=True)[:2] == pytest.approx(np.linalg.solve(rigidity, weight)[2:], rel=1e-6)


def test_parallel_coupling_rods_share_a_load_though_statics_leaves_it_undetermined():
    """A crank drives a wheel through two side rods a quarter turn apart, each at an arm of its own."""
    upright, pins = {"type": "revolute", "axis": [0, 0, 1]}, np.array([[0.06, 0.08, 0], [-0.08, 0.06, 0]])
    joints = {"q": upright | {"bodies": ["base", "crank"], "at": [0, 0, 0], "drive": True}}
    joints["axle"] = upright | {"bodies": ["base", "platform"], "at": [1, 0, 0]}
    for n, pin in enumerate(pins, 1):
        joints[f"near{n}"] = upright | {"bodies": ["crank", f"side{n}"], "at": pin}
        joints[f"far{n}"] = upright | {"bodies": [f"side{n}", "platform"], "at": pin + [1, 0, 0]}
    springs = {"drives": 1e4, "rods": {"side1": 1e6, "side2": 3e6}}
    machine = machine_of("general", {"origin": [1, 0, 0], "joints": joints}, "m", stiffness=springs)
    assert stiffness(machine.home).compliance[5, 5] == pytest.approx(1 / 1e4 + 1 / (1e6 * 0.08**2 + 3e6 * 0.06**2))


@pytest.mark.parametrize("name", ["3-upu", "3-rps", "planar-3rpr"])
def test_a_jointed_telescopic_leg_is_in_series_with_its_drive(name):
    masses = {"barrel": {"mass": 0.3}, "piston": {"mass": 0.2}}
    machines = (elastic(name, *springs, mass=masses) for springs in ((3e6, 6e6), (2e6,)))
    in_series, as_one = (stiffness(near_home(machine, 4)) for machine in machines)
    assert_same_compliance(in_series.compliance, as_one.compliance)
    assert in_series.frequencies == pytest.approx(as_one.frequencies)


def test_a_tripods_links_stretch_as_if_they_were_built_longer():
    machine = elastic("tripod-3rrs", rods=1e6)
    home = machine.home
    (key,) = [each.key for each in machine.parameters if each.value == pytest.approx(bar_length(machine))]
    step = 1e-5 * bar_length(machine)
    built = (machine.edited({key: machine.design.get(key) + error}).forward(home.q) for error in (-step, step))
    low, high = (min(modes, key=lambda mode: np.abs(mode.pose - home.pose).max()).position[2] for modes in built)
    rise = (high - low) / (2 * step)  # with all three longer, so each gives a third
    assert stiffness(home).compliance[2, 2] == pytest.approx(3 * (rise / 3) ** 2 / 1e6, rel=1e-6)


def bar_length(machine):
    return np.linalg.norm(np.diff(machine.bodies.springs.bars[0].ends, axis=0))


def test_a_batch_matches_single_poses_and_has_no_stiffness_at_a_singularity():
    machine = elastic("stewart-6-3", 5e6, 2e7, mass={"barrel": {"mass": 1}})
    singular = machine.inverse([0, 0, 200, 0, 0, np.pi / 2])[0]
    poses = [near_home(machine, 0), singular, near_home(machine, 1)]
    batch = StiffnessBatch(machine, np.array([c.state for c in poses]), np.array([c.q for c in poses]))
    for row in (0, 2):
        single = stiffness(poses[row])
        assert batch.compliance[row] == pytest.approx(single.compliance, abs=1e-18)
        assert batch.lowest_frequency[row] == pytest.approx(single.frequencies[0])
    assert (batch.least_stiffness[1], batch.lowest_frequency[1], np.isnan(batch.compliance[1]).all()) == (0, 0, True)
    with pytest.raises(NoAnswer, match="unbounded"):
        stiffness(singular)
    rigid = kinematics.load("slide-telescopic").home
    batch = StiffnessBatch(rigid.machine, rigid.state, rigid.q)
    assert (batch.least_stiffness, batch.lowest_frequency) == (np.inf, np.inf)


def test_a_maps_worst_pose_has_the_figures_that_it_shows():
    home, load = elastic("delta", 2e3, 1e6).home, [5, 0, 9, 0, 0, 0]
    found = stiffness_map(home, ["x", "z"], grid=12, load=load, weight=True)
    for name, figure in {
        "least_stiffness": lambda there: there.least_stiffness,
        "stiffness_y": lambda there: 1 / there.compliance[1, 1],
        "lowest_frequency": lambda there: there.frequencies[0],
        "deflection": lambda there: np.linalg.norm(there.deflection(load, weight=True)[:3]),
    }.items():
        value, pose = found.worst(name)
        assert value == pytest.approx(figure(stiffness(home.at_pose(pose))))
        assert (value > figure(stiffness(home))) == (name == "deflection")
    assert not found.singular


def test_a_map_says_when_a_singularity_lies_between_its_samples():
    """A level hexapod is singular when it is turned 90° about z."""
    assert stiffness_map(elastic("stewart-6-3", 5e6, limits={}).home, ["z", "yaw"], grid=8).singular


def test_the_command_gives_si_compliance_and_states_what_is_left_out(capsys):
    command = ["stiffness", "stewart-6-6", "--drives", "5e6", "--load", "0,0,-100,0,0,0", "--grid", "8"]
    assert main([*command, "--json"]) == 0
    data, found = json.loads(capsys.readouterr().out), stiffness(elastic("stewart-6-6", 5e6).home)
    assert (data["compliance"], data["frequencies"]) == (found.compliance.tolist(), found.frequencies.tolist())
    assert data["deflection"] == pytest.approx([0, 0, -1e5 * found.compliance[2, 2], 0, 0, 0])
    assert np.shape(data["map"]["lowest_frequency"]) == (8, 8)
    assert main(command) == 0
    lines = capsys.readouterr().out.splitlines()
    assert all("bending left out" in line for line in lines if line.startswith(("Comp", "Least", "Nat", "Defl", "Low")))
    assert main(command[:2]) == 2
    assert "[stiffness]" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("drives = -1", r"stiffness.drives.* is -1.*greater than 0"),
        ("drives = [1e4, 1e4]", "stiffness.drives has 2 entries; give one for all the drives, or 3"),
        ("rods = 0", "stiffness.rods is 0; a stiffness must be"),
        ("rods = { distal = nan }", "stiffness.rods.distal is nan"),
        ("rods = [1e6]", "stiffness.rods must be one number"),
        ("rods = { distel = 1e6 }", "stiffness.rods.distel names no rod. Did you mean 'distal'. Choose from distal, "),
        ("rods = { proximal = 1e6 }", "stiffness.rods.proximal is no rod.*Choose from distal, "),
    ],
)
def test_a_bad_stiffness_is_refused_by_name(table, message):
    with pytest.raises(DesignError, match=message):
        kinematics.Machine(Design.parse(f"{Design.read('delta').text}\n[stiffness]\n{table}", "test.toml"))
