"""The cache of compiled kernels: never stale, seldom wasted, and never in the way."""

import errno
import importlib
import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import kinematics
from kinematics.solvers.compiled import kernel
from kinematics.solvers.fingerprint import fingerprint
from kinematics.text.inputs import protecting_inputs

SOURCES = {
    "constants": """
import enum
from typing import NamedTuple
import numpy as np
GAIN = 2.0
TABLE = np.arange(2000.0)
UNUSED = 1
class Side(enum.IntEnum):
    LEFT = 1
class Pair(NamedTuple):
    first: float
    second: float
""",
    "extension": """
from numba.extending import overload
def magnitude(x): ...
overload(magnitude)(lambda x: lambda x: abs(x) + 0.0)
""",
    "helpers": """
from kinematics.solvers.compiled import inner
from trial import constants
from trial.constants import TABLE, Side
from trial.extension import magnitude
def shifted(offset):
    return inner(lambda x: x + offset)
shift = shifted(0.0)
@inner
def scale(x, power=1):
    return shift(constants.GAIN * magnitude(x) ** power) + TABLE[1000] * Side.LEFT.value
@inner
def spare(x):
    return x - 1
""",
    "solver": """
from kinematics.solvers.compiled import kernel
from trial.helpers import scale
@kernel
def solve(pair):
    return scale(pair.first)
""",
}


class Trial:
    """A package with one kernel, which each `run` imports afresh, as a new process would."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, source in SOURCES.items():
            (folder / f"{name}.py").write_text(source)

    def edit(self, name, old, new):
        path = self.folder / f"{name}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "trial"]:
            del sys.modules[name]

    def run(self):
        """The answer, and whether it came from the cache."""
        self.forget()
        importlib.invalidate_caches()
        solve = importlib.import_module("trial.solver").solve
        answer = solve(sys.modules["trial.constants"].Pair(3.0, 5.0))
        return answer, bool(solve.stats.cache_hits)

    def files(self):
        return list(self.folder.parent.rglob("*.kernel"))


@pytest.fixture
def trial(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python's own cache misses an edit within the second
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr("kinematics.solvers.cache.user_cache_dir", lambda *_, **__: tmp_path / "home")
    package = Trial(tmp_path / "trial")
    yield package
    package.forget()


def test_an_edit_to_anything_in_a_kernel_changes_its_answer(trial):
    assert trial.run() == (1006, False)
    for name, old, new, answer in [
        ("constants", "GAIN = 2.0", "GAIN = 4.0", 1012),
        ("constants", "UNUSED = 1", "TABLE[1000] = 100", 112),  # where a printed array has "..."
        ("constants", "LEFT = 1", "LEFT = 2", 212),
        ("constants", "first: float\n    second", "second: float\n    first", 220),
        ("helpers", "power=1", "power=2", 300),
        ("helpers", "shifted(0.0)", "shifted(1.0)", 301),
        ("helpers", ") + TABLE", ") - TABLE", -99),
        ("extension", "+ 0.0", "+ 1.0", -55),
    ]:
        trial.edit(name, old, new)
        assert trial.run() == (answer, False), new
    assert trial.run() == (-55, True)
    assert len(trial.files()) == 1


def test_other_edits_compile_nothing(trial):
    trial.run()
    trial.edit("constants", "UNUSED = 1", "UNUSED = 2")
    trial.edit("helpers", "x - 1", "x - 2")
    trial.edit("solver", "@kernel", "# A remark.\n\n@kernel")
    assert trial.run() == (1006, True)


@pytest.mark.parametrize(("setting", "value"), [("llvmlite.__version__", "0.0"), ("numba.config.BOUNDSCHECK", 1)])
def test_another_toolchain_compiles_afresh(trial, monkeypatch, setting, value):
    trial.run()
    monkeypatch.setattr(setting, value)
    assert trial.run() == (1006, False)


def test_options_count():
    assert fingerprint(numba.njit(lambda x: x)) == fingerprint(numba.njit(lambda x: x))
    assert fingerprint(numba.njit(lambda x: x)) != fingerprint(numba.njit(lambda x: x, fastmath=True))


def test_a_damaged_file_is_replaced(trial):
    trial.run()
    (path,) = trial.files()
    whole = path.read_bytes()
    for damaged in (b"", whole[:-100], whole[:500] + bytes([whole[500] ^ 1]) + whole[501:]):
        path.write_bytes(damaged)
        assert trial.run() == (1006, False)
    assert trial.run() == (1006, True)


def test_folders_that_cannot_be_written_are_passed_over(trial, tmp_path):
    (trial.folder / "__pycache__").touch()  # a file in the way stops even root
    (tmp_path / "home").touch()
    assert trial.run() == (1006, False)
    (tmp_path / "home").unlink()
    assert [trial.run(), trial.run()] == [(1006, False), (1006, True)]


def test_a_full_disk_costs_only_time(trial, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert trial.run() == (1006, False)
    assert not trial.files()
    assert not list(tmp_path.rglob("*.part"))


FINGERPRINTS = """
import importlib, sys
from kinematics.solvers.cache import KernelCache
for module in sys.argv[1:]:
    for name, value in vars(importlib.import_module(module)).items():
        if isinstance(getattr(value, "_cache", None), KernelCache):
            print(module, name, value._cache._key(()).hex())
"""


def test_a_kernels_key_does_not_depend_on_the_files_of_a_command():
    cache = kernel(lambda x: x)._cache
    outside = cache._key(())
    with protecting_inputs([Path("report.pdf")]):
        assert cache._key(()) == outside


def test_each_real_kernel_has_the_same_key_in_every_process():
    root = Path(kinematics.__file__).parent.parent
    sources = [path for path in (root / "kinematics").rglob("*.py") if b"@kernel" in path.read_bytes()]
    modules = [".".join(path.relative_to(root).with_suffix("").parts) for path in sources]

    def keys(seed, order):
        command = [sys.executable, "-c", FINGERPRINTS, *order]
        return sorted(
            subprocess.check_output(command, cwd=root, env=os.environ | {"PYTHONHASHSEED": seed}).splitlines()
        )

    first = keys("1", modules)
    assert len(first) >= len(modules) > 0
    assert first == keys("2", modules[::-1])
