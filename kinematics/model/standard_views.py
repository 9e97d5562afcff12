"""The directions from which a machine is shown, in the window and in drawings alike."""

import math

import numpy as np

from kinematics.basics.arrays import Array

STANDARD_VIEWS = {"Isometric": (-72.0, 24.0), "Front": (-90.0, 0.0), "Right": (0.0, 0.0), "Top": (-90.0, 90.0)}
"""Azimuth and elevation in degrees."""


def view_axes(azimuth: float, elevation: float) -> Array:
    """Rows: right, up, and back towards the viewer."""
    azimuth, elevation = math.radians(azimuth), math.radians(elevation)
    ca, sa, ce, se = math.cos(azimuth), math.sin(azimuth), math.cos(elevation), math.sin(elevation)
    return np.array([[-sa, ca, 0], [-se * ca, -se * sa, ce], [ce * ca, ce * sa, se]])
