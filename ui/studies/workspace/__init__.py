from ui.studies import Step, Study

STUDY = Study(
    "Workspace",
    "Where the platform can go",
    step=Step.ANALYSE,
    order=10,
    manual="workspace.md",
    applies=lambda machine: len(machine.family.pose) > 1,
)
