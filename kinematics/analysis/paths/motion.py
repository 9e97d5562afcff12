"""Running a path: what the drives must do, and where they cannot."""

from collections.abc import Iterator

import numpy as np

from kinematics.analysis.paths import marks
from kinematics.analysis.paths.marks import Mark
from kinematics.analysis.paths.runs import Motion, Samples
from kinematics.analysis.paths.sampling import Look, PathSampler, hints_at, subdivision
from kinematics.analysis.paths.sources import PosePath
from kinematics.analysis.result import Progress, no_progress, stage
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Configuration, Machine
from kinematics.machine.mechanism import unreached
from kinematics.model.limits import scales
from kinematics.solvers.crossings import doubtful_steps
from kinematics.solvers.results import SINGULAR

_SPACING = 0.01  # between samples, in radians or sizes
_CHUNK = 4096
_CUTS = np.linspace(0, 1, 9)
_LIMIT_DEPTH, _DEPTH = 2, 8  # times that a doubtful interval is cut: for a limit, and for reach or a singularity


def run_path(
    machine: Machine,
    path: PosePath,
    *,
    start: Configuration | None = None,
    through_singularities: bool = False,
    progress: Progress = no_progress,
) -> Motion:
    """Follow the path on the branch of `start`, by default home, with its spare drives held where they are.

    A broken limit is marked and the run goes on. It stops at the end of reach, and at a singularity unless told to
    pass through.
    """
    start, family = start or machine.home, machine.family
    first = path.after(np.zeros(1)).pose[0]
    if len(first) != len(family.pose):
        names = ", ".join(coordinate.name for coordinate in family.pose)
        raise ValueError(f"The path has {len(first)} coordinates; this machine needs {len(family.pose)}: {names}.")
    time = _sample_times(machine, path)
    sampler = PathSampler(machine, path, hints_at(start, first))
    regular, closer, stop, beyond_limits = [], [], None, False
    for begin in range(0, max(len(time) - 1, 1), _CHUNK - 1):  # each chunk starts on the last one's end
        times = time[begin : begin + _CHUNK]
        chunk = sampler.onwards(times, stage(progress, begin / len(time), (begin + len(times) - 1) / len(time)))
        looks = [chunk, *_closer_looks(sampler, chunk, through_singularities)]
        regular.append(chunk.samples.taken(slice(1 if begin else 0, None)))
        closer += [look.samples for look in looks[1:]]
        beyond_limits |= any((look.limits < 0).any() for look in looks)
        if stop := _first_stop(machine, looks, start.held, through_singularities):
            break
    motion = _finished(machine, path, start.held, regular, closer, stop, beyond_limits)
    if stop is None and path.cut:
        stop = Mark(kind="reach", start=path.time[-1], end=path.time[-1], cause=path.cut)
        return motion.model_copy(update={"stop": stop})
    return motion


def _sample_times(machine: Machine, path: PosePath) -> Array:
    """Seconds since the start: the rows', and enough between them for nothing but a narrow dip to hide."""
    time = path.time - path.time[0]
    steps, weights = np.diff(time), 1 / scales(machine.family.pose, machine.family.size)
    # A single long step may be at rest at both ends, so the pace is taken inside it.
    inside = time[:-1] + steps * np.array([[0.19], [0.73]])
    travel = np.zeros(len(steps))
    for moments in inside:
        _, rate, acceleration = path.after(moments)
        travel = np.maximum(travel, ((np.abs(rate) + np.abs(acceleration) * steps[:, None] / 6) * weights).max(axis=1))
    places, _ = subdivision(time, steps * travel / _SPACING)
    return np.asarray(np.interp(places, np.arange(len(time)), time))


def _closer_looks(sampler: PathSampler, chunk: Look, through_singularities: bool) -> Iterator[Look]:
    """Cut every doubtful interval into pieces, and the doubtful ones among those again."""
    look, shape, end = chunk, (1, len(chunk.reach_margin)), np.inf
    for depth in range(_DEPTH):
        end = min(end, look.samples.time[look.ends_run(through_singularities)].min(initial=np.inf))
        spare = np.column_stack([look.reach_margin, look.margins, *[look.limits] * (depth < _LIMIT_DEPTH)])
        time = look.samples.time.reshape(shape)
        wanted = marks.doubtful(time, spare.reshape(*shape, -1))
        jacobians = look.jacobians.reshape(*shape, *look.jacobians.shape[1:])
        wanted |= doubtful_steps(time, jacobians, look.samples.forward_margin.reshape(shape))
        wanted &= time[:, :-1] < end
        low, high = time[:, :-1][wanted][:_CHUNK, None], time[:, 1:][wanted][:_CHUNK, None]
        if not len(low):
            return
        finer = (low + _CUTS * (high - low)).clip(low, high)
        look, shape = sampler.between(finer.ravel(), chunk.samples), (len(low), len(_CUTS))
        yield look


def _first_stop(machine: Machine, looks: list[Look], held: tuple[int, ...], through: bool) -> Mark | None:
    times = [np.where(look.ends_run(through), look.samples.time, np.inf) for look in looks]
    look, time = min(zip(looks, times, strict=True), key=lambda pair: pair[1].min())
    index, branch_choices = int(time.argmin()), machine.family.branch_choices
    if np.isinf(moment := time[index]):
        return None
    reach_margin = look.reach_margin[index]
    if (reach_margin >= 0).all():
        return _singularity(machine, look.samples, index, held, moment, moment)
    choice = branch_choices[int(reach_margin[:-1].argmin())] if (reach_margin[:-1] < 0).any() else None
    cause = f"the path leaves the workspace, since {choice.exhausted if choice else 'the legs cannot close'}"
    if machine.family.iterates:  # another posture of the chain may go on
        cause = f"the path's next pose {unreached(machine.family)}"
        cause += f", as {choice.exhausted} in this posture" if choice and choice.leg is not None else ""
    return Mark(kind="reach", start=moment, end=moment, cause=cause, leg=choice.leg if choice else None)


def _singularity(machine: Machine, at: Samples, index: int, held: tuple[int, ...], start: float, end: float) -> Mark:
    if at.forward_margin[index] < SINGULAR:
        cause = f"the path meets {marks.FORWARD_SINGULARITY}"
        return Mark(kind="singularity", start=start, end=end, cause=cause)
    margins = np.array(machine.family.drive_margins(at.state[index], at.q[index]))
    margins[list(held)] = np.inf
    drive = machine.family.drives[weakest := int(margins.argmin())]
    cause = f"the path meets {marks.inverse_singularity(drive)}"
    return Mark(kind="singularity", start=start, end=end, cause=cause, leg=drive.leg, drive=weakest)


def _finished(
    machine: Machine,
    path: PosePath,
    held: tuple[int, ...],
    regular: list[Samples],
    closer: list[Samples],
    stop: Mark | None,
    beyond_limits: bool,
) -> Motion:
    """Keep what lies before the stop, mark it, and put it back on the path's own clock.

    The closer looks only place the marks. Their rates and forces, so near to a singularity, would dwarf the rest.
    """
    end, began = np.inf if stop is None else stop.start, float(path.time[0])
    elapsed = path.time - began
    kept = Samples.joined(regular)
    kept = kept.taken(slice(np.searchsorted(kept.time, end)))
    every = Samples.joined([kept, *closer]).before(end) if closer else kept
    rows = np.searchsorted(kept.time, elapsed[elapsed < end])
    if len(rows) and stop and every.time[-1] > kept.time[-1]:
        last, unknown = every.taken(slice(-1, None)), np.full((1, kept.q.shape[1]), np.nan)
        last = last.model_copy(update=dict.fromkeys(("q_rate", "q_acceleration", "force"), unknown))
        kept = Samples.joined([kept, last])
    time = kept.time + began
    time[rows] = path.time[: len(rows)]
    clock = every.time + began
    margin = np.minimum(every.forward_margin, every.inverse_margin)
    near = marks.spans(clock, margin[:, None] - 10 * SINGULAR)  # wider, or rounding would split one mark into several
    found = [_singularity(machine, every, s.worst, held, s.start, s.end) for s in near if margin[s.worst] < SINGULAR]
    if beyond_limits:
        found = [*marks.limit_marks(machine, clock, every.state, every.q, every.rated), *found]
    return Motion(
        samples=kept.model_copy(update={"time": time}),
        rows=rows,
        held=held,
        marks=marks.earliest(found),
        stop=stop and stop.model_copy(update=dict.fromkeys(("start", "end"), stop.end + began)),
    )
