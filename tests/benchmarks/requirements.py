"""The needs that `check` states, beside random required poses and motions on seeded designs of many families."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import kinematics
from kinematics.analysis.requirements import check
from tests.benchmarks._timing import best_time, show
from tests.required import SIMULATOR, at_random, excesses, seeded_design

PRESETS = [
    *("stewart-6-6", "delta", "tripod-3rrs", "planar-3rrr", "rotary-stewart", "five-bar", "spherical-3rrr"),
    *("stewart-3-3", "linear-delta", "linkage-jansen", "cardan-xy", "four-cables", "tricept", "slide-telescopic"),
    *("stewart-6-3", "ankle", "tripod-3prrs", "linkage-four-bar", "planar-3rpr", "hybrid"),
]
ALLOWED = 1e-3


def trial(seed, count):
    """The greatest excess of each need: at evenly random poses, and at poses pushed to the faces and corners."""
    name = PRESETS[seed % len(PRESETS)]
    machine, found = seeded_design(name, seed)
    random = np.random.default_rng(seed)
    return name, [excesses(found, at_random(machine, found, count, random, pushed)) for pushed in (0.0, 0.75)]


def accuracy(first, designs, count):
    every = range(first, first + designs)
    with ProcessPoolExecutor(2) as pool:
        trials = dict(zip(every, pool.map(trial, every, [count] * designs), strict=True))
    for which, poses in enumerate(("evenly random poses", "poses pushed to faces and corners")):
        show(f"{designs} designs, {designs * count:,} {poses}", "greatest excess  designs over 0.1%  median")
        for need in dict.fromkeys(need for _, both in trials.values() for need in both[which]):
            seeds = [seed for seed, (_, both) in trials.items() if need in both[which]]
            values = np.array([trials[seed][1][which][need] for seed in seeds])
            over = [f"{trials[seed][0]} {seed}" for seed in np.compress(~(values <= ALLOWED), seeds)]
            show(f"  {need}", f"{values.max():+15.4%}  {len(over):17}  {np.median(values):+6.1%}  {', '.join(over)}")


def speed():
    machine = kinematics.Machine(SIMULATOR)
    for what, options in {"whole": {}, "without sizing": {"sizing": False}, "rough": {"rough": True}}.items():
        each = best_time(lambda options=options: check(kinematics.Machine(SIMULATOR), **options))
        target = "" if options else "  (target 300)"
        show(f"A hexapod with leg masses, six coordinates together: {what}", f"{each * 1e3:7.1f} ms{target}")
    found, random = check(machine), np.random.default_rng(0)
    began = time.perf_counter()
    sampled = at_random(machine, found, 20_000, random)
    taken, short = time.perf_counter() - began, 1 - sampled["force"].max() / found.needs.force.max()
    show("20,000 random poses and motions instead", f"{taken * 1e3:7.1f} ms  and the force is {short:.0%} too low")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=200)
    parser.add_argument("--poses", type=int, default=5000, help="of each sort, for each design")
    parser.add_argument("--first-seed", type=int, default=0, help="the other designs take the seeds after it")
    options = parser.parse_args()
    print(__doc__)
    speed()
    accuracy(options.first_seed, options.designs, options.poses)


if __name__ == "__main__":
    main()
