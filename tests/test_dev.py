"""The developers' tasks."""

import ast
import runpy
import sys
import tomllib

import pytest

from tests.support import ROOT

lowest_versions = runpy.run_path(str(ROOT / "packaging/tasks.py"))["lowest_versions"]


def test_an_old_python_gets_the_message(monkeypatch):
    launcher = ROOT / "packaging/dev.py"
    newer_syntax = ast.JoinedStr | ast.FunctionDef | ast.AnnAssign | ast.NamedExpr
    assert not any(isinstance(node, newer_syntax) for node in ast.walk(ast.parse(launcher.read_text())))
    monkeypatch.setattr(sys, "version_info", (3, 9, 18))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        runpy.run_path(str(launcher), run_name="__main__")


def test_lowest_versions_are_the_lower_bounds():
    project = {
        "name": "own",
        "dependencies": ["a>=1.2", "b[fast] <3, >= 2.1", "c!=1.5,~=1.4"],
        "optional-dependencies": {"test": ["d>=4; os_name == 'nt'", "own[more]"], "more": ["e==5"], "other": ["f"]},
    }
    assert lowest_versions(project, "test") == ["a==1.2", "b[fast]==2.1", "c==1.4", "d==4; os_name == 'nt'", "e==5"]
    with pytest.raises(SystemExit, match="f has no lower bound"):
        lowest_versions(project, "other")


def test_every_dependency_has_a_lower_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert len(lowest_versions(project, "test")) > len(project["dependencies"])
