"""A tolerance study as rows of text, for the window and the command line alike."""

from collections.abc import Sequence

import numpy as np

from kinematics.analysis.assumptions import budget_caveat
from kinematics.analysis.tolerance.sources import built_dimensions
from kinematics.analysis.tolerance.study import Tolerances
from kinematics.basics.errors import listed
from kinematics.basics.units import Units, figure
from kinematics.machine.machine import Machine
from kinematics.model.limits import scales

TOTALS = {
    "Worst": "Worst case: every source at the worse end of its tolerance",
    "RSS": "Root sum of squares: ±3σ, if each tolerance is ±3σ",
    "Sampled": "Monte Carlo: ±3σ of random builds, each solved exactly",
}


def totals(result: Tolerances, units: Units) -> list[list[str]]:
    """A row for each measure, with the columns of `TOTALS`."""
    values = np.stack([result.worst_case, result.rss, result.monte_carlo], axis=-1)
    plain = values / scales(result.measures, result.size)[:, None]
    values[plain < 1e-7 * np.nanmax(plain)] = 0  # the noise of the differences
    values /= units.scales(result.measures)[:, None]
    return [[figure(value, 3) if np.isfinite(value) else "–" for value in row] for row in values]


def caveat(machine: Machine, result: Tolerances) -> str:
    """What the budget leaves out, for its heading."""
    family = machine.family
    left_out = *result.left_out, *(family.drives[index].name for index in family.redundant if family.drawn)
    named = f"{listed(left_out)} left out" if left_out else ""
    drives_only = "" if built_dimensions(machine) else "drives only"
    return "; ".join(filter(None, (drives_only, budget_caveat(machine), named)))


def redrawing_remark(names: Sequence[str]) -> str:
    """Why those sources show no effect where the machine is drawn."""
    return (
        f"An error in {listed(names)} only redraws the machine, so it gives no error at the drives' drawn "
        "readings. To include a part's manufacturing error, state its length."
    )


def remarks(result: Tolerances) -> list[str]:
    lines, builds = [], len(result.samples)
    if failed := builds - len(result.assembled):
        lines.append(f"{failed} of {builds} random builds are not valid designs or do not assemble, and are left out.")
    if result.unbuildable:
        cause = "an error in one alone makes the design invalid or jams the machine"
        lines.append(f"Left out: {listed(result.unbuildable)}, since {cause}.")
    if result.untoleranced:
        lines.append(
            f"Left out: {listed(result.untoleranced)}, since a plain number has no default tolerance. Give one."
        )
    if result.redrawing:
        lines.append(redrawing_remark(result.redrawing))
    return lines
