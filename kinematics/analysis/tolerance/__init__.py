"""What building errors and play do to a machine's pose. docs/tolerances.md gives the method."""

from kinematics.analysis.tolerance.study import Tolerances, pose_error, study_tolerances

__all__ = ["Tolerances", "pose_error", "study_tolerances"]
