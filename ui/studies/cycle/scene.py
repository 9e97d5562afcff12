"""What the cycle draws in the viewport: traced paths, force arrows, and grips on the joints."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from kinematics import Configuration
from kinematics.analysis.cycle import UNBOUNDED, Cycle
from kinematics.basics.arrays import EZ, Array, Points, norm
from kinematics.basics.units import Kind, Units, figure
from kinematics.families.linkage.kinetostatics import Kinetostatics
from kinematics.families.linkage.model import xy
from kinematics.machine.linkages import linkage_of, placement_of
from ui.scene_items import Arrows, Caption, Grip, Item, Legend, Lines
from ui.theme import leg_colour, theme

_FURTHEST = 1.5  # sizes from the crank, for a path that runs off without end where two guides become parallel
_SHARES = np.sin(np.linspace(1e-5, np.pi / 2 - 1e-5, 360)) ** 2  # of the travel, closest where joints race at its ends
_USUAL, _LONGEST = 0.3, 0.6  # arrows, as fractions of the size


def _in_front(points: Array, size: float) -> Points:
    return np.concatenate([points, np.full((*points.shape[:-1], 1), 0.15 * size)], axis=-1)


def paths(cycle: Cycle) -> list[Item]:
    """Bold for the traced points, and faint for the pins."""
    linkage, travel = cycle.linkage, cycle.travel
    graph, lines = linkage.graph, list[Item]()
    angles = travel.lower + (travel.upper - travel.lower) * _SHARES
    runs_off = travel.dead and (
        any(dyad.kind.count("P") == 2 for dyad in linkage.dyads) or (graph.unsolved and graph.sliders)
    )
    furthest = _FURTHEST * linkage.size if runs_off else np.inf
    placed = travel.place(angles)
    for name, path in zip(linkage.joints, linkage.points(placed), strict=True):
        if (owner := graph.owner(name)) != graph.ground:
            points, near = _in_front(xy(path + linkage.origin), linkage.size), np.abs(path) < furthest
            segments = np.stack([points[:-1], points[1:]], axis=1)[near[:-1] & near[1:]]
            if len(graph.carriers[name]) == 1:
                lines.append(Lines(segments, theme.colours.text, 1.8))
            else:
                lines.append(Lines(segments, leg_colour(graph.group_of(owner)), 1.2, 0.7))
    return lines


def ordinary_load(cycle: Cycle) -> float:
    """A typical greatest pin load, which no dead point sways."""
    loads = np.max([cycle.joints[pin].load for pin in cycle.pins], axis=0)
    return float(np.median(finite)) if len(finite := loads[np.isfinite(loads)]) else 0.0


def forces(now: Kinetostatics, ordinary: float, bearers: Mapping[str, str], marked: str) -> list[Item]:
    """Each pin's force on its link in `bearers`. The `ordinary` load sets the arrows' scale."""
    size, colour, items = now.linkage.size, theme.colours.text, list[Item]()
    starts = _in_front(np.array([now.joints[pin].position[0] for pin in bearers]), size)
    loads = np.array([now.joints[pin].reaction[link][0] for pin, link in bearers.items()])
    amounts = norm(loads)
    finite = np.isfinite(amounts)
    for pin, start, amount in zip(bearers, starts, amounts, strict=True):
        if pin == marked or not np.isfinite(amount):
            text = f"{figure(amount, 3)} N on {bearers[pin]}" if np.isfinite(amount) else UNBOUNDED
            items.append(Caption(start, text))
    if ordinary > 0:
        reach = np.zeros_like(starts)
        reach[:, :2] = loads * (size / np.maximum(ordinary / _USUAL, amounts / _LONGEST))[:, None]
        items.append(Arrows(starts[finite], (starts + reach)[finite], colour))
        scale = (
            f"{figure(ordinary / (_USUAL * size), 3)} N per {Units(now.linkage.spec.length_unit).symbol(Kind.LENGTH)}"
        )
        items.append(Legend("Pin forces", [(colour, scale)]))
    return items


def grips(c: Configuration, dragged: Callable[[str, Points], None]) -> list[Item]:
    linkage = linkage_of(c.machine)
    places = linkage.points(placement_of(c)) + linkage.origin
    return [
        Grip(np.array([place.real, place.imag, 0]), EZ, partial(dragged, name))
        for name, place in zip(linkage.joints, places, strict=True)
    ]
