"""A cycle's peaks as tables and words, for the command and the report alike."""

from collections.abc import Mapping

from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.cycle import Cycle, bounded
from kinematics.analysis.tables import TextTable
from kinematics.basics.units import Kind


def peak_line(found: Cycle) -> str:
    shaking = bounded(found.peak_shaking_force, "N")
    peaks = f"Peak torque {bounded(found.peak_torque, 'N·m')}; peak shaking force {shaking}"
    return f"{with_caveat(peaks, force_caveat(found.machine))}."


def dyad_table(found: Cycle) -> TextTable:
    angles = found.machine.digits(Kind.ANGLE)
    rows = [
        [str(number), dyad.kind, ", ".join(dyad.links), *map(angles.number, ends)]
        for number, (dyad, ends) in enumerate(zip(found.linkage.dyads, found.transmission_range, strict=True), 1)
    ]
    return TextTable(["dyad", "kind", "links", f"transmission from ({found.machine.units.angle})", "to"], rows, 3)


def pin_table(found: Cycle, stresses: Mapping[str, float]) -> TextTable:
    """`stresses` are each pin's in Pa, if the pins have a size."""
    rows = [
        [name, bounded(pin.peak), bounded(pin.mean), *([bounded(stresses[name] / 1e6)] if stresses else [])]
        for name, pin in found.pins.items()
    ]
    return TextTable(["pin", "peak (N)", "mean (N)", *["bending (MPa)"] * bool(stresses)], rows, 1, found.caveat)


def split_table(found: Cycle) -> TextTable:
    header = ["pin", "on link", "peak tension (N)", "peak compression (N)", "peak across (N)"]
    rows = [[*names, *map(bounded, peaks)] for names, peaks in found.split_peaks.items()]
    return TextTable(header, rows, 2, found.caveat)
