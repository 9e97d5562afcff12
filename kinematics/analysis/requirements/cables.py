"""Whether every cable stays taut through the required motions."""

from collections.abc import Iterator, Mapping

import numpy as np

from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.requirements.drives import drive_forces
from kinematics.analysis.requirements.lines import judged
from kinematics.analysis.requirements.motion_terms import MotionTerms
from kinematics.analysis.requirements.peak_demands import Greatest
from kinematics.analysis.requirements.result import Line
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Machine
from kinematics.model.requirements import STANDARD_GRAVITY

SLACK = "slack"
_ROUNDING = 1e-7  # of the greatest force: by how much a cable that is held at its least tension may miss it


def cable_figures(terms: MotionTerms) -> dict[str, Array]:
    """By how much each cable falls short of its least tension, which is minus its drive's force."""
    least_tensions, split = terms.machine.bodies.least_tensions, terms.split(drive_forces)
    of_speed = split.speed if terms.timed else split.speed.clip(0)
    forces = split.rest + of_speed + np.abs(split.acceleration) + np.abs(split.loads).sum(axis=0)
    short = (forces + least_tensions)[..., np.isfinite(least_tensions)]
    noise = _ROUNDING * np.maximum(np.abs(forces), np.abs(split.rest)).max(axis=-1, keepdims=True)
    return {SLACK: np.where(np.abs(short) <= noise, 0.0, short).max(axis=0)}


def slack_caveat(demands: Mapping[str, Greatest]) -> str:
    """For the forces, which are those of stiff rods wherever no tensions hold the load."""
    return (
        "not to be relied on, since cables go slack" if SLACK in demands and (demands[SLACK].values > 0).any() else ""
    )


def cable_lines(machine: Machine, demands: Mapping[str, Greatest]) -> Iterator[Line]:
    """The margin is a share of the load. The greatest tension would not serve: it soars as the cables go slack."""
    if SLACK not in demands:
        return
    least_tensions, found = machine.bodies.least_tensions, demands[SLACK]
    load = STANDARD_GRAVITY * machine.bodies.moving_mass + np.abs(machine.requirements.load[:3]).max()
    shared = "with no more preload than keeps them taut" if machine.family.redundant else ""
    for figure, index in enumerate(np.flatnonzero(np.isfinite(least_tensions)).tolist()):
        drive, needed, spare = machine.family.drives[index], least_tensions[index], 0.0 - found.values[figure]
        yield judged(
            needed,
            needed + spare,
            spare,
            spare and spare / (load + needed + abs(spare)),
            found.worst[figure],
            name=f"{drive.name}.tension",
            group="tension",
            title=f"Cable {drive.name}: least tension",
            unit="N",
            remark="; ".join(filter(None, [force_caveat(machine), shared if spare >= 0 else "it goes slack"])),
            leg=drive.leg,
        )
