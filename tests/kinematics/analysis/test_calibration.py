"""Calibration, against machines that are built wrongly and solved by other means."""

from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.analysis.calibration import calibrate, suggest_poses
from kinematics.analysis.calibration.configurations import from_home
from kinematics.analysis.calibration.measurements import read_measurements
from kinematics.analysis.calibration.model import Model, Stations
from kinematics.analysis.calibration.problem import Problem
from kinematics.analysis.calibration.unknowns import unknowns_of
from kinematics.model.structure import CARTESIAN
from tests.built import Hexapod, measurements, misbuilt, prediction_error, visited
from tests.support import machine_of, public

LEGS = [f"l{leg}" for leg in range(1, 7)]


@cache
def rig():
    return Hexapod(kinematics.load("stewart-6-6"))


def by_name(found):
    return {each.name: each for each in found.parameters}


def test_a_hexapod_gets_its_42_errors_within_their_sigmas_and_predicts_to_within_the_noise():
    real = rig()
    found = calibrate(real.design, real.table(60))
    assert (len(found.parameters), found.undetermined, found.suspects) == (42, (), ())
    scores = np.array([(each.value - real.truth[each.name]) / each.sigma for each in found.parameters])
    assert np.abs(scores).max() < 4
    assert 0.4 < scores.std() < 1.6
    assert found.rms_after < found.rms_held_out == pytest.approx(real.NOISE[0], rel=0.2)
    assert found.rms_before > 10 * real.NOISE[0]
    assert found.machine.spec.family == "stewart"
    assert (real.prediction_error(found.machine) < real.NOISE).all()


def test_the_error_of_a_row_left_out_is_that_of_a_fit_without_it():
    real = rig()
    table = real.table(14)
    sigmas = dict.fromkeys(("length", "angle"), 1.0)
    whole, without = (
        calibrate(real.design, table, ["zeros"], sigmas=sigmas, leave_out=rows, keep_all=True) for rows in ((), [5])
    )
    pose = without.machine.follow(without.machine.home, [table[name][4] for name in LEGS]).pose
    assert whole.held_out[4, :3] == pytest.approx([table[name][4] - pose[k] for k, name in enumerate("xyz")], abs=1e-3)
    assert np.abs(whole.held_out[4, :3] - whole.after[4, :3]).max() > 0.01


def test_slips_in_measurements_and_readings_are_named_and_left_out():
    real = rig()
    table = real.table(40)
    table["x"][3] += 0.3
    table["yaw"][17] *= -1
    table["l2"][30] += 9
    found = calibrate(real.design, table)
    assert [(slip.row, found.columns[slip.column].name) for slip in found.suspects][:2] == [(4, "x"), (18, "yaw")]
    assert found.rows[~found.used].tolist() == [4, 18, 31]
    assert (real.prediction_error(found.machine) < real.NOISE).all()


def test_a_far_turned_instrument_and_a_target_are_found_from_positions():
    real = rig()
    table, poses = real.table(50, noise=0.1), real.poses(50)
    turn, place, mark = Rotation.from_euler("xyz", [170, 10, -100], degrees=True), [900, -1500, 300], [40, -25, 60]
    marks = np.column_stack([table[name] for name in "xyz"]) + Rotation.from_euler("xyz", poses[:, 3:]).apply(mark)
    seen = dict(zip("xyz", turn.inv().apply(marks - place).T, strict=True))
    table = {name: table[name] for name in LEGS} | seen
    found = calibrate(real.design, table, instrument=True, target=True)
    assert found.rms_after < 0.1 * real.NOISE[0]
    assert [by_name(found)[f"target.{name}"].value for name in "xyz"] == pytest.approx(mark, abs=3)
    assert by_name(found)["instrument.yaw"].value == pytest.approx(np.radians(-100), abs=0.02)
    assert (
        len(found.undetermined) + found.undetermined_combinations >= 12
    )  # each frame stands in for as many errors of its plate
    with pytest.raises(kinematics.DesignError, match="fit the instrument's frame"):
        calibrate(real.design, table)


def test_heights_alone_leave_what_they_cannot_tell_nominal_and_the_sigmas_say_so():
    real = rig()
    table = real.table(90)
    found = calibrate(real.design, {name: table[name] for name in (*LEGS, "z")})
    assert len(found.undetermined) + found.undetermined_combinations >= 6
    assert 0.5 < np.std([(each.value - real.truth[each.name]) / each.sigma for each in found.parameters]) < 2
    shift = (found.machine.family.base - real.design.family.base).mean(axis=0)
    assert shift[:2] == pytest.approx([0, 0], abs=0.02)  # which no height could show
    assert real.prediction_error(found.machine)[2] < 2 * real.NOISE[2]


def test_positions_alone_do_not_tilt_a_delta_whose_rods_are_all_too_long():
    machine = kinematics.load("delta")
    rows = visited(machine, machine.edited({("geometry", "distal"): 271}), 34, 2)
    found = calibrate(machine, measurements(machine, rows[:30], "xyz", noise=1e-5))
    assert prediction_error(machine, found.machine, rows[30:], "xyz") < 3e-5
    assert prediction_error(machine, found.machine, rows[30:], CARTESIAN[3:]) < 3e-3  # one long rod would give 0.02


def test_a_row_in_another_mode_is_matched_to_it():
    real = rig()
    table, poses = real.table(30), real.poses(30)
    poses[7] *= [1, 1, -1, -1, -1, 1]
    for name, value in zip((*LEGS, *CARTESIAN), (*real.readings(poses)[7], *poses[7]), strict=True):
        table[name][7] = value
    found = calibrate(real.design, table)
    assert (found.other_mode, found.used.all()) == ((8,), True)


def test_a_tool_a_work_frame_and_travel_keep_their_meaning_and_the_tables_stay():
    common = {
        ("tool",): {"position": [5, -8, 30], "angles": [4, -6, 20], "pivot": [3, 2, -10]},
        ("frame",): {"position": [10, 20, 30], "angles": [3, 2, 25]},
        ("requirements",): {"travel": {"x": 2}},
        ("limits", "pose"): {"x": [-500, 500]},
    }
    for preset, own in (("stewart-6-6", {("convention", "drives"): "travel"}), ("rotary-stewart", {})):
        plain = kinematics.load(preset)
        pose = plain.edited(common | {("home",): None}).family.pose_of(plain.home.state)
        machine = plain.edited(
            common | own | {("home",): {"pose": (pose / plain.units.scales(plain.family.pose)).tolist()}}
        )
        zeros = np.array([0.2, -0.3, 0.1, 0.25, -0.15, 0.05]) / (1 if own else 50)
        real = machine.edited({("geometry", "platform_radius"): 1.004 * machine.spec.geometry.platform_radius})
        if own:  # which would otherwise follow the radius
            lengths = [rod.length for rod in machine.bodies.structure.rods]
            real = real.edited({("convention", "zero_lengths"): lengths})
        *rows, new = visited(machine, real, 19, 0)
        table = {each.name: [c.q[k] - zeros[k] for c in rows] for k, each in enumerate(machine.family.drives)}
        table |= {name: [c.pose[k] for c in rows] for k, name in enumerate(CARTESIAN)}
        for fit, family in (
            (None, "stewart" if own else "general"),
            (["platform_radius", "zeros"], machine.spec.family),
        ):
            found = calibrate(machine, table, fit)
            fitted = found.machine
            assert (fitted.spec.family, found.left_out) == (family, ())
            assert fitted.follow(fitted.home, new.q - zeros).pose == pytest.approx(new.pose, abs=1e-6)
            assert fitted.limits.drive_ranges == pytest.approx(machine.limits.drive_ranges)
            assert (fitted.spec.requirements, fitted.limits.pose_ranges[0, 1]) == (machine.spec.requirements, 500)
            centres = (
                each.home.position + each.home.rotation @ each.spec.platform_mass.centre for each in (fitted, machine)
            )
            assert np.abs(np.subtract(*centres)).max() < 0.02 * machine.family.size


@pytest.mark.parametrize(
    ("preset", "names"),
    [
        ("tripod-3prrs", ("z", "roll", "pitch")),  # with spare drives, and parasitic motion that is not measured
        ("stewart-6-3", CARTESIAN),
        ("four-cables", CARTESIAN),
        ("spherical-3rrr", CARTESIAN),
        ("linkage-four-bar", ("x", "y")),
    ],
)
def test_other_sorts_of_machine_predict_new_poses(preset, names):
    machine = kinematics.load(preset)
    rows = visited(machine, misbuilt(machine, 1), 34, 2, share=0.4)
    found = calibrate(machine, measurements(machine, rows[:30], names, noise=1e-5))
    assert prediction_error(machine, found.machine, rows[30:], names) < 3e-5
    assert prediction_error(machine, machine, rows[30:], names) > 3e-4
    assert preset != "stewart-6-3" or len(found.parameters) == 33  # its legs still meet in pairs
    assert found.machine.bodies.moving_mass == pytest.approx(machine.bodies.moving_mass)


@pytest.mark.parametrize(
    ("preset", "fit"), [("boom", None), ("corner-rig", None), ("bennett", None), ("delta", ["distal", "axes", "zeros"])]
)
def test_the_jacobian_is_the_derivative_away_from_the_nominal_machine(preset, fit):
    machine, random = kinematics.load(preset), np.random.default_rng(0)
    rows = visited(machine, machine, 3, 0)
    table = measurements(machine, rows) | {"distance": [1.0] * 3, "pivot": [0.5] * 3}
    table |= {f"{each.name}_to": np.roll(table[each.name], 1) for each in machine.family.drives}
    measured = read_measurements(machine, table)
    stations = Stations(machine, *from_home(machine, measured.q)[:2])
    problem = Problem(Model(machine, unknowns_of(machine, fit)), measured, stations, np.full(12, 0.2), np.arange(12))
    values, step = random.normal(size=(2, problem.count)) * [[4e-3], [1e-6]]
    rates = problem.at(values).rates
    difference = problem.at(values + step).residuals - problem.at(values - step).residuals
    assert difference / 2 == pytest.approx(rates @ step, abs=2e-11)


def printer(radius, angles, arms, endstops):
    """A linear delta whose drives read how far each carriage is below its endstop, as its firmware has it."""
    parameters, joints, rods = {"radius": radius}, {}, {}
    for n, angle, arm, endstop in zip("123", angles, arms, endstops, strict=True):
        parameters |= {f"angle{n}": angle, f"arm{n}": arm, f"endstop{n}": endstop}
        cos, sin, rise = f"cos(angle{n})", f"sin(angle{n})", f"sqrt(arm{n}^2 - radius^2)"
        slide = {"type": "prismatic", "bodies": ["base", f"carriage{n}"], "axis": [0, 0, -1], "drive": True}
        joints[f"h{n}"] = slide | {"value": f"endstop{n}"}
        for name, side in (("a", 20), ("b", -20)):
            ends = [
                [f"({out}) * {cos} - {side} * {sin}", f"({out}) * {sin} + {side} * {cos}", up]
                for out, up in (("radius + 25", rise), (25, 0))
            ]
            rods[f"rod{n}{name}"] = {"bodies": [f"carriage{n}", "platform"], "ends": ends}
    return machine_of("general", {"pose": list("xyz"), "joints": joints, "rods": rods}, parameters=parameters)


def test_a_real_printer_gets_its_firmwares_fit():
    data = public("delta-printer-calibration")
    nominal, published, sigmas = data["nominal"], data["published_fit"], data["sigma_of_an_independent_refit"]
    machine = printer(*(nominal[key] for key in ("radius", "angles", "arms", "endstops")))
    heights, distances, blank = data["heights"], data["distances"], np.nan
    steps = np.array([*([row["steps"]] * 2 for row in heights), *(row["steps"] for row in distances)]) / 80
    table = {f"h{k + 1}{suffix}": steps[:, end, k] for end, suffix in enumerate(("", "_to")) for k in range(3)}
    table["z"] = [row.get("z", blank) for row in (*heights, *distances)]
    table["distance"] = [row.get("distance", blank) for row in (*heights, *distances)]
    table["weight"] = [12 / 3.5] * len(heights) + [1] * len(distances)
    found = calibrate(machine, table, ["radius", "angle*", "arm*", "endstop*"], sigmas={"length": 0.2})
    assert (found.undetermined, found.suspects) == (("angle3",), ())
    fitted = found.machine.design.get(("parameters",))
    assert fitted["radius"] == pytest.approx(published["radius"], abs=0.01)
    for name in ("angle", "arm", "endstop"):
        assert [fitted[f"{name}{n}"] for n in "123"] == pytest.approx(published[f"{name}s"], abs=0.01)
    assert [by_name(found)[f"arm{n}"].sigma for n in "123"] == pytest.approx(sigmas["arms"], rel=0.05)
    wanted = [[each["rms_heights"], each["rms_distances"]] for each in (nominal, published)]
    np.testing.assert_allclose(found.rms_by_column()[:, :2].T, wanted, rtol=0.01)


def test_a_six_factor_fit_keeps_the_printers_parameters():
    machine, angles, zeros = kinematics.load("linear-delta"), np.radians([210.4, 329.9, 90]), np.array([0.4, -0.3, 0.1])
    spots = np.random.default_rng(0).uniform(-50, 50, (12, 2)) @ [1, 1j]
    q = np.sqrt(217**2 - np.abs(spots[:, None] - 95.6 * np.exp(1j * angles)) ** 2) - zeros
    table = dict(zip(("h1", "h2", "h3"), q.T, strict=True)) | {"z": np.zeros(12)}
    found = calibrate(machine, table, ["radius", "legs.tower.angles", "zeros"])
    assert found.undetermined == ("legs.tower.angles.3",)
    assert [each.value for each in found.parameters] == pytest.approx([95.6, *angles[:2], *zeros], abs=1e-6)
    fitted = found.machine
    assert fitted.design.get(("parameters", "radius")) == pytest.approx(95.6)
    assert fitted.follow(fitted.home, q[0]).pose == pytest.approx([spots[0].real, spots[0].imag, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: {name: values[:5] for name, values in t.items()}, "too few rows.*5 rows hold 30 .* at least 8 rows"),
        (lambda t: {name: values[:1] for name, values in t.items()}, "too few rows"),
        (lambda t: {name: t[name] for name in t if name != "l4"}, "no column 'l4'"),
        (lambda t: {name: t[name] for name in LEGS}, "nothing was measured"),
        (lambda t: t | {name: t[name] / 1000 for name in "xyz"}, "x, y and z seem to be in m, not mm"),
        (lambda t: t | {name: t[name] / 25.4 for name in LEGS}, "l5 and l6 seem to be in in, not mm"),
        (lambda t: t | {name: np.radians(t[name]) for name in CARTESIAN[3:]}, "yaw seem to be in rad, not deg"),
        (lambda t: t | {"y": -t["y"]}, "y seems to have the wrong sign"),
        (lambda t: t | {"x": t["y"], "y": t["x"]}, "too large for building errors"),
        (lambda t: t | {"distance": t["z"]}, "no column 'l1_to'"),
        (lambda t: t | {"l1": np.r_[1.0, np.nan, t["l1"][2:]]}, "row 2 has a measurement, but no reading of 'l1'"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(change, message):
    with pytest.raises(kinematics.DesignError, match=message):
        calibrate(rig().design, change(rig().table(12)))


def test_suggested_poses_are_within_limits_and_give_smaller_sigmas_than_others(tmp_path):
    real = rig()
    machine, found = real.design, suggest_poses(real.design, 12)
    assert found.index > found.random_index
    assert found.determined == 42
    rows = [machine.follow(machine.home, q, stop_at_limits=True) for q in found.q]
    poses = np.array([c.pose for c in rows])
    chosen, usual = (calibrate(machine, real.table(12, poses=each)) for each in (poses, None))
    assert np.median([each.sigma for each in chosen.parameters]) < np.median([each.sigma for each in usual.parameters])
    found.save(tmp_path / "poses.csv")
    with pytest.raises(kinematics.DesignError, match="nothing was measured"):
        calibrate(machine, tmp_path / "poses.csv")
