"""Designs with requirements, and what random required motions ask of them, worked out without the check's search."""

from contextlib import suppress

import numpy as np

import kinematics
from kinematics.analysis.dimensions import changes_to, dimensions
from kinematics.analysis.forces import to_si
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.analysis.loads.parts import parts_of
from kinematics.analysis.loads.reactions import Reactions
from kinematics.analysis.requirements import check
from kinematics.basics.arrays import angle_between, cross, inverse_condition, norm, wrapped
from kinematics.basics.units import Kind
from kinematics.machine.design import Design
from kinematics.model.fields import Role
from kinematics.model.limits import angular, scales
from kinematics.model.links import links
from kinematics.model.requirements import LOAD_COMPONENTS
from kinematics.model.structure import BASE, FIXED_FRAME

SIMULATOR = Design.parse(
    """
format = 1
family = "stewart"
length_unit = "mm"
geometry = { base_radius = 600, base_spacing = 15, platform_radius = 400, platform_spacing = 15 }
limits = { q = [550, 1000], rate = 600, force = 2000, base_joint = [0, 50] }
home = { pose = [0, 0, 650, 0, 0, 0] }
platform_mass = { mass = 150, centre = [0, 0, 400], inertia = [20, 25, 15] }
mass = { barrel = { mass = 6 }, piston = { mass = 2 } }
motors = { inertia = 1e-4, lead = 10, viscous = 50, coulomb = 30 }

[requirements]
travel = { x = 150, y = 150, z = [-80, 100], roll = 20, pitch = 20, yaw = 20 }
together = { x = 50, y = 50, z = 40, roll = 10, pitch = 10, yaw = 10 }
speed = { x = 500, y = 500, z = 500, roll = 40, pitch = 40, yaw = 40 }
acceleration = { x = "0.7 g", y = "0.7 g", z = 6870, roll = 300, pitch = 300, yaw = 300 }
least_margin = 0.1
""",
    "simulator.toml",
)
_NOISE = 1e-3  # in any unit: what differencing may leave of a need that is zero
_TICK = 3e-4  # how far the pose moves between the points of a difference, in radians or sizes


def requiring(preset, **table):
    return kinematics.load(preset).edited({("requirements",): table})


def seeded_design(name, seed, reach=0.6):
    """A preset with other dimensions, masses, motors and requirements, and its check.

    Its travels start at up to `reach`, in radians or sizes, and shrink until they are in reach and regular. So many
    designs come close to a singularity or to the end of their reach.
    """
    random = np.random.default_rng([seed, 15])
    machine = _loaded(_reshaped(kinematics.load(name), random), random)
    family = machine.family
    names, count = [each.name for each in family.pose], len(family.pose)
    sizes = scales(family.pose, family.size) / machine.units.scales(family.pose)
    weight = 9.81 * machine.bodies.moving_mass * np.repeat([1.0, 0.1 * family.size * machine.units.metres], 3)

    def table(keys, values, share):
        return {key: value for key, value in zip(keys, values.tolist(), strict=True) if random.random() < share}

    travel = table(names, sizes[:, None] * random.uniform(0.2, 1, (count, 2)) * [-1, 1], 0.8)
    together = table(names, sizes[:, None] * random.uniform(0.1, 0.7, (count, 2)) * [-1, 1], 0.85)
    motion = {
        "speed": table(names, sizes * random.uniform(0.2, 4, count), 0.8),
        "acceleration": table(names, sizes * random.uniform(0, 12, count), 0.8),
        "load": table(LOAD_COMPONENTS, weight[:, None] * np.sort(random.uniform(-0.5, 0.5, (6, 2))), 0.15),
    }
    turning = dict(zip(names, angular(family.pose), strict=True))
    while True:
        spans = {
            key: {name: [reach * end * (1 + 2 * turning[name]) for end in span] for name, span in spans.items()}
            for key, spans in {"travel": travel, "together": together}.items()
        }
        machine, reach = machine.edited({("requirements",): spans | motion}), 0.8 * reach
        if _is_sound(check(machine, rough=True)) and _is_sound(found := check(machine)):
            return machine, found


def _is_sound(found):
    """With cables taut too: where they cannot be, their forces are those of rods, and mean nothing."""
    return not {"reach", "singularity", "inverse_singularity", "tension"} & {line.group for line in found.failed}


def _reshaped(machine, random):
    lengths = [
        each for each in dimensions(machine).values() if each.kind is Kind.LENGTH and each.role is Role.DIMENSION
    ]
    for spread in (0.15, 0.05, 0.01):
        with suppress(kinematics.DesignError):
            values = {each: each.value * (1 + spread * random.uniform(-1, 1)) for each in lengths}
            changed = machine.edited(changes_to(machine, values))
            if changed.home.forward_margin > machine.home.forward_margin / 2 and changed.home.inverse_margin > 0.05:
                return changed
    return machine


def _loaded(machine, random):
    family, structure = machine.family, machine.bodies.structure
    metres, mass = family.size * machine.units.metres, random.uniform(1, 20)
    tables = {name: {"mass": mass * random.uniform(0.01, 0.1)} for name in links(structure) if name != BASE}
    payload = {
        "mass": mass,
        "centre": (family.size * random.uniform(-0.15, 0.15, 3)).tolist(),
        "inertia": (mass * metres**2 * random.uniform(0.01, 0.02, 3)).tolist(),
    }
    arms = scales(family.drives, family.size) * to_si(machine, family.drives)
    forces = mass * metres / arms * random.uniform(0, 1, (3, 1))
    motors = {
        "lead": 0.05 * family.size,
        "inertia": (0.1 * forces[0] / arms * np.where(angular(family.drives), 1, (0.008 * metres) ** 2)).tolist(),
        "viscous": (forces[1] / arms).tolist(),
        "coulomb": (0.5 * forces[2]).tolist(),
    }
    return machine.edited({("mass",): tables, ("platform_mass",): payload, ("motors",): motors})


def _shares(random, shape, pushed):
    """From 0 to 1, with that part of them at one end or the other."""
    shares = random.uniform(size=shape)
    return np.where(random.uniform(size=shape) < pushed, shares.round(), shares)


def _required_poses(machine, count, random, pushed):
    """Half from `together`, and half from `travel`, as far as the design has both."""
    required, along = machine.requirements, np.eye(len(machine.family.pose))
    lines = [row[:, None] * required.travel for row in along if (row[:, None] * required.travel).any()]
    boxes = np.array([*lines, *[required.together] * max(len(lines), 1) * bool(required.together.any() or not lines)])
    spans = boxes[random.integers(len(boxes), size=count)]
    return machine.home.pose + spans[..., 0] + np.ptp(spans, axis=-1) * _shares(random, spans.shape[:-1], pushed)


def _followed(machine, poses):
    """The states and drives, carried out from home in short steps."""
    home = machine.home
    hints, furthest = home.inverse_hints, np.abs((poses - home.pose) / scales(machine.family.pose, machine.family.size))
    for fraction in np.linspace(0, 1, 2 + int(furthest.max() / (0.1 if machine.family.iterates else 0.3)))[1:]:
        hints = _near(machine, home.pose + fraction * (poses - home.pose), hints)
    return hints


def _near(machine, poses, hints):
    state, q, reach_margin = machine.reach(poses, hints)
    q = np.where(angular(machine.family.drives), wrapped(q, hints.q), q)
    return hints._replace(state=state, q=np.where((reach_margin >= 0).all(axis=-1, keepdims=True), q, np.nan))


def at_random(machine, found, count, random, pushed=0.0):
    """The greatest of each need over some required poses, each with one required motion and load.

    Each motion is a parabola in time, differenced to fourth order, and its forces are those of inverse dynamics.
    """
    family, required = machine.family, machine.requirements
    poses, sizes = _required_poses(machine, count, random, pushed), scales(family.pose, family.size)
    along = np.eye(len(sizes))[random.integers(len(sizes), size=count)]
    speed, push = (
        along * most * (2 * _shares(random, (count, 1), pushed) - 1) for most in (required.speed, required.acceleration)
    )
    here = _followed(machine, poses)
    pace = np.maximum(np.abs(speed / sizes), np.sqrt(np.abs(push / sizes))).max(axis=1, keepdims=True)
    tick = _TICK * np.sqrt(min(1.0, 20 * found.line("reach").available)) / np.where(pace > 0, pace, 1.0)
    moves = [_near(machine, poses + k * tick * (speed + k * tick * push / 2), here).q - here.q for k in (1, -1, 2, -2)]
    rate = np.tensordot([8, -8, -1, 1], moves, 1) / (12 * tick) * speed.any(axis=1, keepdims=True)
    acceleration = np.tensordot([16, 16, -1, -1], moves, 1) / (12 * tick**2) * (pace > 0)

    load = required.load[:, 0] + np.ptp(required.load, axis=1) * _shares(random, (count, 6), pushed)
    arm = (family.tool_frame(here.state).position - family.frame(here.state)[0]) * machine.units.metres
    load[:, 3:] += cross(arm, load[:, :3])
    dynamics = inverse_dynamics(machine, here.state, here.q, rate, acceleration, load=load)
    power = dynamics.drive_forces * rate * to_si(machine, family.drives)
    figures = {"rate": rate, "acceleration": acceleration, "force": dynamics.drive_forces, "power": power}
    parts = parts_of(machine.bodies.structure)
    wrenches = Reactions(machine, parts, dynamics).wrenches[:, [parts.joints.index(name) for name in found.joints]]
    return {name: np.abs(values).max(axis=0) for name, values in figures.items()} | {
        "q": np.column_stack([here.q.min(axis=0), here.q.max(axis=0)]),
        "margin": inverse_condition(np.nan_to_num(family.closure(here.state, here.q).by_step)).min(),
        "joint force": norm(wrenches[..., :3]).max(axis=0),
        "joint moment": norm(wrenches[..., 3:]).max(axis=0) / machine.bodies.multibody.size,
        "size": machine.bodies.multibody.size,
        "swing": _rod_swings(machine, found, here.state, here.q),
    }


def _rod_swings(machine, found, state, q):
    """The greatest angle of each rod from the mounting axis that is stated for each of its ends."""
    moves, swings = {BASE: FIXED_FRAME, **machine.bodies.displacements(state, q)}, {}
    for rod in machine.bodies.structure.rods:
        first, second = (moves[body].at(point) for body, point in zip(rod.bodies, rod.ends, strict=True))
        for end, body in enumerate(rod.bodies, 1):
            axis = moves[body].rotation @ np.array(found.joints[f"{rod.name}_end{end}"].mounting)
            swings[f"{rod.name}_end{end}"] = angle_between(second - first, axis).max()
    return swings


def excesses(found, sampled):
    """By need, the greatest share by which a sample is beyond what is stated; that of a stroke is of its length."""

    def excess(values, stated, whole=None):
        whole = np.abs(stated) if whole is None else whole
        return float(((values - stated) / np.maximum(whole, 1e-4 * whole.max() + _NOISE)).max())

    needs, joints = found.needs, found.joints.values()
    forces, moments = np.array([(each.force, each.moment / sampled["size"]) for each in joints]).T
    shares = {
        "stroke": excess(sampled["q"] * [-1, 1], needs.q * [-1, 1], np.ptp(needs.q, axis=1, keepdims=True)),
        **{name: excess(sampled[name], getattr(needs, name)) for name in ("rate", "acceleration", "force", "power")},
        "margin": 1 - sampled["margin"] / found.forward_margin,
        "joint force": excess(sampled["joint force"], forces),
        "joint moment": excess(sampled["joint moment"], moments, np.maximum(moments, 1e-3 * forces.max())),
    }
    if swings := sampled["swing"]:
        stated = np.array([found.joints[name].swing for name in swings])
        shares["rod end's swing"] = excess(np.array(list(swings.values())), stated)
    return shares
