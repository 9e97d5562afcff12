from ui.studies import Step, Study

STUDY = Study(
    "Loads",
    "The force and moment in every joint, and the tension in every rod and cable",
    step=Step.ANALYSE,
    order=42,
    manual="loads.md",
)

NAME = "loads"
