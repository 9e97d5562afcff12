"""The layouts of the telescopic slide machine's frame pivots, by workspace and stiffness, for docs/five-axis.md."""

import numpy as np

import kinematics
from app.report import table
from kinematics.analysis.stiffness import StiffnessBatch
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.basics.units import figure

LEG = 1e7  # N/m. The slide and the tool's pivot are rigid
SCOPES = {
    "some tilt in ±30°": {"ranges": {"alpha": tuple(np.radians([-30, 30]))}},
    "level": {},
    "every tilt in ±10°": {"ranges": {"alpha": tuple(np.radians([-10, 10]))}, "total": True},
}
GRID, GAP_GRID = 256, 64  # testing for interference at every tilt is slow


def layouts(preset):
    machine = kinematics.load(preset).edited({("stiffness", "drives"): [LEG] * 4 + [np.inf] * 2})
    every = machine.family.rewrites(machine.units)
    return {name.removeprefix("Layout: "): machine.edited(changes) for name, changes in every.items()}


def with_strokes_as_in(machine, pattern):
    """Each leg is made longer or shorter, so that at home it is as far into its stroke as the pattern's leg is."""
    ranges = np.array(pattern.design.get(("limits", "q")), dtype=float)
    ranges[:4] += (machine.home.q - pattern.home.q)[:4, None]
    return machine.edited({("limits", "q"): ranges.tolist()})


def scanned(machine, grid=GRID, **scope):
    return scan_workspace(machine, grid, scope=Scope(axes=("y", "z"), **scope))


def share_without_interference(machine, scope):
    clear = machine.edited({("limits", "body_gap"): 0})
    return f"{scanned(clear, GAP_GRID, **scope).volume / scanned(machine, GAP_GRID, **scope).volume:.1%}"


def stiffnesses(machine, poses):
    """Along y and z, in legs' stiffnesses, and about x, in those of a leg at an arm of half the frame's width."""
    state, q, _ = machine.reach(poses, machine.home.inverse_hints)
    compliance = StiffnessBatch(machine, state, q).tool_compliance.diagonal(axis1=-2, axis2=-1)[..., 1:4]
    arm = machine.units.metres * np.abs(machine.design.get(("geometry", "platform"))).max()
    return 1 / (compliance * LEG * [1, 1, arm**2])


def compare(preset):
    machines = layouts(preset)
    pairs = machines["pivots in pairs"]
    points = scanned(pairs).points(64)
    poses = np.column_stack([np.zeros((len(points), 3)), points])
    builds = {"the same legs": machines, "legs fitted": {n: with_strokes_as_in(m, pairs) for n, m in machines.items()}}
    for legs, built in builds.items():
        rows = {name: [area(machine, scope) for scope in SCOPES.values()] for name, machine in built.items()}
        show(f"{preset} with {legs}: area in {pairs.units.length}²", SCOPES, rows)
    rows = {
        name: [share_without_interference(machine, scope) for scope in SCOPES.values()]
        for name, machine in builds["legs fitted"].items()
    }
    show(f"{preset} with legs fitted: the share of each area in which no bodies overlap", SCOPES, rows)
    rows = {}
    for name, machine in machines.items():
        figures = *stiffnesses(machine, machine.home.pose), stiffnesses(machine, poses)[:, 0].min()
        rows[name] = [f"{each:.3f}" for each in figures]
    title = f"{preset}: stiffness at home, and the least over the level workspace of the pivots in pairs"
    show(title, ["along y", "along z", "about x", "least along y"], rows)


def area(machine, scope):
    scan = scanned(machine, **scope)
    return f"{figure(scan.volume)} ± {figure(scan.volume_error, 1)}"


def show(title, headings, rows):
    print(f"\n{title}\n{table(['', *headings], ([name, *row] for name, row in rows.items()), text_columns=1)}")


def main():
    print(__doc__)
    for preset in ("slide-telescopic", "slide-prototype"):
        compare(preset)


if __name__ == "__main__":
    main()
