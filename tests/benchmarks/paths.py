"""Stewart paths with forces, and logs of the drives, beside solving the same rows one at a time."""

import contextlib
import io
import tempfile
from pathlib import Path

import numpy as np

import kinematics
from app.main import main as strutwork
from kinematics.analysis.paths import replay_log, run_path, sampled_path
from kinematics.text.tables import write_table
from tests.benchmarks._timing import best_time, show


def rows_of(machine, count, swing=1.0):
    time = np.arange(count) * 1e-3
    waves = np.sin(time[:, None] * [3, 4, 5, 6, 7, 8] + np.arange(6))
    return time, machine.home.pose + swing * waves * [15, 15, 10, 0.08, 0.08, 0.1]


def command(*words):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        strutwork(words)


def main():
    print(__doc__)
    machine = kinematics.load("stewart-6-6")
    short, long, wide = rows_of(machine, 10_000), rows_of(machine, 100_000), rows_of(machine, 10_000, 2.5)
    each = best_time(lambda: run_path(machine, sampled_path(*short)))
    show("10,000 rows with forces and margins", f"{each * 1e3:7.1f} ms  (target 200)")
    tenfold = best_time(lambda: run_path(machine, sampled_path(*long)), 3)
    show("100,000 rows", f"{tenfold * 1e3:7.1f} ms  {tenfold / each:.1f} times as long (target 12)")
    marks = len(run_path(machine, sampled_path(*wide)).marks)
    show(f"10,000 rows, {marks} marks", f"{best_time(lambda: run_path(machine, sampled_path(*wide))) * 1e3:7.1f} ms")
    peer = best_time(lambda: [machine.inverse(pose) for pose in short[1][:500]], 2) * 20
    show("10,000 calls of inverse, positions alone", f"{peer * 1e3:7.1f} ms")
    with tempfile.TemporaryDirectory() as folder:
        file, pose = Path(folder) / "path.csv", machine.family.pose
        values = np.column_stack([short[0], short[1] / machine.units.scales(pose)])
        write_table(file, ["time", *(coordinate.name for coordinate in pose)], values)
        whole = best_time(lambda: command("motion", "stewart-6-6", str(file), "--json"), 3)
    show("10,000 rows, from the CSV file to printed JSON", f"{whole * 1e3:7.1f} ms")

    q = run_path(machine, sampled_path(*short)).q
    log = best_time(lambda: replay_log(machine, short[0], q), 3)
    show("Poses from a log of 10,000 rows", f"{log * 1e3:7.1f} ms")

    def follow():
        here = machine.home
        for row in q[:500]:
            here = machine.follow(here, row)

    show("10,000 calls of follow", f"{best_time(follow, 2) * 20e3:7.1f} ms")


if __name__ == "__main__":
    main()
