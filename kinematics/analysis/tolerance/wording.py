"""A tolerance study as rows of text, for the window and the command line alike."""

from collections.abc import Sequence

import numpy as np

from kinematics.analysis.tolerance.sources import Group
from kinematics.analysis.tolerance.study import Tolerances
from kinematics.basics.errors import listed
from kinematics.basics.units import Units, figure
from kinematics.machine.machine import Machine
from kinematics.model.limits import scales

_NOISE = 1e-12  # of an error, in sizes or radians
TOTALS = {
    "Worst": "Worst case: every source at the worse end of its tolerance, and all play taken up the worst way",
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
    """What the budget assumes and leaves out, for its heading."""
    if not result.sources[0].group:
        return "from an earlier release, in which joints could share their errors"
    phrases = {
        "over-constrained, with equally stiff joints": result.strained,
        "redundant drives equally stiff": machine.family.redundant,
        "no play": not any(source.is_play for source in result.sources),
        f"{listed(result.left_out)} left out": result.left_out,
    }
    return "; ".join(phrase for phrase, holds in phrases.items() if holds)


def group_shares(result: Tolerances, measure: int | None = None) -> dict[str, float]:
    """Each kind of source's share of the variance."""
    shares, groups = result.shares(measure), np.array([source.group for source in result.sources])
    return {group.value: float(shares[groups == group].sum()) for group in Group if group in groups}


def redrawing_remark(names: Sequence[str]) -> str:
    """Why those sources show no effect where the machine is drawn."""
    return (
        f"An error in {listed(names)} only redraws the machine, so it gives no error at the drives' drawn "
        "readings. A part that is made wrongly is counted under its own name."
    )


def remarks(result: Tolerances) -> list[str]:
    lines, builds = [], len(result.samples)
    if failed := builds - len(result.assembled):
        lines.append(f"{failed} of {builds} random builds are not valid designs or do not assemble, and are left out.")
    if result.strained:
        lines.append("Some errors strain this machine. Its joints and rods are taken to give, all equally stiff.")
    if (result.rss > result.worst_case + _NOISE * scales(result.measures, result.size)).any():
        lines.append("Play is bounded, so where an RSS exceeds the worst case, the worst case holds.")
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
