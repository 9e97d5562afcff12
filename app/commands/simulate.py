"""Integrate a machine under computed-torque or PID control, springs or given forces."""

import argparse
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from app import arguments
from app.commands._options import start_of
from app.commands._runs import drive_table, mark_fields
from app.commands._tables import table_text
from app.report import Report, progress_line, table, unit_fields
from kinematics import Machine, presets
from kinematics.analysis.assumptions import force_caveat, simulation_note
from kinematics.analysis.drive_summary import summarise_simulation
from kinematics.analysis.dynamics import Experiment, Simulation, experiments, simulate
from kinematics.analysis.dynamics.examples import example
from kinematics.analysis.dynamics.experiment import LAWS, PID_GAINS, Controller
from kinematics.analysis.dynamics.headline import force_headline, tuning_lines
from kinematics.analysis.dynamics.tables import force_table, gain_table, pose_table, shape_table
from kinematics.exchange.snapshot import is_snapshot
from kinematics.machine.design import MOST_BYTES
from kinematics.text.disk import read_text

_LISTED_MARKS = 10
_CONTROL = {
    "kd": "the gain on the error's rate, in 1/s; for PID, in N·s/m or N·m·s/rad",
    "kp": "the gain on the error, in 1/s²; for PID, in N/m or N·m/rad",
    "settling_time": "derive the gains from this time, in s, and the damping",
    "damping": "the damping ratio of the error",
    "force_limit": "the most that any drive exerts, in N or N·m",
    "model_mass": "the mass in the controller's model over the true one",
    "model_inertia": "the inertia in the controller's model over the true one",
    "ki": "PID: the gain on the error's integral, in N/(m·s) or N·m/(rad·s)",
    "sample_time": "PID: the time between samples, in s",
    "bandwidth": "PID: work out the gains that are not given for this, in rad/s",
}
_PER_DRIVE = (*PID_GAINS, "force_limit")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Give an experiment, a design, or both. With neither, the preset experiments are listed."
    parser.add_argument("design", nargs="?", metavar="DESIGN", help="a design file, a snapshot or a preset's name")
    parser.add_argument("experiment", nargs="?", metavar="EXPERIMENT", help="an experiment's file or name")
    parser.add_argument("--example", choices=LAWS, help="what to run on a design alone (default: control)")
    parser.add_argument("--duration", type=float, metavar="S", help="in seconds")
    parser.add_argument("--out", type=Path, metavar="OUT.csv", help="write every sample to a file")
    control = parser.add_argument_group("changes to the controller")
    control.add_argument("--path", metavar="PATH.csv", help="follow a table of times and poses")
    control.add_argument("--pid", action="store_true", help="use a PID controller in each drive, for the same target")
    for key, meaning in _CONTROL.items():
        kind, value = (str, "X[,X…]") if key in _PER_DRIVE else (float, "X")
        control.add_argument(_flag(key), type=kind, metavar=value, help=meaning)
    control.add_argument(
        "--gravity-feedforward",
        action=argparse.BooleanOptionalAction,
        help="PID: add the forces that hold the machine still at the target (default: yes)",
    )


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def run(options: argparse.Namespace) -> Report:
    if options.design is None:
        found = {name: Experiment.read(name).description for name in experiments()}
        return Report({"experiments": list(found)}, table(["experiment", ""], found.items(), text_columns=2))
    if options.experiment is None and _is_design(options.design):
        start = start_of(options.design)
        experiment = Experiment.of(example(start.machine, options.example or ("pid" if options.pid else "control")))
    elif options.example:
        raise ValueError("--example chooses an experiment, but one is named too. Give one or the other.")
    else:
        experiment = Experiment.read(options.experiment or options.design)
        start = start_of(options.design) if options.experiment else experiment.machine().home
    machine, experiment = start.machine, _changed(start.machine, experiment, options)
    with progress_line("Simulating") as progress:
        result = simulate(experiment, start, progress=progress)
    if options.out:
        result.save_csv(machine, options.out)
    return Report(_data(machine, experiment, result), _text(machine, experiment, result), answered=not result.stop)


def _is_design(source: str) -> bool:
    path = Path(source)
    if not path.suffix and not path.is_file():
        nearest = get_close_matches(source.lower(), [*presets(), *experiments()], n=1)  # a slip is reported as its kind
        return any(name in presets() for name in nearest)
    try:
        return is_snapshot(path) or "family" in map(str.lower, tomllib.loads(read_text(path, MOST_BYTES)))
    except (tomllib.TOMLDecodeError, RecursionError):
        return False  # reading it as an experiment says what is wrong


def _changed(machine: Machine, experiment: Experiment, options: argparse.Namespace) -> Experiment:
    keys = (*_CONTROL, "path", "gravity_feedforward")
    given = {key: value for key in keys if (value := getattr(options, key)) is not None}
    changes: dict[tuple[str, ...], Any] = {} if options.duration is None else {("duration",): options.duration}
    if experiment.controller is None and (given or options.pid):
        raise ValueError(f"{_flag(min(given, default='pid'))} changes the controller, but this experiment has none.")
    if options.pid and experiment.control:
        shared = {key: value for key, value in experiment.values()["control"].items() if key in Controller.model_fields}
        experiment = experiment.edited({("control",): None, ("pid",): shared})
    for key in given:
        if experiment.controller and key not in type(experiment.controller).model_fields:
            advice = "a PID controller. Add --pid" if experiment.control else "computed torque, but this is a PID run"
            raise ValueError(f"{_flag(key)} is for {advice}.")
    given |= {key: _of_drives(machine, experiment, key, given[key]) for key in _PER_DRIVE if key in given}
    if experiment.control and given.keys() & {"kd", "kp"}:
        typed = dict(zip(("kd", "kp"), experiment.control.gains, strict=True))
        given = {"settling_time": None, "damping": None, **typed, **given}
    elif given.keys() & {"settling_time", "damping"}:
        given |= {"kd": None, "kp": None}
    return experiment.edited(changes | {(experiment.law, key): value for key, value in given.items()}, "options")


def _of_drives(machine: Machine, experiment: Experiment, key: str, text: str) -> float | dict[str, float]:
    """One number for all the drives, or one for each."""
    values, names = arguments.numbers(text, _flag(key)), [drive.name for drive in machine.family.drives]
    if len(values) == 1:
        return values[0]
    if experiment.control and key in PID_GAINS:
        raise ValueError(f"{_flag(key)} has {len(values)} numbers, but computed torque takes one.")
    if len(values) != len(names):
        raise ValueError(f"{_flag(key)} has {len(values)} numbers; give one, or one for each of {', '.join(names)}.")
    return dict(zip(names, values, strict=True))


def _data(machine: Machine, experiment: Experiment, result: Simulation) -> dict[str, Any]:
    pose_scales, drive_scales = machine.units.scales(machine.family.pose), machine.units.scales(machine.family.drives)
    data: dict[str, Any] = {
        "time": result.time,
        "pose": result.pose / pose_scales,
        "pose_rate": result.pose_rate / pose_scales,
        "q": result.q / drive_scales,
        "q_rate": result.q_rate / drive_scales,
        "force": result.force,
        "energy": result.energy,
        "marks": [mark_fields(mark) for mark in result.marks],
        "stop": result.stop and mark_fields(result.stop),
        "summary": result.summary,
        "headline": force_headline(machine, result),
        "drives": summarise_simulation(machine, result).records(),
        "caveat": force_caveat(machine),
    }
    if result.target is not None:
        data |= {"target": result.target / pose_scales, "error": result.error / pose_scales}
        data |= {"needed_force": result.needed_force, "start_up": result.start_up}
    if experiment.control:
        data |= dict(zip(("kd", "kp"), experiment.control.gains, strict=True))
    if result.tuning:
        data["pid"] = dict(result.tuning)
    if result.vibration:
        data |= {"frequencies": result.vibration.frequencies, "shapes": result.vibration.shapes / pose_scales}
    return data | unit_fields(machine)


def _text(machine: Machine, experiment: Experiment, result: Simulation) -> str:
    lines = [result.summary, *force_headline(machine, result), *map(str, result.marks[:_LISTED_MARKS])]
    if len(result.marks) > _LISTED_MARKS:
        lines.append(f"Limits are broken {len(result.marks) - _LISTED_MARKS} more times; --json lists them.")
    lines += [*machine.notes, simulation_note(machine), *(f"{line}." for line in tuning_lines(result))]
    if experiment.control:
        lines.append("Gains: kd {:g} 1/s, kp {:g} 1/s².".format(*experiment.control.gains))
    tables = [pose_table(machine, result), force_table(machine, result)]
    sections = ["\n".join(lines), *map(table_text, tables), drive_table(summarise_simulation(machine, result))]
    if result.tuning:
        sections.append(table_text(gain_table(machine, result.tuning)))
    if result.vibration:
        sections.append(table_text(shape_table(machine, result.vibration)))
    return "\n\n".join(sections)
