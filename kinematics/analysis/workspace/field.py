"""The function that is positive inside a workspace and negative outside."""

import itertools
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from kinematics.analysis.workspace.ascent import best_together, least
from kinematics.analysis.workspace.bounds import Bounds
from kinematics.analysis.workspace.holding import holding_causes, holding_slacks
from kinematics.analysis.workspace.margins import signed_margin
from kinematics.analysis.workspace.result import Cause
from kinematics.analysis.workspace.scope import POSITION, Scope, axis_choices, tilts_to_reach
from kinematics.analysis.workspace.shells import Shells
from kinematics.basics.arrays import Array, norm
from kinematics.basics.units import Kind
from kinematics.machine.machine import Configuration
from kinematics.model.family import Reached
from kinematics.model.limits import angular, scales
from kinematics.solvers.crossings import crosses
from kinematics.solvers.results import SINGULAR

_CELLS = ((0.2, 32), (0.3, 8), (0.4, 4))  # for 1, 2 or more ranges: a cell's width in radians or sizes, and the most
_ROUNDS, _HALVINGS = 2, 3
_WELL_INSIDE = 0.02
_NEARBY = 0.5  # radians; beyond it, neighbouring points have their opposite tilts in another order


class Field:
    """The slack of every limit at points given along the scope's axes.

    A point may stand for several poses, its alternatives: samples of the scope's ranges, or the tilts that carry
    the platform there. The best one decides, or for a total workspace the worst.
    """

    def __init__(
        self, start: Configuration, scope: Scope, *, middle: Array | None = None, closer: bool = False
    ) -> None:
        """An angle's turn is centred on `middle` (axes,), or else on the start.

        `closer` takes twice the trouble over ranges and spare drives.
        """
        self.start, self.machine = start, start.machine
        self.scope = scope = scope.completed(start)
        family = self.machine.family
        choices = axis_choices(start)
        self.axes = tuple(choices[name] for name in scope.axes)
        self.scales = scales(self.axes, family.size)
        self._tilts = tilts_to_reach(family, scope.axes)
        names = [coordinate.name for coordinate in family.pose]
        self._columns = [(list(POSITION) if self._tilts else names).index(name) for name in scope.axes]
        position = family.work.local(start.position)
        self._position = _with(position, POSITION, scope.fixed)
        self.origin: Array = (position if self._tilts else start.pose)[self._columns]
        self.middle = self.origin if middle is None else middle
        self.inverse_hints = start.inverse_hints._replace(
            q=_with(start.q, [drive.name for drive in family.drives], scope.fixed)
        )

        self._effort = 2 if closer else 1
        self._ranged = [names.index(name) for name, (low, high) in scope.ranges.items() if low < high]
        self._ranges = np.reshape([scope.ranges[names[index]] for index in self._ranged], (-1, 2)).T
        self._ascends = bool(self._ranged) and not scope.total
        samples, self._step = self._range_samples()
        lowest = {name: low for name, (low, _) in scope.ranges.items()}
        self._poses = np.tile(_with(start.pose, names, scope.fixed | lowest), (len(samples), 1))
        self._poses[:, self._ranged] = samples

        self._bounds = Bounds(start, scope.ignore, self._near_origin())
        self._heeds_margin = scope.singularity_free or scope.least_margin > 0
        self.causes = self._causes()

    @property
    def alternatives(self) -> int:
        """How many poses a point stands for; the tilts that reach it count as one."""
        return len(self._poses)

    def slacks(self, points: Array) -> Array:
        """For points (n, axes), how far inside each of `causes` they are, without units: shape (n, causes)."""
        each = self.shells.slacks(points) if self.shells else self._solved(points)[2]
        if each.shape[1] == 1:
            return each[:, 0]
        deciding: Array = each.min(axis=1) if self.scope.total else each[np.arange(len(each)), least(each).argmax(1)]
        return deciding

    def configurations(self, point: Array) -> list[Configuration]:
        """The alternatives that reach a point within all limits, the one nearest to the start first."""
        poses, (state, q, _), slacks = self._solved(point[None])
        apart = norm((poses[0] - self.start.pose) / scales(self.machine.family.pose, self.machine.family.size))
        return [
            Configuration(self.machine, state[0, k], self.machine.limits.wrap(q[0, k]), poses[0, k], self.start.held)
            for k in apart.argsort()
            if slacks[0, k].min() >= 0
        ]

    def obstacle(self, point: Array) -> str:
        """What keeps the machine from a point that is outside."""
        slacks = self.slacks(point[None])[0]
        return "no pose leads there" if (slacks == -1).all() else self.causes[slacks.argmin()].text

    def positions(self, points: Array) -> Array:
        """Where the platform's origin is in each point's best alternative, shape (n, 3)."""
        _, reached, slacks = self._solved(points)
        return self.machine.family.frame(reached.state[np.arange(len(points)), least(slacks).argmax(axis=1)])[0]

    def margins(self, points: Array) -> Array:
        """The least and greatest signed margin among each point's valid alternatives (n, 2); NaN if it has none."""
        _, reached, slacks = self._solved(points)
        valid = least(slacks) >= -1e-4
        margins = np.full(valid.shape, np.nan)
        margins[valid] = signed_margin(self.start, reached.state[valid], reached.q[valid])
        return np.stack([np.fmin.reduce(margins, axis=1), np.fmax.reduce(margins, axis=1)], axis=-1)

    def parted(self, pairs: Array) -> Array:
        """1 for each pair of neighbouring points (n, 2, axes) that a singularity lies between, and otherwise 0."""
        poses, (state, q, _), slacks = self._solved(pairs.reshape(-1, pairs.shape[-1]))
        valid = least(slacks) >= 0
        moves = (poses[::2] - poses[1::2]) / scales(self.machine.family.pose, self.machine.family.size)
        both = valid[::2] & valid[1::2] & (norm(moves) < _NEARBY if self._tilts else True)
        crossing = np.zeros(both.shape, dtype=bool)
        here, there = (self.machine.family.closure(state[k::2][both], q[k::2][both]).by_step for k in (0, 1))
        crossing[both] = crosses(here, there)
        return np.asarray(crossing.any(axis=1) & (self.scope.total | (crossing == both).all(axis=1)), dtype=float)

    @cached_property
    def shells(self) -> Shells | None:
        """The limits in closed form, if each bounds the distance from a point, as telescopic legs' strokes do."""
        bounds = self._bounds
        if len(self.causes) != len(bounds.ends) or self._tilts or self._ascends or self.scope.free_spares:
            return None

        def values(points: Array) -> Array:
            return bounds.values(self.machine.reach(self._poses_at(points), self.inverse_hints))

        return Shells.recognised(values, bounds.ends, bounds.senses, self.origin, self.machine.family.size)

    @cached_property
    def domain(self) -> Array:
        """The span (2, axes) in which no pose counts twice.

        That is a turn of each angle. The middle one of Euler angles has half a turn, from one gimbal lock to the
        next, if the outer ones are scanned too.
        """
        domain: Array = self.middle + np.outer([-1, 1], np.where(angular(self.axes), np.pi, np.inf))
        for index, axis in enumerate(self.axes):
            if axis.outer and set(axis.outer) <= set(self.scope.axes):
                half_turns = np.round(self.origin[index] / np.pi)
                domain[:, index] = np.pi * (half_turns + np.array([-0.5, 0.5]))
        return domain

    def _range_samples(self) -> tuple[Array, Array]:
        """Samples (alternatives, ranges) and their step.

        The worst pose is mostly at the ends of the ranges, so a total workspace samples those. The best one is
        climbed to, from the middles of a few cells.
        """
        family, (low, high) = self.machine.family, self._ranges
        width, most = _CELLS[min(len(low), 3) - 1]
        cells = np.ceil((high - low) / scales(family.pose, family.size)[self._ranged] / width)
        cells = self._effort * cells.clip(1 if self._ascends else 2, most)
        ticks = (np.arange(0.5, count) if self._ascends else np.arange(count + 1) for count in cells)
        step = (high - low) / cells
        return low + step * np.array(list(itertools.product(*ticks))), step

    def _near_origin(self) -> Reached:
        """The machine in every alternative of a few random points."""
        offsets = np.random.default_rng(0).uniform(-0.01, 0.01, (3, len(self.axes)))
        poses = self._poses_at(self.origin + offsets * self.scales)
        return self.machine.reach(poses[np.isfinite(poses).all(axis=-1)], self.inverse_hints)

    def _causes(self) -> tuple[Cause, ...]:
        causes = list(self._bounds.causes)
        if margin := self.scope.least_margin:
            causes.append(Cause(text=f"a margin of {margin:g}", label=f"Margin {margin:g}", group="least margin"))
        elif self.scope.singularity_free:
            causes.append(Cause(text="a singularity", label="Singularity", group="singularity"))
        if self.scope.holding:
            causes += holding_causes(self.machine)
        for axis in (axis.symbol for axis in self.axes if axis.kind is Kind.ANGLE):
            causes.append(Cause(text=f"no limit: poses repeat along {axis}", label=f"{axis} repeats", group="no limit"))
        return tuple(causes)

    def _poses_at(self, points: Array) -> Array:
        """Shape (n, alternatives, pose)."""
        rows = np.tile(self._position if self._tilts else self._poses, (len(points), 1, 1))
        rows[..., self._columns] = points[:, None]
        if not self._tilts:
            return rows
        family = self.machine.family
        return family.poses_at(family.work.in_base(rows[:, 0]), self._poses[0], self.inverse_hints)

    def _solved(self, points: Array) -> tuple[Array, Reached, Array]:
        """Each alternative's pose, its solution, and its slacks (n, alternatives, causes)."""
        poses = self._poses_at(points)
        reached, slacks = self._at_poses(points, poses)
        if self._ascends:
            best = least(slacks).argmax(axis=1)
            near = np.flatnonzero(least(slacks[np.arange(len(points)), best]) < _WELL_INSIDE)
            if len(near):
                at = near, best[near]
                poses[at] = self._ascended(points[near], poses[at])
                better, more = self._at_poses(points[near], poses[at][:, None])
                reached = Reached(*map(np.array, reached))
                for whole, part in zip((*reached, slacks), (*better, more), strict=True):
                    whole[at] = part[:, 0]
        return poses, reached, slacks

    def _ascended(self, points: Array, poses: Array) -> Array:
        """The poses (n, pose) with the coordinates that have ranges moved to where they leave most slack."""

        def slacks_at(trials: Array) -> Array:
            varied = np.repeat(poses[:, None], trials.shape[1], axis=1)
            varied[..., self._ranged] = trials
            return self._at_poses(points, varied)[1]

        rounds = _ROUNDS * self._effort
        poses[:, self._ranged] = best_together(slacks_at, poses[:, self._ranged], self._ranges, self._step, rounds)
        return poses

    def _at_poses(self, points: Array, poses: Array) -> tuple[Reached, Array]:
        """A pose is NaN where no tilt leads to its point, and then every slack is −1."""
        lost = np.isnan(poses[..., -1] + poses[..., 0])
        poses = np.where(lost[..., None], self.start.pose, poses) if lost.any() else poses
        hints = self.inverse_hints
        if self.scope.free_spares:
            q = np.tile(hints.q, (*lost.shape, 1))
            q[~lost] = self._bounds.best_hints(poses[~lost], hints, _HALVINGS * self._effort).q
            hints = hints._replace(q=q)
        reached = self.machine.reach(poses, hints)
        columns = [self._bounds.slacks(reached, sparing=not self._ascends)]
        if self._heeds_margin:
            margin = signed_margin(self.start, reached.state, reached.q)[..., None]
            floor = max(self.scope.least_margin, SINGULAR)
            columns.append((margin if self.scope.singularity_free else np.abs(margin)) - floor)
        if self.scope.holding:
            columns.append(holding_slacks(self.machine, reached.state, reached.q))
        if (turning := angular(self.axes)).any():
            within = np.minimum(points - self.domain[0], self.domain[1] - points)[:, None, turning]
            columns.append(np.broadcast_to(within, (*lost.shape, within.shape[-1])))
        slacks = np.concatenate(columns, axis=-1)
        slacks[lost] = -1
        return reached, np.where(np.isfinite(slacks), slacks, -1)


def _with(values: Array, names: Sequence[str], changes: dict[str, float]) -> Array:
    return np.array([changes.get(name, value) for name, value in zip(names, values, strict=True)])
