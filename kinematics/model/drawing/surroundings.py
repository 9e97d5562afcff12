"""What a machine may run into: the floor, and the obstacles that stand round it or ride on it."""

from collections.abc import Mapping

import numpy as np

from kinematics.basics.arrays import EX, EZ
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import from_angles
from kinematics.model.link_geometry import link_axes
from kinematics.model.link_shapes import furthest, moved
from kinematics.model.links import Link, link_groups, links, named_links
from kinematics.model.shape_tables import FLOOR, Obstacle
from kinematics.model.shapes import Balls, Bars, Finish, Plate, Rods, Solid
from kinematics.model.structure import BASE, FIXED_FRAME, Frame, Structure

_LEVEL = 1e-6  # heights that differ by less than this, in sizes, are the same


def underside(solids: Mapping[str, list[Solid]], size: float) -> float | None:
    """The height on which a machine stands: that of a level plate of its base, if nothing reaches below it."""
    plates = (each for each in solids.get(BASE, ()) if isinstance(each, Plate) and each.rotation[2, 2] > 1 - _LEVEL**2)
    height = min((float(plate.position[2] + plate.bottom) for plate in plates), default=np.inf)
    moving = (
        each for link, own in solids.items() for each in own if link != BASE and each.finish is not Finish.OBSTACLE
    )
    lowest = -furthest(moving, -EZ[None])[0]
    return height if height < lowest + _LEVEL * size else None


def placed_obstacles(structure: Structure, tables: Mapping[str, Obstacle]) -> list[tuple[str, str, Solid]]:
    """Each obstacle's name, the link to which it is fixed, and its solid as drawn."""
    groups, placed = link_groups(structure) if tables else {}, []
    for name, obstacle in tables.items():
        carriers = [link for leg in named_links(groups, obstacle.on or BASE, f"obstacles.{name}.on") for link in leg]
        if carriers[0].name == BASE and (name == FLOOR or name in links(structure)):
            raise Fault(
                f"obstacles.{name}", f"has the name of {'the floor' if name == FLOOR else 'a link'}. Rename it."
            )
        own = Frame(np.array(obstacle.centre), from_angles(np.array(obstacle.angles), "zyx"))
        placed += [
            (name, each.name, moved(_solid(obstacle), _frame_of(structure, each).then(own))) for each in carriers
        ]
    return placed


def _frame_of(structure: Structure, link: Link) -> Frame:
    """That in which an obstacle on it is given. It keeps its place on the link, wherever home is."""
    if link.name == BASE:
        return FIXED_FRAME
    return structure.frame if link.name == structure.output else link_axes(structure, link)


def _solid(obstacle: Obstacle) -> Solid:
    """Round the origin of its own frame."""
    if obstacle.size:
        width, depth, height = obstacle.size
        return Bars(-height / 2 * EZ[None], height / 2 * EZ[None], EX[None], width, depth, Finish.OBSTACLE)
    assert obstacle.radius
    if obstacle.length:
        return Rods(-obstacle.length / 2 * EZ[None], obstacle.length / 2 * EZ[None], obstacle.radius, Finish.OBSTACLE)
    return Balls(np.zeros((1, 3)), obstacle.radius, Finish.OBSTACLE)
