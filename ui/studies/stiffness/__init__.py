from ui.studies import Step, Study

STUDY = Study(
    "Stiffness",
    "Compliance, deflection under a load, and natural frequencies",
    step=Step.ANALYSE,
    order=45,
    manual="stiffness.md",
)

NAME = "stiffness"
