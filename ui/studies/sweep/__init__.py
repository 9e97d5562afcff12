from ui.studies import Step, Study

STUDY = Study(
    "Sweep",
    "How one or two dimensions change the workspace",
    step=Step.DECIDE,
    order=70,
    manual="sweep.md",
    applies=lambda m: len(m.family.pose) > 1,
)

NAME = "sweep"
