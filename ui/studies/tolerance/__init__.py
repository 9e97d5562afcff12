from ui.studies import Step, Study

STUDY = Study(
    "Errors",
    "Tolerances: what errors in the dimensions and drives do to the pose",
    step=Step.BUILD,
    order=60,
    manual="tolerances.md",
)

NAME = "tolerance"
