"""How far each coordinate of a machine travels, roughly. That sets its digits and its steps."""

import numpy as np

from kinematics.basics.arrays import Array, Mask, wrapped
from kinematics.machine.assembly import Assembly
from kinematics.machine.mechanism import Mechanism
from kinematics.model.family import Reached
from kinematics.model.limits import ON_LIMIT, POSE, angular, scales

_LADDER = np.concatenate([np.geomspace(1e-9, 1e-2, 14, endpoint=False), np.geomspace(1e-2, 1, 12)])
"""Trial moves from home, in sizes or radians: closer together where the travels of most machines end."""

_SLIVER = 0.01  # a drive that the platform's whole travel turns by less than this share of its own goes by that
_CORNERED = 0.1  # limits that leave less than this share of a travel mean that home is against them, or beyond
_NUDGE = 1e-7  # for a forward difference


def travels(machine: Mechanism, home: Assembly | None) -> dict[str, float]:
    """The travel of each drive, passive joint and pose coordinate, by name."""
    family, limits = machine.family, machine.limits
    spans = zip(limits.coordinates, limits.travel.tolist(), strict=True)
    limited = {each.name: span for each, span in spans if each.group != POSE}
    if all(each.name in limited for each in family.pose):  # a linkage's crank is both its drive and its pose
        return limited
    pose, used = _probe(machine, home)
    for drive, span in zip(family.drives, used.tolist(), strict=True):
        if 0 < span < _SLIVER * limited[drive.name]:
            limited[drive.name] = span
    for each, span in zip(family.pose, pose.tolist(), strict=True):
        limited[each.name] = min(span, limited.get(each.name, np.inf))
    return limited


def _probe(machine: Mechanism, home: Assembly | None) -> tuple[Array, Array]:
    """The travel of each pose coordinate by itself, and how much of each drive's those moves use, or 0 for none.

    A move from home ends at a limit or where reach does, and at the latest where a drive has gone half its stroke.
    No travel counts as more than the machine's size or a radian, as a singularity would often cut it short.
    """
    family, limits = machine.family, machine.limits
    wholes = scales(family.pose, family.size)
    if home is None:
        return wholes, np.zeros(len(family.drives))
    rays = np.stack([-np.diag(wholes), np.diag(wholes)])
    moves = rays[:, :, None] * _LADDER[:, None]  # (sides, pose, rungs, pose)
    state, q, reach_margin = (
        _extrapolate(home, moves) if family.iterates else machine.reach(home.pose + moves, home.inverse_hints)
    )
    moved = np.abs(np.where(angular(family.drives), wrapped(q - home.q), q - home.q))

    strokes = limits.drive_ranges[:, 1] - limits.drive_ranges[:, 0]
    allowed = np.where(strokes > 0, strokes / 2, np.inf)  # a locked drive would forbid every move
    in_stroke = (reach_margin >= 0).all(axis=-1) & (moved <= allowed).all(axis=-1)
    in_stroke = np.logical_and.accumulate(in_stroke, axis=-1)
    in_limits = (limits.slack(state, q, any_turn=True) >= -ON_LIMIT).all(axis=-1)
    by_stroke, by_limits = _spans(in_stroke), _spans(in_stroke & in_limits)
    spans = np.where(by_limits > _CORNERED * by_stroke, by_limits, by_stroke)

    pose = np.where(spans > 0, np.minimum(spans, 1.0), 1.0) * wholes
    used = moved[in_stroke].max(axis=0, initial=0)
    return pose, np.where(used > ON_LIMIT * scales(family.drives, family.size), used, 0.0)


def _spans(free: Mask) -> Array:
    """From the last free rung on one side to that on the other, which errs towards more digits."""
    unbroken = np.logical_and.accumulate(free, axis=-1)
    spans: Array = (unbroken * _LADDER).max(axis=-1).sum(axis=0)
    return spans


def _extrapolate(home: Assembly, moves: Array) -> Reached:
    """The inverse solution to first order, for a family whose own is a search: that is slow, and compiled."""
    family = home.machine.family
    drive_wholes, pose_wholes = scales(family.drives, family.size), scales(family.pose, family.size)
    steps = -(np.linalg.pinv(home.closure.by_step) @ home.closure.by_drive * drive_wholes).T  # one for each drive
    nudged = family.pose_of(family.advance(home.state, _NUDGE * steps)) - home.pose
    pose_by_drive = np.where(angular(family.pose), wrapped(nudged), nudged) / (_NUDGE * pose_wholes)
    drives = (moves / pose_wholes) @ np.linalg.pinv(pose_by_drive)
    state = family.advance(home.state, drives @ steps)
    return Reached(state, home.q + drives * drive_wholes, np.ones((*moves.shape[:-1], 1)))
