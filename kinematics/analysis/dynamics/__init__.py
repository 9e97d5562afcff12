"""Simulating a machine under control, springs or given forces. See docs/dynamics.md."""

from kinematics.analysis.dynamics.experiment import Experiment, experiments
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.dynamics.simulation import simulate

__all__ = ["Experiment", "Simulation", "experiments", "simulate"]
