from ui.studies import Step, Study

STUDY = Study(
    "Cycle",
    "A linkage's motion, pin loads and driving torque as its crank turns",
    step=Step.ANALYSE,
    order=5,
    manual="linkage.md#the-cycle",
    applies=lambda machine: hasattr(machine.family, "linkage"),
)
