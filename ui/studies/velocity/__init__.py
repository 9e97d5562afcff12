from ui.studies import Step, Study

STUDY = Study(
    "Velocity",
    "Rates, Jacobians, drive forces under a load, and mobility",
    step=Step.ANALYSE,
    order=30,
    manual="velocity.md",
)

NAME = "velocity"
