"""Machine elements that several drawings share. `r` is the drawing's unit of thickness."""

from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import EX, EZ, Array, Points, Rotations, norm, unit
from kinematics.basics.rotations import rotated
from kinematics.model.link_shapes import Shapes
from kinematics.model.shapes import Bars, Finish, Part, Rods
from kinematics.model.structure import BASE

BARREL, _PISTON = 0.82, 0.86  # their lengths, as shares of their leg at its shortest
_LEAST_RETRACTED = 0.62  # a share of a leg as drawn; with less, its barrel and piston would not meet there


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
    necks, collars = starts + (0.23 if driven else 0.05) * (mouths - starts), mouths - 0.8 * r * unit(mouths - starts)
    return [
        Rods(starts, necks, 1.3 * r, Finish.DARK),
        Rods(necks, collars, 1.05 * r, Finish.LEG, legs),
        Rods(collars, mouths, 1.2 * r, Finish.DARK),
    ]


def retracted(feet: Points, heads: Points, shortest: Array | float) -> Points:
    """From foot to head of telescopic legs at their shortest, which their barrels and pistons must fit into."""
    lengths = norm(heads - feet)
    spans: Points = np.clip(shortest, _LEAST_RETRACTED * lengths, lengths)[..., None] * unit(heads - feet)
    return spans


def pistons(feet: Points, heads: Points, shortest: Points, radius: float) -> tuple[Rods, Rods]:
    """Piston rods, and the inner stages that show once those have left their barrels. `shortest` is `retracted`."""
    piston = Rods(heads - _PISTON * shortest, heads, radius, Finish.STEEL)
    return piston, Rods(feet + 0.3 * shortest, heads, 0.9 * radius, Finish.STEEL)


def add_pistons(shapes: Shapes, feet: Points, heads: Points, shortest: Points, radius: float) -> None:
    """To legs that each have a numbered barrel and piston."""
    piston, stage = pistons(feet, heads, shortest, radius)
    shapes.add_each("piston{}", piston)
    shapes.span_each("barrel{}", "piston{}", stage, solid=True)


def add_cylinders(shapes: Shapes, feet: Points, heads: Points, least: Array, r: float, legs: Sequence[int]) -> None:
    """Telescopic legs, which shorten to the `least` lengths."""
    shortest = retracted(feet, heads, least)
    start, mouths = feet + 0.1 * shortest, feet + BARREL * shortest
    shapes.add_each("barrel{}", Rods(feet, start, 0.55 * r, Finish.STEEL), *barrels(start, mouths, r, legs))
    add_pistons(shapes, feet, heads, shortest, 0.55 * r)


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


def add_column(shapes: Shapes, floor: float, head: Points, least: float, r: float, leg: int) -> None:
    """A square `ram` that rises on the z axis to `head`, out of a housing that ends below its `least` height."""
    foot, mouth = floor * EZ, (min(least, head[2]) - 1.2 * r) * EZ
    shapes.add(
        BASE,
        Rods(foot, foot + 0.8 * r * EZ, 4.2 * r, Finish.DARK),
        Bars(foot, mouth, EX, 3.2 * r, 3.2 * r, Finish.LEG, (leg,)),
        Bars(mouth - 0.6 * r * EZ, mouth + 0.3 * r * EZ, EX, 3.7 * r, 3.7 * r, Finish.DARK),
    )
    shapes.add("ram", Bars(head - (mouth - foot), head, EX, 1.9 * r, 1.9 * r, Finish.STEEL))
    shapes.span(BASE, "ram", Rods(foot, head, 0.9 * r, Finish.STEEL), solid=True)


def tool(root: Points, tip: Points, r: float) -> list[Part]:
    """A chuck and a bit, from `root` to `tip`."""
    # Each step has where it starts and ends, its radius and its finish.
    steps = ((0.0, 0.4, 1.1, Finish.STEEL), (0.4, 0.6, 0.7, Finish.DARK), (0.6, 1.0, 0.28, Finish.STEEL))
    return [Rods(root + a * (tip - root), root + b * (tip - root), width * r, finish) for a, b, width, finish in steps]
