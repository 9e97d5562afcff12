"""The servos' gains, the force limits that can be kept and the time step, from the machine's own mechanics.

MuJoCo's `discrete` integrator is stable at any gain, so the servos can be stiff enough to hide the weight. Two things
bound its step. A loop gives by the square of the step. And a servo at its force limit is integrated explicitly, so
that it chatters for ever unless the step is short beside its gains. The drives are measured in sizes or radians here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, norm
from kinematics.machine.machine import Machine
from kinematics.model.family import OUT_OF_REACH
from kinematics.model.limits import ON_LIMIT, scales
from kinematics.model.multibody.cables import taut
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.inertia import Inertias, LinkMass
from kinematics.model.multibody.motion import BodyMotion, body_twists
from kinematics.model.multibody.spatial import twist_at
from kinematics.model.multibody.statics import Equilibrium

LAG = 0.125  # s. Two such lags in a row leave two millionths of a step after two seconds
HARDEST = 0.9999  # the greatest impedance that MuJoCo allows a constraint

_POSES = 256  # tried about home, of which those within the limits count
_USUAL = 0.95  # the share of those that a figure covers. The rest may lie beside a singularity
_SAG = 1e-6  # in sizes or radians: how far the servos let the output give
_SAG_IF_LIMITED = 5e-5  # the same where they have force limits, since softer ones allow a longer step
_GIVE = 5e-6  # how far the loops do
_MOST_LEVERAGE = 1e6  # the output's motion for a drive's; more is a singularity, where no gain would help
_LONG_LEVER = 100.0  # the leverage that is assumed there
_RESERVE = 1.5  # by which a force limit must exceed the holding force, for the poses that were not tried
_CHATTER = 30.0  # step × damping / inertia. In trials, chatter lasted from about four times this on
_BRISK = 10.0  # m/s²: the least acceleration under which the loops must hold
_STEPS = 2e-5, 2.5e-5, 4e-5, 5e-5, 8e-5, 1e-4, 1.25e-4, 2e-4, 2.5e-4, 4e-4, 5e-4  # s; all divide 10 ms


class Tuning(NamedTuple):
    """In SI units, with one entry for each drive."""

    timestep: float
    give: float  # a bound on how far the loops let the output give with that step, in sizes or radians
    stiffness: Array
    damping_time: float  # the servos' damping over their stiffness
    force: Array  # the limits that are kept; infinite for the others
    needed: Array  # the force that holds the load, and moves it through half the travel in a second


class _Loads(NamedTuple):
    """The first axis counts the poses."""

    leverage: Array  # the output's twist for a unit rate of each drive, (poses, drives, 6)
    loop_leverage: Array  # the greatest for any equation's error, be it a drive's, a rod's or a loop's, (poses,)
    holding: Array  # (poses, drives)
    inertia: Array  # (poses, drives, drives)


def tuning(machine: Machine, masses: Sequence[LinkMass]) -> Tuning:
    bodies, model = machine.bodies, machine.bodies.multibody
    si, motors, loads = model.row_scales[model.drive_rows], bodies.motors, _loads(machine, masses)
    drives = machine.family.drives
    move = np.array([machine.travel(each) for each in drives]) / scales(drives, machine.family.size) / 2
    own_inertia = _usual(np.diagonal(loads.inertia, axis1=-2, axis2=-1))
    steady = np.abs(loads.holding) + (motors.viscous * move * si + motors.coulomb) * si
    moving = 4 * move * own_inertia  # half the way speeding up, and half slowing down
    needed = _RESERVE * _usual(steady) + moving

    # Every servo has the same stiffness, so all lag alike and a move of the drives is straight.
    sagging = np.maximum(steady, np.maximum(moving, own_inertia))
    sag = _usual(norm(sagging * norm(loads.leverage)))
    step, force = _step_for_loops(machine, masses, loads), machine.limits.force
    force = np.where(force * si >= needed, force, np.inf)
    timestep = _round_step(step)
    give = _GIVE * (timestep / step) ** 2
    if np.isfinite(force).any():
        stiffness = sag / _SAG_IF_LIMITED
        braking = np.sqrt(move * own_inertia / (force * si - _usual(steady))).max()
        damping_time = float(f"{np.clip(braking, LAG / 10, LAG):.2g}")
        least_inertia = np.median(np.linalg.eigvalsh(loads.inertia)[:, model.redundant])
        calm = _CHATTER * least_inertia / (stiffness * damping_time)
        if calm >= _STEPS[0]:
            return Tuning(min(timestep, _round_step(calm)), give, stiffness / si**2, damping_time, force, needed / si)
    return Tuning(timestep, give, sag / _SAG / si**2, LAG, np.full(len(si), np.inf), needed / si)


def _usual(values: Array) -> Array:
    """Over the poses, of which home is the first and always counts."""
    usual: Array = np.maximum(np.quantile(values, _USUAL, axis=0), values[0])
    return usual


def _round_step(longest: float) -> float:
    return max((step for step in _STEPS if step <= longest), default=_STEPS[0])


def _step_for_loops(machine: Machine, masses: Sequence[LinkMass], loads: _Loads) -> float:
    """The hardest constraint gives by (1 − impedance)·step² times the acceleration that its force would give the
    link. The worst is the whole weight, through the leverage, on the lightest link.
    """
    bodies, each = machine.bodies, [link.mass for link in masses]
    leverage = max(float(np.median(np.linalg.norm(loads.leverage, 2, axis=(-2, -1)))), 1.0)
    loop_leverage = max(float(np.median(loads.loop_leverage)), 1.0)
    acceleration = max(float(norm(bodies.gravity)), _BRISK) * sum(each) / min(each) * leverage
    return float(np.sqrt(_GIVE * bodies.multibody.size / ((1 - HARDEST) * acceleration * loop_leverage)))


def _loads(machine: Machine, masses: Sequence[LinkMass]) -> _Loads:
    bodies, model = machine.bodies, machine.bodies.multibody
    at, inertias, si = _about_home(machine), Inertias(model, masses), model.row_scales[model.drive_rows]
    of_rows = body_twists(at, np.diag(model.row_scales)[:, None, :])  # (rows, poses, bodies, 6)
    twists = of_rows[model.drive_rows]
    still = np.zeros_like(twists)
    output = twist_at(of_rows[..., model.output, :], at.output_point) / np.repeat([model.size, 1.0], 3)
    wrenches = inertias.demand(at, BodyMotion(still, twists), np.zeros(3)).wrenches
    inertia = np.einsum("ipbk,jpbk->pij", twists, wrenches) + np.diag(bodies.motors.inertia * si**2)
    held = Equilibrium(at, inertias.demand(at, BodyMotion(still[0], still[0]), bodies.gravity).wrenches)
    holding = (taut(held, np.minimum(bodies.least_tensions, 0)) if bodies.has_cables else held).drive_forces * si
    leverage = output[model.drive_rows].swapaxes(0, 1)
    regular = np.abs(leverage).max(axis=(-2, -1)) < _MOST_LEVERAGE
    regular &= np.isfinite(inertia).all(axis=(-2, -1)) & leverage.any(axis=(-2, -1))
    if regular.any():
        loop_leverage = np.linalg.norm(output[:, regular], 2, axis=(0, 2))
        return _Loads(leverage[regular], loop_leverage, holding[regular], inertia[regular])
    return _guessed_loads(len(si), sum(link.mass for link in masses), model.structure.size * model.metres)


def _guessed_loads(drives: int, mass: float, arm: float) -> _Loads:
    """Of a machine that is singular wherever it was tried: as if each drive lifted all of it, on a long lever."""
    leverage, holding = np.full((1, drives, 6), _LONG_LEVER), np.full((1, drives), mass * _BRISK * arm)
    return _Loads(leverage, np.array([_LONG_LEVER]), holding, mass * arm**2 * np.eye(drives)[None])


def _about_home(machine: Machine) -> Constraints:
    """Home, and seeded poses on its branch as far out as their coordinates travel."""
    home, random = machine.home, np.random.default_rng(0)
    travels = np.array([machine.travel(each) for each in machine.family.pose])
    shares = random.uniform(-1, 1, (_POSES, len(travels))) * random.uniform(0.1, 1, (_POSES, 1))
    state, q, reach_margin = machine.reach(home.pose + shares * travels, home.inverse_hints)
    reached = (reach_margin >= OUT_OF_REACH).all(axis=-1)
    state, q = state[reached], machine.limits.wrap(q[reached])
    within = np.flatnonzero((machine.limits.slack(state, q) >= -ON_LIMIT).all(axis=-1)) if len(q) else slice(0)
    return machine.bodies.constraints(np.vstack([home.state, state[within]]), np.vstack([home.q, q[within]]))
