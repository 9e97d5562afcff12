"""The whole search: differential evolution and a polish on the rough check, and then the best on the full one."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from kinematics.analysis.optimisation.aims import AIMS, aimed, checked_aims
from kinematics.analysis.optimisation.polishing import Polisher
from kinematics.analysis.optimisation.ranges import Ranges, Vary
from kinematics.analysis.optimisation.result import Candidate, Optimum
from kinematics.analysis.optimisation.running import Runner, candidate, check_settings
from kinematics.analysis.optimisation.trials import APART, Depth, Goal, Problem, Trial, keeps_apart
from kinematics.analysis.requirements import Check, check
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array
from kinematics.basics.digits import margin_text
from kinematics.basics.errors import NoAnswer
from kinematics.basics.margin_grades import FAIR
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.solvers.portable import may_wait

_MEMBERS, _GENERATIONS = (10, 4), (8, 2)  # at the usual effort: so many, and so many more for each dimension
_STARTS, _STEPS = 3, 30  # of the polish, at the usual effort
_DISTINCT = 0.25  # of a range, in some dimension, between two starts
_SETTLED = 2e-3  # the spread of a population's costs at which evolution leaves the rest to the polish
_SAME = 2e-4  # of two costs
_ROUNDINGS, _MOST_PLACES = 6, 5  # ways to round a design that are tried, with up to so many places more
_BETWEEN = 7  # designs between the ends of a trade-off
_WORTHWHILE = 2e-3  # of a cost: what a design must gain in one aim to be listed beside one that is better in the other


def optimise(
    machine: Machine,
    vary: Vary,
    aims: str | Sequence[str],
    *,
    keep_apart: bool = False,
    seed: int = 0,
    effort: float = 1.0,
    executor: Executor | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Optimum], None] | None = None,
) -> Optimum:
    """The values within the ranges of `vary` that best meet one aim, or the trade-off of two, and pass the check.

    With `keep_apart`, no bodies may overlap in a required pose either. The search's length goes with `effort`. Designs
    are tried on `executor`, which is left open, or else on this thread. `preview` is given the best so far, now and
    then. Raises `NoAnswer` only if no values in the ranges give a valid design.
    """
    check_settings(seed, effort)
    problem = Problem(machine, Ranges(machine, vary), checked_aims(machine, aims), keep_apart)
    return _Search(problem, seed, effort, partial(Runner, executor, progress, preview)).run()


class _Search:
    def __init__(self, problem: Problem, seed: int, effort: float, runner: Callable[[float], Runner]) -> None:
        self._problem, self._ranges, self._random = problem, problem.ranges, np.random.default_rng(seed)
        count, aims = len(problem.ranges), len(problem.aims)
        self._members = max(round((_MEMBERS[0] + _MEMBERS[1] * count) * math.sqrt(effort)), 6)
        self._generations = max(round((_GENERATIONS[0] + _GENERATIONS[1] * count) * math.sqrt(effort) / aims), 1)
        self._starts = math.ceil(_STARTS * effort / aims)
        self._steps = max(round(_STEPS * min(math.sqrt(effort), 2)), 4)
        self._between = (aims - 1) * max(round(_BETWEEN * min(math.sqrt(effort), 2)), 1)
        polishes = aims * self._starts + self._between
        self._runner = runner(aims * self._members * (self._generations + 1) + polishes * self._steps * (count + 2) / 2)
        self._tried = 0
        self._rough: list[Trial] = []
        self._verified: dict[bytes, Trial] = {}  # rounded, and judged by the full check
        self._ends: list[Trial] = []  # of those, the outcome of each goal so far
        self._described: dict[Trial, Candidate] = {}
        self._before = Trial(problem.ranges.before, math.inf)

    def run(self) -> Optimum:
        ranges = self._ranges
        (self._before,) = self._try([ranges.before], Depth.FULL)
        if ((ranges.lower <= ranges.before) & (ranges.before <= ranges.upper)).all():
            self._note([self._before])
        for aim in range(len(self._problem.aims)):
            self._evolve(Goal(aim))
            self._refine(Goal(aim), self._starts)
            if self._ends[0].shortfall:
                break
        else:
            for cap in self._caps():
                self._refine(Goal(0, cap), 1)
        return self._optimum(finished=True)

    def _try(self, values: Sequence[Array], depth: Depth) -> list[Trial]:
        trials = self._runner.map(partial(self._problem.tried, depth=depth), values)
        self._tried += len(trials)
        if depth is not Depth.FULL:
            self._rough += trials
            self._announce()  # the count moves on, though the best may stay
        return trials

    def _verify(self, rounded: Sequence[Array]) -> list[Trial]:
        new = {each.tobytes(): each for each in rounded if each.tobytes() not in self._verified}
        self._note(self._try(list(new.values()), Depth.FULL))
        return [self._verified[each.tobytes()] for each in rounded]

    def _note(self, verified: Sequence[Trial]) -> None:
        self._verified |= {each.values.tobytes(): each for each in verified}
        self._announce()

    def _announce(self) -> None:
        if not all(each.fault for each in self._verified.values()):
            self._runner.announce(partial(self._optimum, finished=False))

    def _evolve(self, goal: Goal) -> None:
        def ranks(points: Array) -> Array:
            trials = self._try(list(self._ranges.values(points.T)), Depth.SCREEN)
            self._verify([self._ranges.rounded(min(self._rough, key=goal.rank).values)])
            return np.array([goal.rank(each) for each in trials])

        count = len(self._ranges)
        strata = self._random.permuted(np.tile(np.arange(self._members), (count, 1)), axis=1).T  # a Latin hypercube
        members = (strata + self._random.random(strata.shape)) / self._members
        members[0] = self._ranges.points(min(self._rough, key=goal.rank, default=self._before).values).clip(0, 1)
        differential_evolution(
            ranks,  # type: ignore[arg-type]  # the stubs know no vectorized function
            Bounds(np.zeros(count), np.ones(count)),
            strategy="randtobest1bin",
            maxiter=self._generations,
            init=members,
            recombination=0.9,
            tol=0,
            atol=_SETTLED,
            polish=False,
            updating="deferred",
            vectorized=True,
            rng=self._random,
        )

    def _polished(self, goal: Goal, start: Trial, depth: Depth) -> Trial:
        step = max(AIMS[name].step for name in self._problem.aims)
        steps = self._steps if depth is Depth.ROUGH else self._steps // 2
        return Polisher(partial(self._try, depth=depth), self._ranges, goal, step).polished(start, steps)

    def _refine(self, goal: Goal, starts: int) -> None:
        """Polish the best few designs that differ, and carry the best of them over to the full check."""
        for start in self._distinct(goal, starts):
            self._verify([self._ranges.rounded(self._polished(goal, start, Depth.ROUGH).values)])
        rough = min(self._rough, key=goal.rank)
        (best,) = self._try([rough.values], Depth.FULL)
        if abs(goal.rank(best) - goal.rank(rough)) > _SAME:
            best = self._polished(goal, best, Depth.FULL)
        if goal.rank(verified := min(self._verified.values(), key=goal.rank)) < goal.rank(best) - 10 * _SAME:
            best = self._polished(goal, verified, Depth.FULL)  # the rough check has misled the search
        self._round(goal, best)
        self._ends.append(min(self._verified.values(), key=goal.rank))
        if self._ends[0].fault:
            raise NoAnswer(f"No values in these ranges give a design that can be judged. {self._ends[0].fault}")
        self._note(self._ends[-1:])

    def _distinct(self, goal: Goal, count: int) -> list[Trial]:
        chosen: list[Trial] = []
        spans = self._ranges.upper - self._ranges.lower
        for trial in sorted(self._rough, key=goal.rank):
            if len(chosen) == count or trial.fault:
                break
            if all((np.abs(trial.values - each.values) > _DISTINCT * spans).any() for each in chosen):
                chosen.append(trial)
        return chosen

    def _round(self, goal: Goal, best: Trial) -> None:
        """Verify it with as few places as leave it passing, and about as good."""
        for finer in range(_MOST_PLACES + 1):
            for nudges in ([0.0], self._random.choice([-0.5, 0.5], (_ROUNDINGS, len(self._ranges)))):
                found = self._verify([self._ranges.rounded(best.values, finer, each) for each in nudges])
                if goal.shortfall(best) or min(map(goal.rank, found)) < goal.rank(best) + 5 * _SAME:
                    return

    def _caps(self) -> list[float]:
        """On the second aim's cost, evenly in its figure, from the first aim's best design towards its own."""
        if not self._between or (worst := self._ends[0].cost(1)) - (least := self._ends[1].cost(1)) < _WORTHWHILE:
            return []
        sign = 1 if AIMS[self._problem.aims[1]].least else -1
        figures = np.linspace(math.exp(sign * worst), math.exp(sign * least), self._between + 2)[1:-1]
        return [sign * math.log(each) for each in figures]

    def _front(self) -> list[Trial]:
        """The best design so far at the first aim, and those that no other beats at both."""
        verified = self._verified.values()
        front = [min(verified, key=Goal().rank)]
        if len(self._problem.aims) > 1 and not front[0].shortfall:
            passing = (each for each in (*self._ends, min(verified, key=Goal(1).rank)) if not each.shortfall)
            for trial in sorted(passing, key=Goal().rank):
                if trial.cost(1) < front[-1].cost(1) - _WORTHWHILE:
                    front = [*(each for each in front if each.cost(0) < trial.cost(0) - _SAME), trial]
        return front

    def _optimum(self, finished: bool) -> Optimum:
        problem, front = self._problem, self._front()
        known = {} if finished else self._described
        self._described = {each: known.get(each) or _described(problem, each, finished) for each in front}
        designs = tuple(self._described.values())
        machine = designs[0].machine
        return Optimum(
            aims=tuple(aimed(name, machine, size) for name, size in designs[0].figures.items()),
            varied=self._ranges.records(),
            designs=designs,
            before=problem.named_figures(self._before),
            passed_before=not self._before.shortfall,
            tried=self._tried,
            finished=finished,
        )


def _described(problem: Problem, trial: Trial, finished: bool) -> Candidate:
    """Judged once more, as its file will be read."""
    may_wait()
    machine = problem.ranges.applied(problem.machine, trial.values)
    machine = Machine(Design.parse(machine.design.toml(), machine.design.origin))
    found = check(machine.edited(APART) if problem.adds_clearance else machine, sizing=False)
    notes = tuple(_cautions(machine, found, finished)) if found.passed else ()
    lines = list(found.tightest.values())
    return candidate(problem.ranges, trial.values, machine, problem.named_figures(trial), lines, notes=notes)


def _cautions(machine: Machine, found: Check, finished: bool) -> Iterator[str]:
    """An optimum makes use of whatever the sheet leaves open. Overlaps are too dear to look for in a preview."""
    if machine.spec.requirements is None:
        yield "The design has no requirements, so only its home is judged."
    if found.forward_margin < FAIR and machine.requirements.table.least_margin is None:
        margin = margin_text(found.forward_margin)
        yield f"It comes near a singularity, with a margin of {margin}. Require a least margin to keep it away."
    if keeps_apart(machine) or "clearance" in found.lines:
        return
    if not finished:
        yield "Its bodies have not been tested for overlaps."
    elif not (gap := check(machine.edited(APART), rough=True).lines["clearance"]).passed:
        yield f"In a required pose, {gap.remark}. Keep the bodies apart, or require a clearance."
