"""Paths of the platform and what they ask of the drives, and the reverse: the poses that a log of the drives gives.

The names below are public; docs/paths.md describes them.
"""

from kinematics.analysis.paths.files import read_log, read_path, save_motion, save_replay
from kinematics.analysis.paths.motion import run_path
from kinematics.analysis.paths.replay import replay_log
from kinematics.analysis.paths.runs import Motion, Replay
from kinematics.analysis.paths.sources import PosePath, key_poses, sampled_path, sinusoids
from kinematics.analysis.paths.surfaces import Surface
from kinematics.analysis.paths.tool import tool_path

__all__ = [
    "Motion",
    "PosePath",
    "Replay",
    "Surface",
    "key_poses",
    "read_log",
    "read_path",
    "replay_log",
    "run_path",
    "sampled_path",
    "save_motion",
    "save_replay",
    "sinusoids",
    "tool_path",
]
