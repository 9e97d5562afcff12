from kinematics import Machine
from ui.studies import Step, Study


def _has_choice(machine: Machine) -> bool:
    family = machine.family
    return bool(family.spares) or any(len(choice.options) > 1 for choice in family.branch_choices)


STUDY = Study(
    "Branches",
    "How each leg bends, and which spare drives are held",
    step=Step.MOVE,
    order=2,
    manual="travel.md#branches",
    applies=_has_choice,
)
