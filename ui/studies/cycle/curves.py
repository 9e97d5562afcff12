"""What can be plotted against the crank's angle."""

from collections.abc import Iterator

import numpy as np

from kinematics.analysis.cycle import Cycle
from kinematics.basics.arrays import Array, norm, wrapped
from kinematics.basics.units import Kind, Units
from ui.theme import leg_colour, theme

# The last word of each is the name of the field that holds it. The values follow the unit.
OF_JOINT = {"Joint position": "", "Joint velocity": "/s", "Joint acceleration": "/s²"}
OF_LINK = {"Link angle": "", "Link velocity": "/s", "Link acceleration": "/s²"}
SPLIT = "Along and across a link"
QUANTITIES = ("Driving torque", "Pin loads", SPLIT, "Shaking force", "Transmission angles", *OF_JOINT, *OF_LINK)


def axis_label(quantity: str, units: Units) -> str:
    if quantity == SPLIT:
        return "force (N)"
    if quantity in OF_JOINT:
        unit = units.symbol(Kind.LENGTH) + OF_JOINT[quantity]
    elif quantity in OF_LINK or quantity == "Transmission angles":
        unit = units.symbol(Kind.ANGLE) + OF_LINK.get(quantity, "")
    else:
        unit = "N·m" if quantity == "Driving torque" else "N"
    return f"{quantity.split()[-1].removesuffix('s')} ({unit})"


def split_parts(cycle: Cycle) -> dict[str, tuple[str, str]]:
    """Each pin and moving link, by what they are called together."""
    return {f"{pin} on {link}": (pin, link) for pin, links in cycle.split.items() for link in links}


def curves(cycle: Cycle, quantity: str, part: str) -> Iterator[tuple[str, Array, str]]:
    """Each curve's name, values and colour. `part` is the joint, the link or both, for a quantity that is of one."""
    radian, colours = 1 / cycle.machine.units.scale(Kind.ANGLE), theme.colours
    if quantity == "Driving torque":
        yield "", cycle.torque, leg_colour(0)
    elif quantity == "Pin loads":
        yield from ((pin, cycle.joints[pin].load, leg_colour(n)) for n, pin in enumerate(cycle.pins))
    elif quantity == SPLIT:
        pin, link = split_parts(cycle)[part]
        along, across = cycle.split[pin][link]
        yield from (("along (tension +)", along, colours.accent), ("across", across, colours.good))
    elif quantity == "Transmission angles":
        numbers = (cycle.linkage.graph.groups.index(dyad) + 1 for dyad in cycle.linkage.dyads)
        yield from (
            (f"dyad {n}", mu * radian, leg_colour(n)) for n, mu in zip(numbers, cycle.transmission.T, strict=True)
        )
    elif quantity in OF_LINK:
        colour = leg_colour(cycle.linkage.graph.group_of(part))
        yield part, getattr(cycle.links[part], quantity.split()[-1]) * radian, colour
    else:
        vectors = getattr(cycle.joints[part], quantity.split()[-1]) if quantity in OF_JOINT else cycle.shaking_force
        yield from (("x", vectors[:, 0], colours.accent), ("y", vectors[:, 1], colours.good))
        if quantity != "Joint position":
            yield "magnitude", norm(vectors), colours.muted


def plotted(cycle: Cycle, angles: Array) -> Array:
    """Crank angles in the design's unit. A single full turn is shown from −180° to 180°, as the drive's slider is."""
    one_turn = not cycle.travel.rocks and cycle.travel.length < 3 * np.pi
    return (wrapped(angles) if one_turn else angles) / cycle.machine.units.scale(Kind.ANGLE)


def ordinary_range(values: Array) -> tuple[float, float]:
    """A range that shows the values away from a dead point, where they grow without bound."""
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [12, 88]) if len(finite) else (0, 0)
    spare = (high - low) / 2 or 1.0
    return max(low - spare, finite.min(initial=low)), min(high + spare, finite.max(initial=high + 1e-9))
