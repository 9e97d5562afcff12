"""A crank and dyads under the family contract. Its one drive and its one pose coordinate are both the crank's angle.

The crank is leg 0 and each dyad is a further leg. A dyad's two assemblies are both modes and branches.
"""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, wrapped
from kinematics.basics.errors import listed
from kinematics.basics.rotations import about_axis
from kinematics.basics.units import Kind
from kinematics.families.linkage.bodies import link_frames, linkage_structure
from kinematics.families.linkage.closure import Equations
from kinematics.families.linkage.dyads import DEAD, Placement, spins
from kinematics.families.linkage.family import LinkageFamily
from kinematics.families.linkage.kinetostatics import crank_torque
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.spec import LinkageSpec
from kinematics.model.family import BranchChoice, Closure, Coordinate, InverseHints, Reached
from kinematics.model.structure import Frame, Ranges, Structure, unlimited
from kinematics.solvers.results import MOST_MODES, STATUSES, Assembled, Status

MOST_CHOICES = MOST_MODES.bit_length() - 1  # the modes double with each; later dyads stay as drawn
_MERGED = 1e-14  # a dyad with less reach margin has one assembly


class DyadLinkage(LinkageFamily):
    def __init__(self, spec: LinkageSpec, linkage: Linkage | None = None) -> None:
        self.linkage = linkage = linkage or Linkage(spec)
        self.drives = self.pose = linkage.drives
        self.size = linkage.size
        self._equations = Equations(linkage)
        self._axes = linkage.output_axes
        numbered = list(enumerate(linkage.dyads, 1))
        two_ways = [number for number, dyad in numbered if dyad.two_ways]
        self._all_listed = len(two_ways) <= MOST_CHOICES
        if not self._all_listed:
            self.notes = (f"Only the assemblies of the first {MOST_CHOICES} dyads are listed; the rest stay as drawn.",)
        self.branch_choices = tuple(
            BranchChoice(
                f"Dyad {number}",
                ("As drawn", "Flipped") if number in two_ways[:MOST_CHOICES] else ("As drawn",),
                f"{listed(dyad.links)} are at a dead point",
                number,
            )
            for number, dyad in numbered
        )
        self.passive = (
            *(
                Coordinate(f"mu{n}", f"μ{n}", Kind.ANGLE, f"dyad {n}'s transmission angle", n, "transmission")
                for n, _ in numbered
            ),
            *(
                Coordinate(f"swing{n}", f"swing {n}", Kind.ANGLE, f"the swing of {dyad.links[0]}", n, "swing")
                for n, dyad in numbered
            ),
        )

    def closure(self, state: Array, q: Array) -> Closure:
        return self._equations(state, q)

    def advance(self, state: Array, step: Array) -> Array:
        return self._equations.advance(state, step)

    def _output(self, state: Array) -> tuple[Array, Array, Array]:
        """The output link's centre (..., 2), the arm from there to its frame (..., 2), and its turn."""
        linkage = self.linkage
        centre = linkage.centres[linkage.output]
        if linkage.output == linkage.graph.ground:
            body: Array = 0 * state[..., :3] + [centre.real, centre.imag, 0]  # NaN stays NaN
        else:
            first = 3 * linkage.moving.index(linkage.output)
            body = state[..., first : first + 3]
        arm = np.exp(1j * body[..., 2]) * (self._axes[0] - centre)
        return body[..., :2], np.stack([arm.real, arm.imag], axis=-1), body[..., 2]

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        centre, arm, turn = self._output(state)
        origin, level = self.linkage.origin, 0 * turn[..., None]  # NaN stays NaN
        position = np.concatenate([centre + arm + [origin.real, origin.imag], level], axis=-1)
        return position + 0.0, about_axis(2, turn + self._axes[1]) + level[..., None]

    def twist(self, state: Array) -> Array:
        _, arm, _ = self._output(state)
        first = 3 * self.linkage.graph.order.index(self.linkage.output)
        twist = np.zeros((*state.shape[:-1], 6, 3 + state.shape[-1]))  # with columns for the ground, dropped below
        twist[..., 0, first] = twist[..., 1, first + 1] = twist[..., 5, first + 2] = 1
        twist[..., 0, first + 2], twist[..., 1, first + 2] = -arm[..., 1], arm[..., 0]
        return twist[..., 3:] * self._equations.step_sizes

    def pose_of(self, state: Array) -> Array:
        return wrapped(state[..., 2:3] + self.linkage.drawn_angle)

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        linkage = self.linkage
        branches = self.branches
        placed, reach_margins = linkage.place(
            np.repeat(q, len(branches), axis=1), linkage.drawn_signs * (1 - 2 * branches)
        )
        real = np.asarray((reach_margins >= np.where(branches, _MERGED, -DEAD)).all(axis=-1))
        states = np.where(real[..., None], linkage.state_of(placed), np.nan)
        real_first = np.argsort(~real, axis=1, kind="stable")
        states = np.take_along_axis(states, real_first[..., None], axis=1)
        status = np.full(len(q), STATUSES.index(Status.COMPLETE if self._all_listed else Status.PARTIAL))
        for dyad in linkage.dyads:
            free = real & spins(dyad, linkage.dimensions, placed, DEAD)
            status[free.any(axis=1)] = STATUSES.index(Status.CONTINUUM)
        return Assembled(states, real.sum(axis=1), status)

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        placed, reach_margins = self.linkage.place(pose[..., 0], self.linkage.drawn_signs * (1 - 2 * hints.branch))
        return Reached(self.linkage.state_of(placed), np.array(pose), reach_margins)

    def every_branch(self, pose: Array, hints: InverseHints) -> tuple[Array, Array, Status]:
        states, q, status = super().every_branch(pose, hints)
        return states, q, status if self._all_listed else Status.PARTIAL

    def passive_values(self, state: Array, q: Array) -> Array:
        transmissions = np.abs(self.linkage.transmissions(self.linkage.placement_of(state)))
        swings = state[..., 5::6]  # the turn of each dyad's first link, which comes after the crank's three entries
        return np.concatenate([transmissions, wrapped(swings)], axis=-1)

    def drive_margins(self, state: Array, q: Array) -> Array:
        return np.ones((*state.shape[:-1], 1))

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        drawn = np.array([self.linkage.drawn_angle])
        return drawn[None], drawn

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        return linkage_structure(self.linkage)

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        return link_frames(self.linkage, self.linkage.placement_of(state))

    def placement(self, state: Array, q: Array) -> Placement:
        return self.linkage.placement_of(state)

    def state_in(self, placed: Placement) -> Array:
        return self.linkage.state_of(placed)

    @cached_property
    def _slider_strokes(self) -> Mapping[str, Array]:
        linkage = self.linkage
        if not linkage.graph.sliders:
            return {}
        placed, reach_margins = linkage.place(np.linspace(-np.pi, np.pi, 181), linkage.drawn_signs)
        closes = (reach_margins >= 0).all(axis=1)
        return {name: np.broadcast_to(linkage.slide(name, placed), 181)[closes] for name in linkage.graph.sliders}

    def _strokes(self, stroke: Array) -> Mapping[str, Array]:
        return self._slider_strokes

    def own_forces(self, state: Array, q: Array, rate: Array, acceleration: Array) -> Array:
        return crank_torque(self.linkage, state, q[:, 0], rate[:, 0], acceleration[:, 0])[:, None]
