"""A simulation's greatest forces in words, for the window and the command line alike."""

import numpy as np

from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.forces import force_unit, force_word
from kinematics.basics.arrays import Array
from kinematics.basics.units import figure
from kinematics.machine.machine import Machine
from kinematics.model.limits import scales

_NOTABLE = 1.02  # a peak that is no more than this many times what the motion needs is not told apart from it


def force_headline(machine: Machine, result: Simulation) -> list[str]:
    """What a controller's target needs comes first, since drives are chosen by it. Then what they exerted beyond it."""
    needed, exerted = _efforts(machine, result.needed_force), _efforts(machine, result.force)
    row, drive = np.unravel_index(exerted.argmax(), exerted.shape)
    peak, word = _peak(machine, result.force), force_word(machine.family.drives[drive].kind)
    if result.target is None:
        lines = [f"Peak {word} {peak}"]
    elif not needed.size:
        lines = [f"Peak {word} {peak}, with any start-up transient"]
    else:
        whole = result.stop is None and np.isfinite(result.needed_force).all()
        lines = [f"The motion needs {'' if whole else 'at least '}{_peak(machine, result.needed_force)}"]
        if exerted.max() > _NOTABLE * needed.max():
            title = "Start-up transient" if result.time[row] < result.start_up else f"Peak {word}"
            lines.append(f"{title} {peak} at {figure(result.time[row], 3)} s")
    return [with_caveat(line, force_caveat(machine)) for line in lines]


def tuning_lines(result: Simulation) -> list[str]:
    """How a PID controller was sampled and tuned, if there was one."""
    if not (tuning := result.tuning):
        return []
    line = f"PID sampled every {1e3 * tuning.sample_time:g} ms"
    if tuning.bandwidth is not None:
        line += f", with gains for {figure(tuning.bandwidth, 3)} rad/s"
    if tuning.too_soft:
        fault = "The loop is soft" if tuning.decay > 0 else "The loop is not stable"
        return [line, f"{fault}, since stiffer gains would ring: give the motors their inertia, or sample more often"]
    return [line] if tuning.decay > 0 else [line, "The loop is not stable: sample more often, or change the gains"]


def _efforts(machine: Machine, forces: Array) -> Array:
    """Magnitudes (n, drives) in N·m, in which a force counts at an arm of the machine's size."""
    family = machine.family
    arms = scales(family.drives, family.size * machine.units.metres)
    return np.abs(np.nan_to_num(forces)).reshape(-1, len(arms)) * arms


def _peak(machine: Machine, forces: Array) -> str:
    efforts = _efforts(machine, forces)
    row, index = np.unravel_index(efforts.argmax(), efforts.shape)
    drive = machine.family.drives[index]
    return f"{figure(abs(np.nan_to_num(forces[row, index])), 3)} {force_unit(drive)} in {drive.symbol}"
