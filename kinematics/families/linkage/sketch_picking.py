"""What lies at a place in a sketch. `reach` is how far off a click may be."""

import math
from collections.abc import Iterator
from itertools import combinations

from kinematics.families.linkage.sketch import Piece, Sketch
from kinematics.families.linkage.spec import Crank, Cylinder

BLOCK_LENGTH = 2.2  # from a block's joint to its end, in reaches
MOTOR_RADIUS = 3.4  # of the arrow round a driven pin, in reaches


def joint_at(sketch: Sketch, place: complex, reach: float) -> str | None:
    nearest = min(sketch.joints, key=lambda joint: abs(sketch.joints[joint] - place), default=None)
    return nearest if nearest is not None and abs(sketch.joints[nearest] - place) <= reach else None


def nearest_on(start: complex, end: complex, place: complex) -> complex:
    """The point of a line segment."""
    share = ((place - start) / (end - start)).real if end != start else 0
    return start + min(max(share, 0), 1) * (end - start)


def bars(sketch: Sketch, link: str, reach: float) -> Iterator[tuple[complex, complex]]:
    """The line segments that stand for a link."""
    yield from combinations(sketch.shapes[link].values(), 2)
    if link in sketch.sliders:
        joint, half = sketch.joints[sketch.sliders[link].joint], BLOCK_LENGTH * reach * sketch.guide_direction(link)
        yield joint - half, joint + half
    for ends in sketch.cylinders.values():
        if link in ends:
            yield sketch.joints[ends[link]], sum(sketch.joints[joint] for joint in ends.values()) / 2
    for slider in sketch.sliders.values():
        if slider.link == link and len(sketch.links[link]) == 1:
            yield sketch.middle(link), sketch.joints[slider.joint]


def nearest_bar(sketch: Sketch, link: str, place: complex, reach: float) -> tuple[complex, complex]:
    alone = sketch.middle(link), sketch.middle(link)
    return min(bars(sketch, link, reach), key=lambda bar: abs(nearest_on(bar[0], bar[1], place) - place), default=alone)


def link_at(sketch: Sketch, place: complex, reach: float) -> str | None:
    """The nearest moving link. A block comes before the bars that end on it, and a plate's inside after them."""

    def gap(link: str) -> float:
        return abs(nearest_on(*nearest_bar(sketch, link, place, reach), place) - place)

    near = [link for link in sketch.moving if gap(link) <= reach]
    around = [link for link in sketch.moving if _surrounds(list(sketch.shapes[link].values()), place)]
    return min(near, key=lambda link: (link not in sketch.sliders, gap(link)), default=around[-1] if around else None)


def _surrounds(corners: list[complex], place: complex) -> bool:
    for a, b, c in combinations(corners, 3):
        sides = [((place - start) * (end - start).conjugate()).imag for start, end in ((a, b), (b, c), (c, a))]
        if min(sides) > 0 or max(sides) < 0:
            return True
    return False


def link_meant(sketch: Sketch, place: complex, reach: float) -> str | None:
    """As `link_at`, but at a joint it is the block there, or else the last link drawn."""
    joint = joint_at(sketch, place, reach)
    carriers = [link for link in reversed(sketch.moving) if joint in sketch.links.get(link, ())]
    return min(carriers, key=lambda link: link not in sketch.sliders) if carriers else link_at(sketch, place, reach)


def motor_place(sketch: Sketch, drive: Crank) -> complex:
    pins = sketch.pins_between(drive.link, drive.relative_to or sketch.ground)
    return sketch.joints[pins[0]] if pins else sketch.middle(drive.link)


def piece_at(sketch: Sketch, place: complex, reach: float, arrows: list[tuple[complex, complex]]) -> Piece | None:
    """Small things come before the large ones behind them. `arrows` are the loads as they are drawn."""
    if joint := joint_at(sketch, place, reach):
        return Piece("joint", joint)
    for link in sketch.masses:
        if abs(sketch.centre_of_mass(link) - place) <= reach:
            return Piece("mass", link)
    body = link_at(sketch, place, reach)
    if body and body in sketch.sliders:
        return Piece("link", body)
    for index, arrow in enumerate(arrows):
        if abs(nearest_on(*arrow, place) - place) <= reach:
            return Piece("load", str(index))
    if body and body in sketch.links:
        return Piece("link", body)
    for index, drive in enumerate(sketch.drives):
        gap = abs(motor_place(sketch, drive) - place) if isinstance(drive, Crank) else math.inf
        if gap <= (MOTOR_RADIUS + 1) * reach or (isinstance(drive, Cylinder) and body in sketch.cylinders[index]):
            return Piece("drive", str(index))
    return None
