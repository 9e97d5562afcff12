"""The platform's own speed along a path, and the limits on it and on the drives' acceleration."""

import numpy as np
import pytest

from kinematics import load
from kinematics.analysis.paths import read_path, run_path, save_motion, sinusoids
from kinematics.analysis.paths.platform import platform_peaks
from kinematics.analysis.paths.runs import Samples

HEXAPOD = load("stewart-6-6").edited({("limits",): None})
W = 2 * np.pi


def test_a_circle_has_a_steady_speed_and_acceleration(tmp_path):
    path = sinusoids(HEXAPOD.home.pose, [10, 10, 0, 0, 0, 0.1], 1, [0, np.pi / 2, 0, 0, 0, 0], duration=1)
    motion = run_path(HEXAPOD, path)
    assert motion.speed == pytest.approx(np.full(101, 10 * W))
    assert motion.acceleration == pytest.approx(np.full(101, 10 * W**2))
    assert motion.angular_speed == pytest.approx(0.1 * W * np.abs(np.cos(W * motion.time)), abs=1e-6)
    assert motion.angular_acceleration == pytest.approx(np.abs(motion.pose_acceleration[:, 5]), abs=1e-6)
    assert platform_peaks(HEXAPOD, motion).startswith(
        "The platform moves at up to 62.83 mm/s and 394.8 mm/s², and turns"
    )
    save_motion(HEXAPOD, motion, file := tmp_path / "drives.csv")
    header, first = (line.split(",") for line in file.read_text(encoding="utf-8-sig").splitlines()[:2])
    row = dict(zip(header, map(float, first), strict=True))
    assert (row["yaw_rate (deg/s)"], row["platform_speed (mm/s)"]) == pytest.approx((36, 10 * W))
    assert read_path(HEXAPOD, file).after(motion.time).pose == pytest.approx(motion.pose, abs=1e-8)


@pytest.mark.parametrize(
    ("key", "limit", "first"),
    [
        ("pose", {"x": [-20, 5]}, (1 / 12, 5 / 12)),
        ("pose_rate", {"x": 5 * W}, (0, 1 / 6)),
        ("pose_acceleration", {"x": 5 * W**2}, (1 / 12, 5 / 12)),
    ],
)
def test_a_limit_on_the_pose_is_marked_for_as_long_as_it_is_broken(key, limit, first):
    path = sinusoids(HEXAPOD.home.pose, [10, 0, 0, 0, 0, 0], 1, duration=0.5, step=0.25)
    mark = run_path(HEXAPOD.edited({("limits", key): limit}), path).marks[0]
    assert (mark.kind, mark.drive) == (key, None)
    assert (mark.start, mark.end) == pytest.approx(first, abs=1e-5)


def test_the_drives_acceleration_is_held_to_its_limit():
    path = sinusoids(HEXAPOD.home.pose, [0, 0, 10, 0, 0, 0], 1, duration=0.5)
    peak = float(np.abs(run_path(HEXAPOD, path).q_acceleration).max())
    assert not run_path(HEXAPOD.edited({("limits", "acceleration"): 1.001 * peak}), path).marks
    marks = run_path(HEXAPOD.edited({("limits", "acceleration"): 0.999 * peak}), path).marks
    assert [(mark.kind, mark.drive) for mark in marks] == [("acceleration", drive) for drive in range(6)]


def test_samples_saved_without_the_platforms_speed_still_load():
    samples = run_path(HEXAPOD, sinusoids(HEXAPOD.home.pose, 0, 1, duration=0.1)).samples
    older = {name: values for name, values in samples if not name.startswith(("pose_", "twist"))}
    assert np.isnan(Samples.model_validate(older).twist).all()
