"""What an import gives."""

from typing import NamedTuple

from kinematics.machine.machine import Machine


class Imported(NamedTuple):
    machine: Machine
    output: str  # the model's body or site whose frame is reported
    notes: tuple[str, ...]  # sentences on what was chosen or changed
    left_out: tuple[str, ...]  # sentences on what the design does not hold
