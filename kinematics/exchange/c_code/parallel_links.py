"""Carrying an over-constrained machine through a position in which its equations are singular but its motion is not.

Coupled wheels lie flat twice in a turn, and their rod could then tilt a little. It never does, and an equation that
says so keeps the Jacobian regular.
"""

import numpy as np

from kinematics.basics.units import Kind
from kinematics.exchange.c_code.bounds import rotations_from_home
from kinematics.machine.machine import Blocked, Machine

_SAMPLES = 7
_STEP = 0.93  # radians: in all a little more than a turn, and at no round angle, where a machine might lie flat
_ALIKE = 1e-7


def parallel_links(machine: Machine) -> list[tuple[str, str]]:
    """Pairs of bodies that never turn on each other, if the machine has one crank and that goes all the way round."""
    family, samples = machine.family, [machine.home]
    if not family.surplus or [drive.kind for drive in family.drives] != [Kind.ANGLE]:
        return []
    try:
        for _ in range(_SAMPLES):
            samples.append(machine.follow(samples[-1], samples[-1].q + _STEP))
    except Blocked:
        return []
    rotations, pairs = rotations_from_home(machine.home, samples), []
    for body, turns in rotations.items():
        first = next(other for other in rotations if np.abs(rotations[other] - turns).max() < _ALIKE)
        pairs += [(first, body)] * (first != body)
    return pairs
