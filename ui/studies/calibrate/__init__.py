from ui.studies import Step, Study

STUDY = Study(
    "Calibrate",
    "Fit the design to measurements of the real machine",
    step=Step.BUILD,
    order=70,
    manual="calibration.md",
)

NAME = "calibrate"
