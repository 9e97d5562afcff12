"""Fitting a design to measurements of the real machine. docs/calibration.md gives the method."""

from kinematics.analysis.calibration.result import Calibration
from kinematics.analysis.calibration.study import calibrate
from kinematics.analysis.calibration.suggesting import suggest_poses

__all__ = ["Calibration", "calibrate", "suggest_poses"]
