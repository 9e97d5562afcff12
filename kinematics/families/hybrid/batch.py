"""The search of `search.py`, compiled, for the large batches of a scan.

It is four to eight times as quick, but the GUI thread must never wait for the compiler, so both are kept. A test holds
them to the same answers.

One kernel serves every module by treating its platform as a free body held by `Module.planes`. Its unknowns are the
two joints' values, the platform's position, and the columns of its rotation, all in the directions of the body that
carries the module. Lengths are over the machine's size.
"""

import math
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.families._shared.stack import Stack
from kinematics.families._shared.tool_pose import tool_axis
from kinematics.families.hybrid.search import FOUND, LOCAL, LONGEST, SHORTEST, SINGULAR, STEPS
from kinematics.solvers.compiled import inner, kernel

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]  # by columns


class _Chain(NamedTuple):
    """A `Stack` as plain arrays."""

    joints: Array  # (2, 7): the axis, the offset, and whether it turns
    place: int  # how many joints come before the module
    planes: Array  # (3, 8): the normal, the point, the weight and the level
    tool: Array  # (12,): the tip, and then the tool's three axes


def search_batch(stack: Stack, poses: Array, seeds: Array) -> tuple[Array, Array]:
    """As `search`, but the reach margin is NaN where a seed is singular, which this does not handle."""
    size, turn, offset = stack.size, stack.mount.turn, stack.mount.offset
    normals, points, weights, levels = stack.module.planes
    normals, scales = normals @ turn.T, np.array([1.0 if joint.turns else size for joint in stack.joints])
    chain = _Chain(
        np.array([[*joint.axis, *joint.offset / size, joint.turns] for joint in stack.joints]),
        stack.place,
        np.column_stack([normals, points @ turn.T / size, weights, (levels + weights * (normals @ offset)) / size]),
        np.append(stack.tool.offset / size, stack.tool.turn.T),
    )
    both = np.kron(turn, turn)  # turns a flattened rotation from the module's directions into its carrier's
    position, rotation = stack.module.frame(seeds[:, 2:])
    flat = rotation.mT.reshape(-1, 9) @ both.T
    unknowns = np.hstack([seeds[:, :2] / scales, (offset + position @ turn.T) / size, flat])
    reach_margin = np.empty(len(poses))
    _search_all(chain, np.hstack([poses[:, 2:] / size, tool_axis(poses)]), unknowns, reach_margin)
    position, rotation = (unknowns[:, 2:5] * size - offset) @ turn, (unknowns[:, 5:] @ both).reshape(-1, 3, 3).mT
    return stack.joined(unknowns[:, :2] * scales, stack.module.state_near(position, rotation)), reach_margin


@inner
def _at(values: Array, first: int) -> Vector:
    return values[first], values[first + 1], values[first + 2]


@inner
def _plus(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inner
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def _times(m: Matrix, v: Vector) -> Vector:
    return _plus(_plus(_plus((0.0, 0.0, 0.0), v[0], m[0]), v[1], m[1]), v[2], m[2])


@inner
def _turned(v: Vector, axis: Vector, sin: float, versine: float) -> Vector:
    across = _cross(axis, v)
    return _plus(_plus(v, sin, across), versine, _cross(axis, across))


@inner
def _write_column(system: Array, column: int, linear: Vector, spin: Vector, tool: Matrix) -> None:
    """How one unknown moves the tip, and tilts the tool about its own x and y."""
    for k in range(3):
        system[k, column] = linear[k]
    system[3, column], system[4, column] = _dot(spin, tool[0]), _dot(spin, tool[1])


@inner
def _linearise(chain: _Chain, target: Array, x: Array, system: Array, screws: Array) -> float:
    """Fill `system` (8, 9) with the Jacobian and then the error, and return the error's length.

    Its rows are the tip, the two tilts and the three planes. `screws` (2, 6) is room for each joint's axis and point.
    """
    joints, place, planes, tool = chain
    zero = point = origin = (0.0, 0.0, 0.0)
    body = carrier = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
    platform = _at(x, 5), _at(x, 8), _at(x, 11)
    for stage in range(3):  # from the ground outwards
        if stage == place:
            carrier, point = body, _plus(point, 1.0, _times(body, _at(x, 2)))
            origin, body = point, (_times(body, platform[0]), _times(body, platform[1]), _times(body, platform[2]))
            continue
        j = stage - (stage > place)
        axis, point = _times(body, _at(joints[j], 0)), _plus(point, 1.0, _times(body, _at(joints[j], 3)))
        for k in range(3):
            screws[j, k], screws[j, 3 + k] = axis[k], point[k]
        if joints[j, 6]:
            s, v = math.sin(x[j]), 1 - math.cos(x[j])
            body = _turned(body[0], axis, s, v), _turned(body[1], axis, s, v), _turned(body[2], axis, s, v)
        else:
            point = _plus(point, x[j], axis)
    tip = _plus(point, 1.0, _times(body, _at(tool, 0)))
    axes = _times(body, _at(tool, 3)), _times(body, _at(tool, 6)), _times(body, _at(tool, 9))

    for j in range(2):
        axis = _at(screws[j], 0)
        linear = _cross(axis, _plus(tip, -1.0, _at(screws[j], 3))) if joints[j, 6] else axis
        _write_column(system, j, linear, axis if joints[j, 6] else zero, axes)
    for k in range(3):
        _write_column(system, 2 + k, carrier[k], zero, axes)
        _write_column(system, 5 + k, _cross(carrier[k], _plus(tip, -1.0, origin)), carrier[k], axes)
        normal, arm, weight = _at(planes[k], 0), _times(platform, _at(planes[k], 3)), planes[k, 6]
        moment = _cross(arm, normal)
        system[5 + k, 0] = system[5 + k, 1] = 0.0
        for i in range(3):
            system[5 + k, 2 + i], system[5 + k, 5 + i] = weight * normal[i], moment[i]
        system[5 + k, 8] = planes[k, 7] - _dot(normal, _plus(arm, weight, _at(x, 2)))
        system[k, 8] = target[k] - tip[k]

    wanted = _at(target, 3)
    along_x, along_y = _dot(wanted, axes[0]), _dot(wanted, axes[1])
    sine = math.sqrt(along_x**2 + along_y**2)
    angle = math.atan2(sine, _dot(wanted, axes[2]))
    system[3, 8], system[4, 8] = (-along_y * angle / sine, along_x * angle / sine) if sine > 0 else (angle, 0.0)
    total = 0.0
    for row in range(8):
        total += system[row, 8] ** 2
    return math.sqrt(total)


@inner
def _solve(system: Array) -> float:
    """Gaussian elimination, which leaves Newton's step in the last column. Returns the determinant."""
    determinant = 1.0
    for k in range(8):
        best = k
        for row in range(k + 1, 8):
            if abs(system[row, k]) > abs(system[best, k]):
                best = row
        for column in range(k, 9):
            system[k, column], system[best, column] = system[best, column], system[k, column]
        determinant *= system[k, k] if best == k else -system[k, k]
        for row in range(k + 1, 8):
            if system[row, k] != 0:
                factor = system[row, k] / system[k, k]
                for column in range(k + 1, 9):
                    system[row, column] -= factor * system[k, column]
    for k in range(7, -1, -1):
        for column in range(k + 1, 8):
            system[k, 8] -= system[k, column] * system[column, 8]
        system[k, 8] /= system[k, k]
    return determinant


@inner
def _advance(x: Array, step: Array, share: float, moved: Array) -> None:
    """The rotation is Cayley's, which agrees with the step's to second order and needs no trigonometry."""
    for k in range(5):
        moved[k] = x[k] + share * step[k]
    half = _plus((0.0, 0.0, 0.0), share / 2, _at(step, 5))
    factor = 2 / (1 + _dot(half, half))
    for first in range(5, 14, 3):
        moved[first], moved[first + 1], moved[first + 2] = _turned(_at(x, first), half, factor, factor)


@kernel
def _search_all(chain: _Chain, targets: Array, unknowns: Array, reach_margin: Array) -> None:
    """Take each row of `unknowns` (n, 14) to its target (n, 6), a tip and an axis, and fill in `reach_margin`."""
    system, screws, step, tried = np.empty((8, 9)), np.empty((2, 6)), np.empty(8), np.empty(14)
    for n in range(len(targets)):
        x, miss, determinant, first = unknowns[n], math.inf, 0.0, 0.0
        trust, taken, length = LONGEST, 0.0, 0.0
        for k in range(14):
            tried[k] = x[k]
        for attempt in range(STEPS + 1):
            miss_there = _linearise(chain, targets[n], tried, system, screws)
            determinant_there = _solve(system)
            if attempt == 0:
                first = determinant_there
            if determinant_there * first > 0 and miss_there < miss:
                miss, determinant, length, trust = miss_there, determinant_there, 0.0, min(1.3 * trust, LONGEST)
                for k in range(14):
                    x[k] = tried[k]
                for k in range(8):
                    step[k], length = system[k, 8], length + system[k, 8] ** 2
                length = math.sqrt(length)
            else:
                trust = 0.0 if determinant_there * first <= 0 and taken < min(LOCAL, length / 2) else taken / 4
            if not (miss > FOUND and trust > SHORTEST * math.sqrt(min(1.0, miss))):
                break
            taken = min(length, trust)
            _advance(x, step, taken / length, tried)
        found = min((determinant / first) ** 2, 1.0) if miss <= FOUND else -miss
        reach_margin[n] = found if abs(first) > SINGULAR and miss < math.inf else math.nan
