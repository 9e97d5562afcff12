from kinematics.analysis.assumptions import is_simulated
from ui.studies import Study

STUDY = Study(
    "Dynamics",
    "How the machine moves under a controller, springs or given forces",
    order=50,
    applies=is_simulated,
)
