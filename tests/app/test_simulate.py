import json

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.text.tables import read_table
from tests.support import machine_of


def answer(capsys, *words, status=0):
    assert main(["simulate", *map(str, words), "--json"]) == status
    return json.loads(capsys.readouterr().out)


def test_it_lists_the_experiments(capsys):
    assert {"planar-tracking", "cardan-tracking", "guide-free-vibration"} <= set(answer(capsys)["experiments"])


def test_a_preset_answers_in_the_designs_units_and_writes_the_same_table(capsys, tmp_path):
    data = answer(capsys, "cardan-tracking", "--duration", 0.2, "--out", tmp_path / "run.csv")
    assert data["target"][-1] == pytest.approx([np.degrees(0.1 * np.sin(2))] * 2 + [0.85 + 0.1 * np.sin(2)])
    assert (data["kd"], data["kp"], data["stop"]) == (120, 7700, None)
    alpha = read_table(tmp_path / "run.csv").column("alpha", "angle", kinematics.load("cardan-tripod").units)
    assert np.degrees(alpha) == pytest.approx(np.array(data["pose"])[:, 0])


def test_options_change_the_controller(capsys):
    derived = answer(capsys, "cardan-tracking", "--duration", 0.1, "--settling-time", 0.1, "--damping", 1)
    assert (derived["kd"], derived["kp"]) == pytest.approx((60, 900))
    typed = answer(capsys, "stewart-6-6", "--duration", 0.05, "--kd", 50, "--force-limit", 6)
    assert (typed["kd"], typed["kp"], np.max(typed["force"])) == pytest.approx((50, 7200, 6))


def test_options_give_a_released_experiment_a_pid_controller_with_the_same_target(capsys):
    words = "cardan-tracking", "--duration", 0.02
    data = answer(capsys, *words, "--pid", "--kp", "900,50,60", "--sample-time", 0.002, "--no-gravity-feedforward")
    assert data["target"][-1] == pytest.approx(answer(capsys, *words)["target"][-1])
    assert (data["pid"]["kp"], data["pid"]["sample_time"], data["force"][0]) == ([900, 50, 60], 0.002, [0, 0, 0])
    assert main(["simulate", "linkage-four-bar", "--pid", "--duration", "0.01"]) == 0
    assert "N·m/(rad·s)" in capsys.readouterr().out


def test_the_controller_follows_a_path_file_to_its_end(capsys, tmp_path):
    times = np.linspace(0, 0.6, 13)
    rows = [f"{5 + t},{20 * t**2},{np.sin(9 * t)},{0.9 - t**3}" for t in times]
    (tmp_path / "path.csv").write_text("\n".join(["time,alpha,beta,z", *rows]))
    data = answer(capsys, "cardan-tripod", "--path", tmp_path / "path.csv")
    assert data["pose"][0] == pytest.approx([0, 0, 0.9])
    assert [data["time"][-1], *data["pose"][-1]] == pytest.approx([0.6, 7.2, np.sin(5.4), 0.9 - 0.6**3])

    (tmp_path / "path.csv").write_text("\n".join(["time,alpha,beta,z", *rows[::-1]]))
    assert main(["simulate", "cardan-tripod", "--path", str(tmp_path / "path.csv")]) == 2
    assert "must increase" in capsys.readouterr().err


def test_a_design_alone_gets_an_example(capsys, tmp_path):
    kinematics.load("delta").save(tmp_path / "mine.toml")
    assert main(["simulate", str(tmp_path / "mine.toml"), "--example", "springs", "--duration", "0.05"]) == 0
    printed = capsys.readouterr().out
    assert "massless" in printed
    assert "Hz" in printed


def test_a_run_that_stops_keeps_its_rows_and_has_no_answer(capsys, tmp_path):
    (tmp_path / "drop.toml").write_text("[forces]\nbalanced = false\n")
    data = answer(capsys, "stewart-6-6", tmp_path / "drop.toml", status=1)
    stop = data["stop"]
    assert "lower limit" in stop["cause"]
    assert (stop["kind"], stop["start"], stop["drive"]) == ("position", data["time"][-1], stop["leg"])
    assert 1 < len(data["time"]) == len(data["force"]) < 1000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["cardan-traking"], "Did you mean 'cardan-tracking'"),
        (["guide-free-vibration", "--kp", "1"], "--kp changes the controller"),
        (["cardan-tracking", "--duration", "nan"], "duration is nan"),
        (["cardan-tracking", "--kd", "1", "--damping", "1"], "keep one pair"),
        (["cardan-tracking", "--example", "springs"], "one or the other"),
        (["cardan-tracking", "--ki", "1"], "Add --pid"),
        (["cardan-tracking", "--kp", "1,2,3"], "computed torque takes one"),
        (["cardan-tracking", "--pid", "--damping", "1"], "is for computed torque"),
        (["cardan-tracking", "--pid", "--kp", "1,2"], "one for each of q0, "),
        (["cardan-tracking", "--pid", "--sample-time", "1e-6"], "limit of 200,000 samples"),
    ],
)
def test_bad_input_is_named(capsys, words, message):
    assert main(["simulate", *words]) == 2
    assert message in capsys.readouterr().err


def test_broken_rate_and_force_limits_are_marked_and_the_run_goes_on(capsys, tmp_path):
    design = kinematics.load("cardan-tripod")
    design.edited({("limits", "rate"): [0.5], ("limits", "force"): [8, 1, 1]}).save(tmp_path / "slow.toml")
    (tmp_path / "lift.toml").write_text("duration = 0.4\nrate = {z = 1}\n[control]\namplitude = {z = 0.1}\n")
    data = answer(capsys, tmp_path / "slow.toml", tmp_path / "lift.toml")
    time, q, rate = (np.array(data[key]) for key in ("time", "q", "q_rate"))
    assert rate == pytest.approx(np.gradient(q, time, axis=0, edge_order=2), abs=1e-4)
    first, second = (mark for mark in data["marks"] if (mark["kind"], mark["drive"]) == ("rate", 1))
    marked = (time <= first["end"]) | ((second["start"] <= time) & (time <= second["end"]))
    assert np.array_equal(marked, np.abs(rate[:, 0]) > 0.5)
    assert {mark["drive"] for mark in data["marks"] if mark["kind"] == "force"} == {1}
    assert (data["stop"], time[-1]) == (None, 0.4)


def test_small_angles_beside_many_micrometres_are_not_taken_for_noise(capsys, tmp_path):
    plates = {"base_radius": 150e3, "base_spacing": 0.3, "platform_radius": 100e3, "platform_spacing": 0.3}
    mass = {"mass": 2, "inertia": [0.01, 0.01, 0.02]}
    machine_of("stewart", plates, "um", angle_unit="rad", platform_mass=mass).save(tmp_path / "fine.toml")
    (tmp_path / "nod.toml").write_text("duration = 0.01\noffset = {roll = 2e-5}\n[control]\n")
    assert main(["simulate", str(tmp_path / "fine.toml"), str(tmp_path / "nod.toml")]) == 0
    assert " 2e-05 " in capsys.readouterr().out
    words = ["--length", "0", "--angle", "0", "--set", "base_radius=300,base_spacing=1e-6,l1=0.1", "--samples", "0"]
    assert main(["tolerance", str(tmp_path / "fine.toml"), *words]) == 0
    (yaw,) = (line.split() for line in capsys.readouterr().out.splitlines() if line.startswith("yaw"))
    assert 1e-7 < float(yaw[2]) < 1e-5
