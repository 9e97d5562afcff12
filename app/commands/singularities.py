"""Tell how singular a pose is, how far it is from singularities, and where those lie."""

import argparse
from typing import Any

import numpy as np

from app.commands._options import add_pose, configuration_of, names, pose_spans
from app.report import Report, configuration_fields, printed, progress_line, table, unit_fields
from kinematics import Machine, NoAnswer
from kinematics.analysis.result import stage
from kinematics.analysis.singularity import diagnose, free_ranges, scan_singularities
from kinematics.analysis.singularity.diagnosis import Diagnosis
from kinematics.analysis.singularity.free_range import FreeRanges, Stop
from kinematics.analysis.singularity.margins import LOSSES, WEIGHING
from kinematics.analysis.singularity.scan import Locus, SingularityMap
from kinematics.basics.digits import margin_text
from kinematics.basics.units import Kind, Labelled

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

    def cells(stop: Stop, value: float, quantity: Labelled | Kind) -> list[str]:
        return [
            printed(machine, quantity).at_margin(0).number(value),
            stop.text + " *" * bool(stop.cause and stop.within_limits),
        ]

    data: dict[str, Any] = {}
    rows = []
    for name, stop, kind in (("tilt", free.tilt, Kind.ANGLE), ("position", free.position, Kind.LENGTH)):
        data[name] = stop and fields(stop, kind)
        if stop:
            rows.append([f"{name}, any way ({getattr(units, kind)})", "", "", *cells(stop, stop.distance, kind)])
    data["coordinates"] = {}
    for index, (each, stops) in enumerate(zip(family.pose, free.coordinates, strict=True)):
        data["coordinates"][each.name] = [fields(stop, each.kind) for stop in stops]
        ends = (cell for stop in stops for cell in cells(stop, stop.pose[index], each))
        rows.append([f"{each.name} ({getattr(units, each.kind)})", *ends])
    text = table(["Free of singularities", "from", "ends at", "to", "ends at"], rows, text_columns=1)
    return {"free": data}, text + "\n* within the limits" * ("*" in text)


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
    loci = scan.curves + scan.surfaces
    rows = [[one.loss.meaning, one.shape, str(len(one.poses)), str(one.within_limits.sum())] for one in loci]
    digits = [machine.digits(machine.family.pose[index]) for index in scan.axes]
    ends = zip(axes, digits, scan.lower, scan.upper, strict=True)
    spans = ", ".join(f"{name} {each.brief(low)} to {each.brief(high)}" for name, each, low, high in ends)
    found = [table(["singularity", "shape", "poses", "within limits"], rows, text_columns=2)] if rows else []
    return {"scan": data}, "\n".join([f"Scan of {spans}. {scan.summary}", *found])
