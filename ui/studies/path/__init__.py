from ui.studies import Step, Study

STUDY = Study(
    "Path",
    "What a motion asks of the drives, and the poses that a log of the drives gives",
    step=Step.ANALYSE,
    order=40,
    manual="paths.md",
)
