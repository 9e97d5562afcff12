"""Compliance, deflection and natural frequencies, from the drives' stiffness and the rods' axial stiffness."""

from kinematics.analysis.stiffness.batch import StiffnessBatch
from kinematics.analysis.stiffness.mapping import StiffnessMap, stiffness_map
from kinematics.analysis.stiffness.pose import Stiffness, stiffness

__all__ = ["Stiffness", "StiffnessBatch", "StiffnessMap", "stiffness", "stiffness_map"]
