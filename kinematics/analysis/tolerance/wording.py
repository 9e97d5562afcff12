"""A tolerance study as rows of text, for the window and the command line alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.analysis.tables import TextTable
from kinematics.analysis.tolerance.sources import Group
from kinematics.analysis.tolerance.study import Tolerances
from kinematics.basics.arrays import Array
from kinematics.basics.digits import percent
from kinematics.basics.errors import listed
from kinematics.basics.units import Units, figure
from kinematics.machine.machine import Machine
from kinematics.model.limits import scales

_NOISE = 1e-12  # of an error, in sizes or radians
_LISTED = 12  # of the sources
_BINS = 25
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


def budget_tables(result: Tolerances, units: Units) -> list[TextTable]:
    """Of the errors of the pose, the kinds of source, and the largest sources."""
    errors = [[units.heading(each), *row] for each, row in zip(result.measures, totals(result, units), strict=True)]
    tolerances, shares, count = result.tolerances / units.scales(result.sources), result.shares(), len(result.sources)
    ranked = [
        [units.heading(result.sources[index]), figure(tolerances[index], 2), percent(shares[index])]
        for index in result.ranking()[:_LISTED]
        if result.sources[index].name not in result.left_out
    ]
    groups = [[group, percent(share)] for group, share in group_shares(result).items()]
    return [
        TextTable(["±", *TOTALS], errors, 1),
        TextTable(["sources", "share"], groups, 1),
        TextTable([f"source ({_LISTED} of {count})" if count > _LISTED else "source", "±", "share"], ranked, 1),
    ]


class Spread(NamedTuple):
    """A histogram of errors, and the normal curve that has the RSS as three standard deviations."""

    edges: Array
    counts: Array
    x: Array
    expected: Array


def spread(errors: Array, rss: float) -> Spread:
    reach, sigma = max(1.2 * rss, np.abs(errors).max()), rss / 3
    counts, edges = np.histogram(errors, _BINS, (-reach, reach))
    x = np.linspace(-reach, reach, 101)
    density = np.exp(-0.5 * (x / sigma) ** 2) / (sigma * np.sqrt(2 * np.pi))
    return Spread(edges, counts, x, len(errors) * (edges[1] - edges[0]) * density)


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
