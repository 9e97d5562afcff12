"""A machine in one configuration as closed loops in Pinocchio, whose forward dynamics check our inverse dynamics.

Each body floats freely. A joint hangs a share of its second body on its first, and a weld holds that share to the
rest. A rod hangs on its first body by a universal joint, and a ball holds its other end. So nothing here knows of our
spanning tree, screws or loop equations.
"""

from typing import NamedTuple

import numpy as np
import pinocchio as pin

from kinematics.basics.arrays import perpendicular, unit
from kinematics.model.structure import BASE, FIXED_FRAME


class Outcome(NamedTuple):
    accelerations: np.ndarray  # of the drives
    wrenches: dict  # by the name of a joint or a rod's end: on the second body, about its centre, with any drive's own


def _at(point):
    return pin.SE3(np.eye(3), np.array(point))


def _joint_model(joint):
    axis = np.array(joint.axis)
    if joint.type == "universal":
        return pin.JointModelUniversal(axis, np.array(joint.axis2))
    if joint.type == "spherical":
        return pin.JointModelSpherical()
    return {"revolute": pin.JointModelRevoluteUnaligned, "prismatic": pin.JointModelPrismaticUnaligned}[joint.type](
        axis
    )


class Loops:
    """Every link of the machine needs a mass, and every body an inertia. All is in SI units."""

    def __init__(self, c):
        bodies, self._metres = c.machine.bodies, c.machine.units.metres
        self._frames = {BASE: FIXED_FRAME, **bodies.displacements(c.state, c.q)}
        self._drawn, self._masses = bodies.structure, bodies.inertias.masses
        now = self._drawn.placed(self._frames, {})
        self.model, self._holds, self._ids, self._ends = pin.Model(), [], {}, {}
        self.model.gravity.linear = np.array(bodies.gravity)
        self._floats = {BASE: 0}
        for body in now.bodies:  # Pinocchio needs its tree in depth-first order
            if body != BASE:
                self._floats[body] = self.model.addJoint(0, pin.JointModelFreeFlyer(), _at(np.zeros(3)), f"{body} body")
                self._add_share(self._floats[body], body, np.zeros(3))
            for joint in (each for each in now.joints if each.bodies[0] == body):
                self._add_joint(joint)
            for rod in (each for each in now.rods if each.bodies[0] == body):
                self._add_rod(now.rods.index(rod), rod)
        self._holds = [
            pin.RigidConstraintModel(kind, self.model, joint, _at(arm), self._floats[body], _at(point), pin.LOCAL)
            for kind, joint, arm, body, point in self._holds
        ]
        self._drives = [self.model.idx_vs[self._ids[drive.name]] for drive in c.machine.family.drives]
        self._joints = [joint.name for joint in now.joints]

    def _add_share(self, joint, body, origin):
        share = 1 / (1 + sum(each.bodies[1] == body for each in self._drawn.joints))
        position, rotation = self._frames[body]
        if body == BASE:  # it is welded to the ground, so any mass will do
            self.model.appendBodyToJoint(joint, pin.Inertia(1.0, np.zeros(3), np.eye(3)), _at(np.zeros(3)))
        for link, mass, centre, inertia in self._masses:
            if link.name == body:
                centre = self._metres * position + rotation @ centre - origin
                inertia = rotation @ inertia @ rotation.T
                part = pin.Inertia(share * mass, centre, share * (inertia + inertia.T) / 2)
                self.model.appendBodyToJoint(joint, part, _at(np.zeros(3)))

    def _add_joint(self, joint):
        (first, second), at = joint.bodies, self._metres * joint.at
        self._ids[joint.name] = own = self.model.addJoint(self._floats[first], _joint_model(joint), _at(at), joint.name)
        self._add_share(own, second, at)
        self._holds.append((pin.ContactType.CONTACT_6D, own, np.zeros(3), second, at))

    def _add_rod(self, index, rod):
        foot, head = self._metres * np.array(rod.ends)
        axis, drawn = unit(head - foot), self._metres * np.array(self._drawn.rods[index].ends)
        swivel = pin.JointModelUniversal(perpendicular(axis), np.cross(axis, perpendicular(axis)))
        halves = [self.model.addJoint(self._floats[rod.bodies[0]], swivel, _at(foot), f"{rod.name} foot")]
        if rod.drive:
            slide = pin.JointModelPrismaticUnaligned(axis)
            halves.append(self.model.addJoint(halves[0], slide, _at(np.zeros(3)), rod.name))
        for link, mass, centre, inertia in self._masses:
            if link.rod == index:
                along = (centre - drawn[link.end]) @ unit(drawn[1] - drawn[0])
                across = np.trace(inertia) / 2 * (np.eye(3) - np.outer(axis, axis))
                part = pin.Inertia(mass, (foot, head)[link.end] + along * axis - foot, across)
                self.model.appendBodyToJoint(halves[link.end], part, _at(np.zeros(3)))
        self._ids[rod.name], self._ends[rod.name] = halves[-1], (halves[0], len(self._holds))
        self._holds.append((pin.ContactType.CONTACT_3D, halves[-1], head - foot, rod.bodies[1], head))

    def driven(self, rates, forces):
        """What follows when the drives move at those rates and exert those forces."""
        model, holds = self.model, self._holds
        data, held, q = model.createData(), [hold.createData() for hold in holds], pin.neutral(model)
        pin.computeJointJacobians(model, data, q)
        pin.forwardKinematics(model, data, q)
        rows = [self._jacobian(data, hold) for hold in holds]
        rows = np.vstack([*rows, np.eye(model.nv)[self._drives]])
        v = np.linalg.lstsq(rows, np.r_[np.zeros(len(rows) - len(rates)), rates])[0]
        tau = np.zeros(model.nv)
        tau[self._drives] = forces
        pin.initConstraintDynamics(model, data, holds, held)
        a = pin.constraintDynamics(model, data, q, v, tau, holds, held, pin.ProximalSettings(1e-13, 1e-6, 50)).copy()
        outside = [pin.Force.Zero() for _ in range(model.njoints)]
        for hold, found in zip(holds, held, strict=True):
            outside[hold.joint1_id] += hold.joint1_placement.act(found.contact_force)
            outside[hold.joint2_id] -= hold.joint2_placement.act(found.contact_force)
        pin.rnea(model, data, q, v, a, outside)
        wrenches = {name: data.f[self._ids[name]].vector.copy() for name in self._joints}
        for name, (foot, hold) in self._ends.items():
            wrenches[f"{name}_end1"] = data.f[foot].vector.copy()
            wrenches[f"{name}_end2"] = -held[hold].contact_force.vector
        return Outcome(a[self._drives], wrenches)

    def _jacobian(self, data, hold):
        first, second = (
            pin.getFrameJacobian(self.model, data, joint, placement, pin.LOCAL)
            for joint, placement in ((hold.joint1_id, hold.joint1_placement), (hold.joint2_id, hold.joint2_placement))
        )
        return (first - second)[: 6 if hold.type == pin.ContactType.CONTACT_6D else 3]
