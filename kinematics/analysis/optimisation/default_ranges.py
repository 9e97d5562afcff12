"""The dimensions and ranges that are offered at first, in the library's units."""

import math

import numpy as np

from kinematics.analysis.dimensions import Dimension
from kinematics.analysis.variables import HELD, POSE, variables
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.fields import Role
from kinematics.model.limits import angular, scales

_MOST = 6  # dimensions; a search of more is slow
_EACH_WAY = 0.5  # of a dimension
_MOST_TO_LEGS = 5.0  # times a dimension: one that is smaller still beside the legs is an offset, and no plate's size
_LEAST_TURN = math.radians(15)  # each way
_LEAST_SHARE = 0.25  # of a dimension, so that its range does not pass through zero
_SHIFT = 0.25  # sizes or radians each way, for a place, which has no size of its own


def usual_ranges(machine: Machine) -> dict[str, tuple[float, float]]:
    """The dimensions that stand alone, and home's height. One coordinate of a point would make a machine lopsided."""
    known = variables(machine)
    sizes = [each for each in known.values() if each.role is Role.DIMENSION and each.value]
    chosen = [each for each in sizes if not each.place][:_MOST]
    chosen = chosen or sorted(sizes, key=lambda each: -abs(each.value))[:_MOST]
    chosen = chosen or [each for each in known.values() if each.kind is Kind.LENGTH and each.value][:_MOST]
    if (height := known.get("home.z")) and height.value and not machine.family.drawn:
        chosen.append(height)
    return {each.name: usual_range(machine, each) for each in chosen}


def usual_range(machine: Machine, varied: Dimension) -> tuple[float, float]:
    value, shift = varied.value, _SHIFT * float(scales([varied], machine.family.size)[0])
    is_height = varied.name == "home.z" and abs(value) > shift
    if varied.key == HELD:
        ends = machine.stroke[varied.place[0]]
    elif not value or ((varied.place or varied.key == POSE) and not is_height):
        ends = value + shift * np.array([-1.0, 1.0])
    elif varied.kind is Kind.LENGTH:
        growth = _growth(machine)
        to_legs = 0.0 if is_height else min(_leg_length(machine) / abs(value), _MOST_TO_LEGS)
        ends = value * np.array([(1 - _EACH_WAY) * min(growth, 1), max((1 + _EACH_WAY) * max(growth, 1), to_legs)])
    else:
        reach = max(_EACH_WAY * abs(value), _LEAST_TURN * (varied.kind is Kind.ANGLE))
        ends = math.copysign(1, value) * np.array(
            [max(abs(value) - reach, _LEAST_SHARE * abs(value)), abs(value) + reach]
        )
    return _round_ends(np.sort(ends), machine.units.scale(varied.kind))


def fitting_ranges(machine: Machine, points: Array | None = None) -> dict[str, tuple[float, float]]:
    """For a linkage that is to trace those points (n, 2): its dimensions and its traced origin, or else its joints."""
    known = [each for each in variables(machine).values() if each.key not in (POSE, HELD)]
    places = [each for each in known if each.kind is Kind.LENGTH and each.name.endswith((".x", ".y"))]
    sizes = [each for each in known if each.role is Role.DIMENSION and not each.place and each.value]
    places = [each for each in places if not sizes or each.key[-1] == "origin"]
    reach = machine.family.size
    if points is not None and len(points):
        reach = max(reach, float(np.abs(points - machine.bodies.structure.centre[:2]).max()))
    ranges = {each.name: usual_range(machine, each) for each in sizes}
    return ranges | {each.name: _round_ends(each.value + reach * np.array([-1.0, 1.0]), 1.0) for each in places}


def _growth(machine: Machine) -> float:
    """How much larger the machine must be for its legs to suit their limits, if at home they do not."""
    lower, upper = machine.limits.drive_ranges.T
    q = machine.home.q
    legs = ~angular(machine.family.drives) & (q > 0) & (lower > 0) & np.isfinite(upper) & ((q < lower) | (q > upper))
    return float(np.median((lower + upper)[legs] / 2 / q[legs])) if legs.any() else 1.0


def _leg_length(machine: Machine) -> float:
    """That of its telescopic legs, if it has any. However small its plates are, they may be best at that size."""
    lengths = [rod.length for rod in machine.bodies.structure.rods if rod.drive and not rod.cable]
    return float(np.median(lengths)) if lengths else 0.0


def _round_ends(ends: Array, scale: float) -> tuple[float, float]:
    """To two digits of the range, as the design writes it. An end does not become zero."""
    written = (ends / scale).tolist()
    places = 1 - math.floor(math.log10(written[1] - written[0]))
    least, greatest = ((round(each, places) or float(f"{each:.1g}")) * scale for each in written)
    return least, greatest
