"""What a command does not know, or leaves out, is said on the line that gives its answer."""

import json

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.analysis.singularity.free_range import _stop
from kinematics.analysis.workspace import scan_workspace
from kinematics.machine.classes import find_class
from tests.support import ROOT

MISSED, FAR = "--pose=-5.500,53.366,262.397,120.043,505.914", "0,0,0,0,5000"
CERTAIN = ("out of reach", "No branch", "cannot be reached", "no further", "outside the", "leaves the workspace")


@pytest.fixture
def printed(capsys):
    def run(*words):
        main([str(word) for word in words])
        streams = capsys.readouterr()
        return streams.out or streams.err

    return run


def path_file(folder, machine, *shifts):
    scales = machine.units.scales(machine.family.pose)
    rows = [[time, *(machine.home.pose / scales + shift)] for time, shift in enumerate(shifts)]
    header = ",".join(["time", *(each.name for each in machine.family.pose)])
    np.savetxt(path := folder / "path.csv", rows, delimiter=",", header=header, comments="")
    return path


def test_a_hybrids_failed_search_is_told_as_not_found(printed, tmp_path):
    machine = kinematics.load("hybrid")
    (tmp_path / "far.toml").write_text(machine.design.edited({("home", "pose"): [0, 0, 0, 0, 5000]}).toml())
    (tmp_path / "run.toml").write_text('design = "hybrid"\npose = {z = 5000}\n[control]\n')
    for words in (
        ("velocity", "hybrid", "--pose", FAR),
        ("fk", tmp_path / "far.toml"),
        ("simulate", tmp_path / "run.toml"),
        ("motion", "hybrid", path_file(tmp_path, machine, 0, np.array([0, 0, 0, 0, 500]))),
    ):
        text = printed(*words)
        assert "not found" in text
        assert not [claim for claim in CERTAIN if claim in text]


def test_a_hybrids_inverse_is_complete(printed):
    answer = json.loads(printed("ik", ROOT / "tests/data/cases/hybrid-missed-pose.toml", MISSED, "--json"))
    assert answer["status"] == "complete"
    assert pytest.approx([-82.75, -13.48, 94.56, 37.93, 38.35], abs=0.01) in [each["q"] for each in answer["branches"]]
    assert printed("ik", "hybrid", "--pose", FAR) == "No branch reaches this pose.\n"


@pytest.mark.parametrize("word", ["RRRrr", "PRRrr"])
def test_scans_by_continuation_end_in_not_found(word):
    machine = find_class(word).machine()
    causes = scan_workspace(machine, 8).causes
    assert [cause.group for cause in causes if cause.leg is None and "not found" in cause.text] == ["not found"]
    ends = [
        _stop(machine.home, np.eye(5)[4], 1.0, np.linalg.norm) for machine in (machine, kinematics.load("cardan-xy"))
    ]
    assert [end.text for end in ends] == ["not found", "end of reach"]


def test_a_complete_inverse_still_says_that_a_pose_is_out_of_reach(printed):
    assert "out of reach" in printed("velocity", "delta", "--pose", "0,0,5000")
    assert json.loads(printed("ik", "delta", "--pose", "0,0,5000", "--json"))["status"] == "complete"


def test_every_heading_and_line_of_forces_says_that_the_legs_are_left_out(printed, tmp_path):
    machine = kinematics.load("stewart-6-6").edited({("limits", "force"): 0.1})
    machine.save(design := tmp_path / "weak.toml")
    for words in (
        ("velocity", design, "--weight"),
        ("motion", design, path_file(tmp_path, machine, 0, 1)),
        ("simulate", design, "--duration", 0.1),
    ):
        lines = printed(*words).splitlines()
        of_forces = [line for line in lines if " N" in line or "l2 (N)" in line[1:] or line.startswith("force")]
        assert of_forces
        assert all("massless legs" in line for line in of_forces)
        assert json.loads(printed(*words, "--json"))["caveat"] == "massless legs"


def test_a_linkage_counts_its_links_in_every_study(printed, tmp_path):
    name = "linkage-four-bar"
    assert "massless" not in printed("motion", name, path_file(tmp_path, kinematics.load(name), 0, 10))
    assert "massless" not in printed("cycle", name)
    assert json.loads(printed("velocity", name, "--weight", "--json"))["caveat"] == ""
    assert "weights left out" in printed("velocity", name, "--load", "1,0,0,0,0,0").splitlines()[0]


@pytest.mark.parametrize(
    ("words", "caveat"),
    [
        (["stewart-6-6"], "no play)"),
        (["linkage-four-bar", "--play", 0.001], ""),
        (["four-cables", "--backlash", 0.001], "redundant drives equally stiff)"),
    ],
)
def test_an_error_budget_says_what_it_assumes(printed, words, caveat):
    heading = printed("tolerance", *words, "--samples", 0).splitlines()[0]
    assert "Worst" in heading
    assert heading.partition("(all: ")[2] == caveat


@pytest.mark.parametrize("command", ["check", "stiffness"])
def test_a_payloads_impossible_inertia_is_named_beside_the_figures_that_use_it(command, printed, tmp_path):
    changes = {("platform_mass", "inertia"): [0.1, 0.1, 0.5], ("stiffness", "drives"): 5e6}
    kinematics.load("stewart-6-6").edited(changes).save(design := tmp_path / "rig.toml")
    assert "platform_mass.inertia" in printed(command, design)
    assert "platform_mass.inertia" in json.loads(printed(command, design, "--json"))["notes"][0]
