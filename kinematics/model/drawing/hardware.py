"""Machine elements that several drawings share. `r` is the drawing's unit of thickness."""

from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points, Rotations, norm, unit
from kinematics.basics.rotations import rotated
from kinematics.model.shapes import Balls, Bars, Finish, Part, Rods


def placed(position: Points, rotation: Rotations, points: Sequence[Sequence[float]] | Points) -> Points:
    """Points (k, 3) of a body in the base frame, shape (..., k, 3)."""
    return position[..., None, :] + rotated(rotation, np.asarray(points, dtype=float))


def pins(
    centres: Points, axis: Points, half: float, radius: float, finish: Finish, legs: Sequence[int] | None = None
) -> Rods:
    """Cylinders that reach `half` each way from their centres."""
    return Rods(centres - half * axis, centres + half * axis, radius, finish, legs)


def hinges(centres: Points, axis: Points, r: float, finish: Finish, legs: Sequence[int] | None = None) -> list[Part]:
    """A boss with a steel pin through it."""
    return [pins(centres, axis, 1.3 * r, 1.3 * r, finish, legs), pins(centres, axis, 1.7 * r, 0.55 * r, Finish.STEEL)]


def motor(face: Points, outward: Points, r: float) -> list[Part]:
    """A gearbox and a motor behind it, on the axis `outward` from the `face` where its shaft comes out."""
    return [
        Rods(face, face + 1.2 * r * outward, 1.45 * r, Finish.DARK),
        Rods(face + 1.2 * r * outward, face + 4.4 * r * outward, 1.8 * r, Finish.DARK),
        Rods(face + 4.4 * r * outward, face + 4.7 * r * outward, 1.1 * r, Finish.STEEL),
    ]


def barrels(starts: Points, mouths: Points, r: float, legs: Sequence[int], *, driven: bool = True) -> list[Part]:
    """The outer tubes of telescopic legs. A driven one starts with its motor."""
    necks = starts + (0.23 if driven else 0.05) * (mouths - starts)
    return [
        Rods(starts, necks, 1.3 * r, Finish.DARK),
        Rods(necks, mouths, 1.05 * r, Finish.LEG, legs),
        pins(mouths, unit(mouths - starts), 0.4 * r, 1.2 * r, Finish.DARK),
    ]


def cylinders(feet: Points, heads: Points, lengths: Array, r: float, legs: Sequence[int]) -> list[Part]:
    """Telescopic legs. `lengths` (k, 2) is the range of each, which sizes its barrel."""
    longest = np.minimum(0.8 * np.maximum(lengths[:, 0], 0.55 * lengths[:, 1]), 0.85 * norm(heads - feet))
    reach = np.maximum(longest, 0)[..., None] * unit(heads - feet)
    return [Rods(feet, heads, 0.55 * r, Finish.STEEL), *barrels(feet + 0.12 * reach, feet + reach, r, legs)]


def yoke(centres: Points, axis: Points, back: Points, r: float) -> list[Part]:
    """Half a cardan joint: a pin on `axis`, in a fork that reaches to `back`."""
    parts: list[Part] = [
        pins(centres, axis, 2.1 * r, 0.42 * r, Finish.STEEL),
        Bars(back - 1.85 * r * axis, back + 1.85 * r * axis, unit(back - centres), 0.6 * r, 1.5 * r, Finish.DARK),
    ]
    for side in (-1.6 * r * axis, 1.6 * r * axis):
        parts += [
            Bars(centres + side, back + side, axis, 0.5 * r, 1.5 * r, Finish.DARK),
            pins(centres + side, axis, 0.25 * r, 0.75 * r, Finish.DARK),
        ]
    return parts


def cardans(centres: Points, fixed: Points, moving: Points, below: Points, above: Points, r: float) -> list[Part]:
    """A cross on the axes `fixed` and `moving`, with a yoke on each that reaches to `below` and `above`."""
    return [Balls(centres, 0.75 * r, Finish.STEEL), *yoke(centres, fixed, below, r), *yoke(centres, moving, above, r)]


def column(floor: float, heads: Points, lowest: float, r: float, leg: int) -> list[Part]:
    """A square ram that rises on the z axis to `heads` (..., 1, 3), out of a housing that ends below `lowest`."""
    foot, across = np.array([[0.0, 0.0, floor]]), np.array([1.0, 0.0, 0.0])
    mouth = np.minimum(lowest, heads[..., 2:]) * EZ - 1.2 * r * EZ
    return [
        Rods(foot, foot + 0.8 * r * EZ, 4.2 * r, Finish.DARK),
        Bars(foot, mouth, across, 3.2 * r, 3.2 * r, Finish.LEG, (leg,)),
        Bars(mouth - 0.6 * r * EZ, mouth + 0.3 * r * EZ, across, 3.7 * r, 3.7 * r, Finish.DARK),
        Bars(foot, heads, across, 1.9 * r, 1.9 * r, Finish.STEEL),
    ]


def tool(root: Points, tip: Points, r: float) -> list[Part]:
    """A chuck and a bit, from `root` to `tip`."""
    # Each step has where it starts and ends, its radius and its finish.
    steps = ((0.0, 0.4, 1.1, Finish.STEEL), (0.4, 0.6, 0.7, Finish.DARK), (0.6, 1.0, 0.28, Finish.STEEL))
    return [Rods(root + a * (tip - root), root + b * (tip - root), width * r, finish) for a, b, width, finish in steps]
