import json

import numpy as np
import pytest

import kinematics
from app.main import main

HEADER = "time,x,y,z,roll,pitch,yaw\n"
PATH = HEADER + "0,0,0,200,0,0,0\n0.5,10.5,-3,210,2.5,0,10\n1.25,12,4,220,-1.5,3,20\n"


@pytest.fixture
def run(tmp_path, capsys):
    """Gives the exit status, the output and the errors of a command on a table."""

    def run_(command, design, text, *options):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        status = main([command, design, str(tmp_path / "in.csv"), *options])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in options and out else out, err

    return run_


def test_motion_gives_one_row_for_each_row_in_the_designs_units(run):
    status, data, _ = run(
        "motion", "tripod-3prrs", "Time (ms);z [cm];ψ;theta (rad)\n0;11,5;0;0\n250;12;5;0,1", "--json"
    )
    machine = kinematics.load("tripod-3prrs")
    end = machine.follow_pose(machine.home, [120, np.radians(5), 0.1])
    assert (status, data["time"], data["stop"]) == (0, [0, 0.25], None)
    np.testing.assert_allclose(data["q"][1], [*end.q[:3], *np.degrees(end.q[3:])])
    np.testing.assert_allclose(np.mean(data["q_rate"], axis=0), np.diff(data["q"], axis=0)[0] / 0.25, rtol=0.1)
    assert np.shape(data["force"]) == (2, 6)


def test_the_drive_table_reads_back_as_a_log_and_its_poses_as_a_path(run, tmp_path):
    out = tmp_path / "out.csv"
    _, first, _ = run("motion", "stewart-6-6", PATH, "--json", "--out", str(out))
    status, poses, _ = run("poses", "stewart-6-6", out.read_text(), "--json", "--out", str(out))
    assert status == 0
    np.testing.assert_allclose(poses["pose"], np.loadtxt(PATH.splitlines()[1:], delimiter=",")[:, 1:], atol=1e-8)
    _, again, _ = run("motion", "stewart-6-6", out.read_text(), "--json")
    np.testing.assert_allclose(again["force"], first["force"], atol=1e-7)


def test_the_readable_table_has_a_line_for_each_row(run):
    status, text, _ = run("motion", "stewart-6-6", PATH)
    assert status == 0
    assert [float(line.split()[0]) for line in text.splitlines()[1:4]] == [0, 0.5, 1.25]
    assert "the legs have no mass" in text


def test_a_stop_keeps_the_rows_before_it_and_exits_with_1(run):
    path = HEADER + "0,0,0,200,0,0,0\n1,0,0,200,0,0,60\n2,0,0,200,0,0,120\n"
    status, data, errors = run("motion", "stewart-6-6", path, "--json")
    assert (status, data["time"], data["stop"]["kind"]) == (1, [0, 1], "singularity")
    assert "Stopped at 1.5 s" in errors
    status, data, _ = run("motion", "stewart-6-6", path, "--json", "--through-singularities")
    assert (status, len(data["force"])) == (0, 3)


def test_spare_drives_are_held_as_asked(run):
    _, data, _ = run(
        "motion", "tripod-3prrs", "time,z,psi,theta\n0,115,0,0\n1,118,2,0", "--json", "--hold", "theta2=-45"
    )
    np.testing.assert_allclose(np.array(data["q"])[:, [0, 4, 2]], [[55, -45, 55]] * 2)


def test_an_angle_that_wraps_round_is_followed_and_a_whole_turn_is_kept(run):
    names = ",".join(c.name for c in kinematics.load("spherical-coaxial").family.pose)
    for angles, rate in (([170, 175, 180, -175, -170], 5), ([0, 360], 360)):
        text = f"time,{names}\n" + "".join(f"{t},0,0,{angle}\n" for t, angle in enumerate(angles))
        np.testing.assert_allclose(run("motion", "spherical-coaxial", text, "--json")[1]["q_rate"], rate)


def test_a_log_starts_in_the_mode_that_is_asked_for(run):
    machine = kinematics.load("stewart-6-3")
    log = "t,l1,l2,l3,l4,l5,l6\n0,230,231,232,233,234,235\n"
    mode = machine.forward(np.arange(230, 236))[2]
    np.testing.assert_allclose(
        run("poses", "stewart-6-3", log, "--json", "--mode", "3")[1]["position"], [mode.position]
    )
    assert run("poses", "stewart-6-3", log, "--mode", "99")[0] == 2


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("motion", PATH + "\n1.25,0,0,200,0,0,0\n", "row 4 (line 6) is at 1.25 s, after 1.25 s"),
        ("motion", "time,x,y,z,roll,yaw\n0,0,0,200,0,0\n", "no column 'pitch'"),
        ("motion", "x,y,z,roll,pitch,yaw\n0,0,200,0,0,0\n", "no column 'time'"),
        ("motion", PATH.replace("210", "1e200"), "row 2 (line 3) holds a value"),
        ("motion", HEADER, "no rows of numbers"),
        ("poses", PATH, "no column 'l1'"),
    ],
)
def test_a_faulty_table_is_refused_with_its_row_or_column(run, command, text, message):
    status, out, errors = run(command, "stewart-6-6", text)
    assert (status, out) == (2, "")
    assert message in errors


def test_motion_winds_up_joined_surfaces(capsys):
    surfaces = "--surface Cylinder,20,20,10 --surface cone,20,10,30"
    assert main(f"motion delta {surfaces} --centre 5,0,-280 --turns 2 --duration 1 --step 0.1 --json".split()) == 0
    q = np.radians(json.loads(capsys.readouterr().out)["q"])
    ends = kinematics.load("delta").inverse_many([[25, 0, -300], [15, 0, -260]])
    assert len(q) == 11
    assert q[[0, -1]] == pytest.approx(ends, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "There is no path"),
        ("in.csv --surface cone,1,2,3", "one or the other"),
        ("in.csv --turns 3", "--turns belongs to a tool path"),
        ("--surface cones,1,2,3", "Did you mean 'cone'"),
        ("--surface cone,1,2", "has 2 numbers"),
        ("--surface cylinder,1,2,3", "radii are equal"),
        ("--surface cone,1,2,-3", "--surface cone,1,2,-3: The surface needs a positive height"),
        ("--surface cone,1,2,3 --surface cone,3,2,3", "Section 1 ends with a radius of 2"),
        ("--surface cone,1,2,3 --turns nan", "up to 1000 turns"),
    ],
)
def test_a_tool_path_that_makes_no_sense_is_refused(options, cause, capsys):
    assert main(["motion", "stewart-6-6", *options.split()]) == 2
    assert cause in capsys.readouterr().err


def test_options_may_come_between_the_design_and_the_table(tmp_path):
    (tmp_path / "in.csv").write_text(PATH)
    assert main(["motion", "stewart-6-6", "--through-singularities", str(tmp_path / "in.csv")]) == 0
