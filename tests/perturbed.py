"""Seeded designs round the presets, so that a test does not rest on their round numbers and symmetry."""

from functools import cache

import numpy as np

import kinematics
from kinematics.basics.units import Kind
from kinematics.model.fields import Role
from kinematics.model.limits import scales

ORDERS = ("zyx", "xyz", "zxy", "yxz", "yzx", "xzy")
_ATTEMPTS = 40


@cache
def perturbed(preset, seed, *, symmetric=False):
    """The preset with other dimensions, another rotation order and a home that is off centre.

    A `symmetric` one changes only the dimensions that all legs share, and keeps its home.
    """
    machine, random = kinematics.load(preset), np.random.default_rng(seed)
    for attempt in range(_ATTEMPTS):
        spread = 0.12 * 0.9**attempt
        changes = _other_dimensions(machine, random, spread, symmetric)
        if not symmetric:
            changes["home", "pose"] = _other_home(machine, random, spread)
        try:
            other = machine.edited(changes)
            home = other.home
        except kinematics.DesignError:
            continue
        if home.within_limits and min(home.forward_margin, home.inverse_margin) > 1e-3:
            return other
    raise AssertionError(f"No design near {preset} has a sound home.")


def _other_dimensions(machine, random, spread, symmetric):
    changes = {}
    for parameter in machine.parameters:
        if parameter.key == ("convention", "rotation"):
            changes[parameter.key] = str(random.choice(ORDERS))
        if parameter.key[0] not in ("geometry", "parameters") or parameter.kind is None:
            continue
        if parameter.role is not Role.DIMENSION or isinstance(parameter.written, str):
            continue
        value = np.array(parameter.value, dtype=float)
        if symmetric and value.ndim:
            continue
        shares = spread * random.uniform(-1, 1, value.shape)
        if parameter.kind is Kind.ANGLE:
            changes[parameter.key] = (value + (value != 0) * shares / machine.units.scale(Kind.ANGLE)).tolist()
        else:
            changes[parameter.key] = (value * (1 + shares)).tolist()
    return changes


def _other_home(machine, random, spread):
    family = machine.family
    shift = spread / 2 * random.uniform(-1, 1, len(family.pose)) * scales(family.pose, family.size)
    return ((machine.home.pose + shift) / machine.units.scales(family.pose)).tolist()
