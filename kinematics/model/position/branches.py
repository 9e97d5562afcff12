"""A structure's inverse problem in the terms of the family contract: branches and their reach margins."""

import threading
from collections import Counter
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices
from kinematics.model.family import POSTURE, BranchChoice, InverseHints, Reached
from kinematics.model.position.forward import ForwardProblem
from kinematics.model.position.freedoms import Freedoms
from kinematics.model.position.inverse import InverseProblem
from kinematics.model.position.pose import Pose
from kinematics.model.topology import legs
from kinematics.solvers.loops.stages import Aiming, Coupled, Roots
from kinematics.solvers.results import Status

_ON_HOME_MOTION = 1e-7  # how far a coordinate that is constant there may be off, in radians or sizes


class _Route(NamedTuple):
    """One inverse problem, with the branch choice that each of its stages counts towards."""

    problem: InverseProblem
    branch_choices: Indices  # (stages,)
    choices: Indices  # the stages whose two roots are their branch choice's options
    needs_seeds: bool


class Branches:
    """A stage that has two roots in closed form is a branch choice. All others share a last one, with one option.

    A Delta's platform stays level in the motion that it is drawn in, but not in every mode. While a machine is in that
    motion its constant coordinates are left out, which lets the legs be solved one by one.
    """

    def __init__(self, forward: ForwardProblem, freedoms: Freedoms, pose: Pose, held: tuple[int, ...]) -> None:
        self._forward, self._freedoms, self._pose = forward, freedoms, pose
        self._legs = legs(forward.structure).of_connection
        self._sometimes_constant = pose.constant & ~pose.always_constant
        self._routes: dict[tuple[tuple[int, ...], bool], _Route] = {}
        self._routing = threading.Lock()
        self._latest: tuple[object, Array] = None, np.empty(0)

        usual = InverseProblem(forward, freedoms, pose, held, pose.constant)
        choices = self._choices(usual)
        self._keys, crowded = list(choices.values()), {leg for leg, ordinal in choices.values() if ordinal}
        branch_choices = []
        for stage, (leg, _) in choices.items():
            owner = usual.spanning.owners[usual.stages[stage].nodes[0]]
            name = f"Leg {leg + 1}" if leg is not None else "Platform"
            cause = f"{name.lower() if leg is not None else 'the platform'} is at the end of its reach"
            title = owner.name if owner and leg in crowded else name
            branch_choices.append(BranchChoice(title, ("As drawn", "Flipped"), cause, leg))
        others = [stage for k, stage in enumerate(usual.stages) if k not in choices]
        self.iterates = any(isinstance(stage.solver, Coupled) for stage in usual.stages)
        if self.iterates:
            branch_choices.append(POSTURE)
        elif (
            held or self._sometimes_constant.any() or any(s.surplus or not isinstance(s.solver, Aiming) for s in others)
        ):
            branch_choices.append(BranchChoice("Mechanism", ("Nearest",), "the mechanism reaches no further"))
        self.branch_choices = tuple(branch_choices)
        self._routes[held, True] = self._routed(usual)

    def _choices(self, problem: InverseProblem) -> dict[int, tuple[int | None, int]]:
        """Each stage with two roots: its leg, and how many such stages that leg has before it."""
        choices, seen = {}, Counter[int | None]()
        for index, (solver, nodes, _) in enumerate(problem.stages):
            if isinstance(solver, Roots) and solver.two_ways:
                owner = problem.spanning.owners[nodes[0]]
                leg = self._legs[owner.name] if owner else None
                choices[index] = leg, seen[leg]
                seen[leg] += 1
        return choices

    def _routed(self, problem: InverseProblem) -> _Route:
        every = self._choices(problem)
        choices = {stage: self._keys.index(key) for stage, key in every.items() if key in self._keys}
        branch_choices = np.array(
            [choices.get(stage, len(self._keys)) for stage in range(len(problem.stages))], dtype=int
        )
        others = [stage.solver for k, stage in enumerate(problem.stages) if k not in choices]
        needs_seeds = any(not isinstance(solver, Aiming) for solver in others)
        return _Route(problem, branch_choices, np.array(list(choices), dtype=int), needs_seeds)

    def _route(self, held: tuple[int, ...], on_home_motion: bool) -> _Route:
        key = held, on_home_motion or not self._sometimes_constant.any()
        with self._routing:
            if key not in self._routes:
                constant = self._pose.constant if on_home_motion else self._pose.always_constant
                self._routes[key] = self._routed(
                    InverseProblem(self._forward, self._freedoms, self._pose, held, constant)
                )
            return self._routes[key]

    def _route_from(self, state: Array | None, held: tuple[int, ...]) -> _Route:
        if state is None or not self._sometimes_constant.any():
            return self._route(held, True)
        changes = self._pose.changes(*self._forward.frame(state))[..., self._sometimes_constant]
        return self._route(held, not (np.abs(changes) > _ON_HOME_MOTION).any())

    def _seeds(self, route: _Route, state: Array, q: Array) -> Array:
        """A scan asks for the same seed with every batch, so the latest is kept."""
        if len(state) > 1:
            return route.problem.seeds(state, q)
        key, (known, seeds) = (id(route), state.tobytes(), q.tobytes()), self._latest
        if key != known:
            seeds = route.problem.seeds(state, q)
            self._latest = key, seeds
        return seeds

    def branch_of(self, state: Array, q: Array, held: tuple[int, ...]) -> Indices:
        route = self._route_from(state, held)
        flipped = route.problem.signs(route.problem.seeds(state, q)) != route.problem.usual_signs
        branch = np.zeros(len(self.branch_choices), dtype=int)
        branch[route.branch_choices[route.choices]] = flipped[route.choices]
        return branch

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        route = self._route_from(hints.state, hints.held)
        problem, state = route.problem, hints.state if route.needs_seeds else None
        given = [pose, hints.branch, hints.q, *([] if state is None else [state])]
        shape = np.broadcast_shapes(*(part.shape[:-1] for part in given))

        def rows(part: Array | Indices, every: bool = False) -> Array:
            """One row if that serves for all."""
            whole = (
                part if not every and part.size == part.shape[-1] else np.broadcast_to(part, (*shape, part.shape[-1]))
            )
            return np.asarray(whole).reshape(int(np.prod(whole.shape[:-1])), part.shape[-1])

        q, branch = rows(hints.q), rows(hints.branch)
        if state is None:
            seeds, signs = problem.home[None], problem.usual_signs[None]
        else:
            seeds = self._seeds(route, rows(state, len(q) > 1 and state.ndim > 1), q if state.ndim > 1 else q[:1])
            signs = problem.signs(seeds)
        if len(route.choices):
            signs = np.array(np.broadcast_to(signs, (max(len(signs), len(branch)) * (0 not in shape), signs.shape[1])))
            signs[:, route.choices] = problem.usual_signs[route.choices] * (
                1 - 2 * branch[:, route.branch_choices[route.choices]]
            )
        with np.errstate(invalid="ignore"):
            states, drives, reach_margins = problem.follow(rows(pose, True), q, seeds, signs)
        reach_margin = np.ones((len(states), len(self.branch_choices) + 1))
        for stage, choice in enumerate(route.branch_choices):
            reach_margin[:, choice] = np.minimum(reach_margin[:, choice], reach_margins[:, stage])
        return Reached(
            *(
                part.reshape(*shape, part.shape[-1])
                for part in (states, drives, reach_margin[:, : len(self.branch_choices)])
            )
        )

    def every(self, pose: Array, held: tuple[int, ...], q: Array) -> tuple[Array, Array, Status]:
        """The states and drives of all the real branches, in no particular order."""
        states, drives, found = self._route(held, False).problem.solve(pose, q)
        status = Status.CONTINUUM if found.sampled.any() else Status.PARTIAL if found.unsure[0] else Status.COMPLETE
        if self._sometimes_constant.any():  # those in the drawn motion are exact, and there whatever the status
            level_states, level_drives, _ = self._route(held, True).problem.solve(pose, q)
            states, drives = np.concatenate([level_states, states]), np.concatenate([level_drives, drives])
        return states, drives, status
