"""The loads in a machine that stands still."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.analysis.assumptions import holding_caveat
from kinematics.analysis.cables import slack_cables, slack_warning
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.analysis.loads.assumed import Assumed, assumed
from kinematics.analysis.loads.parts import Parts, parts_of
from kinematics.analysis.loads.reactions import Reactions
from kinematics.analysis.singularity.diagnosis import diagnose
from kinematics.analysis.velocity import LOAD
from kinematics.basics.arrays import Array, Points
from kinematics.basics.errors import NoAnswer
from kinematics.machine.arguments import checked_vector
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.limits import scales

_NOISE = 1e-10  # of the greatest load: what solving leaves in a part that bears nothing


@dataclass(frozen=True, eq=False)
class Borne:
    """What the loads at a pose and along a path have in common."""

    machine: Machine
    parts: Parts
    assumed: Assumed

    @property
    def joints(self) -> tuple[str, ...]:
        """With the ball joints at the ends of each rod."""
        return self.parts.joints

    @property
    def rods(self) -> tuple[str, ...]:
        """With the links that lie between two free pivots."""
        return self.parts.rods

    @property
    def undetermined(self) -> tuple[str, ...]:
        return self.assumed.names

    @property
    def caveat(self) -> str:
        return self.assumed.caveat(bool(self.undetermined))

    @property
    def notes(self) -> tuple[str, ...]:
        return self.assumed.notes


@dataclass(frozen=True, eq=False)
class Loads(Borne):
    """In N and N·m, along the base's axes."""

    force: Points  # (joints, 3): what each one's first body exerts on its second, without its drive's own force
    moment: Points  # about its centre
    tension: Array  # (rods,), negative in compression
    drive_force: Array
    base: Array  # (6,): the force on the base, and its moment about the base frame's origin
    points: Points  # each joint's centre, in the design's unit
    slack: tuple[str, ...]  # cables below their least tension; there are some only if no tensions hold the load
    warning: str  # a sentence that says so


def loads_at(c: Configuration, /, load: ArrayLike | None = None, *, weight: bool = True) -> Loads:
    """`load` is a force in N and a moment in N·m at the platform's origin, along the base's axes.

    `weight` adds that of the payload and of every link, and the design's own loads. Raises `NoAnswer` at a forward
    singularity.
    """
    machine, rest, model = c.machine, np.zeros(len(c.q)), c.machine.bodies.multibody
    wrench = None if load is None else checked_vector(load, LOAD, "load")
    dynamics = inverse_dynamics(machine, c.state, c.q, rest, rest, load=wrench, weight=weight)
    reactions = Reactions(machine, parts_of(model.structure), dynamics)
    if not np.isfinite(reactions.wrenches).all():
        raise NoAnswer(f"{diagnose(c).summary}. The loads are unbounded here.")
    arms = np.repeat([1.0, model.size], 3)
    noise = _NOISE * np.abs(np.vstack([reactions.wrenches, dynamics.demand.wrenches]) / arms).max()
    wrenches = without_noise(reactions.wrenches, noise * arms)
    drive_force = without_noise(dynamics.drive_forces, noise * model.size / scales(machine.family.drives, model.size))
    return Loads(
        machine,
        reactions.parts,
        assumed(reactions, holding_caveat(machine, weight=weight)),
        force=wrenches[:, :3],
        moment=wrenches[:, 3:],
        tension=without_noise(reactions.tensions, noise),
        drive_force=drive_force,
        base=without_noise(reactions.base, noise * arms),
        points=(reactions.points + model.origin) / model.metres,
        slack=slack_cables(machine, drive_force),
        warning=slack_warning(machine, drive_force),
    )


def without_noise(values: Array, noise: Array | float) -> Array:
    return np.where(np.abs(values) <= noise, 0.0, values)
