"""A scan's curves and surfaces in the viewport."""

import itertools
from collections.abc import Callable

import numpy as np

from kinematics import Configuration, Machine
from kinematics.analysis.singularity.scan import Locus, SingularityMap
from kinematics.analysis.singularity.wording import COLOURS
from kinematics.analysis.surface import Surface
from kinematics.basics.arrays import Array, Points, norm
from kinematics.model.limits import angular
from ui.scene_items import Caption, Dots, Item, Legend, Lines, Mesh
from ui.theme import theme
from ui.viewport.places import posed_points
from ui.widgets.basics import sentence

_BOX_CENTRE, _BOX_SIDE = np.array([-0.95, -0.55, -0.2]), 0.52  # in sizes, from the platform
_CAPTIONS = np.array([[0, 0, -0.2], [0.9, 0.6, -0.1], [0, 0, 1.0]])  # by an edge along each axis
_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_EDGES = np.array([pair for pair in itertools.combinations(_CORNERS, 2) if np.abs(pair[0] - pair[1]).sum() == 1])


def scan_layer(machine: Machine, scan: SingularityMap, go_to: Callable[[Array], None]) -> list[Item]:
    """Over positions, they are drawn where they are. With angles, a surface fills a labelled box by the machine."""
    boxed = _boxed(machine, scan)
    loci = [locus for locus in (scan.surfaces if len(scan.axes) == 3 else scan.curves) if len(locus.cells)]
    if not loci or (_over_angles(machine, scan) and not boxed):
        return []
    items = _box(machine, scan) if boxed else []
    for locus in loci:
        if boxed:
            points = _in_box(machine, scan, locus.poses[:, scan.axes])
        else:
            points = posed_points(machine.family, locus.poses, locus.positions)
        colour = COLOURS[locus.loss]
        if locus.shape == "surface":
            items.append(_mesh(locus, points, go_to))
        elif locus.shape == "curve":
            items.append(Lines(points[locus.cells], colour, 2.2))
        else:
            items.append(Dots(points, colour))
    losses = dict.fromkeys(locus.loss for locus in loci)
    return [*items, Legend("Singular poses", [(COLOURS[loss], sentence(loss.meaning)) for loss in losses])]


def pose_marker(c: Configuration, scan: SingularityMap) -> list[Item]:
    """Where the machine is in the box, if there is one."""
    place = c.pose[list(scan.axes)]
    if not (_boxed(c.machine, scan) and ((scan.lower <= place) & (place <= scan.upper)).all()):
        return []
    return [Dots(_in_box(c.machine, scan, place[None]), theme.colours.accent, 8)]


def _over_angles(machine: Machine, scan: SingularityMap) -> bool:
    return bool(angular(machine.family.pose)[list(scan.axes)].any())


def _boxed(machine: Machine, scan: SingularityMap) -> bool:
    return bool(scan.surfaces) and _over_angles(machine, scan)


def _in_box(machine: Machine, scan: SingularityMap, places: Array) -> Points:
    size = machine.family.size
    shares = (places - scan.lower) / (scan.upper - scan.lower)
    points: Points = scan.start(machine).position + size * (_BOX_CENTRE + _BOX_SIDE * (shares - 0.5))
    return points


def _mesh(locus: Locus, points: Points, go_to: Callable[[Array], None]) -> Mesh:
    def clicked(at: Points) -> None:
        go_to(locus.poses[norm(points - at).argmin()])

    normals = Surface(vertices=points, faces=locus.cells).normals()
    return Mesh(points, locus.cells, normals, COLOURS[locus.loss], 0.3, clicked)


def _box(machine: Machine, scan: SingularityMap) -> list[Item]:
    def at(shares: Array) -> Points:
        return _in_box(machine, scan, scan.lower + shares * (scan.upper - scan.lower))

    items: list[Item] = [Lines(at(_EDGES), theme.colours.muted, 1.0, 0.8)]
    for place, index, low, high in zip(_CAPTIONS, scan.axes, scan.lower, scan.upper, strict=True):
        each = machine.family.pose[index]
        digits = machine.digits(each)
        items.append(Caption(at(place), f"{each.symbol} {digits.brief(low)} to {digits.brief(high)}{digits.suffix}"))
    return items
