"""Singularities in words, tables and colours, for the command, the window and the report alike."""

from kinematics.analysis.singularity.free_range import FreeRanges, Stop
from kinematics.analysis.singularity.margins import Loss
from kinematics.analysis.singularity.scan import SingularityMap
from kinematics.analysis.tables import TextTable, printed
from kinematics.basics.units import Kind, Labelled
from kinematics.machine.machine import Machine

COLOURS = {Loss.CONTROL: "#f5402c", Loss.LEG: "#ff9d1c", Loss.CHAIN: "#f060d8"}  # none of them is in the heat map
WITHIN_LIMITS = "* within the limits"


def free_table(machine: Machine, free: FreeRanges) -> TextTable:
    """A star in it means `WITHIN_LIMITS`."""
    units, rows = machine.units, []

    def cells(stop: Stop, value: float, quantity: Labelled | Kind) -> list[str]:
        marked = stop.text + " *" * bool(stop.cause and stop.within_limits)
        return [printed(machine, quantity).at_margin(0).number(value), marked]

    for name, stop, kind in (("tilt", free.tilt, Kind.ANGLE), ("position", free.position, Kind.LENGTH)):
        if stop:
            rows.append([f"{name}, any way ({getattr(units, kind)})", "", "", *cells(stop, stop.distance, kind)])
    for index, (each, stops) in enumerate(zip(machine.family.pose, free.coordinates, strict=True)):
        ends = (cell for stop in stops for cell in cells(stop, stop.pose[index], each))
        rows.append([f"{each.name} ({getattr(units, each.kind)})", *ends])
    return TextTable(["Free of singularities", "from", "ends at", "to", "ends at"], rows, 1)


def loci_table(scan: SingularityMap) -> TextTable:
    loci = scan.curves + scan.surfaces
    rows = [[one.loss.meaning, one.shape, str(len(one.poses)), str(one.within_limits.sum())] for one in loci]
    return TextTable(["singularity", "shape", "poses", "within limits"], rows, 2)


def scan_line(machine: Machine, scan: SingularityMap) -> str:
    """What was scanned, and what was found."""
    axes = [machine.family.pose[index] for index in scan.axes]
    ends = zip(axes, map(machine.digits, axes), scan.lower, scan.upper, strict=True)
    spans = ", ".join(f"{axis.name} {each.brief(low)} to {each.brief(high)}" for axis, each, low, high in ends)
    return f"Scan of {spans}. {scan.summary}"
