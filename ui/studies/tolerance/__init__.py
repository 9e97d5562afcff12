from ui.studies import Step, Study

STUDY = Study(
    "Errors",
    "Pose error from the tolerances and play of joints, links and drives",
    step=Step.BUILD,
    order=60,
    manual="tolerances.md",
)

NAME = "tolerance"
