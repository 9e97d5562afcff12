"""Velocities, accelerations and reactions of any linkage, from the closure equations of all its links at once.

With F(state, q) = 0, the velocities solve J·v = −F_q·q̇, and the reactions are the multipliers λ in Jᵀ·λ = −loads.
A redundant bar makes J tall. The drive's effort is still fixed then, but λ is not, and the least one is taken.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Mask, norm
from kinematics.families.linkage.assur_groups import Pair
from kinematics.families.linkage.closure import Equations
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.forces import STILL, Motion, Reactions, add_to, add_turning, moment, vectors_of
from kinematics.families.linkage.model import Linkage

_DEAD = 1e-6  # a singular value of J: a dead point is placed to about the square root of rounding
_NUDGE = 1e-5  # a step at which a central difference loses as little to curvature as to rounding


class Passage(NamedTuple):
    """How the links move with one crank at some of the positions, where the equations do not tell: at change points."""

    rows: Mask
    slope: Array  # the step for a radian of the crank, shape (rows, step)
    curvature: Array  # and its derivative


class CoupledMotion(Motion):
    def __init__(
        self,
        linkage: Linkage,
        equations: Equations,
        placed: Placement,
        q: Array,
        rate: Array,
        acceleration: Array,
        passage: Passage | None = None,
    ) -> None:
        """The drives' values, rates and accelerations have shape (n, drives)."""
        super().__init__(linkage, placed, len(q))
        self._equations = equations
        state = np.nan_to_num(linkage.state_of(placed))
        _, self._by_step, self._by_drive = equations(state, q)
        left, values, right = np.linalg.svd(self._by_step, full_matrices=False)
        self._dead = values[:, -1] < _DEAD
        self._inverse = (right.mT / np.maximum(values, _DEAD)[:, None]) @ left.mT
        self._gearing = -self._inverse @ self._by_drive  # the step for a unit of each drive
        self._stalled = self._dead & ~passage.rows if passage else self._dead
        if passage:
            self._gearing[passage.rows, :, 0] = passage.slope

        velocity = np.matvec(self._gearing, rate)
        lapse = _NUDGE / np.maximum(norm(velocity), 1e-30)[:, None]
        ahead, behind = (equations(equations.advance(state, way * lapse * velocity), q).by_step for way in (1, -1))
        bending = np.matvec(ahead - behind, velocity) / (2 * lapse)
        speeding = np.matvec(self._gearing, acceleration) - np.matvec(self._inverse, bending)
        if passage:
            speeding[passage.rows] = (
                passage.slope * acceleration[passage.rows] + passage.curvature * rate[passage.rows] ** 2
            )
        unbounded = self._stalled & (rate.any(axis=1) | acceleration.any(axis=1))
        velocity[self._stalled & rate.any(axis=1)] = speeding[unbounded] = np.nan

        self._centres = state.reshape(len(q), -1, 3)[..., :2].transpose(1, 2, 0)  # (links, 2, n)
        by_link = (self._of_links(steps * equations.step_sizes) for steps in (velocity, speeding))
        for link, centre, twist, change in zip(linkage.moving, self._centres, *by_link, strict=True):
            add_turning(change[1:], -twist[0], twist[1:])
            add_turning(change[1:], -change[0], centre)
            add_turning(twist[1:], -twist[0], centre)
            self.twists[link], self.rates[link] = twist, change
        if (drive := linkage.graph.drives[0]).reference == linkage.graph.ground and linkage.graph.crank:
            self.turn_crank(drive.link, rate[:, 0], acceleration[:, 0])  # which no dead point affects

    def _of_links(self, values: Array) -> Array:
        """Rows of x, y and turn for each link, as (links, turn x y, n)."""
        return values.reshape(self.count, -1, 3)[..., [2, 0, 1]].transpose(1, 2, 0)

    def _generalised(self, borne: Mapping[str, Array], unbounded: Mask) -> Array:
        """The work of the wrenches in a unit of each step, shape (n, step). It is NaN in those rows, unless zero."""
        loads = np.empty((self.count, len(self._centres), 3))
        for index, (link, centre) in enumerate(zip(self.linkage.moving, self._centres, strict=True)):
            wrench = borne.get(link, STILL)
            loads[:, index, :2], loads[:, index, 2] = wrench[1:].T, wrench[0] - moment(wrench[1:], centre)
        work: Array = loads.reshape(self.count, -1) * self._equations.step_sizes
        work[unbounded & work.any(axis=1)] = np.nan
        return work

    def efforts(self, borne: Mapping[str, Array]) -> Array:
        """Of the drives, shape (n, drives), with torques in newtons times the design's unit."""
        efforts: Array = -np.vecmat(self._generalised(borne, self._stalled), self._gearing)
        return efforts

    def reactions(self, borne: dict[str, Array]) -> Reactions:
        linkage, equations = self.linkage, self._equations
        multipliers = -np.vecmat(self._generalised(borne, self._dead), self._inverse)
        count, sliders = len(equations.pairs), iter(equations.slider_weights)
        forces: dict[tuple[Pair, str], Array] = {}
        couples: dict[str, Array] = {}
        for index, (giver, taker, pair) in enumerate(equations.pairs):
            parts = multipliers[:, [index, count + index]].T
            force = parts / linkage.size
            if pair.slides:
                normal = 1j * self.placed[giver].turn * linkage.dimensions.directions[pair.name]
                force, couples[pair.name] = force[0] * vectors_of(normal), parts[1] * next(sliders)
            add_to(forces, (pair, giver), -force)
            add_to(forces, (pair, taker), force)
        on_frame = sum((borne[link][1:] for link in linkage.moving if link in borne), np.zeros((2, self.count)))
        return Reactions(self.efforts(borne)[:, 0], forces, couples, on_frame)
