"""Whole tolerance studies, and the exact solution of random builds beside making and solving a design for each."""

import numpy as np

import kinematics
from kinematics.analysis.tolerance import study_tolerances
from kinematics.analysis.tolerance.budget import Budget
from tests.benchmarks._timing import best_time, show
from tests.kinematics.families.test_linkage import chain

BUILDS, REDESIGNS, POSES = 500, 10, 10_000


def main():
    print(__doc__)
    for title, machine in (("100-link linkage", chain(49)), ("hexapod", kinematics.load("stewart-6-6"))):
        home = machine.home
        found = study_tolerances(home, samples=BUILDS)
        seconds = best_time(lambda home=home: study_tolerances(home, samples=BUILDS), 1)
        what = f"A {title}: {len(found.sources)} sources, {len(found.assembled)} builds and the map"
        show(what, f"{seconds:6.2f} s")

    hexapod = kinematics.load("stewart-6-6")
    budget, home, random = Budget(hexapod), hexapod.home, np.random.default_rng(0)
    errors = budget.model.random_builds(budget.tolerances, BUILDS, random)

    def redesign():
        for shifts in random.normal(0, 0.03, (REDESIGNS, 2, 6, 3)):
            base, platform = (np.array([hexapod.family.base, hexapod.family.joints]) + shifts).tolist()
            built = hexapod.edited({("geometry",): {"base": base, "platform": platform}})
            built.follow(built.home, home.q)

    theirs = best_time(redesign, 1) / REDESIGNS
    ours = best_time(lambda: budget.model.exact(home.state, home.q, errors), 2) / BUILDS
    show("One build of the hexapod, as a design of its own", f"{theirs * 1e3:6.2f} ms")
    show("One build of the hexapod, in a batch", f"{ours * 1e3:6.2f} ms  {theirs / ours:.0f} times as fast")
    state, q, _ = hexapod.reach(
        home.pose + random.uniform(-1, 1, (POSES, 6)) * np.repeat([20, 0.1], 3), home.inverse_hints
    )
    show(f"Its worst and RSS errors at {POSES:,} poses", f"{best_time(lambda: budget.accuracy(state, q), 1):6.2f} s")


if __name__ == "__main__":
    main()
