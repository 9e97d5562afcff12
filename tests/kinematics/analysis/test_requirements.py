"""The check against closed forms, the other studies, and random required motions."""

import json

import numpy as np
import pytest
from scipy.optimize import minimize

from app.main import main
from kinematics import Machine, load
from kinematics.analysis.paths import key_poses, run_path
from kinematics.analysis.requirements import check
from kinematics.analysis.requirements.local_search import climb
from kinematics.analysis.requirements.wording import line_cells
from kinematics.analysis.stiffness import stiffness
from kinematics.analysis.tolerance import study_tolerances
from kinematics.analysis.travel import travel
from kinematics.basics.arrays import angle_between, unit
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from kinematics.solvers.least_cone import least_cones
from tests.required import SIMULATOR, at_random, excesses, requiring, seeded_design
from tests.support import machine_of

G, MASS, HEIGHT = 9.81, 2.0, 200  # of stewart-6-6
RUN = np.sqrt(load("stewart-6-6").home.q[0] ** 2 - HEIGHT**2)  # each leg's, seen from above


def slide(**tables):
    """A 10 kg carriage on a vertical screw."""
    joint = {"type": "prismatic", "bodies": ["base", "platform"], "at": [0, 0, 0], "axis": [0, 0, 1], "drive": True}
    geometry = {"pose": ["z"], "origin": [0, 0, 100], "joints": {"lift": joint}}
    return machine_of("general", geometry, platform_mass={"mass": 10}, **tables)


@pytest.mark.parametrize(
    ("preset", "seed"),
    [
        ("stewart-6-3", 14),
        ("delta", 1),
        ("four-cables", 11),
        ("tricept", 12),
        ("linkage-jansen", 9),
        ("tripod-3prrs", 3),
    ],
)
def test_random_required_motions_come_up_to_the_needs_and_never_exceed_them(preset, seed):
    machine, found = seeded_design(preset, seed, reach=0.2)
    shares = excesses(found, at_random(machine, found, 1200, np.random.default_rng(seed), pushed=0.85))
    assert max(shares.values()) < 1e-4
    assert min(shares.values()) > -0.05


@pytest.mark.parametrize(
    ("preset", "seed", "edge"),
    [
        pytest.param("slide-telescopic", 113, "~+++-", id="a ridge of force beside a forward singularity"),
        pytest.param("slide-telescopic", 53, "--+~-", id="a leg is shortest on one of two like edges"),
        pytest.param("slide-telescopic", 73, "+-+~-", id="a short leg swings past its base"),
        pytest.param("planar-3rpr", 118, "~--", id="a peak just beside a corner"),
        pytest.param("stewart-3-3", 347, "+--+~~", id="another motion gives many peaks that are nearly as high"),
    ],
)
def test_a_peak_that_fits_between_the_samples_of_the_lattice_is_found(preset, seed, edge):
    """On the edge or face that holds the peak, each coordinate is at its least (-) or its greatest (+), or free (~)."""
    machine, found = seeded_design(preset, seed)
    pose, ends = machine.family.pose, [{"-": [0, 0], "+": [1, 1], "~": [0, 1]}[each] for each in edge]
    spans = np.take_along_axis(machine.requirements.together, np.array(ends), 1) / machine.units.scales(pose)[:, None]
    together = {each.name: span for each, span in zip(pose, spans.tolist(), strict=True)}
    on_edge = machine.edited({("requirements", "together"): together, ("requirements", "travel"): {}})
    shares = excesses(found, at_random(on_edge, found, 5000, np.random.default_rng(seed), pushed=0.6))
    assert max(shares.values()) < 1e-4


def test_a_title_keeps_the_case_of_a_name():
    sleeve = {"type": "cylindrical", "bodies": ["base", "arm"], "at": [0, 0, 0], "axis": [0, 0, 1], "range2": [-90, 90]}
    lift = {"type": "prismatic", "bodies": ["base", "platform"], "at": [50, 0, 0], "axis": [0, 0, 1], "drive": True}
    pin = {"type": "revolute", "bodies": ["arm", "platform"], "at": [20, 0, 0], "axis": [0, 0, 1]}
    joints = {"α": sleeve, "β": lift | {"range": [-5, 5]}, "pin": pin}
    found = check(machine_of("general", {"pose": ["z"], "origin": [0, 0, 100], "joints": joints}))
    assert {"α's angle, least", "β's travel, greatest"} <= {line.title for line in found.lines.values()}
    assert check(load("stewart-6-6")).line("l1.least").title == "Leg 1's length, least"


def test_a_heaving_hexapod_needs_what_its_triangles_say():
    machine = requiring("stewart-6-6", travel={"z": [-30, 50]}, speed={"z": 100}, acceleration={"z": "0.5 g"})
    found = check(machine)
    shortest, longest = np.hypot(RUN, [HEIGHT - 30, HEIGHT + 50])
    force = MASS * (G + 0.5 * 9.80665) / 6 * shortest / (HEIGHT - 30)
    assert found.needs.q == pytest.approx(np.tile([shortest, longest], (6, 1)))
    assert found.needs.rate == pytest.approx(np.full(6, 100 * (HEIGHT + 50) / longest))
    assert found.needs.force == pytest.approx(np.full(6, force))
    assert found.line("l1.greatest").spare == pytest.approx(280 - longest)
    assert found.line("l1.greatest").worst.configuration(machine).pose[2] == pytest.approx(HEIGHT + 50)

    end, leans = found.joints["l1_end1"], np.arctan2(RUN, [HEIGHT - 30, HEIGHT + 50])
    assert (end.force, end.swing) == pytest.approx((force, np.ptp(leans) / 2))
    assert np.arccos(end.mounting[2]) == pytest.approx(leans.mean())
    assert "massless legs" in found.needs.caveat


def test_the_shortest_leg_is_found_between_the_samples():
    machine = requiring("stewart-6-6", together={"x": [-133, 141], "y": [-127, 122]})
    assert check(machine, sizing=False).needs.q[:, 0] == pytest.approx(np.full(6, HEIGHT), abs=1e-4)
    assert check(machine, rough=True).needs.q[:, 0].max() > HEIGHT + 0.1


def test_a_climb_follows_a_slanting_ridge():
    tops = [-np.inf]

    def heights(_, points):
        x, y, z = points.T
        values = -200 * (x - 2 * y + 0.5) ** 2 - (x - 0.73) ** 2 + z
        tops.append(values.max())
        return values

    climb(heights, np.full((1, 3), 0.5), np.full((1, 3), 0.25), np.array([1e-8]), lambda: np.array([max(tops)]))
    assert max(tops) == pytest.approx(1, abs=1e-7)


def test_a_screw_needs_its_weight_its_rotor_and_its_friction():
    motors = {"lead": 5, "gear_ratio": 2, "inertia": 1e-5, "viscous": 40, "coulomb": 7}
    sheet = {"travel": {"z": 50}, "speed": {"z": 200}, "acceleration": {"z": 800}, "load": {"fz": [-30, 10]}}
    needs = check(slide(motors=motors, requirements=sheet)).needs
    ratio = 2 * 2 * np.pi / 0.005
    inertia = 10 + 1e-5 * ratio**2
    force = 10 * G + 30 + inertia * 0.8 + 40 * 0.2 + 7
    assert [*needs.force, *needs.power, *needs.motor_torque] == pytest.approx([force, force * 0.2, force / ratio])
    assert needs.motor_speed == pytest.approx([200 / 5 * 2 * 60])
    phase = np.linspace(0, 2 * np.pi, 100_000)  # the speed and the acceleration both allow 4 rad/s
    cycle = 10 * G + 30 + inertia * 0.8 * np.cos(phase) + 8 * np.sin(phase) + 7 * np.sign(np.sin(phase))
    assert needs.rms_force == pytest.approx([np.sqrt(np.mean(cycle**2))], rel=1e-4)


def test_every_limit_that_the_sheet_bears_on_has_a_line():
    limits = {"q": [-40, 60], "rate": 250, "acceleration": 700, "force": 100, "pose": {"z": [0, 140]}}
    limits |= {"pose_rate": {"z": 150}, "pose_acceleration": {"z": 900}}
    sheet = {"travel": {"z": 50}, "speed": {"z": 200}, "acceleration": {"z": 800}}
    found = check(slide(limits=limits, requirements=sheet))
    spares = {name: line.spare for name, line in found.lines.items() if not line.words}
    expected = {"lift.least": -10, "lift.greatest": 10, "pose.z.least": 50, "pose.z.greatest": -10, "lift.rate": 50}
    expected |= {"lift.acceleration": -100, "lift.force": 100 - 106.1, "pose.z.rate": -50, "pose.z.acceleration": 100}
    assert spares == pytest.approx(expected, abs=1e-3)
    assert all(line.passed == (line.margin > 0) == (line.spare > 0) for line in found.lines.values())
    assert line_cells(found.line("force"))[1:] == ["FAIL", "106.1 N", "100.0 N", "lacks 6.100 N"]
    with pytest.raises(ValueError, match=r"Did you mean 'lift\.force'"):
        found.line("lift.forse")


def test_fichters_singularity_fails_the_check_and_is_shown():
    margins = []
    for turn in (80, 97, 110):
        machine = requiring("stewart-6-6", travel={"yaw": [0, turn]})
        margins.append(line := check(machine).line("singularity"))
    assert [each.passed for each in margins] == [True, False, False]
    assert margins[0].margin > 0 > margins[1].margin > margins[2].margin
    assert np.degrees(line.worst.pose[5]) == pytest.approx(90, abs=1e-4)
    assert np.isinf(check(machine).needs.force).all()
    assert np.isfinite(check(machine).needs.q).all()


@pytest.mark.parametrize(("depth", "passed"), [(1e-3, False), (-0.2, True)])
def test_a_singularity_that_only_clips_an_edge_between_the_samples_is_found(depth, passed):
    """A 3-RPR with similar triangles is singular on a circle of radius |base − platform turned|."""
    corners = np.exp(1j * np.radians([90, 210, 330]))
    joints = {}
    for leg, corner in enumerate(corners):
        foot, head = 100 * corner, 90j + 30 * np.exp(0.5j) * corner
        way = head - foot
        for name, kind, bodies, at, axis in [
            ("a", "revolute", ["base", f"b{leg}"], foot, [0, 0, 1]),
            ("l", "prismatic", [f"b{leg}", f"p{leg}"], foot, [way.real, way.imag, 0]),
            ("c", "revolute", [f"p{leg}", "platform"], head, [0, 0, 1]),
        ]:
            place = [at.real, at.imag, 0]
            joints[f"{name}{leg}"] = {"type": kind, "bodies": bodies, "at": place, "axis": axis, "drive": name == "l"}
    radius = abs(100 - 30 * np.exp(0.5j))
    sheet = {"together": {"x": [-11.3, 7.1], "y": [radius - depth - 90, 0]}}
    geometry = {"origin": [0, 90, 0], "pose": ["x", "y", "yaw"], "joints": joints}
    machine = machine_of("general", geometry, requirements=sheet)
    line = check(machine, sizing=False).line("singularity")
    assert line.passed == passed
    assert passed or np.hypot(*line.worst.pose[:2]) == pytest.approx(radius, abs=2e-3)


def test_a_pose_out_of_reach_fails_the_check_by_degrees_and_the_edge_is_shown():
    free = load("delta").edited({("limits",): None})
    end = travel(free.home).ranges["z"][0] - free.home.pose[2]
    lines = [
        check(free.edited({("requirements",): {"travel": {"z": [k * end, 0]}}})).line("reach") for k in (0.99, 1.01, 3)
    ]
    assert [line.passed for line in lines] == [True, False, False]
    assert lines[0].margin > 0 > lines[1].margin > lines[2].margin
    assert lines[2].worst.pose[2] - free.home.pose[2] == pytest.approx(end, rel=1e-6)
    assert "from home is out of reach: leg" in lines[2].remark


def test_a_sheet_with_nothing_in_reach_still_gives_every_line():
    found = check(requiring("delta", together={"z": [-5000, -4000]}, speed={"z": 5}, least_margin=0.1, clearance=1))
    assert not any(line.passed for line in found.lines.values())
    assert all(np.isfinite(line.margin) and line_cells(line) for line in found.lines.values())


def test_a_path_needs_what_running_it_does():
    table = {"time": [1, 1.4, 2], "through": {"x": [0, 30, -10], "roll": [0, 8, 0]}}
    machine = Machine(SIMULATOR).edited({("requirements",): {"paths": {"pick": table}}})
    poses = machine.home.pose + np.outer([0, 30, -10], np.eye(6)[0]) + np.outer(np.radians([0, 8, 0]), np.eye(6)[3])
    run, needs = run_path(machine, key_poses(table["time"], poses, step=1e-3)), check(machine).needs
    assert needs.force == pytest.approx(np.abs(run.force).max(axis=0), rel=2e-3)
    assert needs.acceleration == pytest.approx(np.abs(run.q_acceleration).max(axis=0), rel=1e-4)
    assert needs.rms_force == pytest.approx(np.sqrt(np.mean(run.force**2, axis=0)), rel=3e-3)
    assert needs.worst["l1.rate"].when.startswith("on path pick at 1.")
    assert "pick" in needs.duty


def test_a_crank_is_followed_round_more_than_a_turn():
    machine = requiring("spherical-coaxial", travel={"gamma": 400})
    assert np.ptp(check(machine, sizing=False).needs.q, axis=1) == pytest.approx(np.radians([800] * 3))


def test_a_spare_drive_stays_where_the_start_holds_it():
    machine = requiring("tripod-3prrs", travel={"z": 5}, speed={"z": 10})
    start = machine.inverse(machine.home.pose, hold={"s1": machine.home.q[0] + 3})[0]
    needs = check(machine, start=start).needs
    assert needs.q[0] == pytest.approx([start.q[0]] * 2)
    assert needs.rate[0] == 0 < needs.force[0]


def test_a_cable_goes_slack_when_the_load_must_fall_faster_than_it_can():
    rod = {"bodies": ["base", "platform"], "ends": [[0, 0, 900], [0, 0, 0]], "drive": True, "cable": True}
    guide = {"type": "prismatic", "bodies": ["base", "platform"], "at": [0, 0, 0], "axis": [0, 0, 1]}
    geometry = {"pose": ["z"], "joints": {"guide": guide}, "rods": {"hoist": rod | {"least_tension": 5}}}
    for fall in (9000, 9500):
        sheet = {"travel": {"z": 100}, "acceleration": {"z": fall}}
        found = check(machine_of("general", geometry, platform_mass={"mass": 10}, requirements=sheet))
        assert found.line("hoist.tension").available == pytest.approx(10 * (G - fall / 1000))
        assert found.passed == (fall == 9000) == ("slack" not in found.needs.caveat)
    assert found.joints["guide"].slide == pytest.approx(200)


def test_stiffness_accuracy_and_clearance_are_those_of_their_own_studies_at_the_worst_pose():
    sheet = {"travel": {"x": 20, "z": 30}, "least_stiffness": {"x": 1e5}, "least_frequency": 500, "clearance": 2}
    sheet |= {"accuracy": {"x": 0.1}, "tolerances": {"length": 0.02, "angle": 0.01}}
    machine = requiring("stewart-6-6", **sheet).edited({("stiffness",): {"drives": 1e6}, ("limits", "body_gap"): 50})
    found = check(machine, sizing=False)

    def error(c):
        study = study_tolerances(c, length=0.02, angle=np.radians(0.01), samples=0)
        return -study.worst_case[0]

    figures = {
        "stiffness.x": lambda c: 1 / stiffness(c).compliance[0, 0],
        "frequency": lambda c: stiffness(c).frequencies[0],
        "clearance": lambda c: machine.bodies.gaps.least(c.state, c.q).distance,
        "accuracy.x": error,
    }
    others = [machine.home.at_pose(machine.home.pose + np.array([x, 0, z, 0, 0, 0])) for x, z in [(9, 0), (0, -22)]]
    for name, figure in figures.items():
        line = found.line(name)
        least = figure(line.worst.configuration(machine))
        assert abs(least) == pytest.approx(line.available)
        assert least < min(map(figure, others))
    assert {line.name for line in found.failed} == {"frequency", "body_gap", "accuracy.x"}
    assert "lengths ±0.02 mm and angles ±0.01°" in found.line("accuracy.x").remark


def test_a_stiffness_that_the_design_does_not_give_fails_and_says_why():
    line = check(requiring("stewart-6-6", least_stiffness=1e6)).line("stiffness.weakest")
    assert not line.passed
    assert "no [stiffness]" in line.remark


def test_the_least_cone_is_as_narrow_as_a_minimiser_finds():
    random = np.random.default_rng(2)
    sets = unit(
        random.normal(size=(4, 200, 3)) * np.array([1e-4, 0.1, 0.3, 0.3])[:, None, None] * [1, 2, 1] + [1, 0, 1.5]
    )
    for axis, directions in zip(least_cones(sets), sets, strict=True):

        def width(way, directions=directions):
            return angle_between(directions, np.array([*way, 1.0])).max()

        best = minimize(width, [0.6, 0.0], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12}).fun
        assert angle_between(directions, axis).max() <= best * (1 + 1e-4)


def test_the_command_gives_needs_beyond_the_limits_in_the_designs_units_and_exits_with_1(tmp_path, capsys):
    machine = requiring("linkage-four-bar", travel={"phi": [-10, 50]}, speed={"phi": 90})
    home, file = np.degrees(machine.home.q[0]), str(tmp_path / "sheet.toml")
    machine.save(file)
    assert main(["check", file]) == 0
    assert "Passed" in capsys.readouterr().out
    machine.edited({("limits", "rate"): 60}).save(file)
    assert main(["check", file, "--json"]) == 1
    printed = capsys.readouterr()
    data = json.loads(printed.out)
    assert data["passed"] is False
    assert data["needs"]["q"] == [pytest.approx([home - 10, home + 50])]
    assert data["needs"]["rate"] == pytest.approx([90])
    assert data["lines"][-1]["spare"] == pytest.approx(-30)
    assert "lacks 30.00°/s" in printed.err


def test_a_snapshot_keeps_a_check(tmp_path):
    machine = requiring("five-bar", travel={"x": 10}, least_margin=0.99)
    found = check(machine)
    save_snapshot(Snapshot(machine.home, results={"check": found}), tmp_path / "kept.strut")
    kept = load_snapshot(tmp_path / "kept.strut").results["check"]
    assert [line.name for line in kept.failed] == ["margin"]
    assert kept.line("margin").worst.configuration(machine).forward_margin == pytest.approx(found.forward_margin)
