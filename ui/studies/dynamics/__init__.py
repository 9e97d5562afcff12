from ui.studies import Step, Study

STUDY = Study(
    "Dynamics",
    "How the machine moves under a controller, springs or given forces",
    step=Step.ANALYSE,
    order=50,
    manual="dynamics.md",
)
