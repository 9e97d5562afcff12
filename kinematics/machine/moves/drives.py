"""A straight move of the drives, in one mode."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Array, wrapped
from kinematics.machine.assembly import Assembly
from kinematics.machine.moves.continuation import LONGEST, Waypoint
from kinematics.machine.moves.passing import track_through
from kinematics.machine.moves.stops import SINGULARITY, Moving, Stop, at_limit, least_margin, least_slack
from kinematics.model.family import Coordinate
from kinematics.model.limits import ON_LIMIT, angular

_MOST_TURNS = 8  # that are tried for one that brings the machine back to where it was
_SAME = 1e-7
_EVEN = 0.02  # in sizes or radians: within such a step links move evenly enough to look between its ends
_PLAIN_STEPS = 4  # of false position, before every other step halves the interval


def _continued(values: Array, before: Array, coordinates: Sequence[Coordinate]) -> Array:
    """The values with each angle on the turn nearest to what it was before."""
    return np.where(angular(coordinates), wrapped(values, before), values)


def move_drives(start: Moving, target: Array, stop_at_limits: bool, home_margin: float) -> tuple[Moving, Stop | None]:
    """The configuration at `target`, or else where and why its mode, or a limit that is heeded, ends the move."""
    machine = start.machine
    family = machine.family
    end, hit = _within_drive_limits(start, target) if stop_at_limits else (target, None)
    start, stop = _past_repeats(start, end, stop_at_limits, home_margin)
    if stop:
        return start, stop
    here, fraction = start, 0.0
    origin = Waypoint(0.0, start.state, start.q, start.closure)
    longest = _EVEN if stop_at_limits and machine.limits.body_gap is not None else LONGEST
    for waypoint in track_through(family, origin, end, least_margin(home_margin, stop_at_limits), longest):
        pose = _continued(family.pose_of(waypoint.state), here.pose, family.pose)
        ahead = start.moved_to(waypoint.state, waypoint.q, pose).knowing(closure=waypoint.closure)
        if stop_at_limits and (dip := _dip_between(here, ahead, least_slack(start), home_margin)):
            ahead = dip
        if stop_at_limits and (ahead.slack < least_slack(start)).any():
            return _last_within(here, ahead, least_slack(start), home_margin)
        here, fraction = ahead, waypoint.fraction
    if fraction < 1 and family.redundant and here.forward_margin > 10 * least_margin(home_margin, True):
        names = " and ".join(family.drives[index].symbol for index in family.redundant)
        return here, Stop(f"two modes merge here, and only {names} separates them. Move the pose to continue")
    if fraction < 1:
        return here, SINGULARITY
    if hit is not None:
        return here, at_limit(here, hit)
    return replace(here, misfit=machine.misfit(here.q, target)) if family.redundant else here, None


def _dip_between(here: Moving, ahead: Moving, floor: Array, home_margin: float) -> Moving | None:
    """A configuration within one step at which bodies are too near, as when one passes a thin obstacle."""
    limits = here.machine.limits
    if limits.body_gap is None:
        return None
    states, drives = np.array([here.state, ahead.state]), np.array([here.q, ahead.q])
    for share in limits.gap_dips(states, drives, np.array([here.slack, ahead.slack])):
        middle, _ = move_drives(here, here.q + share * (ahead.q - here.q), False, home_margin)
        if (middle.slack < floor).any():
            return middle
    return None


def _past_repeats(start: Moving, end: Array, stop_at_limits: bool, home_margin: float) -> tuple[Moving, Stop | None]:
    """A configuration on the way to `end` that leaves out the whole turns which only repeat the first."""
    machine, move = start.machine, end - start.q
    turns = np.abs(move).max() / (2 * np.pi)
    if turns <= _MOST_TURNS or machine.family.redundant:
        return start, None
    turn = 2 * np.pi * np.round(move / turns / (2 * np.pi)) * angular(machine.family.drives)
    if np.abs(move - turns * turn).max() > 1e-14 * np.abs(end).max():  # not all that move are cranks in step
        return start, None
    here = start
    for period in range(1, _MOST_TURNS + 1):
        here, stop = move_drives(here, start.q + period * turn, stop_at_limits, home_margin)
        if stop:
            return here, stop
        if machine.distance(here.state, here.q, start.state, start.q) < _SAME:
            repeats = turns // period
            pose = _continued(start.pose, start.pose + repeats * (here.pose - start.pose), machine.family.pose)
            return replace(start, q=start.q + repeats * period * turn, pose=pose), None
    return here, None


def _within_drive_limits(start: Assembly, target: Array) -> tuple[Array, int | None]:
    """Where the move first meets a drive's own limit, and that drive."""
    lower, upper = start.machine.limits.drive_ranges.T
    lower, upper = np.minimum(lower, start.q), np.maximum(upper, start.q)
    move, excess = target - start.q, target - np.clip(target, lower, upper)
    excess[list(start.machine.family.redundant)] = 0
    excess[np.abs(excess) < 1e-13 * np.abs(target)] = 0
    if not excess.any():
        return target, None
    overshoot = excess / np.where(move == 0, 1, move)
    return np.clip(target - overshoot.max() * move, lower, upper), int(overshoot.argmax())


def _at_opposite_ends(first: Assembly, second: Assembly, index: int) -> bool:
    """Whether one step has gone right through a narrow range."""
    limits = first.machine.limits
    if index == limits.gap_index or limits.upper[index] - limits.lower[index] < ON_LIMIT * limits.travel[index]:
        return False
    return limits.nearer_lower(index, first.state, first.q) != limits.nearer_lower(index, second.state, second.q)


def _last_within(inside: Moving, outside: Moving, floor: Array, home_margin: float) -> tuple[Moving, Stop]:
    """Close in on where a passive or redundant quantity meets its limit, by the rule of false position.

    That alone would creep where the slack has a kink, as the gap has when another pair of bodies becomes the nearest.
    """
    for step in range(60):
        broken = np.flatnonzero(outside.slack < floor)
        spare, excess = inside.slack[broken] - floor[broken], floor[broken] - outside.slack[broken]
        shares = spare / (spare + excess)
        index = int(broken[shares.argmin()])
        arrived = spare[shares.argmin()] < ON_LIMIT
        if arrived and not _at_opposite_ends(inside, outside, index):
            break
        share = 0.5 if arrived or (step > _PLAIN_STEPS and step % 2) else 0.999 * shares.min()
        nearly = inside.q + share * (outside.q - inside.q)
        middle, stop = move_drives(inside, nearly, False, home_margin)
        if stop:
            return middle, stop
        inside, outside = (inside, middle) if (middle.slack < floor).any() else (middle, outside)
    return replace(inside, misfit=0.0) if inside.misfit else inside, at_limit(inside, index)
