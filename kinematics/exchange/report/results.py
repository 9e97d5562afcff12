"""The section for each kind of result."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from kinematics.analysis.paths import Motion
from kinematics.analysis.requirements import Check
from kinematics.analysis.result import Progress, Record, Result
from kinematics.analysis.workspace import Workspace
from kinematics.exchange.report import accuracy, mechanics, optimisation, runs, workspaces
from kinematics.exchange.report.content import Section
from kinematics.machine.machine import Machine

SECTIONS: dict[str, Callable[[Machine, Any], Section]] = {
    "workspace": workspaces.workspace_section,
    "workspace-cloud": workspaces.cloud_section,
    "workspace-parasitic": workspaces.parasitic_section,
    "singularity-map": workspaces.singularity_section,
    "singularity-free": workspaces.free_section,
    "motion": runs.motion_section,
    "replay": runs.replay_section,
    "stiffness-map": mechanics.stiffness_map_section,
    "simulation": runs.simulation_section,
    "sweep": optimisation.sweep_section,
    "optimum": optimisation.optimum_section,
    "tolerance": accuracy.tolerance_section,
    "calibration": accuracy.calibration_section,
    "sensor-fit": accuracy.sensor_section,
}
"""By `Result.kind`, in the report's order. A check has the sections that every report has."""

_CLOSES = 1e-6  # looser than any solver, and far tighter than a change of a dimension


def sorted_out(machine: Machine, results: Mapping[str, Result]) -> tuple[dict[str, Result], list[str]]:
    """Those that the report can show, and a note on each of the others."""
    kept, notes = {}, []
    for name, result in results.items():
        if result.kind not in (*SECTIONS, Check.kind):
            notes.append(f"The result {name!r} is left out, since a report has no section for its kind.")
        elif not isinstance(result, Workspace) and not _belongs(machine, result):  # a workspace names its own machine
            notes.append(f"The result {name!r} is left out, since it is of another machine.")
        else:
            kept[name] = result
    return kept, notes


def _belongs(machine: Machine, result: Result) -> bool:
    """As far as can be told: a configuration that it holds closes, and a pose has this machine's coordinates."""
    home = machine.home
    if isinstance(result, Check):
        holder: Record = next(iter(result.lines.values())).worst
    else:
        holder = next(
            (each for name in ("samples", "start") if isinstance(each := getattr(result, name, None), Record)), result
        )
    state, q, pose = (getattr(holder, name, None) for name in ("state", "q", "pose"))
    if any(
        each is not None and each.shape[-1:] != own.shape
        for each, own in ((state, home.state), (q, home.q), (pose, home.pose))
    ):
        return False
    if state is None or q is None or not state.size or (isinstance(result, Check) and not result.line("reach").passed):
        return True
    return bool(np.abs(machine.family.closure(np.atleast_2d(state)[0], np.atleast_2d(q)[0]).error).max() <= _CLOSES)


def result_sections(machine: Machine, results: Mapping[str, Result], progress: Progress) -> Iterator[Section]:
    """Where several are of one kind, each has its name in its title."""
    for kind, write in SECTIONS.items():
        alike = {name: result for name, result in results.items() if result.kind == kind}
        for name, result in alike.items():
            sections = [write(machine, result)]
            if isinstance(result, Motion) and len(result.rows) and np.any(result.force):
                sections.append(mechanics.path_loads_section(machine, result, progress))
            for section in sections:
                section.title += f" ({name})" * (len(alike) > 1 and name != kind and ":" not in section.title)
                yield section
