"""Machines that were built wrongly, and their measurements. They are solved as designs of their own."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.analysis.calibration.columns import measurable
from kinematics.basics.rotations import from_vector, to_angles
from kinematics.families.general.writing import geometry_table
from kinematics.model.limits import scales
from kinematics.model.structure import CARTESIAN
from kinematics.text.tables import write_table
from tests.support import machine_of


def misbuilt(machine, seed, error=2e-3):
    """A general design with every point, axis and zero moved by about so many sizes and radians.

    Where that would jam it, the whole machine is only shifted, turned and scaled, and the zeros changed.
    """
    family, home, random = machine.family, machine.home, np.random.default_rng(seed)
    drawn, flat = family.drawn_structure(home.state, home.q), np.array([1, 1, not family.planar])
    drawn = replace(drawn, pose=drawn.pose or tuple(each.name for each in family.pose))
    model = machine.bodies.multibody
    rigid = len(model.row_scales) - len(model.screws) > len(family.redundant)

    def shift():
        return error * family.size * random.normal(size=3) * flat

    turn, growth, offset = from_vector(error * random.normal(size=3) * [flat[2], flat[2], 1]), 1 + error, shift()
    spots = {}

    def point(old):
        """Joints that coincide stay together."""
        return growth * turn @ old + offset if rigid else old + spots.setdefault(tuple(old.round(6) + 0.0), shift())

    def joint(old):
        own = turn if rigid else from_vector(error * random.normal(size=3) * flat[2])
        zero = error * random.normal() * (family.size if old.type == "prismatic" else 1) * old.drive
        axis2 = None if old.axis2 is None else own @ old.axis2
        return replace(old, at=point(old.at), axis=own @ old.axis, axis2=axis2, value=old.value + zero)

    def rod(old):
        zero = old.zero + error * family.size * random.normal() * old.drive
        return replace(old, ends=tuple(map(point, old.ends)), zero=zero)

    frame = drawn.frame._replace(position=point(drawn.frame.position))
    built = replace(drawn, joints=tuple(map(joint, drawn.joints)), rods=tuple(map(rod, drawn.rods)), frame=frame)
    return machine_of("general", geometry_table(built, np.pi / 180), machine.units.length)


def visited(machine, real, count, seed, share=0.6):
    """Configurations of the real machine, at readings within that share of the design's strokes from home."""
    random, found = np.random.default_rng(seed), []
    reach = np.minimum(np.abs(machine.stroke - machine.home.q[:, None]), scales(machine.family.drives, np.inf)[:, None])
    while len(found) < count:
        move = share * random.uniform(-reach[:, 0], reach[:, 1])
        for _ in range(10):
            try:
                c = real.follow(real.home, machine.home.q + move)
                if c.forward_margin > 0.4 * real.home.forward_margin:
                    found.append(c)
                    break
            except kinematics.Blocked:
                pass
            move /= 2
    return found


def six_of(machine, configurations):
    """The platform's position and angles in the base frame, with the angles in that machine's order."""
    order = machine.bodies.structure.order
    return np.array([[*c.position, *to_angles(c.rotation, order)] for c in configurations])


def measurements(machine, configurations, names=CARTESIAN, noise=0.0, seed=0):
    """Columns by name, with noise of so many sizes and radians. The machine has no tool and no work frame."""
    six = six_of(machine, configurations)
    six += noise * np.random.default_rng(seed).normal(size=six.shape) * np.repeat([machine.family.size, 1], 3)
    wanted = [each for each in measurable(machine) if 0 <= each.place < 6 and CARTESIAN[each.place] in names]
    drives = {each.name: [c.q[k] for c in configurations] for k, each in enumerate(machine.family.drives)}
    return drives | {each.name: six[:, each.place] for each in wanted}


def prediction_error(machine, fitted, configurations, names=CARTESIAN):
    """The root mean square over those coordinates, in sizes and radians."""
    gaps = six_of(machine, [fitted.follow(fitted.home, c.q) for c in configurations]) - six_of(machine, configurations)
    gaps[:, :3] /= machine.family.size
    gaps[:, 3:] = (gaps[:, 3:] + np.pi) % (2 * np.pi) - np.pi
    places = [each.place for each in measurable(machine) if 0 <= each.place < 6 and CARTESIAN[each.place] in names]
    return float(np.sqrt((gaps[:, places] ** 2).mean()))


def save_table(path, table):
    """A hexapod's, in millimetres and degrees."""
    write_table(path, list(table), np.column_stack(list(table.values())) * np.repeat([1, 180 / np.pi], [9, 3]))


class Hexapod:
    """A Stewart platform in millimetres with 42 errors, whose legs' lengths follow from its pose alone."""

    NOISE = np.repeat([0.02, np.radians(0.005)], 3)

    def __init__(self, design, error=0.5):
        random = np.random.default_rng(0)
        self.design, self.zeros = design, error * random.normal(size=6)
        self.base, self.joints = np.array([design.family.base, design.family.joints]) + error * random.normal(
            size=(2, 6, 3)
        )
        self.truth = {f"l{leg + 1}": zero for leg, zero in enumerate(self.zeros)}
        for plate, points in (("base", self.base), ("platform", self.joints)):
            self.truth |= {f"{plate}.l{leg + 1}.{'xyz'[k]}": value for (leg, k), value in np.ndenumerate(points)}

    def poses(self, count, seed=0):
        return self.design.home.pose + np.random.default_rng(seed).uniform(-1, 1, (count, 6)) * np.repeat([25, 0.2], 3)

    def readings(self, poses):
        joints = poses[:, None, :3] + self.joints @ Rotation.from_euler("xyz", poses[:, 3:]).as_matrix().mT
        return np.linalg.norm(joints - self.base, axis=-1) - self.zeros

    def table(self, count, noise=1.0, poses=None):
        poses = self.poses(count) if poses is None else poses
        seen = poses + noise * self.NOISE * np.random.default_rng(1).normal(size=poses.shape)
        names = *(f"l{leg}" for leg in range(1, 7)), *CARTESIAN
        return dict(zip(names, np.hstack([self.readings(poses), seen]).T, strict=True))

    def prediction_error(self, fitted, count=10):
        """The root mean square of each coordinate, at new poses."""
        poses = self.poses(count, seed=9)
        gaps = [fitted.follow(fitted.home, q).pose for q in self.readings(poses)] - poses
        return np.sqrt((gaps**2).mean(axis=0))
