"""What a machine may run into: the floor, and the obstacles that stand round it or ride on it."""

from collections.abc import Mapping

import numpy as np

from kinematics.basics.arrays import EX, EZ
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import from_angles
from kinematics.model.link_shapes import furthest, moved
from kinematics.model.links import link_groups, links, named_links
from kinematics.model.shape_tables import FLOOR, Obstacle
from kinematics.model.shapes import Balls, Bars, Finish, Plate, Rods, Solid
from kinematics.model.structure import BASE, Frame, Structure

_LEVEL = 1e-6  # heights that differ by less than this, in sizes, are the same


def underside(solids: Mapping[str, list[Solid]], size: float) -> float | None:
    """The height on which a machine stands: that of a level plate of its base, if nothing reaches below it."""
    plates = (each for each in solids.get(BASE, ()) if isinstance(each, Plate) and each.rotation[2, 2] > 1 - _LEVEL**2)
    height = min((float(plate.position[2] + plate.bottom) for plate in plates), default=np.inf)
    lowest = -max(furthest(own, -EZ[None])[0] for link, own in solids.items() if link != BASE)
    return height if height < lowest + _LEVEL * size else None


def carrier(structure: Structure, name: str, obstacle: Obstacle) -> str:
    """The link to which an obstacle is fixed."""
    if obstacle.on is None:
        return BASE
    key = f"obstacles.{name}.on"
    named = [link.name for leg in named_links(link_groups(structure), obstacle.on, key) for link in leg]
    if len(named) > 1:
        raise Fault(key, f"stands for several links. Choose from {', '.join(named)}.")
    return named[0]


def placed_obstacles(structure: Structure, tables: Mapping[str, Obstacle]) -> list[tuple[str, str, Solid]]:
    """Each obstacle's name, its carrier, and its solid as drawn."""
    placed = []
    for name, obstacle in tables.items():
        link = carrier(structure, name, obstacle)
        if link == BASE and (name == FLOOR or name in links(structure)):
            raise Fault(f"obstacles.{name}", f"has the name of {'the floor' if name == FLOOR else 'a link'}; rename it")
        frame = Frame(np.array(obstacle.centre), from_angles(np.array(obstacle.angles), "zyx"))
        frame = structure.frame.then(frame) if link == structure.output != BASE else frame
        placed.append((name, link, moved(_solid(obstacle), frame)))
    return placed


def _solid(obstacle: Obstacle) -> Solid:
    """Round the origin of its own frame."""
    if obstacle.size:
        width, depth, height = obstacle.size
        return Bars(-height / 2 * EZ[None], height / 2 * EZ[None], EX[None], width, depth, Finish.OBSTACLE)
    assert obstacle.radius
    if obstacle.length:
        return Rods(-obstacle.length / 2 * EZ[None], obstacle.length / 2 * EZ[None], obstacle.radius, Finish.OBSTACLE)
    return Balls(np.zeros((1, 3)), obstacle.radius, Finish.OBSTACLE)
