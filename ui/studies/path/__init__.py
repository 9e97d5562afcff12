from ui.studies import Step, Study

STUDY = Study(
    "Path",
    "Drive speeds and forces along a path, or poses from a drive log",
    step=Step.ANALYSE,
    order=40,
    manual="paths.md",
)
