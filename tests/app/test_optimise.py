import json
import os
from contextlib import contextmanager

import pytest

import kinematics
from app.commands import optimise
from app.main import main
from kinematics.analysis import processes
from kinematics.analysis.requirements import check
from tests.support import ROOT

JOB = str(ROOT / "tests/data/cases/simulator-job.toml")
VARY = ["--vary", "base_radius=400:900", "--vary", "home.z=500:900"]


@pytest.fixture(autouse=True)
def no_processes(monkeypatch):
    monkeypatch.setattr(processes, "_WORTH_PROCESSES", 1e9)


def answer(capsys, *words):
    status = main(["optimise", *words, "--effort", "0.02", "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_the_saved_design_passes_the_check_with_the_force_that_was_given(capsys, tmp_path):
    status, found = answer(capsys, JOB, *VARY, "--minimise", "force", "--out", str(tmp_path / "best.toml"))
    saved = kinematics.load(tmp_path / "best.toml")
    assert (status, found["passed"], check(saved).passed) == (0, True, True)
    assert found["values"] == {"base_radius": saved.spec.geometry.base_radius, "home.z": saved.home.pose[2]}
    assert found["force"] == pytest.approx(check(saved).needs.force.max())
    assert saved.spec.limits == kinematics.load(JOB).spec.limits
    assert saved.design.text.startswith("# A motion simulator")


def test_if_nothing_passes_the_lines_that_fail_are_given(capsys):
    status, found = answer(capsys, JOB, "--vary", "home.z=900:1000", "--minimise", "force")
    assert (status, found["passed"], found["values"]) == (1, False, {"home.z": 900})
    assert "length, greatest: needs" in found["failed"][0]["text"]


def test_an_interrupt_keeps_the_best_so_far(capsys, tmp_path, monkeypatch):
    def interrupt(fraction):
        if fraction > 0.2:
            raise KeyboardInterrupt

    monkeypatch.setattr(optimise, "progress_line", contextmanager(lambda activity: (yield interrupt)))
    status, found = answer(capsys, JOB, *VARY, "--minimise", "force", "--out", str(tmp_path / "best.toml"))
    assert (status, found["finished"]) == (130, False)
    assert kinematics.load(tmp_path / "best.toml").home.pose[2] == found["values"]["home.z"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--minimise force", "try --vary base_radius=300:900"),
        ("--vary home.z=500:900", "There is no aim"),
        ("--vary home.z=500:900 --maximise force", "Write --minimise force"),
        ("--vary home.z=500:900:5 --minimise force", "NAME=FROM:TO"),
        ("--vary home.z=500:high --minimise force", "'high' is not a number"),
        ("--vary home.z=500:900 --minimise force --out nowhere/best.toml", "no folder nowhere"),
    ],
)
def test_bad_input_is_named(capsys, words, message):
    assert main(["optimise", JOB, *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_work_that_lasts_moves_to_other_processes(monkeypatch):
    monkeypatch.setattr(processes, "_WORTH_PROCESSES", 0)
    monkeypatch.setattr(processes, "usable_cores", lambda: 2)
    with processes.Cores() as cores:
        assert cores.submit(os.getpid).result() == os.getpid()
        assert cores._greetings[0].result() is None
        assert cores.submit(os.getpid).result() != os.getpid()
