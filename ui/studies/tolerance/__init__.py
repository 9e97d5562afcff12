from ui.studies import Step, Study

STUDY = Study(
    "Errors",
    "Pose error from the tolerances of dimensions and drives",
    step=Step.BUILD,
    order=60,
    manual="tolerances.md",
)

NAME = "tolerance"
