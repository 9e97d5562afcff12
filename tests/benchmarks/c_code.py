"""The exported C: its time for one move beside the library's, and how the two agree on long moves."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

import kinematics
from kinematics.model.limits import scales
from tests.benchmarks._timing import best_time, show
from tests.c_headers import STRICT, compiled, exported, own_machine, run_compiler, walk, without_limits
from tests.mechanisms import KINDS

TIMED = ["stewart-6-6", "rail-hexapod", "rotary-stewart", "delta", "five-bar", "tripod-3prrs", "surgical-robot"]
POSES = 500

# It runs round a closed path of poses, and then round their drives, and prints the least time of each in seconds.
PROGRAM = """
#include <stdio.h>
#include <time.h>
#include "NAME.h"

static NAME_real poses[POSES][NAME_UPPER_POSE], drives[POSES][NAME_UPPER_DRIVES], output[NAME_UPPER_POSE];

int main(void)
{
    NAME_state s;
    double value, least[2] = {1, 1};
    int errors = 0;
    for (int k = 0; k < POSES; k++)
        for (int i = 0; i < NAME_UPPER_POSE; i++) poses[k][i] = scanf("%lf", &value) == 1 ? (NAME_real)value : 0;
    NAME_home(&s);
    for (int run = 0; run < 20; run++) {
        const int forward = run % 2, laps = 4;
        const clock_t began = clock();
        for (int k = 0; k < laps * POSES; k++)
            errors |= forward ? NAME_forward(&s, drives[k % POSES], output)
                              : NAME_inverse(&s, poses[k % POSES], drives[k % POSES]);
        const double taken = (double)(clock() - began) / CLOCKS_PER_SEC / (laps * POSES);
        if (taken < least[forward]) least[forward] = taken;
    }
    printf("%g %g", least[0], least[1]);
    return errors;
}
"""


def path_of(machine, waves):
    """Within 0.03 sizes or radians of home. With many waves, each pose is far from the last."""
    family, turns = machine.family, np.linspace(0, 2 * np.pi, POSES, endpoint=False)[:, None]
    shape = np.sin(turns * (waves + np.arange(len(family.pose))))
    return machine.home.pose + 0.03 * shape * scales(family.pose, family.size)


def c_times(stem, poses, folder):
    text = PROGRAM.replace("NAME_UPPER", stem.upper()).replace("NAME", stem).replace("POSES", str(POSES))
    if not (folder / stem).exists():
        (folder / f"{stem}.c").write_text(text)
        run_compiler("gcc", "-std=c99", "-O2", *STRICT, "-o", stem, f"{stem}.c", "-lm", folder=folder)
    numbers = " ".join(map(str, poses.ravel()))
    done = subprocess.run([folder / stem], input=numbers, capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.split()]


def library_times(machine, pose):
    home, there = machine.home, machine.follow_pose(machine.home, pose)
    return best_time(lambda: machine.follow_pose(home, pose)), best_time(lambda: machine.follow(home, there.q))


def speed(folder):
    print("One move, with gcc -O2 in double: the inverse and the forward move, and the library's in brackets")
    for stem, machine in exported({name: kinematics.load(name) for name in TIMED}, folder).items():
        for size, waves in (("small steps", 1), ("leaps of up to 0.06 sizes", 200)):
            poses = path_of(machine, waves)
            both = zip(c_times(stem, poses, folder), library_times(machine, poses[1]), strict=True)
            show(f"{machine.name}, {size}", ", ".join(f"{1e6 * c:.2f} µs ({1e6 * own:.0f})" for c, own in both))


def agreement(folder):
    print(
        "Every preset without its limits, and one machine of every kind: 10 moves within 0.4 sizes or radians of home"
    )
    machines = {f"free-{name}": without_limits(name) for name in kinematics.presets()}
    stems = exported(machines | {f"own-{kind}": own_machine(kind, 3) for kind in KINDS}, folder)
    for real in (np.float64, np.float32):
        moves = [move for each in compiled(stems, folder, real).values() for move in walk(each, 10, 0.4)]
        made = [gap for stop, error, gap in moves if not stop and not error]
        show(f"{real.__name__}: made by both, and the greatest difference", f"{len(made)}, {max(made):.1e}")
        show("  refused by both", sum(bool(stop and error) for stop, error, _ in moves))
        show("  refused by the C alone", sum(bool(error and not stop) for stop, error, _ in moves))
        show("  refused by the library alone", sum(bool(stop and not error) for stop, error, _ in moves))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        speed(Path(temporary))
        agreement(Path(temporary))
