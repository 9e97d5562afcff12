from kinematics.analysis.sensors import takes_sensors
from ui.studies import Step, Study

STUDY = Study(
    "Sensors",
    "The pose from the legs and six more measured lengths",
    step=Step.BUILD,
    order=80,
    manual="stewart.md#twelve-lengths",
    applies=takes_sensors,
)

NAME = "sensors"
