"""Every body's velocity and acceleration."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.model.multibody.batches import combined, cross, dot, picked, scaled
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.spatial import twist_drift, velocity_at, wrench_drift


class BodyMotion(NamedTuple):
    twists: Array  # (..., bodies, 6)
    twist_rates: Array


def row_rates(at: Constraints, drive_rates: Array) -> Array:
    """The rate of every row when only the drives move."""
    rates = np.zeros((*drive_rates.shape[:-1], len(at.model.row_scales)))
    rates[..., at.model.drive_rows] = drive_rates
    return rates


def body_twists(at: Constraints, rates: Array) -> Array:
    """For rates (..., rows) of the rows. Their small errors give the bodies' small displacements in the same way."""
    return combined(at.model.body_freedoms, scaled(at.screws, np.matvec(at.inverse, rates)))


def body_motion(at: Constraints, drive_rates: Array, drive_accelerations: Array) -> BodyMotion:
    """The drives' rates and accelerations are in SI units, and those of redundant drives must agree."""
    model = at.model
    relative = scaled(at.screws, np.matvec(at.inverse, row_rates(at, drive_rates)))
    twists = combined(model.body_freedoms, relative)
    drifts = twist_drift(picked(twists, model.screw_carriers), relative)  # the accelerations at steady joint rates
    of_loops = combined(model.loop_freedoms, drifts)[..., model.loop_entries].reshape(*twists.shape[:-2], -1)
    of_spans = dot(at.wrenches, combined(model.spans, drifts)) + _turning_terms(at, twists)
    wanted = row_rates(at, drive_accelerations) - np.concatenate([of_loops, of_spans], axis=-1)
    return BodyMotion(twists, combined(model.body_freedoms, drifts) + body_twists(at, wanted))


def _turning_terms(at: Constraints, twists: Array) -> Array:
    """What each rod's and tie's row accelerates by because its own line moves."""
    model, rods = at.model, len(at.model.rod_ends)
    at_ends = picked(twists, model.rod_bodies)
    velocities = velocity_at(at_ends, at.rod_ends)
    centripetal = np.diff(cross(at_ends[..., 3:], velocities), axis=-2)[..., 0, :]
    across = cross(at.rod_axes, np.diff(velocities, axis=-2)[..., 0, :])
    of_rods = dot(at.rod_axes, centripetal) + dot(across, across) / at.rod_lengths
    drifts = wrench_drift(picked(twists, model.tie_carriers), at.wrenches[..., rods:, :])
    return np.concatenate([of_rods, dot(drifts, combined(model.sides[rods:], twists))], axis=-1)
