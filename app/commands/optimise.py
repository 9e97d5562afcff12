"""Find the dimensions that best meet an aim and pass the check, or that make a linkage follow points."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from app import arguments
from app.commands._cluster import cluster_executor
from app.commands._tables import table_text
from app.report import Report, progress_line, unit_fields
from kinematics import Machine
from kinematics.analysis.optimisation import Candidate, Optimum, fit_path, optimise, read_points
from kinematics.analysis.optimisation.aims import AIMS, aim_named
from kinematics.analysis.optimisation.default_ranges import usual_range, usual_ranges
from kinematics.analysis.optimisation.wording import (
    failure,
    figure_lines,
    remarks,
    trade_off_table,
    values_table,
    verdict,
)
from kinematics.analysis.processes import Cores
from kinematics.analysis.variables import distinct_variables
from kinematics.basics.digits import entry
from kinematics.basics.units import Kind, tidy

_FLAGS = {True: "--minimise", False: "--maximise"}


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    add = parser.add_argument
    add("--vary", action="append", default=[], metavar="NAME=FROM:TO", help="a dimension and its range; once for each")
    for least, flag in _FLAGS.items():
        names = ", ".join(name for name, aim in AIMS.items() if aim.least is least)
        spellings, noted = (flag, flag.replace("ise", "ize")), partial(_with_way, least)
        add(*spellings, dest="aims", action="append", default=[], type=noted, metavar="AIM", help=f"one of {names}")
    add("--apart", action="store_true", help="keep bodies from overlapping, even if the design asks for no clearance")
    add("--follow", metavar="POINTS.csv", help="in place of an aim: x, y and perhaps the crank's angle, for a linkage")
    add("--point", metavar="JOINT", help="the joint that is to follow them (default: the traced point)")
    arguments.add_sheet(parser)
    add("--out", type=Path, metavar="FILE.toml", help="save the design")
    add("--pick", type=int, default=1, metavar="N", help="with two aims, which design of the trade-off (default: 1)")
    add("--seed", type=int, default=0, metavar="N", help="the same seed gives the same answer (default: 0)")
    add("--effort", type=float, default=1.0, metavar="X", help="search so many times as long (default: 1)")
    add("--cluster", metavar="ADDRESS", help="a Dask scheduler to run on (default: this machine's cores)")


def _with_way(least: bool, text: str) -> tuple[bool, str]:
    return least, text


def run(options: argparse.Namespace) -> Report:
    machine = arguments.machine_of(options.design)
    search, previews = _search(machine, options), list[Optimum]()
    _check_output(options)
    try:
        with cluster_executor(options.cluster) as cluster, Cores() as cores, progress_line("Optimising") as progress:
            settings = {"seed": options.seed, "effort": options.effort, "executor": cluster or cores}
            found = search(**settings, progress=progress, preview=previews.append)
    except KeyboardInterrupt:
        if not previews:
            raise
        found = previews[-1]
    pick = min(options.pick, len(found.designs))
    design = found.designs[pick - 1]
    if options.out:
        design.design.save(options.out)
    data = _fields(machine, found, design) | {
        "before": _figures(found, found.before),
        "units": {aim.name: aim.unit for aim in found.aims},
        "caveats": {aim.name: aim.caveat for aim in found.aims},
        "tried": found.tried,
        "finished": found.finished,
    }
    if len(found.aims) > 1:
        data["curve"] = [_fields(machine, found, each) for each in found.designs]
    text = _text(machine, found, pick, options.out)
    return Report(data | unit_fields(machine), text, answered=design.passed, interrupted=not found.finished)


def _check_output(options: argparse.Namespace) -> None:
    """Before the search, whose answer would be lost."""
    if options.pick < 1:
        raise ValueError(f"--pick is {options.pick}; the designs count from 1.")
    if options.out and options.out.is_dir():
        raise ValueError(f"--out: {options.out} is a folder. Name a file in it.")
    if options.out and not options.out.parent.is_dir():
        raise ValueError(f"--out: there is no folder {options.out.parent}.")


def _search(machine: Machine, options: argparse.Namespace) -> Callable[..., Optimum]:
    aims, vary = _aims(options.aims), _ranges(machine, options.vary)
    if options.follow:
        if aims or options.apart:
            raise ValueError("--follow is an aim of its own, and takes no --minimise, --maximise or --apart.")
        points = read_points(machine, options.follow, sheet=options.sheet)
        return partial(fit_path, machine, *points, joint=options.point, vary=vary or None)
    if options.point or options.sheet:
        raise ValueError(f"{'--point' if options.point else '--sheet'} goes with --follow, which is missing.")
    if not aims:
        ways = (f"{flag} {'|'.join(n for n in AIMS if AIMS[n].least is least)}" for least, flag in _FLAGS.items())
        raise ValueError(f"There is no aim. Give {' or '.join(ways)}, or --follow for a linkage.")
    if not vary:
        raise ValueError(f"--vary is missing. For {machine.name}, try {_example(machine)}")
    return partial(optimise, machine, vary, aims, keep_apart=options.apart)


def _aims(given: list[tuple[bool, str]]) -> list[str]:
    named = [(least, aim_named(word)) for least, text in given for word in text.split(",")]
    for least, name in named:
        if AIMS[name].least is not least:
            better = "less" if AIMS[name].least else "more"
            raise ValueError(f"{_FLAGS[least]} {name}: {better} {name} is better. Write {_FLAGS[not least]} {name}.")
    return [name for _, name in named]


def _ranges(machine: Machine, texts: list[str]) -> dict[str, tuple[float, float]]:
    """A name alone has its usual range."""
    parts, ranges = [text.partition("=") for text in texts], {}
    found = distinct_variables(machine, [name.strip() for name, _, _ in parts])
    for text, (_, equals, ends), varied in zip(texts, parts, found, strict=True):
        if not equals:
            ranges[varied.name] = usual_range(machine, varied)
            continue
        if ends.count(":") != 1:
            raise ValueError(f"--vary: {text!r} is not of the form NAME=FROM:TO.")
        least, greatest = arguments.numbers(ends.replace(";", " ").replace(":", ";"), f"--vary {varied.name}")
        scale = machine.units.scale(varied.kind)
        ranges[varied.name] = least * scale, greatest * scale
    return ranges


def _example(machine: Machine) -> str:
    ranges = usual_ranges(machine)
    scales = machine.units.scales(distinct_variables(machine, list(ranges)))
    ends = (
        ":".join(entry(tidy(end / scale)) for end in each) for each, scale in zip(ranges.values(), scales, strict=True)
    )
    return " ".join(f"--vary {name}={each}" for name, each in zip(ranges, ends, strict=True))


def _figures(found: Optimum, figures: dict[str, float]) -> dict[str, float]:
    return {aim.name: figures[aim.name] / aim.scale for aim in found.aims}


def _written(machine: Machine, found: Optimum, design: Candidate) -> dict[str, float]:
    return {each.name: tidy(design.values[each.name] / machine.units.scale(each.kind)) for each in found.varied}


def _fields(machine: Machine, found: Optimum, design: Candidate) -> dict[str, Any]:
    failed = [{"name": line.name, "margin": line.margin, "text": failure(line)} for line in design.failed]
    fields = {"passed": design.passed, "values": _written(machine, found, design), **_figures(found, design.figures)}
    if trace := design.trace:
        angles = trace.angles / machine.units.scale(Kind.ANGLE)
        fields |= {"joint": trace.joint, "reached": trace.reached, "misses": trace.misses, "angles": angles}
    return fields | {"failed": failed, "binding": design.binding, "notes": design.notes}


def _text(machine: Machine, found: Optimum, pick: int, out: Path | None) -> str:
    design, units = found.designs[pick - 1], machine.units
    parts = [("" if found.finished else "Interrupted. ") + verdict(found)]
    if len(found.designs) > 1:
        parts += [table_text(trade_off_table(found, units)), f"Design {pick}; --pick chooses another."]
    parts[-1] = "\n".join([parts[-1], *figure_lines(found, design), *map(failure, design.failed)])
    parts.append(table_text(values_table(found, design, units)))
    saved = [f"Saved {out}{'' if design.passed else ', although it fails'}."] if out else []
    return "\n\n".join([*parts, "\n".join([*remarks(found, design), *design.notes, *saved])]).strip()
