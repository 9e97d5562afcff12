"""A workspace's figures in words and in the design's units, for the window and the command line alike."""

from collections.abc import Sequence

import numpy as np

from kinematics.analysis.assumptions import holding_caveat, with_caveat
from kinematics.analysis.result import Named
from kinematics.analysis.tables import TextTable, headings
from kinematics.analysis.workspace.parasitic import ParasiticMap
from kinematics.analysis.workspace.result import Fit, Workspace
from kinematics.analysis.workspace.scope import POSITION, Scope
from kinematics.basics.arrays import Array
from kinematics.basics.digits import decimal, entry, margin_text, percent
from kinematics.basics.margin_grades import graded
from kinematics.basics.units import Kind, Units, figure
from kinematics.basics.volumes import readable_unit, volume_text
from kinematics.machine.machine import Machine
from kinematics.model.limits import ON_LIMIT

CLOUD_AXES = tuple(Named(name=name, symbol=name, kind=Kind.LENGTH) for name in POSITION)


def headline(workspace: Workspace, units: Units) -> str:
    scale, unit = workspace.volume_unit(units)
    size = volume_text(workspace.volume / scale, unit)
    return f"{_measure(workspace)} {size} ± {percent(workspace.volume_error / workspace.volume)}"


def conditions(workspace: Workspace, machine: Machine) -> str:
    """The pose coordinates that the scan kept fixed, and whether the machine had to hold its weight."""
    kept = [f"{each.symbol} {machine.digits(each).quoted(each.value)}" for each in workspace.kept]
    holding = with_caveat("Holding its weight", holding_caveat(machine)) if workspace.scope.holding else ""
    return ". ".join(filter(None, (f"At {', '.join(kept)}" if kept else "", holding)))


def figures(workspace: Workspace, units: Units) -> dict[str, str]:
    """What fits inside, and the worst margin. A preview has none of these."""
    if workspace.box is None:
        return {}
    sizes = {f"Largest {name}": _size(workspace, fit, units) for name, fit in _fits(workspace).items()}
    return sizes | {"Worst margin": graded(workspace.worst_margin) if workspace.worst_margin else "0, at a singularity"}


def caution(workspace: Workspace, cure: str) -> str:
    """What to say if singularities run through the workspace. `cure` names the option that stops at them."""
    scope = workspace.scope
    if workspace.box is None or workspace.worst_margin or scope.singularity_free or scope.least_margin:
        return ""
    return f"It includes poses beyond a singularity, perhaps even a mirror image. {cure} leaves them out."


def slack_caution(workspace: Workspace, machine: Machine, cure: str) -> str:
    """What to say if a scan took cables for stiff rods."""
    if workspace.scope.holding or not machine.bodies.has_cables:
        return ""
    return f"It takes no account of slack cables. {cure} keeps only the poses in which they stay taut."


def binding(workspace: Workspace) -> dict[str, float]:
    """Each limit's share of the boundary, greatest first."""
    shares = workspace.shares()
    return {workspace.causes[index].text: shares[index] for index in np.argsort(-shares) if shares[index]}


def binding_table(workspace: Workspace) -> TextTable:
    return TextTable(["bounded by", "share"], [[text, percent(share)] for text, share in binding(workspace).items()], 1)


def extent_table(machine: Machine, axes: Sequence[Named], lower: Array, upper: Array) -> TextTable:
    digits = [machine.digits(axis).known_to(ON_LIMIT) for axis in axes]
    ends = zip(headings(machine, axes), digits, lower, upper, strict=True)
    rows = [[heading, each.number(low), each.number(high)] for heading, each, low, high in ends]
    return TextTable(["", "from", "to"], rows, 1)


def parasitic_rows(mapped: ParasiticMap) -> tuple[tuple[Named, ...], Array]:
    """Its axes and motions, and their values at each node that is in reach."""
    reached = np.isfinite(mapped.values[..., 0])
    return mapped.axes + mapped.motions, np.hstack(
        [mapped.lattice.points(np.argwhere(reached)), mapped.values[reached]]
    )


def comparison(workspaces: Sequence[Workspace], units: Units) -> dict[str, list[str]]:
    """Each figure's name, with its value for each workspace. They share their axes, and the first is the measure.

    The last rows say how the scans' questions differed, if they did.
    """
    first = workspaces[0]
    scale, unit = first.volume_unit(units)
    factor, unit = readable_unit(first.volume / scale, unit)
    scale *= factor
    table = {
        f"{_measure(first)} ({unit})": [figure(each.volume / scale) for each in workspaces],
        "Error": [f"± {percent(each.volume_error / each.volume)}" for each in workspaces],
        "Ratio": [decimal(each.volume / first.volume, 3) for each in workspaces],
    }
    for index, axis in enumerate(first.axes):
        spans = ((each.upper[index] - each.lower[index]) / units.scale(axis.kind) for each in workspaces)
        table[f"Extent in {axis.symbol} ({units.symbol(axis.kind)})"] = [figure(span, 5) for span in spans]
    for name in _fits(first):
        fits = (_fits(each).get(name) for each in workspaces)
        table[f"{name.capitalize()} ({unit})"] = [figure(fit.volume / scale, 3) if fit else "" for fit in fits]
    table["Worst margin"] = [margin_text(each.worst_margin) if each.box else "" for each in workspaces]
    questions = [_question(each, units) for each in workspaces]
    for name in dict.fromkeys(name for question in questions for name in question):
        if len(set(answers := [question.get(name, "–") for question in questions])) > 1:
            table[name] = answers
    return table


def unusual_question(workspace: Workspace, units: Units) -> dict[str, str]:
    """Whatever the scan was asked that is not the default, besides its axes and its `conditions`."""
    asked, usual = _question(workspace, units), _question(workspace.model_copy(update={"scope": Scope()}), units)
    return {name: answer for name, answer in asked.items() if usual.get(name) != answer}


def _question(workspace: Workspace, units: Units) -> dict[str, str]:
    """What a scan was asked besides its axes. Scans from snapshots can differ in any of it."""
    scope = workspace.scope
    kept = {
        f"At {each.symbol} ({units.symbol(each.kind)})": each.value / units.scale(each.kind) for each in workspace.kept
    }
    return {name: entry(round(value, 12)) for name, value in kept.items()} | {
        "For every value of" if scope.total else "For some value of": ", ".join(scope.ranges) or "–",
        "Least margin": f"{scope.least_margin:g}",
        "Stops at singularities": "yes" if scope.singularity_free else "no",
        "Holds its weight": "yes" if scope.holding else "not asked",
        "Spare drives": "free" if scope.free_spares else "held",
        "Limits ignored": ", ".join(scope.ignore) or "–",
    }


def _fits(workspace: Workspace) -> dict[str, Fit]:
    names = ("rectangle", "circle") if len(workspace.axes) == 2 else ("box", "cylinder")
    return {name: fit for name, fit in zip(names, (workspace.box, workspace.cylinder), strict=True) if fit}


def _measure(workspace: Workspace) -> str:
    return "Area" if len(workspace.axes) == 2 else "Volume"


def _size(workspace: Workspace, fit: Fit, units: Units) -> str:
    """Such as "Ø 161 × 35.7 mm". A unit is written only after the last of the sides that share it."""
    kinds = [axis.kind for axis in workspace.axes]
    sides = [
        figure(side / units.scale(kind), 3) + (units.suffix(kind) if kind is not following else "")
        for side, kind, following in zip(fit.size, kinds, [*kinds[1:], None], strict=True)
    ]
    return "Ø " + " × ".join(sides[1:]) if fit.rounded else " × ".join(sides)
