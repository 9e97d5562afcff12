"""Count freedoms by the spatial or planar mobility formula."""

import argparse
from dataclasses import asdict
from typing import Any

from app import arguments
from app.report import Report, table
from kinematics import DesignError, Machine
from kinematics.analysis.mobility import Mobility, formula_text, mobility
from kinematics.basics.errors import NoAnswer
from kinematics.model.mobility import PAIRS, counted_stages, mobility_verdict
from kinematics.model.structure import Chain


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", nargs="?", metavar="DESIGN", help="count this design's links and joints")
    parser.add_argument("--links", type=int, metavar="N", help="the number of links, with the ground")
    for name, meaning in PAIRS.items():
        parser.add_argument(f"--{name}", type=int, default=0, metavar="N", help=f"joints with {meaning}")
    parser.add_argument("--idle", type=int, default=0, metavar="N", help="rods that can spin between two ball joints")
    parser.add_argument("--serial", type=int, default=0, metavar="N", help="one-freedom joints in series with the rest")
    parser.add_argument("--planar", action="store_true", help="for a planar, spherical or all-prismatic chain")


def _stages(options: argparse.Namespace, machine: Machine | None) -> tuple[Chain, ...]:
    pairs = {name: getattr(options, name) for name in PAIRS}
    if machine is None:
        if options.links is None:
            raise ValueError("Give a DESIGN, or --links and the joints, such as --links 4 --p5 4 --planar.")
        return counted_stages(options.links, pairs, planar=options.planar, idle=options.idle, serial=options.serial)
    if options.links is not None or any((*pairs.values(), options.idle, options.serial, options.planar)):
        raise ValueError("A DESIGN has its own links and joints. Give either it or the counts.")
    if not machine.family.topology:
        raise NoAnswer(f"{machine.name} does not list its links and joints. Give them with --links and --p5.")
    return machine.family.topology


def _by_rank(machine: Machine | None) -> Mobility | None:
    """At home, for a design that has one."""
    try:
        return mobility(machine.home) if machine else None
    except DesignError:
        return None


def run(options: argparse.Namespace) -> Report:
    machine = None if options.design is None else arguments.machine_of(options.design)
    stages = _stages(options, machine)
    described = [
        {"name": stage.name, "links": stage.links}
        | dict.fromkeys(PAIRS, 0)
        | dict(zip(PAIRS, stage.joints, strict=False))
        | {"idle": stage.idle, "planar": stage.space == 3, "mobility": stage.mobility}
        for stage in stages
    ]
    lines = table(("stage", "mobility"), ((stage.name, formula_text(stage)) for stage in stages), text_columns=2)
    data: dict[str, Any] = {"mobility": sum(stage.mobility for stage in stages), "stages": described}
    verdict = mobility_verdict(stages)
    if found := _by_rank(machine):
        data["by_rank"] = asdict(found)
        if found.mechanism != found.formula:
            verdict = f"By formula: {verdict}\nBy rank, at home: {found.summary}"
    return Report(data, f"{verdict}\n\n{lines}")
