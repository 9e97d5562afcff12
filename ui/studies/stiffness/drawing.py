"""A small motion of every body, enlarged and drawn as a see-through copy of the machine's moving parts."""

import math
from functools import lru_cache

import numpy as np

from kinematics import Machine
from kinematics.analysis.stiffness import Stiffness
from kinematics.basics.arrays import Array
from kinematics.basics.rotations import skew
from kinematics.model.drawing.placing import Drawing, LinkMotion
from kinematics.model.link_shapes import Shapes
from kinematics.model.multibody.spatial import velocity_at
from kinematics.model.structure import BASE, Frame
from ui.scene_items import Item, Lines, Parts

COLOUR = "#d929c4"  # like no leg, and unlike the red of a limit
_OPACITY = 0.5
_FURTHEST = 0.07  # sizes that any joint is drawn to move: plain to see, and still near enough to first order


def enlargement(found: Stiffness, twists: Array) -> float:
    """The factor that makes a motion plain to see, or 0 for no motion."""
    furthest = float(found.furthest(twists))
    model = found.batch.at.model
    return _FURTHEST * max(model.size, model.metres * model.structure.size) / furthest if furthest else 0.0


def round_enlargement(factor: float) -> float:
    """1, 2 or 5 times a power of ten, and no more than that factor."""
    power = 10.0 ** math.floor(math.log10(factor))
    return power * max(step for step in (1, 2, 5) if step == 1 or step * power <= factor)


@lru_cache(maxsize=1)
def _moving_parts(machine: Machine) -> tuple[LinkMotion, Drawing]:
    bodies, motion = machine.bodies, LinkMotion(machine.bodies.structure)
    solids = {link: own for link, own in bodies.shapes.items() if link != BASE}
    return motion, Drawing(Shapes(solids, spans=bodies.spans), motion.index)


def displaced(found: Stiffness, twists: Array) -> list[Item]:
    """Each point moves along its velocity, as in a finite-element plot, so that the joints stay together."""
    at, (motion, drawing) = found.batch.at, _moving_parts(found.configuration.machine)
    model = at.model
    rotations = at.frames.rotation + skew(twists[:, 3:]) @ at.frames.rotation
    origins = at.points(np.arange(len(model.bodies)), -model.origin)
    positions = (model.origin + origins + velocity_at(twists, origins)) / model.metres
    frames = {body: Frame(positions[index], rotations[index]) for body, index in model.bodies.items() if body != BASE}
    items: list[Item] = [Parts(drawing.parts(motion.frames(frames)), COLOUR, _OPACITY)]
    if len(at.rod_ends):  # a rod's own shape does not stretch with it
        ends = at.rod_ends + velocity_at(twists[model.rod_bodies], at.rod_ends)
        items.append(Lines((model.origin + ends) / model.metres, COLOUR))
    return items
