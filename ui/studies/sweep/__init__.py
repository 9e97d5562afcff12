from ui.studies import Step, Study

STUDY = Study(
    "Sweep",
    "How one or two dimensions change the workspace, or any line of the requirements",
    step=Step.DECIDE,
    order=70,
    manual="sweep.md",
    applies=lambda m: len(m.family.pose) > 1 or m.spec.requirements is not None,
)

NAME = "sweep"
