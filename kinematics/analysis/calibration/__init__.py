"""Fitting a design to measurements of the real machine. docs/calibration.md gives the method.

| Modules | Hold |
|---|---|
| `columns`, `measurements` | what can be measured, and the table |
| `continuation`, `configurations` | many moves of the drives at once, and the nominal configuration of each row |
| `unknowns`, `model`, `mobility` | what is fitted, the machine for any values of it, and keeping that free to move |
| `measurement_model`, `problem` | what an instrument reads, and the residuals with their Jacobian |
| `identifiability`, `pivoting` | which values the measurements determine |
| `noise`, `fitting` | weights and outliers, and the least-squares fit |
| `study`, `diagnosis` | the whole calibration, and why a table cannot be fitted |
| `result`, `wording` | what is found, and its words |
| `pose_selection` | which poses to measure |
"""

from kinematics.analysis.calibration.pose_selection import suggest_poses
from kinematics.analysis.calibration.result import Calibration
from kinematics.analysis.calibration.study import calibrate

__all__ = ["Calibration", "calibrate", "suggest_poses"]
