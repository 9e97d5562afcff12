"""What the optimiser can make least or greatest."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.forces import force_unit
from kinematics.analysis.optimisation.footprint import footprint
from kinematics.analysis.optimisation.result import Aimed
from kinematics.analysis.requirements import Check
from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.search import COARSE, Search
from kinematics.analysis.result import no_progress
from kinematics.analysis.stiffness.batch import StiffnessBatch
from kinematics.analysis.stiffness.wording import caveat, prefixed
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.analysis.workspace.scan import sketch_workspace
from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer, suggestion
from kinematics.basics.units import Kind
from kinematics.basics.volumes import readable_unit
from kinematics.machine.machine import Machine
from kinematics.model.limits import angular

_GRID = 32  # of a workspace, as in a sweep


@dataclass(frozen=True)
class Aim:
    title: str
    meaning: str
    least: bool  # whether less is better
    measure: Callable[[Machine, Check], Array]  # one figure, or one for each drive, of which the greatest counts
    shown: Callable[[Machine, float], tuple[float, str, str]]  # the scale, unit and caveat for a figure of that size
    obstacle: Callable[[Machine], str] = lambda machine: ""  # why a design cannot have this aim
    step: float = 2e-4  # of a range, over which a slope is taken: far enough for the figure's noise not to count


def _either(units: Sequence[str]) -> str:
    return " or ".join(dict.fromkeys(units))


def _is_loaded(machine: Machine) -> bool:
    bodies = machine.bodies
    of_motors = any(each.any() for each in (bodies.motors.inertia, bodies.motors.viscous, bodies.motors.coulomb))
    return bool(bodies.moving_mass or bodies.applied_loads or machine.requirements.load.any() or of_motors)


def _without_force(machine: Machine) -> str:
    return "" if _is_loaded(machine) else "nothing has mass and there is no load. Give the design a payload"


def _without_power(machine: Machine) -> str:
    moves = machine.requirements.speed.any() or machine.requirements.paths
    return _without_force(machine) if moves else "the requirements have no speed and no path. Add one"


def _without_stroke(machine: Machine) -> str:
    required = machine.requirements
    moves = required.travel.any() or required.together.any() or required.paths
    return "" if moves else "the requirements have no travel and no path. Add one"


def _strokes(machine: Machine, found: Check) -> Array:
    strokes: Array = np.ptp(found.needs.q, axis=1)
    return strokes / _stroke_scales(machine)


def _stroke_scales(machine: Machine) -> Array | float:
    """Where some drives slide and some turn, their strokes are compared as the design writes them."""
    turning = angular(machine.family.drives)
    return machine.units.scales(machine.family.drives) if turning.any() and not turning.all() else 1.0


def _stroke_shown(machine: Machine, _: float) -> tuple[float, str, str]:
    drives, units = machine.family.drives, machine.units
    scale = units.scale(Kind.ANGLE) if angular(drives).all() else 1.0
    return scale, _either([units.symbol(each.kind) for each in drives]), ""


def _workspace(machine: Machine, found: Check) -> Array:
    if found.rough:
        return np.array([sketch_workspace(machine.home, Scope()).volume])
    return np.array([scan_workspace(machine, _GRID, threads=1).volume])


def _workspace_shown(machine: Machine, volume: float) -> tuple[float, str, str]:
    with suppress(NoAnswer):
        scale, unit = sketch_workspace(machine.home, Scope()).volume_unit(machine.units)
        ratio, unit = readable_unit(volume / scale, unit)
        return scale * ratio, unit, "singular poses count"
    return 1.0, "", ""


def _only_turns(machine: Machine) -> bool:
    """Whether no force at the tool moves it, as on a wrist."""
    return bool(np.isinf(StiffnessBatch(machine, machine.home.state, machine.home.q).least_stiffness))


def _stiffness(machine: Machine, found: Check) -> Array:
    turns = _only_turns(machine)

    def less_stiff(at: Batch) -> Array:
        batch = StiffnessBatch(machine, at.state, at.q)
        return -(batch.least_rotational_stiffness if turns else batch.least_stiffness)[:, None]

    return -Search(machine.home, found.rough, no_progress).greatest(less_stiff, COARSE).values


AIMS = {
    "force": Aim(
        "Peak force",
        "The greatest force or torque that any drive needs",
        True,
        lambda machine, found: found.needs.force,
        lambda machine, _: (1.0, _either([force_unit(each) for each in machine.family.drives]), force_caveat(machine)),
        _without_force,
    ),
    "stroke": Aim("Stroke", "The longest stroke that any drive needs", True, _strokes, _stroke_shown, _without_stroke),
    "power": Aim(
        "Peak power",
        "The greatest mechanical power that any drive needs",
        True,
        lambda machine, found: found.needs.power,
        lambda machine, _: (1.0, "W", force_caveat(machine)),
        _without_power,
    ),
    "footprint": Aim(
        "Footprint",
        "The diameter of the least circle round the machine at home, seen from above",
        True,
        lambda machine, found: np.array([footprint(machine.home)]),
        lambda machine, _: (1.0, machine.units.symbol(Kind.LENGTH), "diameter"),
    ),
    "workspace": Aim(
        "Workspace",
        "The size of the default workspace, within the limits",
        False,
        _workspace,
        _workspace_shown,
        lambda machine: "" if len(machine.family.pose) > 1 else "the machine has only one freedom",
        step=1e-2,
    ),
    "margin": Aim(
        "Least margin",
        "The least forward margin over the required poses",
        False,
        lambda machine, found: np.array([found.forward_margin]),
        lambda machine, _: (1.0, "", ""),
    ),
    "stiffness": Aim(
        "Least stiffness",
        "The stiffness at the tool, in its weakest direction and at the worst of the required poses",
        False,
        _stiffness,
        lambda machine, size: (*prefixed(size, "N·m/rad" if _only_turns(machine) else "N/m"), caveat(machine)),
        lambda machine: "every part is rigid. Give the design a [stiffness]" if machine.bodies.springs.rigid else "",
    ),
}


def aim_named(name: str) -> str:
    """As `AIMS` spells it."""
    if (known := name.strip().lower()) not in AIMS:
        raise ValueError(f"{name!r} is not an aim. {suggestion(name, AIMS)}")
    return known


def checked_aims(machine: Machine, aims: str | Sequence[str]) -> tuple[str, ...]:
    names = tuple(map(aim_named, [aims] if isinstance(aims, str) else aims))
    if not 1 <= len(set(names)) == len(names) <= 2:
        raise ValueError(f"The optimiser takes one aim or two different ones, not {', '.join(names) or 'none'}.")
    for name in names:
        if obstacle := AIMS[name].obstacle(machine):
            raise ValueError(f"{name.capitalize()} cannot be an aim for {machine.name}: {obstacle}.")
    return names


def aimed(name: str, machine: Machine, size: float) -> Aimed:
    scale, unit, assumed = AIMS[name].shown(machine, size if 0 < size < np.inf else 1.0)
    return Aimed(name=name, title=AIMS[name].title, unit=unit, scale=scale, caveat=assumed)
