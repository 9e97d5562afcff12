"""A structure with its drives locked: the closure equations of the family contract, and all its modes.

The state holds the passive joints that are in the equations. The output's frame must follow from it alone, so it also
holds a copy of each drive between the base and the output, with an equation that ties the copy to the drive.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, cross, norm, wrapped
from kinematics.basics.rotations import to_quaternion
from kinematics.model.family import Closure
from kinematics.model.position.cuts import ANGLE_WEIGHT
from kinematics.model.position.gauges import Gauges, Measure, reading_gauge
from kinematics.model.position.pose import Pose
from kinematics.model.position.problem import Inputs, OutputFrame, PositionProblem
from kinematics.model.position.spanning_tree import Closing, SpanningTree
from kinematics.model.structure import BASE, Frame, Rod, Structure
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, BALL, DISTANCE, SLIDE, SQUARED, TWIST
from kinematics.solvers.loops.plan import Plan
from kinematics.solvers.loops.solutions import Solutions
from kinematics.solvers.loops.tree import Coordinates, Equation, Node, Tree
from kinematics.solvers.results import STATUSES, Assembled, Status

_FEW = 3  # with fewer unknowns, all of them can lose their hold at once, which no ratio of singular values shows
_SHORTEST_LEVER = 1e-3
_SHAKY = 1e-5  # a singular value, a speed or a distance that counts as zero on a continuum
_HARD = 1e3  # the weight of a row that must hold exactly


class ForwardProblem(PositionProblem):
    def __init__(self, structure: Structure, pose: Pose, redundant: Sequence[int]) -> None:
        self._pose, self._redundant = pose, list(redundant)
        names = [drive.name for drive in structure.drives]
        spare = [names[index] for index in redundant]
        spanning = SpanningTree(structure, [name for name in names if name not in spare])
        for name in spare:
            spanning.lock_by_equation(name)
        posed = [reading_gauge(structure, structure.connections[name]) for name in pose.joints]
        super().__init__(spanning, posed, spare=spare)

        self.drive_gauges = [reading_gauge(structure, drive) for drive in structure.drives]
        self.drawn_q, self._scales = (
            np.array([drive.value for drive in structure.drives]),
            self.scales(self.drive_gauges),
        )
        self._drives = Inputs(self.tree, [spanning.locks[name] for name in names])
        few = self.tree.freedoms(self.unknown) < _FEW
        own = [index for index in range(len(names)) if index not in redundant]
        self._copied = [index for index in own if few or self._drives.nodes[index] in self.watched]
        self.carrying = tuple(index for index in own if self._drives.nodes[index] in self.watched)
        self._copies = Inputs(self.tree, [self._drives.nodes[index] for index in self._copied])
        self._turning = np.array([gauge.measure is Measure.TURN for gauge in self.drive_gauges])
        self.state = Coordinates(self.tree, [*self.unknown, *self._copies.nodes])
        self.drawn_state = self.drawn[self.state.values]
        self.surplus = len(self.rows) - self.tree.freedoms(self.unknown)

        rows = [in_lengths(row) for row in (*self.rows, *(spanning.lock_equations[name] for name in spare))]
        self._linearising = Equations(self.tree, rows, [*self.unknown, *self._drives.nodes])
        self._passive = self.tree.freedoms(self.unknown)
        self._columns = np.r_[: self._passive, self._passive + np.array(self._copied, dtype=int)]
        self._levers = self._lever_of_columns()
        self._step = np.append(1 / self._levers[: self._passive], np.ones(len(self._copied)))
        self._frame, self._twists = OutputFrame(self), OutputFrame(self, self._linearising.unknown.nodes)
        self._posed = spanning.measuring(posed)
        self._posed_scales = self.scales(posed)
        self._posed_values = np.array([structure.connections[name].value for name in pose.joints])
        self._posed_gauges = posed

    def _lever_of_columns(self) -> Array:
        """How far a unit of each column moves the points of its equations: the root mean square, in sizes."""
        tree, levers = self.tree, []
        terms = [term for row in self._linearising.rows for term in row]
        for index in self._linearising.unknown.node_of_column.tolist():
            node, arms = tree.nodes[index], []
            for term in (term for term in terms if index in tree.between(term.a, term.b)):
                moves_a = term.kind == DISTANCE and index in tree.ancestors(term.a)
                arm = (term.point_a if moves_a else term.point_b) - node.anchor
                length = norm(arm if node.kind == BALL else cross(node.axis, arm))
                arms.append(ANGLE_WEIGHT if term.kind in (TWIST, ALIGNMENT) else float(length))
            lever = np.sqrt(np.mean(np.square(arms))) if arms and node.kind != SLIDE else 1.0
            levers.append(lever if lever > _SHORTEST_LEVER * _SHORTEST_LEVER else 1.0)
        return np.array(levers)

    def values(self, state: Array, q: Array | None = None) -> Array:
        """The tree's. Without `q`, they are good only for the output's frame and the pose."""
        x = self.blank(state.shape[:-1] if q is None else np.broadcast_shapes(state.shape[:-1], q.shape[:-1]))
        if q is not None:
            self._drives.write(x, (q - self.drawn_q) / self._scales)
        x[..., self.state.values] = state
        return x

    def state_with(self, displacements: Mapping[str, Frame]) -> Array:
        """The state in which the bodies have moved so from the drawing. It is measured on a tree of free bodies."""
        tree, frames, values = Tree(), {BASE: 0}, []
        centre, size = self.structure.centre, self.structure.size
        for body, displacement in displacements.items():
            frames[body] = 0
            for node in (*(Node(SLIDE, 0, axis) for axis in np.eye(3)), Node(BALL, 0)):
                frames[body] = tree.add(node._replace(parent=frames[body]))
            values += [(displacement.at(centre) - centre) / size, to_quaternion(displacement.rotation)]
        gauges = [gauge for node in self.state.nodes if (gauge := self.spanning.gauges[node])]
        return Gauges(tree, frames, gauges).values(np.concatenate(values))

    def same_state(self, state: Array, other: Array) -> bool:
        """But for rounding, and for the signs of quaternions."""
        if state.shape != other.shape:
            return False
        x, near = self.values(state), self.values(other)
        self.state.normalise(x, near)
        return bool(np.abs(x - near).max() < 1e-12)

    def closure(self, state: Array, q: Array) -> Closure:
        """The loops' equations, then the copies', and then the redundant drives'."""
        x, copied, loops = self.values(state, q), self._copied, len(self.rows)
        errors, jacobian = self._linearising.linearised(x)
        by_step, by_drive = jacobian[..., self._columns] * self._step, jacobian[..., self._passive :] / self._scales
        if not copied:
            return Closure(errors, by_step, by_drive)
        by_drive[..., copied] = 0
        gaps = self._copies.read(x) - ((q - self.drawn_q) / self._scales)[..., copied]
        ties = np.where(self._turning[copied], wrapped(gaps), gaps), *self._ties
        whole = []
        for part, tie, axis in zip((errors, by_step, by_drive), ties, (-1, -2, -2), strict=True):
            before, after = np.split(part, [loops], axis=axis)
            tie = np.broadcast_to(tie, (*x.shape[:-1], *tie.shape[axis:]))
            whole.append(np.concatenate([before, tie, after], axis=axis))
        return Closure(*whole)

    @cached_property
    def _ties(self) -> tuple[Array, Array]:
        return np.eye(len(self._columns))[self._passive :], -np.diag(1 / self._scales)[self._copied]

    def advance(self, state: Array, step: Array) -> Array:
        return self.state.advanced(self.values(state), step * self._step)[..., self.state.values]

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        position, rotation = self._frame(self.values(state))
        unknown = 0 * state.sum(axis=-1, keepdims=True)  # NaN stays NaN
        return position + unknown, rotation + unknown[..., None]

    def twist(self, state: Array) -> Array:
        twists = self._twists.twists(self.values(state))[0][..., self._columns] * self._step
        twists[..., :3, :] *= self.structure.size
        return twists

    def pose_of(self, state: Array) -> Array:
        x = self.values(state)
        pose = self._pose.cartesian(*self._frame(x))[..., self._pose.posed]
        if self._pose.joints:
            joints = self._posed_values + self._posed.readings(x) * self._posed_scales
            turning = [gauge.measure is Measure.TURN for gauge in self._posed_gauges]
            pose = np.concatenate([pose, np.where(turning, wrapped(joints), joints)], axis=-1)[..., self._pose.places]
        return pose

    def settle(self, state: Array, q: Array) -> Array:
        settled, spare = np.array(np.broadcast_to(q, (*state.shape[:-1], q.shape[-1]))), self._redundant
        actual = self.drawn_q[spare] + self._spare_gauges.readings(self.values(state, q)) * self._scales[spare]
        settled[..., spare] = np.where(self._turning[spare], wrapped(actual, settled[..., spare]), actual)
        return settled

    @cached_property
    def _spare_gauges(self) -> Gauges:
        return self.spanning.measuring([self.drive_gauges[index] for index in self._redundant])

    def drive_margins(self, state: Array, q: Array, holdings: Sequence[Sequence[int]]) -> Array:
        """How much of each drive's motion the others and the passive joints cannot take up while the pose stays.

        That is its column's distance from the span of theirs, over its lever. A spare drive is judged in the first
        of the `holdings` that leaves it free.
        """
        x = self.values(state, q)
        rates = self._pose.rates(*self._twists.twists(x))[..., self._pose.posed, :]
        if self._pose.joints:
            rates = np.concatenate([rates, self._posed_rates(x)], axis=-2)
        loops = self._linearising.linearised(x)[1] / self._levers
        margins = np.full((*x.shape[:-1], len(self.drawn_q)), np.nan)
        carries = np.isin(np.arange(len(self.drawn_q)), self.carrying)
        for held in holdings:
            free = np.array([index for index in range(len(carries)) if index not in held])
            columns = np.r_[: self._passive, self._passive + free]
            # A drive that carries the output moves the pose itself, so for that the pose is only one more equation.
            for weight, judged in ((_HARD, ~carries[free]), (1.0, carries[free])):
                if judged.any():
                    system = np.nan_to_num(
                        np.concatenate([loops, weight * rates / self._levers], axis=-2)[..., columns]
                    )
                    _, values, directions = np.linalg.svd(system, full_matrices=False)
                    yields = norm((directions / np.maximum(values, 1e-13)[..., None]).mT)[..., self._passive :]
                    margins[..., free[judged]] = np.fmin(margins[..., free[judged]], 1 / yields[..., judged])
        return np.where(np.isnan(margins), 1.0, margins.clip(max=1.0))

    def _posed_rates(self, x: Array) -> Array:
        """Of the joints in the pose, for each column. A turn is the relative spin of its bodies about its axis."""
        nudge = 1e-6 * np.eye(self._linearising.unknown.columns)
        ahead, behind = (self._linearising.unknown.advanced(x[..., None, :], step) for step in (nudge, -nudge))
        rates: Array = wrapped(self._posed.readings(ahead) - self._posed.readings(behind)).mT / 2e-6
        return rates

    @cached_property
    def _plan(self) -> Plan:
        plan = self.plan(self.drawn)
        assert plan is not None  # `Freedoms` has found that the drives fix the drawing
        return plan

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        x = self.blank(q.shape[:1])
        self._drives.write(x, (q - self.drawn_q) / self._scales)
        found = self._plan.solve(x)
        if found.sampled.any():
            found = self._without_idle_samples(found)
        if found.unsure.any() or found.sampled.any():
            found = self._with_nearest(found, x, self.drawn_state if near is None else near)
        if self._has_twins:
            found = self._distinct(found)
        for index, drive in enumerate(self.structure.drives):
            if isinstance(drive, Rod) and index not in self._redundant:  # its equation has the square of its length
                found = found.chosen(q[found.problem, index] + drive.zero >= 0)
        counts = found.counts
        states = np.full((len(q), counts.max(initial=0), len(self.drawn_state)), np.nan)
        states[np.arange(states.shape[1]) < counts[:, None]] = found.x[:, self.state.values]
        status = np.where(found.unsure, STATUSES.index(Status.PARTIAL), STATUSES.index(Status.COMPLETE))
        status[found.marked(found.sampled)] = STATUSES.index(Status.CONTINUUM)
        return Assembled(states, counts, status)

    def _without_idle_samples(self, found: Solutions) -> Solutions:
        """A leg that can swing while the output stays put, as a folded one may, makes one mode and no continuum."""
        x, samples = found.x[found.sampled], np.flatnonzero(found.sampled)
        _, values, directions = np.linalg.svd(self.equations.linearised(x)[1], full_matrices=False)
        twists, rotations = self._twists.twists(x)
        moves = norm((twists[..., : self._passive] @ directions.mT).mT) * (values < _SHAKY)
        idle = moves.max(axis=-1) < _SHAKY
        frames = np.hstack(
            [self._frame(x)[0] / self.structure.size, rotations.reshape(-1, 9), found.problem[samples, None]]
        )
        repeated = np.tril(norm(frames[:, None] - frames) < _SHAKY, -1).any(axis=1)
        kept, sampled = np.ones(len(found.x), dtype=bool), found.sampled.copy()
        kept[samples], sampled[samples] = ~(idle & repeated), ~idle
        return found._replace(sampled=sampled).chosen(kept)

    def _with_nearest(self, found: Solutions, x: Array, near: Array) -> Solutions:
        """Where only some modes are known, the one that the machine is in must be among them."""
        rows = np.flatnonzero(found.unsure | found.marked(found.sampled))
        seed, unknown = self.values(near[None]), self.equations.unknown.values
        x = x[rows]
        x[:, unknown] = seed[:, unknown]
        there, closed = self.equations.closed(x, 3)
        if not closed.all():
            drawn = self.drawn[None]
            self._plan.follow(x, drawn, self._plan.signs(drawn))
            there[~closed], closed[~closed] = self.equations.closed(x[~closed], 10)
        nearest = Solutions(there, rows, np.zeros(len(rows), dtype=bool), found.unsure).chosen(closed)
        return self._distinct(found.joined(nearest))

    @cached_property
    def _has_twins(self) -> bool:
        """Whether a leg between two universal joints is solved with the rest, and so found both ways round."""
        cuts = [cut for index, cut in enumerate(self.spanning.cuts) if index not in self._private]
        twins = self.spanning.twins
        coupled = any(len(stage.nodes) > 1 and twins.intersection(stage.nodes) for stage in self._plan.stages)
        return coupled and any(cut.closing is not Closing.ROD for cut in cuts)

    @cached_property
    def _telling(self) -> Equations:
        """The frames of the bodies that tell one mode from another."""
        spinning = {body for strut in self.spanning.struts for body in strut.bodies}
        return Equations(self.tree, (), frames=[k for body, k in self.spanning.frames.items() if body not in spinning])

    def _distinct(self, found: Solutions) -> Solutions:
        shifts, rotations, _ = self._telling.place(self.complete(found.x.copy()))
        frames = np.concatenate([shifts, rotations.reshape(*shifts.shape[:-1], 9)], axis=-1)
        frames = frames.reshape(len(found.x), frames.shape[1] * 12)
        keys = frames @ np.random.default_rng(0).uniform(-1, 1, (frames.shape[1], 3))
        order = np.lexsort((keys[:, 0], found.problem))
        repeated = np.zeros(len(order), dtype=bool)
        same = (np.abs(np.diff(keys[order], axis=0)).max(axis=1, initial=0) < 1e-6) & (
            np.diff(found.problem[order]) == 0
        )
        repeated[order[1:]] = same
        sampled = found.sampled.copy()
        sampled[order[:-1]] |= same & found.sampled[order[1:]]
        return found._replace(sampled=sampled).chosen(~repeated)


def in_lengths(row: Equation) -> Equation:
    """With distances in place of their squares, so that the error is a length however far the machine has moved."""
    return tuple(
        term._replace(kind=DISTANCE, weight=np.sign(term.weight)) if term.kind == SQUARED else term for term in row
    )
