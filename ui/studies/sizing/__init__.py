from ui.studies import Step, Study

STUDY = Study(
    "Sizing",
    "The drives and joints to buy, for what the machine must do",
    step=Step.DECIDE,
    order=64,
    manual="requirements.md#in-the-window",
)

NAME = "sizing"
