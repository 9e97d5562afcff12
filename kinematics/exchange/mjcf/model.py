"""The elements of an MJCF model."""

from xml.etree.ElementTree import Element

import numpy as np

from kinematics.basics.arrays import Points, angle_between
from kinematics.basics.rotations import to_quaternion
from kinematics.exchange.mjcf.geoms import Geoms
from kinematics.exchange.mjcf.home import structure_at_home
from kinematics.exchange.mjcf.inertials import inertials
from kinematics.exchange.mjcf.markup import EXACT, Names, add, numbers, printable
from kinematics.exchange.mjcf.tree import Body, Freedom, Lean, Tree
from kinematics.exchange.mjcf.tuning import HARDEST, LAG, tuning
from kinematics.machine.machine import Machine
from kinematics.model.limits import ON_LIMIT
from kinematics.model.link_shapes import Span, moved
from kinematics.model.structure import BASE, UNLIMITED, Range

OUTPUT_SITE = "platform"
_IMPEDANCE = f"{HARDEST} {HARDEST} 0.001"  # the same at any violation
_RECOVERY = 0.1  # in steps: the constraints' time constant. A shorter one makes them no harder
_NO_LIMIT = 1e12  # N: the pull of a cable that has no force limit
_FAR = 1e3  # in sizes or radians: stands for the open side of a range
_PLAY = 1e-7  # in sizes or radians: given to a range of no width, which MuJoCo refuses
_LEAN_ARM = 0.1  # in sizes: from a ball to the two sites whose distance limits its lean
_MARK = 0.01  # in sizes: the radius of the output's site
_SPIN_DOWN = 0.1  # s, in which a ball's damping stops a link's idle spin
_HIDDEN = "4"  # a group that the viewer does not show at first


class Model:
    """`root` is the whole model. `unkept` names the limits that are left out because home is beyond them."""

    def __init__(self, machine: Machine) -> None:
        self._machine, self._metres, self._size = machine, machine.units.metres, machine.family.size
        self._frames = machine.bodies.link_displacements(machine.home.state, machine.home.q)
        self._structure = structure_at_home(machine)
        self._drives = [drive.name for drive in machine.family.drives]
        self.tree = Tree(self._structure, self._size)
        self.masses = inertials(machine.bodies)
        self.tuning = tuning(machine, list(self.masses.of_link.values()))
        self.unkept: list[str] = []
        self._joint_names, self._site_names, self._tendon_names = Names(), Names(OUTPUT_SITE), Names()
        self._drive_joints = {drive: self._joint_names.new(drive) for drive in self._drives}
        self._drive_ranges: dict[str, str | None] = {}
        self._elements: dict[Body, Element] = {}

        self.root = Element("mujoco", model=printable(machine.name))
        self._add_settings()
        self._geoms = Geoms(add(self.root, "asset"), self._size, self._metres)
        world = add(self.root, "worldbody")
        self._add_surroundings(world)
        for body in self.tree.world.children:
            self._add_body(world, body, self.tree.world.origin)
        self._add_output()
        self._add_closures(add(self.root, "equality"))
        tendons = add(self.root, "tendon")
        for lean in self.tree.leans:
            self._add_lean(tendons, lean)
        for span in machine.bodies.spans:
            self._add_span(tendons, span)
        self._add_actuators(add(self.root, "actuator"))
        for element in self._elements.values():
            element[:] = sorted(element, key=lambda child: child.tag == "body")

    def _add_settings(self) -> None:
        step, gravity = numbers(self.tuning.timestep), numbers(self._machine.bodies.gravity)
        add(self.root, "compiler", angle="radian", autolimits="true", inertiafromgeom="false")
        option = add(self.root, "option", timestep=step, gravity=gravity, integrator="discrete", tolerance="1e-10")
        add(option, "flag", diagexact="enable")  # the usual estimate binds a loop whose masses lie on its axes
        centre = self._point(self._structure.centre)
        add(self.root, "statistic", center=centre, extent=numbers(1.5 * self._size * self._metres, 2))
        defaults, solref = add(self.root, "default"), numbers([_RECOVERY * self.tuning.timestep, 1])
        add(defaults, "geom", contype="0", conaffinity="1")
        add(defaults, "site", size=self._rough(_MARK), group=_HIDDEN)
        add(defaults, "joint", solreflimit=solref, solimplimit=_IMPEDANCE)
        add(defaults, "tendon", solreflimit=solref, solimplimit=_IMPEDANCE)
        add(defaults, "equality", solref=solref, solimp=_IMPEDANCE)
        add(defaults, "position", timeconst=numbers(LAG))

    def _add_surroundings(self, world: Element) -> None:
        bodies, names = self._machine.bodies, Names()
        add(world, "light", directional="true", dir="-0.3 0.4 -1", diffuse="0.5 0.5 0.5", castshadow="false")
        if bodies.floor is not None:
            place, extent = self._point(np.array([*self._structure.centre[:2], bodies.floor])), self._rough(2, 2, 0.2)
            add(world, "geom", name=names.new("floor"), type="plane", pos=place, size=extent, rgba="0.86 0.88 0.91 1")
        for name, solids in bodies.obstacles.items():
            for solid in solids:
                self._geoms.add(world, solid, np.zeros(3), names.new(name))

    def _add_body(self, parent: Element, body: Body, parent_origin: Points) -> None:
        element = self._elements[body] = add(
            parent, "body", name=body.name, pos=self._point(body.origin - parent_origin)
        )
        if body.link != BASE:
            self._add_inertial(element, body)
        for freedom in body.freedoms:
            self._add_joint(element, body, freedom)
        if body is self.tree.of_link[body.link]:
            for solid in self._machine.bodies.shapes[body.link]:
                self._geoms.add(element, moved(solid, self._frames[body.link]), body.origin)
        for child in body.children:
            self._add_body(element, child, body.origin)

    def _add_inertial(self, element: Element, body: Body) -> None:
        """A link's twins take equal shares."""
        _, mass, centre, inertia = self.masses.of_link[body.link]
        frame = self._frames[body.link]
        centre, inertia = frame.at(centre / self._metres), frame.rotation @ inertia @ frame.rotation.T
        sharing = sum(each.link == body.link for each in self.tree.bodies)
        values, axes = np.linalg.eigh(inertia / sharing)
        if np.allclose(inertia, np.diag(inertia.diagonal()), rtol=0, atol=1e-10 * inertia.trace()):
            values, axes = inertia.diagonal() / sharing, np.eye(3)
        place, turn = self._point(centre - body.origin), _turn(axes * np.sign(np.linalg.det(axes)))
        add(element, "inertial", pos=place, quat=turn, mass=numbers(mass / sharing), diaginertia=numbers(values, 8))

    def _add_joint(self, element: Element, body: Body, freedom: Freedom) -> None:
        name = self._drive_joints[freedom.drive] if freedom.drive else self._joint_names.new(freedom.name)
        if freedom.type == "free":
            add(element, "freejoint", name=name)
            return
        axis = None if freedom.axis is None else numbers(freedom.axis, EXACT, 1.0)
        limits = self._range(freedom.name, freedom.range, sliding=freedom.type == "slide")
        joint = add(element, "joint", name=name, type=freedom.type, axis=axis, range=limits)
        if freedom.type == "ball":
            least_inertia = np.linalg.eigvalsh(self.masses.of_link[body.link].inertia)[0]
            joint.set("damping", numbers(least_inertia / _SPIN_DOWN, 2))
        if freedom.drive:
            self._drive_ranges[freedom.drive] = limits
            motors, index = self._machine.bodies.motors, self._drives.index(freedom.drive)
            of_motor = {"armature": motors.inertia, "damping": motors.viscous, "frictionloss": motors.coulomb}
            joint.attrib |= {key: numbers(values[index]) for key, values in of_motor.items() if values[index]}

    def _range(self, name: str, limits: Range, *, sliding: bool) -> str | None:
        scale, si = (self._size, self._metres) if sliding else (1.0, 1.0)
        low, high = np.clip(np.array(limits) / scale, -_FAR, _FAR)
        if limits == UNLIMITED or not self._holds_home(name, low, high):
            return None
        return numbers(np.array([low, max(high, low + _PLAY)]) * scale * si, 9)

    def _holds_home(self, name: str, low: float, high: float) -> bool:
        if not (holds := low <= ON_LIMIT and high >= -ON_LIMIT):
            self.unkept.append(name)
        return holds

    def _add_output(self) -> None:
        body, (position, rotation) = self.tree.of_link[self._structure.output], self._structure.frame
        place, turn = self._point(position - body.origin), _turn(rotation)
        add(self._elements[body], "site", name=OUTPUT_SITE, pos=place, quat=turn, group="0", rgba="0.85 0.2 0.1 1")

    def _add_closures(self, equality: Element) -> None:
        names = Names()
        for name, (first, second), at in self.tree.closures:
            tag, anchor = ("weld", None) if at is None else ("connect", self._point(at - first.origin))
            add(equality, tag, name=names.new(name), body1=first.name, body2=second.name, anchor=anchor)

    def _add_lean(self, tendons: Element, lean: Lean) -> None:
        """MuJoCo's own limit of a ball counts its spin too. The chord between the two directions does not."""
        at_home, arm = float(angle_between(*lean.directions)), _LEAN_ARM * self._size
        if self._holds_home(lean.name, lean.range[0] - at_home, lean.range[1] - at_home):
            low, high = 2 * np.sin(np.clip(lean.range, 0, np.pi) / 2)
            chords = numbers(arm * self._metres * np.array([low, max(high, low + _PLAY)]), 9)
            ends = [lean.at + arm * direction for direction in lean.directions]
            self._add_tendon(tendons, f"{lean.name}_lean", lean.bodies, ends, range=chords, group=_HIDDEN)

    def _add_span(self, tendons: Element, span: Span) -> None:
        """A tendon that exerts nothing draws what stretches between two links."""
        (first, second), rod = span.links, span.rod
        bodies = self.tree.of_link[first], self.tree.of_link[second]
        ends = [self._frames[first].at(rod.start[0]), self._frames[second].at(rod.end[0])]
        look = {"width": self._geoms.size(rod.radius), "material": self._geoms.material(rod)}
        self._add_tendon(tendons, f"{first}_to_{second}", bodies, ends, **look)

    def _add_tendon(
        self, tendons: Element, name: str, bodies: tuple[Body, Body], ends: list[Points], **attributes: str
    ) -> None:
        tendon = add(tendons, "spatial", name=self._tendon_names.new(name), **attributes)
        for side, body, end in zip("ab", bodies, ends, strict=True):
            site = self._site_names.new(f"{name}_{side}")
            add(self._elements[body], "site", name=site, pos=self._point(end - body.origin))
            add(tendon, "site", site=site)

    def _add_actuators(self, actuators: Element) -> None:
        tuned, cables = self.tuning, np.isfinite(self._machine.bodies.least_tensions)
        for index, (drive, joint) in enumerate(self._drive_joints.items()):
            kp, most = numbers(tuned.stiffness[index], 2), tuned.force[index]
            gains = {"kp": kp, "kv": numbers(float(kp) * tuned.damping_time)}
            servo = add(actuators, "position", name=joint, joint=joint, **gains, ctrlrange=self._drive_ranges[drive])
            if cables[index]:
                servo.set("forcerange", numbers([-min(most, _NO_LIMIT), 0]))
            elif np.isfinite(most):
                servo.set("forcerange", numbers([-most, most]))

    def _point(self, point: Points) -> str:
        return numbers(self._metres * point, EXACT, self._metres * self._size)

    def _rough(self, *sizes: float) -> str:
        return numbers(self._metres * self._size * np.array(sizes), 2)


def _turn(rotation: Points) -> str | None:
    quaternion = numbers(to_quaternion(rotation), EXACT, 1.0)
    return None if quaternion == "1 0 0 0" else quaternion
