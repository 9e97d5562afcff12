"""Velocities, accelerations and reactions of any linkage on one crank, from the loop equations of its structure.

A redundant bar leaves the torque fixed but not the reactions, and the least of those are taken.
"""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Mask, dot
from kinematics.families.linkage.assur_groups import Pair
from kinematics.families.linkage.bodies import body_name, link_frames, linkage_structure, pairs_of
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.forces import Motion, Reactions, add_to
from kinematics.families.linkage.model import Linkage
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.model import Multibody
from kinematics.model.multibody.motion import body_motion
from kinematics.model.multibody.spatial import twist_at, wrench_at
from kinematics.model.multibody.statics import Equilibrium

_IN_PLANE = [5, 0, 1]  # the entries of a twist or a wrench, in the order in which a `Motion` holds them


class LinkageBodies:
    """A linkage as a multibody whose lengths are left in the design's unit."""

    def __init__(self, linkage: Linkage) -> None:
        self.linkage = linkage
        self.model = Multibody(linkage_structure(linkage), [linkage.drives[0].name], 0, linkage.size, 1.0)
        self.moving = self.model.indices([body_name(linkage, link) for link in linkage.moving])
        self.pivot = self.model.point(np.array([linkage.origin.real, linkage.origin.imag, 0.0]))
        pairs = pairs_of(linkage)
        self.pairs = [pairs[joint.name] for joint in self.model.structure.joints]

    def constraints(self, placed: Placement) -> Constraints:
        return Constraints(self.model, self.model.frames(link_frames(self.linkage, placed)))

    def gearing(self, at: Constraints) -> Array:
        """Each moving link's twist and its rate when the crank turns steadily at 1 rad/s, shape (2, links, 3, n)."""
        steady = np.ones((len(at.screws), 1))
        both = np.array(body_motion(at, steady, 0 * steady))[:, :, self.moving]
        return np.moveaxis(twist_at(both, self.pivot)[..., _IN_PLANE], 1, -1)


class Singular(NamedTuple):
    """What the loop equations cannot tell, for each position."""

    dead: Mask  # the reactions are unbounded
    passing: Mask  # so near a change point that the links' gearing is the one below
    gearing: Array


class MultibodyMotion(Motion):
    def __init__(
        self, bodies: LinkageBodies, placed: Placement, speed: Array, acceleration: float, singular: Singular
    ) -> None:
        linkage = bodies.linkage
        super().__init__(linkage, placed, len(speed))
        self._bodies, self._at, self._dead = bodies, bodies.constraints(placed), singular.dead
        gearing = bodies.gearing(self._at)
        gearing[..., singular.dead] = np.nan
        gearing[..., singular.passing] = singular.gearing
        self._slopes, curvatures = gearing
        twists = _times(speed, self._slopes)
        rates = _times(speed**2, curvatures) + _times(acceleration, self._slopes)
        self.twists |= dict(zip(linkage.moving, twists, strict=True))
        self.rates |= dict(zip(linkage.moving, rates, strict=True))
        if (drive := linkage.graph.drives[0]).reference == linkage.graph.ground:
            self.turn_crank(drive.link, speed, acceleration)  # which no dead point affects

    def reactions(self, borne: dict[str, Array]) -> Reactions:
        bodies, nothing = self._bodies, np.zeros((3, self.count))
        loads = np.array([borne.get(link, nothing) for link in self.linkage.moving])
        loaded = loads.any(axis=(0, 1))
        wrenches = np.zeros((self.count, len(bodies.model.bodies), 6))
        wrenches[:, bodies.moving[:, None], _IN_PLANE] = -np.moveaxis(loads, -1, 0)
        joints = Equilibrium(self._at, wrench_at(wrenches, -bodies.pivot)).joint_wrenches
        joints[self._dead] = np.nan
        joints[~loaded] = 0
        forces: dict[tuple[Pair, str], Array] = {}
        couples: dict[str, Array] = {}
        for (giver, taker, pair), wrench in zip(bodies.pairs, np.moveaxis(joints, 0, -1), strict=True):
            add_to(forces, (pair, giver), -wrench[:2])
            add_to(forces, (pair, taker), wrench[:2])
            if pair.slides:
                couples[pair.name] = wrench[5]
        work = dot(loads.reshape(-1, self.count).T, self._slopes.reshape(-1, self.count).T)
        return Reactions(np.where(loaded, -work, 0.0), forces, couples, loads[:, 1:].sum(axis=0))


def _times(amount: Array | float, values: Array) -> Array:
    """Their product, which is zero for no amount of even what is unbounded."""
    return np.where(amount, amount * values, 0.0)
