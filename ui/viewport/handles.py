"""Handles at the platform's pivot: an arrow for each pose coordinate that is a length, and an arc for each angle.

Each lies along the motion that its coordinate really causes here, so they suit any family.
"""

from dataclasses import dataclass

import numpy as np

from kinematics import Configuration
from kinematics.basics.arrays import Array, Points, cross, dot, norm, perpendicular, unit
from kinematics.model.limits import angular, scales
from ui.viewport.camera import Lens

AXIS_COLOURS = ("#e5484d", "#30a46c", "#3e7bfa")

_ARROW, _RING = 86, 58  # pixels
_NEAR = 7
_LEAST = 0.02  # a coordinate that moves the platform less than this, without units, has no handle
_FARTHEST = 2  # sizes from the platform; handles at a pivot beyond that would be out of view
_TURN = np.linspace(0, 2 * np.pi, 65)


@dataclass(frozen=True)
class Handle:
    index: int  # of its pose coordinate
    symbol: str
    turns: bool
    centre: Points
    axis: Points
    rate: float  # how far the platform goes along or round the axis for one unit of the coordinate

    @property
    def colour(self) -> str:
        return AXIS_COLOURS[int(np.abs(self.axis).argmax())]

    def path(self, lens: Lens) -> Points:
        """The handle as a line of points, at a constant size on the screen."""
        if not self.turns:
            return self.centre + np.outer(np.linspace(0.2, 1, 16) * _ARROW * lens.pixel, self.axis)
        across = perpendicular(self.axis)
        ring = np.outer(np.cos(_TURN), across) + np.outer(np.sin(_TURN), cross(self.axis, across))
        points: Points = self.centre + _RING * lens.pixel * ring
        return points


def handles(c: Configuration) -> list[Handle]:
    family = c.machine.family
    steps = 1e-6 * scales(family.pose, family.size)
    nudged = c.machine.reach(c.pose + np.diag(steps), c.inverse_hints).state
    positions, rotations = family.frame(nudged)
    turns = rotations @ c.rotation.T
    spins = (turns - turns.mT)[:, [2, 0, 1], [1, 2, 0]] / 2
    spins, shifts, angles = spins / steps[:, None], (positions - c.position) / steps[:, None], angular(family.pose)
    centre = c.position + (_pivot(spins[angles], shifts[angles], family.size) if angles.sum() == 3 else 0)
    turning = angles & (norm(spins) > _LEAST)  # a crank that only pushes a slider gets an arrow
    sliding = norm(shifts) * scales(family.pose, family.size) > _LEAST * family.size
    return [
        Handle(index, family.pose[index].symbol, bool(turning[index]), centre, unit(motion), float(norm(motion)))
        for index, motion in enumerate(np.where(turning[:, None], spins, shifts))
        if turning[index] or sliding[index]
    ]


def _pivot(spins: Points, shifts: Points, size: float) -> Points:
    """From the platform's origin to the point that all these turns leave still, if there is one near by."""
    arms = cross(np.eye(3), spins[:, None]).mT.reshape(-1, 3)  # times that offset, the origin's velocity in each turn
    offset: Points = np.linalg.lstsq(arms, shifts.ravel(), rcond=1e-4)[0]
    still = np.abs(arms @ offset - shifts.ravel()).max() < 1e-4 * size
    return offset if still and norm(offset) < _FARTHEST * size else np.zeros(3)


def handle_at(candidates: list[Handle], lens: Lens, pixel: Array) -> tuple[Handle, Points] | None:
    """The handle under the pointer, and the point of it that is."""
    best: tuple[float, Handle, Points] | None = None
    for handle in candidates:
        path = handle.path(lens)
        gaps = norm(lens.to_screen(path) - pixel) + 2 * handle.turns  # where they cross, the arrow wins
        if gaps.min() < (best[0] if best else _NEAR + 2):
            best = float(gaps.min()), handle, path[gaps.argmin()]
    return None if best is None else best[1:]


class HandleDrag:
    """Turns the pointer's travel along the handle, as it lay when seized, into its coordinate's value."""

    def __init__(self, handle: Handle, seized: Points, value: float, lens: Lens, pixel: Array) -> None:
        self.handle, self._value, self._last = handle, value, pixel
        heading = cross(handle.axis, seized - handle.centre) if handle.turns else handle.axis
        step = lens.pixel / float(norm(heading))
        here, there, self._centre = lens.to_screen(np.array([seized, seized + step * heading, handle.centre]))
        # A handle seen end on would move the platform without bound for one pixel.
        self._gain = (there - here) / max(float(dot(there - here, there - here)), 0.05) * step / handle.rate
        facing = float(handle.axis @ lens.camera.axes[2])
        self._dial = -np.sign(facing) if handle.turns and abs(facing) > 0.7 else 0.0

    def value_at(self, pixel: Array) -> float:
        if self._dial:  # a ring seen face on is turned like a dial, as far round as one likes
            before, after = complex(*(self._last - self._centre)), complex(*(pixel - self._centre))
            self._value += self._dial * float(np.angle(after * before.conjugate())) / self.handle.rate
        else:
            self._value += float(self._gain @ (pixel - self._last))
        self._last = pixel
        return self._value
