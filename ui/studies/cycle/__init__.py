"""The Cycle study.

| Modules | Hold |
|---|---|
| `panel`, `follower`, `survey` | the panel, and the cycle that the machine is on |
| `pins`, `split`, `links`, `groups` | its pages |
| `plots`, `curves`, `polar`, `scene` | its plots, and what it draws in the viewport |
"""

from kinematics import Machine
from ui.studies import Step, Study


def _applies(machine: Machine) -> bool:
    """To any linkage, whose links the page also edits, and to whatever else is planar and has one crank."""
    family = machine.family
    return hasattr(family, "linkage") or family.has_one_crank


STUDY = Study(
    "Cycle",
    "A linkage's motion, pin loads and driving torque as its crank turns",
    step=Step.ANALYSE,
    order=5,
    manual="cycle.md",
    applies=_applies,
)
