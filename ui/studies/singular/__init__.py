from ui.studies import Step, Study

STUDY = Study(
    "Singular", "Where the machine loses control or a freedom", step=Step.ANALYSE, order=20, manual="singularities.md"
)

NAME = "singular"
