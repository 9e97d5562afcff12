"""Whether every cable stays taut through the required motions."""

from collections.abc import Iterator, Mapping

import numpy as np

from kinematics.analysis.requirements.drives import drive_forces
from kinematics.analysis.requirements.efforts import Greatest
from kinematics.analysis.requirements.lines import judged
from kinematics.analysis.requirements.result import Line, Needs
from kinematics.analysis.requirements.terms import Terms
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Machine

SLACK = "slack"
_ROUNDING = 1e-7  # of the greatest force: by how much a cable that is held at its least tension may miss it


def cable_figures(terms: Terms) -> dict[str, Array]:
    """By how much each cable falls short of its least tension, which is minus its drive's force."""
    least_tensions, split = terms.machine.bodies.least_tensions, terms.split(drive_forces)
    of_speed = split.speed if terms.timed else split.speed.clip(0)
    forces = split.rest + of_speed + np.abs(split.acceleration) + np.abs(split.loads).sum(axis=0)
    short = (forces + least_tensions)[..., np.isfinite(least_tensions)]
    noise = _ROUNDING * np.maximum(np.abs(forces), np.abs(split.rest)).max(axis=-1, keepdims=True)
    return {SLACK: np.where(np.abs(short) <= noise, 0.0, short).max(axis=0)}


def cable_lines(machine: Machine, efforts: Mapping[str, Greatest], needs: Needs) -> Iterator[Line]:
    """The margin is a share of the greatest tension, or of what is lacking if that is more."""
    if SLACK not in efforts:
        return
    least_tensions, found = machine.bodies.least_tensions, efforts[SLACK]
    shared = "with no more preload than keeps them taut" if machine.family.redundant else ""
    for figure, index in enumerate(np.flatnonzero(np.isfinite(least_tensions)).tolist()):
        drive, needed, spare = machine.family.drives[index], least_tensions[index], 0.0 - found.values[figure]
        greatest = needs.force[index] if np.isfinite(needs.force[index]) else 0.0
        yield judged(
            needed,
            needed + spare,
            spare,
            spare and spare / max(greatest, abs(spare)),
            found.worst[figure],
            name=f"{drive.name}.tension",
            group="tension",
            title=f"Cable {drive.name}: least tension",
            unit="N",
            remark="; ".join(filter(None, [needs.caveat, shared if spare >= 0 else "it goes slack"])),
            leg=drive.leg,
        )
