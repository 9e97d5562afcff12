"""What goes into a report, and in which order."""

import hashlib
from collections.abc import Iterator
from datetime import date
from importlib.metadata import PackageNotFoundError, version

from kinematics.analysis.result import Progress, no_progress, stage
from kinematics.exchange.report import design, mechanics, requirements
from kinematics.exchange.report.assumptions import assumptions_section
from kinematics.exchange.report.content import Listing, Picture, Report, Section, Signatures, Table, capitalised
from kinematics.exchange.report.results import result_sections, sorted_out
from kinematics.exchange.report.summary import summary_section
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.machine import Machine

_FINGERPRINT = 12  # hexadecimal digits


def compile_report(work: Snapshot, progress: Progress = no_progress) -> Report:
    c = work.configuration
    machine, (results, notes) = c.machine, sorted_out(c.machine, work.results)
    found = requirements.full_check(machine, results.values(), stage(progress, 0, 0.4))
    text = machine.design.toml()
    fingerprint = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_FINGERPRINT]

    def findings() -> Iterator[Section]:
        yield design.drawing_section(machine)
        yield design.dimensions_section(machine)
        yield from requirements.sections(machine, found)
        yield from mechanics.sections_at(c, work.settings)
        yield from result_sections(machine, results, lambda _: progress(0.8))

    sections = []
    for section in findings():
        sections.append(section)
        progress(min(0.4 + 0.08 * len(sections), 0.8))
    opening = summary_section(c, found, sections, notes)
    sections += [assumptions_section(machine, sections), _approval(fingerprint), _design_file(text, fingerprint)]
    _finish(machine, [opening, *sections])
    source = f"{_program()} · design {fingerprint}"
    return Report(machine.name, machine.spec.description, date.today(), source, opening, sections, notes)


def _program() -> str:
    try:
        return f"Strutwork {version('strutwork')}"
    except PackageNotFoundError:  # a clone that was never installed
        return "Strutwork"


def _approval(fingerprint: str) -> Section:
    section = Section("Approval")
    section.say(f"The signatures below are for design {fingerprint}, under the assumptions above.")
    section.add(Signatures(("Prepared by", "Checked by", "Approved by"), ("Name", "Signature", "Date")))
    return section


def _design_file(text: str, fingerprint: str) -> Section:
    section = Section("Design file")
    section.say(f"Saved as a .toml file, this opens in Strutwork. Its SHA-256 starts with {fingerprint}.", tone="note")
    section.add(Listing(text))
    return section


def _finish(machine: Machine, sections: list[Section]) -> None:
    """Number the figures, and give the tables' headings their capitals."""
    names = {name for each in machine.family.pose + machine.family.drives for name in (each.name, each.symbol)}
    figures = 0
    for section in sections:
        for index, block in enumerate(section.blocks):
            if isinstance(block, Picture):
                figures += 1
                section.blocks[index] = block._replace(caption=f"Figure {figures}. {block.caption}")
            elif isinstance(block, Table):
                cells = block.cells._replace(header=capitalised(block.cells.header, names))
                section.blocks[index] = block._replace(cells=cells)
