"""The loads in a machine's joints and rods and on its base, at a pose and along a path.

The names below are public; docs/loads.md describes them.
"""

from kinematics.analysis.loads.along_path import PathLoads, loads_along
from kinematics.analysis.loads.at_pose import Loads, loads_at

__all__ = ["Loads", "PathLoads", "loads_along", "loads_at"]
