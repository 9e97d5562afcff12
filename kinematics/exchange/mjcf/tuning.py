"""The servos' gains and the time step, from the machine's size, weight and leverage at home."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.exchange.mjcf.inertials import Inertials
from kinematics.machine.machine import Machine
from kinematics.model.multibody.motion import body_twists
from kinematics.model.multibody.spatial import twist_at
import os
def K(n,d): return float(os.environ.get(n,d))

LAG = K("LAG",0.125)
_SAG = K("SAG",2e-5)
_MOST_LEVERAGE = 1e3
_BRISK = 10.0

class Tuning(NamedTuple):
    timestep: float
    stiffness: Array
    damping: Array
    force: Array
    solref: float


def tuning(machine: Machine, masses: Inertials) -> Tuning:
    bodies, home = machine.bodies, machine.home
    model, at = bodies.multibody, bodies.constraints(home.state, home.q)
    twists = body_twists(at, np.diag(model.row_scales)[model.drive_rows])[:, model.output]
    motion = twist_at(twists, at.output_point) / np.repeat([model.size, 1.0], 3)
    leverage = np.clip(np.linalg.norm(motion, 2), 1, _MOST_LEVERAGE) if np.isfinite(motion).all() else _MOST_LEVERAGE
    scales = model.row_scales[model.drive_rows]
    mass = sum(each.mass for each in masses.of_link.values())
    load = mass * max(np.linalg.norm(bodies.gravity), _BRISK) * model.size * leverage / scales
    load = load + bodies.motors.forces(scales / LAG, scales / LAG**2)
    stiffness = load * leverage / (_SAG * scales)
    return Tuning(K("H",1e-3), stiffness, stiffness * K("T",0.125), machine.limits.force, K("SR",2e-3))
