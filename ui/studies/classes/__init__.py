from ui.studies import Step, Study

STUDY = Study(
    "Classes",
    "The 78 structures of five-axis hybrid machines, and a mobility calculator",
    step=Step.DECIDE,
    order=90,
    manual="hybrid.md#the-78-classes",
)

NAME = "classes"
