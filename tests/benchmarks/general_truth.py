"""The general solver's modes and branches over seeded mechanisms, against an independent multi-start search."""

import argparse
import time
from collections import Counter, defaultdict

from tests.benchmarks._timing import show
from tests.mechanisms import KINDS
from tests.trials import Trial

STARTS = 60


def run(kind, seed, problems, tallies):
    """Each fault is printed at once, with what `Trial` needs to repeat it."""
    try:
        trial = Trial(kind, seed)
        verdicts = {problem: getattr(trial, problem)(STARTS) for problem in problems}
    except Exception as error:
        print(f"Trial({kind!r}, {seed}): {error!r}", flush=True)
        for problem in problems:
            tallies[problem][kind].update(tried=1, faulty=1)
        return
    for problem, (status, listed, searched, faults) in verdicts.items():
        tallies[problem][kind].update([status], tried=1, faulty=bool(faults), listed=listed, searched=searched)
        if faults or status != "complete":
            what = "; ".join([f"{listed} listed, {status}", *faults])
            print(f"Trial({kind!r}, {seed}).{problem}(), {trial.place}, {trial.writing}: {what}", flush=True)


def summary(tally):
    return (
        f"{tally['faulty']} faulty, {tally['complete']} complete, {tally['continuum']} continua; "
        f"the search found {tally['searched']:,} of {tally['listed']:,}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=2000)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--inverse-every", type=int, default=11, help="of each kind; a few inverses take seconds")
    options = parser.parse_args()
    print(__doc__)
    tallies, seconds = {"forward": defaultdict(Counter), "inverse": defaultdict(Counter)}, Counter()
    for index in range(options.count):
        turn, place = divmod(index, len(options.kinds))
        problems = ["forward"] if turn % options.inverse_every else ["forward", "inverse"]
        began = time.process_time()
        run(options.kinds[place], options.first_seed + turn + place, problems, tallies)  # a short run is varied too
        seconds[options.kinds[place]] += time.process_time() - began
    for problem, kinds in tallies.items():
        for kind, tally in kinds.items():
            show(f"{problem}: {tally['tried']} of {kind}, {seconds[kind]:.1f} s in all", summary(tally))
    totals = {problem: sum(kinds.values(), Counter()) for problem, kinds in tallies.items()}
    for problem, total in totals.items():
        show(f"{problem}: all {total['tried']:,}, {total['complete'] / total['tried']:.1%} complete", summary(total))
    return int(any(total["faulty"] for total in totals.values()))


if __name__ == "__main__":
    raise SystemExit(main())
