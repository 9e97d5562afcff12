"""Sections on motion in time: a path, a log and a simulation."""

from collections.abc import Sequence

from kinematics.analysis.assumptions import force_caveat, simulation_note, what_has_mass, with_caveat
from kinematics.analysis.cables import pull_note
from kinematics.analysis.drive_summary import DriveSummary, summarise_motion, summarise_simulation
from kinematics.analysis.dynamics import Simulation, tables
from kinematics.analysis.dynamics.headline import force_headline, tuning_lines
from kinematics.analysis.paths.marks import Mark
from kinematics.analysis.paths.platform import platform_peaks
from kinematics.analysis.paths.runs import Motion, Replay, Run
from kinematics.analysis.tables import by_columns
from kinematics.exchange.figures.marks import Figure
from kinematics.exchange.figures.plots import plot
from kinematics.exchange.report.charts import TIME, histories, named_curves, pictures
from kinematics.exchange.report.content import Bullets, Section
from kinematics.machine.machine import Machine

_MOST_MARKS = 12


def add_drive_table(section: Section, summary: DriveSummary) -> None:
    names = [drive.symbol for drive in summary.machine.family.drives]
    section.tabulate("Each drive", by_columns("Drive", names, summary.columns(), 1, summary.caveat))
    section.say(summary.remark, tone="note")


def _add_marks(section: Section, marks: Sequence[Mark]) -> None:
    if marks:
        more = [f"And {len(marks) - _MOST_MARKS} more."] * (len(marks) > _MOST_MARKS)
        section.add(Bullets([*map(str, marks[:_MOST_MARKS]), *more]))


def _opening(title: str, run: Run) -> Section:
    section = Section(title, run.summary)
    section.say(run.summary, tone="caution" if run.marks_and_stop else "plain")
    _add_marks(section, run.marks)
    return section


def _track_plots(machine: Machine, run: Run) -> list[Figure]:
    track, family = run.samples, machine.family
    poses = [] if family.pose == family.drives else histories(machine, track.time, family.pose, track.pose, "pose")
    return poses + histories(machine, track.time, family.drives, track.q, "drive position")


def _margin_plot(run: Run) -> Figure:
    margins = {"forward": run.samples.forward_margin.round(9), "inverse": run.samples.inverse_margin.round(9)}
    return plot(TIME, "margin", named_curves(run.samples.time, margins), from_zero=True)


def _forces_caption(machine: Machine, opening: str) -> str:
    return with_caveat(f"{opening}, with the drives' forces", force_caveat(machine)) + "."


def motion_section(machine: Machine, motion: Motion) -> Section:
    section, samples, drives = _opening("Path", motion), motion.samples, machine.family.drives
    if summary := summarise_motion(machine, motion):
        section.say(platform_peaks(machine, motion))
        add_drive_table(section, summary)
        plots = _track_plots(machine, motion) + histories(
            machine, samples.time, drives, samples.q_rate, "drive speed", "/s"
        )
        plots += [*histories(machine, samples.time, drives, samples.force, "drive {force}", None), _margin_plot(motion)]
        section.add(*pictures(plots, _forces_caption(machine, "The motion along the path")))
    section.assume("The path is followed exactly", what_has_mass(machine), pull_note(machine))
    return section


def replay_section(machine: Machine, replay: Replay) -> Section:
    section, family = _opening("Log of the drives", replay), machine.family
    if family.redundant:
        worst = machine.digits(family.drives[family.redundant[0]]).text(replay.misfit.max(initial=0))
        section.say(f"The redundant drives are off by at most {worst}.")
    if len(replay.rows):
        section.add(*pictures([*_track_plots(machine, replay), _margin_plot(replay)], "The poses that the log gives."))
    section.assume("The poses are worked out from the logged drives, in one mode throughout, and were not measured")
    return section


def simulation_section(machine: Machine, found: Simulation) -> Section:
    family, time, headline = machine.family, found.time, force_headline(machine, found)
    section = Section("Simulation", " ".join([found.summary, *headline[:1]]))
    section.say(found.summary, tone="caution" if found.stop else "plain")
    section.say(*headline, *tuning_lines(found))
    _add_marks(section, found.marks)
    plots = histories(machine, time, family.pose, found.pose, "pose")
    if found.target is not None:
        plots += histories(machine, time, family.pose, found.error, "error")
    plots += histories(machine, time, family.drives, found.force, "drive {force}", None)
    if found.needed_force.size:
        plots += histories(machine, time, family.drives, found.needed_force, "{force} needed", None)
    section.tabulate("The pose", tables.pose_table(machine, found))
    section.add(*pictures(plots, _forces_caption(machine, "The simulated motion")))
    section.tabulate("The forces", tables.force_table(machine, found))
    add_drive_table(section, summarise_simulation(machine, found))
    if found.tuning:
        section.tabulate("PID gains", tables.gain_table(machine, found.tuning))
    if found.vibration:
        section.tabulate("Natural vibration", tables.shape_table(machine, found.vibration))
    section.assume(simulation_note(machine), *tuning_lines(found))
    return section
