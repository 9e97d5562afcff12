"""Random convex solids, and the same for python-fcl, against which distances are checked and timed."""

from dataclasses import replace

import fcl
import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from kinematics.model.interference.solids import solids_of
from kinematics.solvers.distances.nearest import UNMOVED, Search, least_distances
from kinematics.solvers.distances.solids import Solid, capsule, packed, rectangle

KINDS = ("cylinder", "box", "ball", "plate")
_RIM = np.exp(2j * np.pi * np.arange(64) / 64)
RIM_ERROR = 1 - np.cos(np.pi / len(_RIM))
"""The share of a plate's border that its polygon for python-fcl may fall short by."""


def random_solid(kind, random):
    centre, axes = random.uniform(-0.05, 0.05, 3), Rotation.random(random_state=random).as_matrix()
    a, b, c = random.uniform(0.02, 0.3, 3)
    if kind == "cylinder":
        return Solid(centre, axes, a, b / 2)
    if kind == "box":
        return Solid(centre, axes, a, corners=rectangle(b, c))
    if kind == "ball":
        return Solid(centre, axes, ball=a / 2)
    corners = random.uniform(-0.3, 0.3, (6, 2))
    return Solid(centre, axes, a / 8, b / 8, corners - corners.mean(axis=0))


def for_fcl(solid):
    if solid.ball:
        return fcl.Sphere(solid.ball)
    if len(solid.corners) == 1:
        return fcl.Cylinder(solid.border, 2 * solid.half)
    if not solid.border and len(solid.corners) == 4:
        return fcl.Box(*2 * solid.half_sizes)
    rim = (solid.corners[:, None] + solid.border * np.column_stack([_RIM.real, _RIM.imag])).reshape(-1, 2)
    rim = rim[ConvexHull(rim).vertices]
    count = len(rim)
    points = np.array([[x, y, z] for z in (-solid.half, solid.half) for x, y in rim])
    faces = [count, *range(count - 1, -1, -1), count, *range(count, 2 * count)]
    for k in range(count):
        faces += [4, k, (k + 1) % count, count + (k + 1) % count, count + k]
    return fcl.Convex(points, count + 2, np.array(faces))


def fcl_object(geometry, solid, position=(0, 0, 0), rotation=np.eye(3)):  # noqa: B008
    return fcl.CollisionObject(geometry, fcl.Transform(rotation @ solid.axes, position + rotation @ solid.centre))


def fcl_distance(first, second):
    """Negative if they overlap."""
    return fcl.distance(first, second, fcl.DistanceRequest(), fcl.DistanceResult())


def distances(first, second, positions, rotations):
    """With the first solid in each of those frames, and the second as it is."""
    capsules = np.array([capsule(first), capsule(second)])
    spheres = np.array([[*first.centre, np.hypot(first.width, first.half)], np.zeros(4)])
    pairs, bundles = np.array([[0, 1]]), np.array([[0, 1, 0, 1]])
    search = Search(packed([first, second]), capsules, np.arange(2), spheres, np.empty((0, 3), int), pairs, bundles)
    frames = np.tile(UNMOVED, (len(positions), 2, 1))
    frames[:, 0] = np.hstack([rotations.mT.reshape(-1, 9), positions])
    return least_distances(search, frames, np.zeros(1, dtype=int), np.array([np.inf]))[0][:, 0]


class Peer:
    """A machine's links for python-fcl."""

    def __init__(self, machine):
        self._bodies = machine.bodies
        self._solids = {link: solids_of(parts, 1.0) for link, parts in machine.bodies.shapes.items()}
        self._objects = {link: [fcl_object(for_fcl(each), each) for each in own] for link, own in self._solids.items()}

    def place(self, c, spans=True):
        """The bars that stretch have to be made afresh."""
        frames = self._bodies.link_displacements(c.state, c.q)
        for link, (position, rotation) in frames.items():
            del self._objects[link][len(self._solids[link]) :]
            for solid, each in zip(self._solids[link], self._objects[link], strict=True):
                each.setTransform(fcl.Transform(rotation @ solid.axes, position + rotation @ solid.centre))
        for (first, second), rod, _ in (span for span in self._bodies.spans if span.solid and spans):
            placed = replace(rod, start=frames[first].in_base(rod.start), end=frames[second].in_base(rod.end))
            self._objects[second] += (fcl_object(for_fcl(each), each) for each in solids_of([placed], 1.0))

    def distance(self, first, second):
        return min(fcl_distance(a, b) for a in self._objects[first] for b in self._objects[second])

    def overlap(self, first, second):
        return any(fcl.collide(a, b) for a in self._objects[first] for b in self._objects[second])
