"""Least squares on real frames, for any number of legs between two plates.

Everything here is in units of the machine's size, with the platform's origin at the centroid of its joints.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, Points, Rotations, cross, dot, norm, unit
from kinematics.basics.rotations import from_vector, orthonormal, rotated

_LONGEST_STEP = 0.5


class Frames(NamedTuple):
    position: Points  # (n, 3)
    rotation: Rotations  # (n, 3, 3)

    def at(self, which: Indices | Mask | slice) -> "Frames":
        return Frames(self.position[which], self.rotation[which])

    def joined(self, others: "Frames") -> "Frames":
        return Frames(*map(np.concatenate, zip(self, others, strict=True)))

    def gaps(self) -> Array:
        """How far each frame is from each, shape (n, n). Far from the base, a shift counts as the angle it spans."""
        flat = np.hstack(
            [self.position / norm(self.position).max(initial=1.0), self.rotation.reshape(-1, 9) / np.sqrt(2)]
        )
        return norm(flat[:, None] - flat)


@dataclass(frozen=True)
class Legs:
    base: Points  # (legs, 3)
    platform: Points
    lengths: Array
    roughness: float = 0.0  # the error that those came with

    @cached_property
    def _radius(self) -> float:
        return float(np.sqrt(dot(self.platform, self.platform).mean()))

    @cached_property
    def rounding(self) -> float:
        """The error in the lengths that arithmetic alone leaves."""
        return 1e-15 * max(1.0, float(self.lengths.max()))

    def linearised(self, frames: Frames) -> tuple[Array, Array]:
        """Each leg's excess length (n, legs), and its derivatives (n, legs, 6) by a step as `moved` takes it."""
        arms = rotated(frames.rotation, self.platform)
        legs = frames.position[:, None] + arms - self.base
        along = unit(legs)
        return norm(legs) - self.lengths, np.concatenate([along, cross(arms, along) / self._radius], axis=-1)

    def moved(self, frames: Frames, steps: Array) -> Frames:
        """A step is a shift, and then a turn given as the arc that it sweeps at the joints' radius."""
        turned = orthonormal(from_vector(steps[:, 3:] / self._radius) @ frames.rotation)
        return Frames(frames.position + steps[:, :3], turned)

    def scattered(self, count: int) -> Frames:
        """The same spread of frames every time: all ways up, on every side of the base."""
        random = np.random.default_rng(0)
        turns = unit(random.normal(size=(count, 3))) * np.pi * random.uniform(size=(count, 1)) ** 0.5
        away = unit(random.normal(size=(count, 3))) * self.lengths.mean() * random.uniform(0.5, 1, (count, 1))
        return Frames(self.base.mean(axis=0) + away, from_vector(turns))

    def descend(self, frames: Frames, iterations: int, *, exact: bool = False) -> tuple[Frames, Array]:
        """The best frame that Levenberg–Marquardt steps reach from each, and the norm of its legs' errors.

        The normal equations are quick, but blind to a direction whose singular value is below 1e-8. `exact` is not.
        """
        best, least = Frames(*map(np.copy, frames)), np.full(len(frames.position), np.inf)
        active = np.arange(len(least))
        for _ in range(iterations):
            errors, slopes = self.linearised(frames)
            size = norm(errors)
            better = size < least[active]
            at = active[better]
            best.position[at], best.rotation[at], least[at] = *frames.at(better), size[better]
            going = size > self.rounding
            if not going.any():
                break
            active, errors, slopes, damping = active[going], errors[going], slopes[going], 0.1 * size[going, None] ** 2
            if exact:
                left, values, right = np.linalg.svd(slopes, full_matrices=False)
                gains = values / (values**2 + damping + 1e-26)
                steps = -(((errors[:, None] @ left) * gains[:, None]) @ right)[:, 0]
            else:
                normal = slopes.mT @ slopes + (damping[..., None] + 1e-14) * np.eye(6)
                steps = -np.linalg.solve(normal, slopes.mT @ errors[..., None])[..., 0]
            reach = np.hypot(norm(steps[:, :3]) / max(1.0, self.lengths.mean()), norm(steps[:, 3:]) / self._radius / 2)
            frames = self.moved(frames.at(going), steps / np.maximum(1, reach / _LONGEST_STEP)[:, None])
        return best, least
