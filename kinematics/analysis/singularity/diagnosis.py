"""What kind of singularity a configuration is at or near, which legs cause it, and what motion it frees."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from kinematics.analysis.jacobians import twist_scales
from kinematics.analysis.singularity.margins import Loss, Margins, legs_of
from kinematics.basics.arrays import Array, Points, cross, norm, unit
from kinematics.basics.errors import listed
from kinematics.basics.margin_grades import AT, FAIR, GOOD, NEAR, Grade, grade
from kinematics.basics.units import Kind, figure
from kinematics.machine.machine import Configuration
from kinematics.model.limits import scales

_INVOLVED = 0.05  # the share of the greatest part in a motion, or in a set of forces, that still counts
_EXACTLY = 0.9999  # the cosine within which a free motion is named after an axis
_ROUGHLY = 0.95  # the same for the weakest direction, which is only a guide: 18°
_BANDS = {Grade.GOOD: f"{GOOD} or more", Grade.FAIR: f"{FAIR} to {GOOD}", Grade.POOR: f"below {FAIR}"}


@dataclass(frozen=True, eq=False)
class Finding:
    """One kind of singularity, and the motion that it frees or, away from it, comes nearest to freeing.

    That is a motion of the platform with the drives at rest, or of the drives with the platform at rest.
    """

    loss: Loss
    margin: float
    legs: tuple[int, ...]  # counted from 0
    text: str
    step: Array
    q_rate: Array
    twist: Array


@dataclass(frozen=True, eq=False)
class Diagnosis:
    findings: tuple[Finding, ...]  # one for each `Loss`, in its order

    def below(self, margin: float) -> list[Finding]:
        return [finding for finding in self.findings if finding.margin < margin]

    @property
    def kind(self) -> str:
        """One of "regular", "forward", "inverse" and "combined"."""
        return _kind(self.below(AT))

    @property
    def foremost(self) -> Finding:
        return min(self.findings, key=lambda finding: finding.margin)

    @property
    def summary(self) -> str:
        found = self.below(AT) or self.below(NEAR)
        if not found:
            least = grade(self.foremost.margin)
            return f"The margin is {least} ({_BANDS[least]})"
        kind, causes = _kind(found), " and ".join(_cause(finding) for finding in found)
        opening = kind.capitalize() if self.below(AT) else f"Near {'an' if kind == 'inverse' else 'a'} {kind}"
        return f"{opening} singularity: {causes}"


def _kind(findings: Iterable[Finding]) -> str:
    kinds = {"forward" if finding.loss is Loss.CONTROL else "inverse" for finding in findings}
    return "combined" if len(kinds) > 1 else next(iter(kinds), "regular")


def _cause(finding: Finding) -> str:
    named = finding.loss is Loss.LEG and finding.legs
    return f"a freedom lost in {named_legs(finding.legs)}" if named else finding.loss.meaning


def named_legs(legs: tuple[int, ...]) -> str:
    return f"leg{'s' * (len(legs) > 1)} {listed(str(leg + 1) for leg in legs)}"


def diagnose(c: Configuration, /) -> Diagnosis:
    margins = Margins.at(c)
    return Diagnosis(tuple(find(c, margins) for find in (_uncontrolled, _lost_in_leg, _lost_in_chain)))


def _all_clear(margins: Margins) -> str:
    """What opens a finding's text if no kind of singularity is near."""
    return "Not singular. " if margins.every.min() >= NEAR else ""


def _involved(parts: Array) -> list[int]:
    return [int(index) for index in np.flatnonzero(np.abs(parts) > _INVOLVED * np.abs(parts).max() + 1e-9)]


def _uncontrolled(c: Configuration, margins: Margins) -> Finding:
    """The step that the closure resists least. Its counterpart is a set of leg forces that cancel one another."""
    family, (_, by_step, by_drive) = c.machine.family, margins.jacobians.closure
    forces, _, steps = np.linalg.svd(by_step, full_matrices=False)
    margin, twist = float(margins.of(Loss.CONTROL)), margins.jacobians.twist_by_step @ steps[-1]
    legs = legs_of(margins.family, _involved(forces[:, -1] @ by_drive * scales(family.drives, family.size)))
    if margin >= NEAR:
        text = _all_clear(margins) + f"Weakest direction: {_weakest(c, twist)}."
    else:
        text = f"With the drives locked, the platform can {'almost ' * (margin >= AT)}{_motion(c, twist)}."
        text += f" {named_legs(legs).capitalize()} cannot resist that motion." if len(legs) > 1 else ""
    return Finding(Loss.CONTROL, margin, legs, text, steps[-1], np.zeros(len(c.q)), twist)


def _lost_in_leg(c: Configuration, margins: Margins) -> Finding:
    drives, margin = c.machine.family.drives, float(margins.of(Loss.LEG))
    worst = int(margins.moving[margins.drives.argmin()])
    weak = margins.moving[margins.drives < (AT if margin < AT else NEAR)].tolist() or [worst]
    names = listed(drives[index].meaning for index in weak)
    if margin >= NEAR:
        text = _all_clear(margins) + (
            f"Least effective drive: {names}." if margin < 0.9 else "Every drive moves its leg well."
        )
    else:
        text = f"Moving {names} {'barely moves' if margin >= AT else 'does not move'} the platform."
    leg = [index for index in margins.moving.tolist() if drives[index].leg == drives[worst].leg]
    return Finding(Loss.LEG, margin, legs_of(margins.family, weak), text, *_idle_motion(margins, leg))


def _lost_in_chain(c: Configuration, margins: Margins) -> Finding:
    family, margin = c.machine.family, float(margins.of(Loss.CHAIN))
    step, q_rate, twist = _idle_motion(margins, margins.moving.tolist())
    drives, freedoms = _involved(q_rate / scales(family.drives, family.size)), margins.jacobians.freedoms
    if margin >= NEAR:
        text = (
            _all_clear(margins)
            + f"The platform keeps {'its freedom' if freedoms == 1 else f'all {freedoms} freedoms'}."
        )
    else:
        movers = listed([family.drives[index].symbol for index in drives] or ["the passive joints"])
        spins = norm(twist[3:]) > 0.1 and family.tool_axis is not None
        effect = "only spins about its own axis" if spins else "barely moves" if margin >= AT else "stands still"
        text = f"The platform {effect} while {movers} move{'s' * (len(drives) == 1)}."
    return Finding(Loss.CHAIN, margin, legs_of(margins.family, drives), text, step, q_rate, twist)


def _idle_motion(margins: Margins, drives: list[int]) -> tuple[Array, Array, Array]:
    """The step, drive rates and twist of the motion of those drives that moves the platform least."""
    family, (_, by_step, by_drive) = margins.family, margins.jacobians.closure
    moving, steps = np.diag(scales(family.drives, family.size))[:, drives], by_step.shape[-1]
    system = np.block([[10 * by_step, 10 * by_drive @ moving], [margins.twists, np.zeros((6, len(drives)))]])
    motion = np.linalg.svd(system)[2][-1]
    return motion[:steps], moving @ motion[steps:], margins.jacobians.twist_by_step @ motion[:steps]


def screw_axis(c: Configuration, twist: Array) -> tuple[Points, Points] | None:
    """The point nearest the platform's origin of the line that a twist turns about, and its direction.

    None for a translation, or a turn about a line so far off that it looks like one.
    """
    linear, spin = twist[:3], twist[3:]
    if not norm(spin) > 0.02 * norm(linear) / c.machine.family.size:
        return None
    return c.position + cross(spin, linear) / (spin @ spin), unit(spin)


def _direction(vector: Points, cosine: float = _EXACTLY) -> str:
    direction = unit(vector)
    axis = int(np.abs(direction).argmax())
    if abs(direction[axis]) > cosine:
        return "xyz"[axis]
    return "(" + ", ".join(f"{value:z.2f}" for value in direction * np.sign(direction[axis])) + ")"


def _is_at_rest(c: Configuration, twist: Array) -> bool:
    return bool(norm(twist / twist_scales(c.machine.family.size)) < 1e-6)


def _weakest(c: Configuration, twist: Array) -> str:
    if _is_at_rest(c, twist):
        return "motion of the links, with the platform still"
    if screw_axis(c, twist) is None:
        return f"translation along {_direction(twist[:3], _ROUGHLY)}"
    return f"rotation about {_direction(twist[3:], _ROUGHLY)}"


def _motion(c: Configuration, twist: Array) -> str:
    """A twist in words, to follow "can"."""
    size = c.machine.family.size
    if _is_at_rest(c, twist):
        return "stay still while its links move"
    if screw_axis(c, twist) is None:
        return f"slide along {_direction(twist[:3])}"
    pitch = float(twist[:3] @ twist[3:] / (twist[3:] @ twist[3:]))
    if abs(pitch) < 0.05 * size:
        return f"turn about {_direction(twist[3:])}"
    return f"screw along {_direction(twist[3:])}, by {figure(pitch, 3)}{c.machine.units.suffix(Kind.LENGTH)}/rad"
