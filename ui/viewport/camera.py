"""A turntable camera with z up."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Points, unit
from kinematics.model.family import Family
from kinematics.model.standard_views import STANDARD_VIEWS, view_axes

_SLOPE = math.tan(math.radians(14))  # of half the vertical field of view


@dataclass(frozen=True)
class Camera:
    target: tuple[float, ...] = (0.0, 0.0, 0.0)
    distance: float = 1.0
    azimuth: float = STANDARD_VIEWS["Isometric"][0]
    elevation: float = STANDARD_VIEWS["Isometric"][1]

    @cached_property
    def axes(self) -> Array:
        """Rows: right, up, and back towards the viewer."""
        return view_axes(self.azimuth, self.elevation)

    @classmethod
    def facing(cls, family: Family) -> Camera:
        """Turned as a machine is first shown."""
        if family.planar:
            return cls(azimuth=STANDARD_VIEWS["Top"][0], elevation=STANDARD_VIEWS["Top"][1])
        return cls(azimuth=family.azimuth)

    def orbited(self, azimuth: float, elevation: float) -> Camera:
        return replace(self, azimuth=self.azimuth + azimuth, elevation=min(90, max(-90, self.elevation + elevation)))

    def moved(self, shift: Points) -> Camera:
        return replace(self, target=tuple((self.target + shift).tolist()))

    def zoomed(self, factor: float, fixed: Points) -> Camera:
        """Nearer by `factor`, with one point staying where it is on the screen."""
        return replace(self.moved((fixed - self.target) * (1 - 1 / factor)), distance=self.distance / factor)

    def fitted(self, points: Points, aspect: float) -> Camera:
        seen = self.axes @ points.T
        centre = (seen.min(axis=1) + seen.max(axis=1)) / 2
        x, y, depth = seen - centre[:, None]
        extent = np.maximum(np.abs(x) / aspect, np.abs(y)) * 1.16 / _SLOPE
        distance = max((extent + depth).max(), extent.max())
        return replace(self, target=tuple((centre @ self.axes).tolist()), distance=float(distance))


@dataclass(frozen=True)
class Lens:
    """A camera's projection onto a widget."""

    camera: Camera
    width: int
    height: int
    orthographic: bool
    depth: float  # how far from the target things may lie

    @property
    def pixel(self) -> float:
        """The length that one pixel covers at the target."""
        return 2 * _SLOPE * self.camera.distance / self.height

    @cached_property
    def view(self) -> Array:
        camera, matrix = self.camera, np.eye(4)
        matrix[:3, :3] = camera.axes
        matrix[:3, 3] = -camera.axes @ camera.target - (0, 0, camera.distance)
        return matrix

    @cached_property
    def projection(self) -> Array:
        distance = self.camera.distance
        x, y = self.height / (self.width * _SLOPE), 1 / _SLOPE
        near, far = distance - self.depth, distance + self.depth
        if self.orthographic:
            return np.array(
                [
                    [x, 0, 0, 0],
                    [0, y, 0, 0],
                    [0, 0, -distance / self.depth, -(distance**2) / self.depth],
                    [0, 0, 0, distance],
                ]
            )
        near = max(near, distance / 50)
        a, b = (far + near) / (near - far), 2 * far * near / (near - far)
        return np.array([[x, 0, 0, 0], [0, y, 0, 0], [0, 0, a, b], [0, 0, -1, 0]])

    def to_screen(self, points: Points) -> Array:
        """Pixel positions (..., 2). A point behind the camera lands far outside."""
        matrix = self.projection @ self.view
        clip = points @ matrix[:, :3].T + matrix[:, 3]
        flat = np.where(clip[..., 3:] > 0, clip[..., :2] / np.maximum(clip[..., 3:], 1e-300), 1e4)
        pixels: Array = (np.clip(flat, -1e4, 1e4) * (1, -1) + 1) * (self.width / 2, self.height / 2)
        return pixels

    def under(self, x: float, y: float) -> Points:
        """The point under a pixel, at the depth of the target."""
        right, up, _ = self.camera.axes
        point: Points = self.camera.target + self.pixel * ((x - self.width / 2) * right - (y - self.height / 2) * up)
        return point

    def towards_viewer(self, points: Points) -> Points:
        """From each point to where its line of sight starts."""
        back = self.camera.axes[2]
        if self.orthographic:
            return np.broadcast_to(2 * self.depth * back, points.shape)
        sights: Points = self.camera.target + self.camera.distance * back - points
        return sights

    def ray(self, x: float, y: float) -> tuple[Points, Points]:
        """The origin and unit direction of the line of sight through a pixel."""
        back, point = self.camera.axes[2], self.under(x, y)
        if self.orthographic:
            return point + self.depth * back, -back
        eye = self.camera.target + self.camera.distance * back
        return eye, unit(point - eye)
