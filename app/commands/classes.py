"""List the 78 classes of five-axis hybrid machine, or write a design of one."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from app.report import Report, table
from kinematics.machine.classes import (
    MOST_SLIDES,
    PLACES,
    PROPOSED,
    HybridClass,
    Module,
    ProposedMachine,
    classes,
    find_class,
)
from kinematics.text.disk import replacing


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "match",
        nargs="?",
        default="",
        metavar="CLASS",
        help="a label or its start (4.2), a word or part of one (pPRPr), or a proposed machine's figure (2.84)",
    )
    parser.add_argument(
        "--module", type=str.lower, choices=[str(m) for m in Module], help="the kind of parallel module"
    )
    parser.add_argument("--place", type=str.lower, choices=PLACES, help="where the module is in the chain")
    parser.add_argument("--slides", type=int, choices=range(MOST_SLIDES + 1), help="how many joints are prismatic")
    parser.add_argument("--proposed", action="store_true", help="only the classes of the proposed machines")
    parser.add_argument("--out", type=Path, metavar="OUT.toml", help="write a working design of the class or figure")


def _fields(each: HybridClass) -> dict[str, Any]:
    fields = {name: getattr(each, name) for name in ("label", "word", "module", "place", "slides", "structure")}
    return fields | {"proposed": [asdict(machine) for machine in each.proposed]}


def _only(found: list[HybridClass], match: str) -> HybridClass:
    if len(found) == 1:
        return found[0]
    if not match or found:
        raise ValueError(
            f"--out needs one class, but {len(found)} match. Name one, such as {(found or classes())[0].label}."
        )
    raise ValueError(f"--out: {find_class(match).word} does not pass the filters. Remove them.")


def _proposals(machines: list[ProposedMachine]) -> str:
    rows = [(m.figure, m.label or "none", m.word, m.structure, m.preset) for m in machines]
    return table(("figure", "class", "word", "proposed machine", "preset"), rows, text_columns=5)


def _write(out: Path, design: str) -> None:
    with replacing(out) as file:
        file.write(design.encode())


def _figure(machine: ProposedMachine, out: Path | None) -> Report:
    own = [_fields(each) for each in classes() if each.label == machine.label]
    data = {"classes": own, "proposed": [asdict(machine)]}
    if out is None:
        return Report(data, _proposals([machine]))
    _write(out, machine.design())
    return Report(data, f"Wrote {out}: figure {machine.figure}, the preset {machine.preset}.")


def run(options: argparse.Namespace) -> Report:
    if named := next((machine for machine in PROPOSED if machine.figure == options.match.strip()), None):
        return _figure(named, options.out)
    filters = {name: getattr(options, name) for name in ("module", "place", "slides")}
    found = classes(**filters, proposed=options.proposed, match=options.match)
    labels: set[str | None] = {each.label for each in found}
    if not options.match and all(value is None for value in filters.values()):
        labels.add(None)
    proposed = [machine for machine in PROPOSED if machine.label in labels]
    data = {"classes": [_fields(each) for each in found], "proposed": [asdict(machine) for machine in proposed]}
    if options.out:
        chosen = _only(found, options.match)
        _write(options.out, chosen.design())
        return Report(data, f"Wrote {options.out}: class {chosen.label}, {chosen.word} ({chosen.structure}).")
    if not found:
        return Report(data, "No class matches. Labels look like 4.2.2, and words like pPRPr.", answered=False)
    rows = [(c.label, c.word, c.structure, ", ".join(m.figure for m in c.proposed)) for c in found]
    sections = [
        f"{len(found)} of {len(classes())} classes. r is a pivot and p a slide; capitals mark the parallel module.",
        table(("class", "word", "from base to tool", "proposed in figure"), rows, text_columns=4),
    ]
    return Report(data, "\n\n".join(sections + [_proposals(proposed)] * bool(proposed)))
