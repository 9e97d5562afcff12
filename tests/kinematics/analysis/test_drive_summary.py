"""Each drive's range, peaks and RMS, against closed forms and between the studies."""

import json
import math

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.analysis.cycle import cycle
from kinematics.analysis.drive_summary import summarise_cycle, summarise_motion, summarise_samples
from kinematics.analysis.paths import key_poses, run_path, sampled_path
from tests.kinematics.families.linkage.samples import four_bar


def test_rms_is_weighted_by_time_and_power_is_in_watts():
    machine = kinematics.load("stewart-6-6")
    assert machine.units.length == "mm"
    time = np.linspace(0, 1, 4001) ** 3  # crowded where the force is small
    sine, cosine = (np.outer(wave(math.tau * time), np.ones(6)) for wave in (np.sin, np.cos))
    found = summarise_samples(machine, time, 200 + 5 * sine, 5 * math.tau * cosine, -40 * sine).records()[3]
    assert found.pop("name") == "l4"
    assert found == pytest.approx(
        {
            "least": 195,
            "greatest": 205,
            "peak_speed": 5 * math.tau,
            "peak_force": 40,
            "rms_force": 40 / math.sqrt(2),
            "peak_power": 40 * 0.005 * math.tau / 2,
        },
        rel=1e-5,
    )


def test_a_cycle_and_a_path_round_the_same_turn_agree():
    machine = kinematics.load("linkage-four-bar")
    turn = cycle(machine, 720)
    by_path = summarise_motion(machine, run_path(machine, sampled_path(turn.time, turn.angle[:, None])))
    (expected,), (found,) = by_path.records(), summarise_cycle(turn).records()
    for key in ("peak_speed", "peak_force", "rms_force", "peak_power"):
        assert found[key] == pytest.approx(expected[key], rel=2e-3)
    assert found["greatest"] - found["least"] == pytest.approx(360)


def test_a_dead_point_leaves_torque_and_power_unbounded():
    columns = summarise_cycle(cycle(four_bar(b=(0, 2), c=(2, 2)))).columns()
    assert [column.cells for column in columns[3:]] == [["unbounded"]] * 3


def test_a_run_that_stops_has_figures_up_to_there():
    machine = kinematics.load("stewart-6-3")
    poses = np.array([machine.home.pose, machine.home.pose + np.array([0, 0, 0, 0, 0, 2.0])])
    summary = summarise_motion(machine, run_path(machine, key_poses(np.array([0.0, 2]), poses)))
    assert np.isfinite([summary.peak_speed, summary.rms_force]).all()
    assert "stopped" in summary.remark
    assert "singularity" in summary.remark


def test_drives_of_two_kinds_carry_their_own_units():
    machine = kinematics.load("slide-prototype")
    drives = machine.family.drives
    assert len({drive.kind for drive in drives}) == 2
    ones = np.ones((2, len(drives)))
    peak = summarise_samples(machine, np.arange(2.0), ones, ones, ones).columns()[3]
    assert (peak.heading, set(peak.cells)) == ("Peak force", {"1.000 N", "1.000 N·m"})


@pytest.mark.parametrize("command", ["cycle", "motion", "simulate"])
def test_commands_give_the_summary_in_text_and_json(command, capsys, tmp_path):
    (path := tmp_path / "path.csv").write_text("time,phi\n" + "".join(f"{k / 100},{k}\n" for k in range(90)))
    words = {"cycle": ["linkage-four-bar"], "motion": ["linkage-four-bar", str(path)]}
    arguments = [command, *words.get(command, ["delta", "--duration", "0.05"])]
    main([*arguments, "--json"])
    data = json.loads(capsys.readouterr().out)
    first, torque = data["drives"][0], np.reshape(data.get("force") or data["torque"], (len(data["time"]), -1))[:, 0]
    assert first["peak_force"] == pytest.approx(np.abs(torque).max(), rel=1e-3)
    main(arguments)
    lines = capsys.readouterr().out.splitlines()
    heading = next(index for index, line in enumerate(lines) if "rms torque (N·m)" in line)
    assert float(lines[heading + 1].split()[-2]) == pytest.approx(first["rms_force"], rel=1e-3)
