import json

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.exchange.snapshot import Snapshot, save_snapshot
from tests.meshes import enclosed_volume, is_watertight


def answer(capsys, line):
    assert main(["workspace", *line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_exported_files_hold_the_measured_workspace(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = answer(capsys, "stewart-6-3 --grid 40 --out w.stl --out w.PLY --out w.csv")
    triangles = np.frombuffer((tmp_path / "w.stl").read_bytes(), "3<f4, (3, 3)<f4, <u2", offset=84)["f1"]
    assert is_watertight(triangles)
    assert enclosed_volume(triangles) == pytest.approx(found["volume"], abs=found["volume_error"])

    header, body = (tmp_path / "w.PLY").read_bytes().split(b"end_header\n")
    vertices = np.frombuffer(body, "<f8", 3 * int(header.split(b"element vertex ")[1].split()[0]))
    faces = np.frombuffer(body, "u1, 3<i4, <i4", offset=vertices.nbytes)["f1"]
    np.testing.assert_allclose(vertices.reshape(-1, 3)[faces], triangles, atol=1e-4)

    assert (tmp_path / "w.csv").read_text().startswith("x (mm),y (mm),z (mm)\n")
    points = np.loadtxt(tmp_path / "w.csv", delimiter=",", skiprows=1)
    cell = np.prod([np.diff(np.unique(along)).min() for along in points.T])
    assert len(points) * cell == pytest.approx(found["volume"], rel=0.03)


def test_angles_are_read_and_given_in_the_designs_unit(capsys):
    found = answer(
        capsys,
        "stewart-6-6 --axes yaw,z --fix x=5 --every roll=-2:2 --ignore q --least-margin 0.1 --grid 16",
    )
    assert found["volume_unit"] == "mm·deg"
    assert 45 < found["upper"][0] < 90


def test_a_mirror_image_that_is_joined_on_is_announced_and_can_be_left_out(capsys, tmp_path):
    path = tmp_path / "low.toml"
    kinematics.load("stewart-6-6").edited({("limits", "q"): [[50, 260]]}).save(path)
    assert main(["workspace", str(path), "--axes", "x,z"]) == 0
    assert "mirror image. --singularity-free" in capsys.readouterr().out
    whole, upper = (answer(capsys, f"{path} --axes x,z {flag}") for flag in ("", "--singularity-free"))
    assert upper["volume"] == pytest.approx(whole["volume"] / 2, abs=upper["volume_error"])


def test_designs_are_compared(capsys):
    found = answer(capsys, "stewart-3-3 --grid 24 --compare stewart-6-6")
    assert found["compared"][0]["volume"] == answer(capsys, "stewart-6-6 --grid 24")["volume"] != found["volume"]
    assert main(["workspace", "stewart-3-3", "--grid", "24", "--compare", "stewart-6-6"]) == 0
    assert "Stewart 6-6" in capsys.readouterr().out


def test_a_comparison_says_how_a_snapshots_scan_differed(capsys, tmp_path):
    machine = kinematics.load("stewart-6-6")
    scan = scan_workspace(machine, 16, scope=Scope(fixed={"yaw": np.radians(10)}, least_margin=0.1))
    save_snapshot(Snapshot(machine.home, results={"workspace": scan}), tmp_path / "turned.strut")
    assert main(["workspace", "stewart-6-6", "--grid", "16", "--compare", str(tmp_path / "turned.strut")]) == 0
    *_, worst, yaw, margin = (line.split() for line in capsys.readouterr().out.splitlines())
    assert (worst[0], yaw, margin) == ("Worst", ["At", "yaw", "(°)", "0", "10"], ["Least", "margin", "0", "0.1"])


def test_the_tripods_tilts_at_a_point_and_its_parasitic_motion(capsys):
    found = answer(capsys, "tripod-3prrs --point 2,1,110")["configurations"]
    np.testing.assert_allclose([c["position"] for c in found], [[2, 1, 110]] * 2, atol=1e-9)
    mapped = answer(capsys, "tripod-3prrs --parasitic")
    assert mapped["axes"] == ["psi", "theta", "x", "y", "phi"]
    assert np.abs(mapped["points"]).sum(axis=1).min() < 1e-9


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("stewart-6-6 --grid 100000", 2, "GB of memory"),
        ("stewart-6-6 --least-margin 0.99", 1, "a margin of 0.99"),
        ("stewart-6-6 --some roll=5", 2, "name=from:to"),
        ("stewart-6-6 --axes x,y --out w.stl", 2, "no surface"),
        ("stewart-6-6 --threads 0", 2, "threads is 0"),
        ("stewart-6-6 --cloud drives", 2, "two or three freedoms"),
        ("stewart-6-6 --point 0,0,900", 1, "at its maximum"),
        ("tripod-3prrs --axes x,psi", 2, "follows from the tilt"),
        ("tripod-3prrs --parasitic --fix z=100", 2, "--fix does not apply to --parasitic"),
        ("tripod-3prrs --point 1,1,110 --out a.csv", 2, "--out does not apply to --point"),
        ("tripod-3prrs --fix s1=90", 1, "beyond its upper limit, 85.00 mm"),
        ("tripod-3prrs --fix s1=500 --ignore q", 1, "limit “leg 1 is at the end of its reach”"),
        ("linkage-four-bar", 2, "one freedom"),
    ],
)
def test_what_cannot_be_answered_says_why(capsys, line, status, message):
    assert main(["workspace", *line.split()]) == status
    assert message in "".join(capsys.readouterr())
