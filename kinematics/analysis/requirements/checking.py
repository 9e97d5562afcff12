"""The check itself: every line of the sheet, and what the drives and joints need."""

from collections.abc import Mapping

import numpy as np

from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.forces import to_si
from kinematics.analysis.requirements.accuracy import accuracy_lines
from kinematics.analysis.requirements.cables import SLACK, cable_figures, cable_lines, slack_caveat
from kinematics.analysis.requirements.drives import FIGURES, drive_figures
from kinematics.analysis.requirements.duty import Duty, duty
from kinematics.analysis.requirements.feasibility import Feasibility, check_feasibility
from kinematics.analysis.requirements.gaps import gap_lines
from kinematics.analysis.requirements.joints import Joints
from kinematics.analysis.requirements.peak_demands import Figures, Greatest, peak_demands
from kinematics.analysis.requirements.ranges import Ranges, ranges
from kinematics.analysis.requirements.ratings import drive_lines, pose_lines
from kinematics.analysis.requirements.result import Check, Line, Needs, Worst
from kinematics.analysis.requirements.search import Search
from kinematics.analysis.requirements.stiffness import stiffness_lines
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Configuration, Machine

_PARTLY = "only where it reaches"
_BOUNDED = ("rate", "acceleration", SLACK)  # the figures that a forward singularity leaves as they were found


def check(
    machine: Machine,
    *,
    start: Configuration | None = None,
    sizing: bool = True,
    rough: bool = False,
    progress: Progress = no_progress,
) -> Check:
    """Search all the required poses and motions for the worst case of every line, on the branch of home.

    `start` takes the place of home, with its held drives. Without `sizing`, the joints and the RMS forces are left
    out; no line depends on those. A `rough` check also leaves them out, and looks only at a few fixed samples.
    """
    search, sizing = Search(start or machine.home, rough, progress), sizing and not rough
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):  # a singular pose gives NaN, and has its line
        feasibility = check_feasibility(search)
        search.done = 0.15
        strokes = ranges(search)
        search.done = 0.25
        joints = Joints(search) if sizing else None
        kinds: list[Figures] = [drive_figures]
        kinds += [cable_figures] if machine.bodies.has_cables else []
        kinds += [joints.figures] if joints else []
        demands = peak_demands(search, kinds, climbs=feasibility.in_reach)
        if not feasibility.in_control:
            demands = _unbounded(demands, feasibility.lines[1].worst)
        search.done = 0.7
        unknown = Duty(np.full(len(machine.family.drives), np.nan), "")
        needs = _needs(machine, strokes, demands, duty(search) if sizing else unknown, feasibility)
        lines = [*strokes.lines, *drive_lines(machine, needs), *pose_lines(search)]
        lines += [*cable_lines(machine, demands), *gap_lines(search), *stiffness_lines(search)]
        lines += accuracy_lines(search)
        search.done = 0.85
        of_joints, joint_caveat = joints.needs(demands) if joints else ({}, "")
    return Check(
        lines={line.name: line for line in (*feasibility.lines, *(_qualified(line, feasibility) for line in lines))},
        needs=needs,
        joints=of_joints,
        joint_caveat=_caveat(joint_caveat, demands, feasibility) if sizing else "",
        forward_margin=feasibility.forward_margin,
        notes=tuple(_notes(search, feasibility)),
        rough=rough,
    )


def _unbounded(demands: Mapping[str, Greatest], singular: Worst) -> dict[str, Greatest]:
    """At a forward singularity any force that is not zero grows without bound, whatever the samples came to."""
    return {
        name: found
        if name in _BOUNDED
        else Greatest(np.where(found.values == 0, 0.0, np.inf), [singular] * len(found.worst))
        for name, found in demands.items()
    }


def _needs(
    machine: Machine, strokes: Ranges, demands: Mapping[str, Greatest], duty: Duty, feasibility: Feasibility
) -> Needs:
    drives = machine.family.drives
    figures: dict[str, Array] = {name: demands[name].values for name in FIGURES}
    worst = {f"{drive.name}.{name}": demands[name].worst[k] for name in FIGURES for k, drive in enumerate(drives)}
    rms = np.where(np.isinf(figures["force"]) & bool(duty.text), np.inf, duty.rms_force)
    geared = machine.spec.motors and {"gear_ratio", "lead"} & machine.spec.motors.model_fields_set
    ratio = machine.bodies.motors.ratio if geared else np.full(len(drives), np.nan)
    return Needs(
        q=strokes.q,
        **figures,
        rms_force=rms,
        motor_speed=figures["rate"] * to_si(machine, drives) * ratio * 60 / (2 * np.pi),
        motor_torque=figures["force"] / ratio,
        motor_rms_torque=rms / ratio,
        duty=duty.text,
        caveat=_caveat(force_caveat(machine), demands, feasibility),
        worst=strokes.worst | worst,
    )


def _caveat(left_out: str, demands: Mapping[str, Greatest], feasibility: Feasibility) -> str:
    return "; ".join(filter(None, [left_out, slack_caveat(demands), "" if feasibility.in_reach else _PARTLY]))


def _qualified(line: Line, feasibility: Feasibility) -> Line:
    if feasibility.in_reach or _PARTLY in line.remark:
        return line
    return line.model_copy(update={"remark": "; ".join(filter(None, [line.remark, _PARTLY]))})


def _notes(search: Search, feasibility: Feasibility) -> list[str]:
    machine, notes = search.machine, []
    if machine.spec.requirements is None:
        notes.append("The design has no [requirements], so only home is checked.")
    if held := [machine.family.drives[index].name for index in search.start.held]:
        notes.append(f"Held as at home: {', '.join(held)}.")
    if not (machine.bodies.moving_mass or machine.bodies.applied_loads or machine.requirements.load.any()):
        notes.append("Nothing has mass and there is no load. Give the design a payload, or the forces mean nothing.")
    if not feasibility.in_reach:
        notes.append("Some poses are out of reach. The other figures are for samples of the rest.")
    if search.rough:
        notes.append("This is a rough check, of a few samples. The worst case may lie between them.")
    return notes
