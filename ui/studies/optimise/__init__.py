from ui.studies import Step, Study

STUDY = Study(
    "Optimise",
    "Find the dimensions that meet the requirements best, or that make a linkage follow a path",
    step=Step.DECIDE,
    order=68,
    manual="optimise.md",
)

NAME = "optimise"
