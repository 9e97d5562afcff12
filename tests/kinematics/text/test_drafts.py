"""What a killed save leaves behind, and what a running one must keep."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from kinematics.text import drafts
from kinematics.text.disk import replacing
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="there, drafts are cleared away by their age alone")

SAVE = """
import sys
from pathlib import Path
from kinematics.text.disk import replacing
with replacing(Path(sys.argv[1])) as file:
    file.write(b"theirs")
    print(flush=True)
    input()
"""


def start_saving(path):
    """Another process, halted in the middle of a save."""
    process = subprocess.Popen(
        [sys.executable, "-c", SAVE, path], cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    assert process.stdout.readline()
    return process


def save(path):
    with replacing(path) as file:
        file.write(b"ours")


def test_a_save_clears_away_a_killed_one_and_spares_a_running_one(tmp_path):
    with start_saving(tmp_path / "running") as running, start_saving(tmp_path / "killed") as killed:
        killed.kill()
        killed.wait()
        parts = list(tmp_path.glob("*.part"))
        assert len(parts) == 2
        for part in parts:
            os.utime(part, (0, 0))  # however long it has been stalled
        save(tmp_path / "third")
        assert len(list(tmp_path.glob("*.part"))) == 1
        running.communicate(b"\n")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"running": b"theirs", "third": b"ours"}


def test_a_draft_from_this_computer_goes_at_once_and_others_only_when_old(tmp_path):
    hexes = "0123456789abcdef" * 2
    local, remote, older_version = (tmp_path / f".{host}{hexes}.part" for host in (f"{drafts._HOST}-", "00000000-", ""))
    download = tmp_path / "film.mp4.part"
    for path in (local, remote, older_version, download):
        path.touch()
    save(tmp_path / "design")
    assert set(tmp_path.glob("*.part")) == {remote, older_version, download}
    for path in (remote, older_version, download):
        os.utime(path, (0, 0))
    save(tmp_path / "design")
    assert set(tmp_path.glob("*.part")) == {download}


@pytest.mark.parametrize(("owner", "step"), [(drafts, "_hold_lock"), (Path, "replace")])
def test_a_save_survives_another_at_its_first_and_last_instant(tmp_path, monkeypatch, owner, step):
    def interrupted(*arguments):
        monkeypatch.undo()
        save(tmp_path / "second")
        return getattr(owner, step)(*arguments)

    monkeypatch.setattr(owner, step, interrupted)
    save(tmp_path / "first")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"first": b"ours", "second": b"ours"}
