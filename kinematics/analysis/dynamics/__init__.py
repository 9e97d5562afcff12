"""Simulating a machine under control, springs or given forces. See docs/dynamics.md.

| Modules | Hold |
|---|---|
| `experiment`, `examples` | what is asked, and a first experiment for any machine |
| `parts`, `direct`, `friction` | the masses and loads, the equations of motion, and the drives' sticking |
| `laws`, `pid`, `tuning` | what the drives exert, and the gains of a PID controller |
| `simulation`, `run`, `stops` | setting a run up, integrating it, and where it must end |
| `vibration` | natural frequencies and shapes |
| `record`, `headline`, `tables` | the result, and its words |
"""

from kinematics.analysis.dynamics.experiment import Experiment, experiments
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.dynamics.simulation import simulate

__all__ = ["Experiment", "Simulation", "experiments", "simulate"]
