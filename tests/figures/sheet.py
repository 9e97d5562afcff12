"""A family's figure: views of a real machine, whose dimensions are each checked against it as they are drawn."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kinematics.basics.arrays import EZ, Points, cross, norm, unit, wrapped
from kinematics.basics.rotations import about_axis
from kinematics.basics.units import Kind
from kinematics.exchange.figures.annotations import Angle, Arrow, Length
from kinematics.exchange.figures.marks import ACCENT, GOOD, INK, MUTED, RULE, Figure
from kinematics.exchange.figures.views import Direction, View, axes_of
from kinematics.machine.design import Design
from kinematics.machine.machine import Blocked, Configuration, Machine
from kinematics.model.structure import FIXED_FRAME, Frame, Joint, point_on

from .schematic import Schematic

WIDTH = 440.0
ORIGIN = np.zeros(3)
KEY, DRIVE, POSE = ACCENT, "#b8430f", GOOD
_EXACT = 1e-7  # of a radian, or of the machine's size
_LINE = 10.5  # from one line of the notes to the next


class Mislabelled(Exception):
    """A mark does not measure what its label says."""


def preset(name: str, pose: Sequence[float], **geometry: Any) -> Configuration:
    """At a pose and in proportions that show every dimension, with no limits."""
    changes = {("geometry", key): value for key, value in geometry.items()}
    return Machine(Design.read(name).edited({("limits",): None, ("home",): {"pose": list(pose)}, **changes})).home


def written(family: str, tables: str) -> Configuration:
    return Machine(Design.parse(f'format = 1\nfamily = "{family}"\nlength_unit = "mm"\n{tables}', family)).home


class Sheet:
    """A name is that of a drive or a pose coordinate, or else a path under `[geometry]` such as "horn.0"."""

    def __init__(self, c: Configuration) -> None:
        self.c, self.family, self.geometry = c, c.machine.family, c.machine.spec.geometry
        self.structure = self.family.drawn_structure(c.state, c.q)
        self.output = self.family.tool_frame(c.state)
        self.points = np.concatenate([self.structure.points(body) for body in self.structure.bodies])
        self.panels: list[Panel] = []
        self.notes: list[tuple[str, str]] = []  # each with its colour
        self.marked: set[str] = set()  # keys without their entries' names and numbers, drives and pose coordinates
        self.unmarked: dict[str, str] = {}  # what is left out, with the reason
        self._pose_key: Figure | None = None

    def __getitem__(self, joint: str) -> Joint:
        return self.structure.connections[joint]

    def on(self, body: str, *connections: str) -> Points:
        """Where those meet a body, or else where all do."""
        if not connections:
            return self.structure.points(body)
        return np.array([point_on(self.structure.connections[name], body) for name in connections])

    def panel(
        self, title: str, direction: Direction, size: tuple[float, float], *points: Points, margin: float = 30.0
    ) -> "Panel":
        """A view that holds those points, or else every joint and the origin."""
        seen = np.vstack(points or (self.points, ORIGIN))
        view = View.fitted(axes_of(direction), seen, np.array(size) - [0, 10], margin)
        self.panels.append(Panel(self, view, size, title))
        return self.panels[-1]

    def value(self, name: str) -> tuple[Any, str, str]:
        """With its label and its colour. It counts as marked from now on."""
        for coordinates, values, colour in (self.family.drives, self.c.q, DRIVE), (self.family.pose, self.c.pose, POSE):
            if name in (names := [each.name for each in coordinates]):
                self.marked.add(name)
                return values[names.index(name)], name, colour
        if name in (each.name for each in self.family.passive):
            return self[name].value, name, MUTED
        value, keys = self.geometry, []
        for part in name.split("."):
            if isinstance(value, Mapping | tuple):
                value = value[part if isinstance(value, Mapping) else int(part)]
            else:
                value, keys = getattr(value, part), [*keys, part]
        self.marked.add(".".join(keys))
        return value, ".".join(keys), KEY

    def check(self, name: str, drawn: Any, true: Any, scale: float = 1.0) -> None:
        if not np.allclose(drawn, true, rtol=0, atol=_EXACT * scale):
            raise Mislabelled(f"{self.family.title}: {name} is {true}, but is drawn as {drawn}")

    def note(self, text: str, colour: str = INK) -> None:
        self.notes.append((text, colour))

    def pose(self, origin: str, **turns: str) -> None:
        """The key to the pose's signs. `turns` gives each angle's axis, in the order of their product."""
        names = [each.name for each in self.family.pose]
        slides = [each.name for each in self.family.pose if each.kind is Kind.LENGTH]
        self._check_pose(slides, turns)
        self.marked |= {*slides, *turns}
        if slides:
            self.note(f"{', '.join(slides)}: {origin}, in the base frame.", POSE)
        if turns:
            product = " · ".join(f"R{axis}({name})" for name, axis in turns.items())
            turned = "z′ is the base’s z," if len(turns) == 2 else "The platform’s axes are the base’s,"
            self.note(f"{turned} turned by {product}.", POSE)
        planar = self.family.planar
        view = View(axes_of("Top" if planar else (32, 24)), 1.0, np.array([42.0, 56.0] if planar else [62.0, 54.0]))
        key = Schematic(view, (124, 84), "")
        for letter, axis in zip("xy" if planar else "xyz", np.eye(3), strict=False):
            key.arrow(ORIGIN, axis, letter, 48 if letter == "x" else 40, POSE if letter in names else INK)
        for name, letter in turns.items():
            axis = np.eye(3)["xyz".index(letter)]
            key.turn(ORIGIN if planar else axis * (30 if letter == "x" else 22), axis, name, 12 if planar else 7, POSE)
        self._pose_key = key.figure()

    def _check_pose(self, slides: Sequence[str], turns: Mapping[str, str]) -> None:
        """Away from the drawn pose, after an uneven move of the drives, so that the order of the turns tells."""
        lengths = np.array([each.kind is Kind.LENGTH for each in self.family.drives])
        step = -0.08 * np.sin(1 + 2 * np.arange(len(lengths))) * np.where(lengths, self.family.size / 4, 1)
        try:
            moved = self.c.machine.follow(self.c, self.c.q + step)
        except Blocked as stop:  # part of the way serves as well
            moved = stop.reached
        pose = dict(zip((each.name for each in self.family.pose), moved.pose, strict=True))
        position, rotation = self.family.tool_frame(moved.state)
        for name in slides:
            self.check(name, position["xyz".index(name)], pose[name], self.family.size)
        product = np.eye(3)
        for name, axis in turns.items():
            product = product @ about_axis("xyz".index(axis), np.array(pose[name]))
        fixed = EZ if len(turns) == 2 else np.eye(3)  # two angles leave the roll about z′ to follow
        self.check("the rotation", product @ fixed, rotation @ fixed)

    def figure(self) -> Figure:
        """The views, in rows, over the notes and the key to the pose."""
        whole, left, top = Figure(WIDTH, 0), 0.0, 0.0
        for figure in (panel.figure() for panel in self.panels):
            if left + figure.width > WIDTH:
                left, top = 0.0, whole.height
            whole.place(figure, left, top)
            left, whole.height = left + figure.width, max(whole.height, top + figure.height)
        top = whole.height + 3
        whole.line((8, top), (WIDTH - 8, top), colour=RULE)
        for x, text, colour in (8, "Keys of [geometry]", KEY), (98, "Drives", DRIVE), (136, "Pose", POSE):
            whole.write(x, top + 13, text, colour=colour, face="bold")
        signs = "A reading runs from its zero, at the dot, and is positive unless marked < 0."
        for line, (text, colour) in enumerate([(signs, MUTED), *self.notes], 1):
            whole.write(8, top + 15 + line * _LINE, text, colour=colour)
        whole.height = top + 22 + (len(self.notes) + 1) * _LINE
        if self._pose_key:
            whole.place(self._pose_key, WIDTH - self._pose_key.width, top + 1)
            whole.height = max(whole.height, top + 2 + self._pose_key.height)
        return whole


class Panel(Schematic):
    def __init__(self, sheet: Sheet, view: View, size: tuple[float, float], title: str) -> None:
        super().__init__(view, size, title)
        self._sheet = sheet

    def frames(self, length: float = 24.0) -> None:
        """The base's, and the one that the pose describes."""
        self.frame(FIXED_FRAME, length=length)
        self.frame(self._sheet.output, "′", length)

    def length(self, name: str, start: Points, end: Points, offset: float, along: Points | None = None) -> None:
        """A drive or a pose coordinate starts at its zero, and has a sign if it is measured `along` something."""
        value, text, colour = self._sheet.value(name)
        drawn = norm(end - start) if along is None else (end - start) @ along
        self._sheet.check(name, drawn, value, self._sheet.family.size)
        self.add(Length(start, end, _signed(text, value), along, offset, colour, colour != KEY))

    def travel(self, drive: str, zero: Points, end: Points, offset: float) -> None:
        """Of a slide, along its own axis."""
        self.length(drive, zero, end, offset, self._sheet[drive].axis)

    def angle(
        self, name: str, centre: Points, start: Points, end: Points, radius: float, normal: Points | None = None
    ) -> None:
        """Right-handed about `normal`, between the directions' parts across it. By default it is their own."""
        value, text, colour = self._sheet.value(name)
        normal = unit(cross(start, end) if normal is None else normal)
        start, end = (each - (each @ normal) * normal for each in (start, end))
        drawn = np.arctan2(cross(start, end) @ normal, start @ end)
        self._sheet.check(name, wrapped(drawn, value), value)
        self.add(Angle(centre, start, end, _signed(text, value), radius, colour, np.sign(value) * normal))

    def crank(self, drive: str, zero: Points, end: Points, radius: float = 22.0) -> None:
        """The reading of a hinge, about its own axis, from the direction `zero` to the point `end`."""
        joint = self._sheet[drive]
        self.angle(drive, joint.at, zero, end - joint.at, radius, joint.axis)

    def vector(
        self, name: str, frame: Frame, point: Points, text: str = "", axes: str = "xyz", value: Any = None
    ) -> None:
        """A point that is given by those coordinates in a frame. `value` stands for a key that the design omits."""
        given, key, _ = self._sheet.value(name)
        drawn = frame.local(point)[["xyz".index(axis) for axis in axes]]
        self._sheet.check(name, drawn, given if value is None else value, self._sheet.family.size)
        way = point - frame.position
        short = 3.0 / norm(self.view.along(unit(way)))  # of the joint's symbol
        self.add(Arrow(frame.position, way, "", float(norm(way) * self.view.scale - short), KEY))
        self.label(frame.position + 0.55 * way, text or key, cross(self.view.axes[2], way), KEY)

    def direction(self, name: str, point: Points, way: Points, frame: Frame = FIXED_FRAME, text: str = "") -> None:
        value, key, _ = self._sheet.value(name)
        self._sheet.check(name, (way @ frame.rotation)[: len(value)], unit(np.array(value, dtype=float)))
        self.arrow(point, way, text or key, 28, KEY)

    def callout(self, name: str, point: Points, text: str, outwards: Points = EZ) -> None:
        """For a key that holds names. `text` has {} for them."""
        value = self._sheet.value(name)[0]
        self.label(point, text.format(value if isinstance(value, str) else ", ".join(value)), outwards, KEY)


def _signed(text: str, value: float) -> str:
    return f"{text} < 0" if value < 0 else text
