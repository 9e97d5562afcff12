"""A machine's home: as its design gives it, or else level and central."""

from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import DesignError
from kinematics.basics.units import Units
from kinematics.machine.assembly import Assembly
from kinematics.machine.mechanism import Mechanism, unreached
from kinematics.machine.moves.drives import move_drives
from kinematics.model.family import Coordinate, Family, InverseHints
from kinematics.model.limits import Limits, angular, scales
from kinematics.model.sections import Common, Home

_AMPLE_SLACK = 0.6  # further from a limit than this is no better, so that the family's order decides
_REACH_WEIGHT = 6  # what a branch choice's reach margin is worth in slack
_ZOOMS, _ZOOMED = 8, np.linspace(-1, 1, 41)[:, None]  # each look between the poses tried is 20 times closer


def find_home(machine: Mechanism, given: Home, origin: str) -> Assembly:
    """Raises `DesignError` if the design's home, or failing one every level pose, cannot be assembled."""
    family = machine.family
    pose = _given(machine, given.pose, family.pose, f"{origin}: home.pose")
    q = _given(machine, given.q, family.drives, f"{origin}: home.q")
    if pose is None and q is None and family.drawn:
        state, q = family.drawn
        lower, upper = machine.limits.drive_ranges.T
        return _as_drawn(machine, state, np.where((lower <= q) & (q <= upper), q, machine.limits.wrap(q)))
    if pose is None and q is not None:
        if moved := moved_from_drawing(machine, q):
            return moved
        modes = _modes(machine, machine.limits.wrap(q))
        if not modes:
            raise DesignError(f"{origin}: home.q cannot be assembled: no pose closes with those drive values.")
        return _most_usual(modes)

    candidates, spare = family.home_candidates(*machine.limits.drive_ranges.T)
    hints = InverseHints(machine.branches, machine.default_held, spare if q is None else q)
    branches = _branches(machine, _most_central(machine, candidates, hints) if pose is None else pose, hints)
    if not branches and pose is None:
        fault = f"a level pose {unreached(family)}" if family.iterates else "geometry assembles in no level pose"
        raise DesignError(f"{origin}: {fault}. Check it, or give a home.pose that is in reach.")
    if not branches and family.iterates:
        raise DesignError(f"{origin}: home.pose {unreached(family)}. Give a home.q near it, or remove [home].")
    if not branches:
        reach_margin = machine.reach(np.asarray(pose), hints._replace(branch=machine.branches[0])).reach_margin
        cause = f": {family.branch_choices[reach_margin.argmin()].exhausted}" if reach_margin.size else ""
        raise DesignError(f"{origin}: home.pose is out of reach{cause}. Change it, or remove [home].")
    if q is None:
        return min(branches, key=lambda branch: not branch.within_limits)
    return _nearest(branches, q)


def before_home(family: Family, units: Units, spec: Common) -> Mechanism:
    """Without the limits that home decides: cones along the legs, and the gap, since bodies are shaped there."""
    along_legs = spec.cone_axes.along_legs if spec.cone_axes else []
    table = {key: ranges for key, ranges in spec.limits.items() if key.lower() not in along_legs}
    return Mechanism(family, units, Limits(family, units, table))


def mounted(family: Family, units: Units, spec: Common, origin: str) -> Family:
    """The family with the design's `[cone_axes]`."""
    if spec.cone_axes is None:
        return family
    family = family.with_cone_axes(spec.cone_axes.typed(family.cone_axes))
    if not spec.cone_axes.along_legs:
        return family
    home = find_home(before_home(family, units, spec), spec.home, origin)
    axes = family.axes_along_legs(home.state, home.q)
    return family.with_cone_axes({key: axes[key] for key in spec.cone_axes.along_legs})


def _as_drawn(machine: Mechanism, state: Array, q: Array) -> Assembly:
    return Assembly(machine, state, q, machine.family.pose_of(state), machine.default_held)


def moved_from_drawing(machine: Mechanism, q: Array) -> Assembly | None:
    """Where a straight move of the drives takes a machine from its drawing, if it has one and the move arrives."""
    if machine.family.drawn is None:
        return None
    drawn = _as_drawn(machine, *machine.family.drawn)
    end, stop = move_drives(drawn, machine.limits.wrap(q), False, drawn.forward_margin)
    return None if stop else end


def _modes(machine: Mechanism, given: Array) -> list[Assembly]:
    states, drives, _ = machine.solve_forward(given)
    found = zip(states, drives, machine.family.pose_of(states), strict=True)
    return [
        Assembly(machine, state, q, pose, machine.default_held, machine.misfit(q, given)) for state, q, pose in found
    ]


def _branches(machine: Mechanism, pose: Array, hints: InverseHints) -> list[Assembly]:
    found = zip(*machine.solve_inverse(pose, hints), strict=True)
    return [Assembly(machine, state, q, machine.wrap_pose(pose), hints.held) for state, q in found]


def _nearest(branches: Sequence[Assembly], q: Array) -> Assembly:
    """The branch whose drives are nearest to `q`. Angles are compared by their chord, which ignores whole turns."""
    family = branches[0].machine.family
    gaps = np.array([branch.q for branch in branches]) - q
    gaps = np.where(angular(family.drives), 2 * np.sin(gaps / 2), gaps) / scales(family.drives, family.size)
    return branches[int(np.round((gaps**2).sum(axis=-1), 9).argmin())]


def _most_usual(modes: Sequence[Assembly]) -> Assembly:
    """The mode within limits that is nearest to the family's own first choice of a home."""
    machine = modes[0].machine
    family = machine.family
    poses, _ = family.home_candidates(*machine.limits.drive_ranges.T)
    usual = machine.reach(poses[0], InverseHints(machine.branches[0], machine.default_held, modes[0].q))
    position, rotation = family.frame(usual.state)

    def oddness(mode: Assembly) -> tuple[bool, float]:
        away = np.linalg.norm(mode.position - position) / family.size + np.linalg.norm(mode.rotation - rotation)
        return not mode.within_limits, round(float(away), 9)

    return min(modes, key=oddness)


def _given(
    machine: Mechanism, values: Sequence[float] | None, coordinates: Sequence[Coordinate], key: str
) -> Array | None:
    if values is None:
        return None
    if len(values) != len(coordinates):
        names = ", ".join(coordinate.name for coordinate in coordinates)
        raise DesignError(f"{key} has {len(values)} values; it needs {len(coordinates)}: {names}.")
    given: Array = np.array(values, dtype=float) * machine.units.scales(coordinates)
    return given


def _most_central(machine: Mechanism, poses: Array, hints: InverseHints) -> Array:
    """The pose that stays furthest from limits and from the end of reach; among equals, the earliest."""
    state, q, reach_margin = machine.reach(poses[:, None], hints)
    for _ in range(_ZOOMS if len(poses) > 1 else 0):  # a very short link leaves a workspace thinner than their spacing
        least = np.nan_to_num(reach_margin.min(axis=-1, initial=np.inf), nan=-np.inf).max(axis=-1)
        if least.max() >= 0:
            break
        poses = _around(machine, poses, int(least.argmax()))
        state, q, reach_margin = machine.reach(poses[:, None], hints)
    slack = machine.limits.slack(state, q, any_turn=True).min(axis=-1)
    reach_margin = reach_margin.min(axis=-1, initial=np.inf)
    score = np.where(
        reach_margin >= 0, np.minimum(np.minimum(slack, _AMPLE_SLACK), _REACH_WEIGHT * reach_margin), -np.inf
    ).max(axis=-1)
    best: Array = poses[np.round(score, 9).argmax()]
    return best


def _around(machine: Mechanism, poses: Array, index: int) -> Array:
    """Poses on the line through one of them and its nearest neighbour, as far as that neighbour each way."""
    gaps = np.delete(poses, index, axis=0) - poses[index]
    nearest = norm(gaps / scales(machine.family.pose, machine.family.size)).argmin()
    closer: Array = poses[index] + _ZOOMED * gaps[nearest]
    return closer
