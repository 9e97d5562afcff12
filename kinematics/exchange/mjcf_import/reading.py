"""A compiled model, in one position, as a graph of hinges, slides and balls."""

from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Points, norm, unit
from kinematics.exchange.mjcf_import.actuators import BALL, HINGE, SLIDE, Actuator, Actuators, overlap, tendon_sites
from kinematics.exchange.mjcf_import.compiling import NO_MASS, Data, Model, label_of, name_of
from kinematics.exchange.mjcf_import.constraints import Constraints, body_frame, joints_of, rotation_of
from kinematics.exchange.mjcf_import.graph import ROUNDING, Graph, Lean, Traits, moments_of
from kinematics.model.structure import BASE, UNLIMITED, Joint, JointType, Range

_RESISTING = "stiffness", "damping", "frictionloss", "armature"
_TYPES = {HINGE: JointType.REVOLUTE, SLIDE: JointType.PRISMATIC, BALL: JointType.SPHERICAL}


class Reading:
    """`names` are the graph's for the model's bodies. Those that are fixed together are merged."""

    def __init__(self, model: Model, data: Data, size: float, constraints: Constraints, actuators: Actuators) -> None:
        self._model, self._data, self._constraints, self._actuators = model, data, constraints, actuators
        self.graph = graph = Graph(size)
        self.names = [BASE, *(graph.new_body(label_of(model, "body", body)) for body in range(1, model.nbody))]
        self._fixed: list[tuple[str, str]] = []
        for body in range(1, model.nbody):
            self._add_mass(body)
            self._add_joints(body)
        for closure in constraints.closures:
            first, second = (self.names[body] for body in closure.bodies)
            start, end = (frame.position for frame in closure.ends(data))
            if closure.kind == "weld":
                kept, gone = sorted(closure.bodies, key=self._importance, reverse=True)
                self._fixed.append((self.names[kept], self.names[gone]))
            elif closure.kind == "rod":
                rod = graph.new_body(closure.name)
                self._add_ball(f"{closure.name}_end1", first, rod, start)
                self._add_ball(f"{closure.name}_end2", rod, second, end)
            else:
                self._add_ball(closure.name, first, second, (start + end) / 2)
        for tendon in sorted(set(range(model.ntendon)) - constraints.rod_tendons):
            self._add_tendon(tendon)
        for pair in self._fixed:
            graph.merge(*pair)
        self._add_notes()

    def _importance(self, body: int) -> tuple[int, float]:
        """Of two welded bodies, that which closes more loops, or else the heavier, gives its name to both."""
        return sum(body in closure.bodies for closure in self._constraints.closures), self._model.body_mass[body]

    def _add_notes(self) -> None:
        model, graph = self._model, self.graph
        bases = (body for body in self._constraints.floating if model.body_parentid.tolist().count(body))
        graph.notes.add("The floating base {} is fixed.", *(label_of(model, "body", body) for body in bases))
        loose = set(self._constraints.floating) - set(model.body_parentid)
        graph.left_out.add("Free bodies, which count as fixed: {}.", *(self.names[body] for body in sorted(loose)))
        locked = self._constraints.locked
        graph.notes.add("Constraints hold {}, which are fixed.", *(label_of(model, "joint", joint) for joint in locked))
        stalled = (actuator.name for joint, actuator in self._actuators.of_joint.items() if joint in locked)
        graph.left_out.add("Actuators that do not move the output: {}.", *stalled)
        compensated = (self.names[body] for body in np.flatnonzero(model.body_gravcomp))
        graph.left_out.add("The gravity compensation of {}.", *compensated)
        if model.opt.density or model.opt.viscosity:
            graph.left_out.add("The drag of the surrounding fluid.")

    def _add_mass(self, body: int) -> None:
        model, axes = self._model, self._data.ximat[body].reshape(3, 3)
        if model.body_mass[body] > NO_MASS:
            inertia = axes * model.body_inertia[body] @ axes.T
            self.graph.moments[self.names[body]] = moments_of(model.body_mass[body], self._data.xipos[body], inertia)

    def _add_joints(self, body: int) -> None:
        """Several joints in one body act in a row, so bodies of no mass lie between them."""
        model, constraints = self._model, self._constraints
        previous, name = self.names[model.body_parentid[body]], self.names[body]
        joints = [joint for joint in joints_of(model, body) if joint not in constraints.locked]
        if body in constraints.floating or not joints:
            self._fixed.append((previous, name))
        elif body in constraints.free or self._is_knot(body):
            limited = (label_of(model, "joint", joint) for joint in joints if model.jnt_limited[joint])
            self.graph.left_out.add("The ranges of {}, which together leave a body free.", *limited)
        else:
            for place, joint in enumerate(joints, 1):
                following = name if place == len(joints) else self.graph.new_body(f"{name}_carrier{place}")
                self._add_joint(joint, previous, following)
                previous = following

    def _is_knot(self, body: int) -> bool:
        """Whether it is a point at which rods or cables meet, whose three slides only keep it from spinning."""
        model, joints = self._model, joints_of(self._model, body)
        if model.jnt_type[joints].tolist() != [SLIDE] * 3 or body in model.body_parentid:
            return False
        if any(joint in self._actuators.of_joint or model.jnt_limited[joint] for joint in joints):
            return False
        closures = [closure for closure in self._constraints.closures if body in closure.bodies]
        sites = (site for tendon in self._actuators.of_tendon for site in tendon_sites(model, tendon))
        points = [closure.frames[closure.bodies.index(body)].position for closure in closures]
        points += [model.site_pos[site] for site in sites if model.site_bodyid[site] == body]
        pinned = len(points) > 2 and all(closure.kind != "weld" for closure in closures)
        return pinned and bool(norm(np.ptp(points, axis=0)) < 1e-9 * self.graph.size)

    def _add_joint(self, index: int, first: str, second: str) -> None:
        model, data = self._model, self._data
        kind, place, dof = _TYPES[model.jnt_type[index]], model.jnt_qposadr[index], model.jnt_dofadr[index]
        actuator = self._actuators.of_joint.get(index)
        name = name_of(model, "joint", index) or (actuator.name if actuator else f"{second}_joint")
        limits = _range(model.jnt_limited, model.jnt_range, index)
        joint = Joint(name, kind, (first, second), data.xanchor[index].copy(), range=limits)
        traits = Traits(
            geared=index in self._actuators.geared,
            stiffness=model.jnt_stiffness[index],
            armature=model.dof_armature[dof],
            damping=model.dof_damping[dof],
            friction=model.dof_frictionloss[dof],
        )
        if kind is not JointType.SPHERICAL:
            joint = replace(joint, axis=unit(data.xaxis[index]), value=float(data.qpos[place]))
        elif limits != UNLIMITED:
            axes = body_frame(data, model.jnt_bodyid[index]).rotation
            traits = replace(traits, turned=axes @ rotation_of(data.qpos[place : place + 4]) @ axes.T)
        self._add_driven(joint, traits, actuator, _range(model.jnt_actfrclimited, model.jnt_actfrcrange, index))

    def _add_driven(self, joint: Joint, traits: Traits, actuator: Actuator | None, forces: Range) -> None:
        if actuator:
            low, high = overlap(actuator.forces, forces)
            reached = actuator.targets[0] <= joint.value <= actuator.targets[1]
            limits = actuator.targets if reached and joint.range == UNLIMITED else joint.range
            joint = replace(joint, drive=True, range=limits)
            traits = replace(
                traits,
                actuator=actuator.name,
                order=actuator.order,
                force=max(-low, high),
                pulls_only=low < 0 and high <= 0,
                armature=traits.armature + actuator.armature,
                damping=traits.damping + actuator.damping,
            )
        self.graph.add(joint, traits)

    def _add_ball(self, name: str, first: str, second: str, at: Points) -> None:
        if first != second:
            self.graph.add(Joint(name, JointType.SPHERICAL, (first, second), at))

    def _add_tendon(self, tendon: int) -> None:
        """A driven one is a slide between two balls."""
        model, graph = self._model, self.graph
        name, sites = label_of(model, "tendon", tendon), tendon_sites(model, tendon)
        limits, actuator = (
            _range(model.tendon_limited, model.tendon_range, tendon),
            self._actuators.of_tendon.get(tendon),
        )
        if sites:
            first, second = (self.names[body] for body in model.site_bodyid[sites])
            start, end = self._data.site_xpos[sites]
            length = float(norm(end - start))
        if sites and actuator and length > ROUNDING * graph.size:
            barrel, piston = graph.new_body(f"{name}_barrel"), graph.new_body(f"{name}_piston")
            slide = Joint(
                name, JointType.PRISMATIC, (barrel, piston), end, unit(end - start), value=length, range=limits
            )
            traits = Traits(
                stiffness=model.tendon_stiffness[tendon],
                armature=model.tendon_armature[tendon],
                damping=model.tendon_damping[tendon],
                friction=model.tendon_frictionloss[tendon],
            )
            forces = _range(model.tendon_actfrclimited, model.tendon_actfrcrange, tendon)
            self._add_ball(f"{name}_end1", first, barrel, start)
            self._add_driven(slide, traits, actuator, forces)
            self._add_ball(f"{name}_end2", piston, second, end)
        elif sites and not actuator and limits != UNLIMITED and not model.tendon_stiffness[tendon]:
            graph.leans.append(Lean(name, (first, second), (start, end), limits))
        elif actuator or limits != UNLIMITED or any(getattr(model, f"tendon_{key}")[tendon] for key in _RESISTING):
            graph.left_out.add("Tendons {}.", name)
        else:
            graph.left_out.add("Tendons that exert no force of their own.")


def _range(limited: Points, ranges: Points, index: int) -> Range:
    return (float(ranges[index, 0]), float(ranges[index, 1])) if limited[index] else UNLIMITED
