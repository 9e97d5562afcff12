"""The drawn solids as MuJoCo's geoms, with a material for each colour."""

from xml.etree.ElementTree import Element

import numpy as np

from kinematics.basics.arrays import Points, cross, norm, unit
from kinematics.basics.rotations import to_quaternion
from kinematics.exchange.mjcf.markup import ROUGH, Names, add, numbers
from kinematics.model.colours import OBSTACLE_OPACITY, part_colour, rgb
from kinematics.model.shapes import Balls, Finish, Plate, Rods, Solid

_ROUND = 32  # the directions in which a plate's outline is sampled


class Geoms:
    def __init__(self, assets: Element, size: float, metres: float) -> None:
        self._assets, self._size, self._metres = assets, size, metres
        self._materials: set[str] = set()
        self._meshes = Names()

    def add(self, body: Element, solid: Solid, origin: Points, name: str | None = None) -> None:
        """A solid that is given in the base frame, on a body whose origin is there."""
        if isinstance(solid, Balls):
            shape = {"type": "sphere", "pos": self._point(solid.centre[0] - origin), "size": self.size(solid.radius)}
        elif isinstance(solid, Plate):
            shape = {"type": "mesh", "mesh": self._mesh(solid, f"{body.get('name', name)}_plate")}
            shape |= {"pos": self._point(solid.position - origin), "quat": _quaternion(solid.rotation)}
        elif isinstance(solid, Rods):
            ends = np.array([solid.start[0], solid.end[0]]) - origin
            shape = {"type": "cylinder", "fromto": self._point(ends), "size": self.size(solid.radius)}
        else:
            line = solid.end[0] - solid.start[0]
            third = unit(cross(line, solid.across[0]))
            axes = np.column_stack([cross(third, unit(line)), third, unit(line)])
            shape = {"type": "box", "pos": self._point(solid.start[0] + line / 2 - origin), "quat": _quaternion(axes)}
            shape["size"] = self.size(np.array([solid.width, solid.depth, norm(line)]) / 2)
        add(body, "geom", name=name, **shape, material=self.material(solid))

    def material(self, solid: Solid) -> str:
        leg = solid.leg if isinstance(solid, Plate) else solid.legs[0] if solid.legs else None
        name = f"leg{leg + 1}" if solid.finish is Finish.LEG and leg is not None else solid.finish.name.lower()
        if name not in self._materials:
            self._materials.add(name)
            opacity = OBSTACLE_OPACITY if solid.finish is Finish.OBSTACLE else 1.0
            add(self._assets, "material", name=name, rgba=numbers([*rgb(part_colour(solid.finish, leg)), opacity], 3))
        return name

    def size(self, lengths: float | Points) -> str:
        return numbers(self._metres * lengths, ROUGH)

    def _point(self, points: Points) -> str:
        return numbers(self._metres * points, ROUGH + 2, self._metres * self._size)

    def _mesh(self, plate: Plate, name: str) -> str:
        """Only its vertices, of which MuJoCo takes the convex hull. As a solid, a tiny one would be refused."""
        angles = np.linspace(0, 2 * np.pi, _ROUND, endpoint=False)
        directions = np.column_stack([np.cos(angles), np.sin(angles)])
        outline = plate.corners[(directions @ plate.corners.T).argmax(axis=1)] + plate.border * directions
        vertices = np.array([(*point, z) for z in (plate.bottom, plate.top) for point in np.unique(outline, axis=0)])
        name = self._meshes.new(name)
        add(self._assets, "mesh", name=name, inertia="shell", vertex=self._point(vertices))
        return name


def _quaternion(rotation: Points) -> str:
    return numbers(to_quaternion(rotation), ROUGH + 1, 1.0)
