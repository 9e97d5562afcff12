"""Small deflections and vibrations of a multibody whose drives and bars are springs, without preload.

Each spring's stretch is scaled by the root of its stiffness, so that the strain energy is half a sum of squares.
Where a machine is redundant or over-constrained, only those stretches fit together on which no self-stress does work.
Projecting onto them shares a load by least complementary energy. The result is a set of **shapes**, each a small
motion of every body: the compliance is the sum of their outer products, and the stiffness among them is the identity.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, dot, norm, unit
from kinematics.model.axial_links import Bar
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.inertia import Inertias, LinkMass
from kinematics.model.multibody.model import Multibody
from kinematics.model.multibody.motion import BodyMotion, body_twists
from kinematics.model.multibody.spatial import slide_along, velocity_at
from kinematics.model.springs import Springs

_FELT = 1e-7  # a spring's share of a unit self-stress; below this it is only the error to which a pose closes


class Shapes(NamedTuple):
    """The first axis counts the shapes, and the configurations' axes follow."""

    stretches: Array  # (shapes, ..., springs), in m or rad: the drives, and then the bars that are not rigid
    twists: Array  # (shapes, ..., bodies, 6)


class Elastic:
    """What is constant of a multibody with springs. `masses` are the links' own, which their stretch also moves."""

    def __init__(self, model: Multibody, springs: Springs, masses: Sequence[LinkMass]) -> None:
        self.model, self.drives = model, len(springs.of_drives)
        bars = [bar for bar, compliance in zip(springs.bars, springs.of_bars, strict=True) if compliance]
        self.compliances = np.concatenate([springs.of_drives, springs.of_bars[springs.of_bars > 0]])
        self.scales = np.concatenate([model.row_scales[model.drive_rows], np.full(len(bars), model.size)])
        self.bar_bodies = model.indices([body for bar in bars for body in bar.bodies]).reshape(-1, 2)
        self.bar_ends = model.point(np.array([bar.ends for bar in bars]).reshape(-1, 2, 3))
        self.moments = np.array([self._moments(bar, masses) for bar in bars]).reshape(-1, 2).T

        # A drive, a rod or a telescopic link stretches its own row. Any other bar slips its pivots along itself.
        self.rows = np.zeros((len(self.compliances), len(model.row_scales)))
        self.rows[np.arange(self.drives), model.drive_rows] = 1
        driven = [joint for joint in model.structure.joints if joint.drive]
        slips = np.zeros((len(bars), model.paths.shape[1]))
        for index, bar in enumerate(bars):
            if (rod := bar.links[0].rod) is not None:
                self.rows[self.drives + index, model.rod_rows.start + rod] = 1
            elif bar.drive is not None:
                self.rows[self.drives + index, model.rod_rows.stop + driven.index(bar.drive)] = 1
            for pivot, body, share in zip(bar.pivots, bar.bodies, (-bar.anchor, 1 - bar.anchor), strict=False):
                slips[index, model.structure.joints.index(pivot)] = share if body == pivot.bodies[0] else -share
        self.body_slips, self.loop_slips = slips @ model.paths.T, slips @ model.loops.T

    def _moments(self, bar: Bar, masses: Sequence[LinkMass]) -> tuple[float, float]:
        """The first and second moments of its mass about its anchor, in its lengths. A telescopic one's halves are
        taken to move with their ends.
        """
        start, line = self.model.metres * bar.ends[0], self.model.metres * (bar.ends[1] - bar.ends[0])
        axis, length = unit(line), float(norm(line))
        first = second = 0.0
        for link, mass, centre, inertia in masses:
            if bar.links == (link,):
                along = (centre - start) @ axis / length - bar.anchor
                spread = max(np.trace(inertia) / 2 - axis @ inertia @ axis, 0.0) / length**2
                first, second = first + mass * along, second + mass * along**2 + spread
        return first, second


class Deflections:
    """In some configurations. Everything is NaN at a forward singularity."""

    def __init__(self, elastic: Elastic, at: Constraints) -> None:
        self.elastic, self.at = elastic, at
        self._bar_ends = at.points(elastic.bar_bodies, elastic.bar_ends)
        self._bar_axes = unit(self._bar_ends[..., 1, :] - self._bar_ends[..., 0, :])

    @cached_property
    def shapes(self) -> Shapes:
        elastic, rows = self.elastic, self._row_rates()
        stretches = self._fitting(rows) * np.sqrt(elastic.compliances)
        twists = body_twists(self.at, np.moveaxis(stretches @ rows, -2, 0))
        stretches = np.moveaxis(stretches, -2, 0)
        if elastic.body_slips.any():
            twists[..., :3] += elastic.body_slips.T @ (stretches[..., elastic.drives :, None] * self._bar_axes)
        return Shapes(stretches, twists)

    def mass_matrix(self, inertias: Inertias, rotors: Array) -> Array:
        """Among the shapes, (..., shapes, shapes). `rotors` are inertias that move with each drive's own stretch."""
        stretches, twists = self.shapes
        drives, (first, second) = self.elastic.drives, self.elastic.moments
        wrenches = inertias.demand(self.at, BodyMotion(np.zeros_like(twists), twists), np.zeros(3)).wrenches
        flat = *twists.shape[:-2], -1
        rigid = _products(twists.reshape(flat), wrenches.reshape(flat))
        along = dot(
            velocity_at(twists[..., self.elastic.bar_bodies[:, 0], :], self._bar_ends[..., 0, :]), self._bar_axes
        )
        coupling = _products(first * along, stretches[..., drives:])
        return rigid + coupling + coupling.mT + _products(np.concatenate([rotors, second]) * stretches, stretches)

    def weight(self, inertias: Inertias, gravity: Points) -> Array:
        """The work that gravity does in each shape, (shapes, ...)."""
        stretches, twists = self.shapes
        rest = np.zeros_like(twists[0])
        holding = inertias.demand(self.at, BodyMotion(rest, rest), gravity).wrenches
        sagging = self.elastic.moments[0] * (self._bar_axes @ gravity)
        work: Array = dot(stretches[..., self.elastic.drives :], sagging) - dot(twists, holding).sum(axis=-1)
        return work

    def _row_rates(self) -> Array:
        """What the joints must make up in each row for a unit stretch of each spring, (..., springs, rows)."""
        elastic, model, batch = self.elastic, self.at.model, self._bar_axes.shape[:-2]
        rows = np.broadcast_to(elastic.rows, (*batch, *elastic.rows.shape))
        if not (elastic.body_slips.any() or elastic.loop_slips.any()):
            return rows
        slides = slide_along(self._bar_axes)
        of_loops = elastic.loop_slips[..., None] * slides[..., None, model.loop_entries]
        of_spans = slides @ self.at.wrenches.mT * (elastic.body_slips @ model.sides.T)
        rows = rows.copy()
        rows[..., elastic.drives :, : model.loop_rows] -= of_loops.reshape(*slides.shape[:-1], model.loop_rows)
        rows[..., elastic.drives :, model.loop_rows :] -= of_spans
        return rows

    def _fitting(self, rows: Array) -> Array:
        """The projection (..., springs, springs) onto the scaled stretches that fit together."""
        elastic, stress = self.elastic, self.at.self_stress
        every = np.eye(len(elastic.compliances))
        if not stress.shape[-1]:
            return np.broadcast_to(every, (*rows.shape[:-1], len(every)))
        felt = np.nan_to_num(rows @ stress) * (elastic.scales * (elastic.compliances > 0))[:, None]
        patterns, shares, _ = np.linalg.svd(felt, full_matrices=False)
        basis = np.linalg.qr(patterns * (np.sqrt(elastic.compliances) / elastic.scales)[:, None]).Q
        projection: Array = every - (basis * (shares > _FELT)[..., None, :]) @ basis.mT
        return projection


def _products(first: Array, second: Array) -> Array:
    """The dot product of each with each, from (shapes, ..., n) to (..., shapes, shapes)."""
    return np.moveaxis(first, 0, -2) @ np.moveaxis(second, 0, -1)
