"""Whether every required pose is in reach and clear of singularities, and how clear."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kinematics.analysis.paths.marks import FORWARD_SINGULARITY, inverse_singularity
from kinematics.analysis.requirements.lines import judged
from kinematics.analysis.requirements.regions import Batch, reach_from_start, reach_near
from kinematics.analysis.requirements.result import Line, Worst
from kinematics.analysis.requirements.search import FINE, Peaks, Search
from kinematics.analysis.requirements.wording import pose_text
from kinematics.analysis.workspace.margins import signed_margin
from kinematics.basics.arrays import Array, Mask
from kinematics.basics.margin_grades import AT, NEAR
from kinematics.machine.mechanism import unreached
from kinematics.machine.moves.stops import least_margin
from kinematics.model.family import OUT_OF_REACH, Reached

_CUTS, _DEPTH = 33, 5  # the way to a bad pose is cut so finely, so many times, to find where it turns bad
_NOTHING_REACHED = "no required pose is in reach"
_FORWARD, _INVERSE = 0, 1  # among the figures


class Feasibility(NamedTuple):
    lines: list[Line]
    forward_margin: float
    in_reach: bool
    in_control: bool  # no forward singularity


def check_feasibility(search: Search) -> Feasibility:
    reach = _reach_line(search)
    start = search.start
    peaks = search.greatest(lambda at: -_margins(search, at), to_zero=True)
    for figure in (_FORWARD, _INVERSE):
        search.suspect(peaks, figure)
    forward = _forward_line(search, peaks)
    least, lines = -float(peaks.values[_FORWARD]), [reach, forward, _inverse_line(search, peaks, reach.passed)]
    if (needed := start.machine.requirements.table.least_margin) is not None:
        there = max(least, 0.0) if np.isfinite(least) else np.nan
        fields = {"name": "margin", "title": "Least forward margin", "places": 3}
        lines.append(judged(needed, there, there - needed, _known(least) - needed, forward.worst, **fields))
    return Feasibility(lines, _known(least), reach.passed, forward.passed or not np.isfinite(least))


def _known(margin: float) -> float:
    """There is no margin where nothing is in reach."""
    return margin if np.isfinite(margin) else -1.0


def _margins(search: Search, at: Batch) -> Array:
    """The signed forward margin, the inverse margin, and a guide to the first.

    The guide is the product of all the singular values. It falls steadily towards a singularity, where the margin may
    stay level until the last moment.
    """
    family = search.machine.family
    forward = signed_margin(search.start, at.state, at.q)
    inverse = np.delete(family.drive_margins(at.state, at.q), search.start.held, axis=-1).min(axis=-1)
    if search.rough:
        return np.column_stack([forward, inverse])
    by_step = np.nan_to_num(family.closure(at.state, at.q).by_step)
    volume, at_start = (np.linalg.slogdet(each.mT @ each).logabsdet for each in (by_step, search.start.closure.by_step))
    return np.column_stack([forward, inverse, np.sign(forward) * np.exp((volume - at_start) / 2)])


def _reach_line(search: Search) -> Line:
    """Its margin also falls with the share of the poses that are out of reach, since a family's own may be level."""
    family = search.machine.family
    peaks = search.greatest_anywhere(lambda at: -at.least_reach_margin[:, None], to_zero=True)
    least = -float(peaks.values[0])
    fields = {"name": "reach", "title": "Poses in reach", "passed": least >= OUT_OF_REACH}
    if fields["passed"]:
        return judged(0.0, least, least, least, peaks.worst(0), words=("all", "all"), **fields)
    missed = np.mean(np.concatenate([~search.samples(each, FINE).batch.reached for each in search.regions]))
    at = peaks.place(0)[-1]
    choice = family.branch_choices[int(at.reach_margin[0].argmin())]
    worst = _last_sound(search, peaks, 0, lambda found: found.reach_margin.min(axis=-1) >= 0)
    remark = f"{pose_text(search.start, at.pose[0])} {unreached(family)}" + f": {choice.exhausted}" * choice.certain
    margin = float(np.tanh(least) - missed)
    return judged(0.0, least, least, margin, worst, words=("all", "not all"), remark=remark, leg=choice.leg, **fields)


def _forward_line(search: Search, peaks: Peaks) -> Line:
    start, least = search.start, _known(-float(peaks.values[_FORWARD]))
    floor = min(AT, least_margin(start.forward_margin, stop_at_limits=True))
    worst, remark = peaks.worst(_FORWARD), ""
    if not np.isfinite(peaks.values[_FORWARD]):
        remark = _NOTHING_REACHED
    elif least < floor:
        crossing = _last_sound(search, peaks, _FORWARD, lambda found: signed_margin(start, found.state, found.q) > 0)
        is_met = least < 0 and (search.rough or abs(signed_margin(start, crossing.state, crossing.q)) < NEAR)
        worst = crossing if is_met else worst  # the way there may leave the workspace first
        remark = f"{pose_text(start, worst.pose)} {'is' if is_met or least >= 0 else 'is beyond'} {FORWARD_SINGULARITY}"
    return _singularity_line("singularity", "Forward singularities", least, floor, worst, remark)


def _inverse_line(search: Search, peaks: Peaks, in_reach: bool) -> Line:
    """The end of reach is such a singularity too, but has a line of its own."""
    start, least = search.start, _known(-float(peaks.values[_INVERSE]))
    worst, remark = peaks.worst(_INVERSE), ""
    floor = AT if in_reach else 0.0
    if not np.isfinite(peaks.values[_INVERSE]):
        remark = _NOTHING_REACHED
    elif least < floor:
        margins = np.array(search.machine.family.drive_margins(worst.state, worst.q))
        margins[list(start.held)] = np.inf
        drive = search.machine.family.drives[int(margins.argmin())]
        remark = f"{pose_text(start, worst.pose)} is {inverse_singularity(drive)}"
    return _singularity_line("inverse_singularity", "Inverse singularities", least, floor, worst, remark)


def _singularity_line(name: str, title: str, least: float, floor: float, worst: Worst, remark: str) -> Line:
    passed, found = least >= floor, "unknown" if remark == _NOTHING_REACHED else "some"
    fields = {"name": name, "title": title, "passed": passed, "words": ("none", "none" if passed else found)}
    return judged(floor, least, least - floor, least - floor, worst, remark=remark, **fields)


def _last_sound(search: Search, peaks: Peaks, figure: int, is_sound: Callable[[Reached], Mask]) -> Worst:
    """Where the way to a figure's worst place first stops being sound."""
    start, (regions, region, point, _) = search.start, peaks.place(figure)
    worst = Worst.at(start)
    low, high = 0.0, 1.0
    for depth in range(1 if search.rough else _DEPTH):
        fractions = np.linspace(low, high, _CUTS)
        poses = regions.way_to(region, point, fractions)
        found = reach_near(start, poses, worst.state, worst.q) if depth else reach_from_start(start, poses)
        sound = is_sound(found) & (found.reach_margin >= OUT_OF_REACH).all(axis=-1)
        last = int(np.logical_and.accumulate(sound[:-1]).sum()) - 1
        if last < 0:
            break
        low, high = fractions[last : last + 2]
        when = regions.when(region, low * point)
        worst = Worst(pose=poses[last], q=found.q[last], state=found.state[last], held=start.held, when=when)
    return worst
