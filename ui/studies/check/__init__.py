from ui.studies import Step, Study

STUDY = Study(
    "Check",
    "What the machine must do, and whether it does",
    step=Step.DECIDE,
    order=62,
    manual="requirements.md#in-the-window",
)

NAME = "check"
