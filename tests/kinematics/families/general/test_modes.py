"""Every mode and branch of a general design, against reference figures and an independent search."""

import tomllib

import numpy as np
import pytest

import kinematics
from tests.benchmarks._msolve import hexapod
from tests.benchmarks.general_speed import complex_count
from tests.mechanisms import Drawing
from tests.multistart import Bodies
from tests.support import ROOT, gap, machine_of, published
from tests.trials import Trial, judged

REFERENCE = published("general/modes")  # made for this project, each by two independent methods


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_modes_are_listed_and_no_others(name):
    machine, expected = kinematics.load(ROOT / f"tests/data/general/{name}.toml"), REFERENCE[name]
    modes = machine.forward(expected["q"])
    assert (len(modes), modes.status) == (len(expected["modes"]), "complete")
    for mode in expected["modes"]:
        assert gap(modes, mode["position"], mode["rotation"], 1) < 1e-8


@pytest.mark.parametrize("name", ["3-rps", "7r-loop", "tricept"])
def test_the_search_finds_the_reference_modes_by_itself(name):
    design = tomllib.loads((ROOT / f"tests/data/general/{name}.toml").read_text(encoding="utf-8"))
    bodies, expected = Bodies(design["geometry"]), REFERENCE[name]
    found = bodies.search(dict(zip(bodies.drives, expected["q"], strict=True)), np.random.default_rng(0), 300)
    positions = np.array([bodies.frame(assembly)[0] for assembly in found])
    assert len(found) == len(expected["modes"])
    for mode in expected["modes"]:
        assert np.abs(positions - mode["position"]).max(axis=1).min() < 1e-8


@pytest.mark.parametrize(
    ("kind", "seed", "place", "writing"),
    [
        ("triad", 1, "far", "shuffled"),
        ("boom", 1, "anywhere", "far origin"),
        ("five-bar", 3, "at a singularity", "plain"),
        ("hexapod-ups", 96, "at a singularity", "shuffled"),
        ("planar-3rrr", 2, "home", "other units"),
        ("spherical-3rrr", 1, "near a singularity", "turned"),
        ("rccc", 1, "far", "odd proportions"),
        ("cardan-shaft", 1, "far", "all"),
        ("ankle", 25, "anywhere", "plain"),  # pitched beyond a right angle
        ("wrist", 33, "at a singularity", "shuffled"),  # two modes have merged into one
        ("tripod-prs", 2, "home", "shuffled"),
        ("tricept", 1, "far", "plain"),
        ("cables", 1, "near", "shuffled"),
        ("hexapod-ups", 1, "far", "all"),
    ],
)
def test_the_solver_agrees_with_the_search(kind, seed, place, writing):
    trial = Trial(kind, seed, place, writing)
    for verdict in (trial.forward(), trial.inverse()):
        assert (verdict.status, verdict.faults) == ("complete", [])
        assert verdict.searched > 0


def test_the_samples_of_a_continuum_close():
    verdict = Trial("sarrus", 20, "far", "odd proportions").inverse()  # it is folded flat, so its legs can swing
    assert (verdict.status, verdict.faults) == ("continuum", [])


def test_a_remote_pair_of_complex_solutions_is_counted():
    """msolve counts forty for this platform."""
    assert complex_count(machine_of("general", hexapod(Drawing(1)).geometry, "m")) == 40


def test_a_trial_notices_each_kind_of_fault():
    trial = Trial("planar-3rrr", 1, "near", "plain")
    modes, given = trial.machine.forward(trial.q), dict(zip(trial.bodies.drives, trial.q, strict=True))

    def faults(listed, given=given):
        answer, random = kinematics.Modes(listed, modes.status), np.random.default_rng(0)
        return " ".join(judged(trial.bodies, answer, given, trial.assembly, random, 50, "forward_margin").faults)

    assert not faults(modes)
    assert "the search found are missing" in faults(modes[1:])
    assert "the generating pose is missing" in faults([])
    assert "twice" in faults([*modes, modes[0]])
    assert "does not close" in faults(modes, given | {"j1": given["j1"] + 1e-7})
