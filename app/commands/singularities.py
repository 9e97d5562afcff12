"""Tell how singular a pose is, how far it is from singularities, and where those lie."""

import argparse
from typing import Any

import numpy as np

from app.commands._options import add_pose, configuration_of, names, pose_spans
from app.commands._tables import table_text
from app.report import Report, configuration_fields, progress_line, unit_fields
from kinematics import Machine, NoAnswer
from kinematics.analysis.result import stage
from kinematics.analysis.singularity import diagnose, free_ranges, scan_singularities, wording
from kinematics.analysis.singularity.diagnosis import Diagnosis
from kinematics.analysis.singularity.free_range import FreeRanges, Stop
from kinematics.analysis.singularity.margins import LOSSES, WEIGHING
from kinematics.analysis.singularity.scan import Locus, SingularityMap
from kinematics.basics.digits import margin_text
from kinematics.basics.units import Kind

_Section = tuple[dict[str, Any], str]


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    parser.add_argument("--axes", metavar="NAMES", help="one to three pose coordinates to scan (default: the tilts)")
    parser.add_argument(
        "--range", default="", metavar="NAME=FROM:TO,...", help="the ranges to scan, in the design's units"
    )
    parser.add_argument(
        "--grid", type=int, default=96, metavar="N", help="samples along each axis of the map (default: 96)"
    )


def run(options: argparse.Namespace) -> Report:
    c = configuration_of(options)
    machine = c.machine
    axes = None if options.axes is None else names(options.axes, machine.family.pose)
    ranges = pose_spans(options.range, "--range", machine)
    with progress_line("Scanning") as progress:
        scan = scan_singularities(c, axes, ranges, options.grid, progress=stage(progress, 0, 0.6))
        try:
            free = _free(machine, free_ranges(c, progress=stage(progress, 0.6, 1)))
        except NoAnswer:
            free = {"free": None}, "There is no singularity-free range here."
    sections = (_diagnosis(diagnose(c)), free, _scan(machine, scan), ({"weighing": WEIGHING}, WEIGHING))
    data = configuration_fields(c) | unit_fields(machine)
    for fields, _ in sections:
        data |= fields
    return Report(data, "\n\n".join([*machine.notes, *(text for _, text in sections)]))


def _diagnosis(diagnosis: Diagnosis) -> _Section:
    findings = {
        f.loss.value: {"margin": f.margin, "legs": [leg + 1 for leg in f.legs], "text": f.text}
        for f in diagnosis.findings
    }
    lines = (f"  {f.loss.value:<8}{margin_text(f.margin, 4)}  {f.text}" for f in diagnosis.findings)
    return {"kind": diagnosis.kind, "findings": findings}, "\n".join([f"{diagnosis.summary}.", *lines])


def _free(machine: Machine, free: FreeRanges) -> _Section:
    units, family = machine.units, machine.family

    def fields(stop: Stop, kind: Kind) -> dict[str, Any]:
        return {
            "distance": stop.distance / units.scale(kind),
            "pose": stop.pose / units.scales(family.pose),
            "cause": stop.cause or None,
            "legs": [leg + 1 for leg in stop.legs],
            "within_limits": stop.within_limits,
        }

    data: dict[str, Any] = {
        name: stop and fields(stop, kind)
        for name, stop, kind in (("tilt", free.tilt, Kind.ANGLE), ("position", free.position, Kind.LENGTH))
    }
    data["coordinates"] = {
        each.name: [fields(stop, each.kind) for stop in stops]
        for each, stops in zip(family.pose, free.coordinates, strict=True)
    }
    text = table_text(wording.free_table(machine, free))
    return {"free": data}, text + f"\n{wording.WITHIN_LIMITS}" * ("*" in text)


def _scan(machine: Machine, scan: SingularityMap) -> _Section:
    scales = machine.units.scales(machine.family.pose)
    axes, along = [machine.family.pose[index].name for index in scan.axes], scales[list(scan.axes)]

    def fields(locus: Locus) -> dict[str, Any]:
        return {
            "kind": locus.loss.value,
            "shape": locus.shape,
            "legs": [leg + 1 for leg in locus.legs],
            "poses": locus.poses / scales,
            "within_limits": locus.within_limits,
            "cells": locus.cells,
        }

    data: dict[str, Any] = {
        "axes": axes,
        "ranges": np.stack([scan.lower, scan.upper], axis=-1) / along[:, None],
        "margins": {loss.value: scan.margins[..., index].astype(float).round(6) for index, loss in enumerate(LOSSES)},
        "condition": scan.condition,
        "curves": [fields(locus) for locus in scan.curves],
        "surfaces": [fields(locus) for locus in scan.surfaces],
    }
    loci = wording.loci_table(scan)
    return {"scan": data}, "\n".join([wording.scan_line(machine, scan), *([table_text(loci)] if loci.rows else [])])
