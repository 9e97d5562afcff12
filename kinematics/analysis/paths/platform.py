"""How fast the platform itself moves along a path, in words."""

import numpy as np

from kinematics.analysis.paths.runs import Motion
from kinematics.basics.arrays import norm
from kinematics.basics.units import Kind, figure
from kinematics.machine.machine import Machine

_NOISE = 1e-7  # of the faster of sliding and turning, in sizes and radians: what differencing leaves in the other


def platform_peaks(machine: Machine, motion: Motion) -> str:
    """Its greatest speed and acceleration, between the rows too. Empty if it stands still."""
    units, samples = machine.units, motion.samples
    both = np.stack([samples.twist, samples.twist_rate]).reshape(2, -1, 2, 3)
    peaks = np.nan_to_num(norm(both)).max(axis=1, initial=0).T  # sliding and turning, by speed and acceleration
    paces = peaks[:, 0] / [machine.family.size, 1.0]
    phrases = []
    for verb, kind, peak, pace in zip(("moves", "turns"), (Kind.LENGTH, Kind.ANGLE), peaks, paces, strict=True):
        if pace > _NOISE * paces.max():
            speed, acceleration = (f"{figure(value / units.scale(kind))}{units.suffix(kind)}" for value in peak)
            phrases.append(f"{verb} at up to {speed}/s and {acceleration}/s²")
    return f"The platform {', and '.join(phrases)}." if phrases else ""
