"""Every assumption in one place: the model's, and then each section's."""

from collections.abc import Iterator, Sequence

from kinematics.analysis.assumptions import holding_friction, what_has_mass
from kinematics.analysis.cables import pull_note
from kinematics.analysis.interference import untested_text
from kinematics.basics.digits import entry
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind
from kinematics.exchange.report.content import Bullets, Section, Subheading, sentence
from kinematics.machine.machine import Machine
from kinematics.model.structure import FIXED_FRAME


def assumptions_section(machine: Machine, sections: Sequence[Section]) -> Section:
    section, said = Section("Assumptions"), set[str]()
    of_model = [sentence(text) for text in _of_the_model(machine) if text]
    for title, texts in [("The model", of_model), *((each.title, each.assumptions) for each in sections)]:
        if new := [text for text in dict.fromkeys(texts) if text not in said]:
            section.add(Subheading(title), Bullets(new))
            said.update(new)
    return section


def _of_the_model(machine: Machine) -> Iterator[str]:
    family, bodies, units = machine.family, machine.bodies, machine.units
    yield "Bodies are rigid, joints have no play, and dimensions are nominal, except where a section says otherwise"
    yield "Strength, fatigue, buckling and heat are not checked, and no figure holds a factor of safety"
    gravity = ", ".join(map(entry, bodies.gravity.tolist()))
    yield f"Gravity is ({gravity}) m/s² along the base's axes, and the base is still"
    yield what_has_mass(machine)
    payload = machine.spec.platform_mass
    if payload and payload.mass and not any(map(any, payload.inertia)):
        yield "The payload is a point mass: the design gives it no moments of inertia"
    yield holding_friction(machine)
    yield pull_note(machine)
    if family.redundant:
        yield "Some drives are redundant, so statics alone does not fix how they share a load"
    if held := [family.drives[index].symbol for index in machine.home.held]:
        yield f"Spare drives are held, by default {listed(held)}"
    frame = (
        "the base frame" if family.work is FIXED_FRAME else "the design's work frame, and all else in the base frame"
    )
    yield f"Lengths are in {units.symbol(Kind.LENGTH)}, angles in {units.angle}, and the rest in SI"
    yield f"Poses are given in {frame}"
    required = machine.spec.requirements
    if machine.limits.body_gap is None and (required is None or required.clearance is None):
        yield "With no body_gap or clearance in the design, collisions are tested only in the pose shown"
    yield untested_text(machine)
    yield from machine.notes
