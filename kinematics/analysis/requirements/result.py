"""What a check gives. Lengths are in the design's unit and angles in radians; forces and powers are in SI."""

from typing import ClassVar, Self

import numpy as np

from kinematics.analysis.result import Record, Result
from kinematics.basics.errors import suggestion
from kinematics.machine.machine import Configuration, Machine


class Worst(Record):
    """Where a figure is at its worst."""

    pose: np.ndarray
    q: np.ndarray
    state: np.ndarray
    held: tuple[int, ...] = ()
    when: str = ""  # such as "moving in x", or "on path pick at 0.32 s"

    @classmethod
    def at(cls, c: Configuration) -> Self:
        return cls(pose=c.pose, q=c.q, state=c.state, held=c.held)

    def configuration(self, machine: Machine) -> Configuration:
        return Configuration(machine, self.state, self.q, self.pose, self.held)


class Line(Record):
    """One requirement, or one limit that the requirements bear on.

    `needed` is what the job asks, and `available` what the machine has. Divide by `scale` to have them in `unit`.
    """

    name: str  # stable, such as "l2.force", "base_joint3.greatest" or "margin"
    group: str  # shared by the same line of every leg, such as "force" or "base_joint.greatest"
    title: str
    needed: float
    available: float
    spare: float  # negative for what is lacking
    margin: float  # the same without a unit: finite, and graded however badly the line fails
    passed: bool
    worst: Worst
    unit: str = ""
    scale: float = 1.0
    places: int | None = None  # decimals to show, or else four digits
    words: tuple[str, str] | None = None  # shown for `needed` and `available`, where the answer is yes or no
    remark: str = ""  # what the figure assumes or leaves out, or why the line fails
    leg: int | None = None


class Needs(Record):
    """What the drives must do, whatever their limits. Each array has an entry for each drive, in order.

    All but `q` are greatest magnitudes, and infinite where a singularity leaves them unbounded.
    """

    q: np.ndarray  # (drives, 2): least and greatest
    rate: np.ndarray
    acceleration: np.ndarray
    force: np.ndarray
    power: np.ndarray  # mechanical, driving or braking
    rms_force: np.ndarray  # over the `duty`; NaN unless sizing was asked for
    motor_speed: np.ndarray  # in rpm; NaN where `[motors]` gives no gears, as are the next two
    motor_torque: np.ndarray
    motor_rms_torque: np.ndarray
    duty: str
    caveat: str  # what the forces leave out
    worst: dict[str, Worst]  # by "l2.least", and likewise greatest, rate, acceleration, force and power


class JointNeeds(Record):
    """What a passive joint or a rod end must allow and bear."""

    name: str  # such as "knee2", or "l3_end1"
    type: str  # a joint's type, or "rod end"
    body: str  # on which it is mounted
    swing: float | None  # either way from the middle: half a hinge's range, or half the angle of the least cone
    slide: float | None = None  # from end to end
    mounting: tuple[float, ...] | None = None  # the least cone's axis, as `body` is drawn, in the base frame
    force: float
    moment: float
    assumed: bool = False  # statics leaves its load open, so all joints and rods are taken to be equally stiff
    worst: dict[str, Worst]  # by swing, slide, force and moment, as far as it has those


class Check(Result):
    kind: ClassVar[str] = "check"

    lines: dict[str, Line]  # by name. Which there are depends on the design's tables, not on its dimensions
    needs: Needs
    joints: dict[str, JointNeeds]  # empty unless sizing was asked for
    forward_margin: float  # the least over the required poses; negative beyond a singularity
    joint_caveat: str = ""  # what the joints' loads assume or leave out
    notes: tuple[str, ...] = ()
    rough: bool = False

    @property
    def passed(self) -> bool:
        return all(line.passed for line in self.lines.values())

    @property
    def failed(self) -> tuple[Line, ...]:
        return tuple(line for line in self.lines.values() if not line.passed)

    @property
    def margin(self) -> float:
        """The least of the lines'."""
        return min(line.margin for line in self.lines.values())

    @property
    def tightest(self) -> dict[str, Line]:
        """By group, the line that has least to spare; the first of any that differ only by rounding."""
        groups: dict[str, list[Line]] = {}
        for line in self.lines.values():
            groups.setdefault(line.group, []).append(line)
        return {
            group: min(lines, key=lambda line: (line.passed, round(line.margin, 6))) for group, lines in groups.items()
        }

    def line(self, name: str) -> Line:
        """The line of that name, or the tightest of that group."""
        known = self.tightest | self.lines
        if name not in known:
            raise ValueError(f"The check has no line {name!r}. {suggestion(name, known)}")
        return known[name]
