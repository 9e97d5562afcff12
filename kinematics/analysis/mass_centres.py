"""Where the links' centres of mass are in a configuration."""

import numpy as np

from kinematics.basics.arrays import Points, unit
from kinematics.machine.machine import Configuration
from kinematics.model.structure import BASE, FIXED_FRAME


def mass_centres(c: Configuration) -> dict[str, Points]:
    """Of each link that has mass, in the base frame and the design's unit."""
    bodies, centres = c.machine.bodies, {}
    moves = {BASE: FIXED_FRAME, **bodies.displacements(c.state, c.q)} if bodies.masses else {}
    for link, _, centre, _ in bodies.masses:
        drawn = centre / c.machine.units.metres
        if link.rod is None:
            centres[link.name] = moves[link.name].at(drawn)
        else:
            rod = bodies.structure.rods[link.rod]
            ends = np.array([moves[body].at(end) for body, end in zip(rod.bodies, rod.ends, strict=True)])
            along = (drawn - rod.ends[link.end]) @ unit(rod.ends[1] - rod.ends[0])
            centres[link.name] = ends[link.end] + along * unit(ends[1] - ends[0])
    return centres
