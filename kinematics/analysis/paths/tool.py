"""A tool path that winds up a surface of revolution, as in printing a nozzle (Filippov, section 6.3.1).

The tool's tip is the origin of the family's `tool_frame`, and its axis that frame's z axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

import numpy as np

from kinematics.analysis.paths.sampling import unwound
from kinematics.analysis.paths.sources import STEP, PosePath, even_times, sampled_path
from kinematics.analysis.paths.surfaces import Nozzle, Surface
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import EZ, Array, Mask, Points, Rotations, norm
from kinematics.basics.errors import NoAnswer, suggestion
from kinematics.basics.rotations import from_vector
from kinematics.machine.machine import Configuration, Machine
from kinematics.machine.mechanism import unreached
from kinematics.model.family import InverseHints
from kinematics.model.limits import scales

Aim: TypeAlias = Literal["wall", "normal", "axis"]
AIMS: tuple[Aim, ...] = get_args(Aim)
MOST_TURNS = 1000
USUAL_TURNS, USUAL_DURATION = 6.0, 12.0  # in the window and the command

_PER_TURN = 90  # poses solved
_CHUNK = 1024
_NUDGE = 1e-6
_MET = 1e-9
_LONGEST_STEP, _JUMP = 0.3, 0.5  # in radians or sizes: of Newton's method, and between poses that do not join


def _freedoms(machine: Machine) -> int:
    """Those of the platform that its pose commands."""
    return min(len(machine.family.pose), machine.family.platform_freedoms)


def tool_freedoms(machine: Machine) -> tuple[bool, bool]:
    """Whether the machine can place its tool's tip freely, and whether it can aim the tool as well."""
    home, count = machine.home, _freedoms(machine)
    if count < 3:
        return False, False
    slopes = _Aiming(machine, *machine.family.tool_frame(home.state), 5).linearised(home.pose, home.inverse_hints)[1]
    places, aims = (bool(np.linalg.matrix_rank(slopes[:rows], 1e-4) == rows) for rows in (3, 5))
    return places, aims


def tool_path(
    machine: Machine,
    surface: Surface | Sequence[Surface],
    *,
    turns: float,
    duration: float,
    aim: Aim = "wall",
    most_tilt: float = np.inf,
    start: Configuration | None = None,
    step: float = STEP,
    progress: Progress = no_progress,
) -> PosePath:
    """A helix from bottom to top at a steady speed, on a surface centred on the tool at `start` and along its axis.

    Several surfaces are joined end to end, from the bottom up. The tool rounds each corner within one turn.

    The tool points up along the wall, along its outward normal, or along the axis, but leans no more than
    `most_tilt` from the axis. Where the machine cannot put it so, the path is cut short.
    """
    start, times = start or machine.home, even_times(0.0, duration, step)
    nozzle = Nozzle([surface] if isinstance(surface, Surface) else surface)
    if aim not in AIMS:
        raise ValueError(f"aim: {aim!r} is not known. {suggestion(aim, AIMS)}")
    if not (0 < turns <= MOST_TURNS and duration > 0 and most_tilt >= 0):
        raise ValueError(f"A tool path needs up to {MOST_TURNS} turns, a duration and a tilt that are positive.")
    places, aims = tool_freedoms(machine)
    if not (places and (aims or aim == "axis")):
        lack = "tilt its tool freely. Aim it along the axis" if places else "move its tool in three directions"
        raise NoAnswer(f"{machine.name} cannot {lack}.")

    share = nozzle.samples(int(_PER_TURN * max(turns, 2) * np.pi / 2))
    azimuth = 2 * np.pi * turns * share
    lean = nozzle.leans(share, blend=0.5 / turns)
    tilt = _eased({"wall": lean, "normal": lean + np.pi / 2, "axis": 0 * lean}[aim], most_tilt)
    points = nozzle.points(share, azimuth)
    tool = machine.family.tool_frame(start.state)
    tips = tool.in_base(points)
    frames = tool.rotation @ from_vector(tilt[:, None] * np.stack([-np.sin(azimuth), np.cos(azimuth), 0 * tilt], -1))
    poses = _poses_for(start, tips, frames, _freedoms(machine) if aims else 3, progress)
    if not len(poses):
        raise NoAnswer(f"The start of the path {unreached(machine.family)}. Make the surface smaller or tilt less.")
    travel = np.append(0, norm(np.diff(points, axis=0)).cumsum())
    moments = duration * travel[: len(poses)] / travel[-1]
    path = sampled_path(moments, poses)
    if len(poses) == len(share):
        return replace(path, time=times)
    cause = f"the path's next point {unreached(machine.family, 'is outside the workspace')}"
    return replace(path, time=np.append(times[times < moments[-1] - 1e-9], moments[-1]), cut=cause)


def _eased(tilt: Array, most: float) -> Array:
    """Tilts up to 0.8 · most stay as they are. The rest level off at `most` with no jump in acceleration."""
    most = min(max(most, 1e-100), 1e100)
    u = ((np.abs(tilt) / most - 0.8) / 0.4).clip(0, 1)
    eased: Array = np.copysign(np.minimum(np.abs(tilt), 0.8 * most) + 0.4 * most * (u - u**3 + u**4 / 2), tilt)
    return eased


@dataclass(frozen=True)
class _Aiming:
    """The first `count` of six conditions: the tip's place, the axis's direction, and no spin about the axis."""

    machine: Machine
    tips: Points
    frames: Rotations
    count: int

    def linearised(self, poses: Array, hints: InverseHints) -> tuple[Array, Array, InverseHints, Mask]:
        """The errors, their slopes by the dimensionless pose, the posture reached, and where the tool is upright."""
        family = self.machine.family
        nudges = _NUDGE * np.diag(scales(family.pose, family.size))
        state, q, _ = self.machine.reach(poses, hints)
        hints = hints._replace(q=q, state=state)
        nudged = self.machine.reach(np.stack([poses + nudge for nudge in nudges]), hints).state
        position, rotation = family.tool_frame(np.concatenate([state[None], nudged]))
        turn = self.frames.mT @ rotation
        errors = np.concatenate([(position - self.tips) / family.size, turn[..., :2, 2], turn[..., 1:2, 0]], axis=-1)
        errors = np.nan_to_num(errors[..., : self.count], nan=1.0)
        upright = (turn[0] @ EZ @ EZ > 0) | (self.count == 3)
        return errors[0], np.moveaxis(errors[1:] - errors[0], 0, -1) / _NUDGE, hints, upright


def _poses_for(start: Configuration, tips: Points, frames: Rotations, count: int, progress: Progress) -> Array:
    """The poses that put the tool at each tip and frame in turn, as far as there are any.

    Newton's method solves many at once from the last pose found. Those that join it without a jump are kept.
    """
    machine = start.machine
    weights = scales(machine.family.pose, machine.family.size)
    found, pose, hints, size = np.empty((0, len(weights))), start.pose, start.inverse_hints, 1
    while len(found) < len(tips):
        progress(len(found) / len(tips))
        ahead = slice(len(found), len(found) + size)
        aiming = _Aiming(machine, tips[ahead], frames[ahead], count)
        poses, near = np.tile(pose, (len(aiming.tips), 1)), hints
        for _ in range(40 if size == 1 else 10):
            errors, slopes, near, upright = aiming.linearised(poses, near)
            if (norm(errors) < 1e-13).all():
                break
            damped = slopes @ slopes.mT + 1e-12 * np.eye(count)
            step = -np.matvec(slopes.mT, np.linalg.solve(damped, errors[..., None])[..., 0])  # of least norm
            poses = poses + weights * step / np.maximum(1, norm(step) / _LONGEST_STEP)[:, None]
        jumps = norm(np.diff(poses, axis=0, prepend=pose[None]) / weights)
        sound = (norm(errors) < _MET) & upright & ((jumps < _JUMP) | (len(found) == 0))
        good = int(np.logical_and.accumulate(sound).sum())
        if not good and size == 1:
            break
        if good:
            assert near.state is not None
            found, pose = np.concatenate([found, poses[:good]]), poses[good - 1]
            hints = near._replace(q=unwound(machine, near.q[:good], hints.q)[-1], state=near.state[good - 1])
        size = min(4 * good, _CHUNK) or 1
    return found
