from ui.studies import Step, Study

STUDY = Study(
    "Travel",
    "How far each pose coordinate goes from here, and the joints' angles",
    step=Step.MOVE,
    order=1,
    manual="travel.md",
)

NAME = "travel"
