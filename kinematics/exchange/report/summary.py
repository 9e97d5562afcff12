"""The first page: the verdict, a picture, what the machine is, and each section's finding."""

from collections.abc import Iterator, Sequence

import numpy as np

from kinematics.analysis.interference import interference_text
from kinematics.analysis.mobility import mobility
from kinematics.analysis.requirements import Check
from kinematics.analysis.requirements.wording import pose_text, summary
from kinematics.analysis.singularity import diagnose
from kinematics.basics.digits import entry
from kinematics.basics.errors import NoAnswer, listed
from kinematics.basics.units import Kind
from kinematics.exchange.figures.machine import best_direction, machine_figure
from kinematics.exchange.figures.marks import grid
from kinematics.exchange.report.content import WIDTH, Facts, Picture, Section, Subheading, Verdict
from kinematics.machine.machine import Configuration, Machine

_PICTURE_HEIGHT = 255.0
_DRIVE_TYPES = {Kind.LENGTH: "linear", Kind.ANGLE: "rotary"}


def summary_section(
    c: Configuration, found: Check | NoAnswer, sections: Sequence[Section], notes: Sequence[str]
) -> Section:
    section = Section("Summary")
    section.add(_verdict(c.machine, found))
    section.say(*c.machine.notes, *_troubles(c), *notes, tone="caution")
    section.add(_pictures(c), Facts(list(_facts(c))))
    if findings := [(each.title, each.headline) for each in sections if each.headline]:
        section.add(Subheading("Findings"), Facts(findings))
    return section


def place_text(c: Configuration) -> str:
    """Such as "home", or "x 150 mm from home"."""
    home = c.machine.home
    text = pose_text(home, c.pose)
    is_home = c.machine.distance(c.state, c.q, home.state, home.q) < 1e-6
    return text if text != "home" or is_home else "home's pose, in another assembly"


def _verdict(machine: Machine, found: Check | NoAnswer) -> Verdict:
    if isinstance(found, NoAnswer):
        return Verdict("Not checked", str(found), "caution")
    detail = summary(found).partition(": ")[2]
    if not found.passed:
        return Verdict("Failed", f"The design fails {detail}", "bad")
    if machine.spec.requirements is None or not machine.spec.requirements.model_dump(exclude_defaults=True):
        return Verdict(
            "No requirements", f"The design states none, so only home is checked. It passes {detail}", "note"
        )
    caveat = f" Forces: {found.needs.caveat}." * bool(found.needs.caveat)
    return Verdict("Passed", f"The design meets its requirements within its limits, on {detail}{caveat}", "good")


def _troubles(c: Configuration) -> Iterator[str]:
    if not c.within_limits:
        yield f"In the pose shown, {c.machine.limits.describe(int(c.slack.argmin()), c.state, c.q)}."
    if c.interference:
        yield f"In the pose shown, {interference_text(c.interference)}."


def _pictures(c: Configuration) -> Picture:
    """From the usual side, and from another that shows what that one hides."""
    first = best_direction(c.machine)
    second = (-72.0, 52.0) if isinstance(first, str) else (first[0] + 125, 48.0)
    sizes = (0.6 * WIDTH - 10, _PICTURE_HEIGHT), (0.4 * WIDTH, _PICTURE_HEIGHT)
    views = [machine_figure(c, direction, size=size) for direction, size in zip((first, second), sizes, strict=True)]
    return Picture(grid(views), f"The machine at {place_text(c)}.")


def _facts(c: Configuration) -> Iterator[tuple[str, str]]:
    machine = c.machine
    family, bodies, payload = machine.family, machine.bodies, machine.spec.platform_mass
    yield "Mechanism", f"{family.title}. {mobility(machine.home).summary}"
    kinds = {word: [each.symbol for each in family.drives if each.kind is kind] for kind, word in _DRIVE_TYPES.items()}
    yield "Drives", "; ".join(f"{len(names)} {word}: {listed(names)}" for word, names in kinds.items() if names)
    yield "Home", _pose(machine.home)
    if not np.array_equal(c.pose, machine.home.pose):
        yield "Pose shown", _pose(c)
    yield "Singularity, as shown", f"{diagnose(c).summary}."
    carried = f"{entry(payload.mass)} kg" if payload and payload.mass else "None"
    yield "Payload", carried + f"; the moving mass is {bodies.moving_mass:.4g} kg in all" * bool(bodies.masses)


def _pose(c: Configuration) -> str:
    values = zip(c.machine.family.pose, c.pose.tolist(), strict=True)
    return ", ".join(f"{each.symbol} {(d := c.machine.digits(each)).brief(value)}{d.suffix}" for each, value in values)
